//! Sums, counts and ranks of a block's magnitudes. The LLRs are in lanes of `T`, and in 16 bits none of
//! them is -32768.

use super::block::Strength;
use crate::simd::{Arithmetic, Lane, Logic, Scaling, Vector};

/// The bytes that a pass takes at a time. Its LLRs are whole strides, made up with zeros if need be. With
/// fewer, the optimiser unrolls the loops itself, and spends more on their remainders than that saves.
pub(in crate::decoder) const STRIDE: usize = 64;

/// Unlike the other passes, this takes any number of LLRs that fill at least a stride.
#[inline(always)]
pub(super) fn strength<S: Scaling, T: Lane>(llrs: &[u8]) -> Strength {
    const MASKS: [[u8; STRIDE]; 2] = [[0; STRIDE], [0xFF; STRIDE]];
    let (mut total, mut non_zero) = (S::zero(), S::As::<T>::zero());
    let (strides, rest) = llrs.as_chunks::<STRIDE>();
    if let (1.., Some(last)) = (rest.len(), llrs.last_chunk::<STRIDE>()) {
        let is_left_over = &MASKS.as_flattened()[rest.len()..][..STRIDE];
        for (llrs, mask) in last.chunks_exact(S::BYTES).zip(is_left_over.chunks_exact(S::BYTES)) {
            add::<S, T>(S::As::<T>::load(llrs).and(Vector::load(mask)), &mut total, &mut non_zero);
        }
    }
    let (mut totals, mut non_zero) = ([total, S::zero()], [non_zero, Vector::zero()]);
    for stride in strides {
        for (index, llrs) in stride.chunks_exact(S::BYTES).enumerate() {
            add::<S, T>(Vector::load(llrs), &mut totals[index % 2], &mut non_zero[index % 2]);
        }
    }
    Strength { non_zero: count_of::<S, T>(non_zero), total: S::total_of_both::<T>(totals) }
}

#[inline(always)]
fn add<S: Scaling, T: Lane>(llrs: S::As<T>, total: &mut S, non_zero: &mut S::As<T>) {
    *total = total.add_lanes(llrs.magnitude());
    *non_zero = non_zero.wrapping_add(at_most::<S, T>(llrs.magnitude(), 1));
}

/// The sum of all lanes of two vectors of counts.
#[inline(always)]
fn count_of<S: Scaling, T: Lane>([even, odd]: [S::As<T>; 2]) -> u32 {
    S::zero().add_lanes(even.wrapping_add(odd)).total::<T>()
}

/// How many magnitudes are above each of the `levels`, which are at most 127 or 32767.
#[inline(always)]
pub(super) fn count_above<S: Scaling, T: Lane, const LEVELS: usize>(
    llrs: &[u8],
    levels: [u32; LEVELS],
) -> [u32; LEVELS] {
    let mut counts = [[S::As::<T>::zero(); 2]; LEVELS];
    for stride in llrs.as_chunks::<STRIDE>().0 {
        for (index, llrs) in stride.chunks_exact(S::BYTES).enumerate() {
            let llrs = S::As::<T>::load(llrs);
            let magnitudes = if const { T::BYTES == 1 } {
                llrs.saturating_magnitude()
            } else {
                llrs.magnitude()
            };
            for (count, level) in counts.iter_mut().zip(levels) {
                let is_above = match T::BYTES {
                    // The optimiser makes one comparison of this.
                    1 => S::As::<T>::splat(level).sub_signed(magnitudes).is_negative(),
                    _ => magnitudes.view::<S>().is_above(S::splat(level)).view(),
                };
                count[index % 2] = count[index % 2].wrapping_sub(is_above);
            }
        }
    }
    let mut totals = [0; LEVELS];
    for (total, count) in totals.iter_mut().zip(counts) {
        *total = count_of::<S, T>(count);
    }
    totals
}

/// The highest level, from 1 to `highest`, that `rank` 16-bit magnitudes reach; or 1. It bisects, since
/// counting is vector work and sorting is not.
#[inline(always)]
pub(super) fn level_of_rank<S: Scaling>(llrs: &[u8], rank: u32, mut highest: u32) -> u32 {
    let mut lowest = 1;
    while lowest < highest {
        let middle = highest - (highest - lowest) / 2;
        let [count] = count_above::<S, u16, 1>(llrs, [middle - 1]);
        (lowest, highest) = if count >= rank { (middle, highest) } else { (lowest, middle - 1) };
    }
    lowest
}

/// The largest magnitude.
#[inline(always)]
pub(super) fn largest<S: Scaling, T: Lane + Ord + Default + Into<u32>>(llrs: &[u8]) -> u32 {
    let mut largest = S::As::<T>::zero();
    for llrs in llrs.chunks_exact(S::BYTES) {
        let magnitudes = S::As::<T>::load(llrs).magnitude();
        largest = match T::BYTES {
            1 => largest.max_unsigned(magnitudes),
            _ => largest.max_signed(magnitudes),
        };
    }
    greatest_lane::<_, T>(largest).into()
}

/// The greatest lane of a vector whose lanes are `T`.
#[inline(always)]
pub(super) fn greatest_lane<V: Vector, T: Lane + Ord + Default>(lanes: V) -> T {
    let lanes: &[T] = wide::bytemuck::cast_slice(core::slice::from_ref(&lanes));
    lanes.iter().fold(T::default(), |greatest, &lane| greatest.max(lane))
}

/// Clips 16-bit LLRs at the median of the magnitudes that are not 0. After zero forcing, a large LLR is
/// as likely to be amplified noise as a sure bit.
#[inline(always)]
pub(super) fn clip_at_median<S: Scaling>(llrs: &mut [u8]) {
    let [non_zero] = count_above::<S, u16, 1>(llrs, [0]);
    let median = level_of_rank::<S>(llrs, non_zero.div_ceil(2), largest::<S, u16>(llrs));
    for llrs in llrs.chunks_exact_mut(S::BYTES) {
        let (highest, lowest) = (S::splat(median), S::splat(median.wrapping_neg()));
        S::load(llrs).min_signed(highest).max_signed(lowest).store(llrs);
    }
}

/// SSE2 has a minimum only of unsigned bytes and of signed 16-bit lanes.
#[inline(always)]
fn at_most<S: Scaling, T: Lane>(magnitudes: S::As<T>, limit: u32) -> S::As<T> {
    let limit = S::As::<T>::splat(limit);
    if const { T::BYTES == 1 } {
        magnitudes.min_unsigned(limit)
    } else {
        magnitudes.min_signed(limit)
    }
}
