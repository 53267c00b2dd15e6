//! Scrambling bits, and descrambling LLRs.

use super::options::layout_of;
use super::pointers::in_place;
use super::status::{NRPOLAR_OK, as_status, nrpolar_status};
use crate::Llr;

/// # Safety
///
/// The header's contract.
unsafe fn descramble<T: Llr>(
    c_init: u32,
    offset: u32,
    llr: *mut T,
    llr_len: usize,
) -> nrpolar_status {
    as_status(|| {
        // SAFETY: the header's contract.
        crate::descramble(c_init, offset, unsafe { in_place(llr, llr_len) }?)?;
        Ok(NRPOLAR_OK)
    })
}

/// Takes the Gold sequence of TS 38.211, 5.2.1, off the LLRs, in place, from its bit offset on. c_init
/// is below 2^31. An LLR is negated where the sequence has a 1, and there -128 becomes 127. Any offset
/// is quick to reach.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_descramble_i8(
    c_init: u32,
    offset: u32,
    llr: *mut i8,
    llr_len: usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { descramble(c_init, offset, llr, llr_len) }
}

/// As nrpolar_descramble_i8. Where -32768 is negated, it becomes 32767.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_descramble_i16(
    c_init: u32,
    offset: u32,
    llr: *mut i16,
    llr_len: usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { descramble(c_init, offset, llr, llr_len) }
}

/// As nrpolar_descramble_i8. Only the sign bit of a float changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_descramble_f32(
    c_init: u32,
    offset: u32,
    llr: *mut f32,
    llr_len: usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { descramble(c_init, offset, llr, llr_len) }
}

/// Adds the Gold sequence of TS 38.211, 5.2.1, to bit_count bits, in place, from its bit offset on. c_init
/// is below 2^31. Of the flags, only NRPOLAR_FLAG_UNPACKED matters. Padding bits are left as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_scramble(
    c_init: u32,
    offset: u32,
    flags: u32,
    bits: *mut u8,
    bit_count: usize,
) -> nrpolar_status {
    as_status(|| {
        let layout = layout_of(flags)?;
        // SAFETY: the header's contract.
        let bits = unsafe { in_place(bits, layout.bytes_for(bit_count)) }?;
        crate::scramble(c_init, offset, layout, bits, bit_count)?;
        Ok(NRPOLAR_OK)
    })
}
