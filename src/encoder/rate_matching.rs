//! Turns a codeword into a block's coded bits: the sub-block interleaver, the selection of bits, and the
//! channel interleaver (TS 38.212, 5.4.1).

use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::code::MAX_LENGTH;
use crate::code::positions::Positions;
use crate::code::rate_matching::first_sent;
use crate::code::shape::Shape;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::code::triangle::MAX_SIDE;
use crate::simd::{Arithmetic, Logic, PART, Scaling, Shuffles, Summaries, Vector, bytes};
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

/// Writes a block's coded bits through the channel interleaver, eight columns of its triangle at a time.
///
/// Eight cells of a row are consecutive bits of the circular `buffer`. A vector takes them for many rows at
/// once, and then each column is one bit of every lane.
#[inline(always)]
pub(super) fn send_interleaved<S: Scaling>(code: &Code, buffer: &Positions, writer: &mut Writer) {
    let Code { shape, triangle, .. } = code;
    let parts = &cast_slice::<_, u8>(&buffer.0).as_chunks().0[..shape.length.div_ceil(8 * PART)];
    let (side, mut columns) = (triangle.side.min(MAX_SIDE), [[0_u8; MAX_SIDE / 8]; 8]);
    for left in (0..side).step_by(8) {
        for top in (0..side - left).step_by(S::BYTES) {
            // Rows past the last hold anything, and no column reaches them.
            let row_starts = cast_slice(&triangle.row_starts[top..][..S::BYTES]);
            let first = first_sent(shape) + left;
            let (cells, turns) = eight_cells::<S>(parts, shape.length, row_starts, first);
            macro_rules! take_columns {
                ($($column:literal)*) => {$(
                    let powers = bytes!(S::As<u8>, |turn| 1 << ((turn + $column) % 8));
                    let bits = cells.has_bit(powers.look_up(turns)).byte_signs().to_le_bytes();
                    columns[$column][top / 8..][..S::BYTES / 8].copy_from_slice(&bits[..S::BYTES / 8]);
                )*};
            }
            take_columns!(0 1 2 3 4 5 6 7);
        }
        let ends = triangle.column_starts[left..=side.min(left + 8)].windows(2);
        for (column, ends) in columns.iter().zip(ends) {
            let (words, height) = (column.as_chunks().0, u32::from(ends[1] - ends[0]));
            writer.push(u64::from_be_bytes(words[0]), height.min(64));
            if height > 64 {
                writer.push(u64::from_be_bytes(words[1]), height - 64);
            }
        }
    }
}

/// For each of the `row_starts`, a byte with the eight bits of a circular buffer from `first` bits after that
/// start, and the bit of that byte at which they begin and wrap round. The buffer has `length` bits, in `parts`.
/// Each eight rows come out in reverse, since the first goes to the top bit of a byte.
#[inline(always)]
fn eight_cells<S: Scaling>(
    parts: &[[u8; PART]],
    length: usize,
    row_starts: &[u8],
    first: usize,
) -> (S::As<u8>, S::As<u8>) {
    let (first, last_byte) = (S::splat(first as u32), S::splat(length as u32 / 8 - 1));
    let upper = S::load(row_starts).wrapping_add(first).swap_lanes::<7>();
    let lower = S::load(&row_starts[S::BYTES..]).wrapping_add(first).swap_lanes::<7>();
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

/// Appends runs of bits to the caller's buffer, 64 at a time.
pub(super) struct Writer<'a> {
    layout: BitLayout,
    /// What is not written yet.
    output: &'a mut [u8],
    /// So many bits wait at the top of this word, above zeros.
    word: u64,
    waiting: u32,
}

impl<'a> Writer<'a> {
    /// `output` ends with the last bit's byte.
    #[inline(always)]
    pub(super) fn new(layout: BitLayout, output: &'a mut [u8]) -> Self {
        Self { layout, output, word: 0, waiting: 0 }
    }

    /// Appends the top `count` of `bits`, which is at most 64.
    #[inline(always)]
    fn push(&mut self, bits: u64, count: u32) {
        let bits = bits & !u64::MAX.unbounded_shr(count);
        self.word |= bits >> self.waiting;
        if self.waiting + count >= 64 {
            self.write_word();
            self.word = bits << 1 << (63 - self.waiting);
        }
        self.waiting = (self.waiting + count) % 64;
    }

    #[inline(always)]
    fn write_word(&mut self) {
        let (bytes, output) = (self.word.to_be_bytes(), core::mem::take(&mut self.output));
        match self.layout {
            BitLayout::Packed => output[..8].copy_from_slice(&bytes),
            BitLayout::Unpacked => self.layout.write(&bytes, 0, output, 0, 64),
        }
        self.output = &mut output[self.layout.bytes_for(64)..];
    }

    /// Writes the bits that wait, and zeros after them.
    #[inline(always)]
    pub(super) fn finish(mut self) {
        let bits = if self.layout == BitLayout::Packed { 8 } else { 1 };
        for byte in self.output {
            (*byte, self.word) = ((self.word >> (64 - bits)) as u8, self.word << bits);
        }
    }
}
