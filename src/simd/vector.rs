//! The operations that a backend supplies, and those that follow from them.

use wide::bytemuck::{Pod, cast_slice, cast_slice_mut, pod_read_unaligned};

/// The 16-bit lanes in a 128-bit part of a vector. Byte shuffles stay within parts.
pub(crate) const PART_LANES: usize = 8;
pub(crate) type Part = [u16; PART_LANES];
/// The lanes of the widest vector.
pub(crate) const MAX_LANES: usize = 32;

/// A vector of type `$vector`, worked out at compile time from each lane's number.
macro_rules! lanes {
    ($vector:ty, |$lane:ident| $value:expr) => {
        const {
            let mut values = [0; $crate::simd::MAX_LANES];
            let mut $lane: usize = 0;
            while $lane < values.len() {
                values[$lane] = ($value) as u16;
                $lane += 1;
            }
            $crate::simd::from_first_lanes::<$vector>(values)
        }
    };
}
pub(crate) use lanes;

pub(crate) const fn from_first_lanes<V: Vector>(values: [u16; MAX_LANES]) -> V {
    assert!(V::LANES <= MAX_LANES);
    // SAFETY: `values` is long enough, and a `Vector` accepts any bits.
    unsafe { values.as_ptr().cast::<V>().read_unaligned() }
}

/// The lane of a pattern that names lane `source`.
pub(crate) const fn pattern_of(source: usize) -> usize {
    source * 0x0202 + 0x0100
}

/// Calls `$then!` with the names of the operations that work lane by lane on two vectors.
macro_rules! with_lanewise_operations {
    ($then:ident) => {
        $then! {
            and or xor add sub add_i16 sub_i16 add_u16 min_i16 max_i16 min_u16 max_u16 mul_fraction
            equal add_i8 sub_i8 min_i8 max_i8 equal_bytes shuffle_bytes shuffle_bytes_or_zero
            shuffle_lanes with_sign_of
        }
    };
}
pub(super) use with_lanewise_operations;

/// A vector of 16-bit lanes. An operation named for a type reads lanes, or bytes, as that type, and
/// saturates. A *mask* has each lane, or byte, all ones or all zeros.
///
/// A *pattern* says where each lane comes from: lane `i` of a group is named by its two byte
/// numbers, `2i` and `2i + 1`. Permuting one pattern by another composes them.
pub(crate) trait Vector: Pod {
    const LANES: usize = size_of::<Self>() / 2;
    const PARTS: usize = Self::LANES / PART_LANES;
    /// Whether `shuffle_bytes` is an instruction. Baseline x86-64 has none, and avoids it.
    const HAS_BYTE_SHUFFLE: bool = true;
    /// Whether `look_up` is a better way across registers than `permute_by_parts`.
    const HAS_LOOK_UP: bool = false;

    fn splat(value: u16) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Wraps.
    fn add(self, other: Self) -> Self;
    /// Wraps.
    fn sub(self, other: Self) -> Self;
    fn add_i16(self, other: Self) -> Self;
    fn sub_i16(self, other: Self) -> Self;
    fn add_u16(self, other: Self) -> Self;
    fn min_i16(self, other: Self) -> Self;
    fn max_i16(self, other: Self) -> Self;
    fn min_u16(self, other: Self) -> Self;
    fn max_u16(self, other: Self) -> Self;
    /// The product over 2^15, rounded half up, of lanes that are not negative.
    fn mul_fraction(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    fn add_i8(self, other: Self) -> Self;
    fn sub_i8(self, other: Self) -> Self;
    fn min_i8(self, other: Self) -> Self;
    fn max_i8(self, other: Self) -> Self;
    fn equal_bytes(self, other: Self) -> Self;
    /// Looks each byte of `indices`, all below 16, up in the same part of `self`.
    fn shuffle_bytes(self, indices: Self) -> Self;
    /// As `shuffle_bytes`, but an index from 16 up gives 0.
    fn shuffle_bytes_or_zero(self, indices: Self) -> Self;
    /// The magnitude of each `i16`, as a `u16`.
    fn magnitude(self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    fn shift_right_i16(self, bits: u32) -> Self;
    /// Exchanges each part with the one whose number differs by XOR with `DISTANCE`, 1 or 2.
    fn swap_parts<const DISTANCE: usize>(self) -> Self;
    /// Interleaves runs of `RUN` lanes (1, 2 or 4) of the two: from the low half of each part, and
    /// from the high half.
    fn zip<const RUN: usize>(self, other: Self) -> (Self, Self);
    /// One bit for each lane of a mask, lane 0 lowest.
    fn mask_bits(self) -> u64;

    /// The sum of lanes that are all below 2^15.
    #[inline(always)]
    fn sum_of_lanes(self) -> u32 {
        self.lanes().iter().map(|&lane| u32::from(lane)).sum()
    }

    /// Whether a mask is set in every lane.
    #[inline(always)]
    fn is_all_set(self) -> bool {
        self.mask_bits() == u64::MAX >> (64 - Self::LANES)
    }

    /// Each lane times the sign of `other`: -1, 0 or 1.
    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        let magnitude = other.equal(Self::zero()).not().and(self);
        other.is_negative().select(Self::zero().sub(self), magnitude)
    }

    /// Rearranges each part by `pattern`.
    #[inline(always)]
    fn shuffle_lanes(self, pattern: Self) -> Self {
        self.shuffle_bytes(pattern)
    }

    /// Rearranges each group of `GROUP` lanes by `pattern`. Groups below 8 count as parts.
    #[inline(always)]
    fn permute<const GROUP: usize>(self, pattern: Self) -> Self {
        self.permute_by_parts::<GROUP>(pattern)
    }

    /// `permute` for instruction sets whose shuffles stay within parts.
    #[inline(always)]
    fn permute_by_parts<const GROUP: usize>(self, pattern: Self) -> Self {
        if const { GROUP <= PART_LANES } {
            self.shuffle_lanes(pattern)
        } else {
            // Each part meets every other in turn, and keeps the lanes that it wants from that one.
            let relative = pattern.xor(lanes!(Self, |lane| lane % GROUP / PART_LANES * 0x1010));
            let near = self.take_from_two_parts(relative);
            if const { GROUP == 2 * PART_LANES } {
                return near;
            }
            near.or(self.swap_parts::<2>().take_from_two_parts(relative.xor(Self::splat(0x2020))))
        }
    }

    /// Fills each lane with the one of `table`, of 16 or 32, that `pattern` names.
    #[inline(always)]
    fn look_up(table: &[u16], pattern: Self) -> Self {
        look_up_by_lanes(table, pattern)
    }

    /// The lanes that `relative` names in a part itself (bytes 0 to 15) or in its neighbour (16 to 31).
    #[inline(always)]
    fn take_from_two_parts(self, relative: Self) -> Self {
        let neighbour =
            self.swap_parts::<1>().shuffle_bytes_or_zero(relative.xor(Self::splat(0x1010)));
        self.shuffle_bytes_or_zero(relative).or(neighbour)
    }

    /// 1 shifted left by each lane's low four bits.
    #[inline(always)]
    fn one_hot(self) -> Self {
        if const { !Self::HAS_BYTE_SHUFFLE } {
            return one_hot_by_lanes(self);
        }
        let powers = lanes!(Self, |lane| if lane % 8 < 4 { 0x0201 << (lane % 8 * 2) } else { 0 });
        powers
            .shuffle_bytes(self.low_byte_twice().and(Self::splat(0x0F0F)).xor(Self::splat(0x0800)))
    }

    /// Copies each lane's low byte into its high byte.
    #[inline(always)]
    fn low_byte_twice(self) -> Self {
        if const { Self::HAS_BYTE_SHUFFLE } {
            self.shuffle_bytes(lanes!(Self, |lane| lane % 8 * 0x0202))
        } else {
            self.and(Self::splat(0xFF)).or(self.shift_left(8))
        }
    }

    #[inline(always)]
    fn zero() -> Self {
        lanes!(Self, |_lane| 0)
    }

    #[inline(always)]
    fn not(self) -> Self {
        self.xor(lanes!(Self, |_lane| u16::MAX))
    }

    /// `if_set` where the mask `self` is set, else `if_clear`.
    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        self.and(if_set).or(self.not().and(if_clear))
    }

    /// The mask of the lanes that have the single bit `bit` set.
    #[inline(always)]
    fn has_bit(self, bit: Self) -> Self {
        self.and(bit).equal(bit)
    }

    /// The mask of the lanes that are negative as `i16`.
    #[inline(always)]
    fn is_negative(self) -> Self {
        self.shift_right_i16(15)
    }

    /// Reads the first lanes of `lanes`, at any alignment.
    #[inline(always)]
    fn load(lanes: &[u16]) -> Self {
        pod_read_unaligned(cast_slice(&lanes[..Self::LANES]))
    }

    #[inline(always)]
    fn lanes(&self) -> &[u16] {
        cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    fn lane_numbers() -> Self {
        lanes!(Self, |lane| lane)
    }

    /// The pattern that names, in each lane, the lane whose number `self` holds there.
    #[inline(always)]
    fn to_pattern(self) -> Self {
        self.shift_left(1).or(self.shift_left(9)).or(Self::splat(0x0100))
    }

    /// Exchanges each lane with the one whose number differs by XOR with `DISTANCE`.
    #[inline(always)]
    fn swap_lanes<const DISTANCE: usize>(mut self) -> Self {
        if const { DISTANCE & 7 != 0 } {
            self = self.shuffle_lanes(lanes!(Self, |lane| pattern_of((lane ^ DISTANCE) & 7)));
        }
        if const { DISTANCE & 8 != 0 } {
            self = self.swap_parts::<1>();
        }
        if const { DISTANCE & 16 != 0 } {
            self = self.swap_parts::<2>();
        }
        self
    }

    /// Fills the vector with copies of one that is no wider.
    #[inline(always)]
    fn repeat<Narrow: Pod>(narrow: Narrow) -> Self {
        let mut vector = Self::zeroed();
        cast_slice_mut(std::slice::from_mut(&mut vector)).fill(narrow);
        vector
    }

    /// Gives every lane the reduction of its group of `GROUP` lanes.
    #[inline(always)]
    fn reduce<How: Reduction, const GROUP: usize>(self) -> Self {
        self.reduce_step::<How, GROUP, 1>()
            .reduce_step::<How, GROUP, 2>()
            .reduce_step::<How, GROUP, 4>()
            .reduce_step::<How, GROUP, 8>()
            .reduce_step::<How, GROUP, 16>()
    }

    /// Reduces the narrower vectors that this one holds, lane by lane.
    #[inline(always)]
    fn reduce_rows<How: Reduction, Row: Vector>(mut self) -> Row {
        if const { Row::PARTS < 4 && Self::PARTS >= 4 } {
            self = How::combine(self, self.swap_parts::<2>());
        }
        if const { Row::PARTS < 2 && Self::PARTS >= 2 } {
            self = How::combine(self, self.swap_parts::<1>());
        }
        Row::load(self.lanes())
    }

    #[inline(always)]
    fn reduce_step<How: Reduction, const GROUP: usize, const DISTANCE: usize>(self) -> Self {
        if const { DISTANCE < GROUP } {
            How::combine(self, self.swap_lanes::<DISTANCE>())
        } else {
            self
        }
    }
}

/// A way to combine the lanes of a group.
pub(crate) trait Reduction {
    fn combine<V: Vector>(a: V, b: V) -> V;
}

macro_rules! reductions {
    ($($name:ident = $operation:ident),*) => {$(
        pub(crate) struct $name;

        impl Reduction for $name {
            #[inline(always)]
            fn combine<V: Vector>(a: V, b: V) -> V {
                a.$operation(b)
            }
        }
    )*};
}
reductions!(Least = min_u16, Greatest = max_u16, Sum = add_u16, SignedSum = add_i16, Parity = xor);

#[inline(never)]
pub(super) fn look_up_by_lanes<V: Vector>(table: &[u16], mut pattern: V) -> V {
    for lane in cast_slice_mut::<V, u16>(std::slice::from_mut(&mut pattern)) {
        *lane = table[usize::from(*lane >> 1) & (table.len() - 1)];
    }
    pattern
}

#[inline]
fn one_hot_by_lanes<V: Vector>(mut vector: V) -> V {
    for lane in cast_slice_mut::<V, u16>(std::slice::from_mut(&mut vector)) {
        *lane = 1 << (*lane % 16);
    }
    vector
}
