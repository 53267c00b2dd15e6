//! Which position of the mother codeword each coded bit carries (TS 38.212, 5.4.1).

use super::shape::{RateMatching, Shape};
use super::tables::SUB_BLOCK_INTERLEAVER;

/// J(i) of 5.4.1.1: the position of a codeword of `length` at `index` of the circular buffer, which
/// may be past its end.
#[inline(always)]
pub(crate) fn position_in_buffer(length: usize, index: usize) -> usize {
    let sub_block = length / 32;
    usize::from(SUB_BLOCK_INTERLEAVER[(index >> sub_block.trailing_zeros()) % 32]) * sub_block
        + (index & (sub_block - 1))
}

/// The index of the circular buffer at which sending starts (5.4.1.2).
#[inline]
pub(crate) fn first_sent(shape: &Shape) -> usize {
    let is_punctured = shape.rate_matching == RateMatching::Puncturing;
    usize::from(is_punctured) * shape.length.saturating_sub(shape.block_coded_bits())
}
