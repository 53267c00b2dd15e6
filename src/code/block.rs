//! Where a block's bits go among the positions (TS 38.212, 5.3.1.1 and 5.3.1.2).

use wide::bytemuck::{cast, cast_slice_mut};

use super::MAX_LENGTH;
use super::octets::CHOICES;
use super::positions::{OCTET, Positions, WORD, set_bits};
use super::shape::Shape;
use super::tables::INPUT_INTERLEAVER;
use crate::simd::{NO_BIT, Vector};

/// A block is held as bytes: its CRC as a big-endian 32-bit number, then its packed message.
pub(crate) const CRC_BYTES: usize = 4;
/// Room for the longest block, in whole vectors.
pub(crate) const BLOCK_BYTES: usize = 192;
pub(crate) type BlockBytes = [u8; BLOCK_BYTES];

/// The bits of a block's bytes that come before its message.
const CRC_ROOM: usize = 8 * CRC_BYTES;
/// [`gather_bits`](crate::simd::gather_bits) takes a multiple of this many entries.
const GATHER: usize = 32;

/// The most bits that the input interleaver takes.
pub(super) const MAX_INTERLEAVED: usize = INPUT_INTERLEAVER.len();

/// The two tables with which [`gather_bits`](crate::simd::gather_bits) turns a block into the
/// transform's input and back.
#[derive(Clone)]
pub(crate) struct BlockMap {
    /// For each bit of the block's bytes, its position. There is room to pad the longest message.
    positions: [u16; CRC_ROOM + MAX_LENGTH + GATHER],
    /// For each position that carries a bit of the block, which bit of the block's bytes that is. The
    /// other positions have any value.
    sources: [u16; MAX_LENGTH],
}

impl BlockMap {
    pub(super) const EMPTY: Self = Self { positions: [0; _], sources: [0; _] };

    /// `data` has the positions of the block's K bits, and `words` a bit for each word with any of them.
    /// They are filled in the `order` of the input interleaver, if there is one. `V` has 8 lanes.
    #[inline(always)]
    pub(super) fn rebuild<V: Vector<Lane = u16>>(
        &mut self,
        shape: &Shape,
        data: &Positions,
        words: u64,
        order: Option<&[u8]>,
    ) {
        // First the CRC is treated as the end of the message. Each store also writes entries past the
        // octet's bits, which the next store overwrites.
        let mut bit = CRC_ROOM;
        for word in set_bits(words) {
            for (half, chosen) in data.0[word].to_le_bytes().into_iter().enumerate() {
                let (first, choice) = (WORD * word + OCTET * half, CHOICES[usize::from(chosen)]);
                let (ranks, positions) =
                    cast::<_, V>([choice.ranks, choice.positions]).zip(V::zero(), 1);
                let positions = positions.wrapping_add(V::splat(first as u32));
                positions.store(cast_slice_mut(&mut self.positions[bit..][..OCTET]));
                let sources =
                    ranks.wrapping_add(V::splat(bit as u32)).xor(V::splat(source_of(0).into()));
                sources.store(cast_slice_mut(&mut self.sources[first..][..OCTET]));
                bit += chosen.count_ones() as usize;
            }
        }
        if let Some(order) = order {
            self.interleave(order);
        }
        self.move_crc_to_front(shape);
    }

    #[inline(never)]
    fn move_crc_to_front(&mut self, shape: &Shape) {
        let end = *self.positions[shape.block_bits()..].first_chunk::<CRC_ROOM>().expect("room");
        let unused = (CRC_ROOM - shape.crc.bits()) as u16;
        self.positions[CRC_ROOM + shape.message_bits..][..GATHER].fill(NO_BIT);
        for ((bit, position), moved) in (0..).zip(&mut self.positions).zip(end) {
            *position = if bit < unused { NO_BIT } else { moved };
        }
        for bit in usize::from(unused)..CRC_ROOM {
            self.sources[usize::from(self.positions[bit])] = source_of(bit);
        }
    }

    #[inline(never)]
    fn interleave(&mut self, order: &[u8]) {
        let in_order = *self.positions[CRC_ROOM..].first_chunk::<MAX_INTERLEAVED>().expect("room");
        for (&bit, position) in order.iter().zip(in_order) {
            let bit = CRC_ROOM + usize::from(bit);
            self.positions[bit] = position;
            self.sources[usize::from(position)] = source_of(bit);
        }
    }

    pub(crate) fn positions(&self, shape: &Shape) -> &[u16] {
        &self.positions[..CRC_ROOM + shape.message_bits.next_multiple_of(GATHER)]
    }

    pub(crate) fn sources(&self, shape: &Shape) -> &[u16] {
        &self.sources[..shape.length]
    }

    pub(crate) fn position_of_message_bit(&self, bit: usize) -> usize {
        self.positions[CRC_ROOM + bit].into()
    }

    /// The positions of the CRC's bits, from its first.
    #[inline(always)]
    pub(super) fn crc_positions(&self, shape: &Shape) -> &[u16] {
        &self.positions[CRC_ROOM - shape.crc.bits()..CRC_ROOM]
    }

    /// The positions of the zeros that bring a short DCI up to 12 bits.
    #[inline(always)]
    pub(super) fn padding_positions(&self, shape: &Shape) -> &[u16] {
        &self.positions[CRC_ROOM..][shape.payload_bits.min(shape.message_bits)..shape.message_bits]
    }
}

/// A block's bytes hold their first bit on top, and the gather counts bits from the bottom.
#[inline(always)]
fn source_of(bit: usize) -> u16 {
    bit as u16 ^ 7
}

/// For each of a block's `bits` positions in increasing order, the bit that the input interleaver puts
/// there. It brings each CRC bit forward to just after the last message bit that the CRC bit covers.
#[inline(never)]
pub(super) fn input_order(bits: usize, room: &mut [u8; 256]) -> &[u8] {
    let (unused, mut kept) = ((MAX_INTERLEAVED - bits) as u8, 0_u8);
    for &entry in &INPUT_INTERLEAVER {
        room[usize::from(kept)] = entry.wrapping_sub(unused);
        kept += u8::from(entry >= unused);
    }
    &room[..bits]
}
