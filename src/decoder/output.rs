//! Writes a decoded block's bits into the caller's payload.

use wide::bytemuck::cast_slice;

use crate::bits::copy_payload;
use crate::code::block::{BLOCK_BYTES, CRC_BYTES};
use crate::code::positions::Positions;
use crate::code::transform;
use crate::simd::{BitOrder, Isa, gather_bits};
use crate::{BitLayout, Code};

/// Where a block's bits go.
pub(super) struct Destination<'a> {
    pub payload: &'a mut [u8],
    pub layout: BitLayout,
    pub block: usize,
}

/// Writes the block whose words have the partial sums `bits`, with the `known` bits put back. Gives its
/// CRC bits as they were sent.
#[inline(always)]
pub(super) fn write_block<I: Isa>(
    code: &Code,
    bits: &mut Positions,
    known: Option<&Positions>,
    Destination { payload, layout, block }: Destination,
) -> u32 {
    let mut bytes = [0; BLOCK_BYTES];
    transform::within_words::<I::Samples>(bits, code.length());
    if let Some(known) = known {
        bits.combine(known, |decided, known| decided | known);
    }
    let table = code.block_map.positions(&code.shape);
    gather_bits::<I::Samples>(
        cast_slice(&bits.0),
        code.length(),
        table,
        BitOrder::TopFirst,
        &mut bytes,
    );
    let (crc, message) =
        bytes.split_first_chunk::<CRC_BYTES>().expect("a block has room for a CRC");
    if code.blocks() == 1 && layout == BitLayout::Packed {
        // The bits after the payload are zeros already.
        let length = code.payload_bits().div_ceil(8);
        copy_payload(&mut payload[..length], &message[..length]);
    } else {
        let segment = code.shape.segment(block);
        layout.write(message, segment.filler, payload, segment.start, segment.bits);
    }
    u32::from_be_bytes(*crc)
}
