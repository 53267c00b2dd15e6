//! The vector types and the list size of one compiled form of the kernel.

use core::hint::black_box;
use core::marker::PhantomData;

use wide::bytemuck::{Pod, bytes_of, cast_slice};

use crate::code::positions::WORD;
use crate::simd::{
    Isa, Lane, LaneBits, MAX_BYTES, PART, Reduction, Routine, Shuffles, Summaries, Vector, bytes,
};

/// A word's LLRs, for every path.
pub(super) type WordOf<F> = [<F as Form>::Position; WORD];

/// Has the optimiser simplify an expression on its own before it is inlined into the form `F`. That buys
/// build time: see [`Isa::step`].
macro_rules! step {
    ($body:expr) => {
        <F::Isa as $crate::simd::Isa>::step::<F::Name, _>(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use step;

pub(super) trait Form: Sized {
    type Isa: Isa;
    /// The form's name in a profile.
    type Name: Routine;
    type Lane: Lane;
    /// As many bytes as one position's LLRs take, for every path of every frame.
    type Position: Pod;
    /// One position's LLRs for all paths. Where there is room, a row holds two positions, and each frame
    /// has them side by side: in the halves of a part, or in two parts. Everything but the LLRs is then
    /// the same in both halves.
    type Row: Vector<Lane = Self::Lane>;
    /// The vector in which the stages above a word are computed. It holds one row or several.
    type Stride: Vector<Lane = Self::Lane>;

    /// The lanes of one frame: its list size, but at least 8.
    const LIST: usize;
    const FRAME_BYTES: usize = Self::LIST * Self::Lane::BYTES;
    /// The lanes of one position, over all frames.
    const PATHS: usize = size_of::<Self::Position>() / Self::Lane::BYTES;
    const FRAMES: usize = Self::PATHS / Self::LIST;
    /// The positions that a row holds: 1 or 2. A row of anything but LLRs has as many copies of itself.
    const COPIES: usize = Self::Row::LANES / Self::PATHS;
    /// The bytes of one position that lie side by side in a vector.
    const RUN: usize =
        if Self::COPIES == 1 { size_of::<Self::Position>() } else { Self::FRAME_BYTES };
    /// The bytes from one frame's lanes to the next frame's.
    const FRAME_PITCH: usize = Self::FRAME_BYTES * Self::COPIES;
    /// Whether a row's two positions share a part.
    const HAS_HALVED_PARTS: bool = Self::COPIES == 2 && Self::RUN < PART;
    /// The bytes within which a shuffle by an origin moves lanes: a part, or a longer list's own bytes.
    const SHUFFLED: usize = if Self::FRAME_BYTES < PART { PART } else { Self::FRAME_BYTES };

    /// Whether the form's loops are unrolled and its common nodes have code of their own. That buys speed
    /// with much code, so only the default list size and precision get it, and the forms with half as many rows.
    const IS_UNROLLED: bool =
        (Self::FRAME_BYTES == 8 || Self::COPIES == 2) && Self::Isa::HAS_BYTE_SHUFFLE;

    /// Hides a loop's count from the optimiser, so that it does not unroll the loop. That keeps the
    /// library small, in forms whose vectors take so many instructions that unrolling gains no time.
    #[inline(always)]
    fn rolled(count: usize) -> usize {
        let is_long = const { Self::Row::BYTES == MAX_BYTES && Self::FRAMES == 1 };
        if count > 1 && (is_long || !Self::Isa::HAS_BYTE_SHUFFLE) {
            black_box(count)
        } else {
            count
        }
    }

    /// The origin that says that every path stayed in its lane.
    #[inline(always)]
    fn unmoved() -> Self::Row {
        bytes!(Self::Row, |byte| byte % Self::SHUFFLED)
    }

    /// Brings `rows` that were written before the forks of `origin` into the lanes that their paths have now.
    #[inline(always)]
    fn follow<V: Vector>(rows: V, origin: V) -> V {
        if const { Self::SHUFFLED == PART } {
            rows.look_up(origin)
        } else if const { Self::SHUFFLED == 2 * PART } {
            rows.permute::<{ 2 * PART }>(origin)
        } else {
            rows.permute::<{ 4 * PART }>(origin)
        }
    }

    /// The right child's LLR, g: b - a where the mask of the left child's partial `sums` is set, else
    /// b + a. `a` and `b` were written before the forks of `origin`.
    #[inline(always)]
    fn g<V: Vector>(a: V, b: V, sums: V, origin: V) -> V {
        if const { Self::SHUFFLED == PART } {
            return sums.look_up_in_either(b.sub_signed(a), b.add_signed(a), origin);
        }
        let (a, b) = (Self::follow(a, origin), Self::follow(b, origin));
        sums.select(b.sub_signed(a), b.add_signed(a))
    }

    /// Whether a `mask`, which is not of LLRs, is set for every path. Only one of its copies is read.
    #[inline(always)]
    fn is_all_set(mask: Self::Row) -> bool {
        if const { size_of::<Self::Position>() == size_of::<u64>() } {
            cast_slice::<_, u64>(&[mask])[0] == u64::MAX
        } else if const { Self::COPIES == 2 && Self::FRAMES == 1 } {
            mask.byte_signs() as u16 == u16::MAX
        } else {
            mask.is_all_set()
        }
    }

    /// Gives every lane the least, or the greatest, of the values of its frame's paths.
    #[inline(always)]
    fn over_list<How: Reduction>(row: Self::Row) -> Self::Row {
        row.reduce::<How, OneList<Self>>()
    }

    /// Gives every path the sum, or another reduction, of its values at the positions that `vector` holds.
    #[inline(always)]
    fn over_positions<How: Reduction, V: Vector>(vector: V) -> Self::Row {
        Self::Row::load(bytes_of(&vector.reduce::<How, OnePath<Self, V>>()))
    }
}

struct OneList<F>(PhantomData<F>);

impl<F: Form> LaneBits for OneList<F> {
    const BITS: usize = F::LIST - 1;
    const IS_REPEATED: bool = F::FRAMES == 1;
}

struct OnePath<F, V>(PhantomData<(F, V)>);

impl<F: Form, V: Vector> LaneBits for OnePath<F, V> {
    const BITS: usize = (V::LANES / F::PATHS - 1) * F::RUN / F::Lane::BYTES;
}

pub(super) struct FormOf<I, Name, Position, Row, Stride, const L: usize>(
    PhantomData<(I, Name, Position, Row, Stride)>,
);

impl<
    I: Isa,
    Name: Routine,
    Position: Pod,
    Row: Vector,
    Stride: Vector<Lane = Row::Lane>,
    const L: usize,
> Form for FormOf<I, Name, Position, Row, Stride, L>
{
    type Isa = I;
    type Name = Name;
    type Lane = Row::Lane;
    type Position = Position;
    type Row = Row;
    type Stride = Stride;

    const LIST: usize = L;
}
