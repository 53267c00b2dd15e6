//! Decodes one frame to every path of its final list.

use wide::bytemuck::cast_slice_mut;

use super::conclusion::Conclusion;
use super::intake::Intake;
use super::job::{Job, Order};
use super::policy::Policy;
use crate::code::positions::{MAX_WORDS, Positions, set_bits};
use crate::decoder::kernel::{FinalList, Lists, Plan, Stops, Survivors};
use crate::decoder::known::Known;
use crate::decoder::memory::Workspace;
use crate::decoder::options::MAX_LIST_SIZE;
use crate::decoder::outcome::{Outcome, Verdict};
use crate::decoder::verdict::{Judge, Rejection};
use crate::simd::{Isa, MAX_BYTES, Simd, Task, enter, routines};

/// Writes a payload and an outcome for each path, best first, and gives their number.
pub(super) struct WholeList<'w, 'm, 'p> {
    pub simd: Simd,
    pub workspace: &'w mut Workspace<'m>,
    pub order: &'w Order<'w>,
    pub job: &'w Job<'w>,
    pub payloads: &'w mut [&'p mut [u8]],
    pub outcomes: &'w mut [Outcome],
}

struct ListOutput;
routines!(ListOutput);

impl Task for WholeList<'_, '_, '_> {
    type Output = usize;

    fn run<I: Isa>(self) -> usize {
        let Self { simd, workspace, order, job, payloads, outcomes } = self;
        enter!(I, ListOutput, {
            let (Workspace { fixed, roots, recovered, scratch }, mut room) = (workspace, None);
            let known = Known::of_block::<I>(order.code, order.options, 0, &mut room);
            let free_bits = order.code.payload_bits() as u32 - known.map_or(0, |known| known.count);
            let conclusion =
                Conclusion { order, policy: Policy::of(order), block: 0, known, free_bits };
            let plan =
                &Plan::new(order.code, conclusion.policy.method, order.mask, known).in_full();
            let mut intake = Intake::new(order, (0, known), scratch, recovered);
            if !intake.prepare::<I>(job, 0, &mut roots[0]) {
                return 0;
            }
            let is_wide = intake.needs_16_bits::<I>(plan, 0);
            intake.ready_for_a_list::<I>(plan, 0, is_wide, &mut roots[0]);
            let mut hidden_rival = None;
            if conclusion.may_hide_a_rival() {
                let memory = (&mut roots[1], &mut fixed.single);
                hidden_rival = intake.rival_without_known_bits::<I>(order, (job, 0), memory);
            }
            let mut lists = Lists { simd, roots, memory: &mut fixed.lists };
            let (layout, first) = lists.layout_for(plan, is_wide, 1);
            lists.search::<I>(plan, layout, first, &mut Stops::new(1), intake.scratch);

            // The paths rank by their disagreement with the LLRs, which unlike their metrics does not saturate.
            let (survivors, blocks) =
                (&FinalList::new(plan, &lists, layout, 0), &intake.recovered[0]);
            let evidence = &conclusion.evidence(blocks);
            let traced: &mut [[u16; MAX_WORDS]] =
                cast_slice_mut(&mut intake.scratch[..MAX_BYTES * size_of::<Positions>()]);
            let (mut keys, mut count) = ([0; MAX_LIST_SIZE], 0);
            for path in set_bits(survivors.all()) {
                let mut sums = Positions::EMPTY;
                survivors.trace(path, &mut sums);
                let disagreement = evidence.disagreement::<I>(&evidence.signs_of::<I>(&sums));
                traced[path] = sums.0;
                let order_of_equals = u64::from(survivors.metric(path)) << 8 | path as u64;
                (keys[count], count) = (u64::from(disagreement) << 32 | order_of_equals, count + 1);
            }

            let judge = &Judge { plan, survivors, rntis: job.rntis };
            for &key in &keys[..count] {
                let rank = keys[..count].iter().filter(|&&other| other < key).count();
                let (path, fit) = (usize::from(key as u8), conclusion.fit((key >> 32) as u32));
                let sums = &mut Positions(traced[path]);
                let signs = judge.is_valid(path).then(|| evidence.signs_of::<I>(sums));
                let mut outcome =
                    conclusion.measure::<I>(judge, (blocks, &[fit; 2]), signs.as_ref());
                let rejection = if let Some(signs) = &signs {
                    let winner = (path, signs);
                    let rivals = conclusion.weigh_rivals::<I>(
                        judge,
                        evidence,
                        winner,
                        hidden_rival.as_ref(),
                    );
                    rivals.err().or(outcome.refusal).map(Rejection::from)
                } else {
                    Some(Rejection::at_crc_bit(judge.failure_of(1 << path)))
                };
                if let Some(Rejection { refusal, stop_crc_bit }) = rejection {
                    (outcome.verdict, outcome.refusal) = (Verdict::CrcFailed, Some(refusal));
                    outcome.stop_crc_bit = stop_crc_bit;
                } else {
                    outcome.rnti = judge.rnti_of(path);
                }
                outcome.crc = conclusion.write::<I>(sums, payloads[rank]) ^ u32::from(outcome.rnti);
                outcomes[rank] = outcome;
            }
            count
        })
    }
}
