//! Walks the decoding tree, left branch first, from one word to the next.

use wide::bytemuck::cast_slice_mut;

use super::Search;
use super::list::List;
use super::llr::{Narrow, Wide, Width};
use super::stages::Stages;
use super::syndrome::Syndromes;
use super::word;
use crate::code::positions::{MAX_WORDS, WORD};
use crate::simd::Vector;

/// Decodes the frames in the root, in rows `R`, several at a time through `V`.
#[inline(always)]
pub(super) fn search<R: Vector, V: Vector, const L: usize>(search: Search) {
    let Search { plan, memory, stops, survivors, .. } = search;
    let stages: &mut [V] = cast_slice_mut(memory.stages);
    let decisions: &mut [R] = &mut cast_slice_mut(memory.decisions)[..MAX_WORDS];
    let origins: &mut [R] = &mut cast_slice_mut(memory.origins)[..MAX_WORDS];
    let mut list = List::<R, L>::new();
    let mut syndromes = Syndromes::new(plan.first_syndrome);
    let mut tree = Tree::<R, L> {
        live_words: plan.unknown.occupied_words::<V>(),
        words: plan.code.length() / WORD,
        next: 0,
        origin: List::<R, L>::unmoved(),
        sums: &mut cast_slice_mut(memory.sums)[..MAX_WORDS],
        left_origins: &mut cast_slice_mut(memory.left_origins)[..MAX_WORDS],
    };

    while !stops.is_over() {
        let next_word = if plan.is_narrow {
            tree.next_word(Stages::<R, V, Narrow, L>::new(stages), &mut list)
        } else {
            tree.next_word(Stages::<R, V, Wide, L>::new(stages), &mut list)
        };
        let Some((index, llrs)) = next_word else { break };
        let decided = word::decode(plan, index, &llrs, &mut list, &syndromes, stops);
        (tree.sums[index], tree.origin) = (decided.sums, decided.origin);
        (decisions[index], origins[index]) = (decided.bits, decided.origin);

        let checks = &plan.code.checks;
        syndromes.absorb::<V>(decided.origin, decided.bits, plan.unknown.0[index], checks, index);
        let final_bits = checks.final_after[index] & plan.stopping_bits;
        if final_bits != 0 {
            syndromes.stop_invalid(final_bits, plan.code.crc_bits(), stops);
        }
        stops.stop_over_budget(list.floor(), List::<R, L>::LANES);
    }

    survivors.metrics[..R::LANES].copy_from_slice(list.whole_metrics().lanes());
    for (kept, half) in survivors.syndromes.iter_mut().zip(syndromes.0) {
        kept[..R::LANES].copy_from_slice(half.lanes());
    }
}

struct Tree<'a, R, const L: usize> {
    /// A bit for each word that has an unknown position.
    live_words: u64,
    words: usize,
    /// The first word that is not yet decided.
    next: usize,
    /// That of the node that ends before `next`.
    origin: R,
    /// A row a word: the partial sums of the largest finished node that holds it.
    sums: &'a mut [R],
    /// By their size in words: the origins of the finished nodes whose siblings are not.
    left_origins: &'a mut [R],
}

impl<R: Vector, const L: usize> Tree<'_, R, L> {
    /// Goes on to the next word that has an unknown position, and returns its number and its LLRs.
    #[inline(always)]
    fn next_word<V: Vector, W: Width>(
        &mut self,
        mut stages: Stages<R, V, W, L>,
        list: &mut List<R, L>,
    ) -> Option<(usize, [R; WORD])> {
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
                (self.next, self.origin, last_words) =
                    (self.next + words, List::<R, L>::unmoved(), words);
                continue;
            }

            let is_shared = self.is_shared(self.next);
            while words > 1 {
                words /= 2;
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
                *left = List::<R, L>::follow(*left, self.origin).and(is_stored).xor(*right);
            }
            if !left_is_frozen {
                self.origin = List::<R, L>::follow(self.left_origins[words], self.origin);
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
        L == 1 || first <= self.live_words.trailing_zeros() as usize
    }
}
