//! The frames that wait to be searched side by side, each in a slot of its own.

use super::conclusion::Conclusion;
use super::intake::Intake;
use super::job::{Job, Order, Progress};
use super::policy::Policy;
use super::proof_record::ProofRecord;
use super::scheduler::Scheduler;
use super::shortcut::{MIDDLE_LIST, Shortcut};
use crate::code::positions::{Positions, set_bits};
use crate::decoder::kernel::{
    FinalList, Layout, Lists, MAX_FRAMES, Plan, Root, SingleMemory, SinglePath, Stops, Survivors,
};
use crate::decoder::known::Known;
use crate::decoder::memory::Workspace;
use crate::decoder::options::Strategy;
use crate::decoder::outcome::Outcome;
use crate::decoder::verdict::Rejection;
use crate::simd::{Isa, enter, routines};

pub(super) struct Group<'g, 'j> {
    pub jobs: &'g mut [Job<'j>],
    intake: Intake<'g>,
    conclusion: Conclusion<'g>,
    plan: Plan<'g>,
    shortcut: Shortcut,
    record: &'g mut ProofRecord,
    lists: Lists<'g>,
    /// For one path: its memory, and a root that is no slot's.
    single: &'g mut SingleMemory,
    spare_root: &'g mut Root,
    /// Whether the members' lanes have 16 bits.
    is_wide: bool,
    /// For each slot, the number of its job.
    job_of_slot: [usize; MAX_FRAMES],
    /// The slots that are taken, and those that a row has room for.
    members: usize,
    capacity: usize,
}

struct SearchGroup;
routines!(SearchGroup);

impl<'g, 'j: 'g> Group<'g, 'j> {
    /// For one `block` of the jobs, of which the caller gave `known_bits`. The search is told only what is `known`.
    #[inline(always)]
    pub(super) fn new(
        Scheduler { simd, workspace, record }: &'g mut Scheduler,
        order: &'g Order,
        (block, known, known_bits): (usize, Option<&'g Known>, u32),
        jobs: &'g mut [Job<'j>],
    ) -> Self {
        let (Workspace { fixed, roots, recovered, scratch }, Order { code, options, .. }) =
            (workspace, *order);
        let (spare_root, roots) = roots.split_last_mut().expect("there is a spare root");
        let policy = Policy::of(order);
        let (list_size, is_wide) = (policy.method.list_size, options.is_wide(code));
        let shortcut = Shortcut::of(order);
        let first_list =
            if shortcut == Shortcut::ShorterLists { list_size.min(MIDDLE_LIST) } else { list_size };
        let free_bits = code.shape.segment(block).bits as u32 - known_bits;
        Self {
            capacity: Layout::new(*simd, first_list, is_wide, jobs.len()).frames,
            jobs,
            intake: Intake::new(order, (block, known), scratch, recovered),
            conclusion: Conclusion { order, policy, block, known, free_bits },
            plan: Plan::new(code, policy.method, order.mask, known),
            shortcut,
            record,
            lists: Lists { simd: *simd, roots, memory: &mut fixed.lists },
            single: &mut fixed.single,
            spare_root,
            is_wide,
            job_of_slot: [0; _],
            members: 0,
        }
    }

    /// Settles the job's block at once, or gives it a slot. If it `is_early`, it only tries the proof of one path.
    /// Says whether the job has been taken care of.
    #[inline(always)]
    pub(super) fn admit<I: Isa>(&mut self, job: usize, is_early: bool) -> bool {
        let slot = self.members;
        self.job_of_slot[slot] = job;
        let (home, job) = (self.home_of(slot), &mut self.jobs[job]);
        if !self.intake.prepare::<I>(job, home, &mut self.lists.roots[slot]) {
            // Silence in the second block outranks a failure of the first.
            self.conclusion.write_no_message(job, Outcome::default());
            return false;
        }
        if self.conclusion.block > 0 && !job.outcome.verdict.has_payload() {
            return false;
        }
        if self
            .conclusion
            .is_short_of_bits(&self.plan, &self.intake.recovered[home][self.conclusion.block])
        {
            job.progress = Progress::ShortOfBits;
            return false;
        }
        let shortcut = if is_early { Shortcut::Proof } else { self.shortcut };
        let mut needs_16_bits = None;
        if !self.is_wide && self.is_settled_by_one_path::<I>(shortcut, slot, &mut needs_16_bits) {
            return true;
        } else if is_early {
            return false;
        }
        let is_wide =
            needs_16_bits.unwrap_or_else(|| self.intake.needs_16_bits::<I>(&self.plan, home));
        self.intake.ready_for_a_list::<I>(&self.plan, home, is_wide, &mut self.lists.roots[slot]);
        if is_wide != self.is_wide {
            self.search_slots::<I>(1 << slot, true);
        } else {
            self.members += 1;
            if self.members == self.capacity {
                self.search_members::<I>();
            }
        }
        true
    }

    /// The index of the recovered LLRs of a slot's job. That is the slot, except that a frame of two blocks may
    /// change its slot between them.
    #[inline(always)]
    fn home_of(&self, slot: usize) -> usize {
        if self.plan.code.blocks() == 1 { slot } else { self.job_of_slot[slot] }
    }

    /// A strong frame is settled whatever its `width`, so that is worked out only where it matters.
    #[inline(always)]
    fn is_settled_by_one_path<I: Isa>(
        &mut self,
        shortcut: Shortcut,
        slot: usize,
        width: &mut Option<bool>,
    ) -> bool {
        let (order, job, home) =
            (self.conclusion.order, self.job_of_slot[slot], self.home_of(slot));
        let mut needs_16_bits =
            || *width.get_or_insert_with(|| self.intake.needs_16_bits::<I>(&self.plan, home));
        // A list in 16 bits has other LLRs than the proof, so the record must not choose between them.
        let is_recorded = shortcut == Shortcut::Proof && self.record.is_worth_trying();
        if shortcut == Shortcut::Proof && !is_recorded && !needs_16_bits() {
            return false;
        }
        let is_final = shortcut == Shortcut::OnePath && !needs_16_bits();
        let only_checking;
        let mut plan = &self.plan;
        if shortcut == Shortcut::ShorterLists {
            only_checking = plan.only_checking(1);
            plan = &only_checking;
        }
        let assurance = (!is_final).then(|| shortcut.assurance(order, self.plan.is_checked));
        let (mut path, mut is_settled) = (SinglePath::new(plan), is_final);
        let has_ended = path.search::<I>(plan, &self.lists.roots[slot], self.single, assurance);
        if is_final
            || has_ended && path.passing() != 0 && (path.outlasts_rounding || !needs_16_bits())
        {
            let (job, hidden_rival) = (&mut self.jobs[job], &mut None);
            if self.conclusion.may_hide_a_rival() && path.passing() != 0 {
                let memory = (&mut *self.spare_root, &mut *self.single);
                *hidden_rival =
                    self.intake.rival_without_known_bits::<I>(order, (job, home), memory);
            }
            let received = (&mut *job, &self.intake.recovered[home]);
            match self.conclusion.conclude::<I>((plan, &path), received, hidden_rival.as_ref()) {
                Ok(()) => is_settled = true,
                Err(rejection) if is_final => self.conclusion.refuse(job, rejection),
                Err(_) => {}
            }
        }
        if is_recorded && is_settled {
            self.record.note_success(self.plan.list_size, self.capacity > 1);
        } else if is_recorded {
            self.record.note_failure();
        }
        is_settled
    }

    /// Settles the frames that wait, and frees their slots.
    #[inline(always)]
    pub(super) fn search_members<I: Isa>(&mut self) {
        if self.members > 0 {
            self.search_slots::<I>((1 << self.members) - 1, self.is_wide);
            self.members = 0;
        }
    }

    /// Settles the frames that have a bit in `slots`.
    #[inline(always)]
    fn search_slots<I: Isa>(&mut self, mut slots: u32, is_wide: bool) {
        if self.shortcut == Shortcut::ShorterLists {
            // Where the caller asked for 8 bits, one path has been tried already.
            for (list_size, is_due) in
                [(1, self.is_wide), (MIDDLE_LIST, self.plan.list_size > MIDDLE_LIST)]
            {
                if is_due {
                    slots = self.search_lists::<I>(Some(list_size), slots, is_wide);
                }
            }
        }
        self.search_lists::<I>(None, slots, is_wide);
    }

    /// Searches `slots` under CK with a `shorter` list, and gives those that a longer one may yet decode; or, with
    /// none, makes the search that the caller asked for.
    #[inline(always)]
    fn search_lists<I: Isa>(
        &mut self,
        shorter: Option<usize>,
        mut slots: u32,
        is_wide: bool,
    ) -> u32 {
        enter!(I, SearchGroup, {
            let options = self.conclusion.order.options;
            // A long list is not worth its time on noise, which the best path of the middle list gives away.
            let drops_noise =
                shorter == Some(MIDDLE_LIST) && self.plan.is_checked && !options.crc_only;
            let mut plan =
                shorter.map_or(self.plan, |list_size| self.plan.only_checking(list_size));
            if drops_noise {
                plan = plan.never_stopping();
            }
            // One path alone stops at the same CRC bit by either rule.
            let reports_the_papers_stop = options.ck_current_bit
                && options.strategy == Strategy::CheckAndKeep
                && plan.list_size > 1;
            let (plan, mut undecided) = (&plan, 0);
            while slots != 0 {
                let (layout, first) = self.lists.layout_for(plan, is_wide, slots);
                let searched = if layout.frames == 1 { 1 } else { slots };
                slots ^= searched << first;
                let (stops, mut stopped) = (&mut Stops::new(searched), 0);
                self.lists.search::<I>(plan, layout, first, stops, self.intake.scratch);
                for frame in set_bits(searched.into()) {
                    let (slot, survivors) =
                        (first + frame, &FinalList::new(plan, &self.lists, layout, frame));
                    let home = self.home_of(slot);
                    let Self { jobs, intake, conclusion, spare_root, single, .. } = self;
                    let job = &mut jobs[self.job_of_slot[slot]];
                    let result = if let Some(crc_bit) = stops.stop_of(frame) {
                        Err(Rejection::at_crc_bit(crc_bit))
                    } else {
                        let mut hidden_rival: Option<Positions> = None;
                        if conclusion.may_hide_a_rival() && survivors.passing() != 0 {
                            let (order, memory) =
                                (conclusion.order, (&mut **spare_root, &mut **single));
                            hidden_rival =
                                intake.rival_without_known_bits::<I>(order, (job, home), memory);
                        }
                        let received = (&mut *job, &intake.recovered[home]);
                        conclusion.conclude::<I>((plan, survivors), received, hidden_rival.as_ref())
                    };
                    let Err(rejection) = result else { continue };
                    if shorter.is_some()
                        && (!drops_noise
                            || conclusion.may_be_a_message::<I>(survivors, &intake.recovered[home]))
                    {
                        undecided |= 1 << slot;
                    } else {
                        stopped |= u32::from(rejection.stop_crc_bit > 0) << frame;
                        conclusion.refuse(job, rejection);
                    }
                }
                if stopped != 0 && reports_the_papers_stop {
                    // That search breaks ties in another order, so it must not decide the verdict.
                    *stops = Stops::new(stopped);
                    let watching = &plan.watching_each_crc_bit();
                    self.lists.search::<I>(watching, layout, first, stops, self.intake.scratch);
                    for frame in set_bits(stopped.into()) {
                        let outcome = &mut self.jobs[self.job_of_slot[first + frame]].outcome;
                        outcome.stop_crc_bit = stops.stop_of(frame).unwrap_or(0);
                    }
                }
            }
            undecided
        })
    }
}
