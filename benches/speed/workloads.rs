//! The codes and the noisy frames that the benchmarks run on.

use nrpolar::{BitLayout, Channel, Code};
use rand::prelude::*;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

/// With fewer distinct frames, the branch predictor learns them.
pub const FRAMES: usize = 2048;

/// A code at an Es/N0, in dB, for BPSK over AWGN.
#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub build: fn() -> Code,
    /// `None` for noise alone.
    pub snr: Option<f32>,
}

macro_rules! workloads {
    ($($name:literal: $code:expr, $snr:expr;)*) => {
        &[$(Workload { name: $name, build: || $code.expect("a legal code"), snr: $snr }),*]
    };
}

/// Those of `docs/performance.md`.
pub const MOTHER_CODES: &[Workload] = workloads! {
    "W1": Code::mother(512, 32, 24), Some(-8.5);
    "W2": Code::mother(512, 140, 24), Some(-3.5);
    "W3": Code::mother(256, 128, 24), Some(0.0);
    "W4": Code::mother(128, 40, 24), Some(-0.5);
    "W5": Code::mother(1024, 512, 11), Some(-1.25);
    "N4": Code::mother(128, 40, 24), None;
};

/// A DCI of 39 bits at each aggregation level.
pub const AGGREGATION_LEVELS: &[Workload] = workloads! {
    "DCI-108": Code::new(Channel::Dci, 39, 108), Some(0.5);
    "DCI-216": Code::new(Channel::Dci, 39, 216), Some(-3.6);
    "DCI-432": Code::new(Channel::Dci, 39, 432), Some(-6.9);
    "DCI-864": Code::new(Channel::Dci, 39, 864), Some(-10.0);
    "DCI-1728": Code::new(Channel::Dci, 39, 1728), Some(-13.0);
};

pub const OTHER_CHANNELS: &[Workload] = workloads! {
    "BCH": Code::new(Channel::Bch, 32, 864), Some(-10.7);
    "UCI-20-3456": Code::new(Channel::Uci, 20, 3456), Some(-19.0);
    "UCI-256-864": Code::new(Channel::Uci, 256, 864), Some(-3.6);
};

/// Rate 1/2 at each length.
pub const LENGTHS: &[Workload] = workloads! {
    "N128": Code::mother(128, 53, 11), Some(-0.5);
    "N256": Code::mother(256, 117, 11), Some(-0.8);
    "N512": Code::mother(512, 245, 11), Some(-1.0);
    "N1024": Code::mother(1024, 501, 11), Some(-1.25);
};

pub struct Frames {
    pub code: Code,
    pub payloads: Vec<Vec<u8>>,
    pub llrs: Vec<Vec<i8>>,
}

impl Workload {
    /// Random payloads for RNTI 0, as 8-bit LLRs with an RMS of 24.
    pub fn frames(self) -> Frames {
        let code = (self.build)();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let amplitude = self.snr.map_or(0.0, |snr| (2.0 * 10_f32.powf(snr / 10.0)).sqrt());
        let scale = 24.0 / amplitude.hypot(1.0);
        let mut coded = vec![0; code.coded_bits().div_ceil(8)];
        let (payloads, llrs) = (0..FRAMES)
            .map(|_| {
                let mut payload = vec![0; code.payload_bits().div_ceil(8)];
                random.fill(&mut payload[..]);
                payload[(code.payload_bits() - 1) / 8] &=
                    0xFF << (code.payload_bits().wrapping_neg() % 8);
                code.encode(0, BitLayout::Packed, &payload, &mut coded).expect("the sizes fit");
                let llrs = (0..code.coded_bits()).map(|bit| {
                    let signal =
                        if coded[bit / 8] << (bit % 8) < 0x80 { amplitude } else { -amplitude };
                    (scale * (signal + random.sample::<f32, _>(StandardNormal))).round() as i8
                });
                (payload, llrs.collect())
            })
            .unzip();
        Frames { code, payloads, llrs }
    }
}
