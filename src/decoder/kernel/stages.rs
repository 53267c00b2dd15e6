//! The LLRs of the stages above a word, in memory, and the steps from one stage to the next.
//!
//! A stage is consecutive rows, and the one of `n` words starts at word `n`. Until the first fork
//! every path has the same LLRs, and at list size 1 it always has. Such a stage is *shared*: each part
//! of a row holds eight of a per-path stage's rows, one a lane.

use std::marker::PhantomData;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::form::Form;
use super::list::List;
use super::llr::{Width, widen};
use super::node::{Node, Sixteen};
use crate::code::positions::WORD;
use crate::simd::{PART_LANES, Sum, Vector, lanes, pattern_of};

/// Stages of LLRs of width `W`.
pub(super) struct Stages<'a, F: Form, W> {
    memory: &'a mut [F::Stride],
    width: PhantomData<W>,
}

/// The halves of a stage, and the stage below it.
struct Butterfly<'a, V> {
    a: &'a [V],
    b: &'a [V],
    child: &'a mut [V],
}

impl<'a, F: Form<Row = R, Stride = V>, R: Vector, V: Vector, W: Width> Stages<'a, F, W> {
    /// The vectors of a per-path word.
    const PER_PATH: usize = W::ROWS_PER_WORD * R::LANES / V::LANES;
    /// The rows of a shared word.
    const SHARED: usize = W::ROWS_PER_WORD / PART_LANES;

    #[inline(always)]
    pub(super) fn new(memory: &'a mut [V]) -> Self {
        Self { memory, width: PhantomData }
    }

    /// Computes a left child of `words` words from its parent.
    #[inline(always)]
    pub(super) fn left(&mut self, words: usize, is_shared: bool) {
        if is_shared {
            self.shared(words).f::<W>(Self::SHARED);
        } else {
            self.per_path(words).f::<W>(Self::PER_PATH);
        }
    }

    /// Computes a right child whose sibling is frozen, and charges the list for that sibling, whose
    /// LLRs are never stored.
    #[inline(always)]
    pub(super) fn past_frozen(&mut self, words: usize, is_shared: bool, list: &mut List<F>) {
        if is_shared {
            Self::pay_shared(self.shared(words).past_frozen::<W>(Self::SHARED), list);
        } else {
            Self::pay(self.per_path(words).past_frozen::<W>(Self::PER_PATH), list);
        }
    }

    /// Charges the list for a frozen node whose LLRs are stored.
    #[inline(always)]
    pub(super) fn frozen(&mut self, words: usize, is_shared: bool, list: &mut List<F>) {
        if is_shared {
            Self::pay_shared(charge_all::<R, W>(self.shared(words).child), list);
        } else {
            Self::pay(charge_all::<V, W>(self.per_path(words).child), list);
        }
    }

    /// Computes a right child from its parent and its sibling's partial sums, a row a word. The
    /// parent was written before the forks of `origin`, so this is where the lazy copy happens.
    #[inline(always)]
    pub(super) fn right(&mut self, sums: &[R], origin: R, parent_is_shared: bool) {
        if const { F::LIST == 1 } {
            self.right_shared(sums);
        } else if parent_is_shared {
            self.right_from_shared(sums);
        } else {
            self.right_per_path(sums, V::repeat(origin));
        }
    }

    #[inline(always)]
    fn right_per_path(&mut self, sums: &[R], origin: V) {
        for (word, &sums) in self.per_path(sums.len()).words(Self::PER_PATH).zip(sums) {
            let sums = V::repeat(sums);
            for j in 0..Self::PER_PATH {
                let a = F::follow(word.a[j], origin);
                let b = F::follow(word.b[j], origin);
                word.child[j] = W::g(a, b, sums, Self::sum_bits(j));
            }
        }
    }

    #[inline(always)]
    fn right_from_shared(&mut self, sums: &[R]) {
        let (child, parent) = self.split(sums.len());
        let (a, b) = cast_slice::<V, R>(parent).split_at(sums.len() * Self::SHARED);
        let halves = a.chunks_exact(Self::SHARED).zip(b.chunks_exact(Self::SHARED));
        for (((a, b), child), &sums) in halves.zip(child.chunks_exact_mut(Self::PER_PATH)).zip(sums)
        {
            let sums = V::repeat(sums);
            for (j, child) in child.iter_mut().enumerate() {
                let row = j * Self::SHARED / Self::PER_PATH;
                let (a, b) = (spread::<R, V>(a[row], j), spread::<R, V>(b[row], j));
                *child = W::g(a, b, sums, Self::sum_bits(j));
            }
        }
    }

    #[inline(always)]
    fn right_shared(&mut self, sums: &[R]) {
        let first_bits = lanes!(R, |lane| W::FIRST_SUMS << (lane % PART_LANES));
        for (word, &sums) in self.shared(sums.len()).words(Self::SHARED).zip(sums) {
            for j in 0..Self::SHARED {
                let bits = first_bits.shift_left((PART_LANES * j) as u32);
                word.child[j] = W::g(word.a[j], word.b[j], sums, bits);
            }
        }
    }

    /// The bits of a word's partial sums that go with its `j`-th vector.
    #[inline(always)]
    fn sum_bits(j: usize) -> V {
        let first_bits = lanes!(V, |lane| W::FIRST_SUMS << (lane / R::LANES));
        first_bits.shift_left((j * V::LANES / R::LANES) as u32)
    }

    /// The lowest stage as `i16`, in the first vectors of the array.
    #[inline(always)]
    pub(super) fn word(&self, is_shared: bool) -> [F::Work; WORD] {
        let stage = &self.memory[Self::PER_PATH..2 * Self::PER_PATH];
        let vectors = Node::<Sixteen, F>::VECTORS * W::ROWS_PER_WORD / WORD;
        let mut word = [F::Work::zero(); WORD];
        if F::LIST > 1 && is_shared {
            for (j, vector) in word[..vectors].iter_mut().enumerate() {
                *vector = spread::<R, _>(cast_slice(stage)[j * Self::SHARED / vectors], j);
            }
        } else {
            word[..vectors].copy_from_slice(&cast_slice(stage)[..vectors]);
        }
        if W::ROWS_PER_WORD < WORD {
            for j in 0..vectors {
                (word[j], word[vectors + j]) = widen(word[j]);
            }
        }
        word
    }

    /// The room of the stage of `words` words, and of its parent.
    #[inline(always)]
    fn split(&mut self, words: usize) -> (&mut [V], &[V]) {
        let vectors = words * Self::PER_PATH;
        let (child, parent) = self.memory[vectors..4 * vectors].split_at_mut(vectors);
        (child, parent)
    }

    #[inline(always)]
    fn per_path(&mut self, words: usize) -> Butterfly<'_, V> {
        let (child, parent) = self.split(words);
        let (a, b) = parent.split_at(child.len());
        Butterfly { a, b: &b[..a.len()], child }
    }

    #[inline(always)]
    fn shared(&mut self, words: usize) -> Butterfly<'_, R> {
        let rows = words * Self::SHARED;
        let (child, parent) = self.split(words);
        let (a, b) = cast_slice(parent)[..2 * rows].split_at(rows);
        Butterfly { a, b, child: &mut cast_slice_mut(child)[..rows] }
    }

    #[inline(always)]
    fn pay(credit: V, list: &mut List<F>) {
        list.pay_and_renormalise(F::Work::repeat(V::zero().sub(credit).reduce_rows::<Sum, R>()));
    }

    #[inline(always)]
    fn pay_shared(credit: R, list: &mut List<F>) {
        list.pay_together(F::Work::repeat(R::zero().sub(credit).reduce::<Sum, PART_LANES>()));
    }
}

impl<'a, V: Vector> Butterfly<'a, V> {
    /// Word by word, so that each loop's body has a constant size.
    #[inline(always)]
    fn words(self, vectors: usize) -> impl Iterator<Item = Butterfly<'a, V>> {
        let halves = self.a.chunks_exact(vectors).zip(self.b.chunks_exact(vectors));
        halves.zip(self.child.chunks_exact_mut(vectors)).map(|((a, b), child)| Self { a, b, child })
    }

    #[inline(always)]
    fn f<W: Width>(self, vectors: usize) {
        for word in self.words(vectors) {
            for j in 0..vectors {
                word.child[j] = W::f(word.a[j], word.b[j]);
            }
        }
    }

    #[inline(always)]
    fn past_frozen<W: Width>(self, vectors: usize) -> V {
        let mut credit = V::zero();
        for word in self.words(vectors) {
            for j in 0..vectors {
                let (a, b) = (word.a[j], word.b[j]);
                credit = W::charge(credit, W::f(a, b));
                word.child[j] = W::add(a, b);
            }
        }
        credit
    }
}

/// The `j`-th vector of the per-path rows that a shared row stands for.
#[inline(always)]
fn spread<R: Vector, V: Vector>(shared: R, j: usize) -> V {
    let first_rows = lanes!(V, |lane| pattern_of(lane / R::LANES));
    let rows_before = j * V::LANES / R::LANES % PART_LANES;
    V::repeat(shared).shuffle_lanes(first_rows.add(V::splat(rows_before as u16 * 0x0202)))
}

#[inline(always)]
fn charge_all<V: Vector, W: Width>(llrs: &[V]) -> V {
    let mut credit = V::zero();
    for &llr in llrs {
        credit = W::charge(credit, llr);
    }
    credit
}
