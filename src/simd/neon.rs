//! 128-bit vectors for ARM with NEON, where they stand in for the portable ones.

#[cfg(not(target_arch = "arm"))]
use core::arch::{aarch64::uint8x16_t as Register, aarch64::*, asm};

use super::intrinsics::{by_width, lanewise, operations, register};
#[cfg(target_arch = "arm")]
use super::neon32::*;
use super::operations::{Arithmetic, Lane, Logic, Scaling, Shuffles, Summaries};
use super::vector::{LaneBits, Reduction, Vector, bytes, reduce_by_swaps};

pub(super) const HAS_BYTE_SHUFFLE: bool = true;

/// NEON loads and stores two registers in one instruction.
pub(super) type Stride<T> = super::pair::Pair<Quad<T>>;

register!(Quad, Register);

/// Gives the same bits under another type. NEON has a type for each width and sign of lane.
#[inline(always)]
pub(super) fn recut<From: Copy, To: Copy>(register: From) -> To {
    assert!(size_of::<From>() == size_of::<To>());
    // SAFETY: the NEON backend gives it only registers and integers, for which any bits are valid.
    unsafe { core::mem::transmute_copy(&register) }
}

macro_rules! lanes_of {
    ($vector:expr) => {
        recut($vector.0)
    };
}

macro_rules! register_of {
    ($lanes:expr) => {
        recut::<_, Register>($lanes)
    };
}

/// Applies an intrinsic to vectors, whatever lanes it takes and gives.
macro_rules! apply {
    ($intrinsic:ident($($vector:expr),*)) => {
        Quad::new(register_of!($intrinsic($(lanes_of!($vector)),*)))
    };
}

/// As `apply`, but on AArch64 in assembly. This saves an instruction in each use: given the intrinsic, the
/// compiler would make two.
macro_rules! exactly {
    ($instruction:literal, $intrinsic:ident($a:expr, $b:expr)) => {{
        let result;
        #[cfg(target_arch = "arm")]
        {
            result = register_of!($intrinsic(lanes_of!($a), lanes_of!($b)));
        }
        #[cfg(not(target_arch = "arm"))]
        asm!(
            $instruction, lateout(vreg) result, in(vreg) $a.0, in(vreg) $b.0,
            options(pure, nomem, nostack, preserves_flags)
        );
        Quad::new(result)
    }};
}

impl<T: Lane> Logic for Quad<T> {
    type Lane = T;
    type As<U: Lane> = Quad<U>;

    lanewise! {
        and = vandq_u8;
        or = vorrq_u8;
        xor = veorq_u8;
    }
    operations! {
        fn splat(value: u32) -> Self = Self::new(by_width!(
            vdupq_n_u8(value as u8),
            recut(vdupq_n_u16(value as u16)),
            recut(vdupq_n_u32(value))
        ));
        fn select(self, if_set: Self, if_clear: Self) -> Self = apply!(vbslq_u8(self, if_set, if_clear));
    }
    // On 32-bit ARM every operation is assembly, and so is opaque already.
    #[cfg(not(target_arch = "arm"))]
    operations! {
        fn opaque(self) -> Self = {
            let mut register = self.0;
            asm!("/* {:v} */", inout(vreg) register, options(pure, nomem, nostack, preserves_flags));
            Self::new(register)
        };
    }
}

impl<T: Lane> Arithmetic for Quad<T> {
    lanewise! {
        wrapping_add = vaddq_u8, vaddq_u16, vaddq_u32;
        wrapping_sub = vsubq_u8, vsubq_u16, vsubq_u32;
        min_unsigned = vminq_u8, vminq_u16, vminq_u32;
        max_unsigned = vmaxq_u8, vmaxq_u16, vmaxq_u32;
        min_signed = vminq_s8, vminq_s16;
        max_signed = vmaxq_s8, vmaxq_s16;
        add_signed = vqaddq_s8, vqaddq_s16;
        sub_signed = vqsubq_s8, vqsubq_s16;
        add_unsigned = vqaddq_u8, vqaddq_u16;
        equal = vceqq_u8, vceqq_u16;
    }
    operations! {
        fn has_bit(self, bit: Self) -> Self = by_width!(
            exactly!("cmtst {:v}.16b, {:v}.16b, {:v}.16b", vtstq_u8(self, bit)),
            exactly!("cmtst {:v}.8h, {:v}.8h, {:v}.8h", vtstq_u16(self, bit))
        );
        fn with_sign_of(self, other: Self) -> Self = {
            let sign = other.max_signed(Self::ones()).opaque().min_signed(Self::splat(1));
            by_width!(apply!(vmulq_s8(self, sign)), apply!(vmulq_s16(self, sign)))
        };
        fn is_negative(self) -> Self = by_width!(apply!(vcltzq_s8(self)), apply!(vcltzq_s16(self)));
        fn all_set_by_eights(self) -> Self = apply!(vceqq_u64(self, Self::ones()));
        fn magnitude(self) -> Self = by_width!(apply!(vabsq_s8(self)), apply!(vabsq_s16(self)));
        fn saturating_magnitude(self) -> Self = by_width!(apply!(vqabsq_s8(self)), apply!(vqabsq_s16(self)));
        fn shift_left(self, bits: u32) -> Self = apply!(vshlq_u16(self, Quad::<u16>::splat(bits)));
        fn shift_right(self, bits: u32) -> Self =
            apply!(vshlq_u16(self, Quad::<u16>::splat(bits.wrapping_neg())));
    }
}

/// Each half of a result has a lane for each pair of neighbours.
impl<T: Lane> Quad<T> {
    operations! {
        fn least_of_pairs(self) -> Self =
            by_width!(apply!(vpminq_u8(self, self)), apply!(vpminq_u16(self, self)));
        fn greatest_of_pairs(self) -> Self =
            by_width!(apply!(vpmaxq_u8(self, self)), apply!(vpmaxq_u16(self, self)));
    }
}

impl<T: Lane> Shuffles for Quad<T> {
    const HAS_WIDE_LOOK_UP: bool = true;

    lanewise! {
        look_up = vqtbl1q_u8;
        look_up_or_zero = vqtbl1q_u8;
    }
    operations! {
        fn zip(self, other: Self, bytes: usize) -> (Self, Self) = match bytes {
            1 => (apply!(vzip1q_u8(self, other)), apply!(vzip2q_u8(self, other))),
            2 => (apply!(vzip1q_u16(self, other)), apply!(vzip2q_u16(self, other))),
            4 => (apply!(vzip1q_u32(self, other)), apply!(vzip2q_u32(self, other))),
            _ => (
                exactly!("zip1 {:v}.2d, {:v}.2d, {:v}.2d", vzip1q_u64(self, other)),
                apply!(vzip2q_u64(self, other))
            ),
        };
        fn unzip(self, other: Self) -> (Self, Self) = by_width!(
            (apply!(vuzp1q_u8(self, other)), apply!(vuzp2q_u8(self, other))),
            (apply!(vuzp1q_u16(self, other)), apply!(vuzp2q_u16(self, other)))
        );
        fn look_up_in_either(self, if_set: Self, if_clear: Self, indices: Self) -> Self = {
            let indices = self.select(indices.or(Self::splat_byte(16)).opaque(), indices);
            Self::new(vqtbl2q_u8(recut([if_clear.0, if_set.0]), indices.0))
        };
        fn look_up_in(table: &[u8], indices: Self) -> Self = Self::new(match table.len() {
            32 => vqtbl2q_u8(recut(*table.first_chunk::<32>().expect("32 bytes")), indices.0),
            _ => vqtbl4q_u8(recut(*table.first_chunk::<64>().expect("64 bytes")), indices.0),
        });
    }

    /// Left to itself, the optimiser makes two instructions of a swap both across and within the halves.
    #[cfg(not(target_arch = "arm"))]
    #[inline(always)]
    fn swap_within_parts<const DISTANCE: usize>(self) -> Self {
        let pattern = bytes!(Self, |byte| (byte ^ (DISTANCE * T::BYTES)) % Self::BYTES);
        if const { DISTANCE * T::BYTES % Self::BYTES > 8 } {
            // SAFETY: the instruction touches no memory.
            unsafe { exactly!("tbl {:v}.16b, {{{:v}.16b}}, {:v}.16b", vqtbl1q_u8(self, pattern)) }
        } else {
            self.look_up(pattern)
        }
    }

    /// NEON takes the lesser or the greater of each pair of neighbours in one instruction, with no swap.
    #[inline(always)]
    fn reduce<How: Reduction, Span: LaneBits>(mut self) -> Self {
        if const { !(How::IS_LEAST || How::IS_GREATEST) || Span::BITS & (Span::BITS + 1) != 0 } {
            return reduce_by_swaps::<Self, How, Span>(self);
        }
        for _ in 0..Span::BITS.count_ones() {
            self = if How::IS_LEAST { self.least_of_pairs() } else { self.greatest_of_pairs() };
        }
        if const { Span::IS_REPEATED || Span::BITS + 1 == Self::LANES } {
            return self;
        }
        self.look_up(bytes!(Self, |byte| {
            byte / T::BYTES / (Span::BITS + 1) * T::BYTES + byte % T::BYTES
        }))
    }

    #[inline(always)]
    fn swap_parts(self, _distance: usize) -> Self {
        unreachable!("this vector has one part")
    }
}

impl<T: Lane> Summaries for Quad<T> {
    operations! {
        fn byte_signs(self) -> u64 = {
            let weights = self.view::<Quad<u8>>().is_negative().and(bytes!(Quad<u8>, |byte| 1 << (byte % 8)));
            let halves_side_by_side = bytes!(Quad<u8>, |byte| byte / 2 + byte % 2 * 8);
            vaddvq_u16(lanes_of!(weights.look_up(halves_side_by_side))).into()
        };
        // Narrowing keeps four bits of each byte of the mask, so it fits a 64-bit register. That is
        // quicker than a reduction across the lanes.
        fn is_all_set(self) -> bool = recut::<_, u64>(vshrn_n_u16::<4>(lanes_of!(self))) == u64::MAX;
    }
}

impl Scaling for Quad<u16> {
    operations! {
        fn mul_fraction(self, other: Self) -> Self = apply!(vqrdmulhq_s16(self, other));
        fn pack(self, other: Self) -> Quad<u8> =
            Quad::new(recut(vqmovn_high_s16(vqmovn_s16(lanes_of!(self)), lanes_of!(other))));
        fn pack_32_bits(self, other: Self) -> Self =
            Self::new(recut(vqmovn_high_s32(vqmovn_s32(lanes_of!(self)), lanes_of!(other))));
        fn round_floats(self) -> Self = apply!(vcvtaq_s32_f32(self));
        fn is_above(self, other: Self) -> Self = apply!(vcgtq_s16(self, other));
        fn add_halves(self, halves: Self) -> Self = apply!(vpadalq_u16(self, halves));
        fn add_bytes(self, bytes: Quad<u8>) -> Self = apply!(vpadalq_u8(self, bytes));
        fn total<T>(self) -> u32 = by_width!(vaddlvq_u16(lanes_of!(self)), vaddvq_u32(lanes_of!(self)));
    }
    // A factor of one byte, which is the usual one, takes a third fewer cycles.
    #[cfg(not(target_arch = "arm"))]
    operations! {
        fn scale_bytes(magnitudes: Quad<u8>, factor: u32) -> Quad<u8> = match u8::try_from(factor) {
            Ok(factor) => {
                let low = vqrshrn_n_s16::<7>(recut(vmull_u8(vget_low_u8(magnitudes.0), vdup_n_u8(factor))));
                let high = vmull_high_u8(magnitudes.0, vdupq_n_u8(factor));
                Quad::new(recut(vqrshrn_high_n_s16::<7>(low, recut(high))))
            }
            Err(_) => super::operations::scale_as_fractions::<Self>(magnitudes, factor),
        };
    }
}
