//! Chooses among the sizes at which one candidate holds a codeword.
//!
//! Neighbouring sizes have nearly the same code, so a DCI of one size often has a near codeword in the
//! other that is valid for some RNTI. That RNTI may be a watched one, though the DCI's own is not.

use super::candidate::Candidate;
use super::dci::{CRC_BITS, Contents, Dci, Payload, Sizes, code_for};
use super::merit::CLEAR_LEAD;
use crate::cache::Codes;
use crate::decoder::kernel::RNTI_BITS;
use crate::decoder::options::{Mask, Options, Strategy};
use crate::decoder::outcome::Refusal;
use crate::decoder::schedule::{Job, Order, Scheduler};

/// The CRC bits that no RNTI masks, which come first.
const UNMASKED_BITS: u32 = CRC_BITS as u32 - RNTI_BITS.count_ones();

/// What a search of this candidate may assume. It names the one RNTI only if masked CRC bits steer, since
/// otherwise candidates with different RNTIs can share the search.
pub(super) fn mask_for(options: &Options, candidate: &Candidate) -> Mask {
    let steers = options.strategy != Strategy::CheckAndKeep
        && options.check_bits < RNTI_BITS.count_ones() as usize;
    match *candidate.rntis {
        [] => Mask::Any,
        [only] if steers => Mask::Known(only),
        _ => Mask::Listed,
    }
}

/// What a candidate's sizes held.
#[derive(Clone, Copy)]
pub(super) struct Findings {
    /// The DCI of the smallest size that passed.
    first: Option<Dci>,
    /// The other sizes that passed.
    passed: Sizes,
    /// The sizes that did not, but whose lists had a codeword for some RNTI.
    pub foreign: Sizes,
}

impl Findings {
    pub(super) const NONE: Self = Self { first: None, passed: Sizes::NONE, foreign: Sizes::NONE };

    pub(super) fn has_a_dci(&self) -> bool {
        self.first.is_some()
    }

    /// Sizes come in increasing order.
    #[inline]
    pub(super) fn note(&mut self, size: usize, job: &Job) {
        match job.outcome.refusal {
            Some(Refusal::Crc) if job.outcome.stop_crc_bit <= UNMASKED_BITS => {}
            Some(_) => self.foreign.insert(size),
            None if self.first.is_none() => self.first = dci_of(size, job),
            None if job.outcome.verdict.has_payload() => self.passed.insert(size),
            None => {}
        }
    }
}

fn dci_of(size: usize, job: &Job) -> Option<Dci> {
    let payload =
        Payload::try_from(&*job.payload).expect("each job of a search has such a payload");
    let contents = Contents { payload_bits: size as u16, rnti: job.outcome.rnti, payload };
    let dci = Dci { contents, outcome: job.outcome, is_ambiguous: job.has_close_rival };
    job.outcome.verdict.has_payload().then_some(dci)
}

/// Decodes a candidate's other sizes again, one at a time. Few hits have any to decode.
pub(super) struct Referee<'r, 'm> {
    pub scheduler: &'r mut Scheduler<'m>,
    pub codes: &'r mut Codes,
    pub options: Options<'r>,
    pub candidate: Candidate<'r>,
    /// As in [`Order`].
    pub tries: u32,
}

impl Referee<'_, '_> {
    /// The DCI that fits best, unless another size holds a clearly better codeword for any RNTI. Of two
    /// that fit alike it is the shorter, since a shorter DCI passes for a longer more often than the reverse.
    pub(super) fn choose(
        &mut self,
        &Findings { first, mut passed, foreign }: &Findings,
    ) -> Option<Dci> {
        let (mut best, mut rivals) = (first?, foreign);
        while let Some(size) = passed.pop() {
            let mut other =
                self.decode(size, self.options, mask_for(&self.options, &self.candidate))?;
            if self.lead(&other.contents, &best.contents) > 0.0 {
                core::mem::swap(&mut best, &mut other);
            }
            rivals.insert(other.contents.payload_bits.into());
        }
        while let Some(size) = rivals.pop() {
            let Some(rival) = self.decode_for_anyone(size) else { continue };
            let lead = self.lead(&best.contents, &rival.contents);
            if self.guards() && lead < -CLEAR_LEAD {
                return None;
            }
            best.is_ambiguous |= lead <= CLEAR_LEAD;
        }
        Some(best)
    }

    /// Whether a DCI may be refused for the sake of another RNTI's.
    pub(super) fn guards(&self) -> bool {
        !self.options.crc_only || self.options.strict_rnti
    }

    pub(super) fn decode_for_anyone(&mut self, size: usize) -> Option<Dci> {
        let options =
            Options { adaptive: false, max_false_alarm: None, crc_only: true, ..self.options };
        self.decode(size, options, Mask::Any)
    }

    #[inline(never)]
    fn decode(&mut self, size: usize, options: Options, mask: Mask) -> Option<Dci> {
        let (Candidate { llrs, rntis, .. }, mut payload) = (self.candidate, Payload::default());
        let (code, options, tries) = (code_for(self.codes, size, llrs.len()), &options, self.tries);
        let mut jobs = [Job { rntis, ..Job::new(code, options, llrs, &mut payload) }];
        self.scheduler
            .decode(&Order { code, options, mask, looks_for_close_rivals: true, tries }, &mut jobs);
        dci_of(size, &jobs[0])
    }
}
