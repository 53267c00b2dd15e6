//! Rate recovery: undoes TS 38.212, 5.4.1, on LLRs.

use wide::bytemuck::cast_slice;

use crate::Code;
use crate::code::rate_matching::first_sent;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::Triangle;
use crate::simd::Vector;

/// Writes to `recovered`, in codeword order, the sum of the `llrs` that carry each position: 0 for
/// one that was not sent. The channel interleaver must be undone, and the sums must fit in 16 bits.
#[inline(always)]
pub(super) fn recover<T: Copy + Into<i16>>(
    code: &Code,
    llrs: &[T],
    buffer: &mut [i16],
    recovered: &mut [i16],
) {
    let length = code.length();
    let (buffer, recovered) = (&mut buffer[..length], &mut recovered[..length]);
    if code.shape.sub_block_interleaved {
        fill_circular_buffer(llrs, first_sent(&code.shape), buffer);
        match length / 32 {
            1 => deinterleave_sub_blocks::<1>(buffer, recovered),
            2 => deinterleave_sub_blocks::<2>(buffer, recovered),
            4 => deinterleave_sub_blocks::<4>(buffer, recovered),
            8 => deinterleave_sub_blocks::<8>(buffer, recovered),
            16 => deinterleave_sub_blocks::<16>(buffer, recovered),
            _ => deinterleave_sub_blocks::<32>(buffer, recovered),
        }
    } else {
        widen(llrs, recovered);
    }
}

#[inline(always)]
fn fill_circular_buffer<T: Copy + Into<i16>>(llrs: &[T], first: usize, buffer: &mut [i16]) {
    if llrs.len() < buffer.len() {
        buffer.fill(0);
    }
    widen(llrs, &mut buffer[first..]);
    for round in llrs.chunks(buffer.len()).skip(1) {
        for (sum, &llr) in buffer.iter_mut().zip(round) {
            *sum += llr.into();
        }
    }
}

#[inline(always)]
pub(super) fn widen<T: Copy + Into<i16>>(llrs: &[T], wide: &mut [i16]) {
    for (wide, &llr) in wide.iter_mut().zip(llrs) {
        *wide = llr.into();
    }
}

/// With the run's length a constant, each run is one load and one store.
#[inline(always)]
fn deinterleave_sub_blocks<const RUN: usize>(buffer: &[i16], recovered: &mut [i16]) {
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
                    (lines[2 * j], lines[2 * j + 1]) = before[j].zip::<1>(before[j + 4]);
                }
            }
            for (line, &start) in lines.iter().zip(row_starts) {
                selected[usize::from(start) + 8 * right..][..8]
                    .copy_from_slice(cast_slice(line.lanes()));
            }
        }
    }
}
