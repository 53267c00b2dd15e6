//! How many valid words noise would be expected to fit as well as the decoded one.
//!
//! Under random signs, the disagreement with a given word is a sum of magnitudes m, each counted with
//! probability 1/2. The chance that it is D or less follows from a saddle point. With
//! p = 1 / (1 + e^(t m)), find the t > 0 at which the sum of m p is D. Then
//!
//! ```text
//! P = exp(t D + Σ ln((1 + e^(-t m)) / 2)) / max(1, t sqrt(2π Σ m² p (1 - p)))
//! ```
//!
//! If the sums come in steps of the smallest magnitude s, as those of hard decisions do, 2 sinh(t s / 2) / s
//! takes the place of t in the divisor. Where they do not, s is small, and that is t.
//!
//! Only the four basic operations and the square root are used, in a fixed order, and no value is
//! denormal. So every CPU gets the same bits.

use core::f64::consts::{LN_2, LOG2_E, TAU};

use wide::bytemuck::cast_slice;

use super::fit::Fit;
use crate::decoder::input::Recovered;
use crate::decoder::power_of_two;
use crate::simd::{Isa, enter, routines};

/// Sums are kept in this many lanes, whatever the backend.
const LANES: usize = 16;
/// A block that is weaker than the other by more octaves counts as if by this many.
const WIDEST_GAP: i16 = 20;
/// The search ends sooner on all but contrived frames, and any t gives a bound.
const MOST_TRIES: usize = 24;

struct FalseAlarm;
routines!(FalseAlarm);

/// The figure of a frame that has a fit for each of its `blocks` of `length` LLRs.
#[inline(always)]
pub(super) fn of<I: Isa>(blocks: &[Recovered], fits: &[Fit], length: usize, rntis: usize) -> f32 {
    enter!(I, FalseAlarm, {
        let frame = Magnitudes { blocks, length };
        let (mut disagreeing, mut free_bits) = (0.0, 0);
        for (block, fit) in blocks.iter().zip(fits) {
            disagreeing += f64::from(fit.disagreeing_steps) * frame.step_of(block);
            free_bits += fit.free_bits;
        }
        let words = f64::from(free_bits) + log2(rntis as f64);
        let lowest = f64::from(f32::MIN_EXP - 1);
        let chance = frame.log2_chance(disagreeing, lowest - words);
        exp2((chance + words).clamp(lowest, 0.0) as f32)
    })
}

struct Magnitudes<'a> {
    blocks: &'a [Recovered],
    length: usize,
}

/// `core` has no square root. This one is rounded correctly, so every target gives the same bits.
#[inline(always)]
fn square_root(value: f64) -> f64 {
    wide::f64x2::splat(value).sqrt().to_array()[0]
}

/// Sums over the magnitudes, at one t.
#[derive(Default)]
struct Tilted {
    mean: f64,
    variance: f64,
    /// Of m³ p (1 - p), which bounds how fast the variance changes with t.
    third: f64,
    /// Of the product of (1 + e^(-t m)) / 2.
    log2_weight: f64,
}

impl Magnitudes<'_> {
    /// log2 P, or anything under `enough` if it is that low.
    #[inline(always)]
    fn log2_chance(&self, disagreeing: f64, enough: f64) -> f64 {
        let (mut sums, smallest) = self.untilted();
        // Half a step more, since a tie fits as well.
        let half_step = smallest / 2.0;
        let disagreeing = disagreeing + half_step;
        // Hoeffding's bound takes no pass, and settles a strong frame.
        let lead = (sums.mean - disagreeing).max(0.0);
        let mut chance = -LOG2_E * lead * lead / (2.0 * sums.variance);
        // The sum of m p falls with t. Newton's method on its logarithm, within a bracket.
        let (mut t, mut low, mut high) = (0.0, 0.0, f64::INFINITY);
        for _ in 0..MOST_TRIES {
            let Tilted { mean, variance, third, log2_weight } = sums;
            let bound = t * disagreeing * LOG2_E + log2_weight;
            chance = bound.min(chance);
            if chance < enough || lead == 0.0 {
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
                let divisor = slope * square_root(TAU * disagreeing / decay);
                return bound - LOG2_E * fall - log2(divisor.max(1.0));
            }
            if !(low < t && t < high) {
                t = low.midpoint(high);
            }
            sums = self.tilted(t);
        }
        chance
    }

    /// The sums at t = 0, where every p is 1/2, and the smallest magnitude that is not 0.
    #[inline(always)]
    fn untilted(&self) -> (Tilted, f64) {
        // The third sum is not taken. As infinity, it keeps the search from ending here.
        let mut sums = Tilted { third: f64::INFINITY, ..Tilted::default() };
        let mut smallest = f64::INFINITY;
        for block in self.blocks {
            let (squares, least) = match block.lane_bytes {
                1 => squares_and_least(&cast_slice::<_, i8>(&block.llrs)[..self.length]),
                _ => squares_and_least(&block.llrs[..self.length]),
            };
            let step = self.step_of(block);
            sums.mean += f64::from(block.strength.total) * step / 2.0;
            sums.variance += squares as f64 * step * step / 4.0;
            smallest = smallest.min(f64::from(least) * step);
        }
        (sums, smallest)
    }

    #[inline(always)]
    fn tilted(&self, t: f64) -> Tilted {
        let mut sums = Tilted::default();
        for block in self.blocks {
            let step = self.step_of(block);
            let slope = (-t * step * LOG2_E) as f32;
            let [mut means, mut variances, mut thirds] = [[0.0; LANES]; 3];
            let mut weights = [1.0; LANES];
            for first in (0..self.length).step_by(LANES) {
                let magnitudes = magnitudes_from(block, first);
                for lane in 0..LANES {
                    let magnitude = magnitudes[lane];
                    let exponent = slope * magnitude;
                    let odds = exp2(if exponent > -60.0 { exponent } else { -60.0 });
                    let share = magnitude / (1.0 + odds);
                    means[lane] += share * odds;
                    variances[lane] += share * odds * share;
                    thirds[lane] += share * odds * share * magnitude;
                    weights[lane] *= 0.5 + 0.5 * odds;
                }
            }
            sums.mean += f64::from(across(means, |a, b| a + b)) * step;
            sums.variance += f64::from(across(variances, |a, b| a + b)) * step * step;
            sums.third += f64::from(across(thirds, |a, b| a + b)) * step * step * step;
            // Each is 2^-64 or more.
            let weights = weights.map(|weight| f64::from(weight) * power_of_two(32));
            sums.log2_weight += log2(across(weights, |a, b| a * b)) - 32.0 * LANES as f64;
        }
        sums
    }

    /// In steps of the coarser block.
    #[inline(always)]
    fn step_of(&self, block: &Recovered) -> f64 {
        let below =
            |gap: i16, other: &Recovered| gap.max(other.scale.exponent - block.scale.exponent);
        power_of_two((-self.blocks.iter().fold(0, below).min(WIDEST_GAP)).into())
    }
}

/// The sum of the squares, and the least magnitude that is not 0.
#[inline(always)]
fn squares_and_least<T: Copy + Into<i16>>(llrs: &[T]) -> (u64, u32) {
    let magnitudes = llrs.iter().map(|&llr| llr.into().unsigned_abs());
    let squares = magnitudes.clone().map(|magnitude| u64::from(u32::from(magnitude).pow(2))).sum();
    // Less one, 0 wraps round to the largest.
    let below = magnitudes.fold(u16::MAX, |least, magnitude| magnitude.wrapping_sub(1).min(least));
    (squares, u32::from(below) + 1)
}

#[inline(always)]
fn magnitudes_from(block: &Recovered, first: usize) -> [f32; LANES] {
    let mut magnitudes = [0.0; LANES];
    if block.lane_bytes == 1 {
        for (magnitude, &llr) in
            magnitudes.iter_mut().zip(&cast_slice::<_, i8>(&block.llrs)[first..][..LANES])
        {
            *magnitude = f32::from(llr).abs();
        }
    } else {
        for (magnitude, &llr) in magnitudes.iter_mut().zip(&block.llrs[first..][..LANES]) {
            *magnitude = f32::from(llr).abs();
        }
    }
    magnitudes
}

#[inline(always)]
fn across<T: Copy>(mut lanes: [T; LANES], combine: impl Fn(T, T) -> T) -> T {
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            lanes[lane] = combine(lanes[lane], lanes[lane + half]);
        }
    }
    lanes[0]
}

/// From -126 to 0, to five digits, and exact at whole numbers.
#[inline(always)]
fn exp2(x: f32) -> f32 {
    // Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = x + ROUNDER;
    let fraction = (x - (rounded - ROUNDER)) * core::f32::consts::LN_2;
    // In pairs, so that no long chain of products holds up the loop.
    let square = fraction * fraction;
    let high = (0.5 + fraction * (1.0 / 6.0)) + square * (1.0 / 24.0 + fraction * (1.0 / 120.0));
    let series = (1.0 + fraction) + square * high;
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// Within 5% as far as the search goes, which is about 4.
#[inline(always)]
fn sinh_over_x(x: f64) -> f64 {
    let square = x * x;
    ((square / 5040.0 + 1.0 / 120.0) * square + 1.0 / 6.0) * square + 1.0
}

/// Of a positive, normal number, to five places.
#[inline(always)]
fn log2(x: f64) -> f64 {
    let exponent = (x.to_bits() >> 52) as i32 - 1023;
    let significand = x * power_of_two(-exponent);
    let ratio = (significand - 1.0) / (significand + 1.0);
    let square = ratio * ratio;
    let series = (((square / 9.0 + 1.0 / 7.0) * square + 0.2) * square + 1.0 / 3.0) * square + 1.0;
    f64::from(exponent) + 2.0 * LOG2_E * ratio * series
}
