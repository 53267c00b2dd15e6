//! How well a DCI explains the CCEs of its candidate, in figures that do not depend on the LLRs' scale.
//!
//! Turn each LLR's sign by the DCI's coded bit. If the DCI was sent, they are then mostly positive. If
//! not, their sum over the root of their squares is a standard normal variable. That is their *score*.
//!
//! Level 16 repeats the bits of level 8 and goes on, so a DCI of either level decodes at the other. Rate
//! recovery adds the two halves up, so only a look at the second half alone can tell them apart.

use super::candidate::{CCE_BITS, Candidate};
use crate::decoder::input::on_a_common_scale;
use crate::decoder::verdict::CLEAR_LEAD_NATS;
use crate::simd::{Isa, Simd, Task, enter, plain_structs, routines};

/// The LLRs of level 8.
const HALF: usize = 8 * CCE_BITS;
/// The squares of that many steps of so many bits add up within 32 bits.
const STEP_BITS: u32 = 11;

/// LLRs that do not hold the DCI score above the first of these one time in 740, and above
/// the second one time in 300,000.
const DOUBTFUL_SCORE: f64 = 3.0;
const SURE_SCORE: f64 = 4.5;

plain_structs! {
    #[derive(Default)]
    pub(super) struct Merit {
        /// The square of the score, which is at most `samples`, the LLRs that are not 0.
        pub squared_score: f32,
        samples: u16,
        /// The candidate's level, and the CCEs that the DCI fills: 8 if its second half is something else.
        pub level: u8,
        pub cces: u8,
    }
}

impl Merit {
    /// `coded` has the DCI's bits, one a byte, and the candidate's LLRs are descrambled. Also says whether the
    /// second half is too weak to tell the level.
    pub(super) fn of(
        simd: Simd,
        candidate: &Candidate,
        coded: &[u8],
        is_negated: bool,
    ) -> (Self, bool) {
        let sums_from = |first: usize| {
            let count = coded.len().min(HALF);
            let (llrs, coded) = (candidate.llrs.part(first, count), &coded[first..first + count]);
            let mut sums = Sums::default();
            on_a_common_scale(simd, &[llrs], (STEP_BITS, false), &mut |_, steps| {
                sums = simd.run(Summing { steps, coded, is_negated });
            });
            sums
        };
        let (level, first) = (candidate.level as u8, sums_from(0));
        let mut merit = Self { level, cces: level.min(8), ..Self::default() };
        merit.add(first);
        if level < 16 {
            return (merit, false);
        }
        let second = sums_from(HALF);
        let scores_above = |score: f64| second.squared_score() > score * score;
        let agrees_alike = 2.0 * second.agreeing_share() >= first.agreeing_share();
        // A second half that has faded agrees less, but still scores. So can another DCI, since polar
        // codewords resemble each other, unless scrambling has made its signs random.
        let has_faded = candidate.c_init.is_some() && scores_above(SURE_SCORE);
        if !((agrees_alike && scores_above(DOUBTFUL_SCORE)) || has_faded) {
            return (merit, scores_above(DOUBTFUL_SCORE));
        }
        merit.cces = 16;
        merit.add(second);
        (merit, !scores_above(SURE_SCORE))
    }

    pub(super) fn is_sure(self) -> bool {
        f64::from(self.squared_score) > SURE_SCORE * SURE_SCORE
    }

    fn add(&mut self, sums: Sums) {
        self.squared_score += sums.squared_score() as f32;
        self.samples += sums.non_zero;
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
#[derive(Clone, Copy, Default)]
struct Sums {
    agreement: i32,
    magnitude: i32,
    squares: u32,
    non_zero: u16,
}

impl Sums {
    fn agreeing_share(self) -> f64 {
        f64::from(self.agreement) / f64::from(self.magnitude.max(1))
    }

    /// 0 if the score is negative.
    fn squared_score(self) -> f64 {
        let agreement = self.agreement.max(0) as f64;
        agreement * agreement / self.squares.max(1) as f64
    }
}

/// Takes the [`Sums`] of at most [`HALF`] LLRs, in steps below 2^[`STEP_BITS`].
struct Summing<'a> {
    steps: &'a [i16],
    coded: &'a [u8],
    is_negated: bool,
}

routines!(Summing<'_>);

impl Task for Summing<'_> {
    type Output = Sums;

    fn run<I: Isa>(self) -> Sums {
        let Self { steps, coded, is_negated } = self;
        enter!(I, Summing, {
            let (mut non_zero, mut total) = (0, 0);
            for &step in steps {
                (non_zero, total) =
                    (non_zero + u32::from(step != 0), total + i32::from(step).unsigned_abs());
            }
            // Clipping at 2.5 times the mean keeps an impulse from deciding.
            let limit = (5 * total).div_ceil(2 * non_zero.max(1)) as i32;
            let mut sums = Sums { non_zero: non_zero as u16, ..Sums::default() };
            for (&step, &bit) in steps.iter().zip(coded) {
                let clipped = i32::from(step).min(limit).max(-limit);
                sums.agreement += if (bit == 1) == is_negated { clipped } else { -clipped };
                sums.magnitude += clipped.abs();
                sums.squares += (clipped * clipped) as u32;
            }
            sums
        })
    }
}
