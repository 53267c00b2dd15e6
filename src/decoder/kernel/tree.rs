//! Walks the decoding tree, left branch first, from one word to the next.

use wide::bytemuck::cast_slice_mut;

use super::Search;
use super::form::Form;
use super::list::List;
use super::llr::{Narrow, Wide, Width};
use super::stages::Stages;
use super::syndrome::Syndromes;
use super::word;
use crate::code::positions::{MAX_WORDS, WORD};
use crate::simd::Vector;

/// Decodes the frames in the root.
#[inline(always)]
pub(super) fn search<F: Form>(search: Search) {
    let Search { plan, memory, stops, .. } = search;
    let (checks, survivors) = (&plan.code.checks, &mut memory.survivors);
    let stages: &mut [F::Stride] = cast_slice_mut(memory.stages);
    let decisions: &mut [F::Row] = cast_slice_mut(survivors.decisions);
    let origins: &mut [F::Row] = cast_slice_mut(survivors.origins);
    let mut list = List::<F>::new();
    let mut syndromes = Syndromes::new(plan.first_syndrome);
    let mut tree = Tree::<F> {
        live_words: plan.live_words,
        words: plan.code.length() / WORD,
        next: 0,
        origin: F::unmoved(),
        sums: cast_slice_mut(memory.sums),
        left_origins: cast_slice_mut(memory.left_origins),
    };

    let mut passed_bits = 0;
    while !stops.is_over() {
        let next_word = if plan.is_narrow {
            tree.next_word(Stages::<F, Narrow>::new(stages), &mut list)
        } else {
            tree.next_word(Stages::<F, Wide>::new(stages), &mut list)
        };
        let Some((index, llrs)) = next_word else { break };
        let index = index % MAX_WORDS;
        let decided = word::decode(plan, index, &llrs, &mut list, &syndromes, stops);
        (tree.sums[index], tree.origin) = (F::row_of(decided.sums), F::row_of(decided.origin));
        (decisions[index], origins[index]) = (F::row_of(decided.bits), tree.origin);

        syndromes.absorb(decided.origin, decided.bits, &checks.columns[index]);
        let final_bits = checks.final_after[index] & plan.stopping_bits;
        if final_bits != 0 {
            syndromes.stop_invalid(final_bits, passed_bits, plan.code.crc_bits(), stops);
            passed_bits = final_bits;
        }
        stops.stop_over_budget::<F>(list.floor());
    }

    let [low, high] = syndromes.0;
    for (kept, row) in survivors.ends.iter_mut().zip([list.whole_metrics(), low, high]) {
        kept[..F::Work::LANES].copy_from_slice(row.lanes());
    }
}

struct Tree<'a, F: Form> {
    /// A bit for each word that has an unknown position.
    live_words: u64,
    words: usize,
    /// The first word that is not yet decided.
    next: usize,
    /// That of the node that ends before `next`.
    origin: F::Row,
    /// A row a word: the partial sums of the largest finished node that holds it.
    sums: &'a mut [F::Row],
    /// By their size in words: the origins of the finished nodes whose siblings are not.
    left_origins: &'a mut [F::Row],
}

impl<F: Form<Row = R>, R: Vector> Tree<'_, F> {
    /// Goes on to the next word that has an unknown position, and returns its number and its LLRs.
    #[inline(always)]
    fn next_word<W: Width>(
        &mut self,
        mut stages: Stages<F, W>,
        list: &mut List<F>,
    ) -> Option<(usize, [F::Work; WORD])> {
        // The node in hand starts at `next`.
        let (mut words, mut last_words) = (self.words, 1);
        while self.next < self.words {
            if self.next > 0 {
                words = self.climb(last_words);
                let sibling = self.next - words;
                stages.right(&self.sums[sibling..self.next], self.origin, self.is_shared(sibling));
            }
            if self.is_frozen(self.next, words) {
                stages.frozen(words, self.is_shared(self.next), list);
                self.sums[self.next..][..words].fill(R::zero());
                (self.next, self.origin, last_words) = (self.next + words, F::unmoved(), words);
                continue;
            }

            let is_shared = self.is_shared(self.next);
            for level in (0..words.trailing_zeros()).rev() {
                let words = 1 << (level % 8);
                if self.is_frozen(self.next, words) {
                    stages.past_frozen(words, is_shared, list);
                    self.next += words;
                } else {
                    stages.left(words, is_shared);
                }
            }
            self.next += 1;
            return Some((self.next - 1, stages.word(is_shared)));
        }
        None
    }

    /// Joins the node of `words` words that ends before `next` with its left siblings, until it is a
    /// left child itself. Returns its size then.
    #[inline(always)]
    fn climb(&mut self, mut words: usize) -> usize {
        while self.next & words == 0 {
            let first = self.next - 2 * words;
            let left_is_frozen = self.is_frozen(first, words);
            let (left_sums, right_sums) = self.sums[first..self.next].split_at_mut(words);
            // Nothing was stored for a frozen sibling: its sums are 0, and no path moved in it.
            let is_stored = R::splat(u16::from(left_is_frozen).wrapping_sub(1));
            for (left, right) in left_sums.iter_mut().zip(right_sums) {
                *left = F::follow(*left, self.origin).and(is_stored).xor(*right);
            }
            if !left_is_frozen {
                self.origin = F::follow(self.left_origins[words], self.origin);
            }
            words *= 2;
        }
        self.left_origins[words] = self.origin;
        words
    }

    #[inline(always)]
    fn is_frozen(&self, first: usize, words: usize) -> bool {
        self.live_words >> first << (64 - words) == 0
    }

    /// Whether no fork comes before word `first`.
    #[inline(always)]
    fn is_shared(&self, first: usize) -> bool {
        F::LIST == 1 || first <= self.live_words.trailing_zeros() as usize
    }
}
