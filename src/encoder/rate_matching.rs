//! Turns a codeword into a block's coded bits: the sub-block interleaver, the selection of bits, and the
//! channel interleaver (TS 38.212, 5.4.1).

use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::code::positions::Positions;
use crate::code::rate_matching::first_sent;
use crate::code::shape::Shape;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::Triangle;
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::{BitOrder, Scaling, gather_bits};
use crate::{BitLayout, Code};

/// The entries past a block's last bit that [`list_indices`] may write and a gather may read.
const SPILL: usize = 32;

/// Turns a codeword into the circular buffer, by reordering its 32 sub-blocks (5.4.1.1).
#[inline(never)]
pub(super) fn interleave_sub_blocks(length: usize, bits: &mut Positions) {
    let bytes = cast_slice_mut(&mut bits.0);
    match length {
        32 => interleave_bits::<1>(bytes),
        64 => interleave_bits::<2>(bytes),
        128 => interleave_bits::<4>(bytes),
        256 => interleave_bytes::<1>(bytes),
        512 => interleave_bytes::<2>(bytes),
        _ => interleave_bytes::<4>(bytes),
    }
}

/// Each sub-block has `BYTES` bytes.
#[inline(always)]
fn interleave_bytes<const BYTES: usize>(bytes: &mut [u8]) {
    let sub_blocks = bytes.as_chunks_mut::<BYTES>().0.first_chunk_mut().expect("there are 32");
    let in_order: [_; 32] = *sub_blocks;
    for (sub_block, from) in sub_blocks.iter_mut().zip(SUB_BLOCK_INTERLEAVER) {
        *sub_block = in_order[usize::from(from)];
    }
}

/// Each sub-block has 1, 2 or 4 `BITS`. Table 5.4.1.1-1 is the result of three exchanges: the
/// sub-blocks that are listed change places with those 4, 2 and 1 further on.
#[inline(always)]
fn interleave_bits<const BITS: usize>(bytes: &mut [u8]) {
    const fn mask(bits: usize, sub_blocks: &[usize]) -> u128 {
        match sub_blocks {
            [] => 0,
            [first, rest @ ..] => ((1 << bits) - 1) << (*first * bits) | mask(bits, rest),
        }
    }

    let mut bits = u128::from_le_bytes(*bytes.first_chunk().expect("there are 128 bytes"));
    for (lower, distance) in [
        (const { mask(BITS, &[12, 13, 14, 15]) }, 4 * BITS),
        (const { mask(BITS, &[10, 11, 18, 19]) }, 2 * BITS),
        (const { mask(BITS, &[3, 9, 13, 17, 21, 27]) }, BITS),
    ] {
        let differences = (bits ^ bits >> distance) & lower;
        bits ^= differences | differences << distance;
    }
    bytes[..16].copy_from_slice(&bits.to_le_bytes());
}

/// Writes the coded bits of a code that has no channel interleaver, and so has one block.
#[inline(never)]
pub(super) fn send_in_order(
    shape: &Shape,
    buffer: &Positions,
    layout: BitLayout,
    output: &mut [u8],
) {
    let (first, count) = (first_sent(shape), shape.coded_bits);
    let buffer = cast_slice::<_, u8>(&buffer.0).as_chunks::<8>().0;
    let read = |index: usize| u128::from(u64::from_le_bytes(buffer[index % buffer.len()]));
    let mut packed = [[0; 8]; MAX_LENGTH / 64];
    for (index, packed) in (first / 64..).zip(&mut packed[..count.min(shape.length).div_ceil(64)]) {
        let bits = ((read(index + 1) << 64 | read(index)) >> (first % 64)) as u64;
        *packed = bits.reverse_bits().to_be_bytes();
    }
    // The coded bits repeat after N.
    let mut start = 0;
    while start < count {
        layout.write(packed.as_flattened(), 0, output, start, shape.length.min(count - start));
        start += shape.length;
    }
}

/// Writes the coded bits of `block` through the channel interleaver: it lists the buffer's index for
/// each of them, and gathers those bits.
#[inline(always)]
pub(super) fn send_interleaved<S: Scaling>(
    code: &Code,
    block: usize,
    buffer: &Positions,
    layout: BitLayout,
    output: &mut [u8],
) {
    let (shape, count) = (&code.shape, code.block_coded_bits());
    // Clearing the room for the longest block would take longer than encoding a short one.
    let (mut short, mut middling, mut long);
    let indices: &mut [u16] = if count <= 320 {
        short = [0; 320 + SPILL];
        &mut short
    } else if count <= 1536 {
        middling = [0; 1536 + SPILL];
        &mut middling
    } else {
        long = [0; MAX_BLOCK_CODED_BITS + SPILL];
        &mut long
    };
    list_indices::<S>(shape, &code.triangle, indices);

    let (mut packed, mut start) = ([0; 128], 0);
    while start < count {
        let bits = (count - start).min(8 * packed.len());
        let indices = &indices[start..][..bits.next_multiple_of(32)];
        gather_bits::<S>(
            cast_slice(&buffer.0),
            shape.length,
            indices,
            BitOrder::TopFirst,
            &mut packed,
        );
        layout.write(&packed, 0, output, block * count + start, bits);
        start += bits;
    }
}

/// Writes the index in the circular buffer of each coded bit, in the order of sending.
///
/// A vector of rows spills junk past the end of a short column, into higher rows of later columns. The
/// vectors go from the bottom and from the left, so the true values are written after the junk.
#[inline(always)]
fn list_indices<S: Scaling>(shape: &Shape, triangle: &Triangle, indices: &mut [u16]) {
    let (first, mask) = (S::splat(first_sent(shape) as u32), S::splat(shape.length as u32 - 1));
    for row in (0..triangle.side.div_ceil(S::LANES)).rev().map(|vector| vector * S::LANES) {
        let mut cells = S::load(cast_slice(&triangle.row_starts[row..])).wrapping_add(first);
        let indices = &mut indices[row..];
        for &start in &triangle.column_starts[..triangle.side - row] {
            let start = usize::from(start);
            cells.and(mask).store(cast_slice_mut(&mut indices[start..start + S::LANES]));
            cells = cells.wrapping_add(S::splat(1));
        }
    }
}
