//! One path's part in the walk: its stages and partial sums, from word to word.

use wide::bytemuck::cast;

use super::proof::{Assurance, Proof};
use super::syndrome::Terms;
use super::{SingleMemory, SinglePath, word};
use crate::code::MAX_LENGTH;
use crate::code::positions::{Positions, WORD};
use crate::decoder::kernel::llr;
use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::root::Root;
use crate::decoder::kernel::shared::{Child, Left, PastFrozen, SharedStages, fill_from};
use crate::decoder::kernel::size::within;
use crate::decoder::kernel::walk::{Tree, walk};
use crate::simd::{Arithmetic, Isa, Logic, Summaries, Vector, enter, rarely, routines};

struct List1Selecting;
routines!(List1Selecting);

/// Decodes into `path`. With `PROVES`, says whether the path had the `assurance` to the end.
#[inline(always)]
pub(super) fn search<I: Isa, const PROVES: bool>(
    plan: &Plan,
    root: &Root,
    memory: &mut SingleMemory,
    assurance: Assurance,
    path: &mut SinglePath,
) -> bool {
    let mut tree = SingleTree::<I, PROVES> {
        plan,
        selecting_words: plan.selecting_words(),
        shared: &root.stages,
        memory,
        word_sums: &mut path.sums,
        llrs: Vector::load(&root.stages[WORD..]),
        pair_llrs: load_pair(&root.stages[2 * WORD..]),
        left_sums: Vector::zero(),
        right_sums: Vector::zero(),
        terms: Terms::new(),
        proof: Proof::new(assurance),
        is_assured: true,
    };
    walk(&mut tree, plan);
    if !tree.is_assured {
        return false;
    }
    path.syndrome = tree.terms.syndrome(plan);
    // Frozen words after the last unknown bit may have used up the slack.
    !PROVES || tree.proof.holds()
}

/// The two lowest stages stay in registers, since the search waits for every trip through memory.
struct SingleTree<'a, I: Isa, const PROVES: bool> {
    plan: &'a Plan<'a>,
    selecting_words: u64,
    shared: &'a SharedStages,
    memory: &'a mut SingleMemory,
    /// Each word's own partial sums, as bits.
    word_sums: &'a mut Positions,
    /// The stages of one word and of two.
    llrs: I::Bytes16<u8>,
    pair_llrs: [I::Bytes16<u8>; 2],
    /// The partial sums of the word that was finished last and of its sibling, or those of two words.
    right_sums: I::Bytes16<u8>,
    left_sums: I::Bytes16<u8>,
    terms: Terms<I::Bytes16<u8>>,
    proof: Proof<I::Bytes16<u8>>,
    is_assured: bool,
}

#[inline(always)]
fn load_pair<V: Vector>(llrs: &[u8]) -> [V; 2] {
    [V::load(llrs), V::load(&llrs[WORD..])]
}

impl<I: Isa, const PROVES: bool> SingleTree<'_, I, PROVES> {
    /// Computes the stage of `words` words from the path's own stage above it.
    #[inline(always)]
    fn fill(&mut self, words: usize, child: impl Child) {
        let stages = &mut self.memory.stages;
        if words == 1 {
            self.llrs = child.of(self.pair_llrs[0], self.pair_llrs[1], 0);
        } else if words == 2 {
            let (a, b) = (load_pair(&stages[4 * WORD..]), load_pair(&stages[6 * WORD..]));
            self.pair_llrs = [child.of(a[0], b[0], 0), child.of(a[1], b[1], WORD)];
        } else {
            let (lower, upper) = stages.split_at_mut(2 * words * WORD);
            fill_large::<I>(&mut lower[words * WORD..], upper, child);
        }
    }

    /// Charges the proof for the frozen node of `words` words, whose word `j` costs `cost(j)`.
    #[inline(always)]
    fn pay(&mut self, words: usize, cost: impl Fn(&Self, usize) -> I::Bytes16<u8>) {
        let mut costs = cost(self, 0);
        for j in 1..words {
            costs = costs.add_unsigned(cost(self, j));
        }
        self.proof.pay(costs);
    }

    /// Word `j` of the path's own stage of `words` words.
    #[inline(always)]
    fn llrs_of(&self, words: usize, j: usize) -> I::Bytes16<u8> {
        match words {
            1 => self.llrs,
            2 if j == 0 => self.pair_llrs[0],
            2 => self.pair_llrs[1],
            _ => Vector::load(&self.memory.stages[within((words + j) * WORD, MAX_LENGTH)..]),
        }
    }
}

/// Computes a `stage` of 4 words or more. Each size has code of its own, without a loop.
#[inline(always)]
fn fill_large<I: Isa>(stage: &mut [u8], parent: &[u8], child: impl Child) {
    match stage.len() / WORD {
        4 => fill_from::<I, u8>(stage, parent, 4, child),
        8 => fill_from::<I, u8>(stage, parent, 8, child),
        16 => fill_from::<I, u8>(stage, parent, 16, child),
        _ => fill_from::<I, u8>(stage, parent, 32, child),
    }
}

/// A right child, after the left one's partial sums.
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

impl<I: Isa, const PROVES: bool> Tree for SingleTree<'_, I, PROVES> {
    #[inline(always)]
    fn left(&mut self, words: usize) {
        self.fill(words, Left);
    }

    #[inline(always)]
    fn past_frozen(&mut self, words: usize) {
        if PROVES {
            self.pay(
                words,
                #[inline(always)]
                |tree, j| {
                    let (a, b) = (tree.llrs_of(2 * words, j), tree.llrs_of(2 * words, words + j));
                    llr::cost_of_zero(llr::f(a, b))
                },
            );
        }
        self.fill(words, PastFrozen);
    }

    #[inline(always)]
    fn right(&mut self, first: usize, words: usize, parent_is_shared: bool) {
        if words == 1 {
            self.left_sums = self.right_sums;
            self.llrs = right(self.pair_llrs[0], self.pair_llrs[1], self.left_sums);
            return;
        }
        let SingleMemory { stages, signs } = self.memory;
        let signs = &mut signs[within(WORD * (first - words), MAX_LENGTH)..];
        let (lower, own) = stages.split_at_mut(2 * words * WORD);
        let parent = if parent_is_shared { &self.shared[2 * words * WORD..] } else { &*own };
        if words == 2 {
            cast::<_, I::Bytes32<u8>>([self.left_sums, self.right_sums]).store(signs);
            let (a, b) = (load_pair(parent), load_pair(&parent[2 * WORD..]));
            self.pair_llrs =
                [right(a[0], b[0], self.left_sums), right(a[1], b[1], self.right_sums)];
        } else {
            fill_large::<I>(&mut lower[words * WORD..], parent, Right(signs));
        }
    }

    #[inline(always)]
    fn frozen(&mut self, first: usize, words: usize) {
        if PROVES {
            rarely();
            self.pay(
                words,
                #[inline(always)]
                |tree, j| llr::cost_of_zero(tree.llrs_of(words, j)),
            );
        }
        match words {
            1 => self.right_sums = Vector::zero(),
            2 => (self.left_sums, self.right_sums) = (Vector::zero(), Vector::zero()),
            _ => {
                rarely();
                self.memory.signs[WORD * first..][..WORD * words].fill(0);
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
        let both = &mut self.memory.signs[within(WORD * (first - words), MAX_LENGTH)..];
        let (left, right) = both[..2 * WORD * words].split_at_mut(WORD * words);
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
        let (plan, llrs, terms) = (self.plan, self.llrs, self.terms);
        let mut forking = plan.unknown.0[index];
        let sums = if self.selecting_words >> index & 1 == 0 {
            word::decode(llrs, forking.into(), I::HAS_BYTE_SHUFFLE)
        } else {
            rarely();
            forking &= !plan.selecting(index) as u16;
            decode_selecting::<I>(plan, index, llrs, terms)
        };
        (self.right_sums, self.word_sums.0[index]) = (sums, sums.byte_signs() as u16);
        self.terms = terms.with_word(&plan.code.checks.words[index], sums);
        if PROVES {
            self.proof.take_word(llrs, sums, forking);
            self.is_assured = self.proof.holds();
        }
        self.is_assured
    }
}

/// A function of its own, so that the searches with and without a proof share its code.
#[inline(always)]
fn decode_selecting<I: Isa>(
    plan: &Plan,
    index: usize,
    llrs: I::Bytes16<u8>,
    terms: Terms<I::Bytes16<u8>>,
) -> I::Bytes16<u8> {
    enter!(I, List1Selecting, terms.decode_selecting(plan, index, llrs))
}
