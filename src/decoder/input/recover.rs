//! Rate recovery: undoes TS 38.212, 5.4.1, on LLRs.

use wide::bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut};

use super::block::Block;
use super::signs::erase_junk;
use crate::code::rate_matching::first_sent;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::{MAX_SIDE, Triangle};
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::{Isa, Lane, Logic, Vector, enter, routines};

/// The side of a tile of the channel interleaver.
const TILE: usize = 8;
/// The LLRs that are summed at a time.
const CHUNK: usize = 16;

/// Room for a block's LLRs, and for the tiles that reach past them.
pub(super) type Room = [i16; MAX_BLOCK_CODED_BITS + MAX_SIDE];

struct ChannelInterleaver;
struct SubBlocks;
routines!(typical: ChannelInterleaver, SubBlocks);

/// Undoes the channel interleaver on LLRs in lanes of `T`.
///
/// It transposes tiles of 8 by 8. One on the ragged edge spills junk into later rows, at lower columns.
/// Tiles go from the top and from the right, so the true values are written after the junk.
#[inline(always)]
pub(super) fn deinterleave_channel<I: Isa, T: Lane>(
    triangle: &Triangle,
    sent: &Room,
    selected: &mut Room,
) {
    enter!(I, ChannelInterleaver, {
        let (sent, selected) = (cast_slice::<_, u8>(sent), cast_slice_mut::<_, u8>(selected));
        let (rows, columns) = (
            triangle.row_starts.as_chunks::<TILE>().0,
            triangle.column_starts.as_chunks::<TILE>().0,
        );
        // The minima and the remainders spare every check of an index. They move no cell that holds a bit.
        let tiles = triangle.side.min(MAX_SIDE).div_ceil(TILE);
        for (down, row_starts) in rows[..tiles].iter().enumerate() {
            let row_starts = row_starts.map(|start| usize::from(start).min(MAX_BLOCK_CODED_BITS));
            for right in (0..tiles - down).rev() {
                let (top, left) = (TILE * down % MAX_SIDE, TILE * right % MAX_SIDE);
                let mut lines = [I::Bytes16::<T>::zero(); TILE];
                for (line, start) in lines.iter_mut().zip(&columns[left / TILE]) {
                    let start = usize::from(*start) % MAX_BLOCK_CODED_BITS;
                    *line = Vector::load(&sent[top * T::BYTES..][start * T::BYTES..]);
                }
                let tile = transpose(lines);
                for (row, start) in bytes_of(&tile).chunks_exact(TILE * T::BYTES).zip(row_starts) {
                    selected[left * T::BYTES..][start * T::BYTES..][..row.len()]
                        .copy_from_slice(row);
                }
            }
        }
    });
}

/// From the first eight lanes of each line to the transposed tile, row after row. Three perfect
/// shuffles do it. Bytes fill only four vectors.
#[inline(always)]
fn transpose<V: Vector>(mut lines: [V; TILE]) -> [V; TILE] {
    let lane_bytes = V::Lane::BYTES;
    for round in 0..3 {
        let before = lines;
        if lane_bytes == 1 && round == 0 {
            for j in 0..4 {
                lines[j] = before[j].zip(before[j + 4], lane_bytes).0;
            }
        } else {
            let half = 2 * lane_bytes;
            for j in 0..half {
                (lines[2 * j], lines[2 * j + 1]) = before[j].zip(before[j + half], lane_bytes);
            }
        }
    }
    lines
}

/// Adds the `rest` of a block to the `sums` of its first round of the circular buffer. Every sum must fit.
#[inline(always)]
pub(super) fn add_repetitions<T: Pod + Into<i16>>(mut rest: &[T], sums: &mut [i16]) {
    while !rest.is_empty() {
        let round;
        (round, rest) = rest.split_at(rest.len().min(sums.len()));
        let (chunks, tail) = round.as_chunks::<CHUNK>();
        let (chunk_sums, tail_sums) = sums.split_at_mut(CHUNK * chunks.len());
        for (sums, llrs) in chunk_sums.as_chunks_mut::<CHUNK>().0.iter_mut().zip(chunks) {
            let (before, llrs) = (*sums, *llrs);
            *sums = core::array::from_fn(|at| before[at].wrapping_add(llrs[at].into()));
        }
        for (sum, &llr) in tail_sums.iter_mut().zip(tail) {
            *sum = sum.wrapping_add(llr.into());
        }
    }
}

/// Copies `llrs`, which are whole chunks, into 16 bits.
#[inline(always)]
pub(super) fn widen<T: Pod + Into<i16>>(llrs: &[T], wide: &mut [i16]) {
    for (wide, llrs) in wide.as_chunks_mut::<CHUNK>().0.iter_mut().zip(llrs.as_chunks::<CHUNK>().0)
    {
        let llrs = *llrs;
        *wide = core::array::from_fn(|at| llrs[at].into());
    }
}

/// Writes N `recovered` LLRs in codeword order, with 0 for a position that was not sent. `selected` has
/// up to N, in the order of the circular buffer. `buffer` is for working in. All are in lanes of `T`.
#[inline(always)]
pub(super) fn into_codeword_order<I: Isa, T: Lane>(
    block: &Block,
    selected: &[u8],
    buffer: &mut Room,
    recovered: &mut [i16; MAX_LENGTH],
) {
    if block.is_recovered || !block.shape.sub_block_interleaved {
        let recovered = &mut cast_slice_mut(recovered)[..selected.len()];
        recovered.copy_from_slice(selected);
        return erase_junk::<<I::Samples as Logic>::As<T>>(block, recovered);
    }
    let (first, bytes) = (first_sent(block.shape) * T::BYTES, block.shape.length * T::BYTES);
    deinterleave_sub_blocks::<I>(selected, first, bytes, buffer, recovered);
}

/// For a codeword of so many `bytes`. Lanes do not matter here, so one copy of the code serves both widths.
#[inline(always)]
fn deinterleave_sub_blocks<I: Isa>(
    selected: &[u8],
    first: usize,
    bytes: usize,
    buffer: &mut Room,
    recovered: &mut [i16; MAX_LENGTH],
) {
    enter!(I, SubBlocks, {
        let (buffer, recovered) = (cast_slice_mut(buffer), cast_slice_mut(recovered));
        match bytes.trailing_zeros() {
            5 => move_runs::<1>(selected, first, buffer, recovered),
            6 => move_runs::<2>(selected, first, buffer, recovered),
            7 => move_runs::<4>(selected, first, buffer, recovered),
            8 => move_runs::<8>(selected, first, buffer, recovered),
            9 => move_runs::<16>(selected, first, buffer, recovered),
            10 => move_runs::<32>(selected, first, buffer, recovered),
            _ => move_runs::<64>(selected, first, buffer, recovered),
        }
    });
}

/// With the bytes of a sub-block a constant, there is no loop, and each move is a load and a store.
#[inline(always)]
fn move_runs<const RUN: usize>(
    selected: &[u8],
    first: usize,
    buffer: &mut [u8],
    recovered: &mut [u8],
) {
    let (whole, half) = (32 * RUN, 16 * RUN);
    let mut circular = selected;
    if selected.len() < whole {
        // Over half of a codeword is always sent. So what is not lies within one half of the buffer, and
        // two overlapping copies of half a buffer take all the rest.
        let (first, overhang) = (first % half, selected.len() - half);
        buffer[if first == 0 { half } else { 0 }..][..half].fill(0);
        buffer[first..][..half].copy_from_slice(&selected[..half]);
        buffer[first + overhang..][..half].copy_from_slice(&selected[overhang..][..half]);
        circular = buffer;
    }
    let runs = &mut recovered.as_chunks_mut::<RUN>().0[..32];
    for (run, place) in circular.as_chunks::<RUN>().0[..32].iter().zip(SUB_BLOCK_INTERLEAVER) {
        runs[usize::from(place)] = *run;
    }
}
