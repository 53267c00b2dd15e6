//! A row of keys. A key has a value in its upper half and a tag in its lower half, so it is twice as wide
//! as a lane, and a row of them takes two vectors.

use crate::simd::{Arithmetic, Lane, Logic, PART, Shuffles, Vector, bytes};

type Wide<R> = <R as Logic>::As<<<R as Logic>::Lane as Lane>::Double>;

/// The keys of the lower half of each part of a row, and those of the upper half. The methods number
/// lanes as the row does.
#[derive(Clone, Copy)]
pub(super) struct Keys<R: Vector>(Wide<R>, Wide<R>);

macro_rules! on_both_halves {
    ($($name:ident = $operation:ident),*) => {$(
        #[inline(always)]
        pub(super) fn $name(self, other: Self) -> Self {
            Self(self.0.$operation(other.0), self.1.$operation(other.1))
        }
    )*};
}

impl<R: Vector> Keys<R> {
    /// The lanes in half of a part: 8 or 4.
    const HALF: usize = PART / 2 / R::Lane::BYTES;

    #[inline(always)]
    pub(super) fn new(values: R, tags: R) -> Self {
        let (lower, upper) = tags.zip(values, R::Lane::BYTES);
        Self(lower.view(), upper.view())
    }

    /// The values and the tags.
    #[inline(always)]
    pub(super) fn split(self) -> (R, R) {
        let (tags, values) = self.0.view::<R>().unzip(self.1.view());
        (values, tags)
    }

    on_both_halves!(min = min_unsigned, max = max_unsigned, add = wrapping_add, sub = wrapping_sub);

    #[inline(always)]
    pub(super) fn opaque(self) -> Self {
        Self(self.0.opaque(), self.1.opaque())
    }

    #[inline(always)]
    pub(super) fn next_up(self) -> Self {
        self.add(Self(Logic::splat(1), Logic::splat(1)))
    }

    /// Copies the lower half over the upper one, for a row whose halves are the same anyway. The optimiser
    /// then drops all the instructions that computed the upper half.
    #[inline(always)]
    pub(super) fn lower_twice(self) -> Self {
        Self(self.0, self.0)
    }

    #[inline(always)]
    pub(super) fn swap_halves(self) -> Self {
        Self(self.1, self.0)
    }

    #[inline(always)]
    pub(super) fn swap_parts(self, distance: usize) -> Self {
        Self(self.0.swap_parts(distance), self.1.swap_parts(distance))
    }

    /// Exchanges each lane with the one whose number differs by XOR with `BITS`.
    #[inline(always)]
    pub(super) fn swap_lanes<const BITS: usize>(mut self) -> Self {
        if const { !BITS.is_multiple_of(Self::HALF) } {
            self = Self(self.0.swap_within_parts::<BITS>(), self.1.swap_within_parts::<BITS>());
        }
        if const { BITS & Self::HALF != 0 } {
            self = self.swap_halves();
        }
        if const { BITS & (2 * Self::HALF) != 0 } {
            self = self.swap_parts(1);
        }
        if const { BITS & (4 * Self::HALF) != 0 } {
            self = self.swap_parts(2);
        }
        self
    }

    /// Interleaves the two in runs of `RUN` lanes: from the first four of each eight, and from the last.
    #[inline(always)]
    pub(super) fn zip<const RUN: usize>(self, other: Self) -> (Self, Self) {
        if const { RUN == Self::HALF } {
            return (Self(self.0, other.0), Self(self.1, other.1));
        }
        let bytes = 2 * RUN * R::Lane::BYTES;
        let (lower, upper) = (self.0.zip(other.0, bytes), self.1.zip(other.1, bytes));
        if const { Self::HALF == 4 } {
            (Self(lower.0, lower.1), Self(upper.0, upper.1))
        } else {
            (Self(lower.0, upper.0), Self(lower.1, upper.1))
        }
    }

    /// As `zip`, in runs of eight lanes out of each sixteen.
    #[inline(always)]
    pub(super) fn zip_eights(self, other: Self) -> (Self, Self) {
        if const { Self::HALF == 8 } {
            return self.zip::<8>(other);
        }
        let is_upper = bytes!(Wide<R>, |byte| if byte & PART == 0 { 0 } else { 0xFF });
        let (down, up) = (self.swap_lanes::<8>(), other.swap_lanes::<8>());
        (
            Self(is_upper.select(up.0, self.0), is_upper.select(up.1, self.1)),
            Self(is_upper.select(other.0, down.0), is_upper.select(other.1, down.1)),
        )
    }

    /// Reverses the last four lanes of each eight.
    #[inline(always)]
    pub(super) fn reverse_last_fours(self) -> Self {
        if const { Self::HALF == 4 } {
            return Self(self.0, self.1.swap_within_parts::<3>());
        }
        let pattern = bytes!(Wide<R>, |byte| if byte & 8 == 0 { byte } else { byte ^ 6 } % PART);
        Self(self.0.look_up(pattern), self.1.look_up(pattern))
    }
}
