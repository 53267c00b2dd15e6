//! The paths' metrics, equation (6) of the paper, and the fork that keeps the best L of 2L.

use super::form::Form;
use crate::simd::{Greatest, Least, Vector, lanes};

/// The lists of a row's frames.
///
/// Selection sorts 16-bit *keys*: a metric above a *tag*, which names the lane and says whether the
/// bit is flipped. To fit, a metric is kept as its excess over `floor`, already shifted, with a tag
/// of all ones. One that saturates is hopeless and stays so; that also marks an empty lane.
pub(super) struct List<F: Form> {
    metrics: F::Work,
    /// What renormalising has taken off every path's metric.
    floor: F::Work,
}

/// What a fork did, for each survivor.
#[derive(Clone, Copy)]
pub(super) struct Fork<R> {
    pub origin: R,
    /// The mask of those that took the less likely value.
    pub flipped: R,
}

impl<F: Form<Work = R>, R: Vector> List<F> {
    const TAG_BITS: u32 = F::FRAME_LANES.ilog2() + 1;
    const TAG: u16 = (1 << Self::TAG_BITS) - 1;
    const MAX_EXCESS: u16 = u16::MAX >> Self::TAG_BITS;

    /// Lists of one path.
    #[inline(always)]
    pub(super) fn new() -> Self {
        let metrics =
            lanes!(R, |lane| if lane.is_multiple_of(F::LIST) { Self::TAG } else { u16::MAX });
        Self { metrics, floor: R::zero() }
    }

    /// A magnitude on the scale of the metrics. Its tag bits, at least four, are 0.
    #[inline(always)]
    pub(super) fn cost(magnitude: R) -> R {
        magnitude.min_u16(R::splat(Self::MAX_EXCESS)).shift_left(Self::TAG_BITS)
    }

    #[inline(always)]
    pub(super) fn pay(&mut self, cost: R) {
        self.metrics = self.metrics.add_u16(cost);
    }

    /// Pays a magnitude that is the same for all of a frame's paths.
    #[inline(always)]
    pub(super) fn pay_together(&mut self, magnitude: R) {
        self.floor = self.floor.add_u16(magnitude);
    }

    /// Pays a magnitude of any size, and moves the floor up to the best path.
    #[inline(always)]
    pub(super) fn pay_and_renormalise(&mut self, magnitude: R) {
        let hopeless = self.hopeless();
        let excess = self.metrics.shift_right(Self::TAG_BITS).add_u16(magnitude).or(hopeless);
        let best = F::over_list::<Least>(excess);
        self.pay_together(best);
        self.metrics = Self::cost(excess.sub(best)).or(hopeless).or(R::splat(Self::TAG));
    }

    /// The mask of the lanes that are empty, or whose path is too far behind to count.
    #[inline(always)]
    pub(super) fn hopeless(&self) -> R {
        self.metrics.equal(R::splat(u16::MAX))
    }

    /// A lower bound of each frame's metrics.
    #[inline(always)]
    pub(super) fn floor(&self) -> R {
        self.floor
    }

    #[inline(always)]
    pub(super) fn whole_metrics(&self) -> R {
        self.floor.add_u16(self.metrics.shift_right(Self::TAG_BITS))
    }

    /// Offers each path a flip at `cost`, and keeps the best L of the 2L.
    #[inline(always)]
    pub(super) fn fork(&mut self, cost: R) -> Fork<R> {
        let kept = Self::key::<0>(self.metrics);
        if const { F::LIST == 1 } {
            return Fork { origin: F::unmoved(), flipped: R::zero() };
        }
        self.adopt(F::smallest(kept, Self::key::<1>(self.metrics.add_u16(cost))))
    }

    /// As `fork`, unless no flip would enter any frame's list.
    #[inline(always)]
    pub(super) fn fork_if_needed(&mut self, cost: R) -> Option<Fork<R>> {
        let flipped = self.metrics.add_u16(cost);
        let stays_out = flipped.max_u16(F::over_list::<Greatest>(self.metrics)).equal(flipped);
        if stays_out.is_all_set() {
            return None;
        }
        let kept = Self::key::<0>(self.metrics);
        let best = F::smallest(kept, Self::key::<1>(flipped));
        if const { F::FRAMES == 1 } {
            return Some(self.adopt(best));
        }
        // Lane order breaks later ties, so a frame that needs no fork must keep its order, as it
        // would in a call of its own.
        Some(self.adopt(F::over_list::<Least>(stays_out).select(kept, best)))
    }

    /// Removes each path whose wanted child, the flipped one where `wants_flip`, would not survive a
    /// `fork` at `cost`. Returns their mask. Nothing is paid.
    #[inline(always)]
    pub(super) fn remove_losers_of_fork(&mut self, cost: R, wants_flip: R) -> R {
        let kept = Self::key::<0>(self.metrics);
        let flipped = Self::key::<1>(self.metrics.add_u16(cost));
        let worst = F::over_list::<Greatest>(F::smallest(kept, flipped));
        // A flip may cost more than a key holds. It must not lose to the empty lanes that it ties with.
        let bar = worst.or(worst.or(R::splat(Self::TAG)).equal(R::splat(u16::MAX)));
        let losers = wants_flip.select(flipped, kept).max_u16(bar).equal(bar).not();
        self.metrics = self.metrics.or(losers);
        losers
    }

    #[inline(always)]
    fn key<const FLIPPED: usize>(metrics: R) -> R {
        metrics.xor(lanes!(R, |lane| Self::TAG as usize - 2 * (lane % F::FRAME_LANES) - FLIPPED))
    }

    #[inline(always)]
    fn adopt(&mut self, keys: R) -> Fork<R> {
        self.metrics = keys.or(R::splat(Self::TAG));
        // Without its flip bit, a tag is the first byte of a pattern's lane.
        let first_bytes = keys.low_byte_twice().and(R::splat((Self::TAG - 1) * 0x0101));
        Fork { origin: first_bytes.or(R::splat(0x0100)), flipped: keys.has_bit(R::splat(1)) }
    }
}
