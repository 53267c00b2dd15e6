//! The stages of one path, as plain arrays. The stage of `n` words starts at word `n`, so the
//! channel's LLRs, the root, start at LLR N.

use super::llr;
use super::walk::bounded;
use crate::code::positions::WORD;
use crate::decoder::plan::Plan;
use crate::decoder::scratch::SharedStages;
use crate::simd::{Isa, Lane, Logic, Vector};

/// Computes the stages down to the first live word. What the frozen bits before it add to the metric
/// is the same for all paths, so it is left out.
#[inline(always)]
pub(super) fn descend<I: Isa, T: Lane>(stages: &mut SharedStages, plan: &Plan) {
    let mut words = plan.code.length() / WORD;
    while words > 1 {
        words /= 2;
        if plan.first_live_word() & words == 0 {
            fill::<I, T>(stages, bounded(words), Left);
        } else {
            fill::<I, T>(stages, bounded(words), PastFrozen);
        }
    }
}

/// How a child's LLRs follow from the halves of its parent, `offset` bytes in.
pub(super) trait Child {
    fn of<V: Vector>(&self, a: V, b: V, offset: usize) -> V;
}

pub(super) struct Left;

impl Child for Left {
    #[inline(always)]
    fn of<V: Vector>(&self, a: V, b: V, _offset: usize) -> V {
        llr::f(a, b)
    }
}

pub(super) struct PastFrozen;

impl Child for PastFrozen {
    #[inline(always)]
    fn of<V: Vector>(&self, a: V, b: V, _offset: usize) -> V {
        a.add_signed(b)
    }
}

/// Computes the stage of `words` words from the one above it.
#[inline(always)]
pub(super) fn fill<I: Isa, T: Lane>(stages: &mut SharedStages, words: usize, child: impl Child) {
    let bytes = words * WORD * T::BYTES;
    if bytes < I::Samples::BYTES {
        fill_by::<I::Bytes16<T>>(stages, WORD * T::BYTES, child);
    } else {
        fill_by::<<I::Samples as Logic>::As<T>>(stages, bytes, child);
    }
}

#[inline(always)]
fn fill_by<V: Vector>(stages: &mut SharedStages, bytes: usize, child: impl Child) {
    let (stage, parent) = stages[bytes..4 * bytes].split_at_mut(bytes);
    let (a, b) = parent.split_at(bytes);
    let halves = a.chunks_exact(V::BYTES).zip(b.chunks_exact(V::BYTES));
    for (j, (llrs, (a, b))) in stage.chunks_exact_mut(V::BYTES).zip(halves).enumerate() {
        child.of(V::load(a), V::load(b), j * V::BYTES).store(llrs);
    }
}
