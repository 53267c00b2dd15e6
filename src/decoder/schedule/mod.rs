//! Leads the frames of a call through the decoder's steps.
//!
//! ```text
//! for each code block:                                                  Run::run
//!     settle what the options come to                                   Policy
//!     for each frame:                                                   Group::admit
//!         prepare it in the group's next free slot                      Intake::prepare
//!         if one path settles it, judge and write it, and go on         Group::is_settled_by_one_path
//!         if it alone needs 16 bits, search it at once, and go on
//!         otherwise it keeps its slot, and when the group is full:
//!             search the group's lists, side by side                    Group::search_lists
//!             judge and write each frame                                Conclusion::conclude
//!     search what is left of the group
//! ```
//!
//! A frame's result does not depend on which of these ways it takes, or on the frames beside it.
//!
//! To decode a DCI with known bits takes two searches, one of them for the guard. So such frames first have an
//! *early* round without those bits. A path that is proven there, and has the bits, is the answer.

mod conclusion;
mod group;
mod intake;
mod job;
mod policy;
mod proof_record;
mod scheduler;
mod shortcut;
mod whole_list;

pub(crate) use job::Job;
pub(super) use job::Order;
pub(super) use proof_record::ProofRecord;
pub(super) use scheduler::Scheduler;

use super::known::Known;
use super::options::{KnownBits, Options, Strategy};
use super::outcome::Outcome;
use crate::simd::{Isa, Task, enter, routines};
use group::Group;
use job::Progress;
use whole_list::WholeList;

impl Scheduler<'_> {
    /// Decodes each job to its payload and outcome.
    #[inline(always)]
    pub(super) fn decode(&mut self, order: &Order, jobs: &mut [Job]) {
        self.simd.run(Run { scheduler: self, order, jobs });
        if jobs.iter().any(|job| job.progress == Progress::ShortOfBits) {
            self.decode_on_one_path(order, jobs);
        }
    }

    /// One path tries the CRC once, so it needs no limit on false alarms.
    #[cold]
    fn decode_on_one_path(&mut self, order: &Order, jobs: &mut [Job]) {
        let options = &Options { strategy: Strategy::CheckAndKeep, list_size: 1, ..*order.options };
        for job in jobs.iter_mut().filter(|job| job.progress == Progress::ShortOfBits) {
            job.progress = Progress::Usual;
            self.simd.run(Run {
                scheduler: self,
                order: &Order { options, ..*order },
                jobs: core::slice::from_mut(job),
            });
        }
    }

    /// Decodes a job of one block to a payload and an outcome for each path, and gives their number.
    pub(super) fn decode_list(
        &mut self,
        order: &Order,
        job: &Job,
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

struct EarlyRound;
struct Schedule;
struct ScheduleOfOne;
routines!(EarlyRound, Schedule);
routines!(typical: ScheduleOfOne);

impl Task for Run<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { scheduler, order, jobs } = self;
        let Order { code, options, .. } = *order;
        // Without the loops below, the scheduling of a typical call takes half of the instructions.
        if let ([_], 1, None) = (&*jobs, code.blocks(), &options.known) {
            return enter!(I, ScheduleOfOne, {
                let mut group = Group::new(scheduler, order, (0, None, 0), &mut jobs[..1]);
                group.admit::<I>(0, false);
            });
        }
        let given = options.known.filter(|_| code.shape.has_rnti && !options.is_wide(code));
        if given.is_some_and(|given| settles_all_early::<I>(scheduler, order, given, jobs)) {
            return;
        }
        enter!(I, Schedule, {
            // A frame of two blocks holds on to a slot's memory from its first block to its second.
            let at_a_time =
                if code.blocks() == 1 { usize::MAX } else { scheduler.workspace.recovered.len() };
            for jobs in jobs.chunks_mut(at_a_time) {
                for block in 0..code.blocks() {
                    let mut room = None;
                    let known = Known::of_block::<I>(code, options, block, &mut room);
                    let known_bits = known.map_or(0, |known| known.count);
                    let mut group = Group::new(scheduler, order, (block, known, known_bits), jobs);
                    for index in 0..group.jobs.len() {
                        if group.jobs[index].progress == Progress::Usual {
                            group.admit::<I>(index, false);
                        }
                    }
                    group.search_members::<I>();
                }
            }
        });
    }
}

/// The early round of DCIs of which some bits are `given`.
#[inline(always)]
fn settles_all_early<I: Isa>(
    scheduler: &mut Scheduler,
    order: &Order,
    given: KnownBits,
    jobs: &mut [Job],
) -> bool {
    enter!(I, EarlyRound, {
        let (layout, bits) = (order.options.layout, order.code.payload_bits());
        let mut group = Group::new(scheduler, order, (0, None, given.count(layout, bits)), jobs);
        for index in 0..group.jobs.len() {
            if group.admit::<I>(index, true)
                && given.are_in(group.jobs[index].payload, layout, bits)
            {
                group.jobs[index].progress = Progress::SettledEarly;
            }
        }
        group.jobs.iter().all(|job| job.progress != Progress::Usual)
    })
}
