//! What the receiver knows of single positions of the codeword, applied to LLRs in vectors of `V`.

use wide::bytemuck::cast_slice;

use super::block::Block;
use crate::RateMatching;
use crate::code::positions::Positions;
use crate::simd::{Lane, Vector, mask_of_bits};

/// Turns the signs so that the search looks for a codeword whose known bits are zeros, in LLRs that are
/// positive for 0. Shortened bits took no part in the gain, and enter here at full scale.
#[inline(always)]
pub(super) fn apply_what_is_known<V: Vector>(block: &Block, root: &mut [u8]) {
    if let Some(turned) = block.turned_signs() {
        update::<V>(
            root,
            &turned,
            #[inline(always)]
            |llrs, mask| llrs.negate_where(mask),
        );
    }
    if block.shape.rate_matching == RateMatching::Shortening {
        set_shortened(block, V::splat(V::Lane::SIGN - 1), root);
    }
}

/// Zeros the shortened positions, if the caller may have put anything there.
#[inline(always)]
pub(super) fn erase_junk<V: Vector>(block: &Block, llrs: &mut [u8]) {
    if block.has_junk() {
        set_shortened(block, V::zero(), llrs);
    }
}

#[inline(always)]
fn set_shortened<V: Vector>(block: &Block, value: V, llrs: &mut [u8]) {
    update::<V>(
        llrs,
        block.shortened,
        #[inline(always)]
        |llrs, mask| mask.select(value, llrs),
    );
}

#[inline(always)]
fn update<V: Vector>(llrs: &mut [u8], positions: &Positions, change: impl Fn(V, V) -> V) {
    let bits = cast_slice(&positions.0).chunks_exact(V::LANES / 8);
    for (llrs, bits) in llrs.chunks_exact_mut(V::BYTES).zip(bits) {
        change(V::load(llrs), mask_of_bits(bits)).store(llrs);
    }
}
