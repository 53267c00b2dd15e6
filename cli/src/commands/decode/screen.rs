//! Keeps what is not LLRs from becoming a message. Numbers that are never negative are the all-zero
//! codeword, which passes the CRC of most channels, so nearly any misread file would give one.

use anyhow::{Result, ensure};

use crate::commands::encode::AMPLITUDE;

const ALLOWANCE: &str = "if it is the all-zero codeword, give --allow-one-sign";
const CAUSES: &str = "the usual causes are hard bits (--hard-bits), signed numbers printed as \
    unsigned (--unsigned 8), hex or binary words, magnitudes, probabilities, NaN for each negative \
    value, another --column or --array, and raw numbers of another type (such as --format i32) or \
    byte order (--big-endian)";

/// Silence passes, to be named as such, and so does the all-zero codeword as `encode` writes it.
pub(super) fn check_signs(frame: &[f32], is_negated: bool) -> Result<()> {
    let has = |is_one: fn(f32) -> bool| frame.iter().any(|&llr| is_one(llr));
    let (has_negative, has_positive) = (has(|llr| llr < 0.0), has(|llr| llr > 0.0));
    let is_fit = has_negative || !has_positive || !has(|llr| llr != f32::from(AMPLITUDE));
    ensure!(is_fit, "it has no negative value; {CAUSES}; {ALLOWANCE}");
    let is_fit = has_positive || !has_negative || !is_negated;
    ensure!(is_fit, "it has no positive value; {CAUSES}; {ALLOWANCE}");
    Ok(())
}

/// For a frame that has decoded as all zeros, although it has both signs.
pub(super) fn check_zeros(frame: &[f32]) -> Result<()> {
    // A logarithm turns negative LLRs into NaN, and small ones negative.
    let has_nan = frame.iter().any(|llr| llr.is_nan());
    ensure!(!has_nan, "it reads as all zeros, and NaN may stand for negative values; {ALLOWANCE}");
    // A float with its bytes reversed takes its exponent from its mantissa, so a few drown all others.
    let sizes = || frame.iter().map(|llr| llr.abs()).filter(|llr| llr.is_finite() && *llr > 0.0);
    let least_that_adds = sizes().fold(0.0, f32::max) * f32::EPSILON;
    let is_drowned = 2 * sizes().filter(|&size| size < least_that_adds).count() > sizes().count();
    ensure!(!is_drowned, "most values vanish beside the largest; {CAUSES}; {ALLOWANCE}");
    // An index that takes turns with one or two LLRs outweighs them.
    let counts = |first: usize, stride: usize| {
        let values = || frame.iter().skip(first).step_by(stride);
        values().zip(values().skip(1)).all(|(one, next)| next - one == 1.0)
    };
    let has_counter = (2..=3).any(|stride| (0..stride).any(|first| counts(first, stride)));
    ensure!(!has_counter, "it holds a counter; give each LLR a line, and see --column");
    Ok(())
}
