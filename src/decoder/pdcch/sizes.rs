//! Chooses among the sizes at which one candidate holds a codeword.
//!
//! Neighbouring sizes have nearly the same code, so a DCI of one size often has a near codeword in the
//! other that is valid for some RNTI. That RNTI may be a watched one, though the DCI's own is not.

use super::candidate::Candidate;
use super::dci::{CRC_BITS, Contents, Dci, MAX_CODED_BITS, Payload, Sizes, code_for};
use super::merit::Merit;
use crate::Channel;
use crate::cache::Codes;
use crate::code::positions::Positions;
use crate::code::rate_matching::position_of_selected_bit;
use crate::code::shape::Shape;
use crate::decoder::input::{self, Block, Width};
use crate::decoder::kernel::RNTI_BITS;
use crate::decoder::memory::Workspace;
use crate::decoder::options::{Mask, Options, Strategy};
use crate::decoder::outcome::Refusal;
use crate::decoder::schedule::{Job, Order, Scheduler};
use crate::decoder::verdict::{Margin, leads_by};
use crate::simd::{Isa, Task};

/// A DCI fits well if only one in this many of the noise that the default limit passes would fit as well.
const RARITY_OF_A_GOOD_FIT: u64 = 256;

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
            if self.leads(&other, &best, Margin::Any) {
                core::mem::swap(&mut best, &mut other);
            }
            rivals.insert(other.contents.payload_bits.into());
        }
        while let Some(size) = rivals.pop() {
            let Some(rival) = self.decode_for_anyone(size) else { continue };
            if self.guards() && self.leads(&rival, &best, Margin::Clear) {
                return None;
            }
            best.is_ambiguous |= !self.leads(&best, &rival, Margin::Clear);
        }
        Some(best)
    }

    /// Whether a DCI may be refused for the sake of another RNTI's.
    pub(super) fn guards(&self) -> bool {
        !self.options.crc_only || self.options.strict_rnti
    }

    /// Whether the DCI with these `contents` still passes under a limit far below the default.
    pub(super) fn fits_well(&mut self, contents: &Contents) -> bool {
        let mask = mask_for(&self.options, &self.candidate);
        let rntis = if mask == Mask::Any {
            1 << u16::BITS
        } else {
            self.candidate.rntis.len().min(1 << u16::BITS)
        };
        let limit = rntis as f32 / (RARITY_OF_A_GOOD_FIT << CRC_BITS) as f32;
        let options = Options { max_false_alarm: Some(limit), ..self.options };
        self.decode(contents.payload_bits.into(), options, mask)
            .is_some_and(|dci| dci.contents == *contents)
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

    #[inline(never)]
    pub(super) fn merit_of(&mut self, contents: &Contents) -> (Merit, bool) {
        let coded = &mut [0; MAX_CODED_BITS][..self.candidate.llrs.len()];
        contents.encode(self.codes, coded);
        Merit::of(self.scheduler.simd, &self.candidate, coded, self.options.negate)
    }

    /// Whether the `leader` fits the candidate better than the `other` by more than the `margin`.
    #[inline(never)]
    pub(super) fn leads(&mut self, leader: &Dci, other: &Dci, margin: Margin) -> bool {
        // Two sizes may differ in their rate matching. Both are laid out as the smallest size is, whose
        // rate recovery keeps every coded bit.
        let coded_bits = self.candidate.llrs.len();
        let shape =
            &Shape::of_channel(Channel::Dci, 1, coded_bits).expect("every level carries one bit");
        let signs = (&self.signs_of(leader, shape), &self.signs_of(other, shape));
        let block = Block {
            llrs: self.candidate.llrs,
            shape,
            shortened: &Positions::EMPTY,
            triangle: &code_for(self.codes, leader.contents.payload_bits.into(), coded_bits)
                .triangle,
            payload_bits: 1,
            known_codeword: None,
            is_recovered: false,
            is_unweighted: self.options.unweighted,
            is_negated: self.options.negate,
        };
        self.scheduler.simd.run(Leads {
            workspace: &mut self.scheduler.workspace,
            block,
            signs,
            margin,
        })
    }

    /// The LLRs that are negative if `dci` was sent, after the rate recovery of `shape`.
    #[inline(never)]
    fn signs_of(&mut self, dci: &Dci, shape: &Shape) -> Positions {
        let (coded, mut signs) = (&mut [0; MAX_CODED_BITS][..shape.coded_bits], Positions::EMPTY);
        dci.contents.encode(self.codes, coded);
        for (selected, &bit) in coded.iter().enumerate().take(shape.length) {
            if (bit == 1) != self.options.negate {
                signs.insert(position_of_selected_bit(shape, selected));
            }
        }
        signs
    }
}

/// Whether the first of two codewords fits a block better than the second by more than the `margin`.
struct Leads<'l, 'm> {
    workspace: &'l mut Workspace<'m>,
    block: Block<'l>,
    signs: (&'l Positions, &'l Positions),
    margin: Margin,
}

impl Task for Leads<'_, '_> {
    type Output = bool;

    fn run<I: Isa>(self) -> bool {
        let Self { workspace: Workspace { scratch, roots, recovered, .. }, block, signs, margin } =
            self;
        let (memory, recovered) = (input::Memory::within(scratch), &mut recovered[0][0]);
        input::prepare::<I>(&block, Width::Bytes, memory, recovered, &mut roots[0].stages)
            && leads_by::<I>(recovered, block.shape.length, signs, margin)
    }
}
