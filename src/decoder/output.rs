//! Judges a block's final list, and writes what the caller gets from it.

use wide::bytemuck::cast_slice;

use super::kernel::Survivors;
use super::outcome::{Outcome, Verdict};
use super::plan::Plan;
use super::verdict::{Judge, Word};
use crate::code::block::{BLOCK_BYTES, CRC_BYTES};
use crate::simd::{BitOrder, Isa, Task, enter, gather_bits, stages};

struct VerdictAndOutput;
struct ListOutput;
stages!(VerdictAndOutput, ListOutput);

/// Writes the best word that is accepted. Without one, gives the CRC bit to report.
pub(super) struct WriteBest<'a, S> {
    pub judge: Judge<'a, S>,
    pub payload: &'a mut [u8],
    pub outcome: &'a mut Outcome,
}

impl<S: Survivors> Task for WriteBest<'_, S> {
    type Output = Result<(), u32>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Self::Output {
        let Self { mut judge, payload, outcome } = self;
        enter!(I, VerdictAndOutput, {
            let word = judge.word::<I>(judge.best_valid()?);
            *outcome = judge.accept::<I>(&word).ok_or(0_u32)?;
            outcome.crc = write_block::<I>(judge.plan, &word, payload) ^ u32::from(outcome.rnti);
            Ok(())
        })
    }
}

/// Writes every path, best first, and gives their number.
pub(super) struct WriteAll<'a, 'p, S> {
    pub judge: Judge<'a, S>,
    pub payloads: &'a mut [&'p mut [u8]],
    pub outcomes: &'a mut [Outcome],
}

impl<S: Survivors> Task for WriteAll<'_, '_, S> {
    type Output = usize;

    fn run<I: Isa>(self) -> usize {
        let Self { mut judge, payloads, outcomes } = self;
        enter!(I, ListOutput, {
            // The metrics saturate, and the fit does not. As bits, sums that are not negative keep their order.
            let (mut order, mut count) = ([None; super::options::MAX_LIST_SIZE], 0);
            for path in judge.survivors.paths() {
                let disagreeing = judge.word::<I>(path).fit.disagreeing.to_bits();
                order[count] = Some((disagreeing, judge.survivors.metric(path), path));
                count += 1;
            }
            order[..count].sort_unstable();
            for (rank, &(.., path)) in order.iter().flatten().enumerate() {
                let word = judge.word::<I>(path);
                let crc = write_block::<I>(judge.plan, &word, payloads[rank]);
                let outcome = if !judge.is_valid(path) {
                    let stop_crc_bit = judge.failure_of([path].into_iter(), 0);
                    Outcome { stop_crc_bit, ..judge.measure::<I>(&word) }
                } else if let Some(outcome) = judge.accept::<I>(&word) {
                    outcome
                } else {
                    judge.measure::<I>(&word)
                };
                outcomes[rank] = Outcome { crc: crc ^ u32::from(outcome.rnti), ..outcome };
            }
            count
        })
    }
}

/// Writes the word's share of the payload, and gives its CRC bits as they were sent.
#[inline(always)]
fn write_block<I: Isa>(plan: &Plan, word: &Word, payload: &mut [u8]) -> u32 {
    let (code, mut bits, mut bytes) = (plan.code, word.sums, [0; BLOCK_BYTES]);
    bits.transform_within_words();
    if let Some(known) = plan.known {
        bits.combine(&known.bits, |decided, known| decided | known);
    }
    let table = code.block_map.positions(&code.shape);
    gather_bits::<I::Samples>(
        cast_slice(&bits.0),
        code.length(),
        table,
        BitOrder::TopFirst,
        &mut bytes,
    );
    let (crc, message) =
        bytes.split_first_chunk::<CRC_BYTES>().expect("a block has room for a CRC");
    let segment = code.shape.segment(plan.block);
    plan.options.layout.write(message, segment.filler, payload, segment.start, segment.bits);
    u32::from_be_bytes(*crc)
}

/// The outcome of a frame without a message.
#[inline(always)]
pub(super) fn refusal(plan: &Plan, verdict: Verdict, stop_crc_bit: u32) -> Outcome {
    let false_alarm = if plan.options.false_alarm_limit().is_some() { 1.0 } else { 0.0 };
    Outcome { verdict, stop_crc_bit, false_alarm, ..Outcome::default() }
}
