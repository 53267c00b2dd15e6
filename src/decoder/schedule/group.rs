//! The frames that wait to be searched side by side, each in a slot of its own.

use super::blocks::{Blocks, Place};
use super::job::{Job, Order};
use super::proof_record::ProofRecord;
use super::scheduler::Scheduler;
use super::tries::{MIDDLE_LIST, Tries};
use crate::code::positions::set_bits;
use crate::decoder::input::Prepared;
use crate::decoder::kernel::{
    FinalList, Layout, Lists, MAX_FRAMES, Plan, SinglePath, Stops, Survivors,
};
use crate::decoder::known::Known;
use crate::decoder::options::Strategy;
use crate::decoder::verdict::Rejection;
use crate::simd::{Isa, enter, routines};

pub(super) struct Group<'g, 'j> {
    blocks: Blocks<'g, 'j>,
    lists: Lists<'g>,
    plan: Plan<'g>,
    tries: Tries,
    /// Whether the members' lanes have 16 bits.
    is_wide: bool,
    /// For each slot, the number of its job.
    jobs: [usize; MAX_FRAMES],
    /// The slots that are taken, and those that a row has room for.
    members: usize,
    capacity: usize,
    record: &'g mut ProofRecord,
}

struct SearchGroup;
routines!(SearchGroup);

impl<'g, 'j: 'g> Group<'g, 'j> {
    #[inline(always)]
    pub(super) fn new(
        Scheduler { simd, workspace, record }: &'g mut Scheduler,
        order: &'g Order,
        block: (usize, Option<&'g Known>),
        jobs: &'g mut [Job<'j>],
    ) -> Self {
        let (tries, due, Order { code, options, .. }) = (Tries::of(order), jobs.len(), *order);
        let is_wide = options.is_wide(code);
        let first_list = match tries {
            Tries::ShorterLists => options.list_size.min(MIDDLE_LIST),
            _ => options.list_size,
        };
        let (blocks, lists) = Blocks::with_lists(*simd, workspace, order, block, jobs);
        Self {
            plan: blocks.plan(),
            blocks,
            lists,
            tries,
            is_wide,
            jobs: [0; _],
            members: 0,
            capacity: Layout::new(*simd, first_list, is_wide, due).frames,
            record,
        }
    }

    /// Settles the job's block at once, or gives it a slot.
    #[inline(always)]
    pub(super) fn admit<I: Isa>(&mut self, job: usize) {
        let place = Place { job, slot: self.members };
        let root = &mut self.lists.roots[place.slot];
        let Some(prepared) = self.blocks.prepare::<I>(place, root) else { return };
        if !self.is_wide && self.is_settled_by_one_path::<I>(place, prepared) {
            return;
        }
        self.jobs[place.slot] = job;
        let root = &mut self.lists.roots[place.slot];
        if self.blocks.ready_for_a_list::<I>(&self.plan, place, prepared, root) != self.is_wide {
            return self.search_slots::<I>(1 << place.slot, true);
        }
        self.members += 1;
        if self.members == self.capacity {
            self.search_members::<I>();
        }
    }

    #[inline(always)]
    fn is_settled_by_one_path<I: Isa>(&mut self, place: Place, prepared: Prepared) -> bool {
        // A list in 16 bits has other LLRs than the proof, so the record must not choose between them.
        let needs_16_bits = prepared.needs_16_bits(self.plan.list_size);
        let is_optional = self.tries == Tries::Proof && !needs_16_bits;
        if is_optional && !self.record.is_worth_trying() {
            return false;
        }
        let (mut plan, root) = (&self.plan, &self.lists.roots[place.slot]);
        let mut path = SinglePath::new(plan);
        if self.tries == Tries::OnePath && !needs_16_bits {
            path.search::<I>(plan, root, self.blocks.single_memory(), None);
            if let Err(rejection) = self.blocks.conclude::<I>(plan, place, &path) {
                self.blocks.refuse(place.job, rejection);
            }
            return true;
        }

        let only_checking;
        if self.tries == Tries::ShorterLists {
            only_checking = plan.only_checking(1);
            plan = &only_checking;
        }
        let assurance = self.tries.assurance(self.blocks.order, self.plan.is_checked, prepared);
        let is_settled = path.search::<I>(plan, root, self.blocks.single_memory(), Some(assurance))
            && path.passing() != 0
            && self.blocks.conclude::<I>(plan, place, &path).is_ok();
        if is_optional && is_settled {
            self.record.note_success(self.plan.list_size, self.capacity > 1);
        } else if is_optional {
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
        if self.tries == Tries::ShorterLists {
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

    /// Searches `slots` under CK with a `shorter` list, and gives those that found no message; or, with
    /// none, makes the search that the caller asked for.
    #[inline(always)]
    fn search_lists<I: Isa>(
        &mut self,
        shorter: Option<usize>,
        mut slots: u32,
        is_wide: bool,
    ) -> u32 {
        enter!(I, SearchGroup, {
            let Self { blocks, lists, jobs, .. } = self;
            let shorter = shorter.map(|list_size| self.plan.only_checking(list_size));
            let (plan, mut failed) = (shorter.as_ref().unwrap_or(&self.plan), 0);
            while slots != 0 {
                let (layout, first) = lists.layout_for(plan, is_wide, slots);
                let searched = if layout.frames == 1 { 1 } else { slots };
                slots ^= searched << first;
                let (stops, mut stopped) = (&mut Stops::new(searched), 0);
                lists.search::<I>(plan, layout, first, stops, blocks.scratch);
                for frame in set_bits(searched.into()) {
                    let place = Place { job: jobs[first + frame], slot: first + frame };
                    let result = match stops.stop_of(frame) {
                        Some(crc_bit) => Err(Rejection::at_crc_bit(crc_bit)),
                        None => blocks.conclude::<I>(
                            plan,
                            place,
                            &FinalList::new(plan, lists, layout, frame),
                        ),
                    };
                    match result {
                        Ok(()) => {}
                        Err(_) if shorter.is_some() => failed |= 1 << place.slot,
                        Err(rejection) => {
                            stopped |= u32::from(rejection.stop_crc_bit > 0) << frame;
                            blocks.refuse(place.job, rejection);
                        }
                    }
                }
                if stopped != 0 && reports_the_papers_stop(blocks.order) {
                    // That search breaks ties in another order, so it must not decide the verdict.
                    *stops = Stops::new(stopped);
                    lists.search::<I>(
                        &plan.watching_each_crc_bit(),
                        layout,
                        first,
                        stops,
                        blocks.scratch,
                    );
                    for frame in set_bits(stopped.into()) {
                        blocks.outcome(jobs[first + frame]).stop_crc_bit =
                            stops.stop_of(frame).unwrap_or(0);
                    }
                }
            }
            failed
        })
    }
}

/// Whether frames that fail are searched again, CRC bit by CRC bit, for where the paper's CK would stop.
/// One path alone stops at the same bit by either rule.
#[inline(always)]
fn reports_the_papers_stop(Order { options, .. }: &Order) -> bool {
    options.ck_current_bit && options.strategy == Strategy::CheckAndKeep && options.list_size > 1
}
