//! Block errors of both precisions beside the reference decoder's, on the same LLRs.

use std::fmt;
use std::ops::Range;

use nrpolar::{Channel, Code, Llr, Options, Precision};

use super::propagation::Propagation;
use super::{BATCH, Link, assert_backends_agree, print_row};
use crate::reference::{Chain, ReferenceDecoder};
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{PRECISIONS, Receiver};

/// The reference decoder's errors in each comparison. A ratio then has a standard deviation of about
/// 1% for i16 and 2% for i8.
const ENOUGH_ERRORS: usize = 1000;

/// The type of the input, and what a sample of 1 becomes in it.
#[derive(Clone, Copy)]
pub enum Input {
    I8(f32),
    I16(f32),
    F32(f32),
}

/// Block errors as a multiple of the reference decoder's.
#[derive(Clone, Copy, Debug)]
pub struct Ratios {
    pub i8: f64,
    pub i16: f64,
}

pub struct Comparison {
    name: String,
    code: Code,
    chain: Chain,
    propagation: Propagation,
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::I8(amplitude) => write!(formatter, "i8 at {amplitude}"),
            Self::I16(amplitude) => write!(formatter, "i16 at {amplitude}"),
            Self::F32(amplitude) => write!(formatter, "f32 at {amplitude:e}"),
        }
    }
}

impl Ratios {
    /// Far below 1, the reference decoder would be at fault.
    pub fn are_within(self, bounds: Self) -> bool {
        self.i8 <= bounds.i8 && (0.9..=bounds.i16).contains(&self.i16)
    }
}

impl Comparison {
    pub fn of(channel: Channel, a: usize, g: usize, propagation: Propagation) -> Self {
        let name = format!("{channel:?} ({a},{g})").to_uppercase();
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        Self { name, code, chain, propagation }
    }

    pub fn of_mother_code(n: usize, k: usize, propagation: Propagation) -> Self {
        let (code, chain) = (Code::mother(n, k - 24, 24).unwrap(), Chain::mother(n, k - 24, 24));
        Self { name: format!("PC({n},{k})"), code, chain, propagation }
    }

    /// Prints a row that has `remark` after the code's name.
    pub fn measure(&self, options: Options, input: Input, remark: &str) -> Ratios {
        let (frames, reference, errors) = match input {
            Input::I8(amplitude) => self.count(options, |frame| to_i8(frame, amplitude)),
            Input::I16(amplitude) => self.count(options, |frame| to_i16(frame, amplitude)),
            Input::F32(amplitude) => {
                self.count(options, |frame| frame.iter().map(|llr| llr * amplitude).collect())
            }
        };
        let [i8, i16] = errors.map(|errors| errors as f64 / reference as f64);
        let (es_n0, rate) = (self.propagation.es_n0, 100.0 * reference as f64 / frames as f64);
        print_row(&self.name, [format!("{remark} | {es_n0} | {rate:.1}% | {i16:.2} | {i8:.2}")]);
        Ratios { i8, i16 }
    }

    /// The frames, the reference decoder's errors, and those of each precision.
    fn count<T: Llr + Copy + Into<f32>>(
        &self,
        options: Options,
        demap: impl Fn(&[f32]) -> Vec<T>,
    ) -> (usize, usize, [usize; 2]) {
        let (code, options) = (&self.code, options!(options => crc_only: true));
        let (mut link, reference) =
            (Link::over(code, self.propagation), ReferenceDecoder::new(&self.chain, options));
        let mut receivers = PRECISIONS.map(Receiver::fastest);
        let short_list = options!(options => list_size: (options.list_size / 4).max(1));
        let (mut reference_errors, mut errors) = (0, [0; 2]);
        // A kernel that is far worse need not wait for the reference decoder.
        while reference_errors < ENOUGH_ERRORS && errors[0] < 3 * ENOUGH_ERRORS {
            assert!(link.frames < 3000 * ENOUGH_ERRORS, "{} hardly errs here", self.name);
            let batch = link.send();
            let frames: Vec<Vec<T>> = batch.samples.iter().map(|frame| demap(frame)).collect();
            if link.frames == BATCH {
                for precision in PRECISIONS {
                    assert_backends_agree(code, &options!(options => precision), &frames[..40]);
                }
            }
            let results =
                receivers.each_mut().map(|each| each.decode_batch(code, &options, &frames));
            for (errors, results) in errors.iter_mut().zip(&results) {
                let pairs = results.iter().zip(&batch.messages);
                *errors += pairs.filter(|(received, sent)| !received.is(sent)).count();
            }

            // The reference decoder is slow, so it is credited with every frame that is easy: one that
            // both kernels decode, and a quarter of the list too. That can only tighten the bounds.
            let screen = Receiver::fastest(Precision::I16).decode_batch(code, &short_list, &frames);
            for (at, message) in batch.messages.iter().enumerate() {
                let is_easy = results.iter().chain([&screen]).all(|result| result[at].is(message));
                if !is_easy || options.list_size == 1 {
                    let llrs: Vec<f32> = frames[at].iter().map(|&llr| llr.into()).collect();
                    reference_errors +=
                        usize::from(reference.decode(&llrs) != Ok(message.payload_bits()));
                }
            }
        }
        (link.frames, reference_errors, errors)
    }
}

/// The least Es/N0 in a `range`, to within `step` dB, that is enough.
pub fn least_es_n0(mut range: Range<f32>, step: f32, is_enough: impl Fn(f32) -> bool) -> f32 {
    while range.end - range.start > step {
        let middle = range.start.midpoint(range.end);
        *if is_enough(middle) { &mut range.end } else { &mut range.start } = middle;
    }
    range.end
}
