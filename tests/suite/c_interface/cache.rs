//! Turns any bytes into lookups in a cache. Every code that it should still hold must stay intact.

use std::ptr;

use arbitrary::{Result, Unstructured};
use nrpolar::ffi::*;

/// Panics if a promise is broken.
pub fn run(bytes: &[u8]) {
    exercise(&mut Unstructured::new(bytes)).expect("missing bytes count as zeros");
}

fn exercise(bytes: &mut Unstructured) -> Result<()> {
    let (room, mut cache) = (bytes.int_in_range(0..=4)?, ptr::dangling_mut());
    // SAFETY: `cache` is room for a pointer.
    let status = unsafe { nrpolar_cache_new(room, &mut cache) };
    assert_eq!((status == NRPOLAR_OK, cache.is_null()), (room > 0, room == 0));
    if room == 0 {
        return Ok(());
    }

    let mut size = || -> Result<[u32; 3]> {
        let mut size = [bytes.int_in_range(0..=6)?, bytes.int_in_range(11..=40)?, 864];
        if bytes.ratio(1, 2)? {
            size[bytes.choose_index(3)?] =
                bytes.arbitrary::<u32>()? >> bytes.int_in_range(0..=31)?;
        }
        Ok(size)
    };
    let sizes = [size()?, size()?, size()?, size()?, size()?, size()?];
    // Each size with its code and a codeword, the oldest first.
    let mut held: Vec<([u32; 3], *const nrpolar_code, Vec<u8>)> = Vec::new();
    for _ in 0..bytes.int_in_range(0..=12)? {
        let size @ [channel, a, g] = *bytes.choose(&sizes)?;
        let (mut cached, mut fresh) = (ptr::dangling(), ptr::null_mut());
        // SAFETY: the cache lives, `fresh` is freed once, and `held` has no code that was evicted.
        unsafe {
            let status = nrpolar_cache_get(cache, channel, a, g, &mut cached);
            assert_eq!(status, nrpolar_code_new(channel, a, g, &mut fresh));
            assert_eq!(cached.is_null(), status != NRPOLAR_OK);
            if status == NRPOLAR_OK {
                held.retain(|(other, ..)| *other != size);
                held.push((size, cached, codeword(fresh, g)));
                held.drain(..held.len().saturating_sub(room));
            }
            nrpolar_code_free(fresh);
            for (size, code, expected) in &held {
                assert_eq!(codeword(*code, size[2]), *expected, "{size:?}");
            }
        }
    }
    // SAFETY: made by `nrpolar_cache_new`, and freed once.
    unsafe { nrpolar_cache_free(cache) };
    Ok(())
}

/// # Safety
///
/// `code` lives.
unsafe fn codeword(code: *const nrpolar_code, coded_bits: u32) -> Vec<u8> {
    let (payload, mut coded) = ([0x6B; 214], vec![0; coded_bits.div_ceil(8) as usize]);
    let (input, output) = (payload.as_ptr(), coded.as_mut_ptr());
    // SAFETY: the caller's promise, and each buffer comes with its length.
    let status = unsafe { nrpolar_encode(code, 1, 0, input, payload.len(), output, coded.len()) };
    assert_eq!(status, NRPOLAR_OK);
    coded
}
