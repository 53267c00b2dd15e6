//! The limit on false alarms.
//!
//! With no list, noise passes once in 2^C for C CRC bits, for each RNTI. A block has 2^A valid codewords for each
//! RNTI. So a list lets no more noise through if it takes a codeword only where noise would fit that one codeword
//! as well at most once in 2^(A + C). That is the default. Of all ways to spend that rate of false alarms it
//! loses the fewest messages, since it takes the 2^(E - A - C) likeliest patterns of wrong signs.

use super::evidence::Fit;
use super::false_alarm;
use super::logarithm::{exp2, log2};
use super::sums::Sums;
use crate::Code;
use crate::decoder::input::Recovered;
use crate::simd::Isa;

/// A bound is reported if it is under the caller's limit by this many octaves. Any nearer figure is exact.
const CLEARANCE: f64 = 4.0;
/// log2 of the least figure that is reported.
const LOWEST: f64 = (f32::MIN_EXP - 1) as f64;

#[derive(Clone, Copy)]
pub(in crate::decoder) enum Limit {
    None,
    /// The CRC's own rate. It holds for each block by itself, since one may be noise beside a sound one.
    Default,
    /// The caller's, for the whole frame.
    Given(f32),
}

impl Limit {
    /// Whether the last of a frame's `blocks` so far, which have these `fits`, is within the limit; and the figure
    /// to report. So many `rntis` are watched, and the frame is one of so many `tries` at one answer.
    #[inline(always)]
    pub(in crate::decoder) fn check<I: Isa>(
        self,
        code: &Code,
        (blocks, fits): (&[Recovered], &[Fit]),
        (rntis, tries): (usize, u32),
    ) -> (bool, f32) {
        match self {
            Self::Default => {
                let last = blocks.len() - 1;
                (beats_noise::<I>(code, &blocks[last], fits[last], tries), 0.0)
            }
            Self::Given(limit) if blocks.len() == code.blocks() => {
                let chances = rntis as u32 * tries;
                let log2_chances = if chances == 1 { 0.0 } else { log2(chances.into()) };
                // The limit's exponent is its logarithm, rounded down.
                let octave = (limit.to_bits() >> (f32::MANTISSA_DIGITS - 1)) as i32 - 127;
                let clear = if limit < 1.0 { f64::from(octave) - CLEARANCE } else { LOWEST };
                let enough = clear.max(LOWEST) - log2_chances;
                let figure = false_alarm::log2_of::<I>(blocks, fits, code.length(), enough);
                let figure = exp2((figure + log2_chances).clamp(LOWEST, 0.0) as f32);
                (figure <= limit, figure)
            }
            _ => (true, 0.0),
        }
    }
}

/// Whether a codeword that has this `fit` is within the default limit, as one of so many `tries`.
#[inline(always)]
pub(in crate::decoder) fn beats_noise<I: Isa>(
    code: &Code,
    block: &Recovered,
    fit: Fit,
    tries: u32,
) -> bool {
    let crc_bits = code.crc_bits() as u32;
    let bits = fit.free_bits + crc_bits + tries.next_power_of_two().trailing_zeros();
    if fit.disagreement == 0 || is_rarer_than::<I>(bits, block, code.length(), fit.disagreement) {
        return true;
    }
    let log2_limit = -f64::from(crc_bits) - log2(tries.into());
    false_alarm::log2_of::<I>(core::slice::from_ref(block), &[fit], code.length(), log2_limit)
        <= log2_limit
}

/// Whether integers alone show that noise has so little `disagreement` at most once in 2^`bits`.
///
/// Clip the magnitudes at c, so that they add up to S. For any x > 0, Chernoff's bound on the chance P is
/// log2 P <= x D / c - (S / c) (1 - log2(1 + 2^-x)). A weak block needs a small x, and a high rate a large one.
#[inline(always)]
fn is_rarer_than<I: Isa>(bits: u32, block: &Recovered, length: usize, disagreement: u32) -> bool {
    /// Pairs of x and of 1 - log2(1 + 2^-x), in 64ths and rounded down.
    const SLOPES: [(u64, u64); 3] = [(128, 43), (208, 54), (320, 61)];
    let clip = block.strength.total.div_ceil(block.strength.non_zero);
    let total = u64::from(Sums::over(block, length).clipped_total::<I>(clip));
    let wanted = u64::from(64 * bits) * u64::from(clip);
    SLOPES.iter().any(|&(x, share)| wanted + x * u64::from(disagreement) <= share * total)
}
