//! A slot's blind search of the PDCCH.

use core::ptr::NonNull;

use super::cache::nrpolar_cache;
use super::decode::{nrpolar_result, write_result};
use super::decoder::nrpolar_decoder;
use super::options::{convert, nrpolar_options};
use super::pointers::{checked, exclusive, input};
use super::status::{Mistake, NRPOLAR_ERROR_RESERVED, NRPOLAR_OK, guard, nrpolar_status};
use crate::decoder::Llrs;
use crate::decoder::pdcch::{CCE_BITS, Candidate, Candidates, Class, check_level, keep_the_best};
use crate::{Llr, PdcchHit};

/// The c_init of a candidate whose LLRs are descrambled already.
pub const NRPOLAR_DESCRAMBLED: u32 = 0xFFFF_FFFF;

/// A place where a DCI may be, and what to look for there.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct nrpolar_pdcch_candidate {
    /// The aggregation level: 1, 2, 4, 8 or 16. The candidate has 108 * level LLRs.
    pub level: u32,
    /// The number of its first CCE in its CORESET.
    pub first_cce: u32,
    /// A label of your own for one CORESET at one monitoring occasion. Only candidates with the same
    /// label can overlap, so give each occasion its own.
    pub coreset: u32,
    /// That of TS 38.211, 7.3.2.3, which is below 2^31; or NRPOLAR_DESCRAMBLED. 0 is a c_init like any
    /// other.
    pub c_init: u32,
    /// The payload bits to try. A size that this level cannot carry is passed over.
    pub sizes: *const u16,
    /// At least 1.
    pub size_count: usize,
    /// Whose DCI to accept.
    pub rntis: *const u16,
    /// With 0, the candidate takes any RNTI under NRPOLAR_FLAG_RECOVER_RNTI, and is otherwise an error.
    pub rnti_count: usize,
    /// Must be zeros.
    pub reserved: [u64; 4],
}

/// A DCI that a search found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct nrpolar_pdcch_hit {
    /// The index of its candidate in the call.
    pub candidate: u32,
    /// The size that it has.
    pub payload_bits: u32,
    /// 1 if another size, level or RNTI explains the same CCEs about as well; else 0.
    pub is_ambiguous: u32,
    /// Packed, or with NRPOLAR_FLAG_UNPACKED one bit a byte; and then zeros.
    pub payload: [u8; 140],
    /// As a plain decode would give it. Its false_alarm counts the RNTIs of its own candidate.
    pub result: nrpolar_result,
}

/// Borrows the LLRs at a pointer, as many as it is told. It carries their type, so that `search` is
/// compiled once.
type Borrow = for<'a> unsafe fn(&'a *const u8, usize) -> Result<Llrs<'a>, Mistake>;

/// # Safety
///
/// `llrs` is NULL, or points to `count` of `T` that nothing changes while the pointer is borrowed.
unsafe fn borrow<T: Llr>(llrs: &*const u8, count: usize) -> Result<Llrs<'_>, Mistake> {
    // SAFETY: the caller's promise.
    unsafe { input(llrs.cast::<T>(), count) }.map(T::erase)
}

/// # Safety
///
/// The header's contract.
#[inline(always)]
unsafe fn read<'a>(
    candidate: &'a nrpolar_pdcch_candidate,
    llrs: &'a *const u8,
    borrow: Borrow,
) -> Result<Candidate<'a>, Mistake> {
    let nrpolar_pdcch_candidate { level, first_cce, coreset, c_init, .. } = *candidate;
    if candidate.reserved.iter().any(|&reserved| reserved != 0) {
        return Err(Mistake(NRPOLAR_ERROR_RESERVED));
    }
    check_level(level)?;
    let list = |values, count| match count {
        0 => Ok(&[][..]),
        // SAFETY: the caller's promise.
        _ => unsafe { input(values, count) },
    };
    Ok(Candidate {
        level,
        first_cce,
        // SAFETY: the caller's promise.
        llrs: unsafe { borrow(llrs, CCE_BITS * level as usize) }?,
        coreset,
        c_init: (c_init != NRPOLAR_DESCRAMBLED).then_some(c_init),
        sizes: list(candidate.sizes, candidate.size_count)?,
        rntis: list(candidate.rntis, candidate.rnti_count)?,
    })
}

/// # Safety
///
/// The header's contract.
#[inline(never)]
unsafe fn search(
    (decoder, cache, options): (*mut nrpolar_decoder, *mut nrpolar_cache, *const nrpolar_options),
    (count, candidates, llrs, borrow): (
        usize,
        *const nrpolar_pdcch_candidate,
        *const *const u8,
        Borrow,
    ),
    (hits, found): (*mut nrpolar_pdcch_hit, *mut usize),
) -> Result<nrpolar_status, Mistake> {
    // SAFETY: the caller's promise.
    let (decoder, cache) = unsafe { (&mut exclusive(decoder)?.decoder, exclusive(cache)?) };
    // SAFETY: the caller's promise. Known bits are refused next, so none is read.
    let options = &unsafe { convert(options, decoder, 0) }?;
    decoder.check_search(options)?;
    let found = checked(found)?;
    if count == 0 {
        // SAFETY: the caller's promise.
        unsafe { found.write(0) };
        return Ok(NRPOLAR_OK);
    }
    // SAFETY: the caller's promise.
    let (candidates, llrs, hits) =
        unsafe { (input(candidates, count)?, input(llrs, count)?, checked(hits)?) };
    for (candidate, llrs) in candidates.iter().zip(llrs) {
        // SAFETY: the caller's promise.
        unsafe { read(candidate, llrs, borrow) }?.check(options)?;
    }

    // The caller's array is the only room that grows with the call, so the search keeps its own hits there.
    const {
        assert!(size_of::<PdcchHit>() <= size_of::<nrpolar_pdcch_hit>());
        assert!(align_of::<PdcchHit>() <= align_of::<nrpolar_pdcch_hit>());
    }
    let (own_hits, mut filled) = (hits.cast::<PdcchHit>(), 0);
    let next: Candidates = &|from, class, room| {
        let is_due =
            |each: &nrpolar_pdcch_candidate| Class::of(each.level, each.rnti_count) == class;
        let index = from + candidates[from..].iter().position(is_due)?;
        // SAFETY: the caller's promise.
        let candidate = unsafe { read(&candidates[index], &llrs[index], borrow) };
        *room = candidate.ok().expect("the candidates have been checked");
        Some(index)
    };
    decoder.scan_pdcch(&mut cache.cache.codes, options, next, &mut |hit| {
        assert!(filled < count, "a candidate gives at most one hit");
        // SAFETY: the array has room for `count` of either kind of hit.
        unsafe { own_hits.add(filled).write(*hit) };
        filled += 1;
    });
    // SAFETY: so many were just written. From the last to the first, each is read before the larger hit
    // that takes its place is written, and that covers no earlier one.
    unsafe {
        let kept = keep_the_best(NonNull::slice_from_raw_parts(own_hits, filled).as_mut());
        for index in (0..kept).rev() {
            write_hit(hits.add(index), &own_hits.add(index).read());
        }
        found.write(kept);
    }
    Ok(NRPOLAR_OK)
}

/// # Safety
///
/// `room` is that of a hit, which may be uninitialised.
unsafe fn write_hit(room: NonNull<nrpolar_pdcch_hit>, hit: &PdcchHit) {
    // SAFETY: the caller's promise, and all zeros are a hit.
    unsafe {
        room.write_bytes(0, 1);
        let room = &mut *room.as_ptr();
        (room.candidate, room.payload_bits) = (hit.candidate as u32, hit.payload_bits as u32);
        (room.is_ambiguous, room.payload) = (hit.is_ambiguous.into(), hit.payload);
        write_result(NonNull::from(&mut room.result), &hit.outcome);
    }
}

/// Searches a slot: descrambles each candidate, tries its sizes for its own RNTIs, and gives each
/// transmission once, at its own level and size. Returns NRPOLAR_OK, or an error, before writing anything.
///
/// candidates, llrs and hits have count entries. llrs[i] has 108 x level LLRs in the order of sending,
/// without the DM-RS. They may overlap, and are not written. found says how many hits were filled, in the
/// order of their candidates; the entries after those may have been used as working room. Zero candidates
/// is no error, even with NULL arrays. A cache of any size works, but one with less room than sizes x
/// levels codes costs time. The search takes its codes from it, and so can evict those of
/// nrpolar_cache_get.
///
/// A candidate gives at most one hit. Hits on overlapping CCEs with the same c_init are one transmission,
/// and only the best explanation is kept; with different c_init both may be real. A hit is also refused
/// if another of its candidate's sizes holds a clearly better codeword for any RNTI.
///
/// options may be NULL. Its max_false_alarm holds for each size of each candidate, so a slot passes noise
/// up to that many times as often. Its rnti and rntis, and NRPOLAR_FLAG_CK_CURRENT_BIT, are ignored.
/// Known bits and NRPOLAR_FLAG_RECOVERED are NRPOLAR_ERROR_SEARCH_OPTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_pdcch_search_i8(
    decoder: *mut nrpolar_decoder,
    cache: *mut nrpolar_cache,
    options: *const nrpolar_options,
    count: usize,
    candidates: *const nrpolar_pdcch_candidate,
    llrs: *const *const i8,
    hits: *mut nrpolar_pdcch_hit,
    found: *mut usize,
) -> nrpolar_status {
    let received = (count, candidates, llrs.cast(), borrow::<i8> as Borrow);
    // SAFETY: the header's contract.
    guard(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
}

/// As nrpolar_pdcch_search_i8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_pdcch_search_i16(
    decoder: *mut nrpolar_decoder,
    cache: *mut nrpolar_cache,
    options: *const nrpolar_options,
    count: usize,
    candidates: *const nrpolar_pdcch_candidate,
    llrs: *const *const i16,
    hits: *mut nrpolar_pdcch_hit,
    found: *mut usize,
) -> nrpolar_status {
    let received = (count, candidates, llrs.cast(), borrow::<i16> as Borrow);
    // SAFETY: the header's contract.
    guard(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
}

/// As nrpolar_pdcch_search_i8. NaN counts as 0, and an infinity as very sure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_pdcch_search_f32(
    decoder: *mut nrpolar_decoder,
    cache: *mut nrpolar_cache,
    options: *const nrpolar_options,
    count: usize,
    candidates: *const nrpolar_pdcch_candidate,
    llrs: *const *const f32,
    hits: *mut nrpolar_pdcch_hit,
    found: *mut usize,
) -> nrpolar_status {
    let received = (count, candidates, llrs.cast(), borrow::<f32> as Borrow);
    // SAFETY: the header's contract.
    guard(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
}
