//! The list search's way through the tree above the words, left child first. Sizes and indices are in words.

use super::size::within;
use crate::code::positions::MAX_WORDS;
use crate::decoder::kernel::plan::Plan;

/// What the search does at each node. A node of `words` words has its LLRs in the stage of that size.
pub(super) trait Tree {
    /// Computes a left child from its parent.
    fn left(&mut self, words: usize);
    /// Computes a right child whose sibling is frozen, and charges the paths for that sibling.
    fn past_frozen(&mut self, words: usize);
    /// Computes the right child that starts at `first`, once its sibling is finished.
    fn right(&mut self, first: usize, words: usize);
    /// The same, from a parent that all paths share.
    fn right_of_shared(&mut self, first: usize, words: usize);
    /// Finishes a right child that is frozen.
    fn frozen(&mut self, first: usize, words: usize);
    /// Finishes the parent of the right child that starts at `first`. Nothing was stored for a frozen
    /// left child.
    fn join(&mut self, first: usize, words: usize, left_is_frozen: bool);
    /// Decodes the word in the lowest stage, and says whether to go on.
    fn word(&mut self, index: usize) -> bool;
}

/// Decodes the first live word, whose LLRs must already be in the lowest stage, and all that follows it.
/// It ends at `sent_words`, since the words after those are shortened and so hold only zeros.
#[inline(always)]
pub(super) fn walk(tree: &mut impl Tree, plan: &Plan) {
    let (start, end, live_words) = (plan.first_live_word(), plan.code.sent_words, plan.live_words);
    // A bit, at its size, for each frozen left child whose sibling is in progress.
    let (mut next, mut frozen_lefts) = (start, start);
    while tree.word(within(next, MAX_WORDS)) {
        next += 1;
        let mut words = 1;
        let frozen_words = loop {
            if next >= end {
                return;
            }
            while next & words == 0 {
                tree.join(next - words, words, frozen_lefts & words != 0);
                words *= 2;
            }
            if next - words <= start {
                tree.right_of_shared(next, bounded(words, MAX_WORDS / 2));
            } else {
                tree.right(next, bounded(words, MAX_WORDS / 4));
            }
            frozen_lefts &= !(2 * words - 1);
            let frozen_words = (live_words >> next).trailing_zeros() as usize;
            if frozen_words < words {
                break frozen_words;
            }
            tree.frozen(next, bounded(words, MAX_WORDS / 2));
            next += words;
        };
        (next, frozen_lefts) = (next + frozen_words, frozen_lefts | frozen_words);
        while words > 1 {
            words /= 2;
            if frozen_words & words != 0 {
                tree.past_frozen(bounded(words, MAX_WORDS / 4));
            } else {
                tree.left(bounded(words, MAX_WORDS / 4));
            }
        }
    }
}

/// A child's size in words, unchanged. The optimiser learns that it is from 1 to `most`, and so drops the
/// bounds checks of the stages: see [`within`]. The root is shared, so a child of any other node has a
/// quarter of the words at most.
#[inline(always)]
fn bounded(words: usize, most: usize) -> usize {
    within(words - 1, most) + 1
}
