//! 128-bit vectors through `wide`, for any CPU. On x86-64 they are SSE2. Where `wide` knows no
//! vectors, they are arrays.

use core::ops::{Add, Sub};

use wide::bytemuck::{bytes_of, cast};
use wide::{f32x4, i8x16, i16x8, i16x16, i32x4, u8x16, u16x8, u32x4, u64x2};

use super::intrinsics::{by_width, lanewise, operations, register};
use super::operations::{Arithmetic, Lane, Logic, Scaling, Shuffles, Summaries, look_up_by_bytes};
use super::vector::{PART, Vector};

/// Whether the build may assume an instruction that shuffles bytes. SSE2 has none. The shuffle is
/// then a call, because emulating it in place would make the kernel ten times as large.
pub(super) const HAS_BYTE_SHUFFLE: bool =
    cfg!(any(target_feature = "ssse3", target_feature = "simd128"));

pub(super) type Stride<T> = Quad<T>;

register!(Quad, u8x16);

macro_rules! lanes_of {
    ($vector:expr) => {
        cast($vector.0)
    };
}

macro_rules! register_of {
    ($lanes:expr) => {
        cast::<_, u8x16>($lanes)
    };
}

/// Evaluates an expression of vectors, each cut as the `wide` type that is given.
macro_rules! cut_as {
    ($lanes:ty, $($name:ident = $vector:expr),* => $expression:expr) => {{
        $(let $name: $lanes = lanes_of!($vector);)*
        Quad::new(register_of!($expression))
    }};
}

#[inline(always)]
fn add<V: Add<Output = V>>(a: V, b: V) -> V {
    a + b
}

#[inline(always)]
fn sub<V: Sub<Output = V>>(a: V, b: V) -> V {
    a - b
}

impl<T: Lane> Logic for Quad<T> {
    type Lane = T;
    type As<U: Lane> = Quad<U>;

    operations! {
        fn and(self, other: Self) -> Self = Self::new(self.0 & other.0);
        fn or(self, other: Self) -> Self = Self::new(self.0 | other.0);
        fn xor(self, other: Self) -> Self = Self::new(self.0 ^ other.0);
        fn splat(value: u32) -> Self = Self::new(by_width!(
            u8x16::splat(value as u8),
            cast(u16x8::splat(value as u16)),
            cast(u32x4::splat(value))
        ));
    }
}

impl<T: Lane> Arithmetic for Quad<T> {
    lanewise! {
        wrapping_add = add::<u8x16>, add::<u16x8>, add::<u32x4>;
        wrapping_sub = sub::<u8x16>, sub::<u16x8>, sub::<u32x4>;
        min_signed = i8x16::min, i16x8::min;
        max_signed = i8x16::max, i16x8::max;
        add_signed = i8x16::saturating_add, i16x8::saturating_add;
        sub_signed = i8x16::saturating_sub, i16x8::saturating_sub;
        add_unsigned = u8x16::saturating_add, u16x8::saturating_add;
        equal = u8x16::simd_eq::<u8x16>, u16x8::simd_eq::<u16x8>;
    }
    operations! {
        // Without SSE4.1, `wide` would compare unsigned lanes of 16 or 32 bits one by one. These
        // forms keep the work in vector registers.
        fn min_unsigned(self, other: Self) -> Self = by_width!(
            cut_as!(u8x16, a = self, b = other => a.min(b)),
            cut_as!(u16x8, a = self, b = other => a - a.saturating_sub(b)),
            cut_as!(u32x4, a = self, b = other => a ^ ((a ^ b) & a.simd_gt(b)))
        );
        fn max_unsigned(self, other: Self) -> Self = by_width!(
            cut_as!(u8x16, a = self, b = other => a.max(b)),
            cut_as!(u16x8, a = self, b = other => b + a.saturating_sub(b)),
            cut_as!(u32x4, a = self, b = other => b ^ ((a ^ b) & a.simd_gt(b)))
        );
        fn all_set_by_eights(self) -> Self = cut_as!(u64x2, a = self => a.simd_eq(u64x2::MAX));
        fn is_negative(self) -> Self = by_width!(
            cut_as!(i8x16, a = self => a.is_negative()),
            cut_as!(i16x8, a = self => a.is_negative())
        );
        fn magnitude(self) -> Self = by_width!(
            self.min_unsigned(Self::zero().wrapping_sub(self)),
            cut_as!(i16x8, a = self => a.unsigned_abs())
        );
        fn shift_left(self, bits: u32) -> Self = cut_as!(u16x8, a = self => a << bits);
        fn shift_right(self, bits: u32) -> Self = cut_as!(u16x8, a = self => a >> bits);
    }
}

/// The byte shuffle as a call. Most x86 CPUs without AVX2 still have SSSE3, which does it in one
/// instruction in place of a loop over 16 bytes.
///
/// C's calling convention passes the vectors in registers, and Rust's would pass them through memory.
#[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
#[inline(never)]
extern "C" fn shuffle_out_of_line(table: u8x16, indices: u8x16) -> u8x16 {
    #[cfg(target_arch = "x86_64")]
    if super::detect::cpu_has!("ssse3") {
        #[target_feature(enable = "ssse3")]
        extern "C" fn shuffle(table: u8x16, indices: u8x16) -> u8x16 {
            cast(core::arch::x86_64::_mm_shuffle_epi8(cast(table), cast(indices)))
        }
        // SAFETY: the CPU has SSSE3.
        return unsafe { shuffle(table, indices) };
    }
    look_up_by_bytes(bytes_of(&table), indices)
}

impl<T: Lane> Shuffles for Quad<T> {
    const HAS_WIDE_LOOK_UP: bool = !HAS_BYTE_SHUFFLE;

    operations! {
        fn look_up(self, indices: Self) -> Self = if const { HAS_BYTE_SHUFFLE } {
            Self::new(self.0.shuffle(indices.0))
        } else {
            Self::new(shuffle_out_of_line(self.0, indices.0))
        };
        fn look_up_or_zero(self, indices: Self) -> Self =
            Self::new(self.look_up(indices).0 & indices.0.min(u8x16::splat(15)).simd_eq(indices.0));
        fn zip(self, other: Self, bytes: usize) -> (Self, Self) = {
            macro_rules! in_runs_of {
                ($lanes:ty) => {(
                    cut_as!($lanes, a = self, b = other => a.interleave_low(b)),
                    cut_as!($lanes, a = self, b = other => a.interleave_high(b)),
                )};
            }
            match bytes {
                1 => in_runs_of!(u8x16),
                2 => in_runs_of!(u16x8),
                4 => in_runs_of!(u32x4),
                _ => in_runs_of!(u64x2),
            }
        };
        // Zipping two vectors of n lanes log2(n) + 1 times restores them, so log2(n) zips undo one.
        fn unzip(self, other: Self) -> (Self, Self) =
            (0..Self::LANES.ilog2()).fold((self, other), |(a, b), _| a.zip(b, T::BYTES));
    }

    /// Swaps by rotating wider lanes, which needs no byte shuffle and so no call.
    #[inline(always)]
    fn swap_within_parts<const DISTANCE: usize>(mut self) -> Self {
        let bytes = DISTANCE * T::BYTES % PART;
        if bytes & 1 != 0 {
            self = cut_as!(u16x8, a = self => a << 8_u32 | a >> 8_u32);
        }
        if bytes & 2 != 0 {
            self = cut_as!(u32x4, a = self => a << 16_u32 | a >> 16_u32);
        }
        if bytes & 4 != 0 {
            self = cut_as!(u64x2, a = self => a << 32_u32 | a >> 32_u32);
        }
        if bytes & 8 != 0 {
            self = cut_as!(u64x2, a = self => a.interleave_high(a).interleave_low(a));
        }
        self
    }

    #[inline(always)]
    fn swap_parts(self, _distance: usize) -> Self {
        unreachable!("this vector has one part")
    }
}

impl<T: Lane> Summaries for Quad<T> {
    operations! {
        fn byte_signs(self) -> u64 = self.0.to_bitmask().into();
    }
}

impl Scaling for Quad<u16> {
    operations! {
        fn mul_fraction(self, other: Self) -> Self =
            cut_as!(i16x8, a = self, b = other => a.mul_scale_round(b));
        fn pack(self, other: Self) -> Quad<u8> =
            Quad::new(cast(i8x16::from_i16x16_saturate(cast::<_, i16x16>([self.0, other.0]))));
        fn pack_32_bits(self, other: Self) -> Self =
            Self::new(cast(i16x8::from_i32x8_saturate(cast([self.0, other.0]))));
        fn round_floats(self) -> Self = cut_as!(f32x4, a = self => (a + f32x4::splat(0.5)).fast_trunc_int());
        fn is_above(self, other: Self) -> Self = cut_as!(i16x8, a = self, b = other => a.simd_gt(b));
        fn add_halves(self, halves: Self) -> Self =
            cut_as!(i16x8, a = halves => a.dot(i16x8::splat(1)) + cast::<_, i32x4>(self.0));
        fn add_bytes(self, bytes: Quad<u8>) -> Self = {
            let pairs: Self = bytes.view();
            self.add_halves(pairs.and(Self::splat(0xFF)).wrapping_add(pairs.shift_right(8)))
        };
        fn total<T>(self) -> u32 = cast::<_, i32x4>(self.0).reduce_add() as u32;
    }
}
