//! Has a block's survivors judged, and writes what the caller gets from them.

use wide::bytemuck::cast_slice;

use super::kernel::Survivors;
use super::options::MAX_LIST_SIZE;
use super::outcome::{Outcome, Verdict};
use super::plan::Plan;
use super::verdict::Judge;
use crate::code::block::{BLOCK_BYTES, CRC_BYTES};
use crate::code::positions::{Positions, set_bits};
use crate::code::transform;
use crate::simd::{BitOrder, Isa, enter, gather_bits, routines};

struct VerdictAndOutput;
struct ListOutput;
routines!(VerdictAndOutput, ListOutput);

/// Writes the best word that is accepted. Without one, gives the CRC bit to report.
#[inline(always)]
pub(super) fn write_best<I: Isa>(
    judge: &mut Judge<impl Survivors>,
    payload: &mut [u8],
    outcome: &mut Outcome,
) -> Result<(), u32> {
    enter!(I, VerdictAndOutput, {
        let (path, mut sums) = (judge.best_valid()?, Positions::EMPTY);
        let fit = judge.fit::<I>(path, &mut sums);
        let figures = judge.measure::<I>(fit);
        let accepted = judge.accept::<I>(path, fit, figures).ok_or(0_u32)?;
        let crc = write_block::<I>(judge.plan, &mut sums, payload) ^ u32::from(accepted.rnti);
        *outcome = Outcome { crc, ..accepted };
        Ok(())
    })
}

/// Writes every path, best first, and gives their number.
#[inline(always)]
pub(super) fn write_all<I: Isa>(
    judge: &mut Judge<impl Survivors>,
    payloads: &mut [&mut [u8]],
    outcomes: &mut [Outcome],
) -> usize {
    enter!(I, ListOutput, {
        let (mut order, mut count) = ([(0, 0, 0); MAX_LIST_SIZE], 0);
        for path in set_bits(judge.survivors.all()) {
            // Metrics saturate, and the fit does not. As bits, sums that are not negative keep their order.
            let entry =
                (judge.disagreement::<I>(path).to_bits(), judge.survivors.metric(path), path);
            let rank = order[..count].partition_point(|&other| other < entry);
            order.copy_within(rank..count, rank + 1);
            (order[rank], count) = (entry, count + 1);
        }
        for (rank, &(.., path)) in order[..count].iter().enumerate() {
            let mut sums = Positions::EMPTY;
            let fit = judge.fit::<I>(path, &mut sums);
            let (figures, crc) =
                (judge.measure::<I>(fit), write_block::<I>(judge.plan, &mut sums, payloads[rank]));
            let outcome = if judge.is_valid(path) {
                judge.accept::<I>(path, fit, figures).unwrap_or(figures)
            } else {
                Outcome { stop_crc_bit: judge.failure_of(1 << path), ..figures }
            };
            outcomes[rank] = Outcome { crc: crc ^ u32::from(outcome.rnti), ..outcome };
        }
        count
    })
}

/// Writes the share of the payload that is in the word with the partial sums `word`, and gives its CRC
/// bits as they were sent.
#[inline(always)]
fn write_block<I: Isa>(plan: &Plan, word: &mut Positions, payload: &mut [u8]) -> u32 {
    let (code, mut bytes) = (plan.code, [0; BLOCK_BYTES]);
    transform::within_words::<I::Samples>(word, code.length());
    if let Some(known) = plan.known {
        word.combine(&known.bits, |decided, known| decided | known);
    }
    let table = code.block_map.positions(&code.shape);
    gather_bits::<I::Samples>(
        cast_slice(&word.0),
        code.length(),
        table,
        BitOrder::TopFirst,
        &mut bytes,
    );
    let (crc, message) =
        bytes.split_first_chunk::<CRC_BYTES>().expect("a block has room for a CRC");
    if code.blocks() == 1 && plan.options.layout == crate::BitLayout::Packed {
        // The bits after the payload are zeros already.
        let length = code.payload_bits().div_ceil(8);
        payload[..length].copy_from_slice(&message[..length]);
    } else {
        let segment = code.shape.segment(plan.block);
        plan.options.layout.write(message, segment.filler, payload, segment.start, segment.bits);
    }
    u32::from_be_bytes(*crc)
}

/// Writes the result of a frame without a message.
#[inline]
pub(super) fn write_refusal(
    plan: &Plan,
    verdict: Verdict,
    stop_crc_bit: u32,
    payload: &mut [u8],
    outcome: &mut Outcome,
) {
    let false_alarm = if plan.options.false_alarm_limit().is_some() { 1.0 } else { 0.0 };
    *outcome = Outcome { verdict, stop_crc_bit, false_alarm, ..Outcome::default() };
    payload[..plan.options.layout.bytes_for(plan.code.payload_bits())].fill(0);
}
