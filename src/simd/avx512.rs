//! 512-bit vectors for x86-64 with AVX-512. The narrower ones are those of AVX2.

#[cfg(not(nrpolar_avx512_model))]
use core::arch::x86_64::*;

use super::avx2::{self, Xmm, Ymm};
#[cfg(nrpolar_avx512_model)]
use super::avx512_model::*;
use super::intrinsics::{by_width, lanewise, operations, register};
use super::operations::{Arithmetic, Lane, Logic, Shuffles, Summaries};
use super::vector::{Vector, bytes};
use super::x86::{lanes_of, register_of, shuffles_within_parts, unseen};
use super::{Isa, Routine};

/// `make check-avx512` runs this file on a model of its instructions, which needs only AVX2.
const IS_MODELLED: bool = cfg!(nrpolar_avx512_model);

pub(super) fn is_available() -> bool {
    if IS_MODELLED {
        return avx2::is_available();
    }
    avx2::is_available() && super::detect::cpu_has!("avx512f", "avx512bw", "avx512dq", "avx512vl")
}

pub(super) struct Avx512;

impl Isa for Avx512 {
    type Bytes16<T: Lane> = Xmm<T>;
    type Bytes32<T: Lane> = Ymm<T>;
    type Bytes64<T: Lane> = Zmm<T>;
    type Register<T: Lane> = Zmm<T>;
    type Stride<T: Lane> = Zmm<T>;
    type Samples = Ymm<u16>;

    #[inline(always)]
    fn enter<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: only `Simd` hands this type out, and only after `is_available`.
        unsafe { if const { IS_MODELLED } { S::avx2(body) } else { S::avx512(body) } }
    }

    #[inline(always)]
    fn step<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: as above.
        unsafe { if const { IS_MODELLED } { S::avx2_step(body) } else { S::avx512_step(body) } }
    }
}

register!(Zmm, __m512i);

impl<T: Lane> Logic for Zmm<T> {
    type Lane = T;
    type As<U: Lane> = Zmm<U>;

    // The model's vector is an array, which assembly cannot take.
    #[cfg(not(nrpolar_avx512_model))]
    super::x86::opaque!(__m512i, zmm_reg, "avx512f");
    lanewise! {
        and = _mm512_and_si512;
        or = _mm512_or_si512;
        xor = _mm512_xor_si512;
    }
    operations! {
        fn splat(value: u32) -> Self = Self::new(by_width!(
            _mm512_set1_epi8(value as i8),
            _mm512_set1_epi16(value as i16),
            _mm512_set1_epi32(value as i32)
        ));
    }
}

impl<T: Lane> Arithmetic for Zmm<T> {
    lanewise! {
        wrapping_add = _mm512_add_epi8, _mm512_add_epi16, _mm512_add_epi32;
        wrapping_sub = _mm512_sub_epi8, _mm512_sub_epi16, _mm512_sub_epi32;
        min_unsigned = _mm512_min_epu8, _mm512_min_epu16, _mm512_min_epu32;
        max_unsigned = _mm512_max_epu8, _mm512_max_epu16, _mm512_max_epu32;
        min_signed = _mm512_min_epi8, _mm512_min_epi16;
        max_signed = _mm512_max_epi8, _mm512_max_epi16;
        add_signed = _mm512_adds_epi8, _mm512_adds_epi16;
        sub_signed = _mm512_subs_epi8, _mm512_subs_epi16;
        add_unsigned = _mm512_adds_epu8, _mm512_adds_epu16;
    }
    operations! {
        fn all_set_by_eights(self) -> Self =
            Self::new(_mm512_movm_epi64(_mm512_cmpeq_epi64_mask(self.0, Self::ones().0)));
        fn magnitude(self) -> Self = Self::new(by_width!(_mm512_abs_epi8(self.0), _mm512_abs_epi16(self.0)));
        fn shift_left(self, bits: u32) -> Self =
            Self::new(_mm512_sll_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn shift_right(self, bits: u32) -> Self =
            Self::new(_mm512_srl_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn is_negative(self) -> Self = Self::new(by_width!(
            _mm512_movm_epi8(_mm512_movepi8_mask(self.0)),
            _mm512_movm_epi16(_mm512_movepi16_mask(self.0))
        ));
        fn equal(self, other: Self) -> Self = Self::new(by_width!(
            _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)),
            _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0))
        ));
        fn has_bit(self, bit: Self) -> Self = self.and(bit).equal(Self::zero()).not();
        fn negate_where(self, mask: Self) -> Self = mask.select(Self::zero().sub_signed(self), self);
    }
}

impl<T: Lane> Shuffles for Zmm<T> {
    shuffles_within_parts! {
        _mm512_shuffle_epi8;
        1 => _mm512_unpacklo_epi8 _mm512_unpackhi_epi8,
        2 => _mm512_unpacklo_epi16 _mm512_unpackhi_epi16,
        4 => _mm512_unpacklo_epi32 _mm512_unpackhi_epi32,
        _ => _mm512_unpacklo_epi64 _mm512_unpackhi_epi64
    }
    operations! {
        fn swap_parts(self, distance: usize) -> Self = Self::new(match distance {
            1 => _mm512_shuffle_i64x2::<0b10_11_00_01>(self.0, self.0),
            _ => _mm512_shuffle_i64x2::<0b01_00_11_10>(self.0, self.0),
        });
    }
}

impl<T: Lane> Summaries for Zmm<T> {
    operations! {
        fn byte_signs(self) -> u64 = _mm512_movepi8_mask(self.0);
    }
}
