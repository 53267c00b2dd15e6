//! What a backend supplies, in small traits by job. A method with a body follows from the others:
//! override it only where the hardware has a better way to the same bits.
//!
//! A *mask* has each lane all ones or all zeros. A *part* is 16 bytes of a vector.

use wide::bytemuck::Pod;

use super::vector::{LaneBits, PART, Reduction, Vector, bytes, reduce_by_swaps};

/// The unsigned integer that one lane is.
pub(crate) trait Lane: Pod {
    const BYTES: usize = size_of::<Self>();
    const SIGN: u32 = 1 << (8 * Self::BYTES - 1);
    /// The lane of twice the width. For `u32`, the widest lane, it is `u32` again.
    type Double: Lane;
}

impl Lane for u8 {
    type Double = u16;
}

impl Lane for u16 {
    type Double = u32;
}

impl Lane for u32 {
    type Double = u32;
}

/// A register as lanes, and its bitwise operations.
pub(crate) trait Logic: Pod {
    type Lane: Lane;
    /// The same register, cut into other lanes.
    type As<T: Lane>: Vector<Lane = T>;

    fn splat(value: u32) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;

    /// `if_set` where the mask `self` is set, else `if_clear`.
    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        if_set.xor(if_clear).and(self).xor(if_clear)
    }

    /// Returns the same value, but hides from the optimiser how it was made. The optimiser would
    /// otherwise move a later shuffle in front of that operation, and shuffle each of its two or three
    /// inputs. This saves 3% of a batch on AVX2.
    #[inline(always)]
    fn opaque(self) -> Self {
        self
    }

    /// As `select`, for values that come from shuffles. Given `select`, the optimiser would move its
    /// XOR in front of the shuffles, and then spend three instructions where the CPU needs one.
    #[inline(always)]
    fn blend(self, if_set: Self, if_clear: Self) -> Self {
        self.select(if_set, if_clear)
    }
}

/// Arithmetic on each lane by itself. For 32-bit lanes, a backend needs only the first four methods.
pub(crate) trait Arithmetic: Logic {
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn min_unsigned(self, other: Self) -> Self;
    fn max_unsigned(self, other: Self) -> Self;
    fn min_signed(self, other: Self) -> Self;
    fn max_signed(self, other: Self) -> Self;
    /// Adds with saturation. `sub_signed` and `add_unsigned` saturate too.
    fn add_signed(self, other: Self) -> Self;
    fn sub_signed(self, other: Self) -> Self;
    fn add_unsigned(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    fn is_negative(self) -> Self;
    /// The absolute value of each signed lane, as an unsigned lane: -128 gives 128.
    fn magnitude(self) -> Self;
    /// Both shifts treat the vector as 16-bit lanes, so bits that leave an 8-bit lane may enter its
    /// neighbour.
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;

    /// Given a mask, sets each run of eight bytes that is all set in it, and clears the other runs.
    fn all_set_by_eights(self) -> Self;

    /// The absolute value of each signed lane, as a signed lane: -128 gives 127.
    #[inline(always)]
    fn saturating_magnitude(self) -> Self {
        self.magnitude().min_unsigned(Self::splat(Self::Lane::SIGN - 1))
    }

    /// The mask of the lanes that have the single bit `bit` set.
    #[inline(always)]
    fn has_bit(self, bit: Self) -> Self {
        self.and(bit).equal(bit)
    }

    /// Negates the signed lanes where `mask` is set, with saturation.
    #[inline(always)]
    fn negate_where(self, mask: Self) -> Self {
        self.xor(mask).sub_signed(mask)
    }

    /// `if_negative` where `self` is negative, else `otherwise`.
    #[inline(always)]
    fn select_by_sign(self, if_negative: Self, otherwise: Self) -> Self {
        self.is_negative().select(if_negative, otherwise)
    }

    /// Each lane times the sign of `other`: -1, 0 or 1. No lane may be the most negative number.
    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        let zero = Self::splat(0);
        other.equal(zero).select(zero, self.negate_where(other.is_negative()))
    }
}

/// Operations that move lanes. Only `swap_parts`, `permute` and `look_up_in` move them between parts.
pub(crate) trait Shuffles: Logic {
    /// Whether a vector of several such registers permutes faster through `look_up_in`, which takes
    /// them all as one table, than part by part.
    const HAS_WIDE_LOOK_UP: bool = false;

    /// Looks each byte of `indices`, all below 16, up in the same part of `self`.
    fn look_up(self, indices: Self) -> Self;
    /// As `look_up`, but an index from 16 up gives 0.
    fn look_up_or_zero(self, indices: Self) -> Self;
    /// Interleaves two vectors in runs of `bytes` (1, 2, 4 or 8). The first result comes from the low
    /// half of each part, and the second from the high half.
    fn zip(self, other: Self, bytes: usize) -> (Self, Self);
    /// Undoes a `zip` of single lanes.
    fn unzip(self, other: Self) -> (Self, Self);
    /// Exchanges each part with the one whose number differs by XOR with `distance`, 1 or 2.
    fn swap_parts(self, distance: usize) -> Self;

    /// Exchanges each lane with the one of its part whose number differs by XOR with `DISTANCE`.
    #[inline(always)]
    fn swap_within_parts<const DISTANCE: usize>(self) -> Self {
        self.look_up(bytes!(Self, |byte| (byte ^ (DISTANCE * Self::Lane::BYTES)) % PART))
    }

    /// Looks `indices` up in `if_set` where the mask `self` is set, and elsewhere in `if_clear`.
    #[inline(always)]
    fn look_up_in_either(self, if_set: Self, if_clear: Self, indices: Self) -> Self {
        self.blend(if_set.look_up(indices), if_clear.look_up(indices))
    }

    /// Gives every lane the reduction over the lanes whose numbers differ from its own only in the
    /// bits of `Span`.
    #[inline(always)]
    fn reduce<How: Reduction, Span: LaneBits>(self) -> Self
    where
        Self: Vector,
    {
        reduce_by_swaps::<Self, How, Span>(self)
    }

    /// Looks each byte of `indices` up in its own run of `GROUP` bytes of `self`: 16, 32 or 64.
    #[inline(always)]
    fn permute<const GROUP: usize>(self, indices: Self) -> Self {
        permute_by_parts::<Self, GROUP>(self, indices)
    }

    /// Looks each byte of `indices` up in a `table` of 32 or 64 bytes.
    #[inline(always)]
    fn look_up_in(table: &[u8], indices: Self) -> Self {
        look_up_by_bytes(table, indices)
    }
}

/// Operations that turn a vector into a scalar.
pub(crate) trait Summaries: Logic {
    /// The top bit of each byte, with that of the first byte in bit 0.
    fn byte_signs(self) -> u64;

    /// Whether a mask is set in every lane.
    #[inline(always)]
    fn is_all_set(self) -> bool {
        self.byte_signs() == u64::MAX >> (64 - size_of::<Self>())
    }
}

/// Operations that scale and measure input LLRs, on one register of 16-bit lanes. A *sum* is such a
/// register used as counters, of which only the total has a meaning. It takes bytes or halves, not both.
pub(crate) trait Scaling: Vector<Lane = u16> {
    /// The signed product of two lanes divided by 2^15, rounded half up. `other` is not -32768.
    fn mul_fraction(self, other: Self) -> Self;
    /// For each part, the lanes of `self` and then of `other`, as saturated `i8`.
    fn pack(self, other: Self) -> Self::As<u8>;
    /// As `pack`, but from lanes of `i32` to saturated `i16`.
    fn pack_32_bits(self, other: Self) -> Self;
    /// Takes lanes of `f32`, from 1 up to 2^22, to `i32`, rounded half up in every rounding mode.
    fn round_floats(self) -> Self;
    /// The mask of the signed lanes that are above those of `other`.
    fn is_above(self, other: Self) -> Self;
    /// Adds all the unsigned bytes of `bytes` to the sum `self`, which takes up to 128 such vectors.
    fn add_bytes(self, bytes: Self::As<u8>) -> Self;
    /// Adds all the 16-bit lanes of `halves`, each below 2^15, to the sum `self`.
    fn add_halves(self, halves: Self) -> Self;
    /// The value of a sum of lanes of `T`.
    fn total<T: Lane>(self) -> u32;

    /// The value of two sums that took turns, so that no addition waited for the one before.
    #[inline(always)]
    fn total_of_both<T: Lane>([even, odd]: [Self; 2]) -> u32 {
        even.view::<Self::As<u32>>().wrapping_add(odd.view()).view::<Self>().total::<T>()
    }

    /// `magnitudes` of up to 128, times a `factor` below 2^15 over 128, rounded half up and at most 127.
    #[inline(always)]
    fn scale_bytes(magnitudes: Self::As<u8>, factor: u32) -> Self::As<u8> {
        scale_as_fractions::<Self>(magnitudes, factor)
    }

    /// After packing, brings all lanes from the first register before those from the second.
    #[inline(always)]
    fn in_order(self) -> Self {
        self
    }

    /// As `pack`, but in order over the whole register: all lanes of `self`, then all of `other`.
    #[inline(always)]
    fn narrow(self, other: Self) -> Self::As<u8> {
        self.pack(other).view::<Self>().in_order().view()
    }

    #[inline(always)]
    fn add_lanes<V: Vector>(self, lanes: V) -> Self {
        if const { V::Lane::BYTES == 1 } {
            self.add_bytes(lanes.view())
        } else {
            self.add_halves(lanes.view())
        }
    }
}

/// `scale_bytes` for any instruction set. Both sides are negated, since a signed byte holds -128 but not 128.
#[inline(always)]
pub(super) fn scale_as_fractions<S: Scaling>(magnitudes: S::As<u8>, factor: u32) -> S::As<u8> {
    let (zero, factor) = (S::As::<u8>::zero(), S::splat(factor.wrapping_neg()));
    let (low, high) = zero.zip(zero.wrapping_sub(magnitudes), 1);
    low.view::<S>().mul_fraction(factor).pack(high.view::<S>().mul_fraction(factor))
}

/// `permute` for instruction sets whose shuffles stay within parts: each part meets every other in
/// turn, and keeps the bytes that it wants from that one.
#[inline(always)]
pub(super) fn permute_by_parts<V: Shuffles, const GROUP: usize>(table: V, indices: V) -> V {
    #[inline(always)]
    fn from_two_parts<V: Shuffles>(table: V, relative: V) -> V {
        let neighbour = table.swap_parts(1).look_up_or_zero(relative.xor(bytes!(V, |_byte| PART)));
        table.look_up_or_zero(relative).or(neighbour)
    }

    if const { GROUP == PART } {
        return table.look_up(indices);
    }
    let relative = indices.xor(bytes!(V, |byte| byte % GROUP / PART * PART));
    let near = from_two_parts(table, relative);
    if const { GROUP == 2 * PART } {
        return near;
    }
    near.or(from_two_parts(table.swap_parts(2), relative.xor(bytes!(V, |_byte| 2 * PART))))
}

/// The look-up for a CPU without a shuffle. It is a call so that its loop is in the library once,
/// and not at every shuffle of the kernel. The length of `table` is a power of two.
#[inline(never)]
pub(super) fn look_up_by_bytes<V: Pod>(table: &[u8], mut indices: V) -> V {
    for byte in wide::bytemuck::bytes_of_mut(&mut indices) {
        *byte = table[usize::from(*byte) & (table.len() - 1)];
    }
    indices
}
