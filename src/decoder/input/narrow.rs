//! Brings LLRs of any type into 16 bits, with room to add up their repetitions.
//!
//! Floats, and integers that are too large, are scaled by a power of two. Nearly always it is the one that
//! just fits the largest. A block that spans more octaves than that resolves gets a [`Window`] of its own.
//!
//! Only zeros and NaNs become 0. It works on the floats' bits, so rounding modes and flushing denormals
//! to zero change nothing.

use core::array::from_fn;

use wide::bytemuck::{bytes_of, cast_slice, cast_slice_mut};

use super::block::{Block, Scale};
use super::frames::Llrs;
use super::magnitudes::{
    STRIDE, clip_at_median, count_above, greatest_lane, largest, level_of_rank,
};
use super::signs::erase_junk;
use crate::decoder::power_of_two;
use crate::simd::{Arithmetic, Isa, Logic, Scaling, Vector, enter, routines};

/// The LLRs that are converted at a time. No block has fewer.
const CHUNK: usize = 16;

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;
const MAGNITUDE_BITS: u32 = !(1 << 31);
/// With one of these as the highest exponent, there is no NaN or infinity, and denormals round to the least.
const ORDINARY_EXPONENTS: core::ops::Range<i32> = 32..255;
/// Written as a normal float, the least denormal would have this exponent.
const LEAST_EXPONENT: i32 = 1 - FRACTION_BITS as i32;

/// The LLRs that decide a block keep as many bits as the 8-bit root has. Larger ones may be clipped.
const DECIDING_BITS: i32 = 7;
/// An LLR this many octaves below those has no say beside them, so a weak part may be lifted up to here.
const WEAK_OCTAVES: i32 = 5;
/// The octaves that lifting leaves above the weak part's median. Gaussian noise stays within them.
const WEAK_HEADROOM: i32 = 3;

struct Narrowing;
struct UnevenInput;
routines!(Narrowing, UnevenInput);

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
fn padded(room: &mut [i16], count: usize) -> &mut [i16] {
    room[count..][..STRIDE / 2].fill(0);
    &mut room[..count.next_multiple_of(STRIDE / 2)]
}

/// Below 2 to this power, magnitudes add up over all of the block's repetitions within 16 bits.
#[inline(always)]
fn bits_for(block: &Block) -> i32 {
    let further_rounds = (block.llrs.len() - 1) >> block.shape.length.trailing_zeros();
    15 - (usize::BITS - further_rounds.leading_zeros()) as i32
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
    from_fn(|at| llrs[at].into())
}

#[inline(always)]
fn floats_at(llrs: Llrs, start: usize) -> [f32; CHUNK] {
    match llrs {
        Llrs::I8(_) => unreachable!("bytes always fit"),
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
    let (top, bits) =
        ((greatest_lane::<_, u32>(greatest) >> FRACTION_BITS) as i32, bits_for(block));
    if ORDINARY_EXPONENTS.contains(&top) && !block.has_junk() {
        for start in chunk_starts(llrs.len()) {
            let floats = floats_at(llrs, start);
            let magnitudes = from_fn(|at| raw_magnitude(floats[at]));
            round::<I::Samples>(
                &floats,
                &magnitudes,
                &magnitudes,
                (top, bits),
                &mut narrowed[start..start + CHUNK],
            );
        }
        // Below 8 units, rounding costs more than it does in the 8-bit root.
        let [non_zero, resolved] = count_above::<I::Samples, u16, 2>(cast_slice(narrowed), [0, 7]);
        if is_few(non_zero - resolved, non_zero) {
            return Scale::rounded_below(top, bits);
        }
    }
    enter!(I, UnevenInput, {
        let window = Window::of::<I::Samples>(block, narrowed);
        window.convert::<I::Samples>(llrs, bits, narrowed);
        Scale { is_bent: window.is_bent.into(), ..Scale::rounded_below(window.top, bits) }
    })
}

#[inline(always)]
fn is_few(count: u32, out_of: u32) -> bool {
    count <= out_of / 8
}

/// Scales the `magnitudes`, which are the bits of floats and have no exponent above `top`, so that `top`
/// fills `bits` bits. Each is rounded, but not to 0, and gets the sign of its lane of `signs`. Lanes that
/// are 0 in `presence` give 0.
#[inline(always)]
fn round<S: Scaling>(
    signs: &[f32; CHUNK],
    presence: &[i32; CHUNK],
    magnitudes: &[i32; CHUNK],
    (top, bits): (i32, i32),
    narrowed: &mut [i16],
) {
    let (unit, one) = ((top + 1 - bits) << FRACTION_BITS, EXPONENT_BIAS << FRACTION_BITS);
    let scaled: [i32; CHUNK] =
        from_fn(|at| magnitudes[at].max(unit).wrapping_sub(unit).wrapping_add(one));
    let limit = S::splat((1 << bits) - 1);
    for (index, narrowed) in cast_slice_mut(narrowed).chunks_exact_mut(S::BYTES).enumerate() {
        let (scaled, presence) =
            (pair::<S>(bytes_of(&scaled), index), pair::<S>(bytes_of(presence), index));
        let signs = pair::<S>(bytes_of(signs), index);
        let rounded =
            scaled.0.round_floats().pack_32_bits(scaled.1.round_floats()).min_signed(limit);
        let present = rounded.with_sign_of(presence.0.pack_32_bits(presence.1));
        present.with_sign_of(signs.0.pack_32_bits(signs.1)).in_order().store(narrowed);
    }
}

/// The 32-bit lanes that become the vector of 16-bit lanes at `index`.
#[inline(always)]
fn pair<S: Scaling>(lanes: &[u8], index: usize) -> (S, S) {
    (S::load(&lanes[2 * index * S::BYTES..]), S::load(&lanes[(2 * index + 1) * S::BYTES..]))
}

impl Scale {
    /// Where the biased exponent `top` fills `bits` bits.
    #[inline(always)]
    fn rounded_below(top: i32, bits: i32) -> Self {
        Self { exponent: (top + 1 - bits - EXPONENT_BIAS) as i16, is_rounded: 1, is_bent: 0 }
    }
}

/// The biased exponents that 16 bits cover, in a block that is uneven or has extreme numbers.
///
/// It clips outliers, which would drown the rest. And it lifts a weak part, which decides the block if the
/// strong part is sure but does not fix the codeword, and does no harm otherwise.
#[derive(Clone, Copy)]
struct Window {
    /// Anything higher is clipped.
    top: i32,
    /// Those below `weak` are raised by `lift` octaves, but stay below it.
    weak: i32,
    lift: i32,
    /// Whether it clips or lifts any LLR.
    is_bent: bool,
}

impl Window {
    /// `room` is for working in, and has the zeros that make up whole strides.
    #[inline(always)]
    fn of<S: Scaling>(block: &Block, room: &mut [i16]) -> Self {
        // Ranks are taken on levels: 0 for no LLR, and from 1 up for the exponents.
        const LEVEL_0: i32 = LEAST_EXPONENT - 1;
        let llrs = block.llrs;
        for start in chunk_starts(llrs.len()) {
            let floats = floats_at(llrs, start);
            let levels: [i16; CHUNK] =
                from_fn(|at| ((normal_magnitude(floats[at]) >> FRACTION_BITS) - LEVEL_0) as i16);
            room[start..start + CHUNK].copy_from_slice(&levels);
        }
        let levels = cast_slice_mut(room);
        erase_junk::<S>(block, levels);

        let (highest, [non_zero]) = (largest::<S>(levels), count_above::<S, u16, 1>(levels, [0]));
        // No fewer than K LLRs can decide a block, however strong they are. But K can, even where the
        // code repeats, since they may all be at different positions.
        let rank = if block.is_unweighted {
            non_zero.div_ceil(2)
        } else {
            (block.shape.block_bits() as u32).min(non_zero - non_zero / 16)
        };
        let deciding = level_of_rank::<S>(levels, rank, highest) as i32;
        let top = (highest as i32).min(deciding + bits_for(block) - DECIDING_BITS);

        let weak = (deciding - WEAK_OCTAVES).max(1);
        let [strong] = count_above::<S, u16, 1>(levels, [weak as u32 - 1]);
        let mut lift = 0;
        if !is_few(non_zero - strong, non_zero) {
            let median = level_of_rank::<S>(levels, strong.midpoint(non_zero), weak as u32);
            lift = (weak - WEAK_HEADROOM - median as i32).max(0);
        }
        let is_bent = top < highest as i32 || lift > 0;
        Self { top: top + LEVEL_0, weak: weak + LEVEL_0, lift, is_bent }
    }

    #[inline(always)]
    fn convert<S: Scaling>(self, llrs: Llrs, bits: i32, narrowed: &mut [i16]) {
        let (weak, lift) = (self.weak << FRACTION_BITS, self.lift.wrapping_shl(FRACTION_BITS));
        let (highest_weak, highest) =
            (weak - 1, self.top << FRACTION_BITS | ((1 << FRACTION_BITS) - 1));
        let bend = |magnitude: i32| match magnitude < weak {
            true => magnitude.min(highest_weak.wrapping_sub(lift)).wrapping_add(lift),
            false => magnitude.min(highest),
        };
        for start in chunk_starts(llrs.len()) {
            let floats = floats_at(llrs, start);
            let presence = from_fn(|at| magnitude_of(floats[at]));
            let magnitudes = from_fn(|at| bend(normal_magnitude(floats[at])));
            round::<S>(
                &floats,
                &presence,
                &magnitudes,
                (self.top, bits),
                &mut narrowed[start..start + CHUNK],
            );
        }
    }
}

/// The value of an LLR, even on a CPU that flushes denormals. NaN is 0, and an infinity is 2^128. There is
/// no branch, since a block may mix all kinds of number at random.
#[inline(always)]
pub(in crate::decoder) fn exactly(llr: f32) -> f64 {
    let magnitude = magnitude_of(llr);
    // Denormals share the scale of the least normal exponent, and lack the leading 1.
    let exponent = (magnitude >> FRACTION_BITS).max(1);
    let significand = magnitude - ((exponent - 1) << FRACTION_BITS);
    let value =
        f64::from(significand) * power_of_two(exponent - EXPONENT_BIAS - FRACTION_BITS as i32);
    f64::from_bits(value.to_bits() | u64::from(llr.to_bits() & !MAGNITUDE_BITS) << 32)
}

/// The bits of a float without its sign. They are in the order of the magnitudes.
#[inline(always)]
fn raw_magnitude(llr: f32) -> i32 {
    (llr.to_bits() & MAGNITUDE_BITS) as i32
}

/// Likewise, but 0 for NaN.
#[inline(always)]
fn magnitude_of(llr: f32) -> i32 {
    let magnitude = raw_magnitude(llr);
    magnitude & -i32::from(magnitude <= raw_magnitude(f32::INFINITY))
}

/// Likewise, but a denormal is written as a normal float, with an exponent of 0 or less. Zero gets the
/// exponent below all of those.
#[inline(always)]
fn normal_magnitude(llr: f32) -> i32 {
    let magnitude = magnitude_of(llr);
    // The bits of a denormal count units of the least one. Converting that count is exact.
    let units = raw_magnitude(magnitude as f32).max(raw_magnitude(0.5));
    let denormal = units + ((LEAST_EXPONENT - EXPONENT_BIAS) << FRACTION_BITS);
    if magnitude >> FRACTION_BITS == 0 { denormal } else { magnitude }
}
