//! 512-bit vectors for x86-64 with AVX-512. The narrower ones are those of AVX2.

use std::arch::x86_64::*;

use super::Isa;
use super::avx2::{self, Xmm, Ymm};
use super::vector::{PART_LANES, Vector, lanes};
use super::x86::{ZERO_FROM_16, lanewise, operations, register, shifts};

pub(super) fn is_available() -> bool {
    avx2::is_available()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

pub(super) struct Avx512;

impl Isa for Avx512 {
    type Lanes8 = Xmm;
    type Lanes16 = Ymm;
    type Lanes32 = Zmm;
    type Twin = Ymm;
    type Register = Zmm;
    type Batch = Zmm;

    #[inline(always)]
    fn enter<T>(body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_avx512<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        // SAFETY: only `Simd::run` hands this type out, and only after `is_available`.
        unsafe { with_avx512(body) }
    }
}

register!(Zmm, __m512i);

impl Vector for Zmm {
    lanewise! {
        and = _mm512_and_si512,
        or = _mm512_or_si512,
        xor = _mm512_xor_si512,
        add = _mm512_add_epi16,
        sub = _mm512_sub_epi16,
        add_i16 = _mm512_adds_epi16,
        sub_i16 = _mm512_subs_epi16,
        add_u16 = _mm512_adds_epu16,
        min_i16 = _mm512_min_epi16,
        max_i16 = _mm512_max_epi16,
        min_u16 = _mm512_min_epu16,
        max_u16 = _mm512_max_epu16,
        mul_fraction = _mm512_mulhrs_epi16,
        add_i8 = _mm512_adds_epi8,
        sub_i8 = _mm512_subs_epi8,
        min_i8 = _mm512_min_epi8,
        max_i8 = _mm512_max_epi8,
        shuffle_bytes = _mm512_shuffle_epi8,
    }
    shifts! {
        shift_left = _mm512_sll_epi16,
        shift_right = _mm512_srl_epi16,
        shift_right_i16 = _mm512_sra_epi16,
    }
    operations! {
        fn splat(value: u16) -> Self = Self(_mm512_set1_epi16(value as i16));
        fn magnitude(self) -> Self = Self(_mm512_abs_epi16(self.0));
        fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) = {
            let (low, high) = match RUN {
                1 => (_mm512_unpacklo_epi16(self.0, other.0), _mm512_unpackhi_epi16(self.0, other.0)),
                2 => (_mm512_unpacklo_epi32(self.0, other.0), _mm512_unpackhi_epi32(self.0, other.0)),
                _ => (_mm512_unpacklo_epi64(self.0, other.0), _mm512_unpackhi_epi64(self.0, other.0)),
            };
            (Self(low), Self(high))
        };
        fn shuffle_bytes_or_zero(self, indices: Self) -> Self =
            self.shuffle_bytes(Self(_mm512_adds_epu8(indices.0, _mm512_set1_epi8(ZERO_FROM_16))));
        fn equal(self, other: Self) -> Self =
            Self(_mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0)));
        fn equal_bytes(self, other: Self) -> Self =
            Self(_mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)));
        fn swap_parts<const DISTANCE: usize>(self) -> Self = Self(match DISTANCE {
            1 => _mm512_shuffle_i64x2::<0b10_11_00_01>(self.0, self.0),
            _ => _mm512_shuffle_i64x2::<0b01_00_11_10>(self.0, self.0),
        });
        fn mask_bits(self) -> u64 = _mm512_movepi16_mask(self.0).into();
        fn sum_of_lanes(self) -> u32 =
            _mm512_reduce_add_epi32(_mm512_madd_epi16(self.0, Self::splat(1).0)) as u32;
        fn with_sign_of(self, other: Self) -> Self = {
            let magnitude = _mm512_maskz_mov_epi16(_mm512_test_epi16_mask(other.0, other.0), self.0);
            Self(_mm512_mask_sub_epi16(magnitude, _mm512_movepi16_mask(other.0), Self::zero().0, self.0))
        };
        fn one_hot(self) -> Self =
            Self(_mm512_sllv_epi16(Self::splat(1).0, self.and(Self::splat(15)).0));
        fn permute<const GROUP: usize>(self, pattern: Self) -> Self = if const { GROUP <= PART_LANES } {
            self.shuffle_bytes(pattern)
        } else {
            let group_start = lanes!(Self, |lane| lane / GROUP * GROUP);
            Self(_mm512_permutexvar_epi16(pattern.shift_right(1).or(group_start).0, self.0))
        };
    }
}
