//! The frames of one row, through each block: input, search, verdict and output.

use super::call::Call;
use super::kernel::{self, FinalList, Layout, ListSearch, SinglePath, Stops, Survivors};
use super::known::Known;
use super::options::{Options, Precision};
use super::outcome::Verdict;
use super::plan::Plan;
use super::scratch::{Scratch, Slot};
use super::verdict::{self, Judge};
use super::{input, output};
use crate::code::positions::set_bits;
use crate::simd::{Isa, Task, enter, routines};

pub(super) struct Row<'r, 'a, 'p> {
    pub call: &'r mut Call<'a, 'p>,
    /// For each slot, the number of its frame in the call.
    pub frames: &'r [usize],
    /// A bit for each slot whose frame has not failed.
    pub running: u32,
}

/// One block of a row. Its own share of a profile is the plan.
pub(super) struct Block<'b, 'r, 'a, 'p> {
    pub row: &'b mut Row<'r, 'a, 'p>,
    pub options: &'b Options<'b>,
    pub index: usize,
    pub scratch: &'b mut Scratch,
}

routines!(Block<'_, '_, '_, '_>);

impl Task for Block<'_, '_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { row, options, index, scratch } = self;
        enter!(I, Block, {
            let (code, mut known) = (row.call.code, None);
            let plan = &Plan::new(
                code,
                options,
                index,
                Known::of_block::<I>(code, options, index, &mut known),
            );
            let too_uneven = row.prepare::<I>(plan, scratch);
            if plan.is_plain_single() {
                row.search_singly::<I>(plan, scratch);
                return;
            }
            row.search_lists::<I>(plan, row.running & !too_uneven, scratch);
            for slot in set_bits((row.running & too_uneven).into()) {
                row.decode_in_16_bits(options, index, slot, scratch);
            }
        });
    }
}

impl Row<'_, '_, '_> {
    /// A frame whose first block failed is still prepared: silence in its second outranks that. Gives a
    /// bit for each slot that wants 16 bits.
    #[inline(always)]
    fn prepare<I: Isa>(&mut self, plan: &Plan, scratch: &mut Scratch) -> u32 {
        let mut too_uneven = 0;
        for (index, (&frame, slot)) in self.frames.iter().zip(&mut scratch.slots).enumerate() {
            input::prepare::<I>(plan, &self.call.frames.get(frame), &mut scratch.input, slot);
            if verdict::is_silent(plan, slot) {
                self.refuse(plan, index, Verdict::NoSignal, 0);
            }
            too_uneven |= u32::from(slot.wants_16_bits != 0) << index;
        }
        too_uneven
    }

    #[inline(always)]
    fn search_singly<I: Isa>(&mut self, plan: &Plan, scratch: &mut Scratch) {
        for index in set_bits(self.running.into()) {
            let (slot, path) = (&mut scratch.slots[index], &mut SinglePath::new(plan));
            kernel::search_singly::<I>(plan, &mut slot.stages, &mut scratch.signs, path);
            self.conclude::<I>(plan, index, slot, path);
        }
    }

    #[inline(always)]
    fn search_lists<I: Isa>(&mut self, plan: &Plan, searched: u32, scratch: &mut Scratch) {
        if searched == 0 {
            return;
        }
        let (simd, Scratch { slots, list: memory, .. }) = (self.call.simd, &mut *scratch);
        let layout = Layout::new(simd, plan.list_size, plan.is_wide, self.frames.len());
        let stops = &mut Stops::new(searched);
        ListSearch { plan, slots, memory, stops }.run::<I>(simd, layout);
        for slot in set_bits(searched.into()) {
            match stops.stop_of(slot) {
                Some(crc_bit) => self.refuse(plan, slot, Verdict::CrcFailed, crc_bit),
                None => self.conclude::<I>(
                    plan,
                    slot,
                    &mut slots[slot],
                    &FinalList::new(plan, memory, layout, slot),
                ),
            }
        }
        if plan.reports_current_bit() {
            self.stop_as_the_paper::<I>(plan, layout, searched & !self.running, scratch);
        }
    }

    #[inline(always)]
    fn conclude<I: Isa>(
        &mut self,
        plan: &Plan,
        index: usize,
        slot: &mut Slot,
        survivors: &impl Survivors,
    ) {
        let (call, frame) = (&mut *self.call, self.frames[index]);
        let judge = &mut Judge { plan, frame: call.frames.get(frame), slot, survivors };
        if let Err(crc_bit) =
            output::write_best::<I>(judge, call.payloads[frame], &mut call.outcomes[frame])
        {
            self.refuse(plan, index, Verdict::CrcFailed, crc_bit);
        }
    }

    #[inline]
    fn refuse(&mut self, plan: &Plan, slot: usize, verdict: Verdict, crc_bit: u32) {
        let frame = self.frames[slot];
        output::write_refusal(
            plan,
            verdict,
            crc_bit,
            self.call.payloads[frame],
            &mut self.call.outcomes[frame],
        );
        self.running &= !(1 << slot);
    }

    /// Decodes a block of one frame as a row of its own.
    #[cold]
    fn decode_in_16_bits(
        &mut self,
        options: &Options,
        index: usize,
        slot: usize,
        scratch: &mut Scratch,
    ) {
        let (simd, options) = (self.call.simd, &Options { precision: Precision::I16, ..*options });
        let blocks = self.call.code.blocks();
        let row = &mut Row { call: self.call, frames: &self.frames[slot..=slot], running: 1 };
        // The row takes the first slot, which matters only if it holds something for a second block.
        let exchange = |scratch: &mut Scratch| {
            if let (2, [first, .., own]) = (blocks, &mut scratch.slots[..=slot]) {
                first.recovered.swap_with_slice(&mut own.recovered);
                first.fits.swap_with_slice(&mut own.fits);
            }
        };
        exchange(scratch);
        simd.run(Block { row, options, index, scratch });
        exchange(scratch);
        self.running ^= (row.running ^ 1) << slot;
    }

    /// Searches the `failed` frames again, CRC bit by CRC bit, for where the paper's CK would stop.
    /// That breaks ties in another order, so it is not allowed to decide the verdict.
    #[cold]
    fn stop_as_the_paper<I: Isa>(
        &mut self,
        plan: &Plan,
        layout: Layout,
        failed: u32,
        scratch: &mut Scratch,
    ) {
        let Self { call, frames, .. } = self;
        let at_a_crc_bit =
            set_bits(failed.into()).filter(|&slot| call.outcomes[frames[slot]].stop_crc_bit > 0);
        let stopped = at_a_crc_bit.fold(0, |slots, slot| slots | 1 << slot);
        if stopped == 0 {
            return;
        }
        let (plan, stops) = (&plan.watching_each_crc_bit(), &mut Stops::new(stopped));
        ListSearch { plan, slots: &mut scratch.slots, memory: &mut scratch.list, stops }
            .run::<I>(call.simd, layout);
        for slot in set_bits(stopped.into()) {
            call.outcomes[frames[slot]].stop_crc_bit = stops.stop_of(slot).unwrap_or(0);
        }
    }
}

/// A call's one frame, to a payload and an outcome for each path. Gives their number.
pub(super) struct WholeList<'b, 'a, 'p> {
    pub call: &'b mut Call<'a, 'p>,
    pub options: &'b Options<'b>,
    pub scratch: &'b mut Scratch,
}

impl Task for WholeList<'_, '_, '_> {
    type Output = usize;

    fn run<I: Isa>(self) -> usize {
        let Self { call, options, scratch } = self;
        let Scratch { input, slots, list: memory, .. } = scratch;
        let (code, frame, mut known) = (call.code, call.frames.get(0), None);
        let plan = &Plan::new(code, options, 0, Known::of_block::<I>(code, options, 0, &mut known))
            .in_full();
        input::prepare::<I>(plan, &frame, input, &mut slots[0]);
        if verdict::is_silent(plan, &slots[0]) {
            return 0;
        }
        if slots[0].wants_16_bits != 0 {
            let options = &Options { precision: Precision::I16, ..*options };
            return WholeList { call, options, scratch }.run::<I>();
        }
        let layout = Layout::new(call.simd, plan.list_size, plan.is_wide, 1);
        ListSearch { plan, slots, memory, stops: &mut Stops::new(1) }.run::<I>(call.simd, layout);
        let survivors = &FinalList::new(plan, memory, layout, 0);
        let judge = &mut Judge { plan, frame, slot: &mut slots[0], survivors };
        output::write_all::<I>(judge, call.payloads, call.outcomes)
    }
}
