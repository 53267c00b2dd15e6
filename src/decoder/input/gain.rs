//! Chooses the gain that brings a block's LLRs into the kernel's lanes, and how wide those must be.
//!
//! Min-sum does not care about scale, but rounding and saturation do. Too little gain rounds away the
//! LLRs that decide the block, and too much saturates their sums. One rule serves every channel:
//!
//! ```text
//! scale the mean magnitude to that of white noise in which the code could just be decoded
//! while fewer LLRs are strong than the block has bits, double the gain
//! if the weak LLRs then stand apart from the strong ones, search in 16 bits
//! ```
//!
//! It is all in integers, so every CPU chooses the same. `docs/error-rates.md` has what each line buys.

use super::block::Strength;
use super::magnitudes::count_above;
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

/// An LLR is *strong* above 7/8 of the mean, or of this many steps if that is less. In white noise and
/// up to a rate of 0.6, the K-th strongest LLR is above that, which a test checks.
/// The eighth is a margin for blocks whose LLRs are nearly all of one magnitude.
const STRONG_STEPS: u32 = 16;
/// An LLR is *weak* below half a step, where it would round to 0, plus the mean over this number. A
/// higher rate has fewer LLRs to spare, so it needs more resolution in the weakest. At 32, Rayleigh
/// fading takes the 16-bit search a quarter more often, for no fewer errors.
const WEAK_SHARE: u32 = 40;

/// Levels are worked out in this many parts of a unit of the LLRs.
const PARTS: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Choice {
    pub gain: Gain,
    /// Whether [`STEPS_PER_NAT`] holds.
    pub is_in_nats: bool,
    /// Whether a weak part lies far below the rest. Either part may decide the block, and 8 bits cannot
    /// resolve the weak one and also add up the strong one.
    pub has_a_gap: bool,
}

/// For the recovered `llrs`, in lanes of `T`, of a block that has `block_bits` and is not silent.
#[inline(always)]
pub(super) fn choose<S: Scaling, T: Lane>(
    llrs: &[u8],
    Strength { non_zero, total }: Strength,
    block_bits: u32,
) -> Choice {
    let total_steps = total_steps(non_zero, block_bits);
    let mut choice =
        Choice { gain: Gain::of_ratio(total_steps, total), is_in_nats: true, has_a_gap: false };
    let (mut step, mut mean) = (PARTS * total / total_steps, PARTS * total / non_zero);
    // No fewer than K LLRs can decide a block. But at the highest rates the weakest eighth is noise.
    let wanted = block_bits.min(non_zero - non_zero / 8);

    // A step that is no larger than a unit already resolves every LLR.
    while step > PARTS {
        let levels = [step / 2 + mean / WEAK_SHARE, mean.min(STRONG_STEPS * step) * 7 / 8];
        let [not_weak, strong] = count_above::<S, T, 2>(llrs, levels.map(|at| at / PARTS));
        if strong >= wanted {
            // In white noise at least four times as many LLRs lie between the levels as below them. The
            // code makes good a sixteenth of its LLRs, and a step of two units rounds none of them to 0.
            let (weak, between) = (non_zero - not_weak, not_weak - strong);
            choice.has_a_gap = (weak > between / 2 + non_zero / 16) & (step > 2 * PARTS);
            break;
        }
        (choice.gain, choice.is_in_nats) = (choice.gain.doubled(), false);
        (step, mean) = (step / 2, mean / 2);
    }
    choice
}

/// The sum of the magnitudes of `count` LLRs that carry `block_bits` in white noise. At a rate of R bits
/// an LLR, their mean is close to the greater of 2 + 42 R and 60 R - 6 steps; a test computes it.
#[inline(always)]
pub(super) fn total_steps(count: u32, block_bits: u32) -> u32 {
    let by_rate = (2 * count + 42 * block_bits).max((60 * block_bits).saturating_sub(6 * count));
    by_rate.max(LEAST_MEAN * count).min(GREATEST_MEAN * count)
}
