//! Two registers as one vector, for lists and batches that are wider than the hardware.

use wide::bytemuck::{Pod, Zeroable};

use super::vector::{Vector, look_up_by_lanes, with_lanewise_operations};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Pair<V>(V, V);

// SAFETY: two fields of one type leave no padding, and each accepts all zeros.
unsafe impl<V: Vector> Zeroable for Pair<V> {}
// SAFETY: as above, and each field accepts any bits.
unsafe impl<V: Vector> Pod for Pair<V> {}

macro_rules! on_both_halves {
    ($($operation:ident)*) => {$(
        #[inline(always)]
        fn $operation(self, other: Self) -> Self {
            Self(self.0.$operation(other.0), self.1.$operation(other.1))
        }
    )*};
}

macro_rules! shift_both_halves {
    ($($shift:ident)*) => {$(
        #[inline(always)]
        fn $shift(self, bits: u32) -> Self {
            Self(self.0.$shift(bits), self.1.$shift(bits))
        }
    )*};
}

impl<V: Vector> Vector for Pair<V> {
    const HAS_BYTE_SHUFFLE: bool = V::HAS_BYTE_SHUFFLE;
    const HAS_LOOK_UP: bool = V::HAS_LOOK_UP;

    with_lanewise_operations!(on_both_halves);
    shift_both_halves!(shift_left shift_right shift_right_i16);

    #[inline(always)]
    fn splat(value: u16) -> Self {
        Self(V::splat(value), V::splat(value))
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self(self.0.magnitude(), self.1.magnitude())
    }

    #[inline(always)]
    fn one_hot(self) -> Self {
        Self(self.0.one_hot(), self.1.one_hot())
    }

    #[inline(always)]
    fn swap_parts<const DISTANCE: usize>(self) -> Self {
        if const { DISTANCE == V::PARTS } {
            Self(self.1, self.0)
        } else {
            Self(self.0.swap_parts::<DISTANCE>(), self.1.swap_parts::<DISTANCE>())
        }
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) {
        let (first, second) = (self.0.zip::<RUN>(other.0), self.1.zip::<RUN>(other.1));
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn mask_bits(self) -> u64 {
        self.0.mask_bits() | self.1.mask_bits() << V::LANES
    }

    #[inline(always)]
    fn is_all_set(self) -> bool {
        self.0.and(self.1).is_all_set()
    }

    #[inline(always)]
    fn permute<const GROUP: usize>(self, pattern: Self) -> Self {
        if const { GROUP <= V::LANES } {
            Self(self.0.permute::<GROUP>(pattern.0), self.1.permute::<GROUP>(pattern.1))
        } else if const { V::HAS_LOOK_UP } {
            Self::look_up(self.lanes(), pattern)
        } else {
            self.permute_by_parts::<GROUP>(pattern)
        }
    }

    #[inline(always)]
    fn look_up(table: &[u16], pattern: Self) -> Self {
        if const { !V::HAS_BYTE_SHUFFLE } {
            return look_up_by_lanes(table, pattern);
        }
        Self(V::look_up(table, pattern.0), V::look_up(table, pattern.1))
    }
}
