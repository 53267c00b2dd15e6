//! The stages of one path, as plain arrays. The stage of `n` words starts at word `n`, so the
//! channel's LLRs, the root, start at LLR N.

use super::llr;
use crate::code::MAX_LENGTH;
use crate::code::positions::WORD;
use crate::decoder::kernel::plan::Plan;
use crate::simd::{Isa, Lane, Vector, enter, routines};

/// The root and all stages below it, for LLRs of up to 16 bits.
pub(super) type SharedStages = [u8; 2 * MAX_LENGTH * size_of::<i16>()];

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

#[inline(always)]
fn fill<I: Isa, T: Lane>(stages: &mut SharedStages, words: usize, child: impl Child) {
    let bytes = words * WORD * T::BYTES;
    let (stage, parent) = stages[bytes..].split_at_mut(bytes);
    fill_from::<I, T>(stage, parent, words, child);
}

/// Computes a `stage` of `words` words, which should be a constant, from its `parent`.
#[inline(always)]
pub(super) fn fill_from<I: Isa, T: Lane>(
    stage: &mut [u8],
    parent: &[u8],
    words: usize,
    child: impl Child,
) {
    let bytes = words * WORD * T::BYTES;
    if bytes < I::Bytes32::<T>::BYTES {
        return fill_by::<I::Bytes16<T>>(stage, parent, bytes, child);
    }
    // Without a byte shuffle the kernel is slow anyway, so a hidden count keeps the loop short.
    let bytes = if I::HAS_BYTE_SHUFFLE { bytes } else { core::hint::black_box(bytes) };
    fill_by::<I::Bytes32<T>>(stage, parent, bytes, child);
}

#[inline(always)]
fn fill_by<V: Vector>(stage: &mut [u8], parent: &[u8], bytes: usize, child: impl Child) {
    let (a, b) = parent[..2 * bytes].split_at(bytes);
    let halves = a.chunks_exact(V::BYTES).zip(b.chunks_exact(V::BYTES));
    for (j, (llrs, (a, b))) in stage[..bytes].chunks_exact_mut(V::BYTES).zip(halves).enumerate() {
        child.of(V::load(a), V::load(b), j * V::BYTES).store(llrs);
    }
}
