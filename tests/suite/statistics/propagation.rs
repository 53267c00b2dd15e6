//! The channels of these tests: BPSK in Gaussian noise, under a gain that the receiver knows.

use rand::Rng;
use rand_distr::Exp1;

use crate::support::{Awgn, Message, Random};

/// How a frame's power varies, over its coded bits in the order that they are sent.
#[derive(Clone, Copy)]
pub enum Fading {
    /// It does not: white noise.
    Flat,
    /// This many equal runs, each with a Rayleigh gain of its own, of mean power 1.
    Rayleigh(usize),
    /// A run of `percent` of the frame has power 1, and the rest `decibels` more. The run starts at a
    /// random bit, and wraps round.
    PartlyWeak { percent: usize, decibels: u8 },
}

/// What the receiver makes of a sample y = h x + n.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demapper {
    /// h y, which is the true LLR but for a constant.
    Weighted,
    /// y / h.
    ZeroForcing,
}

#[derive(Clone, Copy)]
pub struct Propagation {
    pub fading: Fading,
    pub demapper: Demapper,
    /// Of BPSK at power 1, in dB.
    pub es_n0: f32,
}

impl Fading {
    /// With true LLRs.
    pub fn at(self, es_n0: f32) -> Propagation {
        Propagation { fading: self, demapper: Demapper::Weighted, es_n0 }
    }

    /// The amplitude h of each of a frame's `bits`.
    pub fn gains(self, bits: usize, random: &mut Random) -> Vec<f32> {
        match self {
            Self::Flat => vec![1.0; bits],
            Self::Rayleigh(runs) => {
                let mut gains = Vec::with_capacity(bits);
                for run in 1..=runs {
                    gains.resize(run * bits / runs, random.sample::<f32, _>(Exp1).sqrt());
                }
                gains
            }
            Self::PartlyWeak { percent, decibels } => {
                let mut gains = vec![10_f32.powf(f32::from(decibels) / 20.0); bits];
                gains[..bits * percent / 100].fill(1.0);
                gains.rotate_right(random.random_range(0..bits));
                gains
            }
        }
    }
}

impl Propagation {
    pub fn zero_forcing(self) -> Self {
        Self { demapper: Demapper::ZeroForcing, ..self }
    }

    /// Turns a weighted sample into its LLR.
    pub fn nats_per_unit(self) -> f32 {
        4.0 * 10_f32.powf(self.es_n0 / 10.0)
    }

    pub fn receive(self, message: &Message, random: &mut Random) -> Vec<f32> {
        let noise = Awgn::at(self.es_n0);
        let mut samples = self.fading.gains(message.coded.len(), random);
        for (sample, &bit) in samples.iter_mut().zip(&message.coded) {
            let gain = *sample;
            let received = gain * (1.0 - 2.0 * f32::from(bit)) + noise.noise(random);
            *sample = match self.demapper {
                Demapper::Weighted => received * gain,
                Demapper::ZeroForcing => received / gain,
            };
        }
        samples
    }
}

impl std::fmt::Display for Fading {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Flat => write!(formatter, "White"),
            Self::Rayleigh(runs) => write!(formatter, "Rayleigh, {runs} blocks"),
            Self::PartlyWeak { percent, decibels } => {
                write!(formatter, "{percent}% is {decibels} dB weaker")
            }
        }
    }
}
