//! Brings floats, and 16-bit LLRs too large to add up, into a few bits by a power of two.
//!
//! It works on the floats' bits, so rounding modes and flushing denormals to zero change nothing.

use super::{Scale, rank, recover};
use crate::decoder::plan::Plan;

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;
/// The LLRs that decide a frame keep this many bits. Any that then do not fit are clipped.
const DECIDING_BITS: u32 = 7;

/// Below 2 to this power, magnitudes add up over all repetitions within 16 bits.
#[inline(always)]
fn bits_for(plan: &Plan, count: usize) -> u32 {
    15 - (usize::BITS - ((count - 1) >> plan.code.length().trailing_zeros()).leading_zeros())
}

#[inline(always)]
pub(super) fn from_i16(plan: &Plan, llrs: &[i16], narrowed: &mut [i16]) -> Scale {
    let mut all = 0;
    for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
        *narrowed = llr.max(-i16::MAX);
        all |= narrowed.wrapping_abs();
    }
    if all >> bits_for(plan, llrs.len()) == 0 {
        Scale::EXACT
    } else {
        from_floats(plan, llrs, narrowed)
    }
}

/// Only zeros and NaNs become 0.
#[inline(always)]
pub(super) fn from_floats<T: Copy + Into<f32>>(
    plan: &Plan,
    llrs: &[T],
    narrowed: &mut [i16],
) -> Scale {
    // The output's room first holds the exponents.
    for (exponent, &llr) in narrowed.iter_mut().zip(llrs) {
        *exponent = exponent_of(magnitude_bits(llr.into())) as i16;
    }
    recover::erase_shortened(plan, narrowed);
    let (bits, highest) = (bits_for(plan, llrs.len()), rank::largest(narrowed));
    let top = top_exponent(plan, narrowed, highest, (bits - DECIDING_BITS) as i16) as u32;

    let limit = (1 << bits) - 1;
    for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
        let llr: f32 = llr.into();
        let magnitude = magnitude_bits(llr);
        let exponent = exponent_of(magnitude);
        let halves = significand_of(magnitude)
            >> (top.wrapping_sub(exponent).min(16) + FRACTION_BITS - bits).min(31);
        let rounded = ((halves + 1) >> 1).max(magnitude.min(1)).min(limit);
        let clipped = if exponent > top { limit } else { rounded } as i32;
        *narrowed = if llr.is_sign_negative() { -clipped } else { clipped } as i16;
    }
    let exponent = (top as i32 + 1 - EXPONENT_BIAS - bits as i32) as i16;
    Scale { exponent, is_rounded: 1, is_clipped: (top < highest as u32).into() }
}

/// The highest exponent to keep: at most `headroom` above that of the LLRs that decide. No fewer
/// than K positions can decide a frame, however strong they are.
#[inline(always)]
fn top_exponent(plan: &Plan, exponents: &[i16], highest: i16, headroom: i16) -> i16 {
    let non_zero = rank::count_from(exponents, 1);
    let rank = if plan.options.unweighted {
        non_zero.div_ceil(2)
    } else {
        let repeats = exponents.len().div_ceil(plan.code.length());
        ((plan.code.block_bits() * repeats) as u16).min(non_zero - non_zero / 16)
    };
    let lowest = (highest - headroom).max(1);
    if rank::count_from(exponents, lowest) >= rank {
        return highest;
    }
    rank::level_of(exponents, rank, lowest) + headroom
}

#[inline]
pub(in crate::decoder) fn exactly(llr: f32) -> f64 {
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
