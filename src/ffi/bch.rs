//! What the 32 bits of the BCH mean.

use super::options::layout_of;
use super::pointers::{checked, input, output, shared, store};
use super::status::{NRPOLAR_OK, as_status, nrpolar_status};
use crate::{BchPayload, Error};

/// The contents of a BCH transport block (TS 38.212, 7.1.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct nrpolar_bch_payload {
    /// The system frame number, 0 to 1023.
    pub frame_number: u16,
    /// The 24 bits of the higher-layer message (BCCH-BCH-Message), always packed. mib[0] & 0x7E holds the
    /// top six bits of the frame number; packing takes them from frame_number.
    pub mib: [u8; 3],
    /// 1 in the second half of the frame, else 0.
    pub half_frame: u8,
    /// If L_max is 10, 20 or 64, the (candidate) SS/PBCH block index, below L_max. Its low three bits
    /// travel in the DM-RS, so they unpack as zeros. Otherwise ignored, and unpacked as 0.
    pub block_index: u8,
    /// The top bit of k_SSB. If L_max is 64, it is ignored, and unpacked as 0.
    pub k_ssb_msb: u8,
    /// The standard's reserved bits: 0 to 3 if L_max is 4 or 8, and 0 or 1 if it is 10. Otherwise
    /// ignored, and unpacked as 0.
    pub reserved_bits: u8,
}

impl From<BchPayload> for nrpolar_bch_payload {
    fn from(block: BchPayload) -> Self {
        Self {
            frame_number: block.frame_number,
            mib: block.mib,
            half_frame: block.half_frame.into(),
            block_index: block.block_index,
            k_ssb_msb: block.k_ssb_msb.into(),
            reserved_bits: block.reserved_bits,
        }
    }
}

/// Descrambles and reads the 32 bits that a BCH decode gave. cell_id is the physical cell identity,
/// and max_blocks is L_max: 4, 8 or 64, or with shared spectrum 10 or 20. Of the flags, only
/// NRPOLAR_FLAG_UNPACKED matters. If L_max is 20, the bits can spell a block index of 24, which no cell
/// sends. That gives NRPOLAR_ERROR_BCH_FIELD: treat the frame as one that did not decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_bch_unpack(
    cell_id: u32,
    max_blocks: u32,
    flags: u32,
    payload: *const u8,
    payload_len: usize,
    fields: *mut nrpolar_bch_payload,
) -> nrpolar_status {
    as_status(|| {
        let layout = layout_of(flags)?;
        // SAFETY: the header's contract.
        let payload = unsafe { input(payload, payload_len.min(layout.bytes_for(32))) }?;
        layout.check_payload(payload, 32)?;
        let mut packed = [0; 4];
        layout.read(payload, 0, &mut packed, 0, 32);
        let block =
            BchPayload::unpack(packed, cell_id.try_into().or(Err(Error::CellId))?, max_blocks)?;
        // SAFETY: the header's contract.
        unsafe { store(fields, block.into()) }.map(|()| NRPOLAR_OK)
    })
}

/// The reverse of nrpolar_bch_unpack: makes the 32 bits for a BCH encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_bch_pack(
    cell_id: u32,
    max_blocks: u32,
    flags: u32,
    fields: *const nrpolar_bch_payload,
    payload: *mut u8,
    payload_len: usize,
) -> nrpolar_status {
    as_status(|| {
        let layout = layout_of(flags)?;
        let length = layout.bytes_for(32);
        // SAFETY: the header's contract.
        let fields = unsafe { shared(fields) }?;
        checked(payload)?;
        if payload_len < length {
            return Err(Error::PayloadBuffer.into());
        }
        let bit = |value: u8| if value <= 1 { Ok(value == 1) } else { Err(Error::BchField) };
        let block = BchPayload {
            mib: fields.mib,
            frame_number: fields.frame_number,
            half_frame: bit(fields.half_frame)?,
            block_index: fields.block_index,
            k_ssb_msb: max_blocks != 64 && bit(fields.k_ssb_msb)?,
            reserved_bits: fields.reserved_bits,
        };
        let packed = block.pack(cell_id.try_into().or(Err(Error::CellId))?, max_blocks)?;
        // SAFETY: the header's contract.
        layout.write(&packed, 0, unsafe { output(payload, length) }?, 0, 32);
        Ok(NRPOLAR_OK)
    })
}
