//! Messages, and the LLRs that they arrive as.

use nrpolar::{BitLayout, Code};
use rand::Rng;
use rand_distr::StandardNormal;

use super::{RNTI, Random, bits};

pub struct Message<'c> {
    pub code: &'c Code,
    /// Packed.
    pub payload: Vec<u8>,
    /// One bit a byte.
    pub coded: Vec<u8>,
}

impl<'c> Message<'c> {
    pub fn new(code: &'c Code, rnti: u16, payload: Vec<u8>) -> Self {
        let mut coded = vec![0; code.coded_bits()];
        let unpacked = bits::unpack(&payload, code.payload_bits());
        code.encode(rnti, BitLayout::Unpacked, &unpacked, &mut coded).unwrap();
        Self { code, payload, coded }
    }

    /// A random payload, for [`RNTI`].
    pub fn random(code: &'c Code, random: &mut Random) -> Self {
        Self::new(code, RNTI, bits::random_packed(code.payload_bits(), random))
    }

    pub fn payload_bits(&self) -> Vec<u8> {
        bits::unpack(&self.payload, self.code.payload_bits())
    }

    /// The noiseless frame, with these LLRs for a 0 and a 1.
    pub fn clean<T: Copy>(&self, zero: T, one: T) -> Vec<T> {
        self.coded.iter().map(|&bit| if bit == 0 { zero } else { one }).collect()
    }

    /// BPSK of amplitude 1 in noise. Min-sum takes these samples as LLRs, whatever their scale.
    pub fn noisy(&self, channel: Awgn, random: &mut Random) -> Vec<f32> {
        let sample = |&bit: &u8| 1.0 - 2.0 * f32::from(bit) + channel.noise(random);
        self.coded.iter().map(sample).collect()
    }
}

/// Additive white Gaussian noise.
#[derive(Clone, Copy)]
pub struct Awgn {
    deviation: f32,
}

impl Awgn {
    /// At this Es/N0 of BPSK, in dB.
    pub fn at(es_n0: f32) -> Self {
        Self { deviation: (0.5 / 10_f32.powf(es_n0 / 10.0)).sqrt() }
    }

    pub fn noise(self, random: &mut Random) -> f32 {
        self.deviation * random.sample::<f32, _>(StandardNormal)
    }
}

/// What a demapper of 8 bits gives, if a clean bit is `amplitude`: rounded, and clipped.
pub fn to_i8(samples: &[f32], amplitude: f32) -> Vec<i8> {
    samples.iter().map(|&sample| (sample * amplitude + 0.5_f32.copysign(sample)) as i8).collect()
}

pub fn to_i16(samples: &[f32], amplitude: f32) -> Vec<i16> {
    samples.iter().map(|&sample| (sample * amplitude + 0.5_f32.copysign(sample)) as i16).collect()
}
