//! A decoder's working memory: how large it is, and how it is cut into each step's share.

use wide::bytemuck::{cast_slice_mut, from_bytes_mut};

use super::input::{self, Recovered};
use super::kernel::{self, ListMemory, Root, SingleMemory};
use crate::simd::{Simd, plain_structs};

const ALIGNMENT: usize = align_of::<FixedPart>();

/// The room in which PBCH combining and the PDCCH search keep LLRs while they decode.
pub(super) const SPARE_BYTES: usize = 20 * 1024;

plain_structs! {
    /// What every decoder has, whatever its list size.
    pub(super) struct FixedPart {
        pub lists: ListMemory,
        /// It lies beside the first root, since a strong frame needs only these two.
        pub single: SingleMemory,
    }
}

/// How much of the rest a decoder has. That follows from its list size and the CPU's widest backend.
#[derive(Clone, Copy)]
pub(super) struct Dimensions {
    /// The frames of the largest group.
    slots: usize,
    /// The bytes of [`Workspace::scratch`].
    scratch_bytes: usize,
}

impl Dimensions {
    pub(super) fn new(max_list_size: usize) -> Self {
        let (slots, row_bytes) = kernel::widest_rows(Simd::best(), max_list_size);
        Self::for_rows(slots, row_bytes)
    }

    const fn for_rows(slots: usize, row_bytes: usize) -> Self {
        let (rows, input) = (kernel::ROWS * row_bytes, size_of::<input::Memory>());
        Self { slots, scratch_bytes: if rows > input { rows } else { input } }
    }

    /// No CPU and no list size needs more.
    pub(super) const LARGEST: Self = Self::for_rows(kernel::MAX_FRAMES, crate::simd::MAX_BYTES);

    /// With room to find the alignment in memory that has none.
    pub(super) const fn bytes(self) -> usize {
        ALIGNMENT
            + size_of::<FixedPart>()
            + (self.slots + 1) * size_of::<Root>()
            + self.slots * size_of::<[Recovered; 2]>()
            + self.scratch_bytes
            + SPARE_BYTES
    }

    /// Cuts up [`Dimensions::bytes`] bytes, into a workspace and the spare room.
    pub(super) fn cut(self, memory: &mut [u8]) -> (Workspace<'_>, &mut [u8]) {
        let skip = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let (fixed, rest) = memory[skip..].split_at_mut(size_of::<FixedPart>());
        let slots = self.slots;
        let (roots, rest) = rest.split_at_mut((slots + 1) * size_of::<Root>());
        let (recovered, rest) = rest.split_at_mut(slots * size_of::<[Recovered; 2]>());
        let (scratch, spare) = rest.split_at_mut(self.scratch_bytes);
        let workspace = Workspace {
            fixed: from_bytes_mut(fixed),
            roots: cast_slice_mut(roots),
            recovered: cast_slice_mut(recovered),
            scratch,
        };
        (workspace, spare)
    }
}

/// The memory that decoding takes. It keeps nothing between calls.
pub(super) struct Workspace<'m> {
    pub fixed: &'m mut FixedPart,
    /// One for each slot, and last a spare one.
    pub roots: &'m mut [Root],
    /// For each slot, one for each code block.
    pub recovered: &'m mut [[Recovered; 2]],
    /// The input's working memory while a frame is prepared, and the rows while a list is searched.
    /// Neither step leaves anything here that is read later.
    pub scratch: &'m mut [u8],
}
