//! The encoder: CRC, placement, transform and rate matching, each on many bits at a time.

mod rate_matching;

use wide::bytemuck::cast_slice_mut;

use crate::code::block::{BLOCK_BYTES, BlockBytes, CRC_BYTES};
use crate::code::positions::{Positions, WORD};
use crate::code::transform;
use crate::simd::{BitOrder, Isa, Simd, Task, enter, gather_bits, routines};
use crate::{BitLayout, Code, Error};
use rate_matching::{interleave_sub_blocks, send_in_order, send_interleaved};

impl Code {
    /// Encodes `payload` into `coded`, both in `layout`. Only DCI uses `rnti`.
    ///
    /// Either buffer may be longer than needed; the surplus is not touched. Nothing is allocated,
    /// and AVX-512 is never used.
    ///
    /// # Errors
    ///
    /// [`Error::PayloadBuffer`], [`Error::CodedBuffer`] or [`Error::BitValue`].
    pub fn encode(
        &self,
        rnti: u16,
        layout: BitLayout,
        payload: &[u8],
        coded: &mut [u8],
    ) -> Result<(), Error> {
        self.check_encode(layout, payload, coded.len())?;
        self.encode_checked(rnti, layout, payload, coded);
        Ok(())
    }

    /// Makes every check of an encode, so that the C interface can make them before it writes anything.
    pub(crate) fn check_encode(
        &self,
        layout: BitLayout,
        payload: &[u8],
        coded_len: usize,
    ) -> Result<(), Error> {
        layout.check_payload(payload, self.payload_bits())?;
        if coded_len < layout.bytes_for(self.coded_bits()) {
            return Err(Error::CodedBuffer);
        }
        Ok(())
    }

    pub(crate) fn encode_checked(
        &self,
        rnti: u16,
        layout: BitLayout,
        payload: &[u8],
        coded: &mut [u8],
    ) {
        Simd::best().run(Encode { code: self, rnti, layout, payload, coded });
    }
}

struct Encode<'a> {
    code: &'a Code,
    rnti: u16,
    layout: BitLayout,
    payload: &'a [u8],
    coded: &'a mut [u8],
}

routines!(Encode<'_>);

impl Task for Encode<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        enter!(I, Encode, {
            let Self { code, rnti, layout, payload, coded } = self;
            for block in 0..code.blocks() {
                let (bytes, buffer) = (&mut [0; BLOCK_BYTES], &mut { Positions::EMPTY });
                read_block(code, block, layout, payload, bytes);
                place_with_checks::<I>(code, rnti, bytes, buffer);
                transform::whole::<I::Samples>(buffer, code.length());
                if code.shape.sub_block_interleaved {
                    interleave_sub_blocks(code.length(), buffer);
                }
                if code.shape.channel_interleaved {
                    send_interleaved::<I::Samples>((code, block), buffer, layout, coded);
                } else {
                    send_in_order(&code.shape, buffer, layout, coded);
                }
            }
        });
    }
}

/// Adds the CRC to a block's `bytes`, and puts them and any parity checks at their positions in `bits`.
#[inline(always)]
fn place_with_checks<I: Isa>(code: &Code, rnti: u16, bytes: &mut BlockBytes, bits: &mut Positions) {
    let Code { shape, checks, .. } = code;
    let mask = if shape.has_rnti { rnti.into() } else { 0 };
    let crc = shape.crc.of(&bytes[CRC_BYTES..], shape.message_bits) ^ checks.prefix ^ mask;
    bytes[..CRC_BYTES].copy_from_slice(&crc.to_be_bytes());

    place_block::<I>(code, bytes, bits);
    if shape.parity_check_bits > 0 {
        let syndrome = checks.syndrome_of(bits);
        for index in shape.crc.bits()..shape.crc.bits() + shape.parity_check_bits {
            let check = checks.get(index);
            if syndrome >> check.syndrome_bit & 1 == 1 {
                bits.insert(check.position.into());
            }
        }
    }
}

/// Copies a block's share of `payload` into `bytes`, which are zeros. Its filler, padding and CRC stay so.
#[inline(always)]
pub(crate) fn read_block(
    code: &Code,
    block: usize,
    layout: BitLayout,
    payload: &[u8],
    bytes: &mut BlockBytes,
) {
    let segment = code.shape.segment(block);
    layout.read(payload, segment.start, &mut bytes[CRC_BYTES..], segment.filler, segment.bits);
}

/// Puts a block's bits at their positions in `bits`, which are zeros.
#[inline(always)]
pub(crate) fn place_block<I: Isa>(code: &Code, bytes: &BlockBytes, bits: &mut Positions) {
    // At a low rate, the first half of the words is frozen and need not be gathered. The gather works on
    // pairs of words.
    let first_word = code.live_words.trailing_zeros() as usize & !1;
    gather_bits::<I::Samples>(
        bytes,
        8 * CRC_BYTES + code.shape.message_bits,
        &code.block_map.sources(&code.shape)[WORD * first_word..],
        BitOrder::BottomFirst,
        cast_slice_mut(&mut bits.0[first_word..]),
    );
    // The table means nothing at the positions that carry no bit of the block.
    let mut carrying = code.unknown;
    carrying.combine(&code.checks.parity_positions, |unknown, parity| unknown & !parity);
    bits.combine(&carrying, |bits, carrying| bits & carrying);
}
