//! Codes, list sizes and kinds of input, drawn at random.

use std::fmt;

use nrpolar::{Channel, Code};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::capacity;
use super::propagation::{Demapper, Fading, Interference, Propagation};
use crate::support::Random;

/// How samples become the decoder's input.
#[derive(Clone, Copy, Debug)]
pub enum Converter {
    Float,
    /// Integers of so many `bits`, whose mean magnitude would be `mean` if they did not saturate.
    Integers {
        bits: u32,
        mean: f32,
    },
}

impl Converter {
    /// Converts frames by one factor.
    pub fn apply(self, frames: &mut [Vec<f32>]) {
        let Self::Integers { bits, mean } = self else { return };
        let total: f32 =
            frames.iter().map(|frame| frame.iter().map(|y| y.abs()).sum::<f32>()).sum();
        let factor = mean * (frames.len() * frames[0].len()) as f32 / total;
        let limit = ((1 << (bits - 1)) - 1) as f32;
        for sample in frames.iter_mut().flatten() {
            let clipped = (*sample * factor).clamp(-limit, limit);
            *sample = (clipped + 0.5_f32.copysign(clipped)) as i32 as f32;
        }
    }
}

pub struct Case {
    pub channel: Channel,
    pub code: Code,
    pub list_size: usize,
    pub propagation: Propagation,
    pub converter: Converter,
}

/// The kinds of input, which take turns.
pub const KINDS: [&str; 10] = [
    "White noise",
    "Fading",
    "A weak part",
    "Saturation",
    "3 bits",
    "4 bits",
    "QAM",
    "Impulses",
    "A burst",
    "Unweighted",
];

impl Case {
    /// Of the kind whose turn it is. Its Es/N0 is a first guess, near the code's capacity.
    pub fn draw(turn: usize, most_coded_bits: usize, random: &mut Random) -> Self {
        let (channel, code) = loop {
            let channel = *[Channel::Dci, Channel::Uci].choose(random).unwrap();
            let coded_bits = log_uniform(48.0, most_coded_bits as f32, random) as usize;
            let payload_bits = (coded_bits as f32 * random.random_range(0.02..0.9)) as usize;
            let Ok(code) = Code::new(channel, payload_bits, coded_bits) else { continue };
            if 100 * code.block_bits() <= 93 * code.block_coded_bits() {
                break (channel, code);
            }
        };
        let mut propagation = Fading::Flat.at(capacity(&code) + 3.0);
        let integers = |bits, means: (f32, f32), random: &mut Random| Converter::Integers {
            bits,
            mean: log_uniform(means.0, means.1, random),
        };
        let mut converter = match random.random_range(0..4) {
            0 => Converter::Float,
            1 => integers(16, (30.0, 5000.0), random),
            _ => integers(8, (3.0, 60.0), random),
        };
        let rayleigh = Fading::Rayleigh(log_uniform(2.0, 48.0, random) as usize);
        let decibels = random.random_range(12..=30);
        match KINDS[turn % KINDS.len()] {
            "White noise" => {}
            "Fading" => propagation.fading = rayleigh,
            "A weak part" => {
                let (percent, decibels) =
                    (random.random_range(3..90), log_uniform(5.0, 60.0, random) as u8);
                propagation.fading = Fading::PartlyWeak { percent, decibels };
                propagation.es_n0 -= f32::from(decibels) / 2.0;
            }
            "Saturation" => converter = integers(8, (70.0, 2000.0), random),
            "3 bits" => converter = integers(3, (1.0, 8.0), random),
            "4 bits" => converter = integers(4, (1.5, 16.0), random),
            "QAM" => propagation.bits_a_sample = random.random_range(2..=4),
            "Impulses" => {
                propagation.interference =
                    Interference::Impulses { percent: random.random_range(1..=5), decibels };
            }
            "Unweighted" => {
                propagation.demapper = Demapper::ZeroForcing;
                propagation.fading = *[Fading::Flat, rayleigh].choose(random).unwrap();
            }
            _ => {
                let llrs =
                    (code.coded_bits() as f32 * random.random_range(0.02..0.1)).ceil() as usize;
                propagation.interference = Interference::Burst { llrs, decibels };
            }
        }
        // A quarter of the later kinds come on top of fading.
        if turn % KINDS.len() > 2 && random.random_ratio(1, 4) {
            propagation.fading = rayleigh;
        }
        Self { channel, code, list_size: 1 << random.random_range(0..6), propagation, converter }
    }
}

fn log_uniform(least: f32, greatest: f32, random: &mut Random) -> f32 {
    random.random_range(least.ln()..greatest.ln()).exp()
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { channel, code, list_size, propagation, converter } = self;
        let Propagation { fading, interference, bits_a_sample, es_n0, .. } = propagation;
        write!(
            formatter,
            "{channel:?} ({},{}) L={list_size}, ",
            code.payload_bits(),
            code.coded_bits()
        )?;
        write!(
            formatter,
            "{fading}, {interference:?}, {bits_a_sample} a sample, {converter:.1?}, {es_n0:.1} dB"
        )
    }
}
