//! Floats as bits, so that rounding modes and flushing denormals to zero change nothing.

use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::{Arithmetic, Logic, Scaling, Vector};

pub(super) const FRACTION_BITS: u32 = 23;
pub(super) const EXPONENT_BIAS: u32 = 127;
pub(super) const MAGNITUDE_BITS: u32 = !(1 << 31);

/// An *octave* is a biased exponent plus this. Those of denormals count on downward from the normal ones,
/// and the least still has 15 below it, which is as many as a narrowed LLR has bits.
pub(super) const OCTAVE_BIAS: u32 = FRACTION_BITS + 15;

/// As many floats as `S` has 16-bit lanes. The methods that give such lanes leave them as packing does.
#[derive(Clone, Copy)]
pub(super) struct Floats<S: Scaling>([S::As<u32>; 2]);

/// Their magnitudes, as an exponent or an octave above the bits of the fraction. So they compare as integers.
pub(super) type Magnitudes<S> = [<S as Logic>::As<u32>; 2];

/// Applies an expression to both vectors of a pair. A closure might not be inlined.
macro_rules! on_both {
    ($pair:expr, |$each:ident| $value:expr) => {{
        let [first, second] = $pair;
        [
            {
                let $each = first;
                $value
            },
            {
                let $each = second;
                $value
            },
        ]
    }};
}
pub(super) use on_both;

impl<S: Scaling> Floats<S> {
    #[inline(always)]
    pub(super) fn load(floats: &[f32]) -> Self {
        let bytes = cast_slice(floats);
        Self([Vector::load(bytes), Vector::load(&bytes[S::BYTES..])])
    }

    /// With their biased exponents. That takes NaN for a large number, and denormals for too large.
    #[inline(always)]
    pub(super) fn plain_magnitudes(self) -> Magnitudes<S> {
        on_both!(self.0, |floats| floats.and(Logic::splat(MAGNITUDE_BITS)))
    }

    /// With their octaves, which is right for every number but 0.
    #[inline(always)]
    pub(super) fn magnitudes_by_octave(self) -> Magnitudes<S> {
        let least_normal = Logic::splat(1 << FRACTION_BITS);
        let rebias = Logic::splat((EXPONENT_BIAS + FRACTION_BITS - OCTAVE_BIAS) << FRACTION_BITS);
        on_both!(self.plain_magnitudes(), |bits| {
            // The bits of a denormal count units of the least one, and that count converts exactly.
            let up_to_normal = as_floats(bits.min_unsigned(least_normal));
            up_to_normal.wrapping_add(bits.max_unsigned(least_normal)).wrapping_sub(rebias)
        })
    }

    /// Lanes that are 0 for a zero, and otherwise positive.
    #[inline(always)]
    pub(super) fn non_zero(self) -> S {
        pack(self.plain_magnitudes())
    }

    /// Likewise, but also 0 for NaN.
    #[inline(always)]
    pub(super) fn non_zero_numbers(self) -> S {
        let infinity = S::As::<u32>::splat(f32::INFINITY.to_bits());
        let below_infinity: S =
            pack(on_both!(self.plain_magnitudes(), |bits| infinity.wrapping_sub(bits)));
        self.non_zero().and(below_infinity.is_negative().not())
    }

    /// Scales `magnitudes` so that the exponent or octave `top`, which none is above, fills `bits` bits. Each
    /// is rounded, but not to 0, and gets its float's sign. Lanes that are 0 in `is_present` give 0.
    #[inline(always)]
    pub(super) fn round(self, magnitudes: Magnitudes<S>, is_present: S, top: u32, bits: u32) -> S {
        let unit = (top + 1 - bits) << FRACTION_BITS;
        let to_one = Logic::splat(1_f32.to_bits().wrapping_sub(unit));
        let rounded: S = pack(on_both!(magnitudes, |magnitudes| {
            let scaled = magnitudes.max_unsigned(Logic::splat(unit)).wrapping_add(to_one);
            scaled.view::<S>().round_floats().view()
        }));
        rounded
            .min_signed(S::splat((1 << bits) - 1))
            .with_sign_of(is_present)
            .with_sign_of(pack(self.0))
    }
}

/// Saturating keeps each lane's sign, and whether it is 0.
#[inline(always)]
fn pack<S: Scaling>([first, second]: Magnitudes<S>) -> S {
    first.view::<S>().pack_32_bits(second.view())
}

#[inline(always)]
fn as_floats<V: Vector>(mut integers: V) -> V {
    for lane in cast_slice_mut::<_, i32>(core::slice::from_mut(&mut integers)) {
        *lane = (*lane as f32).to_bits() as i32;
    }
    integers
}
