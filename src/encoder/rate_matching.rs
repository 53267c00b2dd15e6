//! Turns a codeword into a block's coded bits: the sub-block interleaver, the selection of bits, and the
//! channel interleaver (TS 38.212, 5.4.1).

use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::code::MAX_LENGTH;
use crate::code::positions::Positions;
use crate::code::rate_matching::first_sent;
use crate::code::shape::Shape;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::MAX_SIDE;
use crate::simd::{Arithmetic, Logic, PART, Scaling, Shuffles, Vector, bytes};
use crate::{BitLayout, Code};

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

/// The most bits that wait to be written: the eight longest columns, and what is left of a vector.
const MOST_WAITING: usize = 8 * MAX_SIDE + 32;
/// The coded bits of a short block, whose columns have at most 32.
const SHORT: usize = 384;

/// Writes a `block`'s coded bits through the channel interleaver, eight columns of its triangle at a time.
///
/// Eight cells of a row are consecutive bits of the circular `buffer`. A vector takes them for many rows at
/// once, and then each column is one bit of every lane. The columns wait end to end, a byte for each bit.
#[inline(always)]
pub(super) fn send_interleaved<S: Scaling>(
    (code, block): (&Code, usize),
    buffer: &Positions,
    layout: BitLayout,
    coded: &mut [u8],
) {
    let Code { shape, triangle, .. } = code;
    let parts = &cast_slice::<_, u8>(&buffer.0).as_chunks().0[..shape.length.div_ceil(8 * PART)];
    // The last block writes to the end, since an odd bit that two blocks leave over is a zero (6.3.1.5).
    let start = block * shape.block_coded_bits();
    let end = if block + 1 < shape.blocks { shape.block_coded_bits() } else { shape.coded_bits };
    // A second block may start within the first's last byte.
    let mut waiting = if layout == BitLayout::Packed { start % 8 } else { 0 };
    let coded = &mut coded[layout.bytes_for(start - waiting)..layout.bytes_for(end)];
    let (first_blocks_bits, mut written) = (if waiting > 0 { coded[0] } else { 0 }, 0);

    // A short block would spend a tenth of its time on clearing the long room.
    let (mut short_room, mut long_room);
    let bits: &mut [u8] = if shape.coded_bits <= SHORT {
        short_room = [0; SHORT + 64];
        &mut short_room
    } else {
        long_room = [0; MOST_WAITING + MAX_SIDE + 32];
        &mut long_room
    };
    let side = triangle.side.min(MAX_SIDE);
    for left in (0..side).step_by(8) {
        let starts: &[u16; 9] = triangle.column_starts[left..].first_chunk().expect("spare lines");
        // A vector runs past its column's end. In this order, each bit's own store comes after all such.
        for top in (0..(side - left).div_ceil(S::BYTES)).rev().map(|index| index * S::BYTES) {
            let row_starts = cast_slice(&triangle.row_starts[top..][..S::BYTES]);
            let (cells, turns) =
                eight_cells::<S>(parts, shape.length, row_starts, first_sent(shape) + left);
            let shift = ((waiting + top) as u16).wrapping_sub(starts[0]);
            macro_rules! take_columns {
                ($($column:literal)*) => {$(
                    let powers = bytes!(S::As<u8>, |turn| 1 << ((turn + $column) % 8));
                    let at = usize::from(starts[$column].wrapping_add(shift));
                    cells.has_bit(powers.look_up(turns)).store(&mut bits[at..at + S::BYTES]);
                )*};
            }
            take_columns!(0 1 2 3 4 5 6 7);
        }
        let added = usize::from(starts[8] - starts[0]);
        waiting += added;
        if left + 8 < side && waiting + added > MOST_WAITING {
            let (whole, first) = (waiting / 32 * 32, written);
            written += layout.bytes_for(whole);
            write::<S::As<u8>>(layout, bits, &mut coded[first..written]);
            bits.copy_within(whole..whole + 32, 0);
            waiting -= whole;
        }
    }
    bits[waiting..waiting + 16].fill(0);
    write::<S::As<u8>>(layout, bits, &mut coded[written..]);
    coded[0] |= first_blocks_bits;
}

/// Fills `output` from `bits`, which have a byte of all ones for each 1.
#[inline(always)]
fn write<V: Vector>(layout: BitLayout, bits: &[u8], output: &mut [u8]) {
    #[inline(always)]
    fn packed<V: Vector>(bits: &[u8]) -> u64 {
        V::load(bits).swap_lanes::<7>().byte_signs()
    }

    #[inline(never)]
    fn unpacked(bits: &[u8], output: &mut [u8]) {
        output.iter_mut().zip(bits).for_each(|(bit, mask)| *bit = mask & 1);
    }

    if layout == BitLayout::Unpacked {
        return unpacked(bits, output);
    }
    let (whole, rest) = output.split_at_mut(output.len() - output.len() % (V::BYTES / 8));
    for (bytes, bits) in whole.chunks_exact_mut(V::BYTES / 8).zip(bits.chunks_exact(V::BYTES)) {
        bytes.copy_from_slice(&packed::<V>(bits).to_le_bytes()[..V::BYTES / 8]);
    }
    let mut last = packed::<V>(&bits[8 * whole.len()..]);
    for byte in rest {
        (*byte, last) = (last as u8, last >> 8);
    }
}

/// For each of the `row_starts`, a byte with the eight bits of a circular buffer from `first` bits after that
/// start, and the bit of that byte at which they begin and wrap round. The buffer has `length` bits, in `parts`.
#[inline(always)]
fn eight_cells<S: Scaling>(
    parts: &[[u8; PART]],
    length: usize,
    row_starts: &[u8],
    first: usize,
) -> (S::As<u8>, S::As<u8>) {
    let (first, last_byte) = (S::splat(first as u32), S::splat(length as u32 / 8 - 1));
    let upper = S::load(row_starts).wrapping_add(first);
    let lower = S::load(&row_starts[S::BYTES..]).wrapping_add(first);
    let turns = upper.and(S::splat(7)).narrow(lower.and(S::splat(7)));
    let mut own = upper.shift_right(3).and(last_byte).narrow(lower.shift_right(3).and(last_byte));
    let mut next = own.wrapping_add(Logic::splat(1)).and(Logic::splat(length as u32 / 8 - 1));
    let (mut own_bits, mut next_bits) = (S::As::<u8>::zero(), S::As::<u8>::zero());
    for &part in parts {
        let (part, step) = (S::As::<u8>::repeat(part), Logic::splat(PART as u32));
        own_bits = own_bits.or(part.look_up_or_zero(own));
        next_bits = next_bits.or(part.look_up_or_zero(next));
        (own, next) = (own.wrapping_sub(step), next.wrapping_sub(step));
    }
    let is_own = bytes!(S::As<u8>, |turn| 0xFF << (turn % 8)).look_up(turns);
    (is_own.select(own_bits, next_bits), turns)
}
