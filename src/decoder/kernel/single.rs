//! Successive cancellation: the list of one path, with a position in each 8-bit lane.
//!
//! A partial sum is the sign of a byte, so a rate-1 node's LLRs are its partial sums as they stand.
//! A node of fewer than 16 positions fills the vector with copies of itself.

use super::llr;
use super::shared::{self, Child, Left, PastFrozen};
use super::size::{Eight, Sixteen, Size};
use super::survivors::{Path, Survivors};
use super::walk::{Tree, walk};
use crate::code::MAX_LENGTH;
use crate::code::checks::SYNDROME_BYTES;
use crate::code::positions::{OCTET, Positions, WORD};
use crate::decoder::plan::Plan;
use crate::decoder::scratch::SharedStages;
use crate::simd::{Arithmetic, Isa, Logic, Summaries, Task, Vector, bytes, enter, stages};

/// Decodes the frame in the root of `stages`. No bit of the plan may steer.
pub(in crate::decoder) struct SingleSearch<'a> {
    pub plan: &'a Plan<'a>,
    pub stages: &'a mut SharedStages,
    pub signs: &'a mut [u8; 2 * MAX_LENGTH],
    pub path: &'a mut SinglePath,
}

pub(in crate::decoder) struct SinglePath {
    sums: Positions,
    syndrome: u32,
    checked_bits: u32,
}

impl SinglePath {
    #[inline(always)]
    pub(in crate::decoder) fn new(plan: &Plan) -> Self {
        Self {
            sums: Positions::EMPTY,
            syndrome: plan.first_syndrome,
            checked_bits: plan.checked_bits,
        }
    }
}

impl Survivors for SinglePath {
    #[inline(always)]
    fn paths(&self) -> impl Iterator<Item = Path> {
        std::iter::once(Path(0))
    }

    #[inline(always)]
    fn passing(&self) -> impl Iterator<Item = Path> {
        (self.syndrome & self.checked_bits == 0).then_some(Path(0)).into_iter()
    }

    #[inline(always)]
    fn metric(&self, _path: Path) -> u16 {
        0
    }

    #[inline(always)]
    fn syndrome(&self, _path: Path) -> u32 {
        self.syndrome
    }

    #[inline(always)]
    fn trace(&self, _path: Path) -> Positions {
        self.sums
    }
}

stages!(SingleSearch<'_>);

impl Task for SingleSearch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        enter!(I, SingleSearch, {
            shared::descend::<I, u8>(self.stages, self.plan);
            let plan = self.plan;
            let mut tree = SingleTree::<I> { search: self, terms: [Vector::zero(); _] };
            walk(&mut tree, plan);
            tree.search.path.syndrome ^= tree.syndrome();
        })
    }
}

struct SingleTree<'a, I: Isa> {
    search: SingleSearch<'a>,
    /// For each byte of the syndrome, 16 terms of it.
    terms: [I::Bytes16<u8>; SYNDROME_BYTES],
}

impl<I: Isa> SingleTree<'_, I> {
    #[inline(always)]
    fn syndrome(&self) -> u32 {
        let ([low, middle, high], zero) = (self.terms, Vector::zero());
        let (lower, upper) = (fold(low, middle, 1), fold(high, zero, 1));
        let [first, second]: [u64; 2] = wide::bytemuck::cast(fold(lower, upper, 2));
        ((first ^ second) ^ (first ^ second) >> 32) as u32
    }
}

/// Interleaves two vectors of terms in runs of `bytes`, and adds the halves.
#[inline(always)]
fn fold<V: Vector>(a: V, b: V, bytes: usize) -> V {
    let (low, high) = a.zip(b, bytes);
    low.xor(high)
}

struct Right<'a>(&'a [u8]);

impl Child for Right<'_> {
    #[inline(always)]
    fn of<V: Vector>(&self, a: V, b: V, offset: usize) -> V {
        right(a, b, V::load(&self.0[offset..]))
    }
}

#[inline(always)]
fn right<V: Vector>(a: V, b: V, left_sums: V) -> V {
    left_sums.select_by_sign(b.sub_signed(a), b.add_signed(a))
}

impl<I: Isa> Tree for SingleTree<'_, I> {
    #[inline(always)]
    fn left(&mut self, words: usize) {
        shared::fill::<I, u8>(self.search.stages, words, Left);
    }

    #[inline(always)]
    fn past_frozen(&mut self, words: usize) {
        shared::fill::<I, u8>(self.search.stages, words, PastFrozen);
    }

    #[inline(always)]
    fn right(&mut self, first: usize, words: usize, _parent_is_shared: bool) {
        let sums = &self.search.signs[WORD * (first - words) % MAX_LENGTH..][..WORD * words];
        shared::fill::<I, u8>(self.search.stages, words, Right(sums));
    }

    #[inline(always)]
    fn frozen(&mut self, first: usize, words: usize) {
        self.search.signs[WORD * first..][..WORD * words].fill(0);
    }

    #[inline(always)]
    fn join(&mut self, first: usize, words: usize, left_is_frozen: bool) {
        let both =
            &mut self.search.signs[WORD * (first - words) % MAX_LENGTH..][..2 * WORD * words];
        let (left, right) = both.split_at_mut(WORD * words);
        let stored = I::Bytes16::<u8>::splat_byte(u8::from(left_is_frozen).wrapping_sub(1));
        for (left, right) in left.chunks_exact_mut(WORD).zip(right.chunks_exact(WORD)) {
            stored.and(Vector::load(left)).xor(Vector::load(right)).store(left);
        }
    }

    #[inline(always)]
    fn word(&mut self, index: usize) -> bool {
        let SingleSearch { plan, stages, signs, path } = &mut self.search;
        let decided = word(I::Bytes16::<u8>::load(&stages[WORD..]), plan.unknown.0[index].into());
        decided.store(&mut signs[WORD * index..]);
        path.sums.0[index] = decided.byte_signs() as u16;
        for (terms, columns) in self.terms.iter_mut().zip(&plan.code.checks.words[index].whole) {
            *terms = terms.xor(decided.is_negative().and(Vector::load(columns)));
        }
        true
    }
}

#[inline(always)]
fn word<V: Vector>(llrs: V, unknown: u32) -> V {
    if unknown == Sixteen::ALL {
        return llrs;
    }
    let (a, b) = halves::<Sixteen, V>(llrs);
    let left = octet(llr::f(a, b), unknown & Eight::ALL);
    join::<Sixteen, V>(left, octet(right(a, b, left), unknown >> OCTET))
}

/// The octets of 5G's codes are compiled one by one, and so have no branches.
#[inline(always)]
fn octet<V: Vector>(llrs: V, unknown: u32) -> V {
    macro_rules! unrolled_for {
        ($($pattern:literal)*) => {
            match unknown {
                $($pattern => node::<Eight, V>(llrs, $pattern),)*
                _ => node::<Eight, V>(llrs, unknown),
            }
        };
    }
    unrolled_for!(0x00 0x80 0xC0 0xE0 0xE8 0xF8 0xFC 0xFE 0xFF)
}

/// The partial sums of a node with a bit of `unknown` for each leaf.
#[inline(always)]
fn node<S: Size, V: Vector>(llrs: V, unknown: u32) -> V {
    if unknown == 0 {
        return V::zero();
    }
    if const { S::LEAVES == 1 } || unknown == S::ALL {
        return llrs;
    }
    let (a, b) = halves::<S, V>(llrs);
    let right_unknown = unknown >> S::Half::LEAVES;
    if unknown & S::Half::ALL == 0 {
        return node::<S::Half, V>(a.add_signed(b), right_unknown);
    }
    let left = node::<S::Half, V>(llr::f(a, b), unknown & S::Half::ALL);
    join::<S, V>(left, node::<S::Half, V>(right(a, b, left), right_unknown))
}

#[inline(always)]
fn halves<S: Size, V: Vector>(llrs: V) -> (V, V) {
    (
        llrs.look_up(bytes!(V, |lane| lane % S::Half::LEAVES)),
        llrs.look_up(bytes!(V, |lane| lane % S::Half::LEAVES + S::Half::LEAVES)),
    )
}

#[inline(always)]
fn join<S: Size, V: Vector>(left: V, right: V) -> V {
    left.and(bytes!(V, |lane| if lane & S::Half::LEAVES == 0 { 0xFF } else { 0 })).xor(right)
}
