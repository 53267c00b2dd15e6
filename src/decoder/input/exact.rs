//! Rate recovery in floating point, for the verdict on a block that 16 bits hold only roughly.

use wide::bytemuck::{cast, cast_slice};

use super::block::Block;
use super::floats::exactly;
use super::frames::Llrs;
use crate::code::MAX_LENGTH;
use crate::code::positions::{OCTET, Positions};
use crate::code::rate_matching::first_sent;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::MAX_SIDE;
use crate::simd::{Isa, enter, routines};

struct ExactRecovery;
routines!(ExactRecovery);

/// After rate recovery, the sum of the magnitudes whose signs are not as in `negatives`, and that of all.
#[cold]
#[inline(never)]
pub(in crate::decoder) fn exact_disagreement<I: Isa>(
    block: Block,
    negatives: &Positions,
) -> (f64, f64) {
    enter!(I, ExactRecovery, {
        let (mut sums, length) = ([0.0; MAX_LENGTH], block.shape.length);
        add_up(&block, &mut sums);
        let negatives = match block.shape.sub_block_interleaved && !block.is_recovered {
            true => in_buffer_order(negatives, length),
            false => *negatives,
        };
        // There is a sum for each bit of a byte, so that no addition waits for the last.
        let (mut disagreeing, mut totals) = ([0.0; OCTET], [0.0; OCTET]);
        let octets = sums[..length].as_chunks::<OCTET>().0;
        for (sums, &negatives) in octets.iter().zip(cast_slice::<_, u8>(&negatives.0)) {
            for (bit, sum) in sums.iter().enumerate() {
                let is_against = (sum.to_bits() ^ u64::from(negatives) << (63 - bit)) >> 63;
                disagreeing[bit] += f64::from_bits(sum.abs().to_bits() & is_against.wrapping_neg());
                totals[bit] += sum.abs();
            }
        }
        (disagreeing.iter().sum(), totals.iter().sum())
    })
}

/// Adds the block's LLRs into the circular buffer, or into the codeword if the caller recovered them.
#[inline(always)]
fn add_up(block: &Block, sums: &mut [f64; MAX_LENGTH]) {
    let (length, triangle) = (block.shape.length, block.triangle);
    let first = if block.is_recovered { 0 } else { first_sent(block.shape) };
    // A piece is a column of the channel interleaver, or else a run that does not wrap round the buffer.
    let (mut values, mut start, mut column) = ([0.0; MAX_SIDE], 0, 0);
    while start < block.llrs.len() {
        let end = match block.is_transposed() {
            true => triangle.column_starts[column + 1].into(),
            false => block.llrs.len().min(start + length.min(MAX_SIDE)),
        };
        let values = &mut values[..end - start];
        match block.llrs.part(start, values.len()) {
            Llrs::I8(_) => unreachable!("bytes are never rounded"),
            Llrs::I16(llrs) => {
                for (value, &llr) in values.iter_mut().zip(llrs) {
                    *value = llr.into();
                }
            }
            Llrs::F32(llrs) => {
                for (value, &llr) in values.iter_mut().zip(llrs) {
                    *value = exactly(llr);
                }
            }
        }
        if block.is_transposed() {
            for (value, &row_start) in values.iter().zip(&triangle.row_starts) {
                sums[(first + usize::from(row_start) + column)
                    & (length - 1)
                    & (MAX_LENGTH - 1)] += value;
            }
        } else {
            for (value, sum) in values.iter().zip(&mut sums[(first + start) & (length - 1)..]) {
                *sum += value;
            }
        }
        (start, column) = (end, column + 1);
    }
    if block.has_junk() {
        block.shortened.iter().for_each(|position| sums[position] = 0.0);
    }
}

/// The bits of a codeword of `length`, as the sub-block interleaver puts them into the circular buffer.
#[inline(always)]
fn in_buffer_order(codeword: &Positions, length: usize) -> Positions {
    let (run, mut buffer) = (length / SUB_BLOCK_INTERLEAVER.len(), [0_u32; MAX_LENGTH / 32]);
    let codeword: [u32; MAX_LENGTH / 32] = cast(codeword.0);
    for (index, place) in SUB_BLOCK_INTERLEAVER.into_iter().enumerate() {
        let (from, to) = (usize::from(place) * run, index * run);
        buffer[to / 32] |=
            (codeword[from / 32] >> (from % 32) & u32::MAX >> (32 - run)) << (to % 32);
    }
    Positions(cast(buffer))
}
