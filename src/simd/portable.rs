//! 128-bit vectors through `wide`: NEON on AArch64, SSE2 on x86-64.

use wide::bytemuck::{cast, cast_slice, pod_read_unaligned};
use wide::{ShuffleExt, i8x16, i16x8, u8x16, u16x8, u32x4, u64x2};

use super::Isa;
use super::pair::Pair;
use super::vector::Vector;

/// Before SSE4.1, `wide` takes an unsigned minimum lane by lane.
const HAS_UNSIGNED_MIN: bool = cfg!(any(not(target_feature = "sse2"), target_feature = "sse4.1"));

pub(super) struct Portable;

impl Isa for Portable {
    type Lanes8 = u16x8;
    type Lanes16 = Pair<u16x8>;
    type Lanes32 = Pair<Pair<u16x8>>;
    type Twin = u16x8;
    type Register = u16x8;
    type Batch = Pair<u16x8>;

    #[inline(never)]
    fn enter<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
}

macro_rules! lanewise {
    ($($operation:ident = $function:expr;)*) => {$(
        #[inline(always)]
        fn $operation(self, other: Self) -> Self {
            cast($function(cast(self), cast(other)))
        }
    )*};
}

impl Vector for u16x8 {
    const HAS_BYTE_SHUFFLE: bool = cfg!(any(target_feature = "neon", target_feature = "ssse3"));
    /// NEON looks up in four registers at once. Without any shuffle, going lane by lane beats
    /// emulating many.
    const HAS_LOOK_UP: bool = !cfg!(target_feature = "ssse3");

    lanewise! {
        and = <u16x8 as std::ops::BitAnd>::bitand;
        or = <u16x8 as std::ops::BitOr>::bitor;
        xor = <u16x8 as std::ops::BitXor>::bitxor;
        add = <u16x8 as std::ops::Add>::add;
        sub = <u16x8 as std::ops::Sub>::sub;
        add_i16 = i16x8::saturating_add;
        sub_i16 = i16x8::saturating_sub;
        add_u16 = u16x8::saturating_add;
        min_i16 = i16x8::min;
        max_i16 = i16x8::max;
        mul_fraction = i16x8::mul_scale_round;
        add_i8 = i8x16::saturating_add;
        sub_i8 = i8x16::saturating_sub;
        min_i8 = i8x16::min;
        max_i8 = i8x16::max;
        equal = u16x8::simd_eq::<u16x8>;
        equal_bytes = u8x16::simd_eq::<u8x16>;
        shuffle_bytes = u8x16::shuffle;
        shuffle_bytes_or_zero = u8x16::shuffle_zeroing;
    }

    #[inline(always)]
    fn splat(value: u16) -> Self {
        u16x8::splat(value)
    }

    #[inline(always)]
    fn min_u16(self, other: Self) -> Self {
        if HAS_UNSIGNED_MIN { self.min(other) } else { self - self.saturating_sub(other) }
    }

    #[inline(always)]
    fn max_u16(self, other: Self) -> Self {
        if HAS_UNSIGNED_MIN { self.max(other) } else { other + self.saturating_sub(other) }
    }

    #[inline(always)]
    fn shuffle_lanes(self, pattern: Self) -> Self {
        if const { Self::HAS_BYTE_SHUFFLE } {
            return self.shuffle_bytes(pattern);
        }
        let (lanes, [a, b, c, d, e, f, g, h]) = (self.to_array(), (pattern >> 1_u32).to_array());
        let lane = |number: u16| lanes[usize::from(number & 7)];
        Self::from_array([lane(a), lane(b), lane(c), lane(d), lane(e), lane(f), lane(g), lane(h)])
    }

    #[inline(always)]
    fn look_up(table: &[u16], pattern: Self) -> Self {
        let (bytes, indices) = (cast_slice(table), cast(pattern));
        cast(match table.len() {
            16 => pod_read_unaligned::<[u8x16; 2]>(bytes).shuffle(indices),
            _ => pod_read_unaligned::<[u8x16; 4]>(bytes).shuffle(indices),
        })
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        cast::<_, i16x8>(self).unsigned_abs()
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        self << bits
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self >> bits
    }

    #[inline(always)]
    fn shift_right_i16(self, bits: u32) -> Self {
        cast(cast::<_, i16x8>(self) >> bits)
    }

    #[inline(always)]
    fn swap_parts<const DISTANCE: usize>(self) -> Self {
        unreachable!("this vector has one part")
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) {
        macro_rules! as_lanes_of {
            ($vector:ty) => {{
                let (a, b): ($vector, $vector) = (cast(self), cast(other));
                (cast(a.interleave_low(b)), cast(a.interleave_high(b)))
            }};
        }
        match RUN {
            1 => as_lanes_of!(u16x8),
            2 => as_lanes_of!(u32x4),
            _ => as_lanes_of!(u64x2),
        }
    }

    #[inline(always)]
    fn sum_of_lanes(self) -> u32 {
        cast::<_, i16x8>(self).dot(i16x8::splat(1)).reduce_add() as u32
    }

    #[inline(always)]
    fn mask_bits(self) -> u64 {
        cast::<_, i16x8>(self).to_bitmask().into()
    }
}
