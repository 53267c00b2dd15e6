//! From the caller's LLRs, of any type and scale, to the root of the kernel's tree.
//!
//! ```text
//! narrow    all but plain bytes: into 16 bits, and clipped at the median if they are unweighted
//! recover   undo the interleavers and the rate matching   -> Recovered, which the verdict reads
//! spread    say whether a list can do with 8 bits, from the block's magnitudes
//! gain      choose the scale, from their mean
//! scaling   multiply by that gain                         -> the root, which the search reads
//! signs     take off known bits, and enter shortened ones
//! ```
//!
//! Bytes stay bytes unless they are summed. The same numbers give the same root in any integer type.

mod block;
mod common_scale;
mod floats;
mod frames;
mod gain;
mod magnitudes;
mod narrow;
mod recover;
mod scaling;
mod signs;
mod spread;
#[cfg(test)]
mod tests;

use wide::bytemuck::{cast_slice, cast_slice_mut, from_bytes_mut};

use block::Scale;
pub(super) use block::{Block, Recovered, Strength};
pub(crate) use common_scale::MAX_RECEPTIONS;
pub(super) use common_scale::{in_callers_units, on_a_common_scale};
pub use frames::Llr;
pub(crate) use frames::Llrs;
pub(super) use gain::STEPS_PER_NAT;
pub(super) use magnitudes::STRIDE;
use recover::Room;
pub(super) use spread::Spread;

use crate::code::MAX_LENGTH;
use crate::simd::{Isa, Lane, Logic, enter, plain_structs, routines};

plain_structs! {
    /// What one block's LLRs go through.
    #[repr(align(64))]
    pub(super) struct Memory {
        /// The LLRs in the order of sending, and then without the channel interleaver. Whichever does
        /// not hold them is for working in.
        received: Room,
        selected: Room,
    }
}

impl Memory {
    /// At the start of `scratch`, which is aligned and large enough.
    #[inline(always)]
    pub(super) fn within(scratch: &mut [u8]) -> &mut Self {
        from_bytes_mut(&mut scratch[..size_of::<Self>()])
    }
}

/// The root and all stages below it, for LLRs of up to 16 bits. A block's N LLRs start at LLR N.
pub(super) type SharedStages = [u8; 2 * MAX_LENGTH * size_of::<i16>()];

/// The lanes that the caller's options ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Width {
    /// 8 bits, but 16 for a list that needs them.
    Bytes,
    /// 16 bits.
    Wide,
    /// 16 bits with coarser steps, for metrics that must reach a thousand nats.
    FarReaching,
}

struct InputOf8Bits;
struct InputOf16Bits;
struct ChoiceOfWidth;
struct RootOf16Bits;
routines!(typical: InputOf8Bits, InputOf16Bits);
routines!(ChoiceOfWidth, RootOf16Bits);

/// Fills `recovered`, and the root in `stages` if its `width` is 8 bits. Says whether the block has a signal.
/// It is silent if it has fewer non-zero LLRs than payload bits. The all-zero codeword is valid, so silence would
/// pass the CRC.
#[inline(always)]
pub(super) fn prepare<I: Isa>(
    block: &Block,
    width: Width,
    memory: &mut Memory,
    recovered: &mut Recovered,
    stages: &mut SharedStages,
) -> bool {
    match block.llrs {
        Llrs::I8(llrs) if llrs.len() <= block.shape.length && !block.is_unweighted => {
            enter!(I, InputOf8Bits, {
                recover_in_8_bits::<I>(block, llrs, memory, recovered);
                fill_root::<I, u8>(block, width, recovered, stages)
            })
        }
        _ => enter!(I, InputOf16Bits, {
            recover_in_16_bits::<I>(block, memory, recovered);
            fill_root::<I, u16>(block, width, recovered, stages)
        }),
    }
}

#[inline(always)]
fn recover_in_8_bits<I: Isa>(
    block: &Block,
    llrs: &[i8],
    memory: &mut Memory,
    recovered: &mut Recovered,
) {
    let Memory { received, selected } = memory;
    (recovered.lane_bytes, recovered.scale) = (1, Scale::EXACT);
    let selected = selected_bytes::<I>(block, llrs, received, selected);
    // The shortest codeword is half a stride.
    cast_slice_mut::<_, u8>(&mut recovered.llrs)[STRIDE / 2..STRIDE].fill(0);
    finish_recovery::<I, u8>(block, cast_slice(selected), received, recovered);
}

#[inline(always)]
fn recover_in_16_bits<I: Isa>(block: &Block, memory: &mut Memory, recovered: &mut Recovered) {
    let Memory { received, selected } = memory;
    let (count, length) = (block.llrs.len(), block.shape.length);
    (recovered.lane_bytes, recovered.scale) = (2, Scale::EXACT);
    let (mut llrs, mut free) = (received, selected);
    match block.llrs {
        Llrs::I8(bytes) if !block.is_unweighted => {
            let (first, rest) = selected_bytes::<I>(block, bytes, llrs, free).split_at(length);
            recover::widen(first, &mut llrs[..length]);
            recover::add_repetitions(rest, &mut llrs[..length]);
        }
        _ => {
            recovered.scale = narrow::into_16_bits::<I>(block, llrs);
            if block.is_transposed() {
                recover::deinterleave_channel::<I, u16>(block.triangle, llrs, free);
                (llrs, free) = (free, llrs);
            }
            if let Some((first, rest)) = llrs[..count].split_at_mut_checked(length) {
                recover::add_repetitions(rest, first);
            }
        }
    }
    finish_recovery::<I, u16>(block, cast_slice(&llrs[..count.min(length)]), free, recovered);
}

/// From up to N `selected` LLRs in lanes of `T`.
#[inline(always)]
fn finish_recovery<I: Isa, T: Lane>(
    block: &Block,
    selected: &[u8],
    buffer: &mut Room,
    recovered: &mut Recovered,
) {
    recover::into_codeword_order::<I, T>(block, selected, buffer, &mut recovered.llrs);
    // Order does not matter to the strength, so the gain need not wait for the LLRs to be moved.
    let is_usable = selected.len() >= STRIDE && !block.has_junk();
    let llrs = if is_usable { selected } else { strides_of::<T>(block, recovered) };
    recovered.strength = magnitudes::strength::<I::Samples, T>(llrs);
}

#[inline(always)]
fn strides_of<'r, T: Lane>(block: &Block, recovered: &'r Recovered) -> &'r [u8] {
    &cast_slice(&recovered.llrs)[..(block.shape.length * T::BYTES).max(STRIDE)]
}

/// The bytes without the channel interleaver.
#[inline(always)]
fn selected_bytes<'a, I: Isa>(
    block: &Block,
    llrs: &'a [i8],
    received: &mut Room,
    selected: &'a mut Room,
) -> &'a [i8] {
    if !block.is_transposed() {
        return llrs;
    }
    // The tiles would read past the end of the caller's array.
    cast_slice_mut(received)[..llrs.len()].copy_from_slice(llrs);
    recover::deinterleave_channel::<I, u8>(block.triangle, received, selected);
    &cast_slice(selected)[..llrs.len()]
}

/// From recovered LLRs in lanes of `T`.
#[inline(always)]
fn fill_root<I: Isa, T: Lane>(
    block: &Block,
    width: Width,
    recovered: &Recovered,
    stages: &mut SharedStages,
) -> bool {
    if (recovered.strength.non_zero as usize) < block.payload_bits {
        return false;
    } else if width != Width::Bytes {
        return true;
    }
    let llrs = strides_of::<T>(block, recovered);
    let root = &mut stages[block.shape.length..][..llrs.len() / T::BYTES];
    gain::of(recovered.strength, block.shape.block_bits() as u32)
        .apply::<I::Samples, T>(llrs, root);
    signs::apply_what_is_known::<<I::Samples as Logic>::As<u8>>(block, root);
    true
}

/// Writes the root in 16 bits, for a block that [`prepare`] has recovered and found not to be silent.
#[inline(always)]
pub(super) fn fill_wide_root<I: Isa>(
    block: &Block,
    width: Width,
    memory: &mut Memory,
    recovered: &Recovered,
    stages: &mut SharedStages,
) {
    enter!(I, RootOf16Bits, {
        let length = block.shape.length;
        let mut llrs = &recovered.llrs[..length];
        if recovered.lane_bytes == 1 {
            recover::widen(&cast_slice::<_, i8>(llrs)[..length], &mut memory.received);
            llrs = &memory.received[..length];
        }
        let (llrs, root) = (cast_slice(llrs), &mut stages[2 * length..4 * length]);
        let is_uneven = || spread_of::<I>(block, recovered, 1) == Spread::Uneven;
        let block_bits = block.shape.block_bits() as u32;
        let shift = gain::wide_shift::<I::Samples>(
            (llrs, recovered.strength),
            block_bits,
            width,
            is_uneven,
        );
        scaling::scale_widely::<I::Samples>(shift, llrs, root);
        signs::apply_what_is_known::<I::Samples>(block, root);
    });
}

/// Of a block that [`prepare`] has recovered and found not to be silent.
#[inline(always)]
pub(super) fn spread_of<I: Isa>(block: &Block, recovered: &Recovered, list_size: usize) -> Spread {
    enter!(I, ChoiceOfWidth, {
        let (shape, mut strength) = (block.shape, recovered.strength);
        if block.is_unweighted && block.llrs.len() <= shape.length {
            // Our own clip at the median has taken a third off the mean of white noise.
            strength.total += strength.total / 2;
        }
        // A caller who did the rate recovery may have filled the punctured positions too.
        let sent = (shape.block_coded_bits().min(shape.length) as u32).max(strength.non_zero);
        let bits = shape.block_bits() as u32;
        if recovered.lane_bytes == 1 {
            let llrs = strides_of::<u8>(block, recovered);
            Spread::of::<I::Samples, u8>(llrs, strength, sent, bits, list_size)
        } else {
            let llrs = strides_of::<u16>(block, recovered);
            Spread::of::<I::Samples, u16>(llrs, strength, sent, bits, list_size)
        }
    })
}
