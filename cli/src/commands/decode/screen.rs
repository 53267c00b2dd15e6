//! Keeps what is not LLRs from becoming a message.
//!
//! Numbers that are never negative are the all-zero codeword, which passes the CRC of most channels. A true
//! all-zero codeword looks the same in little noise, so such a frame is refused only on further evidence.

use anyhow::{Result, bail, ensure};

use crate::commands::encode::AMPLITUDE;
use crate::input::counter::is_counter;

/// A shorter frame can take any shape by chance.
const TELLING_LENGTH: usize = 64;

/// Says whether a frame decodes, too well for chance, as another codeword than all zeros.
type Decodes<'a> = &'a mut dyn FnMut(&[f32]) -> bool;

/// Refuses a frame that is plainly not LLRs, and returns a warning for one that may not be. Either
/// text continues a sentence that begins "frame 1".
pub(super) fn screen(
    frame: &[f32],
    is_negated: bool,
    decodes: Decodes,
) -> Result<Option<&'static str>> {
    refuse_counters(frame)?;
    let (positive, negative) = (count(frame, |llr| llr > 0.0), count(frame, |llr| llr < 0.0));
    if positive + negative == 0 {
        return Ok(None);
    }
    if frame.iter().all(|&llr| llr == frame[0]) {
        let is_doubtful = (negative > 0) == is_negated && frame[0].abs() != f32::from(AMPLITUDE);
        return Ok(is_doubtful.then_some(
            "has one value throughout, so it reads as all zeros; is it a setting, or a stuck input?",
        ));
    }
    if negative == 0 {
        refuse_lost_signs(frame, decodes)?;
        return Ok(Some(
            "has no negative LLR, so it reads as all zeros; \
             were these saved as unsigned numbers, magnitudes or probabilities?",
        ));
    }
    if positive == 0 && is_negated {
        return Ok(Some(
            "has no positive LLR, so negated it reads as all zeros; \
             are these logarithms of probabilities?",
        ));
    }
    // The logarithm of a small number is negative, so a few signs may be left.
    let has_lost_most = is_scattered(frame, f32::is_nan) && 2 * negative < positive;
    Ok(has_lost_most.then_some("has NaN for many LLRs; were those the negative ones?"))
}

/// A counter may be the frame, or take turns with one or two LLRs.
fn refuse_counters(frame: &[f32]) -> Result<()> {
    for stride in 1..=3 {
        for first in 0..stride {
            let values: Vec<_> = frame[first..].iter().step_by(stride).map(|&v| v.into()).collect();
            if is_counter(&values) {
                let [first, second, ..] = values[..] else { continue };
                let (first, second) = (first as f32, second as f32);
                bail!(
                    "holds a counter or a clock ({first}, {second}, ...), not only LLRs; \
                     remove it, or see --order and --array"
                );
            }
        }
    }
    Ok(())
}

fn refuse_lost_signs(frame: &[f32], decodes: Decodes) -> Result<()> {
    ensure!(
        frame.iter().any(|&llr| llr != 0.0 && llr != 1.0),
        "holds only 0 and 1, like hard bits; try --hard-bits"
    );
    ensure!(
        frame.iter().any(|llr| llr.is_normal() || llr.is_infinite()),
        "holds only NaN or denormal numbers, like integers or big-endian numbers read as \
         little-endian floats; try --format i32 or i16, or change the byte order"
    );
    let most = frame.iter().copied().fold(0.0, f32::max);
    let least = frame.iter().copied().fold(most, f32::min);
    let mut decodes_as = |llr: &dyn Fn(f32) -> f32| {
        let frame: Vec<_> = frame.iter().map(|&value| llr(value)).collect();
        is_scattered(&frame, |llr| llr < 0.0) && decodes(&frame)
    };
    ensure!(
        !is_scattered(frame, f32::is_nan),
        "has NaN in {} places and no negative LLR: every negative one seems to have become NaN, \
         as in a logarithm or a root; if they are erasures, write 0",
        count(frame, f32::is_nan)
    );

    let width =
        [8, 16, 32].into_iter().find(|&bits| f64::from(most) < 2_f64.powi(bits) || bits == 32);
    if let Some(bits) = width.filter(|_| frame.iter().all(|llr| llr.fract() == 0.0)) {
        let modulus = 2_f32.powi(bits);
        let signed = |value: f32| if 2.0 * value < modulus { value } else { value - modulus };
        // Noise around one mean does not keep to the two ends of a range.
        let is_at_both_ends = frame.len() >= TELLING_LENGTH
            && most <= modulus
            && is_scattered(frame, |value| signed(value) != value)
            && 4 * count(frame, |value| 4.0 * signed(value).abs() > modulus) < frame.len();
        ensure!(
            !is_at_both_ends && !decodes_as(&signed),
            "has no negative LLR, but values up to {most}, like signed numbers printed as unsigned; \
             try --unsigned {bits}"
        );
    }
    let middle = least.midpoint(most);
    ensure!(
        !decodes_as(&|value| value - middle) && !decodes_as(&|value| middle - value),
        "has no negative LLR, but decodes if split at {middle}, like probabilities or unsigned soft \
         bits; LLRs lie on both sides of 0, so subtract their middle"
    );
    Ok(())
}

fn count(frame: &[f32], is_one: impl Fn(f32) -> bool) -> usize {
    frame.iter().filter(|&&llr| is_one(llr)).count()
}

/// Whether such values are as many and as mixed in as the ones of a codeword, unlike a gap or a few faults.
fn is_scattered(frame: &[f32], is_one: impl Fn(f32) -> bool) -> bool {
    let changes = frame.windows(2).filter(|pair| is_one(pair[0]) != is_one(pair[1])).count();
    8 * changes > frame.len() && 4 * count(frame, is_one) >= frame.len()
}
