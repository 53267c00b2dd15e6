//! Frames that hold no message.

use nrpolar::{Code, Options, Outcome};
use rand::Rng;
use rand_distr::StandardNormal;

use super::propagation::Fading;
use crate::support::transmitter::to_i8;
use crate::support::{Random, Receiver, random};

/// The frames of one call.
const WINDOWS: usize = 1024;
const STEP: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Gaussian,
    /// Divided by a Rayleigh gain for each QPSK symbol, which makes a few samples huge.
    ZeroForcing,
    /// Signs alone.
    Hard,
    /// So faint that nearly all of it rounds to 0: a quarter more LLRs than payload bits are left.
    NearlySilent,
}

pub const SHAPES: [Shape; 4] =
    [Shape::Gaussian, Shape::ZeroForcing, Shape::Hard, Shape::NearlySilent];

/// The frames are overlapping windows of one stream, which saves drawing most of the samples: a shift
/// by a few places leaves no codeword a codeword.
pub struct Noise {
    shape: Shape,
    random: Random,
    stream: Vec<i8>,
}

impl Noise {
    pub fn new(shape: Shape) -> Self {
        Self { shape, random: random(), stream: Vec::new() }
    }

    pub fn frames(&mut self, code: &Code) -> Vec<&[i8]> {
        let (length, random) = (code.coded_bits() + STEP * (WINDOWS - 1), &mut self.random);
        let samples: Vec<f32> = random.sample_iter(StandardNormal).take(length).collect();
        let sign = |sample: &f32| sample.signum() as i8;
        self.stream = match self.shape {
            Shape::Gaussian => to_i8(&samples, 22.0),
            Shape::ZeroForcing => {
                let gains = Fading::Rayleigh(length / 2).gains(length, random);
                to_i8(&samples.iter().zip(gains).map(|(y, h)| y / h).collect::<Vec<_>>(), 4.0)
            }
            Shape::Hard => samples.iter().map(sign).collect(),
            Shape::NearlySilent => {
                let share = 1.25 * code.payload_bits() as f64 / code.coded_bits() as f64;
                samples.iter().map(|y| sign(y) * i8::from(random.random_bool(share))).collect()
            }
        };
        self.stream.windows(code.coded_bits()).step_by(STEP).collect()
    }

    /// The outcomes that had a payload, and the frames tried: until there are `enough`, or
    /// `most_frames` have gone.
    pub fn passes(
        &mut self,
        code: &Code,
        options: &Options,
        enough: usize,
        most_frames: usize,
    ) -> (Vec<Outcome>, usize) {
        let mut receiver = Receiver::fastest(options.precision);
        let (mut outcomes, mut frames) = (Vec::new(), 0);
        while outcomes.len() < enough && frames < most_frames {
            let results = receiver.decode_batch(code, options, &self.frames(code));
            outcomes.extend(
                results
                    .iter()
                    .map(|received| received.outcome)
                    .filter(|outcome| outcome.verdict.has_payload()),
            );
            frames += WINDOWS;
        }
        (outcomes, frames)
    }
}
