//! Rate recovery: undoes TS 38.212, 5.4.1, on LLRs.

use core::ops::AddAssign;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::block::Block;
use crate::code::positions::WORD;
use crate::code::rate_matching::first_sent;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::Triangle;
use crate::simd::{Isa, Vector, enter, routines};

/// Writes to `recovered`, in codeword order, the sum of the `llrs` that carry each position: 0 for
/// one that was not sent. The channel interleaver must be undone, and the sums must fit in a `Sum`.
#[inline(always)]
pub(super) fn recover<I: Isa, T: Copy + Into<Sum>, Sum: Copy + Default + AddAssign>(
    block: &Block,
    llrs: &[T],
    buffer: &mut [Sum],
    recovered: &mut [Sum],
) {
    let (shape, length) = (block.shape, block.shape.length);
    let (buffer, recovered) = (&mut buffer[..length], &mut recovered[..length]);
    if shape.sub_block_interleaved && !block.is_recovered {
        fill_circular_buffer(llrs, first_sent(shape), buffer);
        deinterleave_sub_blocks::<I, Sum>(buffer, recovered);
    } else {
        convert(llrs, recovered);
        erase_shortened(block, recovered);
    }
}

#[inline(always)]
pub(super) fn erase_shortened<T: Copy + Default>(block: &Block, llrs: &mut [T]) {
    if block.has_junk() {
        for (word, &shortened) in llrs.as_chunks_mut::<WORD>().0.iter_mut().zip(&block.shortened.0)
        {
            for (bit, llr) in word.iter_mut().enumerate() {
                *llr = if shortened & 1 << bit == 0 { *llr } else { T::default() };
            }
        }
    }
}

#[inline(always)]
fn fill_circular_buffer<T: Copy + Into<Sum>, Sum: Copy + Default + AddAssign>(
    llrs: &[T],
    first: usize,
    buffer: &mut [Sum],
) {
    if llrs.len() < buffer.len() {
        buffer.fill(Sum::default());
    }
    convert(llrs, &mut buffer[first..]);
    for round in llrs.chunks(buffer.len()).skip(1) {
        for (sum, &llr) in buffer.iter_mut().zip(round) {
            *sum += llr.into();
        }
    }
}

#[inline(always)]
pub(super) fn convert<T: Copy + Into<Sum>, Sum>(llrs: &[T], sums: &mut [Sum]) {
    for (sum, &llr) in sums.iter_mut().zip(llrs) {
        *sum = llr.into();
    }
}

struct SubBlocks;
routines!(SubBlocks);

#[inline(always)]
fn deinterleave_sub_blocks<I: Isa, T: Copy>(buffer: &[T], recovered: &mut [T]) {
    enter!(
        I,
        SubBlocks,
        match buffer.len() / 32 {
            1 => move_runs::<T, 1>(buffer, recovered),
            2 => move_runs::<T, 2>(buffer, recovered),
            4 => move_runs::<T, 4>(buffer, recovered),
            8 => move_runs::<T, 8>(buffer, recovered),
            16 => move_runs::<T, 16>(buffer, recovered),
            _ => move_runs::<T, 32>(buffer, recovered),
        }
    );
}

/// With the run's length a constant, each run is one load and one store.
#[inline(always)]
fn move_runs<T: Copy, const RUN: usize>(buffer: &[T], recovered: &mut [T]) {
    let sent = &buffer.as_chunks::<RUN>().0[..32];
    let runs = &mut recovered.as_chunks_mut::<RUN>().0[..32];
    for (run, place) in sent.iter().zip(SUB_BLOCK_INTERLEAVER) {
        runs[usize::from(place)] = *run;
    }
}

/// Undoes the channel interleaver by transposing tiles of 8 by 8. Both buffers reach past the triangle.
///
/// A tile on the ragged edge spills junk into later rows, at lower columns. Tiles go from the right
/// and from the top, so the true values are written after it.
#[inline(always)]
pub(super) fn deinterleave_channel<Line: Vector>(
    triangle: &Triangle,
    sent: &[i16],
    selected: &mut [i16],
) {
    let (rows, columns) =
        (triangle.row_starts.as_chunks::<8>().0, triangle.column_starts.as_chunks::<8>().0);
    let tiles = triangle.side.div_ceil(8);
    for (right, column_starts) in columns[..tiles].iter().enumerate().rev() {
        for (down, row_starts) in rows[..tiles - right].iter().enumerate() {
            let mut lines = [Line::zero(); 8];
            for (line, &start) in lines.iter_mut().zip(column_starts) {
                *line = Line::load(cast_slice(&sent[usize::from(start) + 8 * down..][..8]));
            }
            // Three perfect shuffles transpose eight lines.
            for _ in 0..3 {
                let before = lines;
                for j in 0..4 {
                    (lines[2 * j], lines[2 * j + 1]) = before[j].zip(before[j + 4], 2);
                }
            }
            for (line, &start) in lines.iter().zip(row_starts) {
                line.store(cast_slice_mut(&mut selected[usize::from(start) + 8 * right..][..8]));
            }
        }
    }
}
