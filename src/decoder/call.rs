//! One call, from LLRs to outcomes: frames into rows, and each row through its code blocks.

use super::input::{Frames, Prepare};
use super::kernel::{
    FinalList, Layout, ListSearch, MAX_FRAMES, SinglePath, SingleSearch, Stops, Survivors,
};
use super::known::Known;
use super::options::{Options, Strategy};
use super::outcome::{Outcome, Verdict};
use super::output::{WriteAll, WriteBest, refusal};
use super::plan::Plan;
use super::scratch::{Scratch, Slot};
use super::verdict::{self, Judge};
use crate::Code;
use crate::code::positions::set_bits;
use crate::simd::Simd;

/// The list that an adaptive decode tries between list size 1 and a longer one.
const MIDDLE_LIST: usize = 8;

/// The arguments of a call, all checked.
pub(super) struct Call<'a, 'p> {
    pub simd: Simd,
    pub code: &'a Code,
    pub frames: Frames<'a>,
    pub payloads: &'a mut [&'p mut [u8]],
    pub outcomes: &'a mut [Outcome],
}

impl Call<'_, '_> {
    /// Decodes each frame to its payload and outcome.
    #[inline]
    pub(super) fn decode(&mut self, options: &Options, scratch: &mut Scratch) {
        if options.starts_without_a_list(self.code) {
            self.decode_adaptively(options, scratch);
        } else if self.outcomes.len() == 1 {
            self.decode_row(options, &[0], scratch);
        } else {
            self.decode_where(options, None, scratch);
        }
    }

    /// Decodes the one frame to a payload and an outcome for each path, and counts them.
    pub(super) fn list(&mut self, options: &Options, scratch: &mut Scratch) -> usize {
        let known = Known::of_block(self.simd, self.code, options, 0);
        let plan = &Plan::new(self.code, options, 0, known.as_ref()).in_full();
        let (frame, Scratch { input, slots, list, .. }) = (self.frames.get(0), scratch);
        self.simd.run(Prepare { plan, frame, memory: input, slot: &mut slots[0] });
        if verdict::is_silent(plan, &slots[0]) {
            return 0;
        }
        let layout = Layout::new(self.simd, plan.list_size, plan.is_wide, 1);
        ListSearch { plan, layout, slots, memory: list, stops: &mut Stops::new(1) }.run(self.simd);
        let survivors = &FinalList { plan, memory: list, layout, slot: 0 };
        let judge = Judge { plan, frame, slot: &mut slots[0], survivors };
        self.simd.run(WriteAll { judge, payloads: self.payloads, outcomes: self.outcomes })
    }

    #[inline(never)]
    fn decode_adaptively(&mut self, options: &Options, scratch: &mut Scratch) {
        let mut quick = Options {
            list_size: 1,
            strategy: Strategy::CheckAndKeep,
            ck_current_bit: false,
            ..*options
        };
        self.decode_where(&quick, None, scratch);
        if options.list_size > MIDDLE_LIST {
            quick.list_size = MIDDLE_LIST;
            self.decode_where(&quick, Some(Verdict::CrcFailed), scratch);
        }
        self.decode_where(options, Some(Verdict::CrcFailed), scratch);
    }

    /// Decodes all frames, or those with a present `verdict`, as many to a row as fit.
    fn decode_where(&mut self, options: &Options, verdict: Option<Verdict>, scratch: &mut Scratch) {
        let room =
            Layout::new(self.simd, options.list_size, options.is_wide(self.code), MAX_FRAMES)
                .frames;
        let (mut row, mut count) = ([0; MAX_FRAMES], 0);
        for frame in 0..self.outcomes.len() {
            if verdict.is_none_or(|verdict| self.outcomes[frame].verdict == verdict) {
                row[count] = frame;
                count += 1;
            }
            if count == room || (count > 0 && frame + 1 == self.outcomes.len()) {
                self.decode_row(options, &row[..count], scratch);
                count = 0;
            }
        }
    }

    #[inline(always)]
    fn decode_row(&mut self, options: &Options, row: &[usize], scratch: &mut Scratch) {
        let mut running = (1 << row.len()) - 1;
        for block in 0..self.code.blocks() {
            running = self.decode_block(options, block, row, running, scratch);
        }
        for slot in set_bits((running ^ ((1 << row.len()) - 1)).into()) {
            self.payloads[row[slot]][..options.layout.bytes_for(self.code.payload_bits())].fill(0);
        }
    }

    /// Input, search, verdict and output. Takes and gives a bit for each slot whose frame still runs.
    // Inlined, its set-up would be hoisted and spilled for a loop that nearly always runs once.
    #[inline(never)]
    fn decode_block(
        &mut self,
        options: &Options,
        block: usize,
        row: &[usize],
        mut running: u32,
        scratch: &mut Scratch,
    ) -> u32 {
        let known = Known::of_block(self.simd, self.code, options, block);
        let plan = &Plan::new(self.code, options, block, known.as_ref());
        // A frame whose first block failed is still prepared: silence in its second outranks that.
        for (index, (&frame, slot)) in row.iter().zip(&mut scratch.slots).enumerate() {
            self.simd.run(Prepare {
                plan,
                frame: self.frames.get(frame),
                memory: &mut scratch.input,
                slot,
            });
            if verdict::is_silent(plan, slot) {
                self.outcomes[frame] = refusal(plan, Verdict::NoSignal, 0);
                running &= !(1 << index);
            }
        }
        if plan.is_plain_single() {
            self.search_singly(plan, row, running, scratch)
        } else {
            self.search_lists(plan, row, running, scratch)
        }
    }

    #[inline(always)]
    fn search_singly(
        &mut self,
        plan: &Plan,
        row: &[usize],
        mut running: u32,
        scratch: &mut Scratch,
    ) -> u32 {
        for index in set_bits(running.into()) {
            let (slot, mut path) = (&mut scratch.slots[index], SinglePath::new(plan));
            self.simd.run(SingleSearch {
                plan,
                stages: &mut slot.stages,
                signs: &mut scratch.signs,
                path: &mut path,
            });
            running ^= u32::from(!self.conclude(plan, row[index], slot, Ok(&path))) << index;
        }
        running
    }

    #[inline(always)]
    fn search_lists(
        &mut self,
        plan: &Plan,
        row: &[usize],
        mut running: u32,
        scratch: &mut Scratch,
    ) -> u32 {
        if running == 0 {
            return 0;
        }
        let Scratch { slots, list: memory, .. } = scratch;
        let layout = Layout::new(self.simd, plan.list_size, plan.is_wide, row.len());
        let (searched, stops) = (running, &mut Stops::new(running));
        ListSearch { plan, layout, slots, memory, stops }.run(self.simd);
        for slot in set_bits(searched.into()) {
            let list = FinalList { plan, memory, layout, slot };
            let survivors = stops.stop_of(slot).map_or(Ok(&list), Err);
            running ^=
                u32::from(!self.conclude(plan, row[slot], &mut slots[slot], survivors)) << slot;
        }
        if plan.reports_current_bit() {
            self.stop_as_the_paper(plan, layout, row, searched ^ running, scratch);
        }
        running
    }

    /// Writes a block's part of the result, given its survivors or the CRC bit at which it stopped.
    /// Says whether the frame goes on.
    #[inline(always)]
    fn conclude(
        &mut self,
        plan: &Plan,
        frame: usize,
        slot: &mut Slot,
        survivors: Result<&impl Survivors, u32>,
    ) -> bool {
        let (payload, outcome) = (&mut *self.payloads[frame], &mut self.outcomes[frame]);
        let written = survivors.and_then(|survivors| {
            let judge = Judge { plan, frame: self.frames.get(frame), slot, survivors };
            self.simd.run(WriteBest { judge, payload, outcome })
        });
        written
            .inspect_err(|&crc_bit| *outcome = refusal(plan, Verdict::CrcFailed, crc_bit))
            .is_ok()
    }

    /// Searches the `failed` frames again, CRC bit by CRC bit, for where the paper's CK would stop.
    /// That breaks ties in another order, so it is not allowed to decide the verdict.
    #[cold]
    fn stop_as_the_paper(
        &mut self,
        plan: &Plan,
        layout: Layout,
        row: &[usize],
        failed: u32,
        scratch: &mut Scratch,
    ) {
        let at_a_crc_bit =
            set_bits(failed.into()).filter(|&slot| self.outcomes[row[slot]].stop_crc_bit > 0);
        let stopped = at_a_crc_bit.fold(0, |slots, slot| slots | 1 << slot);
        if stopped == 0 {
            return;
        }
        let (plan, stops) = (&plan.watching_each_crc_bit(), &mut Stops::new(stopped));
        ListSearch { plan, layout, slots: &mut scratch.slots, memory: &mut scratch.list, stops }
            .run(self.simd);
        for slot in set_bits(stopped.into()) {
            self.outcomes[row[slot]].stop_crc_bit = stops.stop_of(slot).unwrap_or(0);
        }
    }
}
