//! A cache of codes.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::code::{NRPOLAR_CODE_SIZE_MAX, channel_of, nrpolar_code};
use super::memory::{Source, hand_out};
use super::pointers::{exclusive, shared};
use super::status::nrpolar_status;
use crate::{Code, CodeCache};

/// Holds the most recently used codes, for one thread.
pub struct nrpolar_cache {
    /// Borrows the bytes that follow this struct.
    pub(super) cache: CodeCache<&'static mut [u8]>,
    is_from_malloc: bool,
}

const _: () = {
    let Ok(for_one_code) = CodeCache::memory_size(1) else { unreachable!() };
    assert!(size_of::<nrpolar_cache>() + for_one_code <= NRPOLAR_CODE_SIZE_MAX);
    // So a pointer to a cache's code is one to a handle.
    assert!(size_of::<nrpolar_code>() == size_of::<Code>());
};

unsafe fn build(codes: usize, source: Source, out: *mut *mut nrpolar_cache) -> nrpolar_status {
    let make = || {
        let size = CodeCache::memory_size(codes)?;
        // SAFETY: the room holds the struct and then `size` zeroed bytes, and by the header's contract it
        // stays in place, untouched by anyone else, for as long as the handle is used.
        unsafe {
            let handle = source.zeroed::<nrpolar_cache>(nrpolar_cache_size(codes))?;
            let memory = core::slice::from_raw_parts_mut(handle.add(1).cast().as_ptr(), size);
            let cache = CodeCache::in_memory(memory, codes)?;
            handle.write(nrpolar_cache { cache, is_from_malloc: source.is_malloc() });
            Ok(handle)
        }
    };
    // SAFETY: the header's contract.
    unsafe { hand_out(out, make) }
}

/// Makes a cache with room for 1 to 65535 codes, for a receiver that learns its sizes in the decode
/// call.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_cache_new(
    codes: usize,
    out: *mut *mut nrpolar_cache,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(codes, Source::Malloc, out) }
}

/// Finds the code that nrpolar_code_new would make, or builds it over the least recently used one,
/// without allocating. The pointer needs no freeing, and holds until its code is evicted: in a cache of n
/// codes, until n other codes have been asked for, here or by a search. So share it with another thread
/// only while the cache is not in use. A size that the channel refuses evicts nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_cache_get(
    cache: *mut nrpolar_cache,
    channel: u32,
    payload_bits: u32,
    coded_bits: u32,
    out: *mut *const nrpolar_code,
) -> nrpolar_status {
    let (payload_bits, coded_bits) = (payload_bits as usize, coded_bits as usize);
    // SAFETY: the header's contract.
    unsafe {
        hand_out(out.cast(), || {
            let cache = &mut exclusive(cache)?.cache;
            Ok(NonNull::from(cache.get(channel_of(channel)?, payload_bits, coded_bits)?))
        })
    }
}

/// Frees a cache and its codes. Does nothing for NULL, or for a cache in the caller's memory.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_cache_free(cache: *mut nrpolar_cache) {
    // SAFETY: by the header's contract this is a live handle, and it knows where it came from. It
    // owns nothing else, so there is nothing to drop.
    unsafe {
        if shared(cache).is_ok_and(|cache| cache.is_from_malloc) {
            libc::free(cache.cast());
        }
    }
}

/// The bytes that hold a cache: at most codes * NRPOLAR_CODE_SIZE_MAX. 0 if codes is not from
/// 1 to 65535.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_cache_size(codes: usize) -> usize {
    CodeCache::memory_size(codes).map_or(0, |size| size_of::<nrpolar_cache>() + size)
}

/// As nrpolar_cache_new, in the caller's memory: at least nrpolar_cache_size(codes) bytes, aligned to
/// NRPOLAR_MEMORY_ALIGNMENT. The cache needs no freeing, and must not be moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_cache_init(
    memory: *mut c_void,
    memory_len: usize,
    codes: usize,
    out: *mut *mut nrpolar_cache,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    unsafe { build(codes, Source::Caller { memory, length: memory_len }, out) }
}
