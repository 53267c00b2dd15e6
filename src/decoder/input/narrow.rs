//! Brings LLRs of any type into 16 bits, with room to add up their repetitions.
//!
//! Floats, and integers that are too large, are scaled by a power of two. Nearly always it is the one that
//! just fits the largest. A block that spans more octaves than that resolves gets a [`Window`] of its own.
//!
//! Only zeros and NaNs become 0.

use wide::bytemuck::{bytes_of, cast_slice, cast_slice_mut};

use super::block::{Block, Scale};
use super::floats::{EXPONENT_BIAS, FRACTION_BITS, Floats, MAGNITUDE_BITS, OCTAVE_BIAS, on_both};
use super::frames::Llrs;
use super::magnitudes::{
    STRIDE, clip_at_median, count_above, greatest_lane, largest, level_of_rank,
};
use super::signs::erase_junk;
use crate::simd::{Arithmetic, Isa, Logic, Scaling, Vector, enter, routines};

/// The LLRs that are converted at a time. No block has fewer.
const CHUNK: usize = 16;

/// With one of these as the highest exponent, there is no NaN or infinity, and denormals round to the least.
const ORDINARY_EXPONENTS: core::ops::Range<u32> = 32..255;

/// The LLRs that decide a block keep as many bits as the 8-bit root has. Larger ones may be clipped.
const DECIDING_BITS: u32 = 7;
/// An LLR this many octaves below those has no say beside them, so a weak part may be lifted up to here.
const WEAK_OCTAVES: u32 = 5;
/// The octaves that lifting leaves above the weak part's median. Gaussian noise stays within them.
const WEAK_HEADROOM: u32 = 3;

struct Narrowing;
struct UnevenInput;
routines!(typical: Narrowing);
routines!(UnevenInput, Window);

/// Writes the block's LLRs to the start of `narrowed`, which is at least a stride longer.
#[inline(always)]
pub(super) fn into_16_bits<I: Isa>(block: &Block, narrowed: &mut [i16]) -> Scale {
    enter!(I, Narrowing, {
        let narrowed = padded(narrowed, block.llrs.len());
        let is_exact = match block.llrs {
            Llrs::I8(llrs) => {
                copy_bytes(llrs, narrowed);
                true
            }
            Llrs::I16(llrs) => copy_halves::<I>(llrs, narrowed) >> bits_for(block) == 0,
            Llrs::F32(_) => false,
        };
        let scale = if is_exact { Scale::EXACT } else { by_a_power_of_two::<I>(block, narrowed) };
        if block.is_unweighted {
            erase_junk::<I::Samples>(block, cast_slice_mut(narrowed));
            clip_at_median::<I::Samples>(cast_slice_mut(narrowed));
        }
        scale
    })
}

/// Room for `count` LLRs, and after it the zeros that make up whole strides.
#[inline(always)]
pub(super) fn padded(room: &mut [i16], count: usize) -> &mut [i16] {
    room[count..][..STRIDE / 2].fill(0);
    &mut room[..count.next_multiple_of(STRIDE / 2)]
}

/// Below 2 to this power, magnitudes add up over all of the block's repetitions within 16 bits.
#[inline(always)]
fn bits_for(block: &Block) -> u32 {
    let further_rounds = (block.llrs.len() - 1) >> block.shape.length.trailing_zeros();
    15 - (usize::BITS - further_rounds.leading_zeros())
}

/// Where each chunk of `count` LLRs starts. The last may overlap the one before it.
#[inline(always)]
fn chunk_starts(count: usize) -> impl Iterator<Item = usize> {
    let last = count.checked_sub(CHUNK).expect("no block is shorter than a chunk");
    (0..count.div_ceil(CHUNK)).map(move |index| last.min(CHUNK * index))
}

#[inline(always)]
fn chunk_at<T: Copy + Into<Wide>, Wide>(llrs: &[T], start: usize) -> [Wide; CHUNK] {
    let llrs = &llrs[start..start + CHUNK];
    core::array::from_fn(|at| llrs[at].into())
}

#[inline(always)]
fn floats_at(llrs: Llrs, start: usize) -> [f32; CHUNK] {
    match llrs {
        Llrs::I8(llrs) => chunk_at(llrs, start),
        Llrs::I16(llrs) => chunk_at(llrs, start),
        Llrs::F32(llrs) => chunk_at(llrs, start),
    }
}

#[inline(always)]
fn copy_bytes(llrs: &[i8], narrowed: &mut [i16]) {
    for start in chunk_starts(llrs.len()) {
        narrowed[start..start + CHUNK].copy_from_slice(&chunk_at(llrs, start));
    }
}

/// Turns -32768 into -32767, and gives the largest magnitude.
#[inline(always)]
fn copy_halves<I: Isa>(llrs: &[i16], narrowed: &mut [i16]) -> u16 {
    let (mut greatest, lowest) = (I::Bytes32::<u16>::zero(), Logic::splat(-i16::MAX as u32));
    let narrowed = &mut narrowed[..llrs.len()];
    for start in chunk_starts(llrs.len()) {
        let llrs = I::Bytes32::<u16>::load(cast_slice(&llrs[start..])).max_signed(lowest);
        greatest = greatest.max_signed(llrs.magnitude());
        llrs.store(cast_slice_mut(&mut narrowed[start..]));
    }
    greatest_lane::<_, u16>(greatest)
}

#[inline(always)]
fn by_a_power_of_two<I: Isa>(block: &Block, narrowed: &mut [i16]) -> Scale {
    let (llrs, mut greatest) = (block.llrs, I::Bytes64::<u16>::zero());
    for start in chunk_starts(llrs.len()) {
        let floats = I::Bytes64::<u32>::load(bytes_of(&floats_at(llrs, start)));
        // Only the exponents matter, and every CPU has the maximum of 16-bit lanes.
        greatest = greatest.max_signed(floats.and(Logic::splat(MAGNITUDE_BITS)).view());
    }
    let (top, bits) = (greatest_lane::<_, u32>(greatest) >> FRACTION_BITS, bits_for(block));
    if ORDINARY_EXPONENTS.contains(&top) && !block.has_junk() {
        convert::<I::Samples>(
            llrs,
            narrowed,
            #[inline(always)]
            |floats| floats.round(floats.plain_magnitudes(), floats.non_zero(), top, bits),
        );
        // Below 8 units, rounding costs more than it does in the 8-bit root.
        let [non_zero, resolved] = count_above::<I::Samples, u16, 2>(cast_slice(narrowed), [0, 7]);
        if is_few(non_zero - resolved, non_zero) {
            return Scale::rounded_below(top + OCTAVE_BIAS, bits);
        }
    }
    enter!(I, UnevenInput, {
        let window = Window::of::<I::Samples>(block, narrowed);
        window.apply::<I>(llrs, bits, narrowed);
        Scale::rounded_below(window.top, bits)
    })
}

/// Writes what `lanes_for` makes of each vector's worth of `llrs`.
#[inline(always)]
fn convert<S: Scaling>(llrs: Llrs, output: &mut [i16], lanes_for: impl Fn(Floats<S>) -> S) {
    for start in chunk_starts(llrs.len()) {
        let (floats, output) = (floats_at(llrs, start), &mut output[start..start + CHUNK]);
        for (floats, output) in floats.chunks_exact(S::LANES).zip(output.chunks_exact_mut(S::LANES))
        {
            lanes_for(Floats::load(floats)).in_order().store(cast_slice_mut(output));
        }
    }
}

#[inline(always)]
fn is_few(count: u32, out_of: u32) -> bool {
    count <= out_of / 8
}

impl Scale {
    /// Where the octave `top` fills `bits` bits.
    #[inline(always)]
    fn rounded_below(top: u32, bits: u32) -> Self {
        Self { exponent: (top + 1 - bits) as i32 - (EXPONENT_BIAS + OCTAVE_BIAS) as i32 }
    }
}

/// The octaves that 16 bits cover, in a block that is uneven or has extreme numbers.
///
/// It clips outliers, which would drown the rest. And it lifts a weak part, which decides the block if the
/// strong part is sure but does not fix the codeword, and does no harm otherwise.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The octave that fills the bits, and the magnitude, as an octave and a fraction, at which LLRs are clipped.
    top: u32,
    pub highest: u32,
    /// Those below `weak` are raised by `lift` octaves, but stay below it.
    weak: u32,
    lift: u32,
}

impl Window {
    #[inline(always)]
    pub(super) fn up_to(top: u32) -> Self {
        Self { top, highest: ((top + 1) << FRACTION_BITS) - 1, weak: 1, lift: 0 }
    }

    /// As in [`Scale`].
    #[inline(always)]
    pub(super) fn exponent(self, bits: u32) -> i32 {
        Scale::rounded_below(self.top, bits).exponent
    }

    /// `room` is for working in, and has the zeros that make up whole strides.
    #[inline(always)]
    fn of<S: Scaling>(block: &Block, room: &mut [i16]) -> Self {
        write_octaves::<S>(block.llrs, 0, room);
        let octaves = cast_slice_mut(room);
        erase_junk::<S>(block, octaves);
        let (highest, [non_zero]) =
            (largest::<S, u16>(octaves), count_above::<S, u16, 1>(octaves, [0]));
        if non_zero == 0 {
            return Self::up_to(OCTAVE_BIAS);
        }

        // No fewer than K LLRs can decide a block, however strong they are. But K can, even where the
        // code repeats, since they may all be at different positions.
        let rank = match block.is_unweighted {
            true => non_zero.div_ceil(2),
            false => (block.shape.block_bits() as u32).min(non_zero - non_zero / 16),
        };
        let deciding = level_of_rank::<S>(octaves, rank, highest);
        let top = highest.min(deciding + bits_for(block) - DECIDING_BITS);

        let (weak, mut lift) = (deciding - WEAK_OCTAVES, 0);
        let [strong] = count_above::<S, u16, 1>(octaves, [weak - 1]);
        if !is_few(non_zero - strong, non_zero) {
            let median = level_of_rank::<S>(octaves, strong.midpoint(non_zero), weak);
            lift = weak.saturating_sub(WEAK_HEADROOM + median);
        }
        Self { weak, lift, ..Self::up_to(top) }
    }

    #[inline(always)]
    pub(super) fn apply<I: Isa>(self, llrs: Llrs, bits: u32, narrowed: &mut [i16]) {
        enter!(I, Window, {
            let lift = Logic::splat(self.lift << FRACTION_BITS);
            let highest_lifted = Logic::splat(((self.weak - self.lift) << FRACTION_BITS) - 1);
            let highest = Logic::splat(self.highest);
            convert::<I::Samples>(
                llrs,
                narrowed,
                #[inline(always)]
                |floats| {
                    let bent = on_both!(floats.magnitudes_by_octave(), |magnitudes| {
                        let lifted = magnitudes.min_unsigned(highest_lifted).wrapping_add(lift);
                        magnitudes.max_unsigned(lifted).min_unsigned(highest)
                    });
                    floats.round(bent, floats.non_zero_numbers(), self.top, bits)
                },
            );
        });
    }
}

/// Writes each LLR's octave and the first `fraction_bits` of its fraction; or 0 for a zero or a NaN.
#[inline(always)]
pub(super) fn write_octaves<S: Scaling>(llrs: Llrs, fraction_bits: u32, room: &mut [i16]) {
    convert::<S>(
        llrs,
        room,
        #[inline(always)]
        |floats| {
            let [first, second] = floats.magnitudes_by_octave();
            let (_, upper_halves) = first.view::<S>().unzip(second.view());
            let octaves = upper_halves.shift_right(FRACTION_BITS - 16 - fraction_bits);
            octaves.with_sign_of(floats.non_zero_numbers())
        },
    );
}
