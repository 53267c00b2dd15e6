//! The passes over a block's recovered LLRs that the gain needs. The LLRs are bytes in lanes of `T`.

use super::Strength;
use crate::simd::{Arithmetic, Lane, Logic, Scaling, Shuffles, Vector, bytes};

/// The capacity of magnitudes 0 to 3, 4 to 7 and so on, over `FULL_BIT`.
const CAPACITY: [u8; 16] =
    [2, 14, 38, 68, 101, 132, 160, 183, 201, 215, 226, 234, 240, 245, 248, 250];
pub(super) const FULL_BIT: u32 = 256;

/// The 16-bit kernel's steps are finer by about 2 to this power.
const WIDE_OCTAVES: i32 = 4;
/// Or to this one, where its metrics need the range.
const FAR_REACHING_OCTAVES: i32 = 2;
/// Its magnitudes end here, which leaves room for their sums.
const WIDE_LIMIT: u16 = 8191;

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

/// Steps for a unit of the recovered LLRs, over `ONE`.
#[derive(Clone, Copy)]
pub(super) struct Gain(u32);

const ONE: u32 = 1 << 15;
/// This saturates every LLR.
const MOST: u32 = 127 * ONE;

/// Of the scaled LLRs that were not 0.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    /// Over `FULL_BIT`.
    pub capacity: u32,
    /// How many are under half a step.
    pub lost: u32,
}

impl Gain {
    #[inline(always)]
    pub(super) fn of_ratio(steps: u32, units: u32) -> Self {
        Self((u64::from(steps) * u64::from(ONE) / u64::from(units)) as u32)
    }

    #[inline(always)]
    pub(super) fn times_quarters(self, quarters: u32) -> Self {
        Self((self.0 * quarters).div_ceil(4).min(MOST))
    }

    #[inline(always)]
    pub(super) fn is_most(self) -> bool {
        self.0 == MOST
    }

    /// Writes the 8-bit root. No LLR that is not 0 becomes 0, so a noiseless codeword decodes however
    /// uneven it is.
    #[inline(always)]
    pub(super) fn apply<S: Scaling, T: Lane>(
        self,
        llrs: &[u8],
        non_zero: u32,
        root: &mut [u8],
    ) -> Tally {
        let Tally { capacity, lost } = if self.0 < ONE {
            // An odd factor has no ties to round, so both signs fare alike.
            scale::<S, T, false>(llrs, S::splat(self.0 | 1), root)
        } else {
            scale::<S, T, true>(llrs, S::splat(self.0 >> 8), root)
        };
        let zeros = root.len() as u32 - non_zero;
        Tally { capacity: capacity - zeros * u32::from(CAPACITY[0]), lost: lost - zeros }
    }

    /// Writes the 16-bit root. A power of two keeps integer LLRs exact, as far as they fit.
    #[inline(always)]
    pub(super) fn widen<S: Scaling>(self, needs_range: bool, llrs: &[u8], root: &mut [u8]) {
        let finer = if needs_range { FAR_REACHING_OCTAVES } else { WIDE_OCTAVES };
        let octaves = (self.0 + self.0 / 2).ilog2() as i32 - ONE.ilog2() as i32 + finer;
        let (up, down) = (octaves.max(0) as u32, (-octaves).max(0) as u32);
        let (half, limit) = (S::splat(1 << down >> 1), S::splat((WIDE_LIMIT >> up).into()));
        for (llrs, root) in llrs.chunks_exact(S::BYTES).zip(root.chunks_exact_mut(S::BYTES)) {
            let llrs = S::load(llrs);
            let rounded =
                llrs.magnitude().wrapping_add(half).shift_right(down).max_signed(S::splat(1));
            rounded.min_signed(limit).shift_left(up).with_sign_of(llrs).store(root);
        }
    }
}

/// Multiplies by the fraction `factor`: as it is, or, with `RAISED`, times 256. The tally counts zeros too.
#[inline(always)]
fn scale<S: Scaling, T: Lane, const RAISED: bool>(
    llrs: &[u8],
    factor: S,
    root: &mut [u8],
) -> Tally {
    let (zero, largest) = (S::As::<u8>::zero(), S::As::<u8>::splat(127));
    let (mut capacity, mut lost) = (S::zero(), zero);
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

        let bins = magnitudes.shift_right(2).and(Logic::splat(63)).min_unsigned(Logic::splat(15));
        capacity = capacity.add_lanes(bytes!(S::As<u8>, |byte| CAPACITY[byte % 16]).look_up(bins));
        lost = lost.wrapping_sub(magnitudes.equal(zero));
    }
    Tally { capacity: capacity.total(), lost: S::zero().add_lanes(lost).total() }
}
