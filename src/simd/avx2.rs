//! 128-bit and 256-bit vectors for x86-64 with AVX2.

use core::arch::x86_64::*;

use super::intrinsics::{by_width, lanewise, operations, register};
use super::operations::{Arithmetic, Lane, Logic, Scaling, Shuffles, Summaries};
use super::pair::Pair;
use super::vector::{Vector, bytes};
use super::x86::{lanes_of, opaque, register_of, shuffles_within_parts, unseen};
use super::{Isa, Routine};

pub(super) fn is_available() -> bool {
    super::detect::cpu_has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt")
}

pub(super) struct Avx2;

impl Isa for Avx2 {
    type Bytes16<T: Lane> = Xmm<T>;
    type Bytes32<T: Lane> = Ymm<T>;
    type Bytes64<T: Lane> = Pair<Ymm<T>>;
    type Register<T: Lane> = Ymm<T>;
    type Stride<T: Lane> = Ymm<T>;
    type Samples = Ymm<u16>;

    #[inline(always)]
    fn enter<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: only `Simd` hands this type out, and only after `is_available`.
        unsafe { S::avx2(body) }
    }

    #[inline(always)]
    fn step<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: as above.
        unsafe { S::avx2_step(body) }
    }
}

register!(Xmm, __m128i);

impl<T: Lane> Logic for Xmm<T> {
    type Lane = T;
    type As<U: Lane> = Xmm<U>;

    opaque!(__m128i, xmm_reg, "avx2");
    lanewise! {
        and = _mm_and_si128;
        or = _mm_or_si128;
        xor = _mm_xor_si128;
    }
    operations! {
        fn splat(value: u32) -> Self = Self::new(by_width!(
            _mm_set1_epi8(value as i8),
            _mm_set1_epi16(value as i16),
            _mm_set1_epi32(value as i32)
        ));
        fn blend(self, if_set: Self, if_clear: Self) -> Self =
            Self::new(_mm_blendv_epi8(if_clear.0, if_set.0, self.0));
    }
}

impl<T: Lane> Arithmetic for Xmm<T> {
    lanewise! {
        wrapping_add = _mm_add_epi8, _mm_add_epi16, _mm_add_epi32;
        wrapping_sub = _mm_sub_epi8, _mm_sub_epi16, _mm_sub_epi32;
        min_unsigned = _mm_min_epu8, _mm_min_epu16, _mm_min_epu32;
        max_unsigned = _mm_max_epu8, _mm_max_epu16, _mm_max_epu32;
        min_signed = _mm_min_epi8, _mm_min_epi16;
        max_signed = _mm_max_epi8, _mm_max_epi16;
        add_signed = _mm_adds_epi8, _mm_adds_epi16;
        sub_signed = _mm_subs_epi8, _mm_subs_epi16;
        add_unsigned = _mm_adds_epu8, _mm_adds_epu16;
        equal = _mm_cmpeq_epi8, _mm_cmpeq_epi16;
        with_sign_of = _mm_sign_epi8, _mm_sign_epi16;
    }
    operations! {
        fn all_set_by_eights(self) -> Self = Self::new(_mm_cmpeq_epi64(self.0, Self::ones().0));
        fn magnitude(self) -> Self = Self::new(by_width!(_mm_abs_epi8(self.0), _mm_abs_epi16(self.0)));
        fn shift_left(self, bits: u32) -> Self =
            Self::new(_mm_sll_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn shift_right(self, bits: u32) -> Self =
            Self::new(_mm_srl_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn is_negative(self) -> Self =
            Self::new(by_width!(_mm_cmpgt_epi8(Self::zero().0, self.0), _mm_srai_epi16::<15>(self.0)));
        fn select_by_sign(self, if_negative: Self, otherwise: Self) -> Self =
            Self::new(_mm_blendv_epi8(otherwise.0, if_negative.0, by_width!(self, self.is_negative()).0));
    }
}

impl<T: Lane> Shuffles for Xmm<T> {
    shuffles_within_parts! {
        _mm_shuffle_epi8;
        1 => _mm_unpacklo_epi8 _mm_unpackhi_epi8,
        2 => _mm_unpacklo_epi16 _mm_unpackhi_epi16,
        4 => _mm_unpacklo_epi32 _mm_unpackhi_epi32,
        _ => _mm_unpacklo_epi64 _mm_unpackhi_epi64
    }

    #[inline(always)]
    fn swap_parts(self, _distance: usize) -> Self {
        unreachable!("this vector has one part")
    }
}

impl<T: Lane> Summaries for Xmm<T> {
    operations! {
        fn byte_signs(self) -> u64 = (_mm_movemask_epi8(self.0) as u16).into();
    }
}

register!(Ymm, __m256i);

impl<T: Lane> Logic for Ymm<T> {
    type Lane = T;
    type As<U: Lane> = Ymm<U>;

    opaque!(__m256i, ymm_reg, "avx2");
    lanewise! {
        and = _mm256_and_si256;
        or = _mm256_or_si256;
        xor = _mm256_xor_si256;
    }
    operations! {
        fn splat(value: u32) -> Self = Self::new(by_width!(
            _mm256_set1_epi8(value as i8),
            _mm256_set1_epi16(value as i16),
            _mm256_set1_epi32(value as i32)
        ));
        fn blend(self, if_set: Self, if_clear: Self) -> Self =
            Self::new(_mm256_blendv_epi8(if_clear.0, if_set.0, self.0));
    }
}

impl<T: Lane> Arithmetic for Ymm<T> {
    lanewise! {
        wrapping_add = _mm256_add_epi8, _mm256_add_epi16, _mm256_add_epi32;
        wrapping_sub = _mm256_sub_epi8, _mm256_sub_epi16, _mm256_sub_epi32;
        min_unsigned = _mm256_min_epu8, _mm256_min_epu16, _mm256_min_epu32;
        max_unsigned = _mm256_max_epu8, _mm256_max_epu16, _mm256_max_epu32;
        min_signed = _mm256_min_epi8, _mm256_min_epi16;
        max_signed = _mm256_max_epi8, _mm256_max_epi16;
        add_signed = _mm256_adds_epi8, _mm256_adds_epi16;
        sub_signed = _mm256_subs_epi8, _mm256_subs_epi16;
        add_unsigned = _mm256_adds_epu8, _mm256_adds_epu16;
        equal = _mm256_cmpeq_epi8, _mm256_cmpeq_epi16;
        with_sign_of = _mm256_sign_epi8, _mm256_sign_epi16;
    }
    operations! {
        fn all_set_by_eights(self) -> Self = Self::new(_mm256_cmpeq_epi64(self.0, Self::ones().0));
        fn magnitude(self) -> Self = Self::new(by_width!(_mm256_abs_epi8(self.0), _mm256_abs_epi16(self.0)));
        fn shift_left(self, bits: u32) -> Self =
            Self::new(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn shift_right(self, bits: u32) -> Self =
            Self::new(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(bits as i32)));
        fn is_negative(self) -> Self =
            Self::new(by_width!(_mm256_cmpgt_epi8(Self::zero().0, self.0), _mm256_srai_epi16::<15>(self.0)));
        fn select_by_sign(self, if_negative: Self, otherwise: Self) -> Self =
            Self::new(_mm256_blendv_epi8(otherwise.0, if_negative.0, by_width!(self, self.is_negative()).0));
    }
}

impl<T: Lane> Shuffles for Ymm<T> {
    shuffles_within_parts! {
        _mm256_shuffle_epi8;
        1 => _mm256_unpacklo_epi8 _mm256_unpackhi_epi8,
        2 => _mm256_unpacklo_epi16 _mm256_unpackhi_epi16,
        4 => _mm256_unpacklo_epi32 _mm256_unpackhi_epi32,
        _ => _mm256_unpacklo_epi64 _mm256_unpackhi_epi64
    }

    /// Given the intrinsic, the optimiser would choose `vpermq`, which takes twice as long on AMD's cores.
    #[inline(always)]
    fn swap_parts(self, _distance: usize) -> Self {
        #[inline]
        #[target_feature(enable = "avx2")]
        fn in_assembly(register: __m256i) -> __m256i {
            let swapped;
            // SAFETY: the instruction touches no memory.
            unsafe {
                core::arch::asm!(
                    "vperm2i128 {0}, {1}, {1}, 1", lateout(ymm_reg) swapped, in(ymm_reg) register,
                    options(pure, nomem, nostack, preserves_flags)
                );
            }
            swapped
        }
        // SAFETY: only `Simd` hands this type out, on a CPU that has AVX2.
        Self::new(unsafe { in_assembly(self.0) })
    }
}

impl<T: Lane> Summaries for Ymm<T> {
    operations! {
        fn byte_signs(self) -> u64 = (_mm256_movemask_epi8(self.0) as u32).into();
    }
}

impl Scaling for Ymm<u16> {
    operations! {
        fn mul_fraction(self, other: Self) -> Self = Self::new(_mm256_mulhrs_epi16(self.0, other.0));
        fn pack(self, other: Self) -> Ymm<u8> = Ymm::new(_mm256_packs_epi16(self.0, other.0));
        fn pack_32_bits(self, other: Self) -> Self = Self::new(_mm256_packs_epi32(self.0, other.0));
        fn in_order(self) -> Self = Self::new(_mm256_permute4x64_epi64::<0b11_01_10_00>(self.0));
        fn round_floats(self) -> Self =
            Self::new(_mm256_cvttps_epi32(_mm256_add_ps(_mm256_castsi256_ps(self.0), _mm256_set1_ps(0.5))));
        fn is_above(self, other: Self) -> Self = Self::new(_mm256_cmpgt_epi16(self.0, other.0));
        fn add_halves(self, halves: Self) -> Self =
            Self::new(_mm256_add_epi32(self.0, _mm256_madd_epi16(halves.0, Self::splat(1).0)));
        fn add_bytes(self, bytes: Ymm<u8>) -> Self =
            Self::new(_mm256_add_epi32(self.0, _mm256_sad_epu8(bytes.0, Self::zero().0)));
        fn total<T>(self) -> u32 = {
            let four = _mm_add_epi32(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            let two = _mm_add_epi32(four, _mm_srli_si128::<8>(four));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_si128::<4>(two))) as u32
        };
    }
}
