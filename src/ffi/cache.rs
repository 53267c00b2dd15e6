//! A cache of codes.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::code::{NRPOLAR_CODE_SIZE_MAX, channel_of, nrpolar_code};
use super::memory::{NRPOLAR_MEMORY_ALIGNMENT, Source, hand_out};
use super::pointers::{exclusive, shared};
use super::status::nrpolar_status;
use crate::cache::{Codes, Directory, Entry, Key, MAX_CODES, check_size};
use crate::{Channel, Code, Error};

/// Holds the most recently used codes, for one thread.
//
// In memory, this struct is followed by the codes and then by the directory's entries. With
// 32-bit pointers, it takes the stated alignment to keep the codes aligned.
#[repr(align(8))]
pub struct nrpolar_cache {
    directory: Directory<&'static mut [Entry]>,
    /// The first code. A `&mut` to all of them would invalidate the pointers that the caller holds.
    codes: NonNull<nrpolar_code>,
    is_from_malloc: bool,
}

const BYTES_A_CODE: usize = size_of::<nrpolar_code>() + size_of::<Entry>();
const _: () = {
    assert!(size_of::<nrpolar_cache>() + BYTES_A_CODE <= NRPOLAR_CODE_SIZE_MAX);
    // The size of the largest cache does not overflow, even on a 32-bit target.
    assert!((size_of::<nrpolar_cache>() + BYTES_A_CODE) * MAX_CODES <= i32::MAX as usize);
    assert!(align_of::<nrpolar_code>() <= NRPOLAR_MEMORY_ALIGNMENT);
    assert!(size_of::<nrpolar_cache>().is_multiple_of(align_of::<nrpolar_code>()));
    assert!(align_of::<Entry>() <= align_of::<nrpolar_code>());
};

impl nrpolar_cache {
    #[inline]
    fn find(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<NonNull<nrpolar_code>, Error> {
        let key = Key::new(channel, payload_bits, coded_bits);
        // SAFETY: the directory has an entry for each code, so its slots are in bounds. The header's
        // contract lets an evicted code be written over.
        unsafe {
            let build = |slot| {
                self.codes.add(slot).as_mut().code.rebuild(channel, payload_bits, coded_bits)
            };
            Ok(self.codes.add(self.directory.slot_of(key, build)?))
        }
    }
}

impl Codes for nrpolar_cache {
    fn get(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<&Code, Error> {
        let handle = self.find(channel, payload_bits, coded_bits)?;
        // SAFETY: only a later call on this cache can change the code, and the borrow rules that out.
        Ok(unsafe { &handle.as_ref().code })
    }
}

unsafe fn build(codes: usize, source: Source, out: *mut *mut nrpolar_cache) -> nrpolar_status {
    let make = || {
        check_size(codes)?;
        // SAFETY: the room holds the three parts, each aligned as asserted above, and by the header's
        // contract it stays in place. All zeros is a valid code, and one that is not from `malloc`.
        unsafe {
            let handle = source.zeroed::<nrpolar_cache>(nrpolar_cache_size(codes))?;
            let first_code = handle.add(1).cast::<nrpolar_code>();
            let first_entry = first_code.add(codes).cast::<Entry>();
            (0..codes).for_each(|slot| first_entry.add(slot).write(Entry::EMPTY));
            let entries = NonNull::slice_from_raw_parts(first_entry, codes).as_mut();
            handle.write(nrpolar_cache {
                directory: Directory::new(entries),
                codes: first_code,
                is_from_malloc: source.is_malloc(),
            });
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
            let cache = exclusive(cache)?;
            Ok(cache.find(channel_of(channel)?, payload_bits, coded_bits)?)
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

/// The bytes that hold a cache: at most codes * NRPOLAR_CODE_SIZE_MAX, in every version. 0 if codes is
/// not from 1 to 65535.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_cache_size(codes: usize) -> usize {
    check_size(codes).map_or(0, |()| size_of::<nrpolar_cache>() + codes * BYTES_A_CODE)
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
