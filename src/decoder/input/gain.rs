//! Scales a block's LLRs to the point where it could just be decoded, in integers, so that every CPU
//! gets the same.
//!
//! Min-sum does not care about scale, but rounding and saturation do. An LLR of x nats carries
//! 1 - h2(1 / (1 + e^x)) bits, its capacity. The gain makes the block's capacity about K bits, at
//! [`STEPS_PER_NAT`]. So the LLRs that decide keep their resolution, and the strong ones saturate,
//! which costs nothing. A frame that can be decoded is truly at least that strong, so a path that
//! seems some nats behind is at least that far behind.
//!
//! Capacity alone misleads where many LLRs round to nothing: the strong ones may add up to K bits,
//! and yet not fix the word. Such a block gets more gain, and its metrics are then not in nats.

use wide::bytemuck::cast_slice;

use super::Strength;
use super::scaling::{FULL_BIT, Gain, Tally};
use super::spread;
use crate::simd::{Isa, Lane, enter, routines};

pub(in crate::decoder) const STEPS_PER_NAT: u32 = 10;

/// In white noise, the mean magnitude in sixteenths of a step at which an LLR carries 0, 1/32, 2/32 ...
/// of a bit. The first two are higher than that, since rounding would cost more than saturation does.
const MEAN_BY_RATE: [u16; 32] = [
    80, 80, 80, 101, 121, 140, 160, 179, 198, 218, 239, 260, 282, 306, 331, 358, 386, 416, 450,
    485, 524, 568, 614, 668, 728, 796, 876, 974, 1094, 1251, 1476, 1870,
];
/// No gain lifts the capacity to a full bit an LLR.
const MOST_CAPACITY: u32 = FULL_BIT * 93 / 100;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub gain: Gain,
    pub is_in_nats: bool,
    /// A weak part lies far below a strong one. Eight bits cannot resolve it and keep the other above
    /// its sums.
    pub has_two_scales: bool,
}

struct UnevenGain;
routines!(UnevenGain);

/// Writes the 8-bit `root` of a block of `block_bits`, which must not be silent.
#[inline(always)]
pub(super) fn quantise<I: Isa, T: Lane>(
    llrs: &[u8],
    strength: Strength,
    block_bits: usize,
    root: &mut [u8],
) -> Choice {
    let Strength { non_zero, total } = strength;
    let rate = (FULL_BIT * block_bits as u32 / non_zero).min(MOST_CAPACITY);
    let mean = u32::from(MEAN_BY_RATE[(rate + 4) as usize / 8]);
    let aim = Aim { non_zero, capacity: rate * non_zero * 7 / 8, mean };

    // The gain of white noise is never much too high, and nearly always enough.
    let gain = Gain::of_ratio(mean * non_zero, 16 * total);
    let tally = gain.apply::<I::Samples, T>(llrs, non_zero, root);
    let is_enough = if tally.capacity >= aim.capacity {
        !aim.loses_many(tally)
    } else {
        // Coarse integers never round to nothing, so that alone does not make a block even.
        tally.lost == 0 && !spread::has_a_single_step(cast_slice(root))
    };
    if is_enough {
        return Choice { gain, is_in_nats: true, has_two_scales: false };
    }
    enter!(I, UnevenGain, aim.raise::<I, T>(gain, tally, llrs, root))
}

#[derive(Clone, Copy)]
struct Aim {
    non_zero: u32,
    capacity: u32,
    /// From `MEAN_BY_RATE`.
    mean: u32,
}

/// Why a gain is being tried.
#[derive(Clone, Copy, PartialEq)]
enum Try {
    /// Doubling, until the capacity is reached.
    Capacity,
    /// A quarter less than that; or the first gain, if that reached it.
    Back,
    /// Half as much again, for the LLRs that round to nothing. More would saturate sums that decide.
    Raised,
    /// Until the weak part of the block, of so many LLRs, is resolved.
    WeakPart(u32),
}

impl Aim {
    /// An even block has less capacity than noise of its mean, but nothing to gain.
    #[inline(always)]
    fn is_reached(self, tally: Tally) -> bool {
        tally.capacity >= self.capacity || tally.lost == 0
    }

    /// Over twice the share that white noise would lose.
    #[inline(always)]
    fn loses_many(self, tally: Tally) -> bool {
        tally.lost * self.mean > 14 * self.non_zero
    }

    #[inline(always)]
    fn raise<I: Isa, T: Lane>(
        self,
        mut gain: Gain,
        mut tally: Tally,
        llrs: &[u8],
        root: &mut [u8],
    ) -> Choice {
        // Seen before more gain saturates the strong part.
        let has_a_gap = spread::has_a_gap(cast_slice(root), self.non_zero);
        let mut last = if self.is_reached(tally) { Try::Back } else { Try::Capacity };
        loop {
            let (quarters, next) = match last {
                _ if gain.is_most() => break,
                Try::Capacity if !self.is_reached(tally) => (8, Try::Capacity),
                Try::Capacity => (3, Try::Back),
                Try::Back if !self.loses_many(tally) => break,
                Try::Back if spread::strong_part_is_sure(cast_slice(root)) => {
                    (16, Try::WeakPart(tally.lost))
                }
                Try::Back => (6, Try::Raised),
                Try::WeakPart(count) if 2 * tally.lost > count => (16, last),
                Try::WeakPart(count) if 16 * tally.lost > count => (8, last),
                Try::Raised | Try::WeakPart(_) => break,
            };
            (gain, last) = (gain.times_quarters(quarters), next);
            tally = gain.apply::<I::Samples, T>(llrs, self.non_zero, root);
        }
        let is_in_nats = matches!(last, Try::Capacity | Try::Back);
        // What is lost enters the root as whole steps, and so as noise.
        let stays_lost = 4 * tally.lost > self.non_zero;
        let has_two_scales = has_a_gap || stays_lost || matches!(last, Try::WeakPart(_));
        Choice { gain, is_in_nats, has_two_scales }
    }
}
