//! How the LLRs of a node within a word lie in vectors.
//!
//! A vector holds one position, or two if it is two rows wide. At list size 1 the lanes are free, so
//! it holds eight. A node with fewer positions than that fills the vector with copies of itself.

use std::marker::PhantomData;

use super::form::Form;
use crate::code::positions::WORD;
use crate::simd::{PART_LANES, Reduction, Vector, lanes, pattern_of};

/// A node's size as a type, so that each level is compiled with its loops unrolled.
pub(super) trait Size {
    const LEAVES: usize;
    type Half: Size;
}

macro_rules! sizes {
    ($($name:ident = $leaves:literal, $half:ident;)*) => {$(
        pub(super) struct $name;

        impl Size for $name {
            const LEAVES: usize = $leaves;
            type Half = $half;
        }
    )*};
}
sizes! {
    Sixteen = 16, Eight;
    Eight = 8, Four;
    Four = 4, Two;
    Two = 2, One;
    One = 1, One;
}

pub(super) struct Node<S, F>(PhantomData<(S, F)>);

impl<S: Size, F: Form<Work = R>, R: Vector> Node<S, F> {
    /// The lanes from one position to the next.
    const STEP: usize = if F::LIST == 1 { 1 } else { F::Row::LANES };
    /// The positions that a vector has room for.
    const ROOM: usize = if F::LIST == 1 { PART_LANES } else { R::LANES / Self::STEP };
    /// The positions that one of this node's vectors holds.
    const SPAN: usize = if S::LEAVES < Self::ROOM { S::LEAVES } else { Self::ROOM };
    pub(super) const VECTORS: usize = S::LEAVES / Self::SPAN;

    /// The two LLRs of the `parent` that feed vector `j` of this node.
    #[inline(always)]
    pub(super) fn inputs(parent: &[R], j: usize) -> (R, R) {
        if const { S::LEAVES >= Self::ROOM } {
            (parent[j], parent[Self::VECTORS + j])
        } else if const { F::LIST == 1 } {
            let a = lanes!(R, |lane| pattern_of(lane % S::LEAVES));
            let b = lanes!(R, |lane| pattern_of(lane % S::LEAVES + S::LEAVES));
            (parent[0].shuffle_lanes(a), parent[0].shuffle_lanes(b))
        } else {
            let is_first = lanes!(R, |lane| if lane < Self::STEP { u16::MAX } else { 0 });
            let (both, swapped) = (parent[0], parent[0].swap_parts::<1>());
            (is_first.select(both, swapped), is_first.select(swapped, both))
        }
    }

    /// Where the partial sums of vector `j` lie once this node's are at the top of a lane.
    #[inline(always)]
    pub(super) fn places(j: usize) -> R {
        let first = lanes!(R, |lane| WORD - S::LEAVES + lane / Self::STEP % Self::SPAN);
        first.add(R::splat((j * Self::SPAN) as u16))
    }

    /// The bits at those places.
    #[inline(always)]
    pub(super) fn bits(j: usize) -> R {
        let first = lanes!(R, |lane| 1 << (WORD - S::LEAVES + lane / Self::STEP % Self::SPAN));
        first.shift_left((j * Self::SPAN) as u32)
    }

    /// Finishes a reduction over the node's positions, given that over its vectors.
    #[inline(always)]
    pub(super) fn across<How: Reduction>(vector: R) -> R {
        match const { (Self::SPAN - 1) * Self::STEP } {
            0 => vector,
            1 => vector.reduce::<How, 2>(),
            3 => vector.reduce::<How, 4>(),
            7 => vector.reduce::<How, 8>(),
            _ => How::combine(vector, vector.swap_parts::<1>()),
        }
    }
}
