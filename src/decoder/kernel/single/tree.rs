//! One path's way through the tree, left child first. Sizes and indices are in words.
//!
//! One path spends so little on a word that the list's [`walk`](crate::decoder::kernel::walk) would take
//! a third of its time. So here each level of the tree has code of its own, in which all sizes are
//! constants.

use wide::bytemuck::cast;

use super::proof::{Assurance, Proof, ROUNDING_STEPS};
use super::syndrome::Terms;
use super::{SingleMemory, SinglePath, word};
use crate::code::MAX_LENGTH;
use crate::code::positions::{MAX_WORDS, Positions, WORD};
use crate::decoder::kernel::llr;
use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::root::Root;
use crate::decoder::kernel::size::{SixtyFour, Size, within};
use crate::simd::{Arithmetic, Isa, Logic, Summaries, Vector, enter, rarely, routines};

/// The bytes of two words' LLRs, which are one vector.
const PAIR: usize = 2 * WORD;

/// The LLRs or the partial sums of a few words.
type Words<I, const COUNT: usize> = [<I as Isa>::Bytes16<u8>; COUNT];

/// Decodes into `path`. With an `assurance`, it gives up and says so once the path lacks that.
#[inline(always)]
pub(super) fn search<I: Isa>(
    plan: &Plan,
    root: &Root,
    memory: &mut SingleMemory,
    assurance: Option<Assurance>,
    path: &mut SinglePath,
) -> bool {
    let length = plan.code.length().min(MAX_LENGTH);
    let mut tree = SingleTree::<I> {
        plan,
        root_words: length / WORD,
        selecting_words: plan.selecting_words(),
        signs: &mut memory.signs,
        word_sums: &mut path.sums,
        terms: Terms::new(),
        proves: assurance.is_some(),
        proof: Proof::new(assurance.unwrap_or(Assurance { slack_above: 0, confident_from: 0 })),
    };
    tree.node::<SixtyFour>(&root.stages[length..][..MAX_LENGTH], &mut memory.stages, 0);
    if !tree.proof.holds() {
        return false;
    }
    (path.syndrome, path.outlasts_rounding) =
        (tree.terms.syndrome(plan), tree.proof.holds_with(ROUNDING_STEPS));
    true
}

struct SingleTree<'a, I: Isa> {
    plan: &'a Plan<'a>,
    root_words: usize,
    selecting_words: u64,
    signs: &'a mut [u8; MAX_LENGTH],
    /// Each word's own partial sums, as bits.
    word_sums: &'a mut Positions,
    terms: Terms<I::Bytes16<u8>>,
    proves: bool,
    proof: Proof<I::Bytes16<u8>>,
}

/// Each method that decodes says whether the search goes on.
impl<I: Isa> SingleTree<'_, I> {
    /// Decodes the node of `S` words that starts at word `first`, and leaves its partial sums in `signs`.
    /// `room` holds the stages below it, and is as long as its `llrs`.
    #[inline(always)]
    fn node<S: Size>(&mut self, llrs: &[u8], room: &mut [u8], first: usize) -> bool {
        if const { S::LEAVES <= 4 } {
            return self.four_words(llrs, first);
        }
        let (half, bytes) = (S::Half::LEAVES, S::Half::LEAVES * WORD);
        let ((a, b), (room, child)) =
            (llrs[..2 * bytes].split_at(bytes), room[..2 * bytes].split_at_mut(bytes));
        let (live, first) = (
            self.plan.live_words >> first,
            within(first / S::LEAVES, MAX_WORDS / S::LEAVES) * S::LEAVES,
        );
        let is_live = |words: u64| words << (u64::BITS as usize - half) != 0;

        // A shorter code's root is the left child of all larger nodes.
        let (is_above_the_root, left_is_frozen) = (S::LEAVES > self.root_words, !is_live(live));
        let (vectors, zero) = (bytes / PAIR, I::Bytes32::<u8>::zero());
        if left_is_frozen && self.pays_at(first) {
            let mut costs = zero;
            for j in 0..Self::rolled(vectors) {
                let (a, b) = (Self::load(a, j), Self::load(b, j));
                let sum = a.add_signed(b);
                costs = costs.add_unsigned(llr::cost_of_frozen_left(a, b, sum));
                sum.store(&mut child[j * PAIR..]);
            }
            self.pay(first, cast(costs));
        } else if left_is_frozen {
            for j in 0..Self::rolled(vectors) {
                Self::load(a, j).add_signed(Self::load(b, j)).store(&mut child[j * PAIR..]);
            }
        } else if !is_above_the_root {
            for j in 0..Self::rolled(vectors) {
                llr::f(Self::load(a, j), Self::load(b, j)).store(&mut child[j * PAIR..]);
            }
        }

        // A loop, so that the children share one copy of the code below.
        let mut next = if left_is_frozen { first + half } else { first };
        loop {
            if !self.node::<S::Half>(if is_above_the_root { a } else { child }, room, next) {
                return false;
            }
            if next != first {
                break;
            }
            next = first + half;
            let sums = &self.signs[first * WORD..][..bytes];
            for j in 0..Self::rolled(vectors) {
                right(Self::load(a, j), Self::load(b, j), Self::load(sums, j))
                    .store(&mut child[j * PAIR..]);
            }
            if !is_live(live >> half) {
                rarely();
                return self.frozen_right(child, next);
            }
        }

        let (left, right) = self.signs[first * WORD..][..2 * bytes].split_at_mut(bytes);
        let kept = if left_is_frozen { zero } else { zero.not() };
        for j in 0..Self::rolled(vectors) {
            kept.and(Self::load(left, j)).xor(Self::load(right, j)).store(&mut left[j * PAIR..]);
        }
        true
    }

    /// The `j`-th pair of words.
    #[inline(always)]
    fn load(llrs: &[u8], j: usize) -> I::Bytes32<u8> {
        Vector::load(&llrs[j * PAIR..])
    }

    /// Without a byte shuffle the search is slow anyway. Hiding a loop's count keeps it rolled there, which
    /// saves code.
    #[inline(always)]
    fn rolled(count: usize) -> usize {
        if I::HAS_BYTE_SHUFFLE || count == 1 {
            count
        } else {
            core::hint::black_box(count).min(count)
        }
    }

    /// Finishes a frozen right child that has the `llrs`. Its sibling's partial sums are their parent's.
    #[inline(always)]
    fn frozen_right(&mut self, llrs: &[u8], first: usize) -> bool {
        // Hiding the length keeps this rare loop rolled, which saves code at every level of the tree.
        let (llrs, mut costs) = (core::hint::black_box(llrs), I::Bytes32::<u8>::zero());
        for j in 0..llrs.len() / PAIR {
            costs = costs.add_unsigned(llr::cost_of_zero(Self::load(llrs, j)));
        }
        self.pay(first, cast(costs));
        self.signs[first * WORD..][..llrs.len()].fill(0);
        first + llrs.len() / WORD < self.plan.code.sent_words
    }

    /// Whether a frozen node matters to the proof. Before the first unknown bit, all paths pay alike.
    #[inline(always)]
    fn pays_at(&self, first: usize) -> bool {
        self.proves && first > self.plan.first_live_word()
    }

    /// Charges the proof for a frozen node.
    #[inline(always)]
    fn pay(&mut self, first: usize, [some, others]: [I::Bytes16<u8>; 2]) {
        if self.pays_at(first) {
            self.proof.pay(some.add_unsigned(others));
        }
    }

    /// Decodes a node of four words in registers, since the search would wait for every trip through memory.
    #[inline(always)]
    fn four_words(&mut self, llrs: &[u8], first: usize) -> bool {
        let word = |index: usize| I::Bytes16::<u8>::load(&llrs[index * WORD..]);
        let (a, b) = ([word(0), word(1)], [word(2), word(3)]);
        let Some([left, right]) = self.halves(
            first,
            (a, b),
            #[inline(always)]
            |tree, first, [a, b]| {
                let sums = tree.halves(
                    first,
                    ([a], [b]),
                    #[inline(always)]
                    |tree, index, [llrs]| Some([tree.word(within(index, MAX_WORDS), llrs)?]),
                );
                sums.map(|[[left], [right]]| [left, right])
            },
        ) else {
            return false;
        };
        let signs = &mut self.signs[within(first / 4, MAX_WORDS / 4) * 2 * PAIR..];
        cast::<_, I::Bytes32<u8>>(left).store(signs);
        cast::<_, I::Bytes32<u8>>(right).store(&mut signs[PAIR..]);
        true
    }

    /// The partial sums of a node whose halves `a` and `b` have `HALF` words each, if the search goes on.
    /// `child` decodes a half, given its first word and its LLRs.
    #[inline(always)]
    fn halves<const HALF: usize>(
        &mut self,
        first: usize,
        (a, b): (Words<I, HALF>, Words<I, HALF>),
        child: impl Fn(&mut Self, usize, Words<I, HALF>) -> Option<Words<I, HALF>>,
    ) -> Option<[Words<I, HALF>; 2]> {
        let (live, mask) = (self.plan.live_words >> first, (1 << HALF) - 1);
        let (mut next, mut llrs, mut left) = (first, a, [Vector::zero(); HALF]);
        if HALF == 1 || self.root_words > HALF {
            for j in 0..HALF {
                llrs[j] = llr::f(a[j], b[j]);
            }
        }
        if live & mask == 0 {
            self.pay_for_words(first, llrs);
            next += HALF;
            for j in 0..HALF {
                llrs[j] = a[j].add_signed(b[j]);
            }
        }
        let right_sums = loop {
            let sums = child(self, next, llrs)?;
            if next != first {
                break sums;
            }
            (next, left) = (first + HALF, sums);
            for j in 0..HALF {
                llrs[j] = right(a[j], b[j], sums[j]);
            }
            if live >> HALF & mask == 0 {
                rarely();
                self.pay_for_words(next, llrs);
                break (next + HALF < self.plan.code.sent_words)
                    .then_some([Vector::zero(); HALF])?;
            }
        };
        for j in 0..HALF {
            left[j] = left[j].xor(right_sums[j]);
        }
        Some([left, right_sums])
    }

    /// Charges the proof for one or two frozen words.
    #[inline(always)]
    fn pay_for_words<const COUNT: usize>(&mut self, first: usize, llrs: Words<I, COUNT>) {
        let mut costs = [Vector::zero(); 2];
        for j in 0..COUNT {
            costs[j] = llr::cost_of_zero(llrs[j]);
        }
        self.pay(first, costs);
    }

    /// The partial sums of the word that has the `llrs`, unless the search ends there.
    #[inline(always)]
    fn word(&mut self, index: usize, llrs: I::Bytes16<u8>) -> Option<I::Bytes16<u8>> {
        let (plan, hard_decisions) = (self.plan, llrs.byte_signs() as u16);
        let (mut forking, selects) =
            (plan.unknown.0[index], self.selecting_words >> index & 1 == 1);
        // Above the threshold most words have no wrong sign. The CPU then predicts this branch, and goes
        // on with the LLRs as the partial sums before it has checked them. That takes 30% off the call.
        let is_clean = word::is_codeword(hard_decisions, forking);
        let sums = if is_clean && !selects {
            if self.proves {
                self.proof.take_clean_word(llrs, forking);
            }
            self.word_sums.0[index] = hard_decisions;
            llrs
        } else {
            let sums = if selects {
                rarely();
                forking &= !plan.selecting(index) as u16;
                decode_selecting::<I>(plan, index, (llrs, is_clean), self.terms)
            } else {
                word::decode(llrs, forking.into(), I::HAS_BYTE_SHUFFLE)
            };
            if self.proves {
                self.proof.take_word(llrs, sums, forking);
                if !self.proof.holds() {
                    return None;
                }
            }
            self.word_sums.0[index] = sums.byte_signs() as u16;
            sums
        };
        self.terms = self.terms.with_word(&plan.code.checks.words[index], sums);
        (index + 1 < plan.code.sent_words).then_some(sums)
    }
}

#[inline(always)]
fn right<V: Vector>(a: V, b: V, left_sums: V) -> V {
    left_sums.select_by_sign(b.sub_signed(a), b.add_signed(a))
}

struct List1Selecting;
routines!(typical: List1Selecting);

/// A function of its own, so that this rare and long code stays out of the search's way.
#[inline(always)]
fn decode_selecting<I: Isa>(
    plan: &Plan,
    index: usize,
    (llrs, is_clean): (I::Bytes16<u8>, bool),
    terms: Terms<I::Bytes16<u8>>,
) -> I::Bytes16<u8> {
    enter!(I, List1Selecting, terms.decode_selecting(plan, index, llrs, is_clean))
}
