//! Making a code, asking it what it is, and encoding with it.

use core::ffi::c_void;

use super::memory::{Source, hand_out, is_close_bound};
use super::options::layout_of;
use super::pointers::{checked, input, output, shared, store};
use super::status::{
    Mistake, NRPOLAR_ERROR_CHANNEL, NRPOLAR_ERROR_INFORMATION_VALUE, NRPOLAR_ERROR_ROLE_BUFFER,
    NRPOLAR_OK, as_status, nrpolar_status,
};
use crate::code::positions::Positions;
use crate::code::shape::{Shape, check_mother_length};
use crate::{Channel, Code, RateMatching, Role};

/// Broadcast: the 32 bits that the CRC covers (see nrpolar_bch_unpack), in 864 coded bits.
pub const NRPOLAR_CHANNEL_BCH: u32 = 0;
/// Downlink control: 1 to 140 bits, in up to 8192 coded bits. Fewer than 12 are padded inside.
pub const NRPOLAR_CHANNEL_DCI: u32 = 1;
/// Uplink control: 12 to 1706 bits, in up to 8192 coded bits, or 16385 where there are two blocks.
pub const NRPOLAR_CHANNEL_UCI: u32 = 2;
/// Sidelink broadcast: 32 bits in 1782 or 1386 coded bits.
pub const NRPOLAR_CHANNEL_PSBCH: u32 = 3;
/// First-stage sidelink control: 12 to 140 bits, in up to 8192 coded bits.
pub const NRPOLAR_CHANNEL_SCI1: u32 = 4;
/// Second-stage sidelink control: 12 to 140 bits, in up to 4096 coded bits.
pub const NRPOLAR_CHANNEL_SCI2: u32 = 5;
/// The BCH's chain at any size: 12 to 140 bits, in up to 8192 coded bits, with CRC24C from zeros and no
/// RNTI. It is the downlink of MATLAB's polar-coding example.
pub const NRPOLAR_CHANNEL_PLAIN_DOWNLINK: u32 = 6;

/// E >= N: the codeword is sent round and round. Nothing repeats if E = N.
pub const NRPOLAR_RATE_MATCHING_REPETITION: u32 = 0;
/// E < N at a low rate: the receiver knows nothing of the bits left out.
pub const NRPOLAR_RATE_MATCHING_PUNCTURING: u32 = 1;
/// E < N at a high rate: the bits left out are known zeros.
pub const NRPOLAR_RATE_MATCHING_SHORTENING: u32 = 2;

/// A position that is always 0.
pub const NRPOLAR_ROLE_FROZEN: u8 = 0;
/// A payload bit. In the first of two blocks with an odd payload, the lowest is the filler.
pub const NRPOLAR_ROLE_PAYLOAD: u8 = 1;
/// A CRC bit.
pub const NRPOLAR_ROLE_CRC: u8 = 2;
/// A parity-check bit of short UCI.
pub const NRPOLAR_ROLE_PARITY_CHECK: u8 = 3;
/// One of the zeros that bring a short DCI up to 12 bits.
pub const NRPOLAR_ROLE_PADDING: u8 = 4;

/// A polar code with its CRC, interleavers and rate matching. It is immutable, so threads may share it.
pub struct nrpolar_code {
    pub(super) code: Code,
}

/// What a code is, in the symbols of TS 38.212.
#[derive(Default)]
#[repr(C)]
pub struct nrpolar_code_info {
    /// A.
    pub payload_bits: u32,
    /// G: the coded bits of all blocks, and so the LLRs of a frame.
    pub coded_bits: u32,
    /// C: the code blocks, 1 or 2. Both use the same mother code.
    pub blocks: u32,
    /// N: the length of the mother code.
    pub length: u32,
    /// K: one block's bits, with its CRC and any padding or filler, without parity-check bits.
    pub block_bits: u32,
    /// E: one block's coded bits.
    pub block_coded_bits: u32,
    /// One block's CRC bits: 6, 11 or 24, or 0 for a custom code without a CRC.
    pub crc_bits: u32,
    /// 3 for UCI of 12 to 19 bits, else 0.
    pub parity_check_bits: u32,
    /// One of NRPOLAR_RATE_MATCHING_*.
    pub rate_matching: u32,
    /// Written as zeros.
    pub reserved: [u32; 7],
}

pub(super) fn channel_of(channel: u32) -> Result<Channel, Mistake> {
    Ok(match channel {
        NRPOLAR_CHANNEL_BCH => Channel::Bch,
        NRPOLAR_CHANNEL_DCI => Channel::Dci,
        NRPOLAR_CHANNEL_UCI => Channel::Uci,
        NRPOLAR_CHANNEL_PSBCH => Channel::Psbch,
        NRPOLAR_CHANNEL_SCI1 => Channel::Sci1,
        NRPOLAR_CHANNEL_SCI2 => Channel::Sci2,
        NRPOLAR_CHANNEL_PLAIN_DOWNLINK => Channel::PlainDownlink,
        _ => return Err(Mistake(NRPOLAR_ERROR_CHANNEL)),
    })
}

/// A code's shape, and its positions if the caller chose them.
type Design = (Shape, Positions);

fn channel_design(channel: u32, payload_bits: u32, coded_bits: u32) -> Result<Design, Mistake> {
    let shape =
        Shape::of_channel(channel_of(channel)?, payload_bits as usize, coded_bits as usize)?;
    Ok((shape, Positions::EMPTY))
}

fn mother_design(length: u32, payload_bits: u32, crc_bits: u32) -> Result<Design, Mistake> {
    let shape = Shape::of_mother_code(length as usize, payload_bits as usize, crc_bits as usize)?;
    Ok((shape, Positions::EMPTY))
}

/// # Safety
///
/// `is_information` is NULL, or points to `length` bytes.
unsafe fn custom_design(
    length: u32,
    is_information: *const u8,
    crc_bits: u32,
) -> Result<Design, Mistake> {
    check_mother_length(length as usize)?;
    // SAFETY: the caller's promise.
    let bytes = unsafe { input(is_information, length as usize) }?;
    if bytes.iter().any(|&byte| byte > 1) {
        return Err(Mistake(NRPOLAR_ERROR_INFORMATION_VALUE));
    }
    Ok(Shape::of_custom_code(bytes.iter().map(|&byte| byte == 1), crc_bits as usize)?)
}

/// Builds the code where it will stay, because it is too large to pass through a small stack.
unsafe fn build(
    design: Result<Design, Mistake>,
    source: Source,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    // SAFETY: the header's contract covers `out` and the memory, and all zeros is a valid `Code`.
    unsafe {
        hand_out(out, || {
            let (shape, chosen) = design?;
            let mut handle = source.zeroed::<nrpolar_code>(nrpolar_code_size())?;
            handle.as_mut().code.is_from_malloc = source.is_malloc();
            handle.as_mut().code.unknown = chosen;
            handle.as_mut().code.reshape(shape);
            Ok(handle)
        })
    }
}

/// Makes the code of a standard channel (NRPOLAR_CHANNEL_*), with its whole chain. coded_bits counts
/// all blocks.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_new(
    channel: u32,
    payload_bits: u32,
    coded_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(channel_design(channel, payload_bits, coded_bits), Source::Malloc, out) }
}

/// Makes a mother code of length 32 to 1024, with no rate matching, ones prefix or RNTI. Its bits are
/// in codeword order. crc_bits 24 is CRC24C, distributed by the input interleaver, so payload_bits is
/// at most 140: the paper's PC(length, payload_bits + 24). With 11 or 6 the CRC is appended.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_new_mother(
    length: u32,
    payload_bits: u32,
    crc_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(mother_design(length, payload_bits, crc_bits), Source::Malloc, out) }
}

/// Makes a mother code, of length 32 to 1024, on the caller's own positions: is_information has length
/// bytes, each 0 or 1. The payload fills those positions in increasing order, and the last crc_bits
/// (0, 6, 11 or 24) of them hold its CRC. With 0, a decode gives NRPOLAR_UNCHECKED.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_new_custom(
    length: u32,
    is_information: *const u8,
    crc_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(custom_design(length, is_information, crc_bits), Source::Malloc, out) }
}

/// Frees a code. Does nothing for NULL, or for a code in the caller's memory.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_free(code: *mut nrpolar_code) {
    // SAFETY: by the header's contract this is a live handle, and it knows where it came from.
    unsafe {
        if shared(code).is_ok_and(|handle| handle.code.is_from_malloc) {
            libc::free(code.cast());
        }
    }
}

/// The bytes that hold any code: at most NRPOLAR_CODE_SIZE_MAX.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_code_size() -> usize {
    size_of::<nrpolar_code>()
}

/// A bound on nrpolar_code_size(), for static memory. It may change with the minor version.
pub const NRPOLAR_CODE_SIZE_MAX: usize = 24576;
const _: () = assert!(is_close_bound(NRPOLAR_CODE_SIZE_MAX, size_of::<nrpolar_code>()));

/// As nrpolar_code_new, in the caller's memory: at least nrpolar_code_size() bytes, aligned to
/// NRPOLAR_MEMORY_ALIGNMENT. The code needs no freeing. Once no call is using it, the same memory may be
/// given again for another code; after an error the old code is still there, but *out is NULL, so keep a
/// copy of the old pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_init(
    memory: *mut c_void,
    memory_len: usize,
    channel: u32,
    payload_bits: u32,
    coded_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    let source = Source::Caller { memory, length: memory_len };
    // SAFETY: the header's contract.
    unsafe { build(channel_design(channel, payload_bits, coded_bits), source, out) }
}

/// As nrpolar_code_new_mother, in the caller's memory. See nrpolar_code_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_init_mother(
    memory: *mut c_void,
    memory_len: usize,
    length: u32,
    payload_bits: u32,
    crc_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    let source = Source::Caller { memory, length: memory_len };
    // SAFETY: the header's contract.
    unsafe { build(mother_design(length, payload_bits, crc_bits), source, out) }
}

/// As nrpolar_code_new_custom, in the caller's memory. See nrpolar_code_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_init_custom(
    memory: *mut c_void,
    memory_len: usize,
    length: u32,
    is_information: *const u8,
    crc_bits: u32,
    out: *mut *mut nrpolar_code,
) -> nrpolar_status {
    let source = Source::Caller { memory, length: memory_len };
    // SAFETY: the header's contract.
    unsafe { build(custom_design(length, is_information, crc_bits), source, out) }
}

/// Describes a code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_get_info(
    code: *const nrpolar_code,
    info: *mut nrpolar_code_info,
) -> nrpolar_status {
    as_status(|| {
        // SAFETY: the header's contract.
        let code = &unsafe { shared(code) }?.code;
        let description = nrpolar_code_info {
            payload_bits: code.payload_bits() as u32,
            coded_bits: code.coded_bits() as u32,
            blocks: code.blocks() as u32,
            length: code.length() as u32,
            block_bits: code.block_bits() as u32,
            block_coded_bits: code.block_coded_bits() as u32,
            crc_bits: code.crc_bits() as u32,
            parity_check_bits: code.parity_check_bits() as u32,
            rate_matching: match code.rate_matching() {
                RateMatching::Repetition => NRPOLAR_RATE_MATCHING_REPETITION,
                RateMatching::Puncturing => NRPOLAR_RATE_MATCHING_PUNCTURING,
                RateMatching::Shortening => NRPOLAR_RATE_MATCHING_SHORTENING,
            },
            reserved: [0; 7],
        };
        // SAFETY: the header's contract.
        unsafe { store(info, description) }.map(|()| NRPOLAR_OK)
    })
}

/// Writes the NRPOLAR_ROLE_* of each of the N positions, in decoding order. N is at most 1024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_code_get_roles(
    code: *const nrpolar_code,
    roles: *mut u8,
    roles_len: usize,
) -> nrpolar_status {
    as_status(|| {
        // SAFETY: the header's contract.
        let code = &unsafe { shared(code) }?.code;
        checked(roles)?;
        if roles_len < code.length() {
            return Err(Mistake(NRPOLAR_ERROR_ROLE_BUFFER));
        }
        // SAFETY: the header's contract.
        let roles = unsafe { output(roles, code.length()) }?;
        for (target, role) in roles.iter_mut().zip(code.roles()) {
            *target = match role {
                Role::Frozen => NRPOLAR_ROLE_FROZEN,
                Role::Payload => NRPOLAR_ROLE_PAYLOAD,
                Role::Crc => NRPOLAR_ROLE_CRC,
                Role::ParityCheck => NRPOLAR_ROLE_PARITY_CHECK,
                Role::Padding => NRPOLAR_ROLE_PADDING,
            };
        }
        Ok(NRPOLAR_OK)
    })
}

/// Encodes a payload. Only DCI uses rnti. Of the flags, only NRPOLAR_FLAG_UNPACKED matters, and it
/// applies to both buffers. The encoder never uses AVX-512.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_encode(
    code: *const nrpolar_code,
    rnti: u16,
    flags: u32,
    payload: *const u8,
    payload_len: usize,
    coded: *mut u8,
    coded_len: usize,
) -> nrpolar_status {
    as_status(|| {
        // SAFETY: the header's contract.
        let code = &unsafe { shared(code) }?.code;
        let layout = layout_of(flags)?;
        let payload_len = payload_len.min(layout.bytes_for(code.payload_bits()));
        // SAFETY: the header's contract.
        let payload = unsafe { input(payload, payload_len) }?;
        checked(coded)?;
        code.check_encode(layout, payload, coded_len)?;
        // SAFETY: the header's contract.
        let coded = unsafe { output(coded, layout.bytes_for(code.coded_bits())) }?;
        code.encode_checked(rnti, layout, payload, coded);
        Ok(NRPOLAR_OK)
    })
}
