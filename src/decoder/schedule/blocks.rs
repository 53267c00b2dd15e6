//! Takes one code block of each job into the kernel's root, and from the kernel's paths to its result.

use super::job::{Job, Order};
use crate::code::positions::Positions;
use crate::code::shape::Shape;
use crate::decoder::input::{self, Llrs, Prepared, Recovered, Width};
use crate::decoder::kernel::{
    Lists, Method, Path, Plan, Root, SingleMemory, SinglePath, Survivors,
};
use crate::decoder::known::Known;
use crate::decoder::memory::Workspace;
use crate::decoder::options::{Mask, Strategy};
use crate::decoder::outcome::{Outcome, Refusal, Verdict};
use crate::decoder::output::{self, Destination};
use crate::decoder::verdict::{Evidence, Figures, Fit, Guard, Judge, Limits, Rejection};
use crate::simd::{Isa, Simd, enter, routines};

/// A job's number, and its slot in the group.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub job: usize,
    pub slot: usize,
}

pub(super) struct Blocks<'b, 'j> {
    pub order: &'b Order<'b>,
    /// Which block of each job is in hand, and what is known of it.
    block: usize,
    known: Option<&'b Known>,
    /// That block, as the job that was prepared last received it.
    received: input::Block<'b>,
    width: Width,
    jobs: &'b mut [Job<'j>],
    /// The input works here, and so does the list search, which borrows it from this field.
    pub scratch: &'b mut [u8],
    recovered: &'b mut [[Recovered; 2]],
    first_fits: &'b mut [Fit],
    single: &'b mut SingleMemory,
    spare_root: &'b mut Root,
}

/// A path, held against the LLRs.
pub(super) struct Candidate {
    /// The partial sums of its words.
    pub sums: Positions,
    /// The LLRs that it expects to be negative.
    pub signs: Positions,
    pub fit: Fit,
}

struct VerdictAndOutput;
struct RivalWithoutKnownBits;
routines!(VerdictAndOutput, RivalWithoutKnownBits);

impl Candidate {
    pub(super) const EMPTY: Self =
        Self { sums: Positions::EMPTY, signs: Positions::EMPTY, fit: Fit::NONE };
}

impl<'b, 'j: 'b> Blocks<'b, 'j> {
    /// Shares the workspace out between the steps before and after the list search, and that search.
    #[inline(always)]
    pub(super) fn with_lists(
        simd: Simd,
        workspace: &'b mut Workspace,
        order: &'b Order,
        (block, known): (usize, Option<&'b Known>),
        jobs: &'b mut [Job<'j>],
    ) -> (Self, Lists<'b>) {
        let Workspace { fixed, roots, recovered, scratch } = workspace;
        let (spare_root, roots) = roots.split_last_mut().expect("there is a spare root");
        let (single, first_fits) = (&mut fixed.single, &mut fixed.first_fits);
        let Order { code, options, .. } = *order;
        let received = input::Block {
            llrs: Llrs::I8(&[]),
            shape: &code.shape,
            shortened: &code.shortened,
            triangle: &code.triangle,
            payload_bits: code.shape.segment(block).bits,
            known_codeword: known.map(|known| &known.codeword),
            is_recovered: options.recovered,
            is_unweighted: options.unweighted,
            is_negated: options.negate,
        };
        let width = if options.removes_at_late_bits(code) {
            Width::FarReaching
        } else if options.is_wide(code) {
            Width::Wide
        } else {
            Width::Bytes
        };
        let blocks = Self {
            order,
            block,
            known,
            received,
            width,
            jobs,
            scratch,
            recovered,
            first_fits,
            single,
            spare_root,
        };
        (blocks, Lists { simd, roots, memory: &mut fixed.lists })
    }

    /// The search that the caller asked for.
    #[inline(always)]
    pub(super) fn plan(&self) -> Plan<'b> {
        let Order { code, options, mask, .. } = *self.order;
        let (strategy, list_size) = (options.strategy, options.list_size);
        Plan::new(
            code,
            Method { strategy, list_size, check_bits: options.check_bits },
            mask,
            self.known,
        )
    }

    #[inline(always)]
    pub(super) fn single_memory(&mut self) -> &mut SingleMemory {
        self.single
    }

    #[inline(always)]
    pub(super) fn outcome(&mut self, job: usize) -> &mut Outcome {
        &mut self.jobs[job].outcome
    }

    /// Fills the `root`, if the caller asked for 8 bits. Gives nothing if the job is settled: it is silent,
    /// or its first block has failed.
    #[inline(always)]
    pub(super) fn prepare<I: Isa>(&mut self, place: Place, root: &mut Root) -> Option<Prepared> {
        (self.received.llrs, self.received.shape) = self.share_of(place.job);
        let home = self.home_of(place);
        let recovered = &mut self.recovered[home][self.block];
        let Some(prepared) = input::prepare::<I>(
            &self.received,
            self.width,
            input::Memory::within(self.scratch),
            recovered,
            &mut root.stages,
        ) else {
            // Silence in the second block outranks a failure of the first.
            self.write_no_message(place.job, Outcome::default());
            return None;
        };
        if self.block > 0 && !self.jobs[place.job].outcome.verdict.has_payload() {
            return None;
        }
        Some(prepared)
    }

    /// Readies the `root` that was prepared last for a list search, and says whether that takes 16 bits.
    #[inline(always)]
    pub(super) fn ready_for_a_list<I: Isa>(
        &mut self,
        plan: &Plan,
        place: Place,
        prepared: Prepared,
        root: &mut Root,
    ) -> bool {
        let is_wide = prepared.needs_16_bits(plan.list_size);
        if is_wide {
            let recovered = &self.recovered[self.home_of(place)][self.block];
            let (memory, stages) = (input::Memory::within(self.scratch), &mut root.stages);
            input::fill_wide_root::<I>(&self.received, self.width, memory, recovered, stages);
        }
        root.descend::<I>(plan, is_wide, prepared.is_in_nats);
        is_wide
    }

    /// Judges the `survivors` of a search under `plan`, and writes the result if one is accepted.
    #[inline(always)]
    pub(super) fn conclude<I: Isa>(
        &mut self,
        plan: &Plan,
        place: Place,
        survivors: &impl Survivors,
    ) -> Result<(), Rejection> {
        enter!(I, VerdictAndOutput, {
            let judge = self.judge(plan, place, survivors);
            let path = judge.best_valid()?;
            let mut candidate = Candidate::EMPTY;
            self.hold::<I>(place, (survivors, path), &mut candidate);
            let hidden_rival = self.rival_without_known_bits::<I>(place);
            let has_close_rival =
                self.weigh_rivals::<I>(&judge, place, (path, &candidate), hidden_rival.as_ref())?;
            let figures = self.figures::<I>(&judge, place, candidate.fit);
            self.limits().check(figures)?;

            let rnti = judge.rnti_of(path);
            let is_checked = plan.is_checked
                && (self.block == 0 || self.jobs[place.job].outcome.verdict == Verdict::Decoded);
            let known = self.known.map(|known| &known.bits);
            let job = &mut self.jobs[place.job];
            let destination = Destination {
                payload: job.payload,
                layout: self.order.options.layout,
                block: self.block,
            };
            let crc = output::write_block::<I>(plan.code, &mut candidate.sums, known, destination);
            job.outcome = figures.of_a_message(is_checked, rnti, crc ^ u32::from(rnti));
            job.has_close_rival = has_close_rival;
            Ok(())
        })
    }

    #[inline(always)]
    pub(super) fn refuse(&mut self, job: usize, Rejection { refusal, stop_crc_bit }: Rejection) {
        let (verdict, refusal) = (Verdict::CrcFailed, Some(refusal));
        self.write_no_message(
            job,
            Outcome { verdict, refusal, stop_crc_bit, ..Outcome::default() },
        );
    }

    #[inline(always)]
    fn write_no_message(&mut self, job: usize, outcome: Outcome) {
        let (Order { code, options, .. }, job) = (*self.order, &mut self.jobs[job]);
        let false_alarm = if options.false_alarm_limit().is_some() { 1.0 } else { 0.0 };
        job.outcome = Outcome { false_alarm, ..outcome };
        job.payload[..options.layout.bytes_for(code.payload_bits())].fill(0);
    }

    /// A job's LLRs for the block in hand, and their rate matching.
    #[inline(always)]
    fn share_of(&self, job: usize) -> (Llrs<'b>, &'b Shape) {
        let Job { llrs, shape, .. } = self.jobs[job];
        if shape.blocks == 1 {
            return (llrs, shape);
        }
        let count = llrs.len() / 2;
        (llrs.part(self.block * count, count), shape)
    }

    #[inline(always)]
    fn received(&self, job: usize) -> input::Block<'b> {
        let (llrs, shape) = self.share_of(job);
        input::Block { llrs, shape, ..self.received }
    }

    /// The index of a job's recovered LLRs. That is its slot, except that a frame of two blocks may change
    /// its slot between them.
    #[inline(always)]
    fn home_of(&self, place: Place) -> usize {
        if self.order.code.blocks() == 1 { place.slot } else { place.job }
    }

    #[inline(always)]
    pub(super) fn judge<'s, S>(
        &self,
        plan: &'s Plan,
        place: Place,
        survivors: &'s S,
    ) -> Judge<'s, S>
    where
        'b: 's,
    {
        Judge { plan, survivors, rntis: self.jobs[place.job].rntis }
    }

    #[inline(always)]
    pub(super) fn limits(&self) -> Limits {
        let options = self.order.options;
        Limits { max_mismatch: options.max_mismatch, max_false_alarm: options.false_alarm_limit() }
    }

    #[inline(always)]
    fn evidence(&self, place: Place) -> Evidence<'_> {
        Evidence::of(&self.received, &self.recovered[self.home_of(place)][self.block])
    }

    /// Traces a path into an empty `candidate`, and holds it against the LLRs.
    #[inline(always)]
    pub(super) fn hold<I: Isa>(
        &self,
        place: Place,
        (survivors, path): (&impl Survivors, Path),
        candidate: &mut Candidate,
    ) {
        let evidence = self.evidence(place);
        survivors.trace(path, &mut candidate.sums);
        candidate.signs = evidence.signs_of::<I>(&candidate.sums);
        let free_bits = self.received.payload_bits - self.known.map_or(0, |known| known.count);
        candidate.fit =
            evidence.fit::<I>(&candidate.signs, free_bits as u32, || self.received(place.job));
    }

    /// Refuses a DCI that is another user's. Otherwise says whether it has a close rival.
    #[inline(always)]
    pub(super) fn weigh_rivals<I: Isa>(
        &self,
        judge: &Judge<impl Survivors>,
        place: Place,
        (path, candidate): (Path, &Candidate),
        hidden_rival: Option<&Positions>,
    ) -> Result<bool, Refusal> {
        let Order { options, looks_for_close_rivals, .. } = *self.order;
        let guard = Guard { is_strict: options.strict_rnti, looks_for_close_rivals };
        if !guard.has_work(judge, path) && hidden_rival.is_none() {
            return Ok(false);
        }
        let winner = (path, &candidate.signs, &candidate.fit);
        guard.weigh::<I>(judge, &self.evidence(place), winner, hidden_rival)
    }

    /// The figures of a frame whose block in hand has this `fit`. Before the last block they are 0.
    #[inline(always)]
    pub(super) fn figures<I: Isa>(
        &mut self,
        judge: &Judge<impl Survivors>,
        place: Place,
        fit: Fit,
    ) -> Figures {
        let (code, home) = (self.order.code, self.home_of(place));
        if self.block + 1 < code.blocks() {
            self.first_fits[home] = fit;
            return Figures::default();
        }
        let both;
        let fits = if self.block == 0 {
            core::slice::from_ref(&fit)
        } else {
            both = [self.first_fits[home], fit];
            &both
        };
        let recovered = &self.recovered[home][..=self.block];
        self.limits().measure::<I>(recovered, fits, code.length(), judge.rnti_count())
    }

    /// Known bits that a DCI contradicts keep its true codeword out of the list, where the guard would
    /// see it. So this decodes the frame without them, on one path and for any RNTI, and gives the
    /// signs of the codeword that it finds.
    #[inline(always)]
    pub(super) fn rival_without_known_bits<I: Isa>(&mut self, place: Place) -> Option<Positions> {
        let code = self.order.code;
        if self.known.is_none() || !code.shape.has_rnti {
            return None;
        }
        self.decode_without_known_bits::<I>(place)
    }

    #[cold]
    fn decode_without_known_bits<I: Isa>(&mut self, place: Place) -> Option<Positions> {
        enter!(I, RivalWithoutKnownBits, {
            let method = Method { strategy: Strategy::CheckAndKeep, list_size: 1, check_bits: 0 };
            let plan = &Plan::new(self.order.code, method, Mask::Any, None);
            let received = input::Block { known_codeword: None, ..self.received(place.job) };
            // A DCI has one block, so the room for a second is free.
            let (recovered, root) = (&mut self.recovered[place.slot][1], &mut *self.spare_root);
            let memory = input::Memory::within(self.scratch);
            input::prepare::<I>(&received, Width::Bytes, memory, recovered, &mut root.stages)?;
            let (mut path, mut sums) = (SinglePath::new(plan), Positions::EMPTY);
            path.search::<I>(plan, root, self.single, None);
            path.trace(0, &mut sums);
            let signs = Evidence::of(&received, recovered).signs_of::<I>(&sums);
            (path.passing() != 0).then_some(signs)
        })
    }

    /// Writes a path of the whole list into a `payload` of its own, and gives its CRC bits as sent.
    #[inline(always)]
    pub(super) fn write_path<I: Isa>(&self, candidate: &mut Candidate, payload: &mut [u8]) -> u32 {
        let destination =
            Destination { payload, layout: self.order.options.layout, block: self.block };
        let known = self.known.map(|known| &known.bits);
        output::write_block::<I>(self.order.code, &mut candidate.sums, known, destination)
    }
}
