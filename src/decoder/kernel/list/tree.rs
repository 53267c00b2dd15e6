//! What the list search does at each turn of the walk. It carries partial sums and origins from one word
//! to the next.

use wide::bytemuck::{Pod, cast_slice_mut};

use super::ListSearch;
use super::form::{Form, step};
use super::memory::History;
use super::paths::Paths;
use super::stages::Stages;
use super::stops::Stops;
use super::syndrome::Syndromes;
use super::word;
use crate::code::positions::MAX_WORDS;
use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::size::within;
use crate::decoder::kernel::walk::{Tree, walk};
use crate::simd::{Logic, Vector, rarely};

/// Decodes the frames in the roots, and leaves their final lists in memory.
#[inline(always)]
pub(super) fn search<F: Form<Row = R>, R: Vector>(search: &mut ListSearch) {
    let (plan, roots, memory, stops) =
        (search.plan, &search.roots[..F::FRAMES], &mut *search.memory, &mut *search.stops);
    let (left_origins, rest) = take(search.rows);
    let (sums, rest) = take(rest);
    let (words, _) = take(rest);
    let mut tree = ListTree::<F> {
        plan,
        steers: plan.steers(),
        stages: Stages { words, roots },
        paths: Paths::new(plan, stops.running),
        syndromes: Syndromes::new(plan.first_syndrome),
        stops,
        passed_bits: 0,
        origin: F::unmoved(),
        sums,
        left_origins,
        history: &mut memory.history,
    };
    tree.stages.start();
    walk(&mut tree, plan);

    let ListTree { paths, syndromes, .. } = tree;
    paths.metrics.store(&mut memory.metrics);
    for (row, kept) in syndromes.0.into_iter().zip(&mut memory.syndromes) {
        row.store(kept);
    }
    memory.empty = paths.empty.byte_signs();
    memory.failed = syndromes.failed(plan.checked_bits).or(paths.empty).byte_signs();
    if stops.running != 0 {
        trace_back::<F>(&mut memory.history, plan.live_words);
    }
}

/// Brings each word's partial sums into the lanes of the final paths.
#[inline(always)]
fn trace_back<F: Form>(history: &mut History, mut words: u64) {
    let mut since = F::unmoved();
    while words != 0 {
        let word = words.ilog2() as usize;
        words ^= 1 << word;
        let [origin, sums @ ..] = &mut history[word];
        for sums in sums {
            F::follow(F::Row::load(sums), since).store(sums);
        }
        since = F::follow(F::Row::load(origin), since);
    }
}

/// Turns the partial sums of a word of a `left` child into its parent's, given those of the same word of
/// the `right` child, whose forks had this `origin`.
#[inline(always)]
fn join<F: Form>(left: &mut [F::Row; 2], right: [F::Row; 2], origin: F::Row, is_frozen: bool) {
    for (left, right) in left.iter_mut().zip(right) {
        *left = if is_frozen { right } else { F::follow(*left, origin).xor(right) };
    }
}

/// Takes a `T` for each word off the front of `bytes`.
#[inline(always)]
fn take<T: Pod>(bytes: &mut [u8]) -> (&mut [T; MAX_WORDS], &mut [u8]) {
    let (taken, rest) = bytes.split_at_mut(MAX_WORDS * size_of::<T>());
    (cast_slice_mut(taken).first_chunk_mut().expect("there are just so many"), rest)
}

struct ListTree<'a, F: Form> {
    plan: &'a Plan<'a>,
    steers: bool,
    stages: Stages<'a, F>,
    paths: Paths<F>,
    syndromes: Syndromes<F>,
    stops: &'a mut Stops,
    /// A bit for each CRC bit that has been tested. Some path of each running frame passed them all.
    passed_bits: u32,
    /// The origin of the node that was finished last.
    origin: F::Row,
    /// For each word, its share of the partial sums of the largest finished node that holds it.
    sums: &'a mut [[F::Row; 2]; MAX_WORDS],
    /// The origin of each finished left child whose sibling is in progress, indexed by its size in words.
    left_origins: &'a mut [F::Row; MAX_WORDS],
    history: &'a mut History,
}

impl<F: Form<Row = R, Stride = V>, R: Vector, V: Vector> Tree for ListTree<'_, F> {
    #[inline(always)]
    fn left(&mut self, words: usize) {
        step!(self.stages.left(words));
    }

    #[inline(always)]
    fn past_frozen(&mut self, words: usize) {
        step!(self.stages.past_frozen(words, &mut self.paths));
    }

    #[inline(always)]
    fn right(&mut self, first: usize, words: usize) {
        self.left_origins[words] = self.origin;
        step!(self.stages.right(&self.sums[first - words..first], self.origin));
    }

    #[inline(always)]
    fn right_of_shared(&mut self, first: usize, words: usize) {
        self.left_origins[words] = self.origin;
        step!(self.stages.right_of_shared(&self.sums[first - words..first]));
    }

    #[inline(always)]
    fn frozen(&mut self, first: usize, words: usize) {
        rarely();
        step!(self.stages.frozen(words, &mut self.paths));
        self.sums[first..][..words].fill([R::zero(); 2]);
        self.origin = F::unmoved();
    }

    #[inline(always)]
    fn join(&mut self, first: usize, words: usize, left_is_frozen: bool) {
        for word in first..first + words {
            let right = self.sums[within(word, MAX_WORDS)];
            join::<F>(
                &mut self.sums[within(word - words, MAX_WORDS)],
                right,
                self.origin,
                left_is_frozen,
            );
        }
        if !left_is_frozen {
            self.origin = F::follow(self.left_origins[within(words, MAX_WORDS)], self.origin);
        }
    }

    #[inline(always)]
    fn word(&mut self, index: usize) -> bool {
        let Self { plan, paths, syndromes, stops, .. } = self;
        let (origin, sums) = word::decode(
            plan,
            (index, if self.steers { plan.steering(index) } else { 0 }),
            self.stages.words.first_chunk_mut().expect("there are more"),
            paths,
            syndromes,
            stops,
        );
        (self.origin, self.sums[index]) = (origin, sums);
        for (row, kept) in [origin, sums[0], sums[1]].into_iter().zip(&mut self.history[index]) {
            row.store(kept);
        }

        paths.empty = F::follow(paths.empty, origin);
        let final_bits = plan.code.checks.final_after[index];
        if final_bits & plan.removing_bits != 0 {
            paths.empty = paths.empty.or(syndromes.failed(final_bits & plan.removing_bits));
        }
        paths.renormalise();
        let bits = final_bits & plan.stopping_bits;
        if bits != 0 {
            syndromes.stop_invalid(
                paths.empty,
                bits,
                self.passed_bits,
                plan.code.crc_bits(),
                stops,
            );
            self.passed_bits = bits;
        }
        stops.running != 0
    }
}
