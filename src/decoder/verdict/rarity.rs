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
/// A low rate is bounded best by a small t, and a high rate by a large one. The likeliest come first.
const SLOPES: [(i64, [i64; 3]); 6] = [
    (288, [116, 185, 240]),
    (448, [159, 224, 253]),
    (192, [83, 144, 212]),
    (672, [200, 246, 255]),
    (128, [58, 106, 173]),
    (85, [40, 75, 132]),
];

struct FineBound;
routines!(FineBound);

/// The largest magnitude that [`is_at_least`] tells from larger ones.
#[inline(always)]
pub(super) fn greatest_clip(block: &Recovered) -> u32 {
    4 * half_of_the_mean(block)
}

#[inline(always)]
fn half_of_the_mean(block: &Recovered) -> u32 {
    block.strength.total.div_ceil(2 * block.strength.non_zero)
}

/// Whether the bound shows that -log2 P is at least so many `bits`, for a codeword that has this `disagreement` with a
/// block of `length` LLRs. One chord shows it for any strong frame.
#[inline(always)]
pub(super) fn is_at_least<I: Isa>(
    bits: u32,
    block: &Recovered,
    length: usize,
    disagreement: u32,
) -> bool {
    if disagreement == 0 {
        return block.strength.non_zero >= bits;
    }
    let (sums, half) = (Sums::over(block, length), half_of_the_mean(block));
    // Both sides of the bound are multiplied by 256 halves.
    let (wanted, disagreement) = (256 * i64::from(bits * half), i64::from(disagreement));
    let two = i64::from(sums.clipped_total::<I>(2 * half));
    SLOPES.iter().any(|(t, g)| g[1] * two / 2 - t * disagreement >= wanted)
        || enter!(I, FineBound, {
            let [one, four] = sums.clipped_totals::<I, 2>([half, 4 * half]).map(i64::from);
            SLOPES.iter().any(|(t, g)| {
                let chords =
                    g[0] * one + (g[1] - g[0]) * (two - one) + (g[2] - g[1]) * (four - two) / 2;
                chords - t * disagreement >= wanted
            })
        })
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
