//! Sums over the magnitudes of a block's recovered LLRs, in steps of those LLRs.
//!
//! If a step is worth t nats, an LLR of magnitude m has the wrong sign with probability
//! p = 1 / (1 + e^(t m)). The sum of m p is then the disagreement to expect of the codeword that was
//! sent. Both `false_alarm` and the neighbour guard look for the t at which that is the one observed.

use core::f64::consts::LOG2_E;

use wide::bytemuck::cast_slice;

use super::logarithm::{exp2, log2};
use crate::code::positions::Positions;
use crate::decoder::input::{Recovered, STRIDE, Strength};
use crate::decoder::power_of_two;
use crate::simd::{Arithmetic, Isa, Lane, Logic, Scaling, Vector, enter, mask_of_bits, routines};

/// Sums of floats are kept in this many lanes on every backend, so that all round alike.
const LANES: usize = 16;
/// Odds of a wrong sign under 2 to this power count as that, which keeps every product normal.
const LEAST_LOG2_ODDS: f32 = -60.0;

/// An impulse is clipped at this many halves of the mean magnitude. At the decoding threshold that cuts under 5% of
/// Gaussian LLRs. With 4 times the mean, impulses cost the owner of a DCI up to half as many again.
const CLIP_IN_HALF_MEANS: u32 = 5;

/// A clip that changes no magnitude.
pub(super) const NO_CLIP: u32 = 1 << 15;

struct ErrorMoments;
routines!(ErrorMoments);

/// The LLRs to sum over.
#[derive(Clone, Copy)]
pub(super) enum Sums<'a> {
    Bytes(&'a [i8]),
    Halves(&'a [i16]),
}

/// Of the disagreement, at one t.
#[derive(Default)]
pub(super) struct Moments {
    /// The sum of m p.
    pub mean: f64,
    /// The sum of m² p (1 - p), which is how fast the mean falls with t.
    pub variance: f64,
    /// The sum of m³ p (1 - p), which bounds how fast the variance changes with t.
    pub third: f64,
    /// The sum of log2((1 + e^(-t m)) / 2).
    pub log2_weight: f64,
}

impl<'a> Sums<'a> {
    /// Over a block whose mother code has this `length`. The input has made up a whole stride with zeros.
    #[inline(always)]
    pub(super) fn over(block: &'a Recovered, length: usize) -> Self {
        match block.lane_bytes {
            1 => Self::Bytes(&cast_slice(&block.llrs)[..length.max(STRIDE)]),
            _ => Self::Halves(&block.llrs[..length]),
        }
    }

    /// Their sum, if none counts for more than `clip`.
    #[inline(always)]
    pub(super) fn clipped_total<I: Isa>(self, clip: u32) -> u32 {
        self.clipped_totals::<I, 1>([clip])[0]
    }

    /// The same for each of several `clips`, in one pass.
    #[inline(always)]
    pub(super) fn clipped_totals<I: Isa, const CLIPS: usize>(
        self,
        clips: [u32; CLIPS],
    ) -> [u32; CLIPS] {
        match self {
            Self::Bytes(llrs) => clipped_totals::<I::Samples, u8, CLIPS>(cast_slice(llrs), clips),
            Self::Halves(llrs) => clipped_totals::<I::Samples, u16, CLIPS>(cast_slice(llrs), clips),
        }
    }

    /// The clip that keeps an impulse, which is a large LLR of random sign, from deciding.
    #[inline(always)]
    pub(super) fn clip_for_impulses<I: Isa>(self, Strength { non_zero, total }: Strength) -> u32 {
        let clip_for = |total: u32| (CLIP_IN_HALF_MEANS * total).div_ceil(2 * non_zero);
        // A huge impulse would raise the mean itself, so that is taken of clipped magnitudes too.
        clip_for(self.clipped_total::<I>(clip_for(total)))
    }

    /// The sum of those whose LLRs contradict a codeword, which expects the `negatives` to be negative.
    #[inline(always)]
    pub(super) fn disagreement<I: Isa>(self, negatives: &Positions, clip: Option<u32>) -> u32 {
        match self {
            Self::Bytes(llrs) => disagreement::<I::Samples, u8>(cast_slice(llrs), negatives, clip),
            Self::Halves(llrs) => {
                disagreement::<I::Samples, u16>(cast_slice(llrs), negatives, clip)
            }
        }
    }

    #[inline(always)]
    pub(super) fn magnitude_at(self, position: usize) -> u32 {
        match self {
            Self::Bytes(llrs) => llrs[position].unsigned_abs().into(),
            Self::Halves(llrs) => llrs[position].unsigned_abs().into(),
        }
    }

    /// The least that is not 0.
    #[inline(always)]
    pub(super) fn least(self) -> u32 {
        // With 1 taken off, a magnitude of 0 wraps round to the largest.
        1 + match self {
            Self::Bytes(llrs) => u32::from(
                llrs.iter()
                    .fold(u8::MAX, |least, llr| llr.unsigned_abs().wrapping_sub(1).min(least)),
            ),
            Self::Halves(llrs) => u32::from(
                llrs.iter()
                    .fold(u16::MAX, |least, llr| llr.unsigned_abs().wrapping_sub(1).min(least)),
            ),
        }
    }

    /// If a step is worth `nats_per_step`, and no magnitude counts for more than `clip`.
    #[inline(always)]
    pub(super) fn moments<I: Isa>(self, nats_per_step: f64, clip: u32) -> Moments {
        let (slope, clip) = ((-nats_per_step * LOG2_E) as f32, clip as f32);
        enter!(I, ErrorMoments, {
            let mut lanes = Lanes { weights: [1.0; LANES], ..Lanes::default() };
            match self {
                Self::Bytes(llrs) => lanes.add(llrs, slope, clip),
                Self::Halves(llrs) => lanes.add(llrs, slope, clip),
            }
            lanes.total()
        })
    }
}

#[inline(always)]
fn clipped_totals<S: Scaling, T: Lane, const CLIPS: usize>(
    llrs: &[u8],
    mut clips: [u32; CLIPS],
) -> [u32; CLIPS] {
    let mut sums = [[S::zero(); 2]; CLIPS];
    for stride in llrs.as_chunks::<STRIDE>().0 {
        for (index, llrs) in stride.chunks_exact(S::BYTES).enumerate() {
            let magnitudes = S::As::<T>::load(llrs).magnitude();
            for (sums, clip) in sums.iter_mut().zip(clips) {
                let sum = &mut sums[index % 2];
                *sum = sum.add_lanes(magnitudes.min_unsigned(Logic::splat(clip.min(T::SIGN))));
            }
        }
    }
    for (total, sums) in clips.iter_mut().zip(sums) {
        *total = S::total_of_both::<T>(sums);
    }
    clips
}

#[inline(always)]
fn disagreement<S: Scaling, T: Lane>(llrs: &[u8], negatives: &Positions, clip: Option<u32>) -> u32 {
    let (mut sums, bits) =
        ([S::zero(); 2], cast_slice(&negatives.0).chunks_exact(STRIDE / T::BYTES / 8));
    for (stride, bits) in llrs.as_chunks::<STRIDE>().0.iter().zip(bits) {
        let bits = bits.chunks_exact(S::BYTES / T::BYTES / 8);
        for (index, (llrs, bits)) in stride.chunks_exact(S::BYTES).zip(bits).enumerate() {
            // Where the mask is 0 this is -min(llr, 0), and where it is -1 this is max(llr, 0).
            let mask: S::As<T> = mask_of_bits(bits);
            let mut against = mask.wrapping_sub(mask.xor(Vector::load(llrs)).min_signed(mask));
            if let Some(clip) = clip {
                against = against.min_unsigned(Logic::splat(clip.min(T::SIGN)));
            }
            sums[index % 2] = sums[index % 2].add_lanes(against);
        }
    }
    S::total_of_both::<T>(sums)
}

/// [`Moments`] in the making.
#[derive(Default)]
struct Lanes {
    count: usize,
    means: [f32; LANES],
    variances: [f32; LANES],
    thirds: [f32; LANES],
    /// Products of 1 + e^(-t m). Each is from 1 to 2^64.
    weights: [f32; LANES],
}

impl Lanes {
    /// A magnitude times `slope` is log2 of the odds that its sign is wrong.
    #[inline(always)]
    fn add<T: Copy + Into<f32>>(&mut self, llrs: &[T], slope: f32, clip: f32) {
        self.count += llrs.len();
        for llrs in llrs.as_chunks::<LANES>().0 {
            for (lane, &llr) in llrs.iter().enumerate() {
                // Comparisons compile to one instruction, where `min` and `max` would also mind NaN.
                let magnitude = llr.into().abs();
                let magnitude = if magnitude < clip { magnitude } else { clip };
                let log2_odds = slope * magnitude;
                let odds =
                    exp2(if log2_odds > LEAST_LOG2_ODDS { log2_odds } else { LEAST_LOG2_ODDS });
                let share = magnitude / (1.0 + odds);
                self.means[lane] += share * odds;
                self.variances[lane] += share * odds * share;
                self.thirds[lane] += share * odds * share * magnitude;
                self.weights[lane] *= 1.0 + odds;
            }
        }
    }

    /// One copy serves every backend and both types of LLR.
    #[inline(never)]
    fn total(&self) -> Moments {
        // Each is centred on 1, so that the product of all fits an f64.
        let weights = self.weights.map(|weight| f64::from(weight) * power_of_two(-32));
        let log2_product = log2(across(weights, |a, b| a * b)) + (32 * LANES) as f64;
        Moments {
            mean: across(self.means, |a, b| a + b).into(),
            variance: across(self.variances, |a, b| a + b).into(),
            third: across(self.thirds, |a, b| a + b).into(),
            log2_weight: log2_product - self.count as f64,
        }
    }
}

#[inline(always)]
fn across<T: Copy>(mut lanes: [T; LANES], combine: impl Fn(T, T) -> T) -> T {
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            lanes[lane] = combine(lanes[lane], lanes[lane + half]);
        }
    }
    lanes[0]
}
