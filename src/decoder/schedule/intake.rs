//! Takes one code block of each job into the kernel's root.

use super::job::{Job, Order};
use crate::code::positions::Positions;
use crate::decoder::input::{self, Llrs, Recovered, Width};
use crate::decoder::kernel::{Method, Plan, Root, SingleMemory, SinglePath, Survivors};
use crate::decoder::known::Known;
use crate::decoder::options::{Mask, Strategy};
use crate::decoder::verdict::Evidence;
use crate::simd::{Isa, enter, routines};

/// A *home* is the index of a job's recovered LLRs.
pub(super) struct Intake<'i> {
    /// Which block of each job is in hand.
    block: usize,
    /// That block, as the job that was prepared last received it.
    received: input::Block<'i>,
    width: Width,
    /// The input works here, and so does the list search, which borrows it from this field.
    pub scratch: &'i mut [u8],
    pub recovered: &'i mut [[Recovered; 2]],
}

struct RivalWithoutKnownBits;
routines!(RivalWithoutKnownBits);

impl<'i> Intake<'i> {
    #[inline(always)]
    pub(super) fn new(
        &Order { code, options, .. }: &Order<'i>,
        (block, known): (usize, Option<&'i Known>),
        scratch: &'i mut [u8],
        recovered: &'i mut [[Recovered; 2]],
    ) -> Self {
        let received = input::Block {
            llrs: Llrs::I8(&[]),
            shape: &code.shape,
            shortened: &code.shortened,
            triangle: &code.triangle,
            payload_bits: code.shape.segment(block).bits,
            known_codeword: known.map(|known| &known.codeword),
            is_recovered: options.recovered,
            is_unweighted: options.unweighted,
            is_negated: options.negate,
        };
        let width = if options.removes_at_late_bits(code) {
            Width::FarReaching
        } else if options.is_wide(code) {
            Width::Wide
        } else {
            Width::Bytes
        };
        Self { block, received, width, scratch, recovered }
    }

    /// Fills the `root`, if the caller asked for 8 bits. Says whether the block has a signal.
    #[inline(always)]
    pub(super) fn prepare<I: Isa>(&mut self, job: &Job<'i>, home: usize, root: &mut Root) -> bool {
        let count = job.llrs.len() / 2;
        let llrs =
            if job.shape.blocks == 1 { job.llrs } else { job.llrs.part(self.block * count, count) };
        (self.received.llrs, self.received.shape) = (llrs, job.shape);
        let (memory, recovered) =
            (input::Memory::within(self.scratch), &mut self.recovered[home][self.block]);
        input::prepare::<I>(&self.received, self.width, memory, recovered, &mut root.stages)
    }

    /// Whether the block that was prepared last is searched in 16 bits under the `plan`.
    #[inline(always)]
    pub(super) fn needs_16_bits<I: Isa>(&self, plan: &Plan, home: usize) -> bool {
        self.width != Width::Bytes
            || input::spread_of::<I>(
                &self.received,
                &self.recovered[home][self.block],
                plan.list_size,
            )
            .needs_16_bits(plan.list_size)
    }

    /// Readies the `root` that was prepared last for a list search.
    #[inline(always)]
    pub(super) fn ready_for_a_list<I: Isa>(
        &mut self,
        plan: &Plan,
        home: usize,
        is_wide: bool,
        root: &mut Root,
    ) {
        if is_wide {
            let (memory, recovered) =
                (input::Memory::within(self.scratch), &self.recovered[home][self.block]);
            input::fill_wide_root::<I>(
                &self.received,
                self.width,
                memory,
                recovered,
                &mut root.stages,
            );
        }
        root.descend::<I>(plan, is_wide);
    }

    /// Known bits that a DCI contradicts keep its true codeword out of the list, where the guard would
    /// see it. So this decodes the frame without them, on one path and for any RNTI, and gives the
    /// signs of the codeword that it finds.
    #[cold]
    pub(super) fn rival_without_known_bits<I: Isa>(
        &mut self,
        order: &Order,
        (job, home): (&Job, usize),
        (root, single): (&mut Root, &mut SingleMemory),
    ) -> Option<Positions> {
        enter!(I, RivalWithoutKnownBits, {
            let method = Method { strategy: Strategy::CheckAndKeep, list_size: 1, check_bits: 0 };
            let plan = &Plan::new(order.code, method, Mask::Any, None);
            let received = input::Block { llrs: job.llrs, known_codeword: None, ..self.received };
            // A DCI has one block, so the room for a second is free.
            let (recovered, memory) =
                (&mut self.recovered[home][1], input::Memory::within(self.scratch));
            input::prepare::<I>(&received, Width::Bytes, memory, recovered, &mut root.stages);
            let (mut path, mut sums) = (SinglePath::new(plan), Positions::EMPTY);
            path.search::<I>(plan, root, single, None);
            path.trace(0, &mut sums);
            let (length, is_negated) = (order.code.length(), received.is_negated);
            let evidence = Evidence { recovered, length, known_codeword: None, is_negated };
            (path.passing() != 0).then(|| evidence.signs_of::<I>(&sums))
        })
    }
}
