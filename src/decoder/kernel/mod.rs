//! Min-sum successive-cancellation list decoding, one path a lane.
//!
//! A *row* is a vector that holds one value, such as one position's LLR, for every path of the list,
//! and in a batch for several frames side by side. A fork copies nothing: it yields an *origin*, the
//! pattern that says which lane each survivor came from, and older rows are permuted as they are read.
//!
//! - [`tree`] walks the tree above 16 positions, whose [`stages`] hold 8-bit or 16-bit [`llr`]s.
//! - [`word`] decodes each subtree of 16 positions, in registers.
//! - [`list`] keeps the paths' metrics and forks them, and [`select`] picks the survivors.
//! - [`syndrome`] follows each path's CRC, and [`stops`] notes the frames that have failed.

mod form;
mod list;
mod llr;
mod node;
mod select;
mod stages;
mod stops;
mod syndrome;
mod tree;
mod word;

pub(super) use stops::Stops;
pub(super) use syndrome::last_to_fail;

use form::{Form, FormOf};

use super::plan::Plan;
use super::scratch::KernelMemory;
use crate::simd::{Isa, MAX_LANES, PART_LANES, Simd, Task, Vector};

/// The most frames that a row holds.
pub(super) const MAX_FRAMES: usize = MAX_LANES / PART_LANES;

/// The lanes of a frame. A list shorter than a part fills it with copies of itself.
const fn frame_lanes(list_size: usize) -> usize {
    if list_size < PART_LANES { PART_LANES } else { list_size }
}

/// How frames lie in a row.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub frame_lanes: usize,
    pub row_lanes: usize,
}

impl Layout {
    /// The layout for a call with `frames` frames still to decode.
    #[inline]
    pub(super) fn new(simd: Simd, list_size: usize, frames: usize) -> Self {
        let frame_lanes = frame_lanes(list_size);
        let batch_lanes = if frames > 1 { simd.run(BatchLanes) } else { 0 };
        Self { frame_lanes, row_lanes: frame_lanes.max(batch_lanes) }
    }

    #[inline]
    pub(super) fn frames(self) -> usize {
        self.row_lanes >> self.frame_lanes.trailing_zeros()
    }

    /// The lane of the stages' memory at which the channel's LLRs start.
    #[inline]
    pub(super) fn root(self, plan: &Plan) -> usize {
        (plan.code.length() >> u32::from(plan.is_narrow)) * self.row_lanes
    }

    #[inline]
    pub(super) fn parts_per_frame(self) -> usize {
        self.frame_lanes / PART_LANES
    }
}

struct BatchLanes;

impl Task for BatchLanes {
    type Output = usize;

    fn run<I: Isa>(self) -> usize {
        I::Batch::LANES
    }
}

/// Decodes the frames whose LLRs lie in the root.
pub(super) struct Search<'p, 'm> {
    pub plan: &'p Plan<'p>,
    pub layout: Layout,
    pub memory: &'p mut KernelMemory<'m>,
    pub stops: &'p mut Stops,
}

impl Task for Search<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        match self.plan.list_size {
            1 => self.with_list::<I, I::Lanes8, I::Lanes8, 1>(),
            2 => self.with_list::<I, I::Lanes8, I::Twin, 2>(),
            4 => self.with_list::<I, I::Lanes8, I::Twin, 4>(),
            8 => self.with_list::<I, I::Lanes8, I::Twin, 8>(),
            16 => self.with_list::<I, I::Lanes16, I::Lanes16, 16>(),
            _ => self.with_list::<I, I::Lanes32, I::Lanes32, 32>(),
        }
    }
}

impl Search<'_, '_> {
    /// `Row` and `Work` are those of a lone frame.
    #[inline(always)]
    fn with_list<I: Isa, Row: Vector, Work: Vector, const L: usize>(self) {
        if const { I::Batch::LANES > Row::LANES } && self.layout.frames() > 1 {
            self.in_form::<I, FormOf<I::Batch, I::Batch, I::Batch, L>>();
        } else if const { I::Register::LANES > Row::LANES } {
            self.in_form::<I, FormOf<Row, Work, I::Register, L>>();
        } else {
            self.in_form::<I, FormOf<Row, Work, Row, L>>();
        }
    }

    #[inline(always)]
    fn in_form<I: Isa, F: Form>(self) {
        I::enter(
            #[inline(always)]
            || tree::search::<F>(self),
        );
    }
}
