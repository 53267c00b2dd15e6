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
    fn right(&mut self, first: usize, words: usize, parent_is_shared: bool);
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
    let (start, end) = (plan.first_live_word(), plan.code.sent_words);
    let mut next = start;
    while tree.word(within(next, MAX_WORDS)) {
        next += 1;
        let mut words = 1;
        loop {
            if next >= end {
                return;
            }
            while next & words == 0 {
                tree.join(next - words, bounded(words), plan.is_frozen(next - 2 * words, words));
                words *= 2;
            }
            tree.right(next, bounded(words), next - words <= start);
            if !plan.is_frozen(next, words) {
                break;
            }
            tree.frozen(next, bounded(words));
            next += words;
        }
        while words > 1 {
            words /= 2;
            if plan.is_frozen(next, words) {
                tree.past_frozen(bounded(words));
                next += words;
            } else {
                tree.left(bounded(words));
            }
        }
    }
}

/// A child's size in words, unchanged. The optimiser learns that it is from 1 to 32, and so drops the
/// bounds checks of the stages: see [`within`].
#[inline(always)]
pub(super) fn bounded(words: usize) -> usize {
    within(words - 1, MAX_WORDS / 2) + 1
}
