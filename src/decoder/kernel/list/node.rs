//! How the LLRs and the partial sums of a node within a word lie in rows.
//!
//! A row of LLRs holds one position or two. With two, a node of one leaf fills both halves of its row.
//!
//! A path's partial sums for an octet are the bits of one byte, used as a shift register: when a node is
//! finished, the byte is shifted down and the node's bits enter at the top. A bit's number in that byte
//! is its *place*. A 16-bit lane holds the byte twice.

use core::marker::PhantomData;

use super::form::Form;
use super::keys::Keys;
use crate::code::positions::OCTET;
use crate::decoder::kernel::size::Size;
use crate::simd::{PART, Reduction, Vector, bytes};

pub(super) struct Node<S, F>(PhantomData<(S, F)>);

impl<S: Size, F: Form<Row = R>, R: Vector> Node<S, F> {
    /// The positions that one of this node's rows holds.
    const SPAN: usize = if S::LEAVES < F::COPIES { S::LEAVES } else { F::COPIES };
    const ROWS: usize = S::LEAVES / Self::SPAN;
    pub(super) const OCTETS: usize = S::LEAVES.div_ceil(OCTET);
    /// The place of the first partial sum, once the node's have entered the shift register.
    const FIRST: usize = OCTET.saturating_sub(S::LEAVES);
    /// A bit at each of the node's places.
    pub(super) const MASK: u8 = 0xFF << Self::FIRST;

    #[inline(always)]
    pub(super) fn rows() -> usize {
        F::rolled(Self::ROWS)
    }

    /// The two LLRs of the `parent` that feed row `j` of this node.
    #[inline(always)]
    pub(super) fn inputs(parent: &[R], j: usize) -> (R, R) {
        if const { S::LEAVES >= F::COPIES } {
            (parent[j], parent[Self::ROWS + j])
        } else if const { F::HAS_HALVED_PARTS } {
            parent[0].zip(parent[0], F::RUN)
        } else {
            let (both, swapped) = (parent[0], parent[0].swap_parts(1));
            let is_second = bytes!(R, |byte| byte / PART % 2 * 0xFF);
            (is_second.select(swapped, both), is_second.select(both, swapped))
        }
    }

    /// The places of the partial sums of row `j`.
    #[inline(always)]
    pub(super) fn places(j: usize) -> R {
        let first = bytes!(R, |byte| Self::FIRST + byte / F::RUN % Self::SPAN);
        first.wrapping_add(R::splat_byte((j * Self::SPAN) as u8))
    }

    /// For each LLR of row `j`, a byte that has only the bit of its place.
    #[inline(always)]
    pub(super) fn bits(j: usize) -> R {
        let first = bytes!(R, |byte| 1 << (Self::FIRST + byte / F::RUN % Self::SPAN));
        first.shift_left((j * Self::SPAN % OCTET) as u32)
    }

    /// For `places` from 0 to 15, a byte with that bit: first for the left octet, then for the right.
    #[inline(always)]
    pub(super) fn bits_at(places: R) -> [R; 2] {
        [
            bytes!(R, |byte| 1 << (byte % 16)).look_up(places),
            bytes!(R, |byte| 1 << (byte % 16) >> OCTET).look_up(places),
        ]
    }

    /// Combines the two halves of a `row` that holds two positions. The caller has combined the rows.
    #[inline(always)]
    pub(super) fn across<How: Reduction>(row: R) -> R {
        if const { Self::SPAN == 1 } { row } else { F::over_positions::<How, R>(row) }
    }

    /// The least of each path's `keys`, a row of them for each row of the node.
    #[inline(always)]
    pub(super) fn least(keys: impl Fn(usize) -> Keys<R>) -> Keys<R> {
        let mut least = keys(0);
        for j in 1..Self::rows() {
            least = least.min(keys(j));
        }
        if const { Self::SPAN == 1 } {
            least
        } else if const { F::HAS_HALVED_PARTS } {
            least.min(least.swap_halves()).lower_twice()
        } else {
            least.min(least.swap_parts(1))
        }
    }
}
