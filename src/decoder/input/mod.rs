//! From the caller's LLRs, of any type and scale, to the root of the kernel's tree.
//!
//! ```text
//! narrow       floats, and sums that would overflow, to 16 bits
//! unweighted   clip at the median, if asked
//! recover      undo the interleavers and the rate matching     -> Recovered, which the verdict reads
//! gain         scale to nats                                   -> the root, which the search reads
//! ```

mod frames;
mod gain;
mod narrow;
mod rank;
mod recover;
mod scaling;
mod spread;

use wide::bytemuck::{cast_slice, cast_slice_mut};

pub use frames::Llr;
pub(super) use frames::{Frame, Frames};
pub(super) use gain::STEPS_PER_NAT;
pub(super) use narrow::exactly;

use super::plan::Plan;
use super::scratch::{InputMemory, Recovered, Slot};
use crate::RateMatching;
use crate::code::positions::Positions;
use crate::simd::{Isa, Lane, Logic, Vector, enter, mask_of_bits, routines};

/// The way of bytes that need no summing, and that of all other input.
struct InputOf8Bits;
struct InputOf16Bits;
routines!(InputOf8Bits, InputOf16Bits);

/// Prepares one block of one frame.
#[inline(always)]
pub(super) fn prepare<I: Isa>(
    plan: &Plan,
    frame: &Frame,
    memory: &mut InputMemory,
    slot: &mut Slot,
) {
    let (code, options) = (plan.code, plan.options);
    let is_summed_or_transposed =
        !options.recovered && (code.shape.channel_interleaved || code.coded_bits() > code.length());
    match *frame {
        Frame::I8(llrs) if !(is_summed_or_transposed || options.unweighted || plan.is_wide) => {
            enter!(I, InputOf8Bits, {
                let recovered = &mut slot.recovered[plan.block & 1];
                let (buffer, bytes) = (&mut memory.buffer, &mut recovered.llrs);
                let (buffer, bytes) = (cast_slice_mut(buffer), cast_slice_mut(bytes));
                recover::recover::<I, i8, i8>(plan, &llrs[plan.block_llrs()], buffer, bytes);
                (recovered.lane_bytes, recovered.scale) = (1, Scale::EXACT);
                fill_root::<I, u8>(plan, slot);
            });
        }
        _ => enter!(I, InputOf16Bits, {
            recover_in_16_bits::<I>(plan, *frame, memory, &mut slot.recovered[plan.block & 1]);
            fill_root::<I, u16>(plan, slot);
        }),
    }
}

/// How recovered LLRs relate to the caller's.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Scale {
    /// One step is 2 to this power, in the caller's units.
    pub exponent: i16,
    /// 1 if they were rounded, and if some were clipped or lifted.
    pub is_rounded: u8,
    pub is_bent: u8,
}

impl Scale {
    const EXACT: Self = Self { exponent: 0, is_rounded: 0, is_bent: 0 };
}

#[inline(always)]
fn recover_in_16_bits<I: Isa>(
    plan: &Plan,
    frame: Frame,
    memory: &mut InputMemory,
    recovered: &mut Recovered,
) {
    let (code, options, block) = (plan.code, plan.options, plan.block_llrs());
    let InputMemory { received, selected, buffer } = memory;
    let is_transposed = code.shape.channel_interleaved && !options.recovered;
    let llrs = &mut received[..block.len()];
    (recovered.lane_bytes, recovered.scale) = (2, Scale::EXACT);
    match frame {
        Frame::I8(bytes) if !(is_transposed || options.unweighted) => {
            return recover::recover::<I, _, _>(plan, &bytes[block], buffer, &mut recovered.llrs);
        }
        Frame::I8(bytes) => recover::convert(&bytes[block], llrs),
        Frame::I16(halves) => {
            recovered.scale = narrow::from_i16::<I>(plan, &halves[block], llrs, selected)
        }
        Frame::F32(floats) => {
            recovered.scale = narrow::from_floats::<I, _>(plan, &floats[block], llrs, selected)
        }
    }
    if options.unweighted {
        recover::erase_shortened(plan, llrs);
        rank::clip_at_median(llrs);
    }
    let count = llrs.len();
    if is_transposed {
        recover::deinterleave_channel::<I::Bytes16<u16>>(&code.triangle, received, selected);
    }
    let llrs = if is_transposed { selected } else { received };
    recover::recover::<I, _, _>(plan, &llrs[..count], buffer, &mut recovered.llrs);
}

/// From recovered LLRs in lanes of `T`.
#[inline(always)]
fn fill_root<I: Isa, T: Lane>(plan: &Plan, slot: &mut Slot) {
    let (length, recovered) = (plan.code.length(), &mut slot.recovered[plan.block & 1]);
    let llrs = &cast_slice(&recovered.llrs)[..length * T::BYTES];
    let strength = scaling::survey::<I::Samples, T>(llrs);
    recovered.strength = strength;
    if strength.non_zero == 0 {
        return;
    }
    let root = &mut slot.stages[length..2 * length];
    let choice = gain::quantise::<I, T>(llrs, strength, plan.code.block_bits(), root);
    slot.reach = [if choice.is_in_nats { plan.reach } else { u8::MAX }; _];
    slot.wants_16_bits = (choice.has_two_scales && !plan.is_wide).into();
    if const { T::BYTES == 2 } && plan.is_wide {
        let root = &mut slot.stages[2 * length..4 * length];
        choice.gain.widen::<I::Samples>(plan.options.removes_at_late_bits(plan.code), llrs, root);
        apply_what_is_known::<I::Samples>(plan, root);
    } else {
        apply_what_is_known::<<I::Samples as Logic>::As<u8>>(plan, root);
    }
}

/// Turns the signs so that the search looks for a word whose known bits are zeros, in LLRs that are
/// positive for 0. Shortened bits took no part in the gain, and enter here at full scale.
#[inline(always)]
fn apply_what_is_known<V: Vector>(plan: &Plan, root: &mut [u8]) {
    if let Some(turned) = plan.turned_signs() {
        update::<V>(
            root,
            &turned,
            #[inline(always)]
            |llrs, mask| llrs.negate_where(mask),
        );
    }
    if plan.code.rate_matching() == RateMatching::Shortening {
        let certain = V::splat(V::Lane::SIGN - 1);
        update::<V>(
            root,
            &plan.code.shortened,
            #[inline(always)]
            |llrs, mask| mask.select(certain, llrs),
        );
    }
}

#[inline(always)]
fn update<V: Vector>(root: &mut [u8], positions: &Positions, change: impl Fn(V, V) -> V) {
    let bits = cast_slice(&positions.0).chunks_exact(V::LANES / 8);
    for (llrs, bits) in root.chunks_exact_mut(V::BYTES).zip(bits) {
        change(V::load(llrs), mask_of_bits(bits)).store(llrs);
    }
}

/// How much signal a block holds.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Strength {
    pub non_zero: u32,
    /// The sum of the magnitudes.
    pub total: u32,
}
