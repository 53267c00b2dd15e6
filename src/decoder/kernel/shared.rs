//! The stages before the first fork, which all paths share. The stage of `n` words starts at word `n`, so the
//! channel's LLRs, the root, start at LLR N.

use super::llr;
use crate::code::positions::WORD;
use crate::decoder::input::SharedStages;
use crate::decoder::kernel::plan::Plan;
use crate::simd::{Isa, Lane, Vector, enter, routines};

/// Computes the stages down to the first live word. What the frozen bits before it add to the metric
/// is the same for all paths, so it is left out.
#[inline(always)]
pub(super) fn descend<I: Isa, T: Lane>(stages: &mut SharedStages, plan: &Plan) {
    // Each size of stage has code of its own. Its loop then has a constant count, and is unrolled.
    macro_rules! steps {
        ($($words:literal)*) => {{$(
            if $words * WORD < plan.code.length() {
                if plan.first_live_word() & $words == 0 {
                    fill::<I, T>(stages, $words, false);
                } else {
                    fill::<I, T>(stages, $words, true);
                }
            }
        )*}};
    }
    enter!(I, FrozenPrefix, steps!(32 16 8 4 2 1));
}

struct FrozenPrefix;
routines!(FrozenPrefix);

/// Computes the stage of `words` words, which should be a constant: the left child of the stage above it
/// or, if that child is frozen, the right one.
#[inline(always)]
fn fill<I: Isa, T: Lane>(stages: &mut SharedStages, words: usize, is_right: bool) {
    let bytes = words * WORD * T::BYTES;
    if bytes < I::Bytes32::<T>::BYTES {
        return fill_by::<I::Bytes16<T>>(stages, bytes, is_right);
    }
    // Without a byte shuffle the search is slow anyway. Hiding the count keeps this loop rolled there, which
    // saves code.
    let bytes = if I::HAS_BYTE_SHUFFLE { bytes } else { core::hint::black_box(bytes) };
    fill_by::<I::Bytes32<T>>(stages, bytes, is_right);
}

#[inline(always)]
fn fill_by<V: Vector>(stages: &mut SharedStages, bytes: usize, is_right: bool) {
    let (stage, parent) = stages[bytes..4 * bytes].split_at_mut(bytes);
    let (a, b) = parent.split_at(bytes);
    let halves = a.chunks_exact(V::BYTES).zip(b.chunks_exact(V::BYTES));
    for (llrs, (a, b)) in stage.chunks_exact_mut(V::BYTES).zip(halves) {
        let (a, b) = (V::load(a), V::load(b));
        if is_right { a.add_signed(b) } else { llr::f(a, b) }.store(llrs);
    }
}
