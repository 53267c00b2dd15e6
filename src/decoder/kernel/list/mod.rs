//! The list decoder, and the choice among its compiled forms.

mod final_list;
mod form;
mod keys;
mod layout;
mod memory;
mod node;
mod paths;
mod select;
mod stages;
mod stops;
mod syndrome;
mod tree;
mod word;

pub(in crate::decoder) use final_list::FinalList;
pub(in crate::decoder) use layout::{Layout, MAX_FRAMES, widest_rows};
pub(in crate::decoder) use memory::{ListMemory, ROWS};
pub(in crate::decoder) use stops::Stops;
pub(in crate::decoder) use syndrome::first_failure;

use form::FormOf;
use wide::bytemuck::Pod;

use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::root::Root;
use crate::simd::{Isa, PART, Routine, Simd, Task, Vector, enter, routines};

/// The roots of a group's slots, and the memory in which their lists are searched.
pub(in crate::decoder) struct Lists<'a> {
    pub simd: Simd,
    pub roots: &'a mut [Root],
    pub memory: &'a mut ListMemory,
}

impl Lists<'_> {
    /// A layout for the frames that have a bit in `slots`, and the slot that is first in its rows. It
    /// holds either all of those frames, or the first of them alone.
    #[inline(always)]
    pub(in crate::decoder) fn layout_for(
        &self,
        plan: &Plan,
        is_wide: bool,
        slots: u32,
    ) -> (Layout, usize) {
        let due = if slots.is_power_of_two() { 1 } else { u32::BITS - slots.leading_zeros() };
        let layout = Layout::new(self.simd, plan.list_size, is_wide, due as usize);
        (layout, if layout.frames == 1 { slots.trailing_zeros() as usize } else { 0 })
    }

    /// Searches the frames that run in `stops`, which count from the slot `first`. It works in `rows`,
    /// which has room for [`ROWS`] of the widest rows.
    #[inline(always)]
    pub(in crate::decoder) fn search<I: Isa>(
        &mut self,
        plan: &Plan,
        layout: Layout,
        first: usize,
        stops: &mut Stops,
        rows: &mut [u8],
    ) {
        let Self { simd, roots, memory } = self;
        ListSearch { plan, roots: &roots[first..], memory, rows, stops }.run::<I>(*simd, layout);
    }
}

/// One search, of the frames in the first of `roots`.
struct ListSearch<'a> {
    plan: &'a Plan<'a>,
    roots: &'a [Root],
    memory: &'a mut ListMemory,
    rows: &'a mut [u8],
    stops: &'a mut Stops,
}

/// Declares the names that the forms have in a profile.
macro_rules! names {
    ($($name:ident)*) => {
        $(struct $name;)*
        routines!($($name),*);
    };
}
names!(List8 List16 List32 List8Pair List8Batch);
names!(List8I16 List16I16 List32I16 List8I16Batch);

impl ListSearch<'_> {
    /// `I` is the instruction set that `simd` runs tasks on.
    #[inline(always)]
    fn run<I: Isa>(&mut self, simd: Simd, layout: Layout) {
        if layout.frames == MAX_FRAMES {
            simd.run_on_512_bits(Batch(self));
        } else if const { I::Register::<u8>::BYTES > PART } && layout.is_pair() {
            self.as_pair::<I>();
        } else if const { I::HAS_BYTE_SHUFFLE } && layout.frames > 1 && layout.lane_bytes == 1 {
            Batch(self).run::<I>();
        } else if const { I::Register::<u8>::BYTES > PART } && layout.frames > 1 {
            self.by_rows::<I, List8I16Batch, I::Register<u16>, 8>();
        } else {
            match (layout.lane_bytes, layout.frame_pitch) {
                (1, 8) => self.lone::<I, List8, u64, I::Bytes16<u8>, 8>(),
                (1, 16) => self.lone::<I, List16, u128, I::Register<u8>, 16>(),
                (1, _) => self.by_rows::<I, List32, I::Bytes32<u8>, 32>(),
                (_, 16) => self.lone::<I, List8I16, u128, I::Register<u16>, 8>(),
                (_, 32) => self.by_rows::<I, List16I16, I::Bytes32<u16>, 16>(),
                _ => self.by_rows::<I, List32I16, I::Bytes64<u16>, 32>(),
            }
        }
    }

    /// In a form whose rows are a position each, and fill a register.
    #[inline(always)]
    fn by_rows<I: Isa, Name: Routine, Row: Vector, const L: usize>(&mut self) {
        enter!(I, Name, tree::search::<FormOf<I, Name, Row, Row, Row, L>, _>(self));
    }

    /// In the form of a lone frame, twice in one register.
    #[inline(always)]
    fn as_pair<I: Isa>(&mut self) {
        type Form<I> =
            FormOf<I, List8Pair, u128, <I as Isa>::Bytes32<u8>, <I as Isa>::Bytes32<u8>, 8>;
        enter!(I, List8Pair, tree::search::<Form<I>, _>(self));
    }

    /// In a form for one frame whose paths fill a part at most, so that a row may hold two positions.
    #[inline(always)]
    fn lone<I: Isa, Name: Routine, Position: Pod, Row: Vector, const L: usize>(&mut self) {
        enter!(
            I,
            Name,
            tree::search::<FormOf<I, Name, Position, Row, I::Stride<Row::Lane>, L>, _>(self)
        );
    }
}

struct Batch<'s, 'a>(&'s mut ListSearch<'a>);

impl Task for Batch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        type Form<I> = FormOf<
            I,
            List8Batch,
            <I as Isa>::Register<u8>,
            <I as Isa>::Register<u8>,
            <I as Isa>::Stride<u8>,
            8,
        >;
        enter!(I, List8Batch, tree::search::<Form<I>, _>(self.0));
    }
}
