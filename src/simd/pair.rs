//! Two registers as one vector, for a list whose row does not fit in one register.

use core::marker::PhantomData;

use wide::bytemuck::{Pod, Zeroable, bytes_of};

use super::Isa;
use super::baseline::Baseline;
use super::operations::{
    Arithmetic, Lane, Logic, Shuffles, Summaries, look_up_by_bytes, permute_by_parts,
};
use super::vector::{LaneBits, PART, Reduction, Vector};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Pair<V>(V, V);

// SAFETY: two fields of one type leave no padding, and each accepts all zeros.
unsafe impl<V: Vector> Zeroable for Pair<V> {}
// SAFETY: as above, and each field accepts any bits.
unsafe impl<V: Vector> Pod for Pair<V> {}

/// Implements operations that take, beside `self`, the vectors that are named.
macro_rules! on_both_halves {
    ($($operation:ident($($vector:ident),*))*) => {$(
        #[inline(always)]
        fn $operation(self, $($vector: Self),*) -> Self {
            Self(self.0.$operation($($vector.0),*), self.1.$operation($($vector.1),*))
        }
    )*};
}

impl<V: Vector> Logic for Pair<V> {
    type Lane = V::Lane;
    type As<T: Lane> = Pair<V::As<T>>;

    on_both_halves!(and(b) or(b) xor(b) select(if_set, if_clear) opaque());

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self(V::splat(value), V::splat(value))
    }
}

impl<V: Vector> Arithmetic for Pair<V> {
    on_both_halves! {
        wrapping_add(b) wrapping_sub(b) min_unsigned(b) max_unsigned(b) min_signed(b) max_signed(b)
        add_signed(b) sub_signed(b) add_unsigned(b) equal(b) is_negative() magnitude() has_bit(bit)
        saturating_magnitude()
        all_set_by_eights()
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self(self.0.shift_left(bits), self.1.shift_left(bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(self.0.shift_right(bits), self.1.shift_right(bits))
    }
}

/// The bits of `Span` that number the lanes of a `V`.
struct WithinHalf<Span, V>(PhantomData<(Span, V)>);

impl<Span: LaneBits, V: Vector> LaneBits for WithinHalf<Span, V> {
    const BITS: usize = Span::BITS % V::LANES;
}

impl<V: Vector> Shuffles for Pair<V> {
    const HAS_WIDE_LOOK_UP: bool = V::HAS_WIDE_LOOK_UP;

    on_both_halves!(look_up(indices) look_up_or_zero(indices) look_up_in_either(if_set, if_clear, indices));

    #[inline(always)]
    fn zip(self, other: Self, bytes: usize) -> (Self, Self) {
        let (first, second) = (self.0.zip(other.0, bytes), self.1.zip(other.1, bytes));
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn unzip(self, other: Self) -> (Self, Self) {
        let (first, second) = (self.0.unzip(other.0), self.1.unzip(other.1));
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn swap_parts(self, distance: usize) -> Self {
        if const { V::BYTES == PART } || distance * PART == V::BYTES {
            Self(self.1, self.0)
        } else {
            Self(self.0.swap_parts(distance), self.1.swap_parts(distance))
        }
    }

    #[inline(always)]
    fn swap_within_parts<const DISTANCE: usize>(self) -> Self {
        Self(self.0.swap_within_parts::<DISTANCE>(), self.1.swap_within_parts::<DISTANCE>())
    }

    /// Where the span takes in both halves, they are combined first, and only one register is left to reduce.
    #[inline(always)]
    fn reduce<How: Reduction, Span: LaneBits>(self) -> Self {
        if const { Span::BITS & V::LANES == 0 } {
            return Self(self.0.reduce::<How, Span>(), self.1.reduce::<How, Span>());
        }
        let both = How::combine(self.0, self.1).reduce::<How, WithinHalf<Span, V>>();
        Self(both, both)
    }

    #[inline(always)]
    fn permute<const GROUP: usize>(self, indices: Self) -> Self {
        if const { GROUP <= V::BYTES } {
            Self(self.0.permute::<GROUP>(indices.0), self.1.permute::<GROUP>(indices.1))
        } else if const { V::HAS_WIDE_LOOK_UP } {
            Self::look_up_in(bytes_of(&self), indices)
        } else {
            permute_by_parts::<Self, GROUP>(self, indices)
        }
    }

    #[inline(always)]
    fn look_up_in(table: &[u8], indices: Self) -> Self {
        if const { Baseline::HAS_BYTE_SHUFFLE } {
            Self(V::look_up_in(table, indices.0), V::look_up_in(table, indices.1))
        } else {
            look_up_by_bytes(table, indices)
        }
    }
}

impl<V: Vector> Summaries for Pair<V> {
    #[inline(always)]
    fn byte_signs(self) -> u64 {
        self.0.byte_signs() | self.1.byte_signs() << V::BYTES
    }

    #[inline(always)]
    fn is_all_set(self) -> bool {
        self.0.and(self.1).is_all_set()
    }
}
