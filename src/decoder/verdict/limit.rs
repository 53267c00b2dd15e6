//! The limit on false alarms.
//!
//! With no list, noise passes once in 2^C for C CRC bits, for each RNTI. A block has 2^A valid codewords for each
//! RNTI. So a list lets no more noise through if it takes a codeword only where noise would fit that one codeword
//! as well at most once in 2^(A + C). That is the default. Of all ways to spend that rate of false alarms it
//! loses the fewest messages, since of n LLRs it takes the 2^(n - A - C) likeliest patterns of wrong signs.
//!
//! The rate holds however the magnitudes are weighted. So the default clips them as the guard does, or a burst of
//! interference would cost frames that the list has decoded.

use super::evidence::Fit;
use super::logarithm::{exp2, log2};
use super::sums::{NO_CLIP, Sums};
use super::{false_alarm, rarity};
use crate::Code;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

/// A bound is reported if it is under the caller's limit by this many octaves. Any nearer figure is exact.
const CLEARANCE: i32 = 4;
/// log2 of the least figure that is reported.
const LOWEST: i32 = f32::MIN_EXP - 1;

#[derive(Clone, Copy)]
pub(in crate::decoder) enum Limit {
    None,
    /// The CRC's own rate. It holds for each block by itself, since one may be noise beside a sound one.
    Default,
    /// The caller's, for the whole frame.
    Given(f32),
}

struct DefaultLimit;
struct GivenLimit;
routines!(DefaultLimit, GivenLimit);

impl Limit {
    /// Whether the last of a frame's `blocks` so far, which have these `fits`, is within the limit; and the figure
    /// to report. The default needs that block's `signs`, and without them does not apply. So many `rntis` are
    /// watched, and the frame is one of so many `tries` at one answer.
    #[inline(always)]
    pub(in crate::decoder) fn check<I: Isa>(
        self,
        code: &Code,
        (blocks, fits): (&[Recovered], &[Fit]),
        signs: Option<&Positions>,
        (rntis, tries): (usize, u32),
    ) -> (bool, f32) {
        match (self, signs) {
            (Self::Default, Some(signs)) => {
                let last = blocks.len() - 1;
                (is_within_the_default::<I>(code, &blocks[last], (signs, fits[last]), tries), 0.0)
            }
            (Self::Given(limit), _) if blocks.len() == code.blocks() => {
                let figure =
                    figure::<I>(code.length(), (blocks, fits), rntis as u32 * tries, limit);
                (figure <= limit, figure)
            }
            _ => (true, 0.0),
        }
    }
}

#[inline(always)]
fn is_within_the_default<I: Isa>(
    code: &Code,
    block: &Recovered,
    (signs, fit): (&Positions, Fit),
    tries: u32,
) -> bool {
    let (length, crc_bits) = (code.length(), code.crc_bits() as u32);
    // No frame can fit better than with no wrong sign, so such a one is not made to pay for the other tries.
    let wanted = fit.free_bits + crc_bits + if fit.disagreement == 0 { 0 } else { bits_for(tries) };
    rarity::is_at_least::<I>(wanted, block, length, fit.disagreement)
        || enter!(I, DefaultLimit, {
            let (sums, log2_limit) =
                (Sums::over(block, length), -f64::from(crc_bits) - log2(tries.into()));
            // This is no lower than any clip of the bound above, which therefore holds for these magnitudes too.
            let clip =
                sums.clip_for_impulses::<I>(block.strength).max(rarity::greatest_clip(block));
            let fits = &[Fit { disagreement: sums.disagreement::<I>(signs, Some(clip)), ..fit }];
            false_alarm::log2_of::<I>(
                core::slice::from_ref(block),
                fits,
                (length, clip),
                log2_limit,
            ) <= log2_limit
        })
}

/// The figure of a frame that has so many `chances` to pass. Far below a `limit` that is not 1, it is an upper bound.
#[inline(always)]
fn figure<I: Isa>(
    length: usize,
    (blocks, fits): (&[Recovered], &[Fit]),
    chances: u32,
    limit: f32,
) -> f32 {
    enter!(I, GivenLimit, {
        const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
        // The limit's exponent is its logarithm, rounded down.
        let octave = (limit.to_bits() >> FRACTION_BITS) as i32 - 1 + LOWEST;
        let enough = if limit < 1.0 { (octave - CLEARANCE).max(LOWEST) } else { LOWEST };
        if let ([block], [fit]) = (blocks, fits) {
            let wanted = fit.free_bits + bits_for(chances) + enough.unsigned_abs();
            if rarity::is_at_least::<I>(wanted, block, length, fit.disagreement) {
                return f32::from_bits(((enough - LOWEST + 1) as u32) << FRACTION_BITS);
            }
        }
        let log2_chances = log2(chances.into());
        let figure = false_alarm::log2_of::<I>(
            blocks,
            fits,
            (length, NO_CLIP),
            f64::from(enough) - log2_chances,
        );
        exp2((figure + log2_chances).clamp(LOWEST.into(), 0.0) as f32)
    })
}

/// Whether a codeword of so many `free_bits`, which has these `signs`, would be about within the default limit if it
/// were valid. The exact figure would take a fifth of the time of a search on noise.
#[inline(always)]
pub(in crate::decoder) fn may_be_a_message<I: Isa>(
    code: &Code,
    block: &Recovered,
    (signs, free_bits): (&Positions, u32),
) -> bool {
    let clip = Some(rarity::greatest_clip(block));
    let disagreement = Sums::over(block, code.length()).disagreement::<I>(signs, clip);
    // Chernoff's bound falls short of the truth by about four bits. Its chords lose a share of the rest, and its clip
    // a bit for each 64 LLRs.
    let bits = free_bits + code.crc_bits() as u32;
    let wanted = bits.saturating_sub(4 + bits / 32 + block.strength.non_zero / 64);
    rarity::is_at_least::<I>(wanted, block, code.length(), disagreement)
}

/// log2 of a `count` of 1 or more, rounded up.
#[inline(always)]
fn bits_for(count: u32) -> u32 {
    u32::BITS - (count - 1).leading_zeros()
}
