//! The min-sum functions, with saturation, on signed lanes of either width.

use crate::simd::Vector;

/// The left child's LLR, sign(a) sign(b) min(|a|, |b|), in a form that needs no signs.
#[inline(always)]
pub(super) fn f<V: Vector>(a: V, b: V) -> V {
    a.min_signed(b).max_signed(V::zero().sub_signed(a.max_signed(b)))
}

/// What deciding 0 adds to a path's metric: the magnitude of a negative LLR.
#[inline(always)]
pub(super) fn cost_of_zero<V: Vector>(llrs: V) -> V {
    cost_of_one(llrs).wrapping_sub(llrs)
}

#[inline(always)]
pub(super) fn cost_of_one<V: Vector>(llrs: V) -> V {
    llrs.max_signed(V::zero())
}

/// `cost_of_zero(f(a, b))`. With the `sum` of the two at hand, this takes two instructions fewer.
#[inline(always)]
pub(super) fn cost_of_frozen_left<V: Vector>(a: V, b: V, sum: V) -> V {
    a.max_signed(b).max_signed(cost_of_one(sum)).wrapping_sub(cost_of_one(sum))
}
