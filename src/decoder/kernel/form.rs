//! The vector types and the list size of one compiled form of the kernel.

use std::marker::PhantomData;

use super::{frame_lanes, select};
use crate::simd::{Reduction, Vector, lanes, pattern_of};

pub(super) trait Form {
    /// One value for each path of each frame.
    type Row: Vector;
    /// What a word is decoded in: a row or, if a lone frame leaves room, two side by side. LLRs then
    /// take a position a row, and everything else is there twice.
    type Work: Vector;
    /// What the stages in memory go through: as many rows as a register holds.
    type Stride: Vector;

    /// L.
    const LIST: usize;
    const FRAME_LANES: usize = frame_lanes(Self::LIST);
    const FRAMES: usize = Self::Row::LANES / Self::FRAME_LANES;

    /// Brings rows that are older than `origin` into the lanes of today's paths.
    fn follow<V: Vector>(rows: V, origin: V) -> V;
    /// Gives every path the reduction over its list.
    fn over_list<How: Reduction>(row: Self::Work) -> Self::Work;
    /// See [`select::smallest`].
    fn smallest(low: Self::Work, high: Self::Work) -> Self::Work;

    /// The origin of a step at which no path moved.
    #[inline(always)]
    fn unmoved<V: Vector>() -> V {
        lanes!(V, |lane| pattern_of(lane % Self::FRAME_LANES))
    }

    #[inline(always)]
    fn row_of(work: Self::Work) -> Self::Row {
        Self::Row::load(work.lanes())
    }
}

pub(super) struct FormOf<Row, Work, Stride, const L: usize>(PhantomData<(Row, Work, Stride)>);

impl<Row: Vector, Work: Vector, Stride: Vector, const L: usize> Form
    for FormOf<Row, Work, Stride, L>
{
    type Row = Row;
    type Work = Work;
    type Stride = Stride;

    const LIST: usize = L;

    #[inline(always)]
    fn follow<V: Vector>(rows: V, origin: V) -> V {
        if const { L == 1 } { rows } else { rows.permute::<L>(origin) }
    }

    #[inline(always)]
    fn over_list<How: Reduction>(row: Work) -> Work {
        row.reduce::<How, L>()
    }

    #[inline(always)]
    fn smallest(low: Work, high: Work) -> Work {
        if const { L == 1 } { low } else { select::smallest::<Work, L>(low, high) }
    }
}
