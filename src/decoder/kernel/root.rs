//! A frame as the kernel takes it: its LLRs, and the stages that all of its paths share.

use super::plan::Plan;
use super::shared;
use crate::decoder::input::SharedStages;
use crate::simd::{Isa, plain_structs};

plain_structs! {
    #[repr(align(64))]
    pub(in crate::decoder) struct Root {
        /// The block's N LLRs start at LLR N. No search writes here, so several can start from it.
        pub stages: SharedStages,
        /// Keeps the roots of a group out of each other's cache sets.
        _stagger: [u8; 64],
    }
}

impl Root {
    /// Readies the LLRs for a list search: goes down to the first word that has an unknown bit.
    #[inline(always)]
    pub(in crate::decoder) fn descend<I: Isa>(&mut self, plan: &Plan, is_wide: bool) {
        if is_wide {
            shared::descend::<I, u16>(&mut self.stages, plan);
        } else {
            shared::descend::<I, u8>(&mut self.stages, plan);
        }
    }
}
