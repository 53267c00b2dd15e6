//! A slot's blind search of the PDCCH.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::cache::nrpolar_cache;
use super::decode::{nrpolar_result, write_result};
use super::decoder::nrpolar_decoder;
use super::options::{convert, nrpolar_options};
use super::pointers::{checked, exclusive, in_place, input, llrs_like};
use super::status::{Mistake, NRPOLAR_ERROR_RESERVED, NRPOLAR_OK, as_status, nrpolar_status};
use crate::Outcome;
use crate::decoder::Llrs;
use crate::decoder::pdcch::{CCE_BITS, Candidate, Candidates, Class, Hits, check_level};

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
    /// 0, or 1 + the index of an earlier candidate of the call that carries the same DCI (TS 38.213, 10.1).
    /// The two have the same level, sizes and RNTIs, and neither is in another link.
    pub repeats: u32,
    /// Must be zeros.
    pub reserved: [u64; 3],
}

/// A DCI that a search found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct nrpolar_pdcch_hit {
    /// The index of its candidate in the call. Of a linked pair it is the first.
    pub candidate: u32,
    /// The size that it has.
    pub payload_bits: u32,
    /// 1 if another size, level or RNTI explains the same CCEs about as well, or if another hit lies on them; else 0.
    pub is_ambiguous: u32,
    /// Packed, or with NRPOLAR_FLAG_UNPACKED one bit a byte; and then zeros.
    pub payload: [u8; 140],
    /// As a plain decode would give it. Its false_alarm counts the RNTIs of its own candidate, and the three
    /// decodes of a linked pair.
    pub result: nrpolar_result,
}

/// A call's arrays, which keep the header's contract. Its type of LLR is a value, so that `search` is compiled once.
struct Slot<'c> {
    candidates: &'c [nrpolar_pdcch_candidate],
    llrs: &'c [*const u8],
    llr_type: Llrs<'c>,
}

impl<'c> Slot<'c> {
    #[inline(always)]
    fn convert(&self, index: usize) -> Result<Candidate<'c>, Mistake> {
        let (candidate, llrs) = (&self.candidates[index], self.llrs[index]);
        let nrpolar_pdcch_candidate { level, first_cce, coreset, c_init, .. } = *candidate;
        check_level(level)?;
        // SAFETY: the header's contract.
        unsafe {
            Ok(Candidate {
                level,
                first_cce,
                llrs: llrs_like(self.llr_type, llrs, CCE_BITS * level as usize)?,
                coreset,
                c_init: (c_init != NRPOLAR_DESCRAMBLED).then_some(c_init),
                sizes: array(candidate.sizes, candidate.size_count)?,
                rntis: array(candidate.rntis, candidate.rnti_count)?,
            })
        }
    }
}

/// # Safety
///
/// As [`input`]. An empty array may be NULL.
unsafe fn array<'a, T>(values: *const T, count: usize) -> Result<&'a [T], Mistake> {
    // SAFETY: the caller's promise.
    if count == 0 { Ok(&[]) } else { unsafe { input(values, count) } }
}

impl<'c> Candidates<'c> for Slot<'c> {
    fn count(&self) -> usize {
        self.candidates.len()
    }

    fn class(&self, index: usize) -> Class {
        let candidate = &self.candidates[index];
        Class::of(candidate.level, candidate.rnti_count, candidate.repeats != 0)
    }

    fn repeats(&self, index: usize) -> Option<usize> {
        (self.candidates[index].repeats as usize).checked_sub(1)
    }

    #[inline(always)]
    fn read(&self, index: usize, room: &mut Candidate<'c>) {
        *room = self.convert(index).ok().expect("the pointers have been checked");
    }
}

/// The caller's hits, of which only the first are initialised.
struct HitArray<'h> {
    entries: &'h mut [MaybeUninit<nrpolar_pdcch_hit>],
    started: usize,
}

impl HitArray<'_> {
    fn hit(&mut self, at: usize) -> &mut nrpolar_pdcch_hit {
        // SAFETY: `start` has initialised these entries.
        unsafe { self.entries[..self.started][at].assume_init_mut() }
    }
}

impl Hits for HitArray<'_> {
    fn start(&mut self, at: usize, outcome: &Outcome) {
        // All zeros are a hit.
        self.entries[self.started] = MaybeUninit::zeroed();
        self.started += 1;
        // SAFETY: that is the room of a result.
        unsafe { write_result(NonNull::from(&mut self.hit(at).result), outcome) };
    }

    fn payload(&mut self, at: usize) -> &mut [u8; 140] {
        &mut self.hit(at).payload
    }

    fn exchange(&mut self, one: usize, other: usize) {
        self.entries[..self.started].swap(one, other);
    }

    fn finish(&mut self, at: usize, candidate: u32, payload_bits: u16, is_ambiguous: bool) {
        let hit = self.hit(at);
        (hit.candidate, hit.payload_bits) = (candidate, payload_bits.into());
        hit.is_ambiguous = is_ambiguous.into();
    }
}

/// # Safety
///
/// The header's contract.
#[inline(never)]
unsafe fn search(
    (decoder, cache, options): (*mut nrpolar_decoder, *mut nrpolar_cache, *const nrpolar_options),
    (count, candidates, llrs, llr_type): (
        usize,
        *const nrpolar_pdcch_candidate,
        *const *const u8,
        Llrs,
    ),
    (hits, found): (*mut nrpolar_pdcch_hit, *mut usize),
) -> Result<nrpolar_status, Mistake> {
    // SAFETY: the caller's promise. The search refuses known bits, so none is read.
    unsafe {
        let (decoder, cache) = (&mut exclusive(decoder)?.decoder, &mut exclusive(cache)?.cache);
        let (options, found) = (&convert(options, decoder, 0)?, checked(found)?);
        let slot =
            Slot { candidates: array(candidates, count)?, llrs: array(llrs, count)?, llr_type };
        for (index, candidate) in slot.candidates.iter().enumerate() {
            if candidate.reserved != [0; _] {
                return Err(Mistake(NRPOLAR_ERROR_RESERVED));
            }
            slot.convert(index)?;
        }
        let entries = if count == 0 { &mut [] } else { in_place(hits.cast(), count)? };
        let hits = &mut HitArray { entries, started: 0 };
        found.write(decoder.search(&mut cache.codes, options, &slot, hits)?);
    }
    Ok(NRPOLAR_OK)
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
/// A candidate gives at most one hit. It gives none if another of its sizes holds a clearly better codeword
/// for any RNTI, unless NRPOLAR_FLAG_CRC_ONLY is set. A linked pair gives at most one too: the search decodes
/// the sum of its descrambled LLRs, which share one scale, and if that fails each alone.
///
/// Hits on overlapping CCEs with the same coreset and c_init are one transmission, and the best explanation
/// is kept. Two are both kept, and marked ambiguous, only if a DCI of level 16 fills just its first 8 CCEs,
/// or if they fit well and come from different LLRs, as when two CORESETs have one label. Neither the hits
/// nor their flags depend on the candidates' order.
///
/// options may be NULL. The limit on false alarms holds for each size of each candidate or linked pair, so a
/// slot passes noise up to that many times as often.
/// Its rnti and rntis, and NRPOLAR_FLAG_CK_CURRENT_BIT, are ignored.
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
    let received = (count, candidates, llrs.cast(), Llrs::I8(&[]));
    // SAFETY: the header's contract.
    as_status(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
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
    let received = (count, candidates, llrs.cast(), Llrs::I16(&[]));
    // SAFETY: the header's contract.
    as_status(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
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
    let received = (count, candidates, llrs.cast(), Llrs::F32(&[]));
    // SAFETY: the header's contract.
    as_status(|| unsafe { search((decoder, cache, options), received, (hits, found)) })
}
