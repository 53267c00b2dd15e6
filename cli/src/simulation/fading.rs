//! Rayleigh block fading, as a receiver sees it that knows the channel.

use clap::ValueEnum;
use rand::Rng;
use rand_distr::{Exp1, StandardNormal};

/// What the receiver makes of a faded sample.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Demapping {
    /// Weighted by the channel
    True,
    /// Divided by the channel, and not weighted
    ZeroForcing,
}

#[derive(Clone, Copy, Debug)]
pub struct Fading {
    /// Equal runs of coded bits, each with a gain of its own, of mean power 1.
    pub blocks: usize,
    pub demapping: Demapping,
}

impl Fading {
    /// Sends `bits`, one a byte, with an `amplitude` in standard deviations of the noise. True LLRs are
    /// in units of twice that many nats.
    pub fn transmit(self, amplitude: f32, bits: &[u8], llrs: &mut [f32], random: &mut impl Rng) {
        for block in 0..self.blocks {
            let gain = random.sample::<f32, _>(Exp1).max(f32::MIN_POSITIVE).sqrt();
            let weight = match self.demapping {
                Demapping::True => gain,
                Demapping::ZeroForcing => gain.recip(),
            };
            for at in block * bits.len() / self.blocks..(block + 1) * bits.len() / self.blocks {
                let sent = if bits[at] == 0 { amplitude } else { -amplitude };
                llrs[at] = weight * (gain * sent + random.sample::<f32, _>(StandardNormal));
            }
        }
    }
}
