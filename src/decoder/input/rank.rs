//! Ranks among a block's magnitudes, by counting: that is vector work, where sorting is not.

/// How many magnitudes are `lowest` or more.
#[inline(always)]
pub(super) fn count_from(values: &[i16], lowest: i16) -> u16 {
    values
        .iter()
        .fold(0, |count, value| count.wrapping_add((value.wrapping_abs() >= lowest).into()))
}

/// The highest level, from 1 to `highest`, that `rank` magnitudes reach; or 1.
#[inline(always)]
pub(super) fn level_of(values: &[i16], rank: u16, mut highest: i16) -> i16 {
    let mut lowest = 1;
    while lowest < highest {
        let middle = highest - (highest - lowest) / 2;
        if count_from(values, middle) >= rank {
            lowest = middle;
        } else {
            highest = middle - 1;
        }
    }
    lowest
}

#[inline(always)]
pub(super) fn largest(values: &[i16]) -> i16 {
    values.iter().fold(0, |largest, value| largest.max(value.wrapping_abs()))
}

/// After zero forcing, a large LLR is as likely to be amplified noise as a sure bit. Erased bits do
/// not count toward the median.
#[inline(always)]
pub(super) fn clip_at_median(llrs: &mut [i16]) {
    let median = level_of(llrs, count_from(llrs, 1).div_ceil(2), largest(llrs));
    for llr in llrs {
        *llr = (*llr).min(median).max(-median);
    }
}
