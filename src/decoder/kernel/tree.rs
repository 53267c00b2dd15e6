//! Walks the decoding tree from the root down to words.
//!
//! A stage is consecutive rows. Until the first fork every path has the same LLRs, and at list size 1
//! it always has. Such a stage is *shared*: each part of a row holds eight of a per-path stage's
//! rows, one a lane.

use std::marker::PhantomData;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::Search;
use super::list::List;
use super::llr::{Width, widen};
use super::stops::Stops;
use super::syndrome::Syndromes;
use super::word::{self, Paths, Record};
use crate::code::positions::WORD;
use crate::decoder::plan::Plan;
use crate::simd::{Isa, PART_LANES, Sum, Vector};

/// The rows in the widest register. Stages start at a multiple of this, to be aligned for it.
const STAGE_ALIGNMENT: usize = 4;

pub(super) fn search<I: Isa, R: Vector, W: Width, const L: usize>(search: Search) {
    let Search { plan, memory, stops, survivors, .. } = search;
    I::enter(
        #[inline(always)]
        || {
            let mut tree = Tree::<I, R, W, L> {
                plan,
                stops,
                paths: Paths { list: List::new(), syndromes: Syndromes::new(plan.first_syndrome) },
                sums: cast_slice_mut(memory.sums),
                decisions: cast_slice_mut(memory.decisions),
                origins: cast_slice_mut(memory.origins),
                live_words: 0,
                types: PhantomData,
            };
            let words = plan.code.length() / WORD;
            for (word, &unknown) in plan.unknown.0.iter().enumerate() {
                tree.live_words |= u64::from(unknown != 0) << word;
            }
            let root = &cast_slice(memory.root)[..words * W::ROWS_PER_WORD / PART_LANES];
            let node = Node { first: 0, words, is_shared: true, needs_sums: false };
            tree.descend(node, root, cast_slice_mut(memory.stages));

            let Paths { list, syndromes: Syndromes([low, high]) } = tree.paths;
            survivors.metrics[..R::LANES].copy_from_slice(list.whole_metrics().lanes());
            survivors.syndromes[0][..R::LANES].copy_from_slice(low.lanes());
            survivors.syndromes[1][..R::LANES].copy_from_slice(high.lanes());
        },
    );
}

#[derive(Clone, Copy)]
struct Node {
    /// Its first word.
    first: usize,
    words: usize,
    is_shared: bool,
    /// False on the tree's right edge, whose partial sums nothing reads.
    needs_sums: bool,
}

struct Tree<'a, I, R, W, const L: usize> {
    plan: &'a Plan<'a>,
    stops: &'a mut Stops,
    paths: Paths<R, L>,
    sums: &'a mut [R],
    decisions: &'a mut [R],
    origins: &'a mut [R],
    /// A bit for each word that has an unknown position.
    live_words: u64,
    types: PhantomData<(I, W)>,
}

impl<I: Isa, R: Vector, W: Width, const L: usize> Tree<'_, I, R, W, L> {
    /// Decodes a node of two words or more, with `below` as room for the stages under it. Returns
    /// its origin.
    #[inline(always)]
    fn descend(&mut self, node: Node, llrs: &[R], below: &mut [R]) -> R {
        I::enter(
            #[inline(always)]
            move || {
                // Per-path stages go through the widest register, several rows at a time.
                if const { I::Register::LANES > R::LANES } {
                    self.split::<I::Register>(node, llrs, below)
                } else {
                    self.split::<R>(node, llrs, below)
                }
            },
        )
    }

    #[inline(always)]
    fn split<V: Vector>(&mut self, node: Node, llrs: &[R], below: &mut [R]) -> R {
        let words = node.words / 2;
        let is_shared = L == 1 || node.is_shared;
        let left = Node { first: node.first, words, is_shared, needs_sums: true };
        let mut right = Node { first: node.first + words, words, is_shared, ..node };
        let (a, b) = llrs.split_at(llrs.len() / 2);
        let (stage, below) =
            below.split_at_mut((words * W::ROWS_PER_WORD).next_multiple_of(STAGE_ALIGNMENT));

        let mut child = &mut stage[..a.len()];
        let mut origin = List::<R, L>::unmoved();
        if self.is_frozen(left) {
            self.sums[left.first..right.first].fill(R::zero());
            if is_shared {
                self.pay_shared(skip_frozen::<R, W>(a, b, child));
            } else {
                self.pay(skip_frozen::<V, W>(cast_slice(a), cast_slice(b), cast_slice_mut(child)));
            }
        } else {
            if is_shared {
                f::<R, W>(a, b, child);
            } else {
                f::<V, W>(cast_slice(a), cast_slice(b), cast_slice_mut(child));
            }
            origin = self.child(left, child, below);
            if self.stops.is_over() {
                return origin;
            }
            let sums = &self.sums[left.first..right.first];
            if const { L == 1 } {
                Self::g_of_one_path(a, b, sums, child);
            } else if is_shared {
                (child, right.is_shared) = (stage, false);
                Self::g_from_shared::<V>(a, b, sums, cast_slice_mut(child));
            } else {
                Self::g::<V>(cast_slice(a), cast_slice(b), sums, origin, cast_slice_mut(child));
            }
        }

        if self.is_frozen(right) {
            self.sums[right.first..][..words].fill(R::zero());
            if right.is_shared {
                self.pay_shared(charge_all::<R, W>(child));
            } else {
                self.pay(charge_all::<V, W>(cast_slice(child)));
            }
            return origin;
        }
        let moved = self.child(right, child, below);
        if node.needs_sums {
            let (left_sums, right_sums) = self.sums[left.first..][..node.words].split_at_mut(words);
            for (left, right) in left_sums.iter_mut().zip(right_sums) {
                *left = List::<R, L>::follow(*left, moved).xor(*right);
            }
        }
        List::<R, L>::follow(origin, moved)
    }

    #[inline(always)]
    fn is_frozen(&self, node: Node) -> bool {
        self.live_words >> node.first << (64 - node.words) == 0
    }

    #[inline(always)]
    fn child(&mut self, node: Node, llrs: &[R], below: &mut [R]) -> R {
        if node.words > 1 {
            return self.descend(node, llrs, below);
        }
        let word = if node.is_shared || W::ROWS_PER_WORD < WORD {
            let word = below.first_chunk_mut().expect("the stages have room for a word");
            Self::widen_word(llrs, node.is_shared, word);
            word
        } else {
            llrs.first_chunk().expect("the node is a word")
        };
        let index = node.first;
        let record = Record {
            sums: &mut self.sums[index],
            decisions: &mut self.decisions[index],
            origin: &mut self.origins[index],
        };
        word::decode::<I, R, L>(self.plan, index, word, &mut self.paths, self.stops, record);
        self.origins[index]
    }

    /// A word's LLRs as one row of `i16` for each position.
    #[inline(always)]
    fn widen_word(llrs: &[R], is_shared: bool, word: &mut [R; WORD]) {
        for j in 0..W::ROWS_PER_WORD {
            let row =
                if is_shared { spread(llrs[j / PART_LANES], R::splat(j as u16)) } else { llrs[j] };
            if W::ROWS_PER_WORD == WORD {
                word[j] = row;
            } else {
                (word[j], word[j + WORD / 2]) = widen(row);
            }
        }
    }

    #[inline(always)]
    fn pay<V: Vector>(&mut self, credit: V) {
        let mut penalty = V::zero().sub(credit);
        if const { R::PARTS < 2 && V::PARTS >= 2 } {
            penalty = penalty.add_u16(penalty.swap_parts::<1>());
        }
        if const { R::PARTS < 4 && V::PARTS >= 4 } {
            penalty = penalty.add_u16(penalty.swap_parts::<2>());
        }
        self.paths.list.pay_and_renormalise(R::load(penalty.lanes()));
    }

    #[inline(always)]
    fn pay_shared(&mut self, credit: R) {
        self.paths.list.pay_together(R::zero().sub(credit).reduce::<Sum, PART_LANES>());
    }

    /// g on a per-path stage that was written before the forks of `origin`: the lazy copy.
    #[inline(always)]
    fn g<V: Vector>(a: &[V], b: &[V], sums: &[R], origin: R, child: &mut [V]) {
        let origin = V::repeat(origin);
        let count = W::ROWS_PER_WORD * R::LANES / V::LANES;
        let words =
            a.chunks_exact(count).zip(b.chunks_exact(count)).zip(child.chunks_exact_mut(count));
        for (((a, b), child), &sums) in words.zip(sums) {
            let sums = V::repeat(sums);
            for j in 0..count {
                let (a, b) =
                    (List::<R, L>::follow(a[j], origin), List::<R, L>::follow(b[j], origin));
                child[j] = W::g(a, b, sums, Self::sum_bits(Self::row_numbers(j)));
            }
        }
    }

    /// g from a shared stage to a per-path one.
    #[inline(always)]
    fn g_from_shared<V: Vector>(a: &[R], b: &[R], sums: &[R], child: &mut [V]) {
        let (shared, count) =
            (W::ROWS_PER_WORD / PART_LANES, W::ROWS_PER_WORD * R::LANES / V::LANES);
        let words =
            a.chunks_exact(shared).zip(b.chunks_exact(shared)).zip(child.chunks_exact_mut(count));
        for (((a, b), child), &sums) in words.zip(sums) {
            let sums = V::repeat(sums);
            for (j, child) in child.iter_mut().enumerate() {
                let (rows, source) = (Self::row_numbers(j), j * shared / count);
                let (a, b) =
                    (spread(V::repeat(a[source]), rows), spread(V::repeat(b[source]), rows));
                *child = W::g(a, b, sums, Self::sum_bits(rows));
            }
        }
    }

    /// g from a shared stage to a shared one.
    #[inline(always)]
    fn g_of_one_path(a: &[R], b: &[R], sums: &[R], child: &mut [R]) {
        let count = W::ROWS_PER_WORD / PART_LANES;
        let words =
            a.chunks_exact(count).zip(b.chunks_exact(count)).zip(child.chunks_exact_mut(count));
        for (((a, b), child), &sums) in words.zip(sums) {
            for j in 0..count {
                let rows = R::lane_numbers().and(R::splat(7)).or(R::splat((PART_LANES * j) as u16));
                child[j] = W::g(a[j], b[j], sums, Self::sum_bits(rows));
            }
        }
    }

    /// For each lane of a word's `j`-th vector, which of the word's rows it belongs to.
    #[inline(always)]
    fn row_numbers<V: Vector>(j: usize) -> V {
        V::lane_numbers()
            .shift_right(R::LANES.ilog2())
            .add(V::splat((j * V::LANES / R::LANES) as u16))
    }

    /// The bits of a word's partial sums that go with these of its rows.
    #[inline(always)]
    fn sum_bits<V: Vector>(rows: V) -> V {
        if W::ROWS_PER_WORD == WORD { rows.one_hot() } else { rows.one_hot().low_byte_twice() }
    }
}

/// Per-path rows out of a shared one: each lane takes the lane of its part that `rows` names.
#[inline(always)]
fn spread<V: Vector>(shared: V, rows: V) -> V {
    shared.shuffle_lanes(rows.and(V::splat(7)).to_pattern())
}

#[inline(always)]
fn f<V: Vector, W: Width>(a: &[V], b: &[V], child: &mut [V]) {
    for ((&a, &b), child) in a.iter().zip(b).zip(child) {
        *child = W::f(a, b);
    }
}

/// g past a frozen left child, whose LLRs are never stored. Returns its charge.
#[inline(always)]
fn skip_frozen<V: Vector, W: Width>(a: &[V], b: &[V], child: &mut [V]) -> V {
    let mut credit = V::zero();
    for ((&a, &b), child) in a.iter().zip(b).zip(child) {
        credit = W::charge(credit, W::f(a, b));
        *child = W::add(a, b);
    }
    credit
}

#[inline(always)]
fn charge_all<V: Vector, W: Width>(llrs: &[V]) -> V {
    let mut credit = V::zero();
    for &llr in llrs {
        credit = W::charge(credit, llr);
    }
    credit
}
