//! Chooses the gain that brings a block's LLRs into the kernel's lanes, and how wide those must be.
//!
//! Min-sum does not care about scale, but rounding and saturation do. Too little gain rounds away the
//! LLRs that decide the block, and too much saturates their sums. One rule serves every channel:
//!
//! ```text
//! scale the mean magnitude to that of white noise in which the code could just be decoded
//! if the LLRs were clipped, take less gain, and search a long list in 16 bits
//! while fewer LLRs are strong than the block has bits, double the gain
//! if too few are still strong, or more are weak than white noise would have, search in 16 bits
//! ```
//!
//! It is all in integers, so every CPU chooses the same. `docs/error-rates.md` has what each line buys.

use super::Width;
use super::block::Strength;
use super::magnitudes::{any_above, count_above, level_of_rank};
use super::scaling::Gain;
use crate::simd::{Lane, Scaling};

/// A block that can be decoded is at least as strong as the first line assumes. So a path that is this
/// many steps behind is at least about a nat behind, unless the gain was doubled.
pub(in crate::decoder) const STEPS_PER_NAT: u32 = 10;

/// Below a mean magnitude of this many steps, rounding costs more errors than saturation does.
const LEAST_MEAN: u32 = 5;
/// Four LLRs of this many steps still add up within 8 bits. On hard decisions and on clipped LLRs the
/// wrong ones are as strong as the right ones, and only such sums can outvote them.
const GREATEST_MEAN: u32 = 30;

/// A block is *clipped* if no magnitude is above this many quarters of the mean: without repetition, and
/// with it. White noise near the threshold has larger ones, but not once half of its LLRs saturate.
const CLIP_IN_QUARTERS: [u32; 2] = [6, 11];
/// The share of the gain that a clipped block keeps, in eighths. Its LLRs are much alike, so their sums all
/// saturate at one stage. On a wrong path those cancel to 0, and its free forks crowd out the right path.
const CLIPPED_EIGHTHS: u32 = 5;
/// A longer list needs paths that are further behind. A gain that is low enough to keep those would round
/// too much, so where sums saturate it searches in 16 bits.
const LONGEST_SATURATING_LIST: u8 = 8;

/// An LLR is *strong* above 7/8 of the mean, or of this many steps if that is less. In white noise and
/// up to a rate of 0.6, the K-th strongest LLR is above that, which a test checks.
/// The eighth is a margin for blocks whose LLRs are nearly all of one magnitude.
const STRONG_STEPS: u32 = 16;
/// An LLR is *weak* below half a step, where it would round to 0, plus the mean over this number. A
/// higher rate has fewer LLRs to spare, so it needs more resolution in the weakest.
const WEAK_SHARE: u32 = 40;

/// A block has a *weak part* if more than one LLR in this many is weak. White noise has the most weak
/// LLRs at [`LEAST_MEAN`], and there one in twelve.
const LLRS_PER_WEAK: u32 = 10;
/// At a high rate fewer than that can decide a block. So it also has a weak part if there are fewer than
/// this many *middling* LLRs, neither weak nor strong, for each weak one. White noise has five or more.
const MIDDLING_PER_WEAK: u32 = 4;

/// Strong LLRs can decide a block though they number this many fewer than its bits: a list of 32 guesses
/// five bits, and the weak LLRs hint at a few more.
const GUESSED_BITS: u32 = 8;

/// In 16 bits, the median of a weak part beside sure LLRs is at least 2 to this power, if the input allows.
/// That is as fine as the 8-bit root at its finest, and leaves the sure LLRs seven octaves above it.
const WEAK_BITS: u32 = 5;

/// Levels are worked out in this many parts of a unit of the LLRs.
const PARTS: u32 = 64;

/// How a block enters the 8-bit root, and what that root is good for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Choice {
    pub gain: Gain,
    /// Whether [`STEPS_PER_NAT`] holds.
    pub is_in_nats: bool,
    /// Whether the block is clipped, or its gain was doubled from [`GREATEST_MEAN`].
    sums_saturate: bool,
    /// Either the weak part or the rest may decide the block, and 8 bits cannot resolve the one and also
    /// add up the other.
    has_a_weak_part: bool,
    /// The number of weak LLRs if none is middling, and otherwise 0. The strong ones are then called *sure*.
    weak_beside_sure: u32,
}

impl Choice {
    /// The longest list that makes no more errors on the 8-bit root than in 16 bits, or 0.
    #[inline(always)]
    pub(super) fn longest_list(self) -> u8 {
        match (self.has_a_weak_part, self.sums_saturate) {
            (true, _) => 0,
            (false, true) => LONGEST_SATURATING_LIST,
            (false, false) => u8::MAX,
        }
    }
}

/// For the recovered `llrs`, in lanes of `T`, of a block that has `block_bits` and is not silent.
#[inline(always)]
pub(super) fn choose<S: Scaling, T: Lane>(
    llrs: &[u8],
    Strength { non_zero, total }: Strength,
    block_bits: u32,
    is_repeated: bool,
) -> Choice {
    let (mut mean, mut total_steps) = (PARTS * total / non_zero, total_steps(non_zero, block_bits));
    // No fewer than K LLRs can decide a block. But at the highest rates the weakest eighth is noise.
    let wanted = block_bits.min(non_zero - non_zero / 8);
    let clip = mean * CLIP_IN_QUARTERS[usize::from(is_repeated)] / (4 * PARTS);
    let is_clipped = !any_above::<S, T>(llrs, clip);
    if is_clipped {
        // A gain of 1 or more stays at least 1, since less would merge neighbouring integers.
        let least = if total_steps >= total { total } else { 0 }.max(LEAST_MEAN * non_zero);
        total_steps = (total_steps * CLIPPED_EIGHTHS / 8).max(least);
    } else if total_steps == GREATEST_MEAN * non_zero && total_steps > total {
        // A high rate needs its smallest integers exact, so a unit becomes a whole number of steps.
        total_steps -= total_steps % total;
    }
    let mut step = PARTS * total / total_steps;
    let mut choice = Choice {
        gain: Gain::of_ratio(total_steps, total),
        is_in_nats: true,
        sums_saturate: is_clipped,
        has_a_weak_part: false,
        weak_beside_sure: 0,
    };

    // A step that is no larger than a unit already resolves every LLR.
    while step > PARTS {
        let levels = [step / 2 + mean / WEAK_SHARE, mean.min(STRONG_STEPS * step) * 7 / 8];
        let [not_weak, strong] = count_above::<S, T, 2>(llrs, levels.map(|at| at / PARTS));
        let (weak, middling) = (non_zero - not_weak, not_weak - strong);
        let has_many_weak =
            (LLRS_PER_WEAK * weak > non_zero) | (MIDDLING_PER_WEAK * weak > middling);
        // More gain would saturate the strong LLRs, which may be wrong. That loses a clipped block, and
        // one whose strong LLRs are almost enough to decide it.
        let bears_no_more = is_clipped || has_many_weak && strong + GUESSED_BITS >= wanted;
        if strong >= wanted || bears_no_more {
            choice.has_a_weak_part = has_many_weak | (strong < block_bits);
            choice.weak_beside_sure = if middling == 0 { weak } else { 0 };
            break;
        }
        (choice.gain, choice.is_in_nats) = (choice.gain.doubled(), false);
        (step, mean) = (step / 2, mean / 2);
    }
    choice.sums_saturate |= !choice.is_in_nats && total_steps == GREATEST_MEAN * non_zero;
    choice
}

/// The octaves by which 16-bit `llrs`, of which `non_zero` are not 0, are scaled down into a 16-bit root.
#[inline(always)]
pub(super) fn wide_shift<S: Scaling>(
    choice: Choice,
    width: Width,
    llrs: &[u8],
    non_zero: u32,
) -> u32 {
    // The lanes have eight more octaves. These go to finer steps, and the rest to larger sums.
    let finer_octaves = match width {
        Width::FarReaching => 2,
        _ if choice.has_a_weak_part => 6,
        _ => 4,
    };
    let shift = choice.gain.octaves_down().saturating_sub(finer_octaves);
    if choice.weak_beside_sure == 0 || shift == 0 {
        return shift;
    }
    // Noise that brought no strong LLR near 0 has turned none, so the strong ones may all saturate.
    let rank = non_zero - choice.weak_beside_sure / 2;
    let weak_median = level_of_rank::<S>(llrs, rank, 1 << (shift + WEAK_BITS));
    weak_median.ilog2().saturating_sub(WEAK_BITS)
}

/// The sum of the magnitudes of `count` LLRs that carry `block_bits` in white noise. At a rate of R bits
/// an LLR, their mean is close to the greater of 2 + 42 R and 60 R - 6 steps; a test computes it.
#[inline(always)]
pub(super) fn total_steps(count: u32, block_bits: u32) -> u32 {
    let by_rate = (2 * count + 42 * block_bits).max((60 * block_bits).saturating_sub(6 * count));
    by_rate.max(LEAST_MEAN * count).min(GREATEST_MEAN * count)
}
