//! Chooses the gain that brings a block's LLRs into the kernel's lanes.
//!
//! Min-sum does not care about scale, but rounding and saturation do. Too little gain rounds away the
//! LLRs that decide the block, and too much saturates their sums. So the mean magnitude is scaled to that of white
//! noise in which the code could just be decoded. It is all in integers, so every CPU chooses the same.

use super::Width;
use super::block::Strength;
use super::magnitudes::{count_above, level_of_rank};
use super::scaling::Gain;
use crate::simd::Scaling;

/// A block that can be decoded is at least as strong as the gain assumes. So a path that is this many steps behind
/// is at least about a nat behind.
pub(in crate::decoder) const STEPS_PER_NAT: u32 = 10;

/// Below a mean magnitude of this many steps, rounding costs more errors than saturation does.
const LEAST_MEAN: u32 = 5;
/// Four LLRs of this many steps still add up within 8 bits. On hard decisions and on clipped LLRs the
/// wrong ones are as strong as the right ones, and only such sums can outvote them.
const GREATEST_MEAN: u32 = 30;

/// In 16 bits, a weak part that decides the block has a median of at least 2 to this power, if the input allows.
/// That is as fine as the 8-bit root at its finest, and leaves seven octaves above it.
const WEAK_BITS: u32 = 5;
/// LLRs can decide a block though they number this many fewer than its bits: a list of 32 guesses five bits, and
/// the weak LLRs hint at a few more.
const GUESSED_BITS: u32 = 8;

/// The gain into the 8-bit root, for a block that has `block_bits` and is not silent.
#[inline(always)]
pub(super) fn of(Strength { non_zero, total }: Strength, block_bits: u32) -> Gain {
    Gain::of_ratio(total_steps(non_zero, block_bits), total)
}

/// The sum of the magnitudes of `count` LLRs that carry `block_bits` in white noise. At a rate of R bits
/// an LLR, their mean is close to the greater of 2 + 42 R and 60 R - 6 steps; a test computes it.
#[inline(always)]
pub(super) fn total_steps(count: u32, block_bits: u32) -> u32 {
    let by_rate = (2 * count + 42 * block_bits).max((60 * block_bits).saturating_sub(6 * count));
    by_rate.max(LEAST_MEAN * count).min(GREATEST_MEAN * count)
}

/// The octaves by which 16-bit `llrs` are scaled down into a 16-bit root.
#[inline(always)]
pub(super) fn wide_shift<S: Scaling>(
    (llrs, strength): (&[u8], Strength),
    block_bits: u32,
    width: Width,
    is_uneven: impl FnOnce() -> bool,
) -> u32 {
    // The lanes have eight more octaves. These go to finer steps, and the rest to larger sums.
    let (finer_octaves, more_if_uneven) = if width == Width::FarReaching { (2, 0) } else { (4, 2) };
    let shift = of(strength, block_bits).octaves_down().saturating_sub(finer_octaves);
    if shift == 0 || !is_uneven() {
        return shift;
    }
    let shift = shift.saturating_sub(more_if_uneven);
    // The weakest LLRs decide the block if the others are too few. They also do if no other is near 0: the noise is
    // then too weak to have flipped one. Either way the others may saturate.
    let (non_zero, mean) = (strength.non_zero, strength.total / strength.non_zero);
    let [others, strong] = count_above::<S, u16, 2>(llrs, [mean / 16, mean / 2]);
    if shift == 0 || others == non_zero || others > strong && others + GUESSED_BITS >= block_bits {
        return shift;
    }
    let weak_median =
        level_of_rank::<S>(llrs, others.midpoint(non_zero + 1), 1 << (shift + WEAK_BITS));
    weak_median.ilog2().saturating_sub(WEAK_BITS)
}
