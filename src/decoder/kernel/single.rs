//! Successive cancellation: the list of one path, with a position in each 8-bit lane.
//!
//! A partial sum is the sign of a byte, so a rate-1 node's LLRs are its partial sums as they stand.
//! A node of fewer than 16 positions fills the vector with copies of itself.

use wide::bytemuck::cast;

use super::llr;
use super::shared::{self, Child, Left, PastFrozen};
use super::size::{Eight, Sixteen, Size};
use super::survivors::{Path, Survivors};
use super::walk::{Tree, walk};
use crate::code::MAX_LENGTH;
use crate::code::checks::{SYNDROME_BYTES, WordColumns};
use crate::code::positions::{MAX_WORDS, OCTET, Positions, WORD, set_bits};
use crate::decoder::plan::Plan;
use crate::decoder::scratch::SharedStages;
use crate::simd::{Isa, Logic, Summaries, Vector, bytes, enter, rarely, routines};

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
    fn all(&self) -> u64 {
        1
    }

    #[inline(always)]
    fn passing(&self) -> u64 {
        (self.syndrome & self.checked_bits == 0).into()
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
    fn trace(&self, _path: Path, sums: &mut Positions) {
        *sums = self.sums;
    }
}

struct List1;
struct List1Steering;
routines!(List1, List1Steering);

/// Decodes the frame in the root of `stages`. A path that CR would remove fails at the end.
#[inline(always)]
pub(in crate::decoder) fn search_singly<I: Isa>(
    plan: &Plan,
    stages: &mut SharedStages,
    signs: &mut [u8; 2 * MAX_LENGTH],
    path: &mut SinglePath,
) {
    shared::descend::<I, u8>(stages, plan);
    enter!(I, List1, {
        let (llrs, pair_llrs, zero) =
            (Vector::load(&stages[WORD..]), load(&stages[2 * WORD..]), Vector::zero());
        let mut tree = SingleTree::<I> {
            plan,
            steered_words: plan.selecting_words(),
            unknown: plan.unknown,
            columns: &plan.code.checks.words,
            stages,
            signs,
            word_sums: &mut path.sums,
            llrs,
            pair_llrs,
            left_sums: zero,
            right_sums: zero,
            terms: [zero; _],
        };
        walk(&mut tree, plan);
        path.syndrome ^= syndrome_of(tree.terms);
    });
}

/// The two lowest stages stay in registers, since the search waits for every trip through memory.
struct SingleTree<'a, I: Isa> {
    plan: &'a Plan<'a>,
    steered_words: u64,
    unknown: &'a Positions,
    columns: &'a [WordColumns; MAX_WORDS],
    stages: &'a mut SharedStages,
    /// The partial sums of the finished nodes above two words, and of left siblings of two.
    signs: &'a mut [u8; 2 * MAX_LENGTH],
    /// Each word's own, as bits.
    word_sums: &'a mut Positions,
    llrs: I::Bytes16<u8>,
    pair_llrs: [I::Bytes16<u8>; 2],
    /// Those of the word that was finished last, and of its sibling; or those of two words.
    right_sums: I::Bytes16<u8>,
    left_sums: I::Bytes16<u8>,
    /// For each byte of the syndrome, 16 terms of it.
    terms: [I::Bytes16<u8>; SYNDROME_BYTES],
}

#[inline(always)]
fn load<V: Vector>(pair: &[u8]) -> [V; 2] {
    [V::load(pair), V::load(&pair[WORD..])]
}

impl<I: Isa> SingleTree<'_, I> {
    #[inline(always)]
    fn fill(&mut self, words: usize, child: impl Child) {
        if words == 1 {
            self.llrs = child.of(self.pair_llrs[0], self.pair_llrs[1], 0);
        } else if words == 2 {
            let (a, b) = (load(&self.stages[4 * WORD..]), load(&self.stages[6 * WORD..]));
            self.pair_llrs = [child.of(a[0], b[0], 0), child.of(a[1], b[1], WORD)];
        } else {
            shared::fill_large::<I, u8>(self.stages, words, child);
        }
    }
}

/// Decodes a word with its steering bits frozen. The first that then fails its check should be 1, which
/// turns the signs of its row of the transform; and so again, until none fails.
#[inline(always)]
fn steered_word<V: Vector>(plan: &Plan, index: usize, llrs: V, terms: [V; SYNDROME_BYTES]) -> V {
    let (checks, mut unchecked) = (&plan.code.checks, plan.selecting(index));
    let (unknown, mut turned) = (u32::from(plan.unknown.0[index]) & !unchecked, V::zero());
    loop {
        let sums = word(llrs.negate_where(turned), unknown, false).xor(turned);
        let syndrome =
            plan.first_syndrome ^ syndrome_of(with_word(terms, &checks.words[index], sums));
        let fails = |&leaf: &usize| {
            syndrome >> checks.at(WORD * index + leaf, plan.code.crc_bits()).syndrome_bit & 1 == 1
        };
        let Some(leaf) = set_bits(unchecked.into()).find(fails) else { return sums };
        unchecked &= !1 << leaf;
        turned = turned.xor(bytes!(V, |lane| lane).and(V::splat(!leaf as u32)).equal(V::zero()));
    }
}

/// Adds a word with the partial sums `sums` to the terms of a syndrome.
#[inline(always)]
fn with_word<V: Vector>(
    mut terms: [V; SYNDROME_BYTES],
    columns: &WordColumns,
    sums: V,
) -> [V; SYNDROME_BYTES] {
    for (terms, columns) in terms.iter_mut().zip(&columns.whole) {
        *terms = terms.xor(sums.is_negative().and(V::load(columns)));
    }
    terms
}

#[inline(always)]
fn syndrome_of<V: Vector>([low, middle, high]: [V; SYNDROME_BYTES]) -> u32 {
    let (lower, upper) = (fold(low, middle, 1), fold(high, V::zero(), 1));
    let [first, second]: [u64; 2] = cast(fold(lower, upper, 2));
    ((first ^ second) ^ (first ^ second) >> 32) as u32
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
        self.fill(words, Left);
    }

    #[inline(always)]
    fn past_frozen(&mut self, words: usize) {
        self.fill(words, PastFrozen);
    }

    #[inline(always)]
    fn right(&mut self, first: usize, words: usize, _parent_is_shared: bool) {
        let signs = &mut self.signs[WORD * (first - words) % MAX_LENGTH..];
        if words == 1 {
            self.left_sums = self.right_sums;
            self.llrs = right(self.pair_llrs[0], self.pair_llrs[1], self.left_sums);
        } else if words == 2 {
            cast::<_, I::Bytes32<u8>>([self.left_sums, self.right_sums]).store(signs);
            let (a, b) = (load(&self.stages[4 * WORD..]), load(&self.stages[6 * WORD..]));
            self.pair_llrs =
                [right(a[0], b[0], self.left_sums), right(a[1], b[1], self.right_sums)];
        } else {
            shared::fill_large::<I, u8>(self.stages, words, Right(signs));
        }
    }

    #[inline(always)]
    fn frozen(&mut self, first: usize, words: usize) {
        match words {
            1 => self.right_sums = Vector::zero(),
            2 => (self.left_sums, self.right_sums) = (Vector::zero(), Vector::zero()),
            _ => {
                rarely();
                self.signs[WORD * first..][..WORD * words].fill(0);
            }
        }
    }

    #[inline(always)]
    fn join(&mut self, first: usize, words: usize, left_is_frozen: bool) {
        if words == 1 {
            self.left_sums =
                if left_is_frozen { self.right_sums } else { self.left_sums.xor(self.right_sums) };
            return;
        }
        let both = &mut self.signs[WORD * (first - words) % MAX_LENGTH..][..2 * WORD * words];
        let (left, right) = both.split_at_mut(WORD * words);
        let stored = I::Bytes32::<u8>::splat_byte(u8::from(left_is_frozen).wrapping_sub(1));
        if words == 2 {
            let sums: I::Bytes32<u8> = cast([self.left_sums, self.right_sums]);
            sums.store(right);
            stored.and(Vector::load(left)).xor(sums).store(left);
            return;
        }
        for (left, right) in left.chunks_exact_mut(4 * WORD).zip(right.chunks_exact(4 * WORD)) {
            I::Bytes64::<u8>::repeat(stored)
                .and(Vector::load(left))
                .xor(Vector::load(right))
                .store(left);
        }
    }

    #[inline(always)]
    fn word(&mut self, index: usize) -> bool {
        let sums = if self.steered_words >> index & 1 == 0 {
            word(self.llrs, self.unknown.0[index].into(), I::HAS_BYTE_SHUFFLE)
        } else {
            rarely();
            let (plan, llrs, terms) = (self.plan, self.llrs, self.terms);
            enter!(I, List1Steering, steered_word(plan, index, llrs, terms))
        };
        (self.right_sums, self.word_sums.0[index]) = (sums, sums.byte_signs() as u16);
        self.terms = with_word(self.terms, &self.columns[index], sums);
        true
    }
}

#[inline(always)]
fn word<V: Vector>(llrs: V, unknown: u32, is_unrolled: bool) -> V {
    if unknown == Sixteen::ALL {
        return llrs;
    }
    let other = other_half::<Sixteen, V>(llrs);
    let left = octet(llr::f(llrs, other), unknown & Eight::ALL, is_unrolled);
    join::<Sixteen, V>(
        left,
        octet(right_child::<Sixteen, V>(llrs, other, left), unknown >> OCTET, is_unrolled),
    )
}

/// Unrolled, each octet of 5G's codes is compiled on its own, and so has no branches.
#[inline(always)]
fn octet<V: Vector>(llrs: V, unknown: u32, is_unrolled: bool) -> V {
    macro_rules! unrolled_for {
        ($($pattern:literal)*) => {
            match unknown {
                $($pattern if is_unrolled => node::<Eight, V>(llrs, $pattern),)*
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
    let other = other_half::<S, V>(llrs);
    let right_unknown = unknown >> S::Half::LEAVES;
    if unknown & S::Half::ALL == 0 {
        return node::<S::Half, V>(llrs.add_signed(other), right_unknown);
    }
    let left = node::<S::Half, V>(llr::f(llrs, other), unknown & S::Half::ALL);
    join::<S, V>(left, node::<S::Half, V>(right_child::<S, V>(llrs, other, left), right_unknown))
}

#[inline(always)]
fn other_half<S: Size, V: Vector>(llrs: V) -> V {
    match S::LEAVES {
        16 => llrs.swap_within_parts::<8>(),
        8 => llrs.swap_within_parts::<4>(),
        4 => llrs.swap_within_parts::<2>(),
        _ => llrs.swap_within_parts::<1>(),
    }
}

#[inline(always)]
fn right_child<S: Size, V: Vector>(llrs: V, other: V, left_sums: V) -> V {
    let difference = left_half::<S, V>().select(other.sub_signed(llrs), llrs.sub_signed(other));
    left_sums.select_by_sign(difference, llrs.add_signed(other))
}

/// Only the signs of `left` are kept. Keeping eight whole bytes compiles to a form of `vmovq` that
/// valgrind 3.19 takes for an illegal instruction.
#[inline(always)]
fn join<S: Size, V: Vector>(left: V, right: V) -> V {
    left.and(left_half::<S, V>().and(V::splat_byte(0x80))).xor(right)
}

#[inline(always)]
fn left_half<S: Size, V: Vector>() -> V {
    bytes!(V, |lane| if lane & S::Half::LEAVES == 0 { 0xFF } else { 0 })
}
