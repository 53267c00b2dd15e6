//! Decodes one frame to every path of its final list.

use super::blocks::{Blocks, Candidate, Place};
use super::job::{Job, Order};
use crate::code::positions::set_bits;
use crate::decoder::kernel::{FinalList, Path, Stops, Survivors};
use crate::decoder::known::Known;
use crate::decoder::memory::Workspace;
use crate::decoder::options::MAX_LIST_SIZE;
use crate::decoder::outcome::Outcome;
use crate::decoder::verdict::Rejection;
use crate::simd::{Isa, Simd, Task, enter, routines};

/// Writes a payload and an outcome for each path, best first, and gives their number.
pub(super) struct WholeList<'w, 'm, 'j, 'p> {
    pub simd: Simd,
    pub workspace: &'w mut Workspace<'m>,
    pub order: &'w Order<'w>,
    pub job: &'w mut Job<'j>,
    pub payloads: &'w mut [&'p mut [u8]],
    pub outcomes: &'w mut [Outcome],
}

const PLACE: Place = Place { job: 0, slot: 0 };

struct ListOutput;
struct ListedPath;
routines!(ListOutput, ListedPath);

impl Task for WholeList<'_, '_, '_, '_> {
    type Output = usize;

    fn run<I: Isa>(self) -> usize {
        let Self { simd, workspace, order, job, payloads, outcomes } = self;
        enter!(I, ListOutput, {
            let (mut room, jobs) = (None, core::slice::from_mut(job));
            let known = Known::of_block::<I>(order.code, order.options, 0, &mut room);
            let (mut blocks, mut lists) =
                Blocks::with_lists(simd, workspace, order, (0, known), jobs);
            let plan = &blocks.plan().in_full();
            let Some(prepared) = blocks.prepare::<I>(PLACE, &mut lists.roots[0]) else {
                return 0;
            };
            let is_wide = blocks.ready_for_a_list::<I>(plan, PLACE, prepared, &mut lists.roots[0]);
            let (layout, first) = lists.layout_for(plan, is_wide, 1);
            lists.search::<I>(plan, layout, first, &mut Stops::new(1), blocks.scratch);

            let survivors = &FinalList::new(plan, &lists, layout, 0);
            let judge = &blocks.judge(plan, PLACE, survivors);
            let hidden_rival = blocks.rival_without_known_bits::<I>(PLACE);
            let (ranking, count) = rank::<I>(&blocks, survivors);
            for (rank, &(.., path)) in ranking[..count].iter().enumerate() {
                let candidate = &mut candidate::<I>(&blocks, survivors, path);
                let figures = blocks.figures::<I>(judge, PLACE, candidate.fit);
                let crc = blocks.write_path::<I>(candidate, payloads[rank]);
                let verdict = if judge.is_valid(path) {
                    let rivals = blocks.weigh_rivals::<I>(
                        judge,
                        PLACE,
                        (path, candidate),
                        hidden_rival.as_ref(),
                    );
                    rivals.and_then(|_| blocks.limits().check(figures)).map_err(Rejection::from)
                } else {
                    Err(Rejection::at_crc_bit(judge.failure_of(1 << path)))
                };
                let rnti = judge.rnti_of(path);
                outcomes[rank] = match verdict {
                    Ok(()) => figures.of_a_message(plan.is_checked, rnti, crc ^ u32::from(rnti)),
                    Err(rejection) => figures.of_a_refused_path(rejection, crc),
                };
            }
            count
        })
    }
}

/// The paths by their disagreement with the LLRs, which unlike their metrics does not saturate.
#[inline(always)]
fn rank<'b, 'j: 'b, I: Isa>(
    blocks: &Blocks<'b, 'j>,
    survivors: &FinalList,
) -> ([(u64, u16, Path); MAX_LIST_SIZE], usize) {
    let (mut ranking, mut count) = ([(0, 0, 0); MAX_LIST_SIZE], 0);
    for path in set_bits(survivors.all()) {
        // Numbers that are not negative keep their order as bits.
        let disagreeing = candidate::<I>(blocks, survivors, path).fit.disagreeing.to_bits();
        let entry = (disagreeing, survivors.metric(path), path);
        let rank = ranking[..count].partition_point(|&other| other < entry);
        ranking.copy_within(rank..count, rank + 1);
        (ranking[rank], count) = (entry, count + 1);
    }
    (ranking, count)
}

/// A function of its own, so that its two callers share its code.
#[inline(always)]
fn candidate<'b, 'j: 'b, I: Isa>(
    blocks: &Blocks<'b, 'j>,
    survivors: &FinalList,
    path: Path,
) -> Candidate {
    let mut candidate = Candidate::EMPTY;
    enter!(I, ListedPath, blocks.hold::<I>(PLACE, (survivors, path), &mut candidate));
    candidate
}
