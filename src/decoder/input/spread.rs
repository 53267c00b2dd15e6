//! Whether a list can do with 8 bits: only if the block looks like white noise near the decoding threshold.
//!
//! The gain is made for such a block. Noise alone looks like one too. Any other kind, foreseen or not, differs from
//! it in how its magnitudes spread about their mean:
//!
//! | LLRs that are | In white noise, from a rate of 0 to 1 | A block is not white with |
//! |---|---|---|
//! | *faint*, under an eighth of the mean | 8% to 1% | over a sixth, half of its bits to spare, or half of the weak |
//! | *weak*, under half of the mean | 31% to 9% | under 25% less 20% of the rate |
//! | *outliers*, over six times the mean | one in 600,000 or fewer | any |
//! | *piled up* at the two largest magnitudes | about 1 | 3 more than at the next two, for a list of over 8 |

use super::block::Strength;
use super::magnitudes::{count_above, largest};
use crate::simd::{Lane, Scaling};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::decoder) enum Spread {
    White,
    /// Too many LLRs are faint. They may decide the block, and 8 bits would round them away.
    Uneven,
    /// Too few LLRs are weak, or some are outliers or were clipped. Sums of the strong ones would saturate in 8 bits,
    /// and on a wrong path cancel to 0. Its free forks would then crowd the right path out of the list.
    Saturating,
}

impl Spread {
    /// Of recovered `llrs` in lanes of `T`, of which so many were `sent`, that carry `block_bits`.
    #[inline(always)]
    pub(super) fn of<S: Scaling, T: Lane + Ord + Default + Into<u32>>(
        llrs: &[u8],
        strength: Strength,
        sent: u32,
        block_bits: u32,
        list_size: usize,
    ) -> Self {
        let mean = strength.total / sent;
        let levels = [mean / 8, mean / 2, (6 * mean + 6).min(T::SIGN - 1)];
        let [not_faint, not_weak, outliers] = count_above::<S, T, 3>(llrs, levels);
        let (faint, weak) = (u64::from(sent - not_faint), u64::from(sent - not_weak));
        // Small integers cannot be cut at just that part of the mean. Those up to a level were rounded from under
        // half a unit more, so each count is scaled by `total` over its `span`.
        let span = |level: u32, part: u32| u64::from(sent * part) * u64::from(2 * level + 1);
        let (faint_span, weak_span) = (span(levels[0], 8), span(levels[1], 2));
        let total = 2 * u64::from(strength.total);
        if 6 * faint * total > faint_span * u64::from(sent.min(3 * (sent - block_bits)))
            || faint > 1 && 2 * faint * weak_span > weak * faint_span
        {
            Self::Uneven
        } else if outliers > 0
            || 20 * weak * total < weak_span * u64::from(5 * sent - 4 * block_bits)
            || list_size > 8 && is_piled_up::<S, T>(llrs)
        {
            Self::Saturating
        } else {
            Self::White
        }
    }

    /// One path has no other to be crowded out by.
    #[inline(always)]
    pub(in crate::decoder) fn needs_16_bits(self, list_size: usize) -> bool {
        self == Self::Uneven || self == Self::Saturating && list_size > 1
    }
}

/// Outliers that were clipped can stay under six times the mean. Only a long list loses frames by them, so a short
/// one is spared these two passes. A type's limits differ by one in magnitude, as do -128 and 127.
#[inline(always)]
fn is_piled_up<S: Scaling, T: Lane + Ord + Default + Into<u32>>(llrs: &[u8]) -> bool {
    let largest = largest::<S, T>(llrs);
    let levels = [largest.saturating_sub(2), largest.saturating_sub(4)];
    let [at_the_top, at_either] = count_above::<S, T, 2>(llrs, levels);
    at_the_top >= 3 + (at_either - at_the_top)
}
