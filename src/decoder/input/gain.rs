//! Scales a block's LLRs to the point where it could just be decoded, in integers, so that every CPU
//! gets the same.
//!
//! Min-sum does not care about scale, but rounding and saturation do. An LLR of x nats carries
//! 1 - h2(1 / (1 + e^x)) bits, its capacity. The gain makes the block's capacity about K bits, at
//! [`STEPS_PER_NAT`]. So the LLRs that decide keep their resolution, and the strong ones saturate,
//! which costs nothing. A frame that can be decoded is truly at least that strong, so the path metrics
//! come out in nats or less.

use super::Strength;
use crate::simd::{Arithmetic, Lane, Logic, Scaling, Shuffles, Vector, bytes};

pub(in crate::decoder) const STEPS_PER_NAT: u32 = 8;

/// In white noise, the mean magnitude in sixteenths of a step at which an LLR carries 0, 1/32, 2/32 ...
/// of a bit. The first two are higher than that, since rounding would cost more than saturation does.
const MEAN_BY_RATE: [u16; 32] = [
    56, 56, 64, 81, 97, 112, 128, 143, 158, 174, 191, 208, 226, 245, 265, 286, 309, 333, 360, 388,
    419, 454, 491, 534, 582, 637, 701, 779, 875, 1001, 1181, 1496,
];
/// The capacity of magnitudes 0 to 3, 4 to 7 and so on, over `FULL_BIT`.
const CAPACITY: [u8; 16] =
    [2, 21, 55, 96, 134, 167, 193, 213, 226, 236, 242, 247, 250, 251, 253, 254];
const FULL_BIT: u32 = 256;
/// No gain lifts the capacity to a full bit an LLR.
const MOST_CAPACITY: u32 = 238;

/// The 16-bit kernel's steps are finer by about 2 to this power.
const WIDE_OCTAVES: i32 = 4;
/// Its magnitudes end here, which leaves room for their sums.
const WIDE_LIMIT: u16 = 8191;

/// Steps for a unit of the recovered LLRs, over `ONE`.
#[derive(Clone, Copy)]
pub(super) struct Gain(u32);

const ONE: u32 = 1 << 15;
/// This saturates every LLR.
const MOST_GAIN: u32 = 127 * ONE;

/// Of LLRs in lanes of `T`.
#[inline(always)]
pub(super) fn survey<S: Scaling, T: Lane>(llrs: &[u8]) -> Strength {
    let (mut total, mut zeros) = (S::zero(), S::As::<T>::zero());
    for llrs in llrs.chunks_exact(S::BYTES) {
        let llrs = S::As::<T>::load(llrs);
        total = total.add_lanes(llrs.magnitude());
        zeros = zeros.wrapping_sub(llrs.equal(Vector::zero()));
    }
    let non_zero = (llrs.len() / T::BYTES) as u32 - S::zero().add_lanes(zeros).total();
    Strength { non_zero, total: total.total() }
}

/// Writes the 8-bit `root` of a block of `block_bits`, which must not be silent.
#[inline(always)]
pub(super) fn quantise<S: Scaling, T: Lane>(
    llrs: &[u8],
    strength: Strength,
    block_bits: usize,
    root: &mut [u8],
) -> Gain {
    let Strength { non_zero, total } = strength;
    let rate = (FULL_BIT * block_bits as u32 / non_zero).min(MOST_CAPACITY);
    let zeros = root.len() as u32 - non_zero;
    let needed = rate * non_zero * 7 / 8 + zeros * u32::from(CAPACITY[0]);

    // The gain of white noise is never much too high. Where a few strong LLRs set the mean, double it
    // until it is enough, and then try half a step back.
    let mean = MEAN_BY_RATE[(rate + 4) as usize / 8];
    let mut gain =
        (u64::from(u32::from(mean) * non_zero) * u64::from(ONE / 16) / u64::from(total)) as u32;
    let (mut was_doubled, mut is_last) = (false, false);
    loop {
        let tally = Gain(gain).apply::<S, T>(llrs, root);
        let is_enough = tally.capacity >= needed || 16 * (tally.faint - zeros) <= non_zero;
        if is_last || gain >= MOST_GAIN || (is_enough && !was_doubled) {
            return Gain(gain);
        }
        if is_enough {
            (gain, is_last) = (gain - gain / 4, true);
        } else {
            (gain, was_doubled) = ((2 * gain).min(MOST_GAIN), true);
        }
    }
}

/// Of the scaled LLRs, zeros included.
struct Tally {
    /// Over `FULL_BIT`.
    capacity: u32,
    /// How many are under four steps.
    faint: u32,
}

impl Gain {
    /// No LLR that is not 0 becomes 0, so a noiseless codeword decodes however uneven it is.
    #[inline(always)]
    fn apply<S: Scaling, T: Lane>(self, llrs: &[u8], root: &mut [u8]) -> Tally {
        if self.0 < ONE {
            // An odd factor has no ties to round, so both signs fare alike.
            scale::<S, T, false>(llrs, S::splat(self.0 | 1), root)
        } else {
            scale::<S, T, true>(llrs, S::splat(self.0 >> 8), root)
        }
    }

    /// Writes the 16-bit root. A power of two keeps integer LLRs exact, as far as they fit.
    #[inline(always)]
    pub(super) fn widen(self, llrs: &[i16], root: &mut [i16]) {
        let octaves = (self.0 + self.0 / 2).ilog2() as i32 - ONE.ilog2() as i32 + WIDE_OCTAVES;
        let (up, down) = (octaves.max(0) as u32 % 16, (-octaves).max(0) as u32 % 16);
        for (scaled, &llr) in root.iter_mut().zip(llrs) {
            let rounded = (llr.unsigned_abs() + (1 << down >> 1)) >> down;
            *scaled = (rounded.min(WIDE_LIMIT >> up).max(1) << up) as i16 * llr.signum();
        }
    }
}

/// Multiplies by the fraction `factor`: as it is, or, with `RAISED`, times 256.
#[inline(always)]
fn scale<S: Scaling, T: Lane, const RAISED: bool>(
    llrs: &[u8],
    factor: S,
    root: &mut [u8],
) -> Tally {
    let (zero, largest) = (S::As::<u8>::zero(), S::As::<u8>::splat(127));
    let (mut capacity, mut faint) = (S::zero(), zero);
    for (llrs, root) in llrs.chunks_exact(T::BYTES * S::BYTES).zip(root.chunks_exact_mut(S::BYTES))
    {
        let (first, second) = (S::load(llrs), S::load(&llrs[(T::BYTES - 1) * S::BYTES..]));
        let bytes = if const { T::BYTES == 1 } { first.view() } else { first.narrow(second) };
        let magnitudes = if const { T::BYTES == 2 && !RAISED } {
            first
                .mul_fraction(factor)
                .narrow(second.mul_fraction(factor))
                .magnitude()
                .min_unsigned(largest)
        } else {
            let magnitudes = bytes.magnitude();
            let (low, high) = if RAISED {
                zero.zip(magnitudes.min_unsigned(largest), 1)
            } else {
                magnitudes.zip(zero, 1)
            };
            low.view::<S>().mul_fraction(factor).pack(high.view::<S>().mul_fraction(factor))
        };
        magnitudes.max_unsigned(Logic::splat(1)).with_sign_of(bytes).store(root);

        let bins = magnitudes.min_unsigned(Logic::splat(63)).shift_right(2).and(Logic::splat(15));
        capacity = capacity.add_lanes(bytes!(S::As<u8>, |byte| CAPACITY[byte % 16]).look_up(bins));
        faint = faint.wrapping_sub(bins.equal(zero));
    }
    Tally { capacity: capacity.total(), faint: S::zero().add_lanes(faint).total() }
}
