//! What the spread of the magnitudes in an 8-bit root says about its block.

#[inline(always)]
pub(super) fn has_a_single_step(root: &[i8]) -> bool {
    root.iter().fold(false, |found, llr| found | (llr.unsigned_abs() == 1))
}

/// Whether the LLRs fall into a strong and a weak part, with few in the two octaves between them.
#[inline(always)]
pub(super) fn has_a_gap(root: &[i8], non_zero: u32) -> bool {
    let largest = root.iter().fold(0, |largest, llr| llr.unsigned_abs().max(largest));
    let (strong_above, weak_up_to) = (largest / 4, (largest / 16).max(1));
    let (mut strong, mut not_weak) = (0_u16, 0_u16);
    for llr in root {
        strong += u16::from(llr.unsigned_abs() > strong_above);
        not_weak += u16::from(llr.unsigned_abs() > weak_up_to);
    }
    let (between, weak) = (not_weak.saturating_sub(strong), non_zero as u16 - not_weak);
    4 * (between + 1) <= strong.min(weak)
}

/// Whether the LLRs above one step keep well away from 0. Noise that cannot bring them near it has not
/// turned their signs either, so they may all saturate.
#[inline(always)]
pub(super) fn strong_part_is_sure(root: &[i8]) -> bool {
    let (mut count, mut total, mut least) = (0_u16, 0_u32, u8::MAX);
    for llr in root {
        let above_one = llr.unsigned_abs().saturating_sub(1);
        count += u16::from(above_one > 0);
        total += u32::from(above_one);
        least = least.min(above_one.wrapping_sub(1));
    }
    // The least is two fifths of the mean.
    5 * (u32::from(least) + 1) * u32::from(count) >= 2 * total
}
