//! Proves, during one pass of successive cancellation (SC), that a list would end on the same path.
//!
//! Here a metric is not renormalised, and *to pay* is to add to it. A *forking* bit is one at which a list
//! would fork: an unknown bit whose value no check selects.
//!
//! 1. Under min-sum a path's metric never falls.
//! 2. Any other path leaves the SC path at a forking bit. There it has the SC path's metric, and pays
//!    that bit's *confidence*: the magnitude of its LLR. By 1, it never gets below that sum.
//! 3. The SC path pays only at bits that do not fork. So call the *slack* the least, over the forking bits,
//!    of a bit's confidence (at most 127) less all that the SC path paid after it. It only ever falls.
//! 4. If the slack is above 0 at the end, the SC path led every other path at every bit. A list of any
//!    size therefore kept it, and has it first. If its CRC holds, it is the path that the verdict picks.
//!
//! Two things differ in the real list. It decides whole nodes, but under min-sum what a path pays in a node
//! bit by bit is just the sum of the node's LLRs that disagree with its codeword, so the metrics are the same.
//! And its 8-bit LLRs saturate. But a proven path pays under 127 in all, so no LLR that disagrees with it
//! saturates, and those LLRs cannot outweigh one that is held at 127. Only a confidence can come out too low.
//! The reach only takes paths out of the list, and never the best.
//!
//! A list in 16 bits has other LLRs, so nothing is proven of it. If the caller asked for 8 bits and the block
//! does not look like white noise, that list is skipped only if the slack is more than rounding is likely to explain.

use crate::code::positions::WORD;
use crate::decoder::kernel::llr;
use crate::simd::{LaneBits, Sum, Vector, bytes, mask_of_bits};

/// The further slack with which one path in 8 bits stands for a list in 16. Rounding moves an LLR by under a step,
/// so it moves the lead over a codeword that differs in 64 LLRs by about 3 steps.
pub(super) const ROUNDING_STEPS: u8 = 10;

/// When one path is good enough to stand for the list. Both are in steps.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Assurance {
    /// It is good enough while the slack is above this. That is 0, but for the blind search, which must
    /// also know that no rival is close behind.
    pub slack_above: u8,
    /// It is also good enough, though nothing is proven, while no confidence is below this. Only an adaptive
    /// decode allows that. All others give [`Assurance::NEVER_CONFIDENT`].
    pub confident_from: u8,
}

impl Assurance {
    /// A confidence that no bit has.
    pub(in crate::decoder) const NEVER_CONFIDENT: u8 = 128;
}

/// Lane `i` keeps the least slack and confidence of position `i` of all words so far. The proof's own figure is
/// the least over the lanes, but that never has to be computed.
pub(super) struct Proof<V> {
    slack: V,
    least_confidence: V,
    wanted: Assurance,
}

struct WholeWord;

impl LaneBits for WholeWord {
    const BITS: usize = WORD - 1;
}

impl<V: Vector<Lane = u8>> Proof<V> {
    #[inline(always)]
    pub(super) fn new(wanted: Assurance) -> Self {
        Self { slack: V::splat(127), least_confidence: V::splat(127), wanted }
    }

    /// Charges the path for frozen words, whose costs are spread over the lanes.
    #[inline(always)]
    pub(super) fn pay(&mut self, costs: V) {
        self.slack = saturating_sub(self.slack, costs.reduce::<Sum, WholeWord>());
    }

    /// Takes in a word that has the `llrs`, was decided as `sums`, and has a bit of `unknown` for each
    /// position at which a list would fork.
    #[inline(always)]
    pub(super) fn take_word(&mut self, llrs: V, sums: V, unknown: u16) {
        // With the decisions taken off the signs, every bit is 0, so all 16 leaves can be computed at
        // once. The search does not wait for any of this.
        let agreeing = llrs.negate_where(sums.is_negative());
        let leaves =
            children::<V, 1>(children::<V, 2>(children::<V, 4>(children::<V, 8>(agreeing))));

        let mut paid_from_here = llr::cost_of_zero(leaves);
        macro_rules! add_later_lanes {
            ($($distance:literal)*) => {$(
                let later = paid_from_here.look_up_or_zero(bytes!(V, |lane| lane + $distance));
                paid_from_here = paid_from_here.add_unsigned(later);
            )*};
        }
        add_later_lanes!(1 2 4 8);
        let paid_in_word = paid_from_here.look_up(V::zero());

        let confidence = where_unknown(llr::cost_of_one(leaves), unknown);
        self.least_confidence = self.least_confidence.min_unsigned(confidence);
        self.slack = saturating_sub(self.slack, paid_in_word)
            .min_unsigned(saturating_sub(confidence, paid_from_here));
    }

    /// As `take_word`, for a word that was decided as its LLRs' signs, and so cost nothing.
    #[inline(always)]
    pub(super) fn take_clean_word(&mut self, llrs: V, unknown: u16) {
        #[inline(always)]
        fn children<V: Vector, const HALF: usize>(magnitudes: V) -> V {
            let other = magnitudes.swap_within_parts::<HALF>();
            left_lanes::<V, HALF>()
                .select(magnitudes.min_unsigned(other), magnitudes.add_unsigned(other))
        }

        let leaves = children::<V, 1>(children::<V, 2>(children::<V, 4>(children::<V, 8>(
            llrs.magnitude(),
        ))));
        let confidence = where_unknown(leaves, unknown);
        self.least_confidence = self.least_confidence.min_unsigned(confidence);
        self.slack = self.slack.min_unsigned(confidence);
    }

    /// Whether the path is still good enough.
    #[inline(always)]
    pub(super) fn holds(&self) -> bool {
        self.holds_with(0)
    }

    /// Whether it would be, if so much more slack were wanted.
    #[inline(always)]
    pub(super) fn holds_with(&self, more_slack: u8) -> bool {
        are_all_from(self.slack, self.wanted.slack_above + more_slack + 1)
            | are_all_from(self.least_confidence, self.wanted.confident_from)
    }
}

/// Splits each node of `2 * HALF` lanes into its two children, if the left one's bits are all 0.
#[inline(always)]
fn children<V: Vector, const HALF: usize>(llrs: V) -> V {
    let other = llrs.swap_within_parts::<HALF>();
    left_lanes::<V, HALF>().select(llr::f(llrs, other), llrs.add_signed(other))
}

#[inline(always)]
fn left_lanes<V: Vector, const HALF: usize>() -> V {
    bytes!(V, |lane| if lane & HALF == 0 { 0xFF } else { 0 })
}

/// The `confidence` in the lanes that have a bit of `unknown`, and the largest value in the others.
#[inline(always)]
fn where_unknown<V: Vector>(confidence: V, unknown: u16) -> V {
    confidence.or(mask_of_bits::<V>(&unknown.to_le_bytes()).not())
}

/// `a` - `b`, or 0 if that is negative. The optimiser makes one instruction of it.
#[inline(always)]
fn saturating_sub<V: Vector>(a: V, b: V) -> V {
    a.max_unsigned(b).wrapping_sub(b)
}

#[inline(always)]
fn are_all_from<V: Vector>(values: V, least: u8) -> bool {
    values.max_unsigned(V::splat_byte(least)).equal(values).is_all_set()
}
