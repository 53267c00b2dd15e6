//! Powers and logarithms of 2 from the four basic operations, in a fixed order and with no denormal
//! value. Unlike those of a maths library, they give the same bits on every CPU.

use core::f64::consts::LOG2_E;

use crate::decoder::power_of_two;

/// For `x` from -126 to 0. It is right to four digits, and exact at whole numbers.
#[inline(always)]
pub(super) fn exp2(x: f32) -> f32 {
    // Adding 1.5 * 2^23 leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = x + ROUNDER;
    let fraction = x - (rounded - ROUNDER);
    // The cubic through (0, 1) with the least relative error from -1/2 to 1/2.
    let cubic =
        (1.0 + 0.693_283 * fraction) + fraction * fraction * (0.242_211 + 0.055_009 * fraction);
    cubic * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// For a positive, normal `x`. It is right to five decimal places.
#[inline(always)]
pub(super) fn log2(x: f64) -> f64 {
    let exponent = (x.to_bits() >> 52) as i32 - 1023;
    let significand = x * power_of_two(-exponent);
    // The series of ln(s) = 2 artanh((s - 1) / (s + 1)).
    let ratio = (significand - 1.0) / (significand + 1.0);
    let square = ratio * ratio;
    let high = 0.2 + square * (1.0 / 7.0 + square * (1.0 / 9.0));
    let series = (1.0 + square * (1.0 / 3.0)) + square * square * high;
    f64::from(exponent) + 2.0 * LOG2_E * ratio * series
}

#[cfg(test)]
mod tests {
    use super::{exp2, log2};

    #[test]
    fn both_are_as_close_as_they_say() {
        for x in (0..=126_000).map(|thousandths| -(thousandths as f32) / 1000.0) {
            let power = f64::from(x).exp2();
            let tolerance = if x.fract() == 0.0 { 0.0 } else { 1.1e-4 };
            assert!((f64::from(exp2(x)) / power - 1.0).abs() <= tolerance, "2^{x}");
            assert!((log2(power) - f64::from(x)).abs() < 1e-5, "log2({power})");
        }
    }
}
