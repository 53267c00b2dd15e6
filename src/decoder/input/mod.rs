//! From the caller's LLRs, of any type and scale, to the root of the kernel's tree.
//!
//! ```text
//! narrow       floats, and sums that would overflow, to 16 bits
//! unweighted   clip at the median, if asked
//! recover      undo the interleavers and the rate matching     -> Recovered, which the verdict reads
//! gain         scale to nats                                   -> the root, which the search reads
//! ```

mod block;
mod frames;
mod gain;
mod narrow;
mod rank;
mod recover;
mod scaling;
mod spread;

use wide::bytemuck::{cast_slice, cast_slice_mut};

pub(super) use block::{Block, Recovered};
use block::{Scale, Strength};
pub(super) use frames::Frames;
pub use frames::Llr;
pub(crate) use frames::Llrs;
pub(super) use gain::STEPS_PER_NAT;
pub(super) use narrow::exactly;

use crate::RateMatching;
use crate::code::positions::Positions;
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::{Isa, Lane, Logic, Vector, enter, mask_of_bits, plain_structs, routines};

/// The tiles of the channel interleaver reach past the last bit.
const RECEIVED: usize = MAX_BLOCK_CODED_BITS + 256;

plain_structs! {
    /// What one block's LLRs go through.
    #[repr(align(64))]
    pub(super) struct Memory {
        /// The input in 16 bits.
        received: [i16; RECEIVED],
        /// The same without the channel interleaver.
        selected: [i16; RECEIVED],
        /// The circular buffer of rate matching.
        buffer: [i16; MAX_LENGTH],
    }
}

/// Room for a root of 16-bit LLRs and as much again. A block's N LLRs start at LLR N.
type Stages = [u8; 2 * MAX_LENGTH * size_of::<i16>()];

/// The lanes that the search would like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    /// 8 bits, whatever the block.
    Bytes,
    /// 8 bits, or 16 for a block that 8 cannot resolve.
    BytesIfEven,
    /// 16 bits.
    Wide,
    /// 16 bits with coarser steps, for metrics that must reach a thousand nats.
    FarReaching,
}

/// What a block's root is like.
#[derive(Clone, Copy)]
pub(super) struct Prepared {
    /// Whether its lanes have 16 bits.
    pub is_wide: bool,
    /// Whether, in 8 bits, [`STEPS_PER_NAT`] steps are worth at least a nat.
    pub is_in_nats: bool,
}

/// The way of bytes that need no summing, and that of all other input.
struct InputOf8Bits;
struct InputOf16Bits;
routines!(InputOf8Bits, InputOf16Bits);

/// Fills `recovered`, and the root in `stages`. Gives nothing if the block is silent: it has fewer
/// non-zero LLRs than payload bits. The all-zero codeword is valid, so silence would pass the CRC.
#[inline(always)]
pub(super) fn prepare<I: Isa>(
    block: &Block,
    mut width: Width,
    memory: &mut Memory,
    recovered: &mut Recovered,
    stages: &mut Stages,
) -> Option<Prepared> {
    let shape = block.shape;
    let is_summed_or_transposed =
        !block.is_recovered && (shape.channel_interleaved || shape.coded_bits > shape.length);
    if let (Llrs::I8(llrs), Width::Bytes | Width::BytesIfEven) = (block.llrs, width)
        && !(is_summed_or_transposed || block.is_unweighted)
    {
        let prepared = prepare_bytes::<I>(block, llrs, width, memory, recovered, stages)?;
        if !prepared.is_wide {
            return Some(prepared);
        }
        width = Width::Wide;
    }
    enter!(I, InputOf16Bits, {
        recover_in_16_bits::<I>(block, memory, recovered);
        fill_root::<I, u16>(block, width, recovered, stages)
    })
}

/// Leaves the root unfinished if the block needs 16 bits.
#[inline(always)]
fn prepare_bytes<I: Isa>(
    block: &Block,
    llrs: &[i8],
    width: Width,
    memory: &mut Memory,
    recovered: &mut Recovered,
    stages: &mut Stages,
) -> Option<Prepared> {
    enter!(I, InputOf8Bits, {
        let (buffer, bytes) =
            (cast_slice_mut(&mut memory.buffer), cast_slice_mut(&mut recovered.llrs));
        recover::recover::<I, i8, i8>(block, llrs, buffer, bytes);
        (recovered.lane_bytes, recovered.scale) = (1, Scale::EXACT);
        fill_root::<I, u8>(block, width, recovered, stages)
    })
}

#[inline(always)]
fn recover_in_16_bits<I: Isa>(block: &Block, memory: &mut Memory, recovered: &mut Recovered) {
    let Memory { received, selected, buffer } = memory;
    let is_transposed = block.shape.channel_interleaved && !block.is_recovered;
    let llrs = &mut received[..block.llrs.len()];
    (recovered.lane_bytes, recovered.scale) = (2, Scale::EXACT);
    match block.llrs {
        Llrs::I8(bytes) if !(is_transposed || block.is_unweighted) => {
            return recover::recover::<I, _, _>(block, bytes, buffer, &mut recovered.llrs);
        }
        Llrs::I8(bytes) => recover::convert(bytes, llrs),
        Llrs::I16(halves) => recovered.scale = narrow::from_i16::<I>(block, halves, llrs, selected),
        Llrs::F32(floats) => {
            recovered.scale = narrow::from_floats::<I, _>(block, floats, llrs, selected)
        }
    }
    if block.is_unweighted {
        recover::erase_shortened(block, llrs);
        rank::clip_at_median(llrs);
    }
    let count = llrs.len();
    if is_transposed {
        recover::deinterleave_channel::<I::Bytes16<u16>>(block.triangle, received, selected);
    }
    let llrs = if is_transposed { selected } else { received };
    recover::recover::<I, _, _>(block, &llrs[..count], buffer, &mut recovered.llrs);
}

/// From recovered LLRs in lanes of `T`.
#[inline(always)]
fn fill_root<I: Isa, T: Lane>(
    block: &Block,
    width: Width,
    recovered: &mut Recovered,
    stages: &mut Stages,
) -> Option<Prepared> {
    let length = block.shape.length;
    let llrs = &cast_slice(&recovered.llrs)[..length * T::BYTES];
    let strength = scaling::survey::<I::Samples, T>(llrs);
    recovered.strength = strength;
    if (strength.non_zero as usize) < block.payload_bits {
        return None;
    }
    let root = &mut stages[length..2 * length];
    let choice = gain::quantise::<I, T>(llrs, strength, block.shape.block_bits(), root);
    let is_wide = match width {
        Width::Bytes => false,
        Width::BytesIfEven => choice.has_two_scales,
        Width::Wide | Width::FarReaching => true,
    };
    if const { T::BYTES == 2 } && is_wide {
        let root = &mut stages[2 * length..4 * length];
        choice.gain.widen::<I::Samples>(width == Width::FarReaching, llrs, root);
        apply_what_is_known::<I::Samples>(block, root);
    } else {
        apply_what_is_known::<<I::Samples as Logic>::As<u8>>(block, root);
    }
    Some(Prepared { is_wide, is_in_nats: choice.is_in_nats })
}

/// Turns the signs so that the search looks for a codeword whose known bits are zeros, in LLRs that are
/// positive for 0. Shortened bits took no part in the gain, and enter here at full scale.
#[inline(always)]
fn apply_what_is_known<V: Vector>(block: &Block, root: &mut [u8]) {
    if let Some(turned) = block.turned_signs() {
        update::<V>(
            root,
            &turned,
            #[inline(always)]
            |llrs, mask| llrs.negate_where(mask),
        );
    }
    if block.shape.rate_matching == RateMatching::Shortening {
        let certain = V::splat(V::Lane::SIGN - 1);
        update::<V>(
            root,
            block.shortened,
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
