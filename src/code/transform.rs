//! The polar transform (TS 38.212, 5.3.1.2) on bits, which is its own inverse.
//!
//! `V` is a register of 16-bit lanes, and so holds whole words. Bits past `length` must be zeros.

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::positions::{BUTTERFLY_LEFTS, MAX_WORDS, Positions, WORD};
use crate::simd::{Vector, lanes};

#[inline(always)]
pub(crate) fn whole<V: Vector>(bits: &mut Positions, length: usize) {
    within_words::<V>(bits, length);
    across_words::<V>(bits, length);
}

/// The four lowest stages, which turn each word's bits into its partial sums, and back.
#[inline(always)]
pub(crate) fn within_words<V: Vector>(bits: &mut Positions, length: usize) {
    for words in registers::<V>(bits, length) {
        let mut sums = V::load(words);
        for (stage, &lefts) in BUTTERFLY_LEFTS[..4].iter().enumerate() {
            sums = sums.xor(sums.shift_right(1 << stage).and(V::splat(lefts as u32 & 0xFFFF)));
        }
        sums.store(words);
    }
}

/// The higher stages, which turn the words' partial sums into the codeword.
#[inline(always)]
pub(crate) fn across_words<V: Vector>(bits: &mut Positions, length: usize) {
    #[inline(always)]
    fn butterflies<V: Vector, const DISTANCE: usize>(sums: V) -> V {
        if const { DISTANCE >= V::LANES } {
            return sums;
        }
        let lefts = lanes!(V, |lane| if lane & DISTANCE == 0 { 0xFFFF } else { 0 });
        sums.xor(sums.swap_lanes::<DISTANCE>().and(lefts))
    }

    if length > WORD * V::LANES {
        for stage in 0..(MAX_WORDS / V::LANES).ilog2() {
            for left in
                (0..MAX_WORDS).step_by(V::LANES).filter(|left| left & V::LANES << stage == 0)
            {
                let right = V::load(cast_slice(&bits.0[left + (V::LANES << stage)..]));
                let left = cast_slice_mut(&mut bits.0[left..]);
                V::load(left).xor(right).store(left);
            }
        }
    }
    for words in registers::<V>(bits, length) {
        let sums = butterflies::<V, 2>(butterflies::<V, 1>(V::load(words)));
        butterflies::<V, 8>(butterflies::<V, 4>(sums)).store(words);
    }
}

#[inline(always)]
fn registers<V: Vector>(bits: &mut Positions, length: usize) -> impl Iterator<Item = &mut [u8]> {
    cast_slice_mut(&mut bits.0).chunks_exact_mut(V::BYTES).take(length.div_ceil(WORD * V::LANES))
}
