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

use crate::decoder::plan::Plan;
use crate::decoder::scratch::{ListMemory, Slot};
use crate::simd::{Isa, Lane, MAX_BYTES, PART, Simd, Stage, Task, Vector, enter, stages};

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
        let widest = simd.register_bytes();
        if due == 1 || frame_bytes >= widest || (is_wide && list_size > SHORTEST_LIST) {
            return lone;
        }
        let [most, fewer] =
            [widest, widest.min(2 * PART)].map(|bytes| bytes >> frame_bytes.trailing_zeros());
        Self { frames: if due <= fewer { fewer } else { most }, ..lone }
    }

    #[inline]
    fn row_bytes(self) -> usize {
        (self.frames * self.frame_bytes).max(PART)
    }
}

/// Decodes the frames whose LLRs lie in the roots of `slots`.
pub(in crate::decoder) struct ListSearch<'a> {
    pub plan: &'a Plan<'a>,
    pub layout: Layout,
    pub slots: &'a mut [Slot; MAX_FRAMES],
    pub memory: &'a mut ListMemory,
    pub stops: &'a mut Stops,
}

/// Declares the names that the forms have in a profile.
macro_rules! names {
    ($($name:ident)*) => {
        $(struct $name;)*
        stages!($($name),*);
    };
}
names!(List8 List16 List32 List8Batch List16Batch List32Batch);
names!(List8I16 List16I16 List32I16 List8I16Batch);

impl ListSearch<'_> {
    #[inline]
    pub(in crate::decoder) fn run(self, simd: Simd) {
        if self.layout.frames == 1 {
            simd.run(Lone(self));
        } else if self.layout.row_bytes() == MAX_BYTES {
            simd.run_on_512_bits(Batch(self));
        } else {
            simd.run(Batch(self));
        }
    }

    /// In a form whose rows are a position each, and fill a register.
    #[inline(always)]
    fn by_rows<I: Isa, Name: Stage, Row: Vector, const L: usize>(self) {
        enter!(I, Name, tree::search::<FormOf<I, Row, Row, Row, L>>(self));
    }

    /// In a form whose rows are 16 bytes, of which a register may hold more.
    #[inline(always)]
    fn by_parts<I: Isa, Name: Stage, T: Lane, Position: wide::bytemuck::Pod, const L: usize>(self) {
        enter!(
            I,
            Name,
            tree::search::<FormOf<I, Position, I::Bytes16<T>, I::Register<T>, L>>(self)
        );
    }
}

struct Lone<'a>(ListSearch<'a>);

impl Task for Lone<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let search = self.0;
        match (search.layout.lane_bytes, search.layout.frame_bytes) {
            (1, 8) => search.by_parts::<I, List8, u8, u64, 8>(),
            (1, 16) => search.by_parts::<I, List16, u8, I::Bytes16<u8>, 16>(),
            (1, _) => search.by_rows::<I, List32, I::Bytes32<u8>, 32>(),
            (_, 16) => search.by_parts::<I, List8I16, u16, I::Bytes16<u16>, 8>(),
            (_, 32) => search.by_rows::<I, List16I16, I::Bytes32<u16>, 16>(),
            _ => search.by_rows::<I, List32I16, I::Bytes64<u16>, 32>(),
        }
    }
}

struct Batch<'a>(ListSearch<'a>);

impl Task for Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let search = self.0;
        if search.layout.frame_bytes == 8 {
            search.by_rows::<I, List8Batch, I::Register<u8>, 8>();
        } else if const { I::Register::<u8>::BYTES <= 16 } {
            unreachable!("a register holds one such list");
        } else if search.layout.lane_bytes == 2 {
            search.by_rows::<I, List8I16Batch, I::Register<u16>, 8>();
        } else if search.layout.frame_bytes == 16 {
            search.by_rows::<I, List16Batch, I::Register<u8>, 16>();
        } else if const { I::Register::<u8>::BYTES > 32 } {
            search.by_rows::<I, List32Batch, I::Register<u8>, 32>();
        }
    }
}
