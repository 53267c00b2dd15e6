//! One frame's list after the last position, read from what the search left in memory.

use super::Lists;
use super::layout::Layout;
use super::memory::ListMemory;
use crate::code::positions::{Positions, set_bits};
use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::size::within;
use crate::decoder::kernel::{Path, Survivors};
use crate::simd::MAX_BYTES;

/// The number of a path is the offset of its lane in a row, in bytes.
pub(in crate::decoder) struct FinalList<'a> {
    memory: &'a ListMemory,
    layout: Layout,
    /// A bit for each path that the list has room for.
    lanes: u64,
    live_words: u64,
}

impl<'a> FinalList<'a> {
    #[inline(always)]
    pub(in crate::decoder) fn new(
        plan: &Plan,
        lists: &'a Lists,
        layout: Layout,
        frame: usize,
    ) -> Self {
        let Layout { lane_bytes, frame_pitch, .. } = layout;
        let first_bytes = if lane_bytes == 1 { u64::MAX } else { u64::MAX / 3 };
        let lanes =
            first_bytes & u64::MAX >> (64 - plan.list_size * lane_bytes) << (frame * frame_pitch);
        Self { memory: lists.memory, layout, lanes, live_words: plan.live_words }
    }
}

impl Survivors for FinalList<'_> {
    #[inline(always)]
    fn all(&self) -> u64 {
        self.lanes & !self.memory.empty
    }

    #[inline(always)]
    fn passing(&self) -> u64 {
        self.lanes & !self.memory.failed
    }

    #[inline(always)]
    fn metric(&self, path: Path) -> u16 {
        let byte = |offset: usize| self.memory.metrics[within(path + offset, MAX_BYTES)];
        u16::from_le_bytes([byte(0), if self.layout.lane_bytes == 1 { 0 } else { byte(1) }])
    }

    #[inline(always)]
    fn is_wide(&self) -> bool {
        self.layout.lane_bytes > 1
    }

    #[inline(always)]
    fn syndrome(&self, path: Path) -> u32 {
        let byte = |row: usize| self.memory.syndromes[row][within(path, MAX_BYTES)];
        u32::from_le_bytes([byte(0), byte(1), byte(2), 0])
    }

    #[inline(always)]
    fn trace(&self, path: Path, sums: &mut Positions) {
        for word in set_bits(self.live_words) {
            let [_, left, right] = &self.memory.history[word];
            sums.0[word] =
                u16::from_le_bytes([left[within(path, MAX_BYTES)], right[within(path, MAX_BYTES)]]);
        }
    }
}
