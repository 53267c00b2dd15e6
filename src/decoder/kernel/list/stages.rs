//! The stages that hold an LLR for every path, and how each is computed from the one above it. They lie
//! in one array, in which the stage of `n` words starts at word `n`.

use wide::bytemuck::{bytes_of, bytes_of_mut, cast_slice};

use super::form::{Form, WordOf};
use super::paths::Paths;
use crate::code::positions::{MAX_WORDS, OCTET, WORD};
use crate::decoder::kernel::llr;
use crate::decoder::kernel::root::Root;
use crate::decoder::kernel::size::within;
use crate::simd::{Arithmetic, Lane, MAX_BYTES, PART, Sum, Vector, bytes};

/// The bytes that each of two frames has of a part that they share.
const HALF_PART: usize = PART / 2;

pub(super) struct Stages<'a, F: Form> {
    pub words: &'a mut [WordOf<F>; MAX_WORDS],
    /// The frames' shared stages.
    pub roots: &'a [Root],
}

impl<F: Form<Row = R, Stride = V>, R: Vector, V: Vector> Stages<'_, F> {
    /// The positions that one vector holds.
    const SPAN: usize = V::LANES / F::PATHS;
    /// The vectors that hold one word.
    const VECTORS: usize = WORD / Self::SPAN;
    /// The bytes of a shared stage that are read at a time. A whole part takes fewer instructions, but more code.
    const PIECE: usize = if F::IS_UNROLLED && F::FRAMES == 1 { PART } else { HALF_PART };
    /// The vectors that such a piece becomes.
    const PER_PIECE: usize = Self::PIECE / V::Lane::BYTES / Self::SPAN;

    /// Gives every path a copy of the lowest shared stage, which holds the first live word.
    #[inline(always)]
    pub(super) fn start(&mut self) {
        for first in (0..Self::VECTORS).step_by(Self::PER_PIECE) {
            let piece = Self::piece(self.roots, 1, first / Self::PER_PIECE);
            for j in 0..Self::PER_PIECE {
                Self::store(&mut self.words[1], first + j, Self::spread(piece, j));
            }
        }
    }

    #[inline(always)]
    pub(super) fn left(&mut self, words: usize) {
        for (child, (a, b)) in self.butterflies(words) {
            for j in 0..F::rolled(Self::VECTORS) {
                Self::store(child, j, llr::f(Self::load(a, j), Self::load(b, j)));
            }
        }
    }

    /// Computes a right child whose sibling is frozen, and charges the paths for that sibling, whose
    /// LLRs are never stored.
    #[inline(always)]
    pub(super) fn past_frozen(&mut self, words: usize, paths: &mut Paths<F>) {
        for (child, (a, b)) in self.butterflies(words) {
            let mut cost = V::zero();
            for j in 0..F::rolled(Self::VECTORS) {
                let (a, b) = (Self::load(a, j), Self::load(b, j));
                let sum = a.add_signed(b);
                cost = cost.add_unsigned(llr::cost_of_frozen_left(a, b, sum));
                Self::store(child, j, sum);
            }
            Self::charge(cost, paths);
        }
    }

    /// Charges the paths for a frozen node whose LLRs are stored.
    #[inline(always)]
    pub(super) fn frozen(&mut self, words: usize, paths: &mut Paths<F>) {
        for word in &self.words[words..2 * words] {
            let mut cost = V::zero();
            for j in 0..F::rolled(Self::VECTORS) {
                cost = cost.add_unsigned(llr::cost_of_zero(Self::load(word, j)));
            }
            Self::charge(cost, paths);
        }
    }

    /// Adds one word's `cost` to the metrics. It renormalises after each word, since what a large frozen
    /// node costs all paths alike would otherwise saturate them.
    #[inline(always)]
    fn charge(cost: V, paths: &mut Paths<F>) {
        paths.pay(F::over_positions::<Sum, V>(cost));
        paths.renormalise();
    }

    /// Computes a right child from its parent and its sibling's partial `sums`. The parent was written
    /// before the forks of `origin`, so this is where a path's LLRs are copied, if ever.
    #[inline(always)]
    pub(super) fn right(&mut self, sums: &[[R; 2]], origin: R) {
        let origin = V::repeat(origin);
        for ((child, (a, b)), sums) in self.butterflies(sums.len()).zip(sums) {
            // The optimiser unrolls a loop over an octet, and so makes the masks constants. One over the
            // whole word would be too long for that.
            for (octet, &sums) in sums.iter().enumerate() {
                for j in 0..F::rolled(Self::VECTORS / 2) {
                    let at = octet * Self::VECTORS / 2 + j;
                    let (a, b) = (Self::load(a, at), Self::load(b, at));
                    Self::store(child, at, F::g(a, b, Self::sums_of(sums, j), origin));
                }
            }
        }
    }

    /// Computes a right child from a shared parent. A position then has only two possible results, b + a
    /// and b - a, so those are computed once and each path picks one.
    #[inline(always)]
    pub(super) fn right_of_shared(&mut self, sums: &[[R; 2]]) {
        let (words, bytes) = (sums.len(), WORD * V::Lane::BYTES);
        for (index, (child, sums)) in self.words[words..2 * words].iter_mut().zip(sums).enumerate()
        {
            let (first, second) = (2 * words + index, 3 * words + index);
            let rooms = bytes_of_mut(child).chunks_exact_mut(Self::PER_PIECE * V::BYTES);
            for (piece, room) in rooms.enumerate().take(F::rolled(bytes / Self::PIECE)) {
                let a = Self::piece(self.roots, first, piece);
                let b = Self::piece(self.roots, second, piece);
                let tables = Self::tables(b.add_signed(a), b.sub_signed(a));
                let skipped = piece * Self::PER_PIECE * Self::SPAN;
                // A macro unrolls this loop, so that its shuffle patterns are constants with every compiler.
                macro_rules! vectors {
                    ($($j:literal)*) => {$(
                        if const { $j < Self::PER_PIECE } {
                            let sums = sums[skipped / OCTET + const { $j * Self::SPAN / OCTET }];
                            let sums = sums.shift_right((skipped % OCTET) as u32);
                            Self::pick(tables, sums, $j).store(&mut room[$j * V::BYTES..]);
                        }
                    )*};
                }
                vectors!(0 1 2 3 4 5 6 7);
            }
        }
    }

    /// Interleaves the bytes of two pieces. What a frame's share of a part has no room for goes to the
    /// second table.
    #[inline(always)]
    fn tables(if_zero: V, if_one: V) -> [V; 2] {
        let (first, second) = if_zero.zip(if_one, 1);
        if const { F::FRAME_PITCH < PART } { first.zip(second, HALF_PART) } else { (first, second) }
            .into()
    }

    /// The `j`-th vector of a piece's positions, in which each path takes from the `tables` the LLR
    /// that its partial `sums` choose.
    #[inline(always)]
    fn pick(tables: [V; 2], sums: R, j: usize) -> V {
        let skipped = 2 * j * Self::SPAN * V::Lane::BYTES;
        let first = bytes!(V, |byte| {
            let (width, position) = (V::Lane::BYTES, byte / F::RUN % Self::SPAN);
            byte % PART / F::FRAME_PITCH * HALF_PART + 2 * (position * width + byte % width)
        });
        let share = F::FRAME_PITCH.min(PART);
        let if_zero: V::As<u8> = first.wrapping_add(V::splat_byte((skipped % share) as u8)).view();
        // A set mask is -1.
        tables[skipped / share % 2]
            .look_up(if_zero.wrapping_sub(Self::sums_of(sums, j).view()).view())
    }

    /// The mask of the partial sums of a word's `j`-th vector, given those of its octet.
    #[inline(always)]
    fn sums_of(sums: R, j: usize) -> V {
        let first_bits = bytes!(V, |byte| 1 << (byte / F::RUN % Self::SPAN));
        let position = j * Self::SPAN;
        V::repeat(sums).has_bit(first_bits.shift_left((position % OCTET) as u32))
    }

    /// Fills each frame's lanes with copies of one `piece` of a `word` of its shared stages.
    #[inline(always)]
    fn piece(roots: &[Root], word: usize, piece: usize) -> V {
        let pieces = WORD * V::Lane::BYTES / Self::PIECE;
        let index = within(word, 2 * MAX_WORDS) * pieces + within(piece, pieces);
        if const { Self::PIECE == PART } {
            return V::repeat::<[u8; PART]>(roots[0].stages.as_chunks().0[index]);
        }
        let mut copies = [0; MAX_BYTES / HALF_PART];
        for (at, copy) in copies[..V::BYTES / HALF_PART].iter_mut().enumerate() {
            let root = &roots[at * HALF_PART / F::FRAME_PITCH % F::FRAMES];
            *copy = u64::from_ne_bytes(root.stages.as_chunks().0[index]);
        }
        V::load(cast_slice(&copies))
    }

    /// The `j`-th vector of a word, from the piece that holds its positions.
    #[inline(always)]
    fn spread(piece: V, j: usize) -> V {
        let first = bytes!(V, |byte| {
            let (width, position) = (V::Lane::BYTES, byte / F::RUN % Self::SPAN);
            byte % PART / Self::PIECE * Self::PIECE + position * width + byte % width
        });
        let skipped = j % Self::PER_PIECE * Self::SPAN * V::Lane::BYTES;
        piece.look_up(first.wrapping_add(V::splat_byte(skipped as u8)))
    }

    /// Each word of the stage of `words` words, with the two of its parent that feed it.
    #[inline(always)]
    fn butterflies(
        &mut self,
        words: usize,
    ) -> impl Iterator<Item = (&mut WordOf<F>, (&WordOf<F>, &WordOf<F>))> {
        let (child, parent) = self.words[words..4 * words].split_at_mut(words);
        let (a, b) = parent.split_at(words);
        child.iter_mut().zip(a.iter().zip(b))
    }

    #[inline(always)]
    fn load(word: &WordOf<F>, j: usize) -> V {
        V::load(&bytes_of(word)[j * V::BYTES..])
    }

    #[inline(always)]
    fn store(word: &mut WordOf<F>, j: usize, llrs: V) {
        llrs.store(&mut bytes_of_mut(word)[j * V::BYTES..]);
    }
}
