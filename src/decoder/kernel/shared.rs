//! The stages of one path, as plain arrays. The stage of `n` words starts at word `n`, so the
//! channel's LLRs, the root, start at LLR N.

use super::llr;
use crate::code::positions::WORD;
use crate::decoder::plan::Plan;
use crate::decoder::scratch::SharedStages;
use crate::simd::{Isa, Lane, Vector, enter, routines};

/// Computes the stages down to the first live word. What the frozen bits before it add to the metric
/// is the same for all paths, so it is left out.
#[inline(always)]
pub(super) fn descend<I: Isa, T: Lane>(stages: &mut SharedStages, plan: &Plan) {
    // Each size has code of its own, without a loop.
    macro_rules! steps {
        ($($words:literal)*) => {{$(
            if $words * WORD < plan.code.length() {
                if plan.first_live_word() & $words == 0 {
                    fill::<I, T>(stages, $words, Left);
                } else {
                    fill::<I, T>(stages, $words, PastFrozen);
                }
            }
        )*}};
    }
    enter!(I, FrozenPrefix, steps!(32 16 8 4 2 1));
}

struct FrozenPrefix;
routines!(FrozenPrefix);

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

/// Computes the stage of 4 or more `words` from the one above it.
#[inline(always)]
pub(super) fn fill_large<I: Isa, T: Lane>(
    stages: &mut SharedStages,
    words: usize,
    child: impl Child,
) {
    match words {
        4 => fill::<I, T>(stages, 4, child),
        8 => fill::<I, T>(stages, 8, child),
        16 => fill::<I, T>(stages, 16, child),
        _ => fill::<I, T>(stages, 32, child),
    }
}

#[inline(always)]
fn fill<I: Isa, T: Lane>(stages: &mut SharedStages, words: usize, child: impl Child) {
    let bytes = words * WORD * T::BYTES;
    // Where shuffles are slow anyway, short code is better than unrolled code.
    let bytes =
        if I::HAS_BYTE_SHUFFLE || words == 1 { bytes } else { core::hint::black_box(bytes) };
    if words * WORD * T::BYTES < I::Bytes32::<T>::BYTES {
        fill_by::<I::Bytes16<T>>(stages, WORD * T::BYTES, child);
    } else {
        fill_by::<I::Bytes32<T>>(stages, bytes, child);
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
