//! Multiplies a block's recovered LLRs, in lanes of `T`, by a gain. The width of those lanes changes no
//! result, and both signs fare alike.
//!
//! No LLR that is not 0 becomes 0, so a noiseless codeword decodes however uneven it is.

use super::magnitudes::STRIDE;
use crate::simd::{Arithmetic, Lane, Logic, Scaling, Vector};

/// The magnitudes of a 16-bit root end here, so that four of them add up without saturating.
const WIDE_LIMIT: u32 = 8191;

/// Steps of the 8-bit root for a unit of the recovered LLRs, over `ONE`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Gain(u32);

const ONE: u32 = 1 << 15;
/// A byte is multiplied in the upper half of a 16-bit lane, so its gain is a multiple of this.
const BYTE_GRID: u32 = 256;
/// The least gain that bytes can get is above this one: 5 steps for 128 units.
const LEAST_ON_GRID: u32 = ONE / 32;

impl Gain {
    /// `steps` is below 2^17.
    #[inline(always)]
    pub(super) fn of_ratio(steps: u32, units: u32) -> Self {
        Self(steps * ONE / units)
    }

    /// Writes the 8-bit root from whole strides of `llrs`.
    #[inline(always)]
    pub(super) fn apply<S: Scaling, T: Lane>(self, llrs: &[u8], root: &mut [u8]) {
        let grid_lines = (self.0 + BYTE_GRID / 2) / BYTE_GRID;
        if const { T::BYTES == 1 } || grid_lines >= ONE / BYTE_GRID {
            scale_bytes::<S, T>(llrs, grid_lines, root);
        } else {
            let factor = if self.0 < LEAST_ON_GRID { self.0 } else { grid_lines * BYTE_GRID };
            scale_down::<S>(llrs, factor, root);
        }
    }

    /// The octaves by which the 8-bit root's step is larger than a unit, to the nearest.
    #[inline(always)]
    pub(super) fn octaves_down(self) -> u32 {
        ONE.ilog2().saturating_sub((self.0 + self.0 / 2).ilog2())
    }
}

/// Writes a 16-bit root from 16-bit `llrs`, divided by 2 to the power of `shift`. So LLRs that fit stay exact.
#[inline(always)]
pub(super) fn scale_widely<S: Scaling>(shift: u32, llrs: &[u8], root: &mut [u8]) {
    let (half, limit) = (S::splat(1 << shift >> 1), S::splat(WIDE_LIMIT));
    for (llrs, root) in llrs.chunks_exact(S::BYTES).zip(root.chunks_exact_mut(S::BYTES)) {
        let llrs = S::load(llrs);
        let rounded = llrs.magnitude().wrapping_add(half).shift_right(shift);
        rounded.max_signed(S::splat(1)).min_signed(limit).with_sign_of(llrs).store(root);
    }
}

/// Multiplies by `grid_lines` over 128. LLRs of 16 bits are first saturated to bytes.
#[inline(always)]
fn scale_bytes<S: Scaling, T: Lane>(llrs: &[u8], grid_lines: u32, root: &mut [u8]) {
    let strides = llrs.as_chunks::<STRIDE>().0;
    for (llrs, root) in strides.iter().zip(root.chunks_exact_mut(STRIDE / T::BYTES)) {
        for (llrs, root) in
            llrs.chunks_exact(T::BYTES * S::BYTES).zip(root.chunks_exact_mut(S::BYTES))
        {
            let (first, second) = (S::load(llrs), S::load(&llrs[(T::BYTES - 1) * S::BYTES..]));
            let bytes = if const { T::BYTES == 1 } { first.view() } else { first.narrow(second) };
            let scaled = S::scale_bytes(bytes.magnitude(), grid_lines);
            scaled.max_unsigned(Logic::splat(1)).with_sign_of(bytes).store(root);
        }
    }
}

/// Multiplies 16-bit LLRs by `factor` over `ONE`, which is below 1.
#[inline(always)]
fn scale_down<S: Scaling>(llrs: &[u8], factor: u32, root: &mut [u8]) {
    let factor = S::splat(factor);
    for (llrs, root) in llrs.chunks_exact(2 * S::BYTES).zip(root.chunks_exact_mut(S::BYTES)) {
        let (first, second) = (S::load(llrs), S::load(&llrs[S::BYTES..]));
        let scaled =
            first.magnitude().mul_fraction(factor).pack(second.magnitude().mul_fraction(factor));
        let signed = scaled.max_unsigned(Logic::splat(1)).with_sign_of(first.pack(second));
        signed.view::<S>().in_order().store(root);
    }
}
