//! How rarely noise would fit a codeword as well as the LLRs do, bounded in integers and in one pass.
//!
//! Noise is random signs on the block's magnitudes m. Let P be the chance that it disagrees with the codeword by D or
//! less. For any t > 0, Chernoff's bound is
//!
//! ```text
//! -log2 P >= Σ g(t m) - t D          where g(x) = 1 - log2(1 + 2^-x)
//! ```
//!
//! g is concave and rises, so its chords lie below it. A sum over chords follows from the sums of the magnitudes
//! clipped at the chords' ends. Those ends are at one, two and four *halves* of the mean magnitude.

use super::sums::Sums;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

/// Some values of t, in bits for each half, with g at the three ends. All are in 256ths, and g is rounded down.
/// A low rate is bounded best by a small t, and a high rate by a large one.
const SLOPES: [(i64, [i64; 3]); 4] =
    [(192, [83, 144, 212]), (288, [116, 185, 240]), (448, [159, 224, 253]), (672, [200, 246, 255])];

struct FineBound;
routines!(FineBound);

/// The largest magnitude that [`at_least`] tells from larger ones.
#[inline(always)]
pub(super) fn greatest_clip(block: &Recovered) -> u32 {
    4 * half_of_the_mean(block)
}

#[inline(always)]
fn half_of_the_mean(block: &Recovered) -> u32 {
    block.strength.total.div_ceil(2 * block.strength.non_zero)
}

/// A lower bound on -log2 P for a codeword that has this `disagreement` with a block of `length` LLRs. It takes
/// more care only if one chord does not show so many bits as are `wanted`. One does for any strong frame.
#[inline(always)]
pub(super) fn at_least<I: Isa>(
    block: &Recovered,
    length: usize,
    disagreement: u32,
    wanted: u32,
) -> u32 {
    if disagreement == 0 {
        return block.strength.non_zero;
    }
    let (sums, half, disagreement) =
        (Sums::over(block, length), half_of_the_mean(block), i64::from(disagreement));
    let two = i64::from(sums.clipped_total::<I>(2 * half));
    let rough = best_bound(half, disagreement, |g| g[1] * two / 2);
    if rough >= wanted {
        return rough;
    }
    enter!(I, FineBound, {
        let [one, four] = sums.clipped_totals::<I, 2>([half, 4 * half]);
        let (one, four) = (i64::from(one), i64::from(four));
        best_bound(half, disagreement, |g| {
            g[0] * one + (g[1] - g[0]) * (two - one) + (g[2] - g[1]) * (four - two) / 2
        })
    })
}

/// In bits. `sum_over_chords` gives the sum of g, times a `half`, from g at the three ends.
#[inline(always)]
fn best_bound(half: u32, disagreement: i64, sum_over_chords: impl Fn([i64; 3]) -> i64) -> u32 {
    let mut best = 0;
    for (t, g) in SLOPES {
        best = best.max(sum_over_chords(g) - t * disagreement);
    }
    (best >> 8) as u32 / half
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_is_g_rounded_down() {
        for (t, ends) in super::SLOPES {
            let g = |halves: f64| 1.0 - (1.0 + (-halves * t as f64 / 256.0).exp2()).log2();
            assert_eq!(ends, [1.0, 2.0, 4.0].map(|halves| (256.0 * g(halves)) as i64));
        }
    }
}
