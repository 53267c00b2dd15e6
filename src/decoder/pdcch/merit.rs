//! How well a DCI explains the CCEs of its candidate, in figures that do not depend on the LLRs' scale.
//!
//! Turn each LLR's sign by the DCI's coded bit. If the DCI was sent, they are then mostly positive. If
//! not, their sum over the root of their squares is a standard normal variable. That is their *score*.
//!
//! Level 16 repeats the bits of level 8 and goes on, so a DCI of either level decodes at the other. Rate
//! recovery adds the two halves up, so only a look at the second half alone can tell them apart.

use super::candidate::{CCE_BITS, Candidate};
use crate::decoder::input::Llrs;
use crate::decoder::verdict::CLEAR_LEAD_NATS;
use crate::simd::{Isa, Simd, Task, enter, routines};

/// The LLRs of level 8.
const HALF: usize = 8 * CCE_BITS;

/// A second half that does not hold the DCI scores above the first of these one time in 740, and above
/// the second one time in 300,000.
const DOUBTFUL_SCORE: f64 = 3.0;
const SURE_SCORE: f64 = 4.5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Merit {
    /// The square of the score, which is at most `samples`, the LLRs that are not 0.
    squared_score: f32,
    samples: u16,
    /// The candidate's level, and the CCEs that the DCI fills: 8 if its second half is something else.
    pub level: u8,
    pub cces: u8,
    /// Whether the second half is too weak to say that.
    pub is_level_doubtful: bool,
}

impl Merit {
    /// `coded` has the DCI's bits, one a byte, and the candidate's LLRs are descrambled.
    pub(super) fn of(simd: Simd, candidate: &Candidate, coded: &[u8], is_negated: bool) -> Self {
        let sums_from = |first: usize| {
            let count = coded.len().min(HALF);
            let (llrs, coded) = (candidate.llrs.part(first, count), &coded[first..first + count]);
            simd.run(Summing { llrs, coded, is_negated })
        };
        let (level, first) = (candidate.level as u8, sums_from(0));
        let mut merit = Self { level, cces: level.min(8), ..Self::default() };
        merit.add(first);
        if level == 16 {
            let second = sums_from(HALF);
            let scores_above = |score: f64| second.squared_score() > score * score;
            let agrees_alike =
                2 * second.agreement * first.magnitude >= first.agreement * second.magnitude;
            // A second half that has faded agrees less, but still scores. So can another DCI, since polar
            // codewords resemble each other, unless scrambling has made its signs random.
            let has_faded = candidate.c_init.is_some() && scores_above(SURE_SCORE);
            if (agrees_alike && scores_above(DOUBTFUL_SCORE)) || has_faded {
                merit.cces = 16;
                merit.add(second);
            }
            merit.is_level_doubtful = if merit.cces == 16 {
                !scores_above(SURE_SCORE)
            } else {
                scores_above(DOUBTFUL_SCORE)
            };
        }
        merit
    }

    fn add(&mut self, sums: Sums) {
        self.squared_score += sums.squared_score() as f32;
        self.samples += sums.non_zero;
    }

    pub(super) fn exceeds(self, other: Self) -> bool {
        self.squared_score > other.squared_score
    }

    /// In Gaussian noise a merit is worth -n/2 ln(1 - score² / n) nats, for n samples. This is the lead
    /// by the slope of that.
    pub(super) fn clearly_exceeds(self, other: Self) -> bool {
        let samples = f32::from(self.samples);
        let unexplained = (samples - self.squared_score).max(0.0);
        samples * (self.squared_score - other.squared_score) > 2.0 * CLEAR_LEAD_NATS * unexplained
    }
}

/// Over LLRs whose signs are turned by a DCI's bits.
#[derive(Clone, Copy)]
struct Sums {
    agreement: i64,
    magnitude: i64,
    squares: u64,
    non_zero: u16,
}

impl Sums {
    /// 0 if the score is negative.
    fn squared_score(self) -> f64 {
        let agreement = self.agreement.max(0) as f64;
        agreement * agreement / self.squares.max(1) as f64
    }
}

/// Takes the [`Sums`] of at most [`HALF`] LLRs.
struct Summing<'a> {
    llrs: Llrs<'a>,
    coded: &'a [u8],
    is_negated: bool,
}

struct MeritOfHit;
routines!(MeritOfHit);

impl Task for Summing<'_> {
    type Output = Sums;

    fn run<I: Isa>(self) -> Sums {
        enter!(I, MeritOfHit, {
            let steps = &mut [0; HALF][..self.coded.len()];
            match self.llrs {
                Llrs::I8(llrs) => {
                    steps.iter_mut().zip(llrs).for_each(|(step, &llr)| *step = llr.into())
                }
                Llrs::I16(llrs) => steps.copy_from_slice(llrs),
                Llrs::F32(llrs) => to_steps(llrs, steps),
            }
            let (mut non_zero, mut total) = (0, 0);
            for &step in &*steps {
                (non_zero, total) =
                    (non_zero + u32::from(step != 0), total + i32::from(step).unsigned_abs());
            }
            // Clipping at 2.5 times the mean keeps an impulse from deciding.
            let limit = (5 * total).div_ceil(2 * non_zero.max(1)) as i32;
            let (mut agreement, mut magnitude, mut squares) = (0, 0, 0);
            for (&step, &bit) in steps.iter().zip(self.coded) {
                let clipped = i32::from(step).min(limit).max(-limit);
                agreement += if (bit == 1) == self.is_negated { clipped } else { -clipped };
                magnitude += clipped.abs();
                squares += u64::from((clipped * clipped) as u32);
            }
            Sums {
                agreement: agreement.into(),
                magnitude: magnitude.into(),
                squares,
                non_zero: non_zero as u16,
            }
        })
    }
}

/// Scales floats by a power of two, so that one of the mean exponent is 128 steps or more. Only zeros and
/// NaNs become 0. It works on their bits, so flushing denormals to zero changes nothing.
#[inline(always)]
fn to_steps(llrs: &[f32], steps: &mut [i16]) {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let magnitude_of = |llr: &f32| {
        Some(llr.to_bits() << 1 >> 1).filter(|&bits| bits <= f32::INFINITY.to_bits()).unwrap_or(0)
    };
    let (mut non_zero, mut exponents) = (0, 0);
    for magnitude in llrs.iter().map(magnitude_of) {
        (non_zero, exponents) =
            (non_zero + magnitude.min(1), exponents + (magnitude >> FRACTION_BITS));
    }
    let mean_exponent = exponents / non_zero.max(1);
    for (step, llr) in steps.iter_mut().zip(llrs) {
        let magnitude = magnitude_of(llr);
        let exponent = magnitude >> FRACTION_BITS;
        let significand = magnitude % (1 << FRACTION_BITS) + (exponent.min(1) << FRACTION_BITS);
        // The least shift leaves 15 of the significand's 24 bits.
        let shift = (16 + mean_exponent).saturating_sub(exponent).clamp(9, 31);
        let scaled = (significand >> shift).max(magnitude.min(1)) as i16;
        *step = if llr.is_sign_negative() { -scaled } else { scaled };
    }
}
