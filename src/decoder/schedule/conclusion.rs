//! Takes one code block of a job from the kernel's paths to its result.

use super::job::{Job, Order};
use super::policy::Policy;
use crate::bits::fill_payload;
use crate::code::positions::{Positions, set_bits};
use crate::decoder::input::Recovered;
use crate::decoder::kernel::{Path, Plan, Survivors};
use crate::decoder::known::Known;
use crate::decoder::outcome::{Outcome, Refusal, Verdict};
use crate::decoder::output::{self, Destination};
use crate::decoder::verdict::{Evidence, Fit, Judge, Limit, Rejection, may_be_a_message};
use crate::simd::{Isa, enter, routines};

/// The default limit lets a block have one of 2^S patterns of wrong signs, for S LLRs to spare that are not 0. With
/// fewer than this, a list has too few to gain by, and a tie among them would lose a frame that one path decodes.
const FEWEST_SPARE_BITS: u32 = 4;

/// What holds for the block in hand of every job.
pub(super) struct Conclusion<'c> {
    pub order: &'c Order<'c>,
    pub policy: Policy,
    pub block: usize,
    /// What the search was told of the block.
    pub known: Option<&'c Known>,
    /// Its payload bits that the caller did not give.
    pub free_bits: u32,
}

struct VerdictAndOutput;
routines!(typical: VerdictAndOutput);

impl Conclusion<'_> {
    /// Judges the `survivors` of a search under `plan`, and writes the result if one is accepted. `blocks` has the
    /// job's LLRs, and a `hidden_rival` is one from outside the list.
    #[inline(always)]
    pub(super) fn conclude<I: Isa>(
        &self,
        (plan, survivors): (&Plan, &impl Survivors),
        (job, blocks): (&mut Job, &[Recovered; 2]),
        hidden_rival: Option<&Positions>,
    ) -> Result<(), Rejection> {
        enter!(I, VerdictAndOutput, {
            let judge = &Judge { plan, survivors, rntis: job.rntis };
            let (path, mut sums) = (judge.best_valid()?, Positions::EMPTY);
            survivors.trace(path, &mut sums);
            let evidence = &self.evidence(blocks);
            let signs = &evidence.signs_of::<I>(&sums);
            let has_close_rival =
                self.weigh_rivals::<I>(judge, evidence, (path, signs), hidden_rival)?;
            let fit = self.fit(evidence.disagreement::<I>(signs));
            let fits = [if self.block == 0 { fit } else { job.first_fit }, fit];
            let mut outcome = self.measure::<I>(judge, (blocks, &fits), Some(signs));
            if let Some(refusal) = outcome.refusal {
                return Err(refusal.into());
            }
            if self.block > 0 && job.outcome.verdict == Verdict::Unchecked {
                outcome.verdict = Verdict::Unchecked;
            }
            outcome.rnti = judge.rnti_of(path);
            outcome.crc = self.write::<I>(&mut sums, job.payload) ^ u32::from(outcome.rnti);
            (job.outcome, job.has_close_rival, job.first_fit) = (outcome, has_close_rival, fit);
            Ok(())
        })
    }

    #[inline(always)]
    pub(super) fn refuse(&self, job: &mut Job, Rejection { refusal, stop_crc_bit }: Rejection) {
        let (verdict, refusal) = (Verdict::CrcFailed, Some(refusal));
        self.write_no_message(
            job,
            Outcome { verdict, refusal, stop_crc_bit, ..Outcome::default() },
        );
    }

    #[inline(always)]
    pub(super) fn write_no_message(&self, job: &mut Job, outcome: Outcome) {
        let Order { code, options, .. } = *self.order;
        let false_alarm = if matches!(self.policy.limit, Limit::Given(_)) { 1.0 } else { 0.0 };
        job.outcome = Outcome { false_alarm, ..outcome };
        fill_payload(&mut job.payload[..options.layout.bytes_for(code.payload_bits())], 0);
    }

    /// Whether one path is to decode the block in place of a list under the default limit.
    #[inline(always)]
    pub(super) fn is_short_of_bits(&self, plan: &Plan, block: &Recovered) -> bool {
        block.strength.non_zero < self.free_bits + plan.code.crc_bits() as u32 + FEWEST_SPARE_BITS
            && matches!(self.policy.limit, Limit::Default)
            && plan.is_checked
            && self.order.tries == 1
    }

    /// Whether the search must be joined by one without the known bits, for the guard's sake.
    #[inline(always)]
    pub(super) fn may_hide_a_rival(&self) -> bool {
        self.known.is_some() && self.order.code.shape.has_rnti && self.policy.guard.margin.is_some()
    }

    #[inline(always)]
    pub(super) fn evidence<'e>(&'e self, blocks: &'e [Recovered; 2]) -> Evidence<'e> {
        Evidence {
            recovered: &blocks[self.block % 2],
            length: self.order.code.length(),
            known_codeword: self.known.map(|known| &known.codeword),
            is_negated: self.order.options.negate,
        }
    }

    #[inline(always)]
    pub(super) fn fit(&self, disagreement: u32) -> Fit {
        Fit { disagreement, free_bits: self.free_bits }
    }

    /// Whether the best of the `survivors`, whatever its CRC, fits well enough to be a message.
    #[inline(always)]
    pub(super) fn may_be_a_message<I: Isa>(
        &self,
        survivors: &impl Survivors,
        blocks: &[Recovered; 2],
    ) -> bool {
        let best = set_bits(survivors.all()).min_by_key(|&path| survivors.metric(path));
        let (best, mut sums) = (best.expect("CK removes no path"), Positions::EMPTY);
        survivors.trace(best, &mut sums);
        let evidence = self.evidence(blocks);
        let codeword = (&evidence.signs_of::<I>(&sums), self.free_bits);
        may_be_a_message::<I>(self.order.code, evidence.recovered, codeword)
    }

    /// Refuses a DCI that is another user's. Otherwise says whether it has a close rival.
    #[inline(always)]
    pub(super) fn weigh_rivals<I: Isa>(
        &self,
        judge: &Judge<impl Survivors>,
        evidence: &Evidence,
        (path, signs): (Path, &Positions),
        hidden_rival: Option<&Positions>,
    ) -> Result<bool, Refusal> {
        if !self.policy.guard.has_work(judge, path) && hidden_rival.is_none() {
            return Ok(false);
        }
        self.policy.guard.weigh::<I>(judge, evidence, (path, signs), hidden_rival)
    }

    /// The figures of a codeword whose blocks so far have these `fits`. For a valid one, whose `signs` are given,
    /// also the verdict of the limit on false alarms.
    #[inline(always)]
    pub(super) fn measure<I: Isa>(
        &self,
        judge: &Judge<impl Survivors>,
        (blocks, fits): (&[Recovered; 2], &[Fit; 2]),
        signs: Option<&Positions>,
    ) -> Outcome {
        let (limit, signs) = (self.policy.limit, signs.filter(|_| judge.plan.is_checked));
        let so_far = (&blocks[..=self.block % 2], &fits[..=self.block % 2]);
        let (metric, mismatch) = Fit::figures(so_far.0, so_far.1);
        let (is_within, false_alarm) = limit.check::<I>(
            self.order.code,
            so_far,
            signs,
            (judge.rnti_count(), self.order.tries),
        );
        let verdict = if judge.plan.is_checked { Verdict::Decoded } else { Verdict::Unchecked };
        let refusal = (!is_within).then_some(Refusal::FalseAlarm);
        Outcome { verdict, refusal, metric, mismatch, false_alarm, ..Outcome::default() }
    }

    /// Writes the path whose words have the partial sums `sums` into a `payload`, and gives its CRC bits as sent.
    #[inline(always)]
    pub(super) fn write<I: Isa>(&self, sums: &mut Positions, payload: &mut [u8]) -> u32 {
        let destination =
            Destination { payload, layout: self.order.options.layout, block: self.block };
        output::write_block::<I>(
            self.order.code,
            sums,
            self.known.map(|known| &known.bits),
            destination,
        )
    }
}
