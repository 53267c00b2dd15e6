//! One frame's list after the last position, read from what the search left in memory.

use super::Layout;
use crate::code::positions::{Positions, set_bits};
use crate::decoder::kernel::{Path, Survivors};
use crate::decoder::plan::Plan;
use crate::decoder::scratch::ListMemory;
use crate::simd::{MAX_BYTES, PART};

/// A path is named by the first byte of its lane.
pub(in crate::decoder) struct FinalList<'a> {
    pub plan: &'a Plan<'a>,
    pub memory: &'a ListMemory,
    pub layout: Layout,
    pub slot: usize,
}

impl FinalList<'_> {
    #[inline(always)]
    fn all_but(&self, bytes: u64) -> impl Iterator<Item = Path> {
        let Layout { lane_bytes, frame_bytes, .. } = self.layout;
        let first_bytes = if lane_bytes == 1 { u64::MAX } else { u64::MAX / 3 };
        let list = u64::MAX >> (64 - self.plan.list_size * lane_bytes) << (self.slot * frame_bytes);
        set_bits(list & first_bytes & !bytes).map(Path)
    }
}

impl Survivors for FinalList<'_> {
    #[inline(always)]
    fn paths(&self) -> impl Iterator<Item = Path> {
        self.all_but(self.memory.empty)
    }

    #[inline(always)]
    fn passing(&self) -> impl Iterator<Item = Path> {
        self.all_but(self.memory.failed)
    }

    #[inline(always)]
    fn metric(&self, Path(at): Path) -> u16 {
        let byte = |offset: usize| self.memory.metrics[(at + offset) % MAX_BYTES];
        u16::from_le_bytes([byte(0), if self.layout.lane_bytes == 1 { 0 } else { byte(1) }])
    }

    #[inline(always)]
    fn syndrome(&self, Path(at): Path) -> u32 {
        let byte = |row: usize| self.memory.syndromes[row][at % MAX_BYTES];
        u32::from_le_bytes([byte(0), byte(1), byte(2), 0])
    }

    #[inline(always)]
    fn trace(&self, Path(mut at): Path) -> Positions {
        let ListMemory { word_sums, word_origins, .. } = self.memory;
        let row_bytes = self.layout.row_bytes();
        let group = at & self.layout.frame_bytes.max(PART).wrapping_neg();
        let (mut sums, mut words) = (Positions::EMPTY, self.plan.live_words);
        while words != 0 {
            let word = words.ilog2() as usize;
            words ^= 1 << word;
            let octet =
                |half: usize| word_sums[((2 * word + half) * row_bytes + at) % word_sums.len()];
            sums.0[word] = u16::from_le_bytes([octet(0), octet(1)]);
            at = group + usize::from(word_origins[(word * row_bytes + at) % word_origins.len()]);
        }
        sums
    }
}
