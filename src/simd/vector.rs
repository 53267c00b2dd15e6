//! A vector: all of a backend's operations, and what is the same for every backend.

use wide::bytemuck::{Pod, bytes_of, cast_slice_mut, pod_read_unaligned};

use super::operations::{Arithmetic, Lane, Logic, Shuffles, Summaries};

/// The size in bytes of a part: the piece of a vector within which x86 can shuffle.
pub(crate) const PART: usize = 16;
/// The size in bytes of the widest vector.
pub(crate) const MAX_BYTES: usize = 64;

/// A vector of type `$vector`, worked out at compile time from each byte's number.
macro_rules! bytes {
    ($vector:ty, |$byte:ident| $value:expr) => {
        const {
            let mut values = [0; $crate::simd::MAX_BYTES];
            let mut $byte: usize = 0;
            while $byte < size_of::<$vector>() {
                values[$byte] = ($value) as u8;
                $byte += 1;
            }
            $crate::simd::from_first_bytes::<$vector>(values)
        }
    };
}

/// A vector of type `$vector`, worked out at compile time from each lane's number.
macro_rules! lanes {
    ($vector:ty, |$lane:ident| $value:expr) => {
        $crate::simd::bytes!($vector, |byte| {
            let width = size_of::<<$vector as $crate::simd::Logic>::Lane>();
            let $lane = byte / width;
            (($value) as u32) >> (8 * (byte % width))
        })
    };
}
pub(crate) use {bytes, lanes};

pub(crate) const fn from_first_bytes<V: Pod>(values: [u8; MAX_BYTES]) -> V {
    assert!(size_of::<V>() <= MAX_BYTES);
    // SAFETY: `values` is long enough, and a `Pod` accepts any bits.
    unsafe { values.as_ptr().cast::<V>().read_unaligned() }
}

pub(crate) trait Vector: Arithmetic + Shuffles + Summaries {
    const BYTES: usize = size_of::<Self>();
    const LANES: usize = Self::BYTES / Self::Lane::BYTES;

    #[inline(always)]
    fn zero() -> Self {
        bytes!(Self, |_byte| 0)
    }

    #[inline(always)]
    fn ones() -> Self {
        bytes!(Self, |_byte| 0xFF)
    }

    /// The same value in every byte, whatever the lanes.
    #[inline(always)]
    fn splat_byte(value: u8) -> Self {
        Self::As::<u8>::splat(value.into()).view()
    }

    #[inline(always)]
    fn not(self) -> Self {
        self.xor(Self::ones())
    }

    /// The same bytes as another vector of this size.
    #[inline(always)]
    fn view<Other: Vector>(self) -> Other {
        wide::bytemuck::cast(self)
    }

    /// Reads the first bytes of `bytes`, at any alignment.
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        pod_read_unaligned(&bytes[..Self::BYTES])
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        bytes[..Self::BYTES].copy_from_slice(bytes_of(&self));
    }

    /// Fills the vector with copies of something no wider.
    #[inline(always)]
    fn repeat<Narrow: Pod>(narrow: Narrow) -> Self {
        let mut vector = Self::zero();
        cast_slice_mut(core::slice::from_mut(&mut vector)).fill(narrow);
        vector
    }

    /// Exchanges each lane with the one whose number differs by XOR with `DISTANCE`.
    #[inline(always)]
    fn swap_lanes<const DISTANCE: usize>(mut self) -> Self {
        if const { !(DISTANCE * Self::Lane::BYTES).is_multiple_of(PART) } {
            self = self.swap_within_parts::<DISTANCE>();
        }
        if const { (DISTANCE * Self::Lane::BYTES) & PART != 0 } {
            self = self.swap_parts(1);
        }
        if const { (DISTANCE * Self::Lane::BYTES) & (2 * PART) != 0 } {
            self = self.swap_parts(2);
        }
        self
    }
}

impl<V: Arithmetic + Shuffles + Summaries> Vector for V {}

/// A mask whose lane i is set if bit i of `bits` is, counting from the lowest. `V` has at most 32 lanes.
#[inline(always)]
pub(crate) fn mask_of_bits<V: Vector>(bits: &[u8]) -> V {
    let mut padded = [0; 4];
    padded[..V::LANES / 8].copy_from_slice(bits);
    if const { V::Lane::BYTES == 2 } {
        return V::splat(u32::from_le_bytes(padded)).has_bit(lanes!(V, |lane| 1 << lane));
    }
    let copies: V = V::As::<u32>::splat(u32::from_le_bytes(padded)).view();
    // On x86 three zips spread the bytes, since a byte shuffle would be a call under SSE2.
    let spread = if const { V::BYTES == PART && cfg!(target_arch = "x86_64") } {
        let pairs = copies.zip(copies, 1).0;
        let fours = pairs.zip(pairs, 2).0;
        fours.zip(fours, 4).0
    } else if const { V::BYTES == PART } {
        // NEON loads two bytes into its first lane without its vector units, which copying them would take.
        let mut pairs = V::zero();
        cast_slice_mut(core::slice::from_mut(&mut pairs))[0] = u32::from_le_bytes(padded) as u16;
        pairs.opaque().look_up(bytes!(V, |byte| byte / 8))
    } else {
        copies.look_up(bytes!(V, |byte| byte / 8))
    };
    spread.has_bit(bytes!(V, |byte| 1 << (byte % 8)))
}

/// [`Shuffles::reduce`] for any instruction set: one swap and one operation for each bit of `Span`.
#[inline(always)]
pub(super) fn reduce_by_swaps<V: Vector, How: Reduction, Span: LaneBits>(mut vector: V) -> V {
    macro_rules! steps {
        ($($distance:literal)*) => {$(
            if const { Span::BITS & $distance != 0 } {
                vector = How::combine(vector, vector.swap_lanes::<$distance>());
            }
        )*};
    }
    steps!(32 16 8 4 2 1);
    vector
}

/// A set of bits of a lane's number. It is a type and not a const parameter, because Rust cannot
/// compute a const parameter from other generic types.
pub(crate) trait LaneBits {
    const BITS: usize;
    /// Whether lanes whose numbers differ only in the other bits are known to be equal.
    #[allow(dead_code, reason = "only NEON has a use for it")]
    const IS_REPEATED: bool = false;
}

/// A way to combine lanes. Each is associative, so a result does not depend on a vector's width.
#[allow(dead_code, reason = "only NEON asks which it is")]
pub(crate) trait Reduction {
    const IS_LEAST: bool = false;
    const IS_GREATEST: bool = false;

    fn combine<V: Vector>(a: V, b: V) -> V;
}

macro_rules! reductions {
    ($($name:ident = $operation:ident $($kind:ident)?),*) => {$(
        pub(crate) struct $name;

        impl Reduction for $name {
            $(const $kind: bool = true;)?

            #[inline(always)]
            fn combine<V: Vector>(a: V, b: V) -> V {
                a.$operation(b)
            }
        }
    )*};
}
reductions!(Least = min_unsigned IS_LEAST, Greatest = max_unsigned IS_GREATEST);
reductions!(Sum = add_unsigned, Parity = xor);
