//! Successive cancellation within one word, with a position in each 8-bit lane.
//!
//! A partial sum is the sign of a byte, so a rate-1 node's LLRs are its partial sums as they stand.
//! A node of fewer than 16 positions fills the vector with copies of itself.

use crate::code::positions::{BUTTERFLY_LEFTS, OCTET};
use crate::decoder::kernel::llr;
use crate::decoder::kernel::size::{Eight, Sixteen, Size};
use crate::simd::{Vector, bytes};

/// Whether `sums`, a bit for each position, is a codeword of a word that has a bit of `unknown` for each.
#[inline(always)]
pub(super) fn is_codeword(sums: u16, unknown: u16) -> bool {
    let butterflies =
        |bits: u32, stage: usize| bits ^ bits >> (1 << stage) & BUTTERFLY_LEFTS[stage] as u32;
    (0..4).fold(sums.into(), butterflies) & !u32::from(unknown) == 0
}

/// The partial sums of a word that has a bit of `unknown` for each position.
#[inline(always)]
pub(super) fn decode<V: Vector>(llrs: V, unknown: u32, is_unrolled: bool) -> V {
    if unknown == Sixteen::ALL {
        return llrs;
    }
    let other = other_half::<Sixteen, V>(llrs);
    let left = octet(llr::f(llrs, other), unknown & Eight::ALL, is_unrolled);
    join::<Sixteen, V>(
        left,
        octet(right_child::<Sixteen, V>(llrs, other, left), unknown >> OCTET, is_unrolled),
    )
}

/// Unrolled, each octet of 5G's codes is compiled on its own, and so has no branches.
#[inline(always)]
fn octet<V: Vector>(llrs: V, unknown: u32, is_unrolled: bool) -> V {
    macro_rules! unrolled_for {
        ($($pattern:literal)*) => {
            match unknown {
                $($pattern if is_unrolled => node::<Eight, V>(llrs, $pattern),)*
                _ => node::<Eight, V>(llrs, unknown),
            }
        };
    }
    unrolled_for!(0x00 0x80 0xC0 0xE0 0xE8 0xF8 0xFC 0xFE 0xFF)
}

/// The partial sums of a node with a bit of `unknown` for each leaf.
#[inline(always)]
fn node<S: Size, V: Vector>(llrs: V, unknown: u32) -> V {
    if unknown == 0 {
        return V::zero();
    }
    if const { S::LEAVES == 1 } || unknown == S::ALL {
        return llrs;
    }
    let other = other_half::<S, V>(llrs);
    let right_unknown = unknown >> S::Half::LEAVES;
    if unknown & S::Half::ALL == 0 {
        return node::<S::Half, V>(llrs.add_signed(other), right_unknown);
    }
    let left = node::<S::Half, V>(llr::f(llrs, other), unknown & S::Half::ALL);
    join::<S, V>(left, node::<S::Half, V>(right_child::<S, V>(llrs, other, left), right_unknown))
}

#[inline(always)]
fn other_half<S: Size, V: Vector>(llrs: V) -> V {
    match S::LEAVES {
        16 => llrs.swap_within_parts::<8>(),
        8 => llrs.swap_within_parts::<4>(),
        4 => llrs.swap_within_parts::<2>(),
        _ => llrs.swap_within_parts::<1>(),
    }
}

#[inline(always)]
fn right_child<S: Size, V: Vector>(llrs: V, other: V, left_sums: V) -> V {
    let difference = left_half::<S, V>().select(other.sub_signed(llrs), llrs.sub_signed(other));
    left_sums.select_by_sign(difference, llrs.add_signed(other))
}

/// Only the signs of `left` are kept. Keeping eight whole bytes compiles to a form of `vmovq` that
/// valgrind 3.19 takes for an illegal instruction.
#[inline(always)]
fn join<S: Size, V: Vector>(left: V, right: V) -> V {
    left.and(left_half::<S, V>().and(V::splat_byte(0x80))).xor(right)
}

#[inline(always)]
fn left_half<S: Size, V: Vector>() -> V {
    bytes!(V, |lane| if lane & S::Half::LEAVES == 0 { 0xFF } else { 0 })
}
