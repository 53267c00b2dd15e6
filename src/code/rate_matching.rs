//! Which position of the mother codeword each coded bit carries (TS 38.212, 5.4.1).

use super::MAX_LENGTH;
use super::positions::Positions;
use super::shape::{RateMatching, Shape};
use super::tables::SUB_BLOCK_INTERLEAVER;
use super::triangle::Triangle;

/// J(i) of 5.4.1.1: the codeword position at index `i` of the circular buffer.
fn position_in_buffer(shape: &Shape, index: usize) -> usize {
    if !shape.sub_block_interleaved {
        return index;
    }
    let run = shape.length / 32;
    usize::from(SUB_BLOCK_INTERLEAVER[index >> run.trailing_zeros()]) * run + (index & (run - 1))
}

/// The index of the circular buffer at which sending starts (5.4.1.2).
pub(crate) fn first_sent(shape: &Shape) -> usize {
    match shape.rate_matching {
        RateMatching::Puncturing => shape.length - shape.block_coded_bits(),
        RateMatching::Repetition | RateMatching::Shortening => 0,
    }
}

/// The coded bits after which a block repeats itself, or ends.
pub(crate) fn period(shape: &Shape) -> usize {
    let count = shape.block_coded_bits();
    if shape.channel_interleaved { count } else { count.min(shape.length) }
}

/// The positions that are punctured or shortened.
pub(super) fn unsent_positions(shape: &Shape) -> Positions {
    let first = first_sent(shape);
    let mut unsent = Positions::EMPTY;
    for index in (0..first).chain(first + shape.block_coded_bits()..shape.length) {
        unsent.insert(position_in_buffer(shape, index));
    }
    unsent
}

/// Writes the codeword position of each coded bit of a [`period`], in the order of sending.
pub(super) fn map_coded_bits(shape: &Shape, triangle: &Triangle, sent: &mut [u16]) {
    let mut buffer = [0; MAX_LENGTH];
    let buffer = &mut buffer[..shape.length];
    for (index, position) in buffer.iter_mut().enumerate() {
        *position = position_in_buffer(shape, index) as u16;
    }
    let first = first_sent(shape);
    if shape.channel_interleaved {
        triangle.interleave(sent, |selected| buffer[(first + selected) & (shape.length - 1)]);
    } else {
        sent.copy_from_slice(&buffer[first..first + sent.len()]);
    }
}
