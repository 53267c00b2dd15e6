//! Brings floats, and 16-bit LLRs too large to add up, into a few bits by a power of two.
//!
//! It works on the floats' bits, so rounding modes and flushing denormals to zero change nothing.

use super::{Scale, rank, recover};
use crate::decoder::plan::Plan;

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;
/// The LLRs that decide a frame keep this many bits. Any that then do not fit are clipped.
const DECIDING_BITS: i16 = 7;
/// LLRs this many octaves below those have no say beside them, so they may be lifted up to here.
const WEAK_OCTAVES: i16 = 6;
/// The octaves that lifting leaves above their median.
const WEAK_HEADROOM: i16 = 3;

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
    let range = Range::of(plan, narrowed, highest, bits as i16);
    if range.lift == 0 {
        range.convert::<T, false>(llrs, bits, narrowed);
    } else {
        range.convert::<T, true>(llrs, bits, narrowed);
    }
    let exponent = range.top + 1 - EXPONENT_BIAS as i16 - bits as i16;
    Scale { exponent, is_rounded: 1, is_bent: (range.top < highest || range.lift > 0).into() }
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
    fn of(plan: &Plan, exponents: &[i16], highest: i16, bits: i16) -> Self {
        let non_zero = rank::count_from(exponents, 1);
        let is_few = |count: u16| count <= non_zero / 8;
        // In the usual block, nearly all LLRs keep some bits as they are.
        if is_few(non_zero - rank::count_from(exponents, (highest + 4 - bits).max(1))) {
            return Self { top: highest, weak: 0, lift: 0 };
        }
        // No fewer than K positions can decide a frame, however strong they are.
        let rank = if plan.options.unweighted {
            non_zero.div_ceil(2)
        } else {
            let repeats = exponents.len().div_ceil(plan.code.length());
            ((plan.code.block_bits() * repeats) as u16).min(non_zero - non_zero / 16)
        };
        let deciding = rank::level_of(exponents, rank, highest);
        let (top, weak) =
            (highest.min(deciding + bits - DECIDING_BITS), (deciding - WEAK_OCTAVES).max(1));
        // Should the strong part be sure and yet not fix the word, the gain will want the weak part.
        let strong = rank::count_from(exponents, weak);
        if is_few(non_zero - strong) {
            return Self { top, weak, lift: 0 };
        }
        let median = rank::level_of(exponents, strong.midpoint(non_zero), weak);
        Self { top, weak, lift: (weak - WEAK_HEADROOM - median).max(0) }
    }

    #[inline(always)]
    fn convert<T: Copy + Into<f32>, const LIFTS: bool>(
        self,
        llrs: &[T],
        bits: u32,
        narrowed: &mut [i16],
    ) {
        let [top, weak, lift] = [self.top as u32, self.weak as u32, self.lift as u32];
        let limit = (1 << bits) - 1;
        for (narrowed, &llr) in narrowed.iter_mut().zip(llrs) {
            let llr: f32 = llr.into();
            let magnitude = magnitude_bits(llr);
            let mut exponent = exponent_of(magnitude);
            if LIFTS && exponent < weak {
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
