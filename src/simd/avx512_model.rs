//! The AVX-512 instructions that the backend uses, lane by lane, after Intel's description of them.
//! Only `make check-avx512` compiles it.

use core::array::from_fn;

use wide::bytemuck::cast;

#[allow(non_camel_case_types, reason = "it stands in for the real type")]
pub(super) type __m512i = [u64; 8];

macro_rules! each_lane {
    ($($name:ident: $lane:ty, |$a:ident $(, $b:ident)?| $result:expr;)*) => {$(
        pub(super) fn $name($a: __m512i $(, $b: __m512i)?) -> __m512i {
            type Lanes = [$lane; 64 / size_of::<$lane>()];
            cast::<Lanes, _>(from_fn(|lane| {
                let $a = cast::<_, Lanes>($a)[lane];
                $(let $b = cast::<_, Lanes>($b)[lane];)?
                $result
            }))
        }
    )*};
}
each_lane! {
    _mm512_and_si512: u64, |a, b| a & b;
    _mm512_or_si512: u64, |a, b| a | b;
    _mm512_xor_si512: u64, |a, b| a ^ b;
    _mm512_add_epi8: u8, |a, b| a.wrapping_add(b);
    _mm512_add_epi16: u16, |a, b| a.wrapping_add(b);
    _mm512_add_epi32: u32, |a, b| a.wrapping_add(b);
    _mm512_sub_epi8: u8, |a, b| a.wrapping_sub(b);
    _mm512_sub_epi16: u16, |a, b| a.wrapping_sub(b);
    _mm512_sub_epi32: u32, |a, b| a.wrapping_sub(b);
    _mm512_min_epu8: u8, |a, b| a.min(b);
    _mm512_min_epu16: u16, |a, b| a.min(b);
    _mm512_min_epu32: u32, |a, b| a.min(b);
    _mm512_max_epu8: u8, |a, b| a.max(b);
    _mm512_max_epu16: u16, |a, b| a.max(b);
    _mm512_max_epu32: u32, |a, b| a.max(b);
    _mm512_min_epi8: i8, |a, b| a.min(b);
    _mm512_min_epi16: i16, |a, b| a.min(b);
    _mm512_max_epi8: i8, |a, b| a.max(b);
    _mm512_max_epi16: i16, |a, b| a.max(b);
    _mm512_adds_epi8: i8, |a, b| a.saturating_add(b);
    _mm512_adds_epi16: i16, |a, b| a.saturating_add(b);
    _mm512_subs_epi8: i8, |a, b| a.saturating_sub(b);
    _mm512_subs_epi16: i16, |a, b| a.saturating_sub(b);
    _mm512_adds_epu8: u8, |a, b| a.saturating_add(b);
    _mm512_adds_epu16: u16, |a, b| a.saturating_add(b);
    _mm512_abs_epi8: i8, |a| a.wrapping_abs();
    _mm512_abs_epi16: i16, |a| a.wrapping_abs();
}

/// Models the instructions that turn a scalar into lanes, or lanes into a mask with a bit for each.
macro_rules! of_width {
    ($($lane:ty: $set:ident $from_mask:ident $signs:ident $equal:ident;)*) => {$(
        #[allow(dead_code, reason = "each width has all four")]
        pub(super) fn $set(value: $lane) -> __m512i {
            cast([value; 64 / size_of::<$lane>()])
        }

        #[allow(dead_code, reason = "each width has all four")]
        pub(super) fn $from_mask(mask: u64) -> __m512i {
            cast::<[$lane; 64 / size_of::<$lane>()], _>(from_fn(|lane| -((mask >> lane & 1) as $lane)))
        }

        #[allow(dead_code, reason = "each width has all four")]
        pub(super) fn $signs(a: __m512i) -> u64 {
            let lanes: [$lane; 64 / size_of::<$lane>()] = cast(a);
            mask_of(lanes.into_iter().map(|lane| lane < 0))
        }

        #[allow(dead_code, reason = "each width has all four")]
        pub(super) fn $equal(a: __m512i, b: __m512i) -> u64 {
            let [a, b]: [[$lane; 64 / size_of::<$lane>()]; 2] = [cast(a), cast(b)];
            mask_of(a.into_iter().zip(b).map(|(a, b)| a == b))
        }
    )*};
}
of_width! {
    i8: _mm512_set1_epi8 _mm512_movm_epi8 _mm512_movepi8_mask _mm512_cmpeq_epi8_mask;
    i16: _mm512_set1_epi16 _mm512_movm_epi16 _mm512_movepi16_mask _mm512_cmpeq_epi16_mask;
    i32: _mm512_set1_epi32 _mm512_movm_epi32 _mm512_movepi32_mask _mm512_cmpeq_epi32_mask;
    i64: _mm512_set1_epi64 _mm512_movm_epi64 _mm512_movepi64_mask _mm512_cmpeq_epi64_mask;
}

fn mask_of(lanes: impl Iterator<Item = bool>) -> u64 {
    lanes.enumerate().fold(0, |mask, (lane, is_set)| mask | u64::from(is_set) << lane)
}

/// The number of bits to shift by, which x86 passes in a vector.
pub(super) fn _mm_cvtsi32_si128(count: i32) -> u32 {
    count as u32
}

pub(super) fn _mm512_sll_epi16(a: __m512i, count: u32) -> __m512i {
    cast(cast::<_, [u16; 32]>(a).map(|lane| lane.unbounded_shl(count)))
}

pub(super) fn _mm512_srl_epi16(a: __m512i, count: u32) -> __m512i {
    cast(cast::<_, [u16; 32]>(a).map(|lane| lane.unbounded_shr(count)))
}

pub(super) fn _mm512_shuffle_epi8(a: __m512i, indices: __m512i) -> __m512i {
    let [a, indices]: [[u8; 64]; 2] = [cast(a), cast(indices)];
    cast::<[u8; 64], _>(from_fn(|byte| match indices[byte] {
        0x80.. => 0,
        index => a[byte / 16 * 16 + usize::from(index % 16)],
    }))
}

pub(super) fn _mm512_shuffle_i64x2<const PARTS: usize>(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|lane| [a, b][lane / 4][(PARTS >> (lane / 2 * 2)) % 4 * 2 + lane % 2])
}

macro_rules! unpacking {
    ($($name:ident: $run:literal from $start:literal;)*) => {$(
        pub(super) fn $name(a: __m512i, b: __m512i) -> __m512i {
            let sources: [[u8; 64]; 2] = [cast(a), cast(b)];
            cast::<[u8; 64], _>(from_fn(|byte| {
                let run = byte % 16 / $run;
                sources[run % 2][byte / 16 * 16 + $start + run / 2 * $run + byte % $run]
            }))
        }
    )*};
}
unpacking! {
    _mm512_unpacklo_epi8: 1 from 0;
    _mm512_unpackhi_epi8: 1 from 8;
    _mm512_unpacklo_epi16: 2 from 0;
    _mm512_unpackhi_epi16: 2 from 8;
    _mm512_unpacklo_epi32: 4 from 0;
    _mm512_unpackhi_epi32: 4 from 8;
    _mm512_unpacklo_epi64: 8 from 0;
    _mm512_unpackhi_epi64: 8 from 8;
}
