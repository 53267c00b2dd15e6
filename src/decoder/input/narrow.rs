//! Brings floats, and 16-bit LLRs too large to add up, into a few bits by a power of two.
//!
//! It works on the floats' bits, so rounding modes and flushing denormals to zero change nothing.

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: u32 = 127;
/// Magnitudes more than this many octaves above the median are outliers, and are clipped.
const HEADROOM: u32 = 5;

/// Whether every magnitude is below 2^`bits`.
#[inline(always)]
pub(super) fn fits(llrs: &[i16], bits: u32) -> bool {
    llrs.iter().fold(0, |all, llr| all | llr.unsigned_abs()) >> bits == 0
}

/// Scales `llrs` to magnitudes below 2^`bits`, and returns one step of the result in their units.
/// Only zeros and NaNs become 0.
#[inline(always)]
pub(super) fn narrow<T: Copy + Into<f32>>(llrs: &[T], bits: u32, narrowed: &mut [i16]) -> f64 {
    // The output's room first holds the exponents.
    for (exponent, &llr) in narrowed.iter_mut().zip(llrs) {
        *exponent = exponent_of(magnitude_bits(llr.into())) as i16;
    }
    let top = top_exponent(narrowed);

    let limit = (1 << bits) - 1;
    for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
        let llr: f32 = llr.into();
        let magnitude = magnitude_bits(llr);
        let exponent = exponent_of(magnitude);
        let significand = magnitude - (exponent.saturating_sub(1) << FRACTION_BITS);
        let halves =
            significand >> (top.wrapping_sub(exponent).min(16) + FRACTION_BITS - bits).min(31);
        let rounded = ((halves + 1) >> 1).max(magnitude.min(1)).min(limit);
        let clipped = if exponent > top { limit } else { rounded } as i32;
        *narrowed = if llr.is_sign_negative() { -clipped } else { clipped } as i16;
    }
    // 2^(top + 1 - bias - bits), which is always a normal `f64`.
    f64::from_bits(u64::from(top + 1024 - EXPONENT_BIAS - bits) << 52)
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

/// The highest exponent that is no outlier's.
#[inline(always)]
fn top_exponent(exponents: &[i16]) -> u32 {
    let highest = exponents.iter().fold(0, |highest, &exponent| highest.max(exponent)) as u32;
    let half = count_from(exponents, 1).div_ceil(2);
    let mut above_median = highest.saturating_sub(HEADROOM).max(1);
    if count_from(exponents, above_median) >= half {
        return highest;
    }
    let mut median = 1;
    while above_median - median > 1 {
        let middle = median.midpoint(above_median);
        if count_from(exponents, middle) >= half {
            median = middle;
        } else {
            above_median = middle;
        }
    }
    median + HEADROOM
}

#[inline(always)]
fn count_from(exponents: &[i16], lowest: u32) -> u16 {
    exponents
        .iter()
        .fold(0, |count, &exponent| count.wrapping_add((exponent >= lowest as i16).into()))
}
