//! The vector types and the list size of one compiled form of the kernel.

use core::hint::black_box;
use core::marker::PhantomData;

use wide::bytemuck::{Pod, bytes_of, cast_slice};

use crate::code::positions::WORD;
use crate::decoder::kernel::root::Root;
use crate::simd::{Isa, Lane, LaneBits, MAX_BYTES, PART, Reduction, Routine, Vector, bytes};

/// The bytes of a root that are read at a time.
pub(super) const PIECE: usize = size_of::<u64>();

/// A word's LLRs, for every path.
pub(super) type WordOf<F> = [<F as Form>::Position; WORD];

/// Runs an expression as one step of the form `F`: see [`Isa::step`].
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
    /// What a profile calls it.
    type Name: Routine;
    type Lane: Lane;
    /// As many bytes as one position's LLRs take, for every path of every frame.
    type Position: Pod;
    /// One position's LLRs for all paths. If a frame's paths fill only 8 bytes of a 16-byte part, a row
    /// may hold two positions: each frame then has a part, with a position in each half. Everything but
    /// the LLRs is the same in both halves.
    type Row: Vector<Lane = Self::Lane>;
    /// What the stages in memory go through: one row or several.
    type Stride: Vector<Lane = Self::Lane>;

    /// The lanes of a frame.
    const LIST: usize;
    const FRAME_BYTES: usize = Self::LIST * Self::Lane::BYTES;
    /// The lanes of a position.
    const PATHS: usize = size_of::<Self::Position>() / Self::Lane::BYTES;
    const FRAMES: usize = Self::PATHS / Self::LIST;
    /// The positions of a row.
    const COPIES: usize = Self::Row::LANES / Self::PATHS;
    /// The bytes of one position that lie side by side in a vector.
    const RUN: usize =
        if Self::COPIES == 1 { size_of::<Self::Position>() } else { Self::FRAME_BYTES };
    /// The bytes from one frame's lanes to the next frame's.
    const FRAME_PITCH: usize = Self::FRAME_BYTES * Self::COPIES;
    /// The bytes among which an origin counts.
    const GROUP: usize = if Self::FRAME_BYTES < PART { PART } else { Self::FRAME_BYTES };

    /// Whether speed is worth much code: at the default list size and precision.
    const IS_UNROLLED: bool = Self::FRAME_BYTES == 8 && Self::Isa::HAS_BYTE_SHUFFLE;

    /// Hides a loop's count from the optimiser, where unrolling would buy next to nothing.
    #[inline(always)]
    fn rolled(count: usize) -> usize {
        let is_long = const { Self::Row::BYTES == MAX_BYTES && Self::FRAMES == 1 };
        if count > 1 && (is_long || !Self::Isa::HAS_BYTE_SHUFFLE) {
            black_box(count)
        } else {
            count
        }
    }

    /// The origin of a step at which no path moved.
    #[inline(always)]
    fn unmoved() -> Self::Row {
        bytes!(Self::Row, |byte| byte % Self::GROUP)
    }

    /// Brings rows that are older than `origin` into the lanes of today's paths.
    #[inline(always)]
    fn follow<V: Vector>(rows: V, origin: V) -> V {
        if const { Self::GROUP == PART } {
            rows.look_up(origin)
        } else if const { Self::GROUP == 2 * PART } {
            rows.permute::<{ 2 * PART }>(origin)
        } else {
            rows.permute::<{ 4 * PART }>(origin)
        }
    }

    /// Fills each frame's lanes with copies of a piece of its root.
    #[inline(always)]
    fn of_each_frame<V: Vector>(roots: &[Root], piece: impl Fn(&Root) -> [u8; PIECE]) -> V {
        let mut pieces = [0; MAX_BYTES / PIECE];
        for (index, copy) in pieces[..V::BYTES / PIECE].iter_mut().enumerate() {
            *copy =
                u64::from_ne_bytes(piece(&roots[index * PIECE / Self::FRAME_PITCH % Self::FRAMES]));
        }
        V::load(cast_slice(&pieces))
    }

    /// Gives every path the reduction over its list.
    #[inline(always)]
    fn over_list<How: Reduction>(row: Self::Row) -> Self::Row {
        row.reduce::<How, OneList<Self>>()
    }

    /// Gives every path the reduction over the positions that `vector` holds.
    #[inline(always)]
    fn over_positions<How: Reduction, V: Vector>(vector: V) -> Self::Row {
        Self::Row::load(bytes_of(&vector.reduce::<How, OnePath<Self, V>>()))
    }
}

struct OneList<F>(PhantomData<F>);

impl<F: Form> LaneBits for OneList<F> {
    const BITS: usize = F::LIST - 1;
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
