//! The channels of these tests: BPSK or QAM in Gaussian noise, under a gain that the receiver knows, and
//! with interference that it does not.

use rand::Rng;
use rand_distr::Exp1;

use crate::support::{Awgn, Message, Random};

/// How a frame's power varies, over its coded bits in the order that they are sent.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// Further noise, so many `decibels` above the usual, that the demapper does not weight down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interference {
    None,
    /// On each pair of LLRs with a chance of `percent`.
    Impulses {
        percent: u8,
        decibels: u8,
    },
    /// On one run of so many `llrs`.
    Burst {
        llrs: usize,
        decibels: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Propagation {
    pub fading: Fading,
    pub interference: Interference,
    /// The bits that a sample carries: 1 for BPSK and QPSK, and 2, 3 or 4 for 16-, 64- or 256-QAM.
    pub bits_a_sample: usize,
    pub demapper: Demapper,
    /// Of BPSK at power 1, in dB. QAM's points are as far apart as BPSK's.
    pub es_n0: f32,
}

impl Fading {
    /// With true LLRs.
    pub fn at(self, es_n0: f32) -> Propagation {
        let (interference, demapper) = (Interference::None, Demapper::Weighted);
        Propagation { fading: self, interference, bits_a_sample: 1, demapper, es_n0 }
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
        let sent = message.coded.chunks(self.bits_a_sample);
        for (llrs, bits) in samples.chunks_mut(self.bits_a_sample).zip(sent) {
            // The Gray mapping of TS 38.211, 5.1, and its LLRs by the nearest boundary.
            let fold = |(inner, boundary), &bit| {
                ((1.0 - 2.0 * f32::from(bit)) * (boundary - inner), 2.0 * boundary)
            };
            let (point, mut boundary) = bits.iter().rev().fold((0.0, 1.0_f32), fold);
            let gain = llrs[0];
            let mut equalised = point + noise.noise(random) / gain;
            for llr in llrs {
                *llr = match self.demapper {
                    Demapper::Weighted => equalised * gain * gain,
                    Demapper::ZeroForcing => equalised,
                };
                boundary /= 2.0;
                equalised = boundary - equalised.abs();
            }
        }
        self.interfere(&mut samples, random);
        samples
    }

    fn interfere(self, samples: &mut [f32], random: &mut Random) {
        let disturb = |hit: &mut [f32], decibels: u8, random: &mut Random| {
            let noise = Awgn::at(self.es_n0 - f32::from(decibels));
            hit.iter_mut().for_each(|sample| *sample += noise.noise(random));
        };
        match self.interference {
            Interference::None => {}
            Interference::Impulses { percent, decibels } => {
                for pair in samples.chunks_mut(2) {
                    if random.random_ratio(percent.into(), 100) {
                        disturb(pair, decibels, random);
                    }
                }
            }
            Interference::Burst { llrs, decibels } => {
                let first = random.random_range(0..=samples.len() - llrs);
                disturb(&mut samples[first..first + llrs], decibels, random);
            }
        }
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
