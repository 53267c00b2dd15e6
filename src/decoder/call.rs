//! One call, from LLRs to outcomes: frames into rows, and each row through its code blocks.

use super::input::{Frames, Prepare, Strength};
use super::kernel::{Layout, MAX_FRAMES, Search, Stops};
use super::options::{Options, Strategy};
use super::outcome::{Outcome, Verdict};
use super::plan::Plan;
use super::scratch::Scratch;
use super::winner::PickWinner;
use crate::Code;
use crate::code::block::{BLOCK_BYTES, CRC_BYTES};
use crate::code::positions::set_bits;
use crate::simd::Simd;

/// The arguments of a call, all checked.
pub(super) struct Call<'a, 'p> {
    pub simd: Simd,
    pub scratch: Scratch<'a>,
    pub code: &'a Code,
    pub frames: Frames<'a>,
    pub payloads: &'a mut [&'p mut [u8]],
    pub outcomes: &'a mut [Outcome],
}

/// A frame's mismatch so far, as two sums in the caller's units.
#[derive(Clone, Copy, Default)]
struct Fit {
    disagreeing: f64,
    total: f64,
}

impl Fit {
    fn mismatch_with(self, metric: u16, strength: &Strength) -> f32 {
        let disagreeing = self.disagreeing + f64::from(metric) * strength.step;
        (disagreeing / self.total).min(1.0) as f32
    }

    /// A metric above which the last block would surely break `limit`, with a step for rounding.
    fn budget(self, limit: f32, strength: &Strength) -> u16 {
        ((f64::from(limit) * self.total - self.disagreeing) / strength.step + 1.0) as u16
    }
}

impl Call<'_, '_> {
    #[inline]
    pub(super) fn run(&mut self, options: &Options) {
        if options.starts_without_a_list(self.code) {
            let strategy = Strategy::CheckAndKeep;
            let quick = Options { list_size: 1, strategy, ck_current_bit: false, ..*options };
            self.decode_where(&quick, |_| true);
            self.decode_where(options, |outcome| outcome.verdict == Verdict::CrcFailed);
        } else {
            self.decode_where(options, |_| true);
        }
    }

    /// Decodes the frames whose present outcome `is_due`, as many to a row as fit.
    fn decode_where(&mut self, options: &Options, is_due: impl Fn(&Outcome) -> bool) {
        let room = Layout::new(self.simd, options.list_size, self.outcomes.len()).frames();
        let (mut row, mut count) = ([0; MAX_FRAMES], 0);
        for frame in 0..self.outcomes.len() {
            if is_due(&self.outcomes[frame]) {
                row[count] = frame;
                count += 1;
            }
            if count == room || (count > 0 && frame + 1 == self.outcomes.len()) {
                self.decode_row(options, &row[..count]);
                count = 0;
            }
        }
    }

    fn decode_row(&mut self, options: &Options, row: &[usize]) {
        for &frame in row {
            self.outcomes[frame].verdict = Verdict::Decoded;
        }
        let mut fits = [Fit::default(); MAX_FRAMES];
        for block in 0..self.code.blocks() {
            self.decode_block(options, block, row, &mut fits);
        }
        for &frame in row {
            if !self.outcomes[frame].verdict.has_payload() {
                self.payloads[frame][..options.layout.bytes_for(self.code.payload_bits())].fill(0);
            }
        }
    }

    // Inlined, its set-up would be hoisted and spilled for a loop that nearly always runs once.
    #[inline(never)]
    fn decode_block(&mut self, options: &Options, block: usize, row: &[usize], fits: &mut [Fit]) {
        let Self { simd, code, frames, .. } = *self;
        let plan = &mut Plan::new(code, options);
        plan.freeze_known(simd, options, block);
        let layout = Layout::new(simd, options.list_size, row.len());
        let segment = code.shape.segment(block);
        let Scratch { input, kernel } = &mut self.scratch;

        // A frame whose first block failed is still prepared: silence in its second outranks that.
        let mut strengths = [Strength::default(); MAX_FRAMES];
        let mut running = 0;
        for (slot, &frame) in row.iter().enumerate() {
            let (memory, root) = (&mut *input, &mut kernel.stages[layout.root(plan)..]);
            strengths[slot] =
                simd.run(Prepare { plan, frames, frame, block, memory, root, layout, slot });
            fits[slot].total += f64::from(strengths[slot].total) * strengths[slot].step;
            if strengths[slot].non_zero < segment.bits {
                self.outcomes[frame] = Outcome::without_payload(Verdict::NoSignal, 0);
            }
            running |= u32::from(self.outcomes[frame].verdict.has_payload()) << slot;
        }
        if running == 0 {
            return;
        }

        let limit = options.max_mismatch.filter(|_| block + 1 == code.blocks());
        let mut stops = Stops::new(running);
        stops.budgets = limit
            .map(|limit| std::array::from_fn(|slot| fits[slot].budget(limit, &strengths[slot])));
        simd.run(Search { plan, layout, memory: kernel, stops: &mut stops });

        let (mut bytes, mut stopped) = ([0; BLOCK_BYTES], 0);
        for slot in set_bits(running.into()) {
            let (frame, survivors) = (row[slot], &kernel.survivors);
            let pick = PickWinner { plan, survivors, layout, slot, block: &mut bytes };
            let winner = match stops.stop_of(slot).map_or_else(|| simd.run(pick), Err) {
                Ok(winner) => winner,
                Err(crc_bit) => {
                    self.outcomes[frame] = Outcome::without_payload(Verdict::CrcFailed, crc_bit);
                    stopped |= u32::from(crc_bit > 0) << slot;
                    continue;
                }
            };
            let mismatch = fits[slot].mismatch_with(winner.metric, &strengths[slot]);
            fits[slot].disagreeing += f64::from(winner.metric) * strengths[slot].step;
            if limit.is_some_and(|limit| mismatch > limit) {
                self.outcomes[frame] = Outcome::without_payload(Verdict::CrcFailed, 0);
                continue;
            }

            let (crc, message) = bytes.split_first_chunk::<CRC_BYTES>().expect("a block has a CRC");
            let payload = &mut *self.payloads[frame];
            options.layout.write(message, segment.filler, payload, segment.start, segment.bits);
            self.outcomes[frame] = Outcome {
                verdict: if plan.is_checked { Verdict::Decoded } else { Verdict::Unchecked },
                rnti: winner.rnti,
                crc: u32::from_be_bytes(*crc) ^ u32::from(winner.rnti),
                stop_crc_bit: 0,
                mismatch,
            };
        }
        if options.ck_current_bit && options.strategy == Strategy::CheckAndKeep && stopped != 0 {
            self.stop_as_the_paper(plan, layout, row, stopped);
        }
    }

    /// Searches the `stopped` frames again, CRC bit by CRC bit, for where the paper's CK would stop.
    /// That breaks ties in another order, so it is not allowed to decide the verdict.
    #[cold]
    fn stop_as_the_paper(&mut self, plan: &mut Plan, layout: Layout, row: &[usize], stopped: u32) {
        plan.watch_each_crc_bit();
        let mut stops = Stops::new(stopped);
        self.simd.run(Search { plan, layout, memory: &mut self.scratch.kernel, stops: &mut stops });
        for slot in set_bits(stopped.into()) {
            self.outcomes[row[slot]].stop_crc_bit = stops.stop_of(slot).unwrap_or(0);
        }
    }
}
