//! Notices raw numbers that were written big-endian, by reading the same bytes in both orders.

use anyhow::{Result, ensure};

use super::raw::{CONVINCING, Element, Kind};

/// Most LLRs of a frame lie within this factor of their median magnitude. A float whose bytes are
/// reversed takes its exponent from the mantissa, and lands this near about once in 13 times.
const USUAL_SPREAD: f64 = 1000.0;
/// A float's sign and exponent, moved to its two lowest bytes, change it by less than this factor.
const REVERSED_SIGN_SPREAD: f64 = 1.01;
/// With their bytes reversed, integers fill their whole range. A mean magnitude this many times
/// smaller in the other order shows that the other order is the true one.
const SHRINKAGE: f64 = 4.0;

/// Refuses floats that are plainly big-endian. For integers it only returns a doubt, because the
/// small ones keep their signs and decode all the same.
pub(super) fn check(bytes: &[u8], element: Element) -> Result<Option<String>> {
    let [little, big] = [false, true].map(|is_big_endian| -> Vec<f64> {
        let element = Element { is_big_endian, ..element };
        let values = bytes.chunks_exact(element.bytes).map(|bytes| element.value(bytes));
        values.filter(|&value| value != 0.0).collect()
    });
    if big.len() < CONVINCING {
        return Ok(None);
    }
    let message = format!(
        "its byte order looks big-endian, but raw numbers are read as little-endian; convert it with \
         objcopy -I binary -O binary --reverse-bytes={} IN OUT",
        element.bytes
    );
    if element.kind != Kind::Float {
        return Ok(are_reversed_integers(&little, &big).then_some(message));
    }
    // Small negative integers read as NaN. Their fault is the type, which `raw::doubt` names.
    let are_integers = 8 * little.iter().filter(|value| value.is_nan()).count() > little.len();
    // With its bytes reversed, a float has its sign in the mantissa. So a clean frame becomes nearly
    // constant. LLRs of one sign that vary more than that are the all-zero codeword in noise.
    let usual = usual_values(&little);
    let varies =
        usual.last().is_some_and(|most| most.abs() > usual[0].abs() * REVERSED_SIGN_SPREAD);
    let is_little_plausible = are_integers || varies || has_both_signs(&usual);
    ensure!(is_little_plausible || !has_both_signs(&usual_values(&big)), message);
    Ok(None)
}

/// The values near the median magnitude, smallest first, if they are normal floats and over half of the
/// finite ones. Otherwise none.
fn usual_values(values: &[f64]) -> Vec<f64> {
    let mut values: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
    values.sort_by(|one, other| one.abs().total_cmp(&other.abs()));
    let count = values.len();
    let median = values.get(count / 2).map_or(0.0, |value| value.abs());
    values.retain(|value| (median / USUAL_SPREAD..median * USUAL_SPREAD).contains(&value.abs()));
    if (median as f32).is_normal() && 2 * values.len() > count { values } else { Vec::new() }
}

fn are_reversed_integers(little: &[f64], big: &[f64]) -> bool {
    let total = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
    // Hard decisions such as ±32767 are small numbers in the other order, and prove nothing.
    let mut levels: Vec<_> = big.iter().map(|&value| value as i64).collect();
    levels.sort_unstable();
    levels.dedup();
    levels.len() >= CONVINCING && has_both_signs(big) && SHRINKAGE * total(big) < total(little)
}

fn has_both_signs(values: &[f64]) -> bool {
    values.iter().any(|&value| value < 0.0) && values.iter().any(|&value| value > 0.0)
}
