//! How the LLRs of a node within a word lie in rows.
//!
//! With a list, a row holds one position. At list size 1 the lanes are free, so a row holds eight
//! positions, or a smaller node several times over.

use std::marker::PhantomData;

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

pub(super) struct Node<S, R, const L: usize>(PhantomData<(S, R)>);

impl<S: Size, R: Vector, const L: usize> Node<S, R, L> {
    /// The positions in a row.
    const SPAN: usize = match (L, S::LEAVES) {
        (1, ..PART_LANES) => S::LEAVES,
        (1, _) => PART_LANES,
        _ => 1,
    };
    pub(super) const ROWS: usize = S::LEAVES / Self::SPAN;

    /// The two LLRs of the `parent` that feed row `j` of this node.
    #[inline(always)]
    pub(super) fn inputs(parent: &[R], j: usize) -> (R, R) {
        if const { L == 1 && S::LEAVES < PART_LANES } {
            let a = lanes!(R, |lane| pattern_of(lane % S::LEAVES));
            let b = lanes!(R, |lane| pattern_of(lane % S::LEAVES + S::LEAVES));
            (parent[0].shuffle_lanes(a), parent[0].shuffle_lanes(b))
        } else {
            (parent[j], parent[Self::ROWS + j])
        }
    }

    /// Where the partial sums of row `j` lie once this node's are at the top of a lane.
    #[inline(always)]
    pub(super) fn places(j: usize) -> R {
        let first = lanes!(R, |lane| WORD - S::LEAVES + lane % Self::SPAN);
        first.add(R::splat((j * Self::SPAN) as u16))
    }

    /// The bits at those places.
    #[inline(always)]
    pub(super) fn bits(j: usize) -> R {
        let first = lanes!(R, |lane| 1 << (WORD - S::LEAVES + lane % Self::SPAN));
        first.shift_left((j * Self::SPAN) as u32)
    }

    /// Finishes a reduction over the node's positions, given that over its rows.
    #[inline(always)]
    pub(super) fn across<How: Reduction>(row: R) -> R {
        match const { Self::SPAN } {
            1 => row,
            2 => row.reduce::<How, 2>(),
            4 => row.reduce::<How, 4>(),
            _ => row.reduce::<How, 8>(),
        }
    }
}
