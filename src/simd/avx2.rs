//! 128-bit and 256-bit vectors for x86-64 with AVX2.

use std::arch::x86_64::*;

use super::Isa;
use super::pair::Pair;
use super::vector::Vector;
use super::x86::{ZERO_FROM_16, lanewise, operations, register, shifts};

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

pub(super) struct Avx2;

impl Isa for Avx2 {
    type Lanes8 = Xmm;
    type Lanes16 = Ymm;
    type Lanes32 = Pair<Ymm>;
    type Twin = Ymm;
    type Register = Ymm;
    type Batch = Pair<Ymm>;

    #[inline(always)]
    fn enter<T>(body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        // SAFETY: only `Simd::run` hands this type out, and only after `is_available`.
        unsafe { with_avx2(body) }
    }
}

register!(Xmm, __m128i);

impl Vector for Xmm {
    lanewise! {
        and = _mm_and_si128,
        or = _mm_or_si128,
        xor = _mm_xor_si128,
        add = _mm_add_epi16,
        sub = _mm_sub_epi16,
        add_i16 = _mm_adds_epi16,
        sub_i16 = _mm_subs_epi16,
        add_u16 = _mm_adds_epu16,
        min_i16 = _mm_min_epi16,
        max_i16 = _mm_max_epi16,
        min_u16 = _mm_min_epu16,
        max_u16 = _mm_max_epu16,
        mul_fraction = _mm_mulhrs_epi16,
        with_sign_of = _mm_sign_epi16,
        add_i8 = _mm_adds_epi8,
        sub_i8 = _mm_subs_epi8,
        min_i8 = _mm_min_epi8,
        max_i8 = _mm_max_epi8,
        shuffle_bytes = _mm_shuffle_epi8,
        equal = _mm_cmpeq_epi16,
        equal_bytes = _mm_cmpeq_epi8,
    }
    shifts! {
        shift_left = _mm_sll_epi16,
        shift_right = _mm_srl_epi16,
        shift_right_i16 = _mm_sra_epi16,
    }
    operations! {
        fn splat(value: u16) -> Self = Self(_mm_set1_epi16(value as i16));
        fn magnitude(self) -> Self = Self(_mm_abs_epi16(self.0));
        fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) = {
            let (low, high) = match RUN {
                1 => (_mm_unpacklo_epi16(self.0, other.0), _mm_unpackhi_epi16(self.0, other.0)),
                2 => (_mm_unpacklo_epi32(self.0, other.0), _mm_unpackhi_epi32(self.0, other.0)),
                _ => (_mm_unpacklo_epi64(self.0, other.0), _mm_unpackhi_epi64(self.0, other.0)),
            };
            (Self(low), Self(high))
        };
        fn shuffle_bytes_or_zero(self, indices: Self) -> Self =
            self.shuffle_bytes(Self(_mm_adds_epu8(indices.0, _mm_set1_epi8(ZERO_FROM_16))));
        fn mask_bits(self) -> u64 =
            _mm_movemask_epi8(_mm_packs_epi16(self.0, _mm_setzero_si128())) as u64;
    }

    #[inline(always)]
    fn swap_parts<const DISTANCE: usize>(self) -> Self {
        unreachable!("this vector has one part")
    }
}

register!(Ymm, __m256i);

impl Vector for Ymm {
    lanewise! {
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        add = _mm256_add_epi16,
        sub = _mm256_sub_epi16,
        add_i16 = _mm256_adds_epi16,
        sub_i16 = _mm256_subs_epi16,
        add_u16 = _mm256_adds_epu16,
        min_i16 = _mm256_min_epi16,
        max_i16 = _mm256_max_epi16,
        min_u16 = _mm256_min_epu16,
        max_u16 = _mm256_max_epu16,
        mul_fraction = _mm256_mulhrs_epi16,
        with_sign_of = _mm256_sign_epi16,
        add_i8 = _mm256_adds_epi8,
        sub_i8 = _mm256_subs_epi8,
        min_i8 = _mm256_min_epi8,
        max_i8 = _mm256_max_epi8,
        shuffle_bytes = _mm256_shuffle_epi8,
        equal = _mm256_cmpeq_epi16,
        equal_bytes = _mm256_cmpeq_epi8,
    }
    shifts! {
        shift_left = _mm256_sll_epi16,
        shift_right = _mm256_srl_epi16,
        shift_right_i16 = _mm256_sra_epi16,
    }
    operations! {
        fn splat(value: u16) -> Self = Self(_mm256_set1_epi16(value as i16));
        fn magnitude(self) -> Self = Self(_mm256_abs_epi16(self.0));
        fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) = {
            let (low, high) = match RUN {
                1 => (_mm256_unpacklo_epi16(self.0, other.0), _mm256_unpackhi_epi16(self.0, other.0)),
                2 => (_mm256_unpacklo_epi32(self.0, other.0), _mm256_unpackhi_epi32(self.0, other.0)),
                _ => (_mm256_unpacklo_epi64(self.0, other.0), _mm256_unpackhi_epi64(self.0, other.0)),
            };
            (Self(low), Self(high))
        };
        fn shuffle_bytes_or_zero(self, indices: Self) -> Self =
            self.shuffle_bytes(Self(_mm256_adds_epu8(indices.0, _mm256_set1_epi8(ZERO_FROM_16))));
        fn swap_parts<const DISTANCE: usize>(self) -> Self = Self(_mm256_permute4x64_epi64::<0b01_00_11_10>(self.0));
        fn sum_of_lanes(self) -> u32 = {
            let pairs = _mm256_madd_epi16(self.0, Self::splat(1).0);
            let fours = _mm_add_epi32(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
            let eights = _mm_add_epi32(fours, _mm_srli_si128::<8>(fours));
            _mm_cvtsi128_si32(_mm_add_epi32(eights, _mm_srli_si128::<4>(eights))) as u32
        };
        fn is_all_set(self) -> bool = _mm256_movemask_epi8(self.0) == -1;
        fn mask_bits(self) -> u64 = {
            let (low, high) = (_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u64
        };
    }
}
