//! Turns any bytes into a blind search. Every backend and every size of cache must give the same hits, and
//! each hit of a candidate that is not linked must be what descrambling and a plain decode give.

use std::ptr;

use arbitrary::{Result, Unstructured};
use nrpolar::ffi::*;

use super::call::{Call, UNWRITTEN};
use super::handles::{Code, Decoder, usually};
use super::input::Input;
use super::scrambling::Descramble;

const CCE_BITS: u32 = 108;

const STALE: nrpolar_pdcch_hit = nrpolar_pdcch_hit {
    candidate: 999,
    payload_bits: 999,
    is_ambiguous: 9,
    payload: [9; _],
    result: UNWRITTEN,
};

type Search<T> = unsafe extern "C" fn(
    *mut nrpolar_decoder,
    *mut nrpolar_cache,
    *const nrpolar_options,
    usize,
    *const nrpolar_pdcch_candidate,
    *const *const T,
    *mut nrpolar_pdcch_hit,
    *mut usize,
) -> i32;

/// Panics if a promise is broken. Returns the call's status and the number of its hits.
pub fn run(bytes: &[u8]) -> (i32, usize) {
    let bytes = &mut Unstructured::new(bytes);
    let outcome = bytes.int_in_range(0..=2).and_then(|input_type| match input_type {
        0 => exercise(bytes, nrpolar_pdcch_search_i8, nrpolar_descramble_i8),
        1 => exercise(bytes, nrpolar_pdcch_search_i16, nrpolar_descramble_i16),
        _ => exercise(bytes, nrpolar_pdcch_search_f32, nrpolar_descramble_f32),
    });
    outcome.expect("missing bytes count as zeros")
}

fn exercise<T: Input>(
    bytes: &mut Unstructured,
    search: Search<T>,
    descramble: Descramble<T>,
) -> Result<(i32, usize)> {
    let longest = Code::legal(NRPOLAR_CHANNEL_DCI, 140, 16 * CCE_BITS);
    let mut call = Call::new(&longest, bytes)?;
    // Most calls leave out the options that a search refuses.
    if bytes.arbitrary::<u8>()? < 224 {
        (call.options.known_mask, call.options.known_bits) = (ptr::null(), ptr::null());
        call.options.flags &= !NRPOLAR_FLAG_RECOVERED;
    }
    let size = bytes.int_in_range(1..=140)?;
    let sizes =
        [size, size + bytes.int_in_range(0..=2)?, usually(bytes.int_in_range(0..=30)?, bytes)?];
    let rntis = bytes.arbitrary()?;
    let slot = Slot::new(&mut call, (&sizes, &rntis), descramble, bytes)?;

    let (decoders, codes) = (Decoder::all(call.max_list_size), bytes.int_in_range(1..=3)?);
    let (status, hits) = slot.search(search, &call.options, &decoders[0], codes);
    for (decoder, codes) in decoders[1..].iter().zip([16, 1]) {
        assert_eq!(slot.search(search, &call.options, decoder, codes), (status, hits.clone()));
    }
    assert!(status <= NRPOLAR_OK && status != NRPOLAR_ERROR_INTERNAL, "{status}");
    assert!(hits.is_sorted_by(|earlier, later| earlier.candidate < later.candidate));
    for (index, hit) in hits.iter().enumerate() {
        slot.check(hit, &call.options, &decoders[decoders.len() - 1]);
        let candidate = |hit: &nrpolar_pdcch_hit| slot.candidates[hit.candidate as usize];
        for other in hits[..index].iter().filter(|other| overlap(candidate(hit), candidate(other)))
        {
            assert!(hit.is_ambiguous == 1 && other.is_ambiguous == 1);
        }
    }
    Ok((status, hits.len()))
}

fn overlap(first: nrpolar_pdcch_candidate, second: nrpolar_pdcch_candidate) -> bool {
    let starts_in = |inner: nrpolar_pdcch_candidate, outer: nrpolar_pdcch_candidate| {
        inner.first_cce.checked_sub(outer.first_cce).is_some_and(|gap| gap < outer.level)
    };
    (first.coreset, first.c_init) == (second.coreset, second.c_init)
        && (starts_in(first, second) || starts_in(second, first))
}

struct Slot<'a, T> {
    /// They point into the next two.
    candidates: Vec<nrpolar_pdcch_candidate>,
    sizes: &'a [u16; 3],
    rntis: &'a [u16; 3],
    /// Each candidate's, scrambled and of their exact length.
    llrs: Vec<Vec<T>>,
    descramble: Descramble<T>,
}

impl<'a, T: Input> Slot<'a, T> {
    fn new(
        call: &mut Call,
        (sizes, rntis): (&'a [u16; 3], &'a [u16; 3]),
        descramble: Descramble<T>,
        bytes: &mut Unstructured,
    ) -> Result<Self> {
        let mut slot = Self { candidates: Vec::new(), sizes, rntis, llrs: Vec::new(), descramble };
        let takes_any_rnti = call.options.flags & NRPOLAR_FLAG_RECOVER_RNTI != 0;
        let c_inits = [NRPOLAR_DESCRAMBLED, bytes.arbitrary::<u32>()? >> 1, 0];
        // The search has 24 candidates of a level in hand at a time.
        let count = *bytes.choose(&[1, 0, 2, 3, 5, 9, 9, 30])?;
        let levels = if count > 9 { &[1][..] } else { &[1, 2, 4, 8, 16] };
        for _ in 0..count {
            let level = *bytes.choose(levels)?;
            let candidate = nrpolar_pdcch_candidate {
                level,
                first_cce: usually(bytes.int_in_range(0..=20)?, bytes)?,
                coreset: usually(bytes.int_in_range(0..=1)?, bytes)?,
                c_init: *bytes.choose(&c_inits)?,
                sizes: sizes.as_ptr(),
                size_count: bytes.int_in_range(1..=3)?,
                rntis: rntis.as_ptr(),
                rnti_count: bytes.int_in_range(usize::from(!takes_any_rnti)..=3)?,
                repeats: 0,
                reserved: [0; 3],
            };
            let coded_bits = CCE_BITS * level;
            // Most DCIs have a size and an RNTI that their candidate tries.
            let size = usually(*bytes.choose(&sizes[..candidate.size_count])?, bytes)?;
            let size = u32::from(size).clamp(1, 140).min(coded_bits - 24);
            let rnti = usually(*bytes.choose(&rntis[..candidate.rnti_count.max(1)])?, bytes)?;
            let payload: Vec<u8> = bytes.arbitrary::<[u8; 3]>()?.repeat(6);
            let code = Code::legal(NRPOLAR_CHANNEL_DCI, size, coded_bits);
            call.llr_len = coded_bits as usize;
            let sent = call.frame(&code.encode(rnti, 0, &payload), bytes)?;
            slot.llrs.push(slot.scrambled(sent, candidate.c_init));
            slot.candidates.push(candidate);
            if bytes.arbitrary::<u8>()? >= 208 {
                // The copy usually holds the same DCI.
                let rnti = usually(rnti, bytes)?;
                let (coreset, c_init) = (bytes.int_in_range(0..=1)?, *bytes.choose(&c_inits)?);
                let sent = call.frame(&code.encode(rnti, 0, &payload), bytes)?;
                slot.llrs.push(slot.scrambled(sent, c_init));
                let repeats = slot.candidates.len() as u32;
                slot.candidates.push(nrpolar_pdcch_candidate {
                    coreset,
                    c_init,
                    repeats,
                    ..candidate
                });
            }
        }
        if count > 0 && bytes.arbitrary::<u8>()? >= 192 {
            spoil(&mut slot.candidates[bytes.choose_index(count)?], bytes)?;
        }
        Ok(slot)
    }

    /// Scrambling and descrambling are one operation.
    fn scrambled(&self, mut llrs: Vec<T>, c_init: u32) -> Vec<T> {
        if c_init != NRPOLAR_DESCRAMBLED {
            // SAFETY: the buffer comes with its length.
            let status = unsafe { (self.descramble)(c_init, 0, llrs.as_mut_ptr(), llrs.len()) };
            assert_eq!(status, NRPOLAR_OK);
        }
        llrs
    }

    /// The status and the hits, with a cache of so many `codes`. An error must write nothing.
    fn search(
        &self,
        search: Search<T>,
        options: &nrpolar_options,
        decoder: &Decoder,
        codes: usize,
    ) -> (i32, Vec<nrpolar_pdcch_hit>) {
        let llrs: Vec<_> = self.llrs.iter().map(Vec::as_ptr).collect();
        let (mut hits, mut found) = (vec![STALE; llrs.len()], usize::MAX);
        let mut cache = ptr::null_mut();
        // SAFETY: the handles live, the cache is freed once, and each array has an entry for each
        // candidate, with the LLRs of its level if that is legal.
        let status = unsafe {
            assert_eq!(nrpolar_cache_new(codes, &mut cache), NRPOLAR_OK);
            let status = search(
                decoder.0,
                cache,
                options,
                llrs.len(),
                self.candidates.as_ptr(),
                llrs.as_ptr(),
                hits.as_mut_ptr(),
                &mut found,
            );
            nrpolar_cache_free(cache);
            status
        };
        if status != NRPOLAR_OK {
            assert!(found == usize::MAX && hits.iter().all(|hit| *hit == STALE), "{status}");
            found = 0;
        }
        (status, hits[..found].to_vec())
    }

    fn check(&self, hit: &nrpolar_pdcch_hit, options: &nrpolar_options, decoder: &Decoder) {
        let candidate = self.candidates[hit.candidate as usize];
        assert!(self.sizes[..candidate.size_count].contains(&(hit.payload_bits as u16)));
        assert!(hit.is_ambiguous <= 1 && candidate.repeats == 0);
        if self.candidates.iter().any(|other| other.repeats == hit.candidate + 1) {
            assert!(
                candidate.rnti_count == 0
                    || self.rntis[..candidate.rnti_count].contains(&hit.result.rnti)
            );
            return assert!((NRPOLAR_OK..=NRPOLAR_UNCHECKED).contains(&hit.result.status));
        }

        let llrs = self.scrambled(self.llrs[hit.candidate as usize].clone(), candidate.c_init);
        let code = Code::legal(NRPOLAR_CHANNEL_DCI, hit.payload_bits, CCE_BITS * candidate.level);
        let ignored = if candidate.rnti_count == 0 { 0 } else { NRPOLAR_FLAG_RECOVER_RNTI };
        let options = nrpolar_options {
            flags: options.flags & !ignored,
            rntis: self.rntis.as_ptr(),
            rnti_count: candidate.rnti_count,
            ..*options
        };
        let (mut payload, mut result) = ([0; 140], UNWRITTEN);
        // SAFETY: the handles live, and each buffer comes with its length.
        let status = unsafe {
            T::DECODE(
                decoder.0,
                code.handle,
                &options,
                llrs.as_ptr(),
                llrs.len(),
                payload.as_mut_ptr(),
                payload.len(),
                &mut result,
            )
        };
        assert!(
            (NRPOLAR_OK..=NRPOLAR_UNCHECKED).contains(&status),
            "{status}: {candidate:?} {options:?}"
        );
        assert_eq!((hit.result, hit.payload), (result, payload), "{candidate:?} {options:?}");
    }
}

/// Usually makes the candidate an error. It never raises a legal level, for which its LLRs are too few.
fn spoil(candidate: &mut nrpolar_pdcch_candidate, bytes: &mut Unstructured) -> Result<()> {
    match bytes.int_in_range(0..=5)? {
        0 => {
            let level = bytes.arbitrary::<u32>()? >> bytes.int_in_range(0..=31)?;
            candidate.level = if [1, 2, 4, 8, 16].contains(&level) { 0 } else { level };
        }
        1 => candidate.c_init = bytes.arbitrary()?,
        2 => candidate.size_count = 0,
        3 => candidate.rnti_count = 0,
        4 => candidate.repeats = usually(bytes.int_in_range(0..=5)?, bytes)?,
        _ => candidate.reserved[bytes.choose_index(3)?] = bytes.arbitrary()?,
    }
    Ok(())
}
