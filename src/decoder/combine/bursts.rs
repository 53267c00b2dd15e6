//! The bursts' LLRs: brought to 16 bits by one factor, so that they keep their weights, and added.
//!
//! Every operation on floats here is exact, so every CPU and rounding mode gives the same.

use wide::bytemuck::{cast, cast_slice_mut};
use wide::{i16x8, i32x4};

use super::differences::Codeword;
use super::{CODED_BITS, LENGTH, MAX_BURSTS, PAYLOAD_BITS, Recovered};
use crate::Options;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::decoder::input::{Frames, exactly};
use crate::decoder::power_of_two;

/// Magnitudes more than this many octaves above the strongest burst's median are clipped.
const HEADROOM: u32 = 4;

/// Fills `recovered` so that any sum of the bursts fits in 16 bits.
pub(super) fn recover(bursts: Frames, options: &Options, recovered: &mut [Recovered]) {
    // A position is sent twice at most.
    let bits = 14 - recovered.len().next_power_of_two().ilog2();
    match bursts {
        Frames::I8(bursts) if !options.unweighted => {
            for (burst, recovered) in bursts.iter().zip(recovered) {
                recover_rate(burst, recovered, |llr| i16::from(llr) << (bits - 8));
            }
        }
        Frames::I8(bursts) => scale_and_recover(bursts, f64::from, options, bits, recovered),
        Frames::I16(bursts) => scale_and_recover(bursts, f64::from, options, bits, recovered),
        Frames::F32(bursts) => scale_and_recover(bursts, exactly, options, bits, recovered),
    }
}

/// Magnitudes end below 2^`bits`.
fn scale_and_recover<T: Copy>(
    bursts: &[&[T]],
    value: impl Fn(T) -> f64,
    options: &Options,
    bits: u32,
    recovered: &mut [Recovered],
) {
    let mut levels = [Level::default(); MAX_BURSTS];
    for (level, burst) in levels.iter_mut().zip(bursts) {
        let magnitudes = &mut [0; CODED_BITS][..burst.len()];
        for (magnitude, &llr) in magnitudes.iter_mut().zip(*burst) {
            *magnitude = (value(llr).abs().to_bits() >> LOW_BITS) as i16;
        }
        *level = Level::of(magnitudes);
    }
    let leader = leading_median(levels, options.unweighted);

    // The power of two that takes the leader's octave to HEADROOM octaves below the top one.
    let octave = (leader.max(power_of_two(-150)).to_bits() >> 52) as i32 - (f64::MAX_EXP - 1);
    let factor = power_of_two((bits - HEADROOM - 1) as i32 - octave);
    for ((burst, level), recovered) in bursts.iter().zip(levels).zip(recovered) {
        let limit = match options.unweighted {
            true => level.median().min(leader) * factor,
            false => f64::from((1 << bits) - 1),
        };
        recover_rate(burst, recovered, |llr| (value(llr) * factor).clamp(-limit, limit) as i16);
    }
}

/// Among true LLRs the strongest burst counts most. Among unweighted ones it may be the noisiest, so
/// the middle one leads.
fn leading_median(mut levels: [Level; MAX_BURSTS], is_unweighted: bool) -> f64 {
    levels.sort_unstable_by(|a, b| b.cmp(a));
    let peers =
        levels.iter().filter(|level| level.median > 0 && level.is_filled == levels[0].is_filled);
    levels[if is_unweighted { peers.count().saturating_sub(1) / 2 } else { 0 }].median()
}

/// Without these bits of an `f64`, a magnitude is an `i16`, and keeps its order.
const LOW_BITS: u32 = 48;

/// How strong a burst is.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    /// Whether enough LLRs are not 0 that a few huge ones cannot be their median.
    is_filled: bool,
    /// The median of the magnitudes that are not 0, without its `LOW_BITS`.
    median: i16,
}

impl Level {
    fn of(magnitudes: &[i16]) -> Self {
        let count_from = |lowest: i16| {
            magnitudes.iter().map(|&at| u16::from(at >= lowest)).fold(0, u16::wrapping_add)
        };
        let non_zero = count_from(1);
        let median = (0..15).rev().fold(0, |median, bit| {
            if count_from(median | 1 << bit) > non_zero / 2 { median | 1 << bit } else { median }
        });
        Self { is_filled: usize::from(non_zero) >= 2 * PAYLOAD_BITS, median }
    }

    fn median(self) -> f64 {
        f64::from_bits((self.median as u64) << LOW_BITS)
    }
}

/// Undoes the BCH's repetition and sub-block interleaver, unless the caller has (TS 38.212, 5.4.1).
fn recover_rate<T: Copy>(burst: &[T], recovered: &mut Recovered, scale: impl Fn(T) -> i16) {
    let runs: &mut [[i16; 16]] = cast_slice_mut(recovered);
    runs.fill([0; 16]);
    for (index, sent) in burst.as_chunks::<16>().0.iter().enumerate() {
        let place =
            if burst.len() == LENGTH { index } else { SUB_BLOCK_INTERLEAVER[index % 32].into() };
        for (sum, &llr) in runs[place].iter_mut().zip(sent) {
            *sum += scale(llr);
        }
    }
}

/// Adds `burst` to `sum`, negated where `flips` has a 1.
pub(super) fn add_flipped(sum: &mut Recovered, burst: &Recovered, flips: &Codeword) {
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

pub(super) fn total_magnitude(sum: &Recovered) -> u32 {
    let pairs = sum.iter().fold(i32x4::ZERO, |total, llrs| total + llrs.abs().dot(i16x8::ONE));
    pairs.reduce_add() as u32
}
