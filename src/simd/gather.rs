//! Picking bits out of a short string by a table, a vector of them at a time.

use wide::bytemuck::cast_slice;

use super::operations::{Arithmetic, Logic, Scaling, Shuffles, Summaries};
use super::vector::{PART, Vector, bytes};

/// A table entry that gives the bit 0.
pub(crate) const NO_BIT: u16 = u16::MAX;

/// Where in a byte its first bit goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BitOrder {
    TopFirst,
    BottomFirst,
}

/// Writes, for each entry of `table`, the bit of `source` that it names.
///
/// An entry is a bit's number, counted from the bottom bit of the first byte, and is below
/// `source_bits` or is [`NO_BIT`]. `source` has a multiple of 16 bytes, at most 240. `table` has a
/// multiple of 32 entries.
#[inline(always)]
pub(crate) fn gather_bits<S: Scaling>(
    source: &[u8],
    source_bits: usize,
    table: &[u16],
    order: BitOrder,
    output: &mut [u8],
) {
    let parts = &source.as_chunks::<PART>().0[..source_bits.div_ceil(8 * PART)];
    let powers = bytes!(S::As<u8>, |byte| 1 << (byte % 8));
    let table = cast_slice::<u16, u8>(table).chunks_exact(2 * S::BYTES);
    for (entries, output) in table.zip(output.chunks_exact_mut(S::BYTES / 8)) {
        let (first, second) = (S::load(entries), S::load(&entries[S::BYTES..]));
        let bit = powers.look_up(first.and(S::splat(7)).narrow(second.and(S::splat(7))));
        // Narrowing saturates to signed bytes, so each byte's number, 0 to 255, is lowered by 128
        // before it and raised again after it.
        let middle = S::splat(128);
        let lowered = first.shift_right(3).wrapping_sub(middle);
        let lowered = lowered.narrow(second.shift_right(3).wrapping_sub(middle));
        let mut byte = lowered.xor(Logic::splat(128));
        let mut found = S::As::<u8>::zero();
        for &part in parts {
            found = found.or(S::As::<u8>::repeat(part).look_up_or_zero(byte));
            byte = byte.wrapping_sub(Logic::splat(PART as u32));
        }
        let mut mask = found.has_bit(bit);
        if order == BitOrder::TopFirst {
            mask = mask.swap_lanes::<7>();
        }
        output.copy_from_slice(&mask.byte_signs().to_le_bytes()[..S::BYTES / 8]);
    }
}
