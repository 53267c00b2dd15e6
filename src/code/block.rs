//! Where a block's bits go among the positions (TS 38.212, 5.3.1.1 and 5.3.1.2).

use super::MAX_LENGTH;
use super::crc::Crc;
use super::positions::Positions;
use super::shape::Shape;
use super::tables::INPUT_INTERLEAVER;
use crate::simd::NO_BIT;

/// A block is held as bytes: its CRC as a big-endian 32-bit number, then its packed message.
pub(crate) const CRC_BYTES: usize = 4;
/// Room for the longest block, in whole vectors.
pub(crate) const BLOCK_BYTES: usize = 192;
pub(crate) type BlockBytes = [u8; BLOCK_BYTES];

const CRC_ROOM: usize = 8 * CRC_BYTES;

/// The two tables with which [`gather_bits`](crate::simd::gather_bits) turns a block into the
/// transform's input and back.
#[derive(Clone)]
pub(crate) struct BlockMap {
    /// For each bit of the block's bytes, its position.
    positions: [u16; CRC_ROOM + MAX_LENGTH],
    /// For each position, its bit of the block's bytes.
    sources: [u16; MAX_LENGTH],
}

impl BlockMap {
    pub(super) const EMPTY: Self =
        Self { positions: [0; CRC_ROOM + MAX_LENGTH], sources: [0; MAX_LENGTH] };

    /// `positions` is what [`place`] gave.
    pub(super) fn rebuild(&mut self, shape: &Shape, positions: &[u16]) {
        let (message, crc) = positions.split_at(shape.message_bits);
        let table = &mut self.positions[..table_length(shape)];
        table.fill(NO_BIT);
        table[CRC_ROOM - crc.len()..CRC_ROOM].copy_from_slice(crc);
        table[CRC_ROOM..][..message.len()].copy_from_slice(message);

        self.sources[..shape.length].fill(NO_BIT);
        for (bit, &position) in table.iter().enumerate().filter(|&(_, &at)| at != NO_BIT) {
            // Bytes hold their first bit on top, and the gather counts from the bottom.
            self.sources[usize::from(position)] = bit as u16 ^ 7;
        }
    }

    pub(crate) fn positions(&self, shape: &Shape) -> &[u16] {
        &self.positions[..table_length(shape)]
    }

    pub(crate) fn sources(&self, shape: &Shape) -> &[u16] {
        &self.sources[..shape.length]
    }

    pub(crate) fn position_of_message_bit(&self, bit: usize) -> usize {
        self.positions[CRC_ROOM + bit].into()
    }
}

fn table_length(shape: &Shape) -> usize {
    CRC_ROOM + shape.message_bits.next_multiple_of(32)
}

/// Writes the position of each of a block's K bits: the message, then the CRC.
pub(super) fn place(shape: &Shape, data: &Positions, positions: &mut [u16]) {
    if shape.crc == Crc::Crc24C && !shape.is_custom {
        // The input interleaver brings each CRC bit forward to just after the last bit that it covers.
        let unused = INPUT_INTERLEAVER.len() - positions.len();
        let mut order =
            INPUT_INTERLEAVER.iter().filter_map(|&bit| usize::from(bit).checked_sub(unused));
        data.iter().for_each(|position| {
            positions[order.next().expect("K entries are kept")] = position as u16;
        });
    } else {
        data.iter().enumerate().for_each(|(bit, position)| positions[bit] = position as u16);
    }
}
