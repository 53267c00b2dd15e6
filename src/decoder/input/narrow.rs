//! Brings floats, and 16-bit LLRs too large to add up, into a few bits by a power of two.
//!
//! It works on the floats' bits, so rounding modes and flushing denormals to zero change nothing.

use super::block::{Block, Scale};
use super::{rank, recover};
use crate::simd::{Isa, enter, routines};

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;
/// With one of these as the highest, there is no NaN or infinity, and denormals round to the least.
const ORDINARY_EXPONENTS: core::ops::Range<u32> = 32..255;
/// The LLRs that decide a frame keep this many bits. Any that then do not fit are clipped.
const DECIDING_BITS: i16 = 7;
/// LLRs this many octaves below those have no say beside them, so they may be lifted up to here.
const WEAK_OCTAVES: i16 = 6;
/// The octaves that lifting leaves above their median.
const WEAK_HEADROOM: i16 = 3;

/// Below 2 to this power, magnitudes add up over all repetitions within 16 bits.
#[inline(always)]
fn bits_for(block: &Block, count: usize) -> u32 {
    15 - (usize::BITS - ((count - 1) >> block.shape.length.trailing_zeros()).leading_zeros())
}

/// `room` is for working in, and at least as long as `llrs` and `narrowed`.
#[inline(always)]
pub(super) fn from_i16<I: Isa>(
    block: &Block,
    llrs: &[i16],
    narrowed: &mut [i16],
    room: &mut [i16],
) -> Scale {
    let mut all = 0;
    for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
        *narrowed = llr.max(-i16::MAX);
        all |= narrowed.wrapping_abs();
    }
    if all >> bits_for(block, llrs.len()) == 0 {
        Scale::EXACT
    } else {
        from_floats::<I, _>(block, llrs, narrowed, room)
    }
}

/// Likewise. Only zeros and NaNs become 0.
#[inline(always)]
pub(super) fn from_floats<I: Isa, T: Copy + Into<f32>>(
    block: &Block,
    llrs: &[T],
    narrowed: &mut [i16],
    room: &mut [i16],
) -> Scale {
    let bits = bits_for(block, llrs.len());
    let top = llrs.iter().fold(0, |largest, &llr| largest.max(llr.into().abs().to_bits()))
        >> FRACTION_BITS;
    let is_ordinary = !block.has_junk() && ORDINARY_EXPONENTS.contains(&top);
    if is_ordinary {
        for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
            let (llr, one): (f32, u32) = (llr.into(), 1 << FRACTION_BITS);
            let magnitude = llr.abs().to_bits();
            let shift = (top + FRACTION_BITS - bits).wrapping_sub(magnitude >> FRACTION_BITS);
            let rounded = (((magnitude % one) | one) >> shift.min(31)).wrapping_add(1) >> 1;
            let rounded = rounded.max(magnitude.min(1)).min((1 << bits) - 1) as i32;
            *narrowed = if llr.is_sign_negative() { -rounded } else { rounded } as i16;
        }
        // In the usual block, nearly all LLRs keep a few bits.
        let non_zero = rank::count_from(narrowed, 1);
        if is_few(non_zero - rank::count_from(narrowed, 8), non_zero) {
            return Scale::rounded_below(top as i16, bits);
        }
    }
    enter!(I, UnevenInput, with_care(block, llrs, narrowed, room, is_ordinary))
}

struct UnevenInput;
routines!(UnevenInput);

/// For a block that is uneven, or has NaNs, infinities or only tiny numbers. `is_converted` says that
/// `narrowed` is right if nothing needs clipping or lifting.
#[inline(always)]
fn with_care<T: Copy + Into<f32>>(
    block: &Block,
    llrs: &[T],
    narrowed: &mut [i16],
    room: &mut [i16],
    is_converted: bool,
) -> Scale {
    let exponents = &mut room[..llrs.len()];
    for (exponent, &llr) in exponents.iter_mut().zip(llrs) {
        *exponent = exponent_of(magnitude_bits(llr.into())) as i16;
    }
    recover::erase_shortened(block, exponents);
    let (bits, highest) = (bits_for(block, llrs.len()), rank::largest(exponents));
    let range = Range::of(block, exponents, highest, bits as i16);
    let is_bent = range.top < highest || range.lift > 0;
    if is_bent || !is_converted {
        range.convert(llrs, bits, narrowed);
    }
    Scale { is_bent: is_bent.into(), ..Scale::rounded_below(range.top, bits) }
}

#[inline(always)]
fn is_few(count: u16, out_of: u16) -> bool {
    count <= out_of / 8
}

impl Scale {
    /// Where the biased exponent `top` fills `bits` bits.
    #[inline(always)]
    fn rounded_below(top: i16, bits: u32) -> Self {
        Self { exponent: top + 1 - EXPONENT_BIAS as i16 - bits as i16, is_rounded: 1, is_bent: 0 }
    }
}

/// The exponents that the few bits cover.
#[derive(Clone, Copy)]
struct Range {
    /// Anything higher is clipped.
    top: i16,
    /// Those below `weak` are raised by `lift` octaves, but stay below it.
    weak: i16,
    lift: i16,
}

impl Range {
    #[inline(always)]
    fn of(block: &Block, exponents: &[i16], highest: i16, bits: i16) -> Self {
        let non_zero = rank::count_from(exponents, 1);
        // No fewer than K positions can decide a frame, however strong they are.
        let rank = if block.is_unweighted {
            non_zero.div_ceil(2)
        } else {
            let repeats = exponents.len().div_ceil(block.shape.length);
            ((block.shape.block_bits() * repeats) as u16).min(non_zero - non_zero / 16)
        };
        let deciding = rank::level_of(exponents, rank, highest);
        let (top, weak) =
            (highest.min(deciding + bits - DECIDING_BITS), (deciding - WEAK_OCTAVES).max(1));
        // Should the strong part be sure and yet not fix the word, the gain will want the weak part.
        let strong = rank::count_from(exponents, weak);
        if is_few(non_zero - strong, non_zero) {
            return Self { top, weak, lift: 0 };
        }
        let median = rank::level_of(exponents, strong.midpoint(non_zero), weak);
        Self { top, weak, lift: (weak - WEAK_HEADROOM - median).max(0) }
    }

    #[inline(always)]
    fn convert<T: Copy + Into<f32>>(self, llrs: &[T], bits: u32, narrowed: &mut [i16]) {
        let [top, weak, lift] = [self.top as u32, self.weak as u32, self.lift as u32];
        let limit = (1 << bits) - 1;
        for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
            let llr: f32 = llr.into();
            let magnitude = magnitude_bits(llr);
            let mut exponent = exponent_of(magnitude);
            if exponent < weak {
                exponent = (exponent + lift).min(weak - 1);
            }
            let halves = significand_of(magnitude)
                >> (top.wrapping_sub(exponent).min(16) + FRACTION_BITS - bits).min(31);
            let rounded = ((halves + 1) >> 1).max(magnitude.min(1)).min(limit);
            let clipped = if exponent > top { limit } else { rounded } as i32;
            *narrowed = if llr.is_sign_negative() { -clipped } else { clipped } as i16;
        }
    }
}

/// Even on a CPU that flushes denormals. NaN is 0, and an infinity is the next power of two.
#[inline(always)]
pub(in crate::decoder) fn exactly(llr: f32) -> f64 {
    if llr.is_normal() {
        return llr.into();
    }
    let magnitude = magnitude_bits(llr);
    let exponent = exponent_of(magnitude) as i32 - EXPONENT_BIAS - FRACTION_BITS as i32;
    let value = f64::from(significand_of(magnitude)) * crate::decoder::power_of_two(exponent);
    if llr.is_sign_negative() { -value } else { value }
}

#[inline(always)]
fn magnitude_bits(llr: f32) -> u32 {
    let bits = llr.to_bits() & !(1 << 31);
    if bits > f32::INFINITY.to_bits() { 0 } else { bits }
}

/// The biased exponent: 0 for zero alone, and 1 for denormals, which share that scale.
#[inline(always)]
fn exponent_of(magnitude: u32) -> u32 {
    (magnitude >> FRACTION_BITS).max(magnitude.min(1))
}

#[inline(always)]
fn significand_of(magnitude: u32) -> u32 {
    magnitude - (exponent_of(magnitude).saturating_sub(1) << FRACTION_BITS)
}
