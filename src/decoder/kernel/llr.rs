//! The min-sum functions f and g, with saturation, on 16-bit and on 8-bit LLRs.

use crate::code::positions::WORD;
use crate::simd::Vector;

/// How LLRs lie in 16-bit lanes. Either way a lane belongs to one path, so the same patterns
/// permute both.
pub(super) trait Width {
    /// The rows that hold a word of LLRs for every path.
    const ROWS_PER_WORD: usize;
    /// The bits of a word's partial sums that go with its first row.
    const FIRST_SUMS: u16;

    fn add<V: Vector>(a: V, b: V) -> V;
    fn sub<V: Vector>(a: V, b: V) -> V;
    fn min<V: Vector>(a: V, b: V) -> V;
    fn max<V: Vector>(a: V, b: V) -> V;
    fn equal<V: Vector>(a: V, b: V) -> V;
    /// The sum of each lane's LLRs, as `i16`.
    fn sum<V: Vector>(llrs: V) -> V;

    /// The left child's LLR, sign(a) sign(b) min(|a|, |b|), in a form that needs no signs.
    #[inline(always)]
    fn f<V: Vector>(a: V, b: V) -> V {
        Self::max(Self::min(a, b), Self::sub(V::zero(), Self::max(a, b)))
    }

    /// The right child's LLR: b - a where the left child's partial sum is 1, else b + a. `bit` picks
    /// that partial sum out of `sums`.
    #[inline(always)]
    fn g<V: Vector>(a: V, b: V, sums: V, bit: V) -> V {
        Self::equal(sums.and(bit), bit).select(Self::sub(b, a), Self::add(b, a))
    }

    /// Adds to `credit`, which is never positive, the LLRs that speak against frozen zeros.
    #[inline(always)]
    fn charge<V: Vector>(credit: V, llrs: V) -> V {
        credit.add_i16(Self::sum(Self::min(llrs, V::zero())))
    }
}

/// One 16-bit LLR a lane.
pub(super) struct Wide;

/// Two 8-bit LLRs a lane: positions j and j + 8 of a word, in the low and the high byte.
pub(super) struct Narrow;

macro_rules! arithmetic {
    ($($name:ident = $operation:ident),*) => {$(
        #[inline(always)]
        fn $name<V: Vector>(a: V, b: V) -> V {
            a.$operation(b)
        }
    )*};
}

impl Width for Wide {
    const ROWS_PER_WORD: usize = WORD;
    const FIRST_SUMS: u16 = 1;

    arithmetic!(add = add_i16, sub = sub_i16, min = min_i16, max = max_i16, equal = equal);

    #[inline(always)]
    fn sum<V: Vector>(llrs: V) -> V {
        llrs
    }
}

impl Width for Narrow {
    const ROWS_PER_WORD: usize = WORD / 2;
    const FIRST_SUMS: u16 = 0x0101;

    arithmetic!(add = add_i8, sub = sub_i8, min = min_i8, max = max_i8, equal = equal_bytes);

    #[inline(always)]
    fn sum<V: Vector>(llrs: V) -> V {
        let (low, high) = widen(llrs);
        low.add(high)
    }
}

/// The two 8-bit LLRs of each lane, as `i16`.
#[inline(always)]
pub(super) fn widen<V: Vector>(llrs: V) -> (V, V) {
    (llrs.shift_left(8).shift_right_i16(8), llrs.shift_right_i16(8))
}
