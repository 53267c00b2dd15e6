//! What the 32 bits of the BCH mean: payload interleaving and scrambling (TS 38.212, 7.1.1 and 7.1.2).

use super::tables::BCH_PAYLOAD_INTERLEAVER;
use crate::Error;
use crate::scrambling::Gold;

/// The contents of a BCH transport block.
///
/// ```
/// let block = nrpolar::BchPayload::unpack([0x30, 0xA3, 0x97, 0xB4], 500, 8)?;
/// assert_eq!(block.frame_number, 978);
/// assert_eq!(block.pack(500, 8)?, [0x30, 0xA3, 0x97, 0xB4]);
/// # Ok::<(), nrpolar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BchPayload {
    /// The 24 bits of the higher-layer message (BCCH-BCH-Message), packed. Its bits 1 to 6 are the
    /// top of the frame number; packing takes them from `frame_number`.
    pub mib: [u8; 3],
    /// The system frame number, 0 to 1023.
    pub frame_number: u16,
    /// Whether the block lies in the second half of the frame.
    pub half_frame: bool,
    /// If L_max is 10, 20 or 64, the (candidate) SS/PBCH block index, below L_max. Its low three bits
    /// travel in the DM-RS, so they unpack as zeros. Otherwise ignored, and unpacked as 0.
    pub block_index: u8,
    /// The top bit of k_SSB. If L_max is 64, it is ignored, and unpacked as `false`.
    pub k_ssb_msb: bool,
    /// The reserved bits: 0 to 3 if L_max is 4 or 8, and 0 or 1 if it is 10. Otherwise ignored, and
    /// unpacked as 0.
    pub reserved_bits: u8,
}

// Below, a `u32` holds 32 bits of the standard with the first on top.
const FRAME_NUMBER_TOP: u32 = 25;
const FRAME_NUMBER_BOTTOM: u32 = 4;

impl BchPayload {
    /// Reads the payload that a BCH decode gave. `max_blocks` is L_max: 4, 8 or 64, or with shared
    /// spectrum 10 or 20.
    ///
    /// # Errors
    ///
    /// [`Error::CellId`] or [`Error::MaxBlocks`]. [`Error::BchField`] if the bits spell a block index
    /// that is not below L_max, which can happen only if that is 20. No cell sends such a payload, so
    /// treat the frame as one that did not decode.
    pub fn unpack(payload: [u8; 4], cell_id: u16, max_blocks: u32) -> Result<Self, Error> {
        let interleaved = scramble(u32::from_be_bytes(payload), cell_id, max_blocks)?;
        let fields = routes().fold(0, |bits, (from, to)| bits | (interleaved >> to & 1) << from);
        let [mib @ .., timing] = fields.to_be_bytes();
        let top = fields >> FRAME_NUMBER_TOP & 0x3F;
        let index_bits = index_bits(max_blocks)?;
        let index = timing & ((1 << index_bits) - 1);
        if u32::from(index << 3) >= max_blocks {
            return Err(Error::BchField);
        }
        let other = timing & 7 ^ index;
        Ok(Self {
            mib,
            frame_number: (top << 4 | fields >> FRAME_NUMBER_BOTTOM & 0xF) as u16,
            half_frame: timing & 8 != 0,
            block_index: index << 3,
            k_ssb_msb: other & 4 != 0,
            reserved_bits: (other & 3) >> index_bits,
        })
    }

    /// Makes the payload for a BCH encode. `max_blocks` is as in [`BchPayload::unpack`].
    ///
    /// # Errors
    ///
    /// [`Error::CellId`], [`Error::MaxBlocks`] or [`Error::BchField`].
    pub fn pack(&self, cell_id: u16, max_blocks: u32) -> Result<[u8; 4], Error> {
        let index_bits = index_bits(max_blocks)?;
        let index = if index_bits > 0 { self.block_index } else { 0 };
        let reserved = if index_bits < 2 { u32::from(self.reserved_bits) << index_bits } else { 0 };
        if u32::from(index) >= max_blocks || reserved >= 4 || self.frame_number >= 1024 {
            return Err(Error::BchField);
        }
        let last_three =
            u8::from(self.k_ssb_msb && index_bits < 3) << 2 | reserved as u8 | index >> 3;
        let [first, second, third] = self.mib;
        let timing = u8::from(self.half_frame) << 3 | last_three;
        let frame_number = u32::from(self.frame_number);
        let fields = u32::from_be_bytes([first, second, third, timing])
            & !(0x3F << FRAME_NUMBER_TOP)
            | (frame_number >> 4) << FRAME_NUMBER_TOP
            | (frame_number & 0xF) << FRAME_NUMBER_BOTTOM;
        let interleaved = routes().fold(0, |bits, (from, to)| bits | (fields >> from & 1) << to);
        scramble(interleaved, cell_id, max_blocks).map(u32::to_be_bytes)
    }

    /// Makes every check of the cell that packing and unpacking make.
    pub(crate) fn check_cell(cell_id: u16, max_blocks: u32) -> Result<(), Error> {
        if cell_id > 1007 { Err(Error::CellId) } else { index_bits(max_blocks).map(drop) }
    }

    /// A payload with a 1 where the frame number's `bit`, counted from the lowest, is sent.
    pub(crate) fn place_of_frame_number_bit(bit: usize) -> [u8; 4] {
        (1_u32 << (31 - BCH_PAYLOAD_INTERLEAVER[9 - bit])).to_be_bytes()
    }
}

/// How many of the payload's last three bits hold the top of the block index. The index takes the places
/// of the reserved bits first, and then that of the top bit of k_SSB.
fn index_bits(max_blocks: u32) -> Result<u32, Error> {
    match max_blocks {
        4 | 8 => Ok(0),
        10 => Ok(1),
        20 => Ok(2),
        64 => Ok(3),
        _ => Err(Error::MaxBlocks),
    }
}

/// For each of the 32 bits, its place before and its place after the payload interleaver, both counted
/// from the lowest bit of a `u32`.
fn routes() -> impl Iterator<Item = (u32, u32)> {
    let order = (1..=6).chain(24..32).chain(0..1).chain(7..24);
    order.zip(BCH_PAYLOAD_INTERLEAVER).map(|(from, to)| (31 - from, 31 - u32::from(to)))
}

/// Scrambles or descrambles. The half frame, the block index and the two bits of the frame number that
/// choose the sequence are not scrambled (7.1.2).
fn scramble(bits: u32, cell_id: u16, max_blocks: u32) -> Result<u32, Error> {
    BchPayload::check_cell(cell_id, max_blocks)?;
    let clear_entries = &[7, 8, 10, 13, 12, 11][..3 + index_bits(max_blocks)? as usize];
    let shift_of = |entry: usize| 31 - BCH_PAYLOAD_INTERLEAVER[entry];
    let clear = clear_entries.iter().fold(0_u32, |mask, &entry| mask | 1 << shift_of(entry));
    let phase = 2 * (bits >> shift_of(7) & 1) + (bits >> shift_of(8) & 1);
    // The four phases use at most 4 * 29 bits of the sequence.
    let sequence = (Gold::new(cell_id.into()).peek() >> (phase * clear.count_zeros())) as u32;
    let scrambled = (0..32).rev().filter(|shift| clear >> shift & 1 == 0);
    Ok(scrambled.enumerate().fold(bits, |bits, (at, shift)| bits ^ (sequence >> at & 1) << shift))
}
