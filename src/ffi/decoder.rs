//! Making a decoder.

use core::ffi::{c_char, c_void};

use super::memory::{Source, hand_out, is_close_bound};
use super::pointers::shared;
use super::status::{Mistake, NRPOLAR_ERROR_BACKEND, nrpolar_status};
use crate::decoder::MOST_MEMORY_BYTES;
use crate::{Backend, Code, Decoder, Error};

/// The fastest that this CPU has. Every backend gives the same bits.
pub const NRPOLAR_BACKEND_AUTO: u32 = 0;
/// 128-bit vectors: NEON on ARM, SSE2 on x86-64.
pub const NRPOLAR_BACKEND_PORTABLE: u32 = 1;
/// AVX2, with BMI1, BMI2, LZCNT and POPCNT.
pub const NRPOLAR_BACKEND_AVX2: u32 = 2;
/// AVX-512 F, BW, DQ and VL.
pub const NRPOLAR_BACKEND_AVX512: u32 = 3;

/// A bound on nrpolar_decoder_size() for any list size and CPU, for static memory. It may change with
/// the minor version.
pub const NRPOLAR_DECODER_SIZE_MAX: usize = 229376;
const _: () = {
    let largest = size_of::<nrpolar_decoder>() + MOST_MEMORY_BYTES;
    assert!(is_close_bound(NRPOLAR_DECODER_SIZE_MAX, largest));
};

/// One thread's working memory. It serves any code, in any order, and no result depends on an earlier call.
pub struct nrpolar_decoder {
    /// Borrows the bytes that follow this struct.
    pub(super) decoder: Decoder<'static>,
    /// All zeros until the first call that combines bursts builds it.
    pub(super) bch: Code,
    is_from_malloc: bool,
}

fn backend_of(backend: u32) -> Result<Backend, Mistake> {
    match backend {
        NRPOLAR_BACKEND_AUTO => Ok(Backend::Auto),
        NRPOLAR_BACKEND_PORTABLE => Ok(Backend::Portable),
        NRPOLAR_BACKEND_AVX2 => Ok(Backend::Avx2),
        NRPOLAR_BACKEND_AVX512 => Ok(Backend::Avx512),
        _ => Err(Mistake(NRPOLAR_ERROR_BACKEND)),
    }
}

unsafe fn build(
    max_list_size: u32,
    backend: u32,
    source: Source,
    out: *mut *mut nrpolar_decoder,
) -> nrpolar_status {
    let make = || {
        let scratch_size = Decoder::memory_size(max_list_size as usize)?;
        let backend = backend_of(backend)?;
        if !backend.is_available() {
            return Err(Error::BackendUnavailable.into());
        }
        // SAFETY: the room holds the struct and then `scratch_size` zeroed bytes, and by the header's
        // contract it stays in place, untouched by anyone else, for as long as the handle is used.
        unsafe {
            let handle = source.zeroed::<nrpolar_decoder>(nrpolar_decoder_size(max_list_size))?;
            let scratch =
                core::slice::from_raw_parts_mut(handle.add(1).cast().as_ptr(), scratch_size);
            let decoder = Decoder::in_memory(scratch, max_list_size as usize, backend)?;
            // Field by field: the code, which is valid as zeros, is too large for a small stack.
            (&raw mut (*handle.as_ptr()).decoder).write(decoder);
            (*handle.as_ptr()).is_from_malloc = source.is_malloc();
            Ok(handle)
        }
    };
    // SAFETY: the header's contract.
    unsafe { hand_out(out, make) }
}

/// Makes a decoder for lists of up to max_list_size (1, 2, 4, 8, 16 or 32), on one of
/// NRPOLAR_BACKEND_*.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decoder_new(
    max_list_size: u32,
    backend: u32,
    out: *mut *mut nrpolar_decoder,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(max_list_size, backend, Source::Malloc, out) }
}

/// Frees a decoder. Does nothing for NULL, or for a decoder in the caller's memory.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decoder_free(decoder: *mut nrpolar_decoder) {
    // SAFETY: by the header's contract this is a live handle, and it knows where it came from. It
    // owns nothing else, so there is nothing to drop.
    unsafe {
        if shared(decoder).is_ok_and(|decoder| decoder.is_from_malloc) {
            libc::free(decoder.cast());
        }
    }
}

/// The bytes that hold a decoder on this CPU, with any backend; 0 if max_list_size is not a list size.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_decoder_size(max_list_size: u32) -> usize {
    Decoder::memory_size(max_list_size as usize)
        .map_or(0, |size| size_of::<nrpolar_decoder>() + size)
}

/// As nrpolar_decoder_new, in the caller's memory: at least nrpolar_decoder_size(max_list_size)
/// bytes, aligned to NRPOLAR_MEMORY_ALIGNMENT. The decoder needs no freeing, and must not be moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decoder_init(
    memory: *mut c_void,
    memory_len: usize,
    max_list_size: u32,
    backend: u32,
    out: *mut *mut nrpolar_decoder,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(max_list_size, backend, Source::Caller { memory, length: memory_len }, out) }
}

/// The NRPOLAR_BACKEND_* that a decoder uses. It is AUTO only for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decoder_backend(decoder: *const nrpolar_decoder) -> u32 {
    // SAFETY: the header's contract.
    match unsafe { shared(decoder) }.map_or(Backend::Auto, |handle| handle.decoder.backend()) {
        Backend::Auto => NRPOLAR_BACKEND_AUTO,
        Backend::Portable => NRPOLAR_BACKEND_PORTABLE,
        Backend::Avx2 => NRPOLAR_BACKEND_AVX2,
        Backend::Avx512 => NRPOLAR_BACKEND_AVX512,
    }
}

/// "auto", "portable", "avx2", "avx512" or "unknown". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_backend_name(backend: u32) -> *const c_char {
    backend_of(backend).map_or(c"unknown", Backend::c_name).as_ptr()
}
