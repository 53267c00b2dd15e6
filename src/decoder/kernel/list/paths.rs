//! The paths' metrics, equation (6) of the paper, and the fork that keeps the best L of 2L.

use super::form::Form;
use super::keys::Keys;
use super::layout::SHORTEST_LIST;
use super::select;
use crate::decoder::kernel::plan::Plan;
use crate::simd::{Greatest, Isa, Lane, Least, Vector, bytes, enter, lanes, routines};

/// The lists of a row's frames.
pub(super) struct Paths<F: Form> {
    /// In steps, less the metric that the best path had after the previous word. They saturate.
    pub metrics: F::Row,
    /// The mask of the lanes that held no path after the previous word. Their metrics are saturated.
    pub empty: F::Row,
    /// Each lane's own number, which a fork sorts along with its metric. A list of 2 or 4 fills its eight
    /// lanes with copies of itself, and each copy has the numbers of the first.
    tags: F::Row,
    /// How far behind the best path a flip may land and still cause a fork, in steps, in each lane. All
    /// ones are no limit.
    reach: F::Row,
}

/// What a fork did, for each survivor.
#[derive(Clone, Copy)]
pub(super) struct Fork<R> {
    pub origin: R,
    /// The mask of the survivors that took the less likely value.
    pub flipped: R,
}

struct Selection;
routines!(Selection);

impl<F: Form<Row = R>, R: Vector> Paths<F> {
    /// Lists of one path, for the frames that have a bit in `running`.
    #[inline(always)]
    pub(super) fn new(plan: &Plan, running: u32) -> Self {
        let path = lanes!(R, |lane| lane % F::LIST).and(R::splat(plan.list_size as u32 - 1));
        let frame = lanes!(R, |lane| 1 << (lane * R::Lane::BYTES / F::FRAME_PITCH % F::FRAMES));
        let empty = path.equal(R::zero()).and(R::splat(running).has_bit(frame)).not();
        let copy_bits = SHORTEST_LIST.saturating_sub(plan.list_size) * R::Lane::BYTES;
        let tags = F::unmoved().and(R::splat_byte(!copy_bits as u8));
        Self { metrics: empty, empty, tags, reach: R::splat_byte(plan.reach()) }
    }

    #[inline(always)]
    pub(super) fn pay(&mut self, cost: R) {
        self.metrics = self.metrics.add_unsigned(cost);
    }

    #[inline(always)]
    pub(super) fn renormalise(&mut self) {
        self.metrics =
            self.metrics.wrapping_sub(F::over_list::<Least>(self.metrics)).or(self.empty);
    }

    /// A flip that would give this metric or more is beyond the reach. Forks keep the best path, so this
    /// holds for a whole node. A 16-bit step is no fixed part of a nat, so those lanes have no limit.
    #[inline(always)]
    pub(super) fn horizon(&self) -> R {
        if const { R::Lane::BYTES > 1 } {
            return R::ones();
        }
        F::over_list::<Least>(self.metrics).add_unsigned(self.reach)
    }

    /// Gives each path two children, at the costs `likely` and `unlikely`, and keeps the best L.
    #[inline(always)]
    pub(super) fn fork(&mut self, likely: R, unlikely: R) -> Fork<R> {
        let (metrics, tags) =
            self.best_of(self.metrics.add_unsigned(likely), self.metrics.add_unsigned(unlikely));
        self.adopt(metrics, tags)
    }

    /// Forks on a flip that adds `cost` to each path's metric. It does nothing if no flipped path would
    /// beat both the worst path of its list and the `horizon`.
    #[inline(always)]
    pub(super) fn fork_if_needed(&mut self, cost: R, horizon: R) -> Option<Fork<R>> {
        let flipped = self.metrics.add_unsigned(cost);
        let bar = F::over_list::<Greatest>(self.metrics).min_unsigned(horizon);
        let stays_out = flipped.max_unsigned(bar).equal(flipped);
        if F::is_all_set(stays_out) {
            return None;
        }
        let (metrics, tags) = self.best_of(self.metrics, flipped);
        if const { F::FRAMES == 1 } {
            return Some(self.adopt(metrics, tags));
        }
        // A frame that needs no fork must stay as it is, as it would in a call of its own.
        let stays = if const { F::FRAME_BYTES == 8 } {
            stays_out.all_set_by_eights()
        } else {
            F::over_list::<Least>(stays_out)
        };
        Some(self.adopt(stays.select(self.metrics, metrics), stays.select(self.tags, tags)))
    }

    /// The metrics and the tags of the survivors. A flipped child's tag is negative.
    #[inline(always)]
    fn best_of(&self, kept: R, flipped: R) -> (R, R) {
        let kept = Keys::new(kept, self.tags);
        let flipped = Keys::new(flipped, self.tags.or(R::splat(R::Lane::SIGN)));
        // Where a row takes several registers, or shuffles are slow, the sorting network is long. One
        // copy of it for all forks keeps the library small.
        if const { R::BYTES > <F::Isa as Isa>::Register::<u8>::BYTES || !F::Isa::HAS_BYTE_SHUFFLE }
        {
            return enter!(F::Isa, Selection, select::smallest(F::LIST, kept, flipped).split());
        }
        let best = select::smallest(F::LIST, kept, flipped);
        if const { F::HAS_HALVED_PARTS } { best.lower_twice() } else { best }.split()
    }

    #[inline(always)]
    fn adopt(&mut self, metrics: R, tags: R) -> Fork<R> {
        self.metrics = metrics;
        let copy = bytes!(R, |byte| byte / F::RUN % F::COPIES * F::RUN % F::SHUFFLED);
        Fork { origin: tags.and(R::splat(R::Lane::SIGN - 1)).or(copy), flipped: tags.is_negative() }
    }
}
