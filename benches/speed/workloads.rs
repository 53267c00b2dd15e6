//! The codes and the noisy frames that the benchmarks run on.

use nrpolar::{BitLayout, Channel, Code};
use rand::prelude::*;
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// With fewer distinct frames, the branch predictor learns them.
pub const FRAMES: usize = 2048;

/// What a frame of BPSK goes through.
#[derive(Clone, Copy, PartialEq)]
pub enum Air {
    /// White noise, at this Es/N0 in dB.
    White(f32),
    /// White noise, 2.2 dB above the code's capacity.
    Threshold,
    /// White noise, 9 dB above the code's capacity.
    Strong,
    /// Four Rayleigh blocks a frame, 9 dB above the code's capacity.
    Fading,
    /// Nothing was sent.
    Noise,
}

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub build: fn() -> Code,
    pub air: Air,
}

macro_rules! workloads {
    ($($name:literal: $code:expr, $air:expr;)*) => {
        &[$(Workload { name: $name, build: || $code.expect("a legal code"), air: $air }),*]
    };
}

/// Those of `docs/performance.md`.
pub const MOTHER_CODES: &[Workload] = workloads! {
    "W1": Code::mother(512, 32, 24), Air::White(-8.5);
    "W2": Code::mother(512, 140, 24), Air::White(-3.5);
    "W3": Code::mother(256, 128, 24), Air::White(0.0);
    "W4": Code::mother(128, 40, 24), Air::White(-0.5);
    "W5": Code::mother(1024, 512, 11), Air::White(-1.25);
    "N4": Code::mother(128, 40, 24), Air::Noise;
};

/// The six codes of `docs/performance.md`.
pub const SIX_CODES: &[Workload] = workloads! {
    "DCI-39-108": Code::new(Channel::Dci, 39, 108), Air::Fading;
    "DCI-39-216": Code::new(Channel::Dci, 39, 216), Air::Fading;
    "DCI-39-432": Code::new(Channel::Dci, 39, 432), Air::Fading;
    "UCI-32-108": Code::new(Channel::Uci, 32, 108), Air::Fading;
    "UCI-100-288": Code::new(Channel::Uci, 100, 288), Air::Fading;
    "UCI-256-864": Code::new(Channel::Uci, 256, 864), Air::Fading;
};

/// A DCI of 39 bits at each aggregation level.
pub const AGGREGATION_LEVELS: &[Workload] = workloads! {
    "DCI-108": Code::new(Channel::Dci, 39, 108), Air::White(0.5);
    "DCI-216": Code::new(Channel::Dci, 39, 216), Air::White(-3.6);
    "DCI-432": Code::new(Channel::Dci, 39, 432), Air::White(-6.9);
    "DCI-864": Code::new(Channel::Dci, 39, 864), Air::White(-10.0);
    "DCI-1728": Code::new(Channel::Dci, 39, 1728), Air::White(-13.0);
};

pub const OTHER_CHANNELS: &[Workload] = workloads! {
    "BCH": Code::new(Channel::Bch, 32, 864), Air::White(-10.7);
    "UCI-20-3456": Code::new(Channel::Uci, 20, 3456), Air::White(-19.0);
    "UCI-256-864": Code::new(Channel::Uci, 256, 864), Air::White(-3.6);
};

/// Rate 1/2 at each length.
pub const LENGTHS: &[Workload] = workloads! {
    "N128": Code::mother(128, 53, 11), Air::White(-0.5);
    "N256": Code::mother(256, 117, 11), Air::White(-0.8);
    "N512": Code::mother(512, 245, 11), Air::White(-1.0);
    "N1024": Code::mother(1024, 501, 11), Air::White(-1.25);
};

pub struct Frames {
    pub code: Code,
    pub payloads: Vec<Vec<u8>>,
    pub llrs: Vec<Vec<i8>>,
}

impl Workload {
    pub fn frames(self) -> Frames {
        let code = (self.build)();
        let mut random = seeded();
        let (payloads, llrs) = (0..FRAMES).map(|_| self.air.send(&code, &mut random)).unzip();
        Frames { code, payloads, llrs }
    }
}

pub fn seeded() -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

impl Air {
    /// A random payload for RNTI 0, and its LLRs.
    pub fn send(self, code: &Code, random: &mut impl Rng) -> (Vec<u8>, Vec<i8>) {
        let mut payload = vec![0; code.payload_bits().div_ceil(8)];
        random.fill(&mut payload[..]);
        payload[(code.payload_bits() - 1) / 8] &= 0xFF << (code.payload_bits().wrapping_neg() % 8);
        let mut coded = vec![0; code.coded_bits().div_ceil(8)];
        code.encode(0, BitLayout::Packed, &payload, &mut coded).expect("the sizes fit");

        let amplitudes = [self.mean_es_n0(code); 4].map(|es_n0| {
            let fade = if self == Self::Fading { random.sample(Exp1) } else { 1.0 };
            (2.0 * es_n0 * fade).sqrt()
        });
        let llrs = (0..code.coded_bits()).map(|bit| {
            let amplitude = amplitudes[bit * amplitudes.len() / code.coded_bits()];
            let signal = if coded[bit / 8] << (bit % 8) < 0x80 { amplitude } else { -amplitude };
            let received = signal + random.sample::<f32, _>(StandardNormal);
            (self.gain(amplitude) * received).round() as i8
        });
        (payload, llrs.collect())
    }

    fn mean_es_n0(self, code: &Code) -> f32 {
        let ratio = |decibels: f32| 10_f32.powf(decibels / 10.0);
        let rate = code.block_bits() as f32 / code.block_coded_bits() as f32;
        let capacity = (4_f32.powf(rate) - 1.0) / 2.0;
        match self {
            Self::White(es_n0_db) => ratio(es_n0_db),
            Self::Threshold => capacity * ratio(2.2),
            Self::Strong | Self::Fading => capacity * ratio(9.0),
            Self::Noise => 0.0,
        }
    }

    /// The LLR of a sample of 1, where the noise has a variance of 1 and the signal this amplitude.
    fn gain(self, amplitude: f32) -> f32 {
        match self {
            // This gives an RMS of 24.
            Self::White(_) | Self::Noise => 24.0 / amplitude.hypot(1.0),
            // This gives true LLRs, in quarters of a nat.
            Self::Threshold | Self::Strong | Self::Fading => 4.0 * 2.0 * amplitude,
        }
    }
}
