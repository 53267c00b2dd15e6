//! The list decoder, and the choice among its compiled forms.

mod final_list;
mod form;
mod keys;
mod node;
mod paths;
mod select;
mod stages;
mod stops;
mod syndrome;
mod tree;
mod word;

pub(in crate::decoder) use final_list::FinalList;
pub(in crate::decoder) use stops::Stops;
pub(in crate::decoder) use syndrome::last_to_fail;

use form::FormOf;
use wide::bytemuck::Pod;

use crate::decoder::plan::Plan;
use crate::decoder::scratch::{ListMemory, Slot};
use crate::simd::{Isa, Lane, MAX_BYTES, PART, Routine, Simd, Task, Vector, enter, routines};

/// A shorter list fills this many lanes with copies of itself.
const SHORTEST_LIST: usize = 8;
/// The most frames that a row holds.
pub(in crate::decoder) const MAX_FRAMES: usize = MAX_BYTES / SHORTEST_LIST;

/// How frames lie in a row.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Layout {
    /// The frames that there is room for.
    pub frames: usize,
    lane_bytes: usize,
    frame_bytes: usize,
}

impl Layout {
    /// The narrowest row that holds `due` frames, or else the widest.
    #[inline]
    pub(in crate::decoder) fn new(simd: Simd, list_size: usize, is_wide: bool, due: usize) -> Self {
        let lane_bytes = 1 + usize::from(is_wide);
        let frame_bytes = list_size.max(SHORTEST_LIST) * lane_bytes;
        let lone = Self { frames: 1, lane_bytes, frame_bytes };
        // A longer list fills a register well enough alone.
        if due == 1 || list_size > SHORTEST_LIST {
            return lone;
        }
        let widest = simd.batch_bytes().max(frame_bytes);
        let fewer = widest.min(2 * PART) >> frame_bytes.trailing_zeros();
        Self {
            frames: if due <= fewer || is_wide { fewer } else { widest / SHORTEST_LIST },
            ..lone
        }
    }
}

/// Decodes the frames whose LLRs lie in the roots of `slots`.
pub(in crate::decoder) struct ListSearch<'a> {
    pub plan: &'a Plan<'a>,
    pub slots: &'a mut [Slot; MAX_FRAMES],
    pub memory: &'a mut ListMemory,
    pub stops: &'a mut Stops,
}

/// Declares the names that the forms have in a profile.
macro_rules! names {
    ($($name:ident)*) => {
        $(struct $name;)*
        routines!($($name),*);
    };
}
names!(List8 List16 List32 List8Batch);
names!(List8I16 List16I16 List32I16 List8I16Batch);

impl ListSearch<'_> {
    /// `I` is the instruction set that `simd` runs tasks on.
    #[inline(always)]
    pub(in crate::decoder) fn run<I: Isa>(&mut self, simd: Simd, layout: Layout) {
        if layout.frames == MAX_FRAMES {
            simd.run_on_512_bits(Batch(self));
        } else if const { I::HAS_BYTE_SHUFFLE } && layout.frames > 1 && layout.lane_bytes == 1 {
            Batch(self).run::<I>();
        } else if const { I::Register::<u8>::BYTES > PART } && layout.frames > 1 {
            self.by_rows::<I, List8I16Batch, I::Register<u16>, 8>();
        } else {
            match (layout.lane_bytes, layout.frame_bytes) {
                (1, 8) => self.by_parts::<I, List8, u8, u64, 8>(),
                (1, 16) => self.by_parts::<I, List16, u8, I::Bytes16<u8>, 16>(),
                (1, _) => self.by_rows::<I, List32, I::Bytes32<u8>, 32>(),
                (_, 16) => self.by_parts::<I, List8I16, u16, I::Bytes16<u16>, 8>(),
                (_, 32) => self.by_rows::<I, List16I16, I::Bytes32<u16>, 16>(),
                _ => self.by_rows::<I, List32I16, I::Bytes64<u16>, 32>(),
            }
        }
    }

    /// In a form whose rows are a position each, and fill a register.
    #[inline(always)]
    fn by_rows<I: Isa, Name: Routine, Row: Vector, const L: usize>(&mut self) {
        enter!(I, Name, tree::search::<FormOf<I, Name, Row, Row, Row, L>>(self));
    }

    /// In a form whose rows are 16 bytes, of which a register may hold more.
    #[inline(always)]
    fn by_parts<I: Isa, Name: Routine, T: Lane, Position: Pod, const L: usize>(&mut self) {
        enter!(
            I,
            Name,
            tree::search::<FormOf<I, Name, Position, I::Bytes16<T>, I::Stride<T>, L>>(self)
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
        enter!(I, List8Batch, tree::search::<Form<I>>(self.0));
    }
}
