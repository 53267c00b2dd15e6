//! What is known of a block before it is decoded: its filler, and the bits that the caller gives.

use super::options::{KnownBits, Options};
use crate::code::positions::Positions;
use crate::code::transform;
use crate::encoder::{place_block, read_block};
use crate::simd::{Isa, enter, routines};
use crate::{BitLayout, Code};

/// The code is linear. So once the known bits' codeword is taken off the LLRs, those bits are frozen
/// zeros, and the kernel needs to know nothing more.
pub(super) struct Known {
    /// The positions that are left to decide.
    pub unknown: Positions,
    /// A bit for each word that has such a position. At least one bit is set.
    pub live_words: u64,
    /// How many of the block's payload bits the caller gave.
    pub count: u32,
    /// The known positions that are 1, and their codeword.
    pub bits: Positions,
    pub codeword: Positions,
    /// What those positions add to the syndrome.
    pub syndrome: u32,
}

routines!(Known);

impl Known {
    /// Fills `room` if anything is known, which is rare.
    #[inline(always)]
    pub(super) fn of_block<'k, I: Isa>(
        code: &Code,
        options: &Options,
        block: usize,
        room: &'k mut Option<Self>,
    ) -> Option<&'k Self> {
        if code.shape.segment(block).filler == 1 || options.known.is_some() {
            enter!(I, Known, *room = Some(Self::place::<I>(code, options, block)));
        }
        room.as_ref()
    }

    #[inline(always)]
    fn place<I: Isa>(code: &Code, options: &Options, block: usize) -> Self {
        let (mut unknown, mut bits, mut count) = (code.unknown, Positions::EMPTY, 0);
        if code.shape.segment(block).filler == 1 {
            unknown.remove(code.block_map.position_of_message_bit(0));
        }
        if let Some(known) = options.known {
            let (mut mask, [known_mask, known_bits]) = (Positions::EMPTY, &mut [[0; _]; 2]);
            read_block(code, block, options.layout, known.mask, known_mask);
            read_block(code, block, options.layout, known.bits, known_bits);
            place_block::<I>(code, known_mask, &mut mask);
            place_block::<I>(code, known_bits, &mut bits);
            bits.combine(&mask, |bits, mask| bits & mask);
            unknown.combine(&mask, |unknown, mask| unknown & !mask);
            count = mask.count() as u32;
        }
        let mut codeword = bits;
        transform::whole::<I::Samples>(&mut codeword, code.length());
        let (live_words, syndrome) =
            (unknown.occupied_words().max(1), code.checks.syndrome_of(&bits));
        Self { unknown, live_words, count, bits, codeword, syndrome }
    }
}

impl KnownBits<'_> {
    /// How many bits of a payload of `bits` bits are known.
    #[inline(always)]
    pub(super) fn count(self, layout: BitLayout, bits: usize) -> u32 {
        let (rest, last) = self.mask_bytes(layout, bits);
        rest.iter().fold(last.count_ones(), |count, mask| count + mask.count_ones())
    }

    /// Whether a `payload` of `bits` bits has these.
    #[inline(always)]
    pub(super) fn are_in(self, payload: &[u8], layout: BitLayout, bits: usize) -> bool {
        let (rest, last) = self.mask_bytes(layout, bits);
        let (known, found) = (&self.bits[..=rest.len()], &payload[..=rest.len()]);
        let agrees = |at: usize, mask: u8| mask & (known[at] ^ found[at]) == 0;
        agrees(rest.len(), last) && (0..rest.len()).all(|at| agrees(at, rest[at]))
    }

    /// The mask but for its last byte, and that byte without its padding, which may hold anything.
    #[inline(always)]
    fn mask_bytes(&self, layout: BitLayout, bits: usize) -> (&[u8], u8) {
        let (last, rest) =
            self.mask[..layout.bytes_for(bits)].split_last().expect("a payload has a bit");
        let padding = if layout == BitLayout::Packed { bits.wrapping_neg() % 8 } else { 0 };
        (rest, last >> padding << padding)
    }
}
