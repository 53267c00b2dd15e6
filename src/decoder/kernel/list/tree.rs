//! The list decoder's part in the walk: partial sums and origins, from word to word.

use wide::bytemuck::{Pod, cast_slice_mut};

use super::ListSearch;
use super::form::Form;
use super::paths::Paths;
use super::stages::Stages;
use super::stops::Stops;
use super::syndrome::Syndromes;
use super::word;
use crate::code::positions::MAX_WORDS;
use crate::decoder::kernel::shared;
use crate::decoder::kernel::walk::{Tree, walk};
use crate::decoder::plan::Plan;
use crate::simd::{Logic, Summaries, Vector, step};

/// Decodes the frames in the roots, and leaves their final lists in memory.
#[inline(always)]
pub(super) fn search<F: Form>(search: ListSearch) {
    let ListSearch { plan, slots, memory, stops, .. } = search;
    for slot in &mut slots[..F::FRAMES] {
        step!(F::Isa, shared::descend::<F::Isa, F::Lane>(&mut slot.stages, plan));
    }
    let mut tree = ListTree::<F> {
        plan,
        stages: Stages { words: rows(&mut memory.stages), slots },
        paths: Paths::new(plan, stops.running),
        syndromes: Syndromes::new(plan.first_syndrome),
        stops,
        passed_bits: 0,
        origin: F::unmoved(),
        sums: rows(&mut memory.sums),
        left_origins: rows(&mut memory.left_origins),
        word_sums: rows(&mut memory.word_sums),
        word_origins: rows(&mut memory.word_origins),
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
}

#[inline(always)]
fn rows<T: Pod, const COUNT: usize>(bytes: &mut [u8]) -> &mut [T; COUNT] {
    cast_slice_mut(bytes).first_chunk_mut().expect("there is room for the widest rows")
}

struct ListTree<'a, F: Form> {
    plan: &'a Plan<'a>,
    stages: Stages<'a, F>,
    paths: Paths<F>,
    syndromes: Syndromes<F>,
    stops: &'a mut Stops,
    /// The CRC bits that some path of each running frame has passed.
    passed_bits: u32,
    /// That of the node that was finished last.
    origin: F::Row,
    /// For each word, its share of the partial sums of the largest finished node that holds it.
    sums: &'a mut [[F::Row; 2]; MAX_WORDS],
    /// By their size in words: the origins of the finished nodes whose siblings are not.
    left_origins: &'a mut [F::Row; MAX_WORDS],
    /// Each word's own, to trace a path back by.
    word_sums: &'a mut [[F::Row; 2]; MAX_WORDS],
    word_origins: &'a mut [F::Row; MAX_WORDS],
}

impl<F: Form<Row = R, Stride = V>, R: Vector, V: Vector> Tree for ListTree<'_, F> {
    #[inline(always)]
    fn left(&mut self, words: usize) {
        step!(F::Isa, self.stages.left(words));
    }

    #[inline(always)]
    fn past_frozen(&mut self, words: usize) {
        step!(F::Isa, self.stages.past_frozen(words, &mut self.paths));
    }

    #[inline(always)]
    fn right(&mut self, first: usize, words: usize, parent_is_shared: bool) {
        self.left_origins[words] = self.origin;
        let sums = &self.sums[(first - words) % MAX_WORDS..][..words];
        if parent_is_shared {
            step!(F::Isa, self.stages.right_of_shared(sums));
        } else {
            step!(F::Isa, self.stages.right(sums, self.origin));
        }
    }

    #[inline(always)]
    fn frozen(&mut self, first: usize, words: usize) {
        step!(F::Isa, self.stages.frozen(words, &mut self.paths));
        self.sums[first..][..words].fill([R::zero(); 2]);
        self.origin = F::unmoved();
    }

    #[inline(always)]
    fn join(&mut self, first: usize, words: usize, left_is_frozen: bool) {
        let both = &mut self.sums[(first - words) % MAX_WORDS..][..2 * words];
        let (left, right) = both.split_at_mut(words);
        let is_stored = R::splat_byte(u8::from(left_is_frozen).wrapping_sub(1));
        for (left, right) in left.iter_mut().zip(right) {
            for octet in 0..2 {
                left[octet] = F::follow(left[octet], self.origin).and(is_stored).xor(right[octet]);
            }
        }
        if !left_is_frozen {
            self.origin = F::follow(self.left_origins[words], self.origin);
        }
    }

    #[inline(always)]
    fn word(&mut self, index: usize) -> bool {
        let Self { plan, paths, syndromes, stops, .. } = self;
        let (origin, sums) =
            word::decode(plan, index, &self.stages.words[1], paths, syndromes, stops);
        (self.origin, self.sums[index]) = (origin, sums);
        (self.word_origins[index], self.word_sums[index]) = (origin, sums);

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
