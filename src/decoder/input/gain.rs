//! Scales a block's LLRs to the kernel's range, in integers, so that every CPU gets the same.
//!
//! Min-sum does not care about scale, but rounding and saturation do. The gain brings the *typical*
//! magnitude to a fixed value. That is the mean of the non-zero magnitudes, with any outliers
//! clipped, so that a few huge LLRs do not flatten the rest.

use super::Strength;
use crate::decoder::plan::Plan;
use crate::simd::Vector;

/// Means carry this many bits below the point.
const FRACTION_BITS: u32 = 4;
/// Gaussian noise almost never gives a magnitude of this many times the mean.
const OUTLIER_RATIO: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Target {
    /// What the typical magnitude becomes.
    typical: u32,
    /// The largest magnitude, in sixteenths of that.
    headroom: u32,
}

impl Target {
    /// By the code's rate: below 1/16, 1/8, 1/4, and the rest. A low rate lives on long sums, which
    /// must not saturate, and a high one on telling weak LLRs apart. Each value lies on a measured
    /// plateau of the error rate.
    const NARROW: [Self; 4] =
        [Self::new(8, 127), Self::new(10, 127), Self::new(12, 127), Self::new(16, 127)];
    /// Here the path metrics set the bound: at list size 32 they span 1023.
    const WIDE: [Self; 4] =
        [Self::new(12, 255), Self::new(15, 255), Self::new(18, 255), Self::new(24, 255)];

    const fn new(typical: u32, largest: u32) -> Self {
        Self { typical, headroom: (largest << FRACTION_BITS) / typical }
    }

    #[inline(always)]
    pub(super) fn for_plan(plan: &Plan) -> Self {
        let thirty_seconds = (32 * plan.code.block_bits()) >> plan.code.length().trailing_zeros();
        let class = (thirty_seconds | 1).ilog2().min(3) as usize;
        if plan.is_narrow { Self::NARROW[class] } else { Self::WIDE[class] }
    }
}

/// Scales `llrs`, of which one step is `unit`, in place. None that is not 0 becomes 0, so a
/// noiseless codeword decodes however uneven its magnitudes are.
#[inline(always)]
pub(super) fn quantise<V: Vector>(llrs: &mut [V], target: Target, unit: f64) -> Strength {
    let (mut sum, mut counts, mut largest) = (Total::<V>::new(), V::zero(), V::zero());
    for llr in &*llrs {
        sum.add(llr.magnitude());
        largest = largest.max_u16(llr.magnitude());
        counts = counts.add(llr.magnitude().min_u16(V::splat(1)));
    }
    let non_zero = counts.sum_of_lanes();
    if non_zero == 0 {
        return Strength::default();
    }
    let mut typical = (sum.get() << FRACTION_BITS) / non_zero;
    let ordinary = V::splat(((OUTLIER_RATIO * typical) >> FRACTION_BITS).min(1 << 15) as u16);
    if !largest.max_u16(ordinary).equal(ordinary).is_all_set() {
        typical = clipped_mean(llrs, typical, non_zero);
    }

    // Magnitudes are clipped and moved up to fill 15 bits, so that the factor is a fraction.
    let clip = ((typical * target.headroom) >> (2 * FRACTION_BITS)).min(i16::MAX as u32) as u16;
    let shift = clip.leading_zeros() - 1;
    let factor = (target.typical << (15 + FRACTION_BITS - shift)) / typical;
    let mut total = V::zero();
    for llr in &mut *llrs {
        let clipped = llr.magnitude().min_u16(V::splat(clip));
        let magnitude =
            clipped.shift_left(shift).mul_fraction(V::splat(factor as u16)).max_i16(V::splat(1));
        total = total.add(magnitude);
        *llr = magnitude.with_sign_of(*llr);
    }
    let zeros = (llrs.len() * V::LANES) as u32 - non_zero;
    Strength {
        non_zero: non_zero as usize,
        total: total.sum_of_lanes() - zeros,
        step: unit * f64::from(1 << (15 - shift)) / f64::from(factor),
    }
}

/// Clips to twice the mean and averages again, until that changes little.
#[inline(always)]
fn clipped_mean<V: Vector>(llrs: &[V], mut mean: u32, non_zero: u32) -> u32 {
    loop {
        let clip = V::splat((2 * mean).div_ceil(1 << FRACTION_BITS).min(1 << 15) as u16);
        let mut sum = Total::new();
        for llr in llrs {
            sum.add(llr.magnitude().min_u16(clip));
        }
        let clipped_mean = (sum.get() << FRACTION_BITS) / non_zero;
        if 4 * clipped_mean >= 3 * mean {
            return clipped_mean;
        }
        mean = clipped_mean;
    }
}

/// A sum of up to 128 vectors that 16-bit lanes could not hold.
struct Total<V> {
    wrapped: V,
    high_bytes: V,
}

impl<V: Vector> Total<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { wrapped: V::zero(), high_bytes: V::zero() }
    }

    #[inline(always)]
    fn add(&mut self, magnitudes: V) {
        self.wrapped = self.wrapped.add(magnitudes);
        self.high_bytes = self.high_bytes.add(magnitudes.shift_right(8));
    }

    #[inline(always)]
    fn get(self) -> u32 {
        let low_bytes = self.wrapped.sub(self.high_bytes.shift_left(8));
        low_bytes.sum_of_lanes() + (self.high_bytes.sum_of_lanes() << 8)
    }
}
