//! Successive cancellation: the list of one path, with a position in each 8-bit lane.

mod proof;
mod syndrome;
mod tree;
mod word;

pub(in crate::decoder) use proof::Assurance;

use super::plan::Plan;
use super::root::Root;
use super::survivors::{Path, Survivors};
use crate::code::MAX_LENGTH;
use crate::code::positions::Positions;
use crate::simd::{Isa, enter, plain_structs, routines};

plain_structs! {
    #[repr(align(64))]
    pub(in crate::decoder) struct SingleMemory {
        /// The path's own stages, below the root. The stage of `n` words starts at word `n`.
        stages: [u8; MAX_LENGTH],
        /// The partial sums of finished nodes, each as the sign of a byte.
        signs: [u8; MAX_LENGTH],
    }
}

pub(in crate::decoder) struct SinglePath {
    sums: Positions,
    syndrome: u32,
    checked_bits: u32,
    /// Whether its assurance holds by so much that it stands for a list in 16 bits too.
    pub outlasts_rounding: bool,
}

struct List1;
routines!(typical: List1);

impl SinglePath {
    #[inline(always)]
    pub(in crate::decoder) fn new(plan: &Plan) -> Self {
        Self {
            sums: Positions::EMPTY,
            syndrome: 0,
            checked_bits: plan.checked_bits,
            outlasts_rounding: false,
        }
    }

    /// Decodes the frame in an 8-bit `root`. A path that CR would remove fails at the end. With an
    /// `assurance`, it gives up as soon as the path lacks that, and says whether it got to the end.
    #[inline(always)]
    pub(in crate::decoder) fn search<I: Isa>(
        &mut self,
        plan: &Plan,
        root: &Root,
        memory: &mut SingleMemory,
        assurance: Option<Assurance>,
    ) -> bool {
        enter!(I, List1, tree::search::<I>(plan, root, memory, assurance, self))
    }
}

impl Survivors for SinglePath {
    #[inline(always)]
    fn all(&self) -> u64 {
        1
    }

    #[inline(always)]
    fn passing(&self) -> u64 {
        (self.syndrome & self.checked_bits == 0).into()
    }

    #[inline(always)]
    fn metric(&self, _path: Path) -> u16 {
        0
    }

    #[inline(always)]
    fn is_wide(&self) -> bool {
        false
    }

    #[inline(always)]
    fn syndrome(&self, _path: Path) -> u32 {
        self.syndrome
    }

    #[inline(always)]
    fn trace(&self, _path: Path, sums: &mut Positions) {
        *sums = self.sums;
    }
}
