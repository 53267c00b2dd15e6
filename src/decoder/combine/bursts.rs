//! The bursts' LLRs: brought to one scale and to codeword order, and added.

use wide::bytemuck::{cast, cast_slice_mut};
use wide::{i16x8, i32x4};

use super::differences::Codeword;
use super::{LENGTH, Steps};
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::decoder::input::{Llrs, on_a_common_scale};
use crate::simd::Simd;

/// Fills `steps` so that any sum of the bursts fits in 16 bits. A step is 2 to the returned power.
pub(super) fn recover(
    simd: Simd,
    bursts: &[Llrs],
    is_unweighted: bool,
    steps: &mut [Steps],
) -> i32 {
    // A position is sent twice at most.
    let bits = 14 - bursts.len().next_power_of_two().ilog2();
    on_a_common_scale(simd, bursts, (bits, is_unweighted), &mut |index, burst| {
        recover_rate(burst, &mut steps[index]);
    })
}

/// Undoes the BCH's repetition and sub-block interleaver, unless the caller has (TS 38.212, 5.4.1).
fn recover_rate(burst: &[i16], steps: &mut Steps) {
    let runs: &mut [[i16; 16]] = cast_slice_mut(steps);
    runs.fill([0; 16]);
    for (index, sent) in burst.as_chunks::<16>().0.iter().enumerate() {
        let place =
            if burst.len() == LENGTH { index } else { SUB_BLOCK_INTERLEAVER[index % 32].into() };
        runs[place] = core::array::from_fn(|at| runs[place][at] + sent[at]);
    }
}

/// Adds `burst` to `sum`, negated where `flips` has a 1.
pub(super) fn add_flipped(sum: &mut Steps, burst: &Steps, flips: &Codeword) {
    const BITS: [i16; 16] = [
        i16::MIN,
        0x4000,
        0x2000,
        0x1000,
        0x800,
        0x400,
        0x200,
        0x100,
        0x80,
        0x40,
        0x20,
        0x10,
        8,
        4,
        2,
        1,
    ];
    let bits: [i16x8; 2] = cast(BITS);
    let words = sum.as_chunks_mut::<2>().0.iter_mut().zip(burst.as_chunks::<2>().0);
    for ((sums, llrs), &flips) in words.zip(flips) {
        for half in 0..2 {
            let is_flipped = (i16x8::splat(flips as i16) & bits[half]).simd_eq(bits[half]);
            sums[half] += (llrs[half] ^ is_flipped) - is_flipped;
        }
    }
}

pub(super) fn total_magnitude(sum: &Steps) -> u32 {
    let pairs = sum.iter().fold(i32x4::ZERO, |total, llrs| total + llrs.abs().dot(i16x8::ONE));
    pairs.reduce_add() as u32
}
