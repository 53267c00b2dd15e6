//! From the caller's LLRs, of any type and scale, to the root of the kernel's tree.

mod gain;
mod narrow;
mod recover;

use std::ops::Range;

use wide::bytemuck::{cast, cast_slice, cast_slice_mut};

use super::kernel::Layout;
use super::plan::Plan;
use super::scratch::InputMemory;
use crate::RateMatching;
use crate::code::positions::{Positions, WORD};
use crate::simd::{Isa, Part, Task, Vector};

/// The types in which LLRs may come: `i8`, `i16` and `f32`.
///
/// An LLR is ln(P(0) / P(1)), at any scale: positive means bit 0, and 0 means unknown. NaN counts
/// as 0, and an infinity as very sure.
pub trait Llr: Sealed {}

/// Erases the type of the input, so that the decoder is compiled once, in this crate.
pub trait Sealed: Sized {
    fn erase<'a>(frames: &'a [&'a [Self]]) -> Frames<'a>;
}

#[derive(Clone, Copy)]
pub enum Frames<'a> {
    I8(&'a [&'a [i8]]),
    I16(&'a [&'a [i16]]),
    F32(&'a [&'a [f32]]),
}

macro_rules! llr_types {
    ($($type:ty => $variant:ident),*) => {$(
        impl Llr for $type {}

        impl Sealed for $type {
            fn erase<'a>(frames: &'a [&'a [Self]]) -> Frames<'a> {
                Frames::$variant(frames)
            }
        }
    )*};
}
llr_types!(i8 => I8, i16 => I16, f32 => F32);

/// How much signal a block holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Strength {
    pub non_zero: usize,
    /// The sum of the quantised magnitudes.
    pub total: u32,
    /// One step of the quantised LLRs, in the caller's units.
    pub step: f64,
}

/// Prepares one block of one frame.
pub(super) struct Prepare<'p, 'm> {
    pub plan: &'p Plan<'p>,
    pub frames: Frames<'p>,
    pub frame: usize,
    pub block: usize,
    pub memory: &'p mut InputMemory<'m>,
    pub root: &'p mut [u16],
    pub layout: Layout,
    /// The frame's place in a row.
    pub slot: usize,
}

impl Task for Prepare<'_, '_> {
    type Output = Strength;

    fn run<I: Isa>(mut self) -> Strength {
        I::enter(
            #[inline(always)]
            || {
                let unit = self.recover::<I>();
                let Self { plan, memory, root, layout, slot, .. } = self;
                let llrs: &mut [u16] = cast_slice_mut(&mut memory.recovered[..plan.code.length()]);
                let target = gain::Target::for_plan(plan);
                let strength = gain::quantise::<I::Register>(cast_slice_mut(llrs), target, unit);
                if plan.code.rate_matching() == RateMatching::Shortening {
                    make_certain::<I::Lanes16>(cast_slice_mut(llrs), &plan.code.shortened, plan);
                }
                if let Some(coset) = &plan.coset {
                    negate::<I::Lanes16>(cast_slice_mut(llrs), &coset.codeword);
                }
                let (llrs, root) = (cast_slice(llrs), cast_slice_mut(root));
                match layout.parts_per_frame() {
                    1 => lay_out::<I::Lanes8, I::Lanes8>(llrs, root, plan, layout, slot),
                    2 => lay_out::<I::Lanes8, I::Lanes16>(llrs, root, plan, layout, slot),
                    _ => lay_out::<I::Lanes8, I::Lanes32>(llrs, root, plan, layout, slot),
                }
                strength
            },
        )
    }
}

impl Prepare<'_, '_> {
    /// Fills `recovered`, and returns one step of it in the caller's units.
    #[inline(always)]
    fn recover<I: Isa>(&mut self) -> f64 {
        let code = self.plan.code;
        let count = code.block_coded_bits();
        let block: Range<usize> = self.block * count..(self.block + 1) * count;
        let InputMemory { received, selected, buffer, recovered } = self.memory;
        // Below 2 to this power, magnitudes add up over all repetitions within 16 bits.
        let bits =
            15 - (usize::BITS - ((count - 1) >> code.length().trailing_zeros()).leading_zeros());
        let mut unit = 1.0;
        match self.frames {
            Frames::I8(frames) if !code.shape.channel_interleaved => {
                recover::recover(code, &frames[self.frame][block], *buffer, *recovered);
                return unit;
            }
            Frames::I8(frames) => recover::widen(&frames[self.frame][block], *received),
            Frames::I16(frames) => match &frames[self.frame][block] {
                llrs if bits == 15 || narrow::fits(llrs, bits) => {
                    received[..count].copy_from_slice(llrs)
                }
                llrs => unit = narrow::narrow(llrs, bits, &mut received[..count]),
            },
            Frames::F32(frames) => {
                unit = narrow::narrow(&frames[self.frame][block], bits, &mut received[..count]);
            }
        }
        let llrs = if code.shape.channel_interleaved {
            recover::deinterleave_channel::<I::Lanes8>(&code.triangle, *received, *selected);
            selected
        } else {
            received
        };
        recover::recover(code, &llrs[..count], *buffer, *recovered);
        unit
    }
}

/// The mask of a word's positions that are set in `bits`.
#[inline(always)]
fn mask_of_word<Word: Vector>(bits: u16) -> Word {
    const { assert!(Word::LANES == WORD) };
    Word::splat(bits).has_bit(Word::lane_numbers().one_hot())
}

/// Shortened bits take no part in the gain, and enter afterwards at full scale.
#[inline(always)]
fn make_certain<Word: Vector>(words: &mut [Word], shortened: &Positions, plan: &Plan) {
    let certain = Word::splat(if plan.is_narrow { i8::MAX as u16 } else { i16::MAX as u16 });
    for (word, &bits) in words.iter_mut().zip(&shortened.0) {
        *word = mask_of_word::<Word>(bits).select(certain, *word);
    }
}

#[inline(always)]
fn negate<Word: Vector>(words: &mut [Word], ones: &Positions) {
    for (word, &bits) in words.iter_mut().zip(&ones.0) {
        *word = mask_of_word::<Word>(bits).select(Word::zero().sub(*word), *word);
    }
}

/// Writes the LLRs into the frame's parts of the root's rows, in the shared form of the tree.
#[inline(always)]
fn lay_out<One: Vector, Frame: Vector>(
    llrs: &[One],
    root: &mut [Part],
    plan: &Plan,
    layout: Layout,
    slot: usize,
) {
    let (places, frames) = (&mut cast_slice_mut::<Part, Frame>(root)[slot..], layout.frames());
    if plan.is_narrow {
        for (row, &[low, high]) in llrs.as_chunks().0.iter().enumerate() {
            let part = low.and(One::splat(0xFF)).or(high.shift_left(8));
            places[row * frames] = Frame::repeat::<Part>(cast(part));
        }
    } else {
        for (row, &part) in llrs.iter().enumerate() {
            places[row * frames] = Frame::repeat::<Part>(cast(part));
        }
    }
}
