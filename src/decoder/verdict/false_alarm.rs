//! How many valid codewords noise would be expected to fit as well as the decoded one.
//!
//! Under random signs, the disagreement with a given codeword is a sum of magnitudes m, each counted
//! with probability 1/2. We want the chance P that it is D or less.
//!
//! **A bound** settles most frames, in one pass over integers. Clipping the magnitudes at any c can only
//! lower that sum. If the clipped ones add up to S, the Chernoff-Hoeffding bound gives, with H the
//! binary entropy,
//!
//! ```text
//! log2 P <= -(S / c) (1 - H(D / S))
//! ```
//!
//! **A saddle point** gives P itself, for a frame near the caller's limit. With p = 1 / (1 + e^(t m)),
//! find the t > 0 at which the sum of m p is D. Then
//!
//! ```text
//! P = exp(t D + Σ ln((1 + e^(-t m)) / 2)) / max(1, t sqrt(2π Σ m² p (1 - p)))
//! ```
//!
//! If the sums come in steps of the smallest magnitude s, as those of hard decisions do, 2 sinh(t s / 2) / s
//! takes the place of t in the divisor. Where they do not, s is small, and that is t.
//!
//! Only the four basic operations are used, in a fixed order, and no value is denormal. So every CPU
//! gets the same bits.

use core::f64::consts::{LN_2, LOG2_E, TAU};

use super::evidence::Fit;
use super::logarithm::log2;
use super::sums::{Moments, NO_CLIP, Sums};
use crate::decoder::input::Recovered;
use crate::decoder::power_of_two;
use crate::simd::{Isa, enter, routines};

/// The clip c, over the mean magnitude and the root of the mismatch. In Gaussian noise this puts c near
/// 2.5 nats, where the bound was measured to be tightest. Any clip gives a true bound.
const CLIP_FACTOR: f64 = 3.5;
/// A block that is weaker than the other by more octaves counts as if by this many.
const WIDEST_GAP: i32 = 20;
/// The search for the saddle point ends sooner on all but contrived frames, and any t gives a bound.
const MOST_TRIES: usize = 24;

struct FalseAlarm;
struct SaddlePoint;
routines!(FalseAlarm, SaddlePoint);

/// log2 of the figure of a frame that has a fit for each of its `blocks` of `length` LLRs, for one RNTI, if no
/// magnitude counts for more than `clip`. Where it is not above `enough`, it may be only an upper bound.
#[inline(always)]
pub(super) fn log2_of<I: Isa>(
    blocks: &[Recovered],
    fits: &[Fit],
    (length, clip): (usize, u32),
    enough: f64,
) -> f64 {
    enter!(I, FalseAlarm, {
        let exponent = blocks[0].scale.exponent.max(blocks[blocks.len() - 1].scale.exponent);
        let mut frame = Frame { blocks, length, clip, exponent, ..Frame::default() };
        let mut log2_codewords = 0.0;
        for (block, fit) in blocks.iter().zip(fits).take(2) {
            let step = frame.step_of(block);
            frame.disagreeing += f64::from(fit.disagreement) * step;
            let total = match clip {
                NO_CLIP => block.strength.total,
                _ => Sums::over(block, length).clipped_total::<I>(clip),
            };
            frame.total += f64::from(total) * step;
            frame.non_zero += block.strength.non_zero;
            log2_codewords += f64::from(fit.free_bits);
        }
        if frame.disagreeing == 0.0 {
            return log2_codewords - f64::from(frame.non_zero);
        }
        let (clipped, enough) = (frame.clipped::<I>(), enough - log2_codewords);
        let mut log2_chance = clipped.log2_bound(frame.disagreeing);
        if log2_chance > enough {
            // The exact figure is never above the bound, so both give the same verdict.
            let exact = enter!(I, SaddlePoint, frame.log2_chance::<I>(clipped, enough));
            log2_chance = log2_chance.min(exact);
        }
        log2_chance + log2_codewords
    })
}

#[derive(Default)]
struct Frame<'a> {
    blocks: &'a [Recovered],
    length: usize,
    clip: u32,
    /// That of the coarser block. All sums are in its steps.
    exponent: i32,
    disagreeing: f64,
    total: f64,
    non_zero: u32,
}

/// The magnitudes, clipped at c, add up to S.
#[derive(Clone, Copy)]
struct Clipped {
    clip: f64,
    total: f64,
}

impl Frame<'_> {
    #[inline(always)]
    fn clipped<I: Isa>(&self) -> Clipped {
        let aim =
            CLIP_FACTOR / f64::from(self.non_zero) * rough_root(self.total * self.disagreeing);
        // A whole number of the coarser block's steps is one of the finer block's too.
        let mut clipped = Clipped { clip: (aim as u32).min(self.clip).max(1).into(), total: 0.0 };
        for block in self.blocks {
            let (magnitudes, step) = (Sums::over(block, self.length), self.step_of(block));
            let clip = clipped.clip * power_of_two(self.octaves_below(block));
            clipped.total += f64::from(magnitudes.clipped_total::<I>(clip as u32)) * step;
        }
        clipped
    }

    /// log2 P by the saddle point, or anything under `enough` if it is that low.
    #[inline(always)]
    fn log2_chance<I: Isa>(&self, clipped: Clipped, enough: f64) -> f64 {
        let mut half_step = f64::INFINITY;
        for block in self.blocks {
            let least = f64::from(Sums::over(block, self.length).least());
            half_step = half_step.min(least * self.step_of(block) / 2.0);
        }
        // Half a step more, since a tie fits as well.
        let disagreeing = self.disagreeing + half_step;
        if 2.0 * disagreeing >= self.total {
            return 0.0;
        }
        // The sum of m p falls with t. Newton's method on its logarithm, within a bracket.
        let (mut t, mut low, mut high) = (clipped.best_t(disagreeing), 0.0, f64::INFINITY);
        let mut chance: f64 = 0.0;
        for _ in 0..MOST_TRIES {
            let Moments { mean, variance, third, log2_weight } = self.moments::<I>(t);
            let bound = t * disagreeing * LOG2_E + log2_weight;
            chance = chance.min(bound);
            if chance < enough {
                break;
            }
            (low, high) = if mean > disagreeing { (t, high) } else { (low, t) };
            let (miss, decay) = (LN_2 * log2(mean / disagreeing), mean / variance);
            t += miss * decay;
            // The last step needs no pass: over so short a way, the sum of m p falls exponentially.
            // The way is shorter where a few large magnitudes make the variance, but not the sum.
            let is_short = miss.abs() * decay * third < 0.5 * variance;
            if is_short && (mean * decay * miss * miss * miss).abs() < 2.0 {
                let fall = decay * (mean - disagreeing * (1.0 + miss));
                let slope = t * sinh_over_x(t * half_step);
                let divisor_squared = slope * slope * TAU * disagreeing / decay;
                return bound - LOG2_E * fall - log2(divisor_squared.max(1.0)) / 2.0;
            }
            if !(low < t && t < high) {
                t = low.midpoint(high);
            }
        }
        chance
    }

    #[inline(always)]
    fn moments<I: Isa>(&self, t: f64) -> Moments {
        let mut sums = Moments::default();
        for block in self.blocks {
            let step = self.step_of(block);
            let own = Sums::over(block, self.length).moments::<I>(t * step, self.clip);
            sums.mean += own.mean * step;
            sums.variance += own.variance * step * step;
            sums.third += own.third * step * step * step;
            sums.log2_weight += own.log2_weight;
        }
        sums
    }

    #[inline(always)]
    fn step_of(&self, block: &Recovered) -> f64 {
        power_of_two(-self.octaves_below(block))
    }

    /// How much finer this block's steps are than the coarser block's.
    #[inline(always)]
    fn octaves_below(&self, block: &Recovered) -> i32 {
        (self.exponent - block.scale.exponent).min(WIDEST_GAP)
    }
}

impl Clipped {
    #[inline(always)]
    fn log2_bound(self, disagreeing: f64) -> f64 {
        let share = (disagreeing / self.total).min(0.5);
        let entropy = -share * log2(share) - (1.0 - share) * log2(1.0 - share);
        self.total / self.clip * (entropy - 1.0)
    }

    /// The t behind the bound, which is close to the saddle point. It is above 0.
    #[inline(always)]
    fn best_t(self, disagreeing: f64) -> f64 {
        let share = (disagreeing / self.total).min(0.49);
        LN_2 * log2((1.0 - share) / share) / self.clip
    }
}

/// The square root or up to 6% more, by halving the exponent.
#[inline(always)]
fn rough_root(x: f64) -> f64 {
    f64::from_bits((x.to_bits() + 1.0_f64.to_bits()) / 2)
}

/// Within 5% as far as the search goes, which is about 4.
#[inline(always)]
fn sinh_over_x(x: f64) -> f64 {
    let square = x * x;
    ((square * (1.0 / 5040.0) + 1.0 / 120.0) * square + 1.0 / 6.0) * square + 1.0
}
