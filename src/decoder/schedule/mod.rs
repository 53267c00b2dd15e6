//! Leads the frames of a call through the decoder's steps.
//!
//! ```text
//! for each code block:                                                  Run::run
//!     for each frame:                                                   Group::admit
//!         prepare it in the group's next free slot                      Blocks::prepare
//!         if one path settles it, judge and write it, and go on         Group::is_settled_by_one_path
//!         if it alone needs 16 bits, search it at once, and go on
//!         otherwise it keeps its slot, and when the group is full:
//!             search the group's lists, side by side                    Group::search_lists
//!             judge and write each frame                                Blocks::conclude
//!     search what is left of the group
//! ```
//!
//! A frame's result does not depend on which of these ways it takes, or on the frames beside it.

mod blocks;
mod group;
mod job;
mod proof_record;
mod scheduler;
mod tries;
mod whole_list;

pub(crate) use job::Job;
pub(super) use job::Order;
pub(super) use proof_record::ProofRecord;
pub(super) use scheduler::Scheduler;

use super::known::Known;
use super::outcome::Outcome;
use crate::simd::{Isa, Task, enter, routines};
use group::Group;
use whole_list::WholeList;

impl Scheduler<'_> {
    /// Decodes each job to its payload and outcome.
    #[inline(never)]
    pub(super) fn decode(&mut self, order: &Order, jobs: &mut [Job]) {
        self.simd.run(Run { scheduler: self, order, jobs });
    }

    /// Decodes a job of one block to a payload and an outcome for each path, and gives their number.
    pub(super) fn decode_list(
        &mut self,
        order: &Order,
        job: &mut Job,
        payloads: &mut [&mut [u8]],
        outcomes: &mut [Outcome],
    ) -> usize {
        let (simd, workspace) = (self.simd, &mut self.workspace);
        simd.run(WholeList { simd, workspace, order, job, payloads, outcomes })
    }
}

struct Run<'r, 'm, 'j> {
    scheduler: &'r mut Scheduler<'m>,
    order: &'r Order<'r>,
    jobs: &'r mut [Job<'j>],
}

struct Schedule;
routines!(Schedule);

impl Task for Run<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { scheduler, order, jobs } = self;
        enter!(I, Schedule, {
            let Order { code, options, .. } = *order;
            // A frame of two blocks holds on to a slot's memory from its first block to its second.
            let at_a_time =
                if code.blocks() == 1 { usize::MAX } else { scheduler.workspace.recovered.len() };
            for jobs in jobs.chunks_mut(at_a_time) {
                for block in 0..code.blocks() {
                    let (mut room, count) = (None, jobs.len());
                    let known = Known::of_block::<I>(code, options, block, &mut room);
                    let mut group = Group::new(scheduler, order, (block, known), jobs);
                    for job in 0..count {
                        group.admit::<I>(job);
                    }
                    group.search_members::<I>();
                }
            }
        });
    }
}
