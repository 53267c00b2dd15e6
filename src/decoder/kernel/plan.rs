//! Turns a code and the caller's options into what the kernel does at each position of a block.

use super::size::within;
use crate::Code;
use crate::code::positions::{MAX_WORDS, Positions, WORD, set_bits};
use crate::decoder::input::STEPS_PER_NAT;
use crate::decoder::known::Known;
use crate::decoder::options::{Mask, Strategy};

/// The syndrome bits that an RNTI masks.
pub(in crate::decoder) const RNTI_BITS: u32 = 0xFFFF;

/// The list's reach, in nats: a path this far behind the best is all but never the one that was sent.
/// In a long code, and at a low rate, the right path falls further behind before it recovers. A longer
/// list is there to keep less likely paths.
#[inline(always)]
fn reach_in_nats(code: &Code, list_size: usize) -> u32 {
    let is_low_rate = 4 * code.block_bits() < code.length().min(code.coded_bits());
    let nats = match code.length() {
        ..512 if !is_low_rate => 9,
        512 if !is_low_rate => 10,
        _ => 12,
    };
    nats + 2 * (list_size / 8).max(1).ilog2()
}

/// Two codes of one channel and one payload size are searched alike, and so can share a row, if their
/// keys are equal.
#[derive(PartialEq)]
pub(in crate::decoder) struct SearchKey {
    unknown: [u16; MAX_WORDS],
    sent_words: usize,
    reach: u32,
}

impl SearchKey {
    pub(in crate::decoder) fn of(code: &Code) -> Self {
        Self { unknown: code.unknown.0, sent_words: code.sent_words, reach: reach_in_nats(code, 1) }
    }
}

/// What happens at a CRC bit that steers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// Fork, and stop if every path fails this very bit: the paper's CK.
    Watch,
    /// Fork, and remove the paths that fail: CR.
    Remove,
    /// Each path takes the value that the check demands: CS, as at every parity-check bit.
    Select,
}

/// The caller's choices that shape a search.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Method {
    pub strategy: Strategy,
    pub list_size: usize,
    pub check_bits: usize,
}

#[derive(Clone, Copy)]
pub(in crate::decoder) struct Plan<'a> {
    pub code: &'a Code,
    pub list_size: usize,
    /// Whether a flip that lands beyond the list's reach is passed over without a fork.
    pub(super) has_reach: bool,
    /// The positions to decide. All others are 0.
    pub(super) unknown: &'a Positions,
    /// A bit for each word that has such a position. At least one bit is set.
    pub(super) live_words: u64,
    /// The CRC bits before this position steer.
    steering_end: usize,
    pub(super) crc_rule: Rule,
    /// If the CRC's mask is known, a valid path's syndrome ends as 0. Otherwise it ends as the path's RNTI.
    pub mask: Mask,
    /// Every path's syndrome before the first position.
    pub(super) first_syndrome: u32,
    /// The syndrome bits that must end as 0: all, or those that no RNTI masks if the search knows none.
    pub checked_bits: u32,
    /// The syndrome bits that end the search once every path has failed one of them.
    pub(super) stopping_bits: u32,
    /// The syndrome bits whose failure removes a path.
    pub(super) removing_bits: u32,
    /// Whether some CRC bit does not steer, and so is left to check the result.
    pub is_checked: bool,
}

impl<'a> Plan<'a> {
    #[inline(always)]
    pub(in crate::decoder) fn new(
        code: &'a Code,
        Method { strategy, list_size, check_bits }: Method,
        mask: Mask,
        known: Option<&'a Known>,
    ) -> Self {
        let crc_bits = code.crc_bits();
        let (rnti, predictable) = match mask {
            Mask::Known(rnti) => (rnti, crc_bits),
            _ => (0, crc_bits - RNTI_BITS.count_ones() as usize),
        };
        let steering = match (strategy, mask) {
            (Strategy::CheckAndKeep, _) | (_, Mask::Any) => 0,
            _ => crc_bits.saturating_sub(check_bits).min(predictable),
        };
        let first_bits = |count: usize| ((1 << count) - 1) << (crc_bits - count);
        let removes = strategy == Strategy::CheckAndRemove;
        let known_syndrome = known.map_or(0, |known| known.syndrome);
        Self {
            code,
            list_size,
            has_reach: true,
            unknown: known.map_or(&code.unknown, |known| &known.unknown),
            live_words: known.map_or(code.live_words, |known| known.live_words),
            steering_end: end_of_crc_bits(code, steering),
            crc_rule: if removes { Rule::Remove } else { Rule::Select },
            mask,
            first_syndrome: code.checks.prefix ^ u32::from(rnti) ^ known_syndrome,
            checked_bits: first_bits(predictable),
            stopping_bits: first_bits(predictable),
            removing_bits: if removes { first_bits(steering) } else { 0 },
            is_checked: steering < crc_bits,
        }
    }

    /// The same search under CK, with another list size.
    #[inline(always)]
    pub(in crate::decoder) fn only_checking(self, list_size: usize) -> Self {
        Self { list_size, steering_end: 0, removing_bits: 0, is_checked: true, ..self }
    }

    /// The same search, but with no early stop.
    #[inline(always)]
    pub(in crate::decoder) fn never_stopping(self) -> Self {
        Self { stopping_bits: 0, ..self }
    }

    /// The same search, but with no limit to its reach, and with no early stop.
    pub(in crate::decoder) fn in_full(self) -> Self {
        Self { has_reach: false, stopping_bits: 0, ..self }
    }

    /// A plan for CK that stops by the paper's rule.
    pub(in crate::decoder) fn watching_each_crc_bit(self) -> Self {
        let steering_end = end_of_crc_bits(self.code, self.checked_bits.count_ones() as usize);
        Self { steering_end, crc_rule: Rule::Watch, ..self.in_full() }
    }

    /// How far behind the best path a flip may land and still cause a fork, in steps. 255 is no limit.
    #[inline(always)]
    pub(super) fn reach(&self) -> u8 {
        let steps = STEPS_PER_NAT * reach_in_nats(self.code, self.list_size);
        if self.has_reach { steps as u8 } else { u8::MAX }
    }

    /// A bit for each position of a word that is decided on its own: a parity check, or a CRC bit
    /// that steers.
    #[inline(always)]
    pub(super) fn steering(&self, word: usize) -> u32 {
        let before_end = (1 << self.steering_end.saturating_sub(WORD * word).min(WORD)) - 1;
        let checks = &self.code.checks;
        u32::from(checks.parity_positions.0[word])
            | u32::from(checks.crc_positions.0[word]) & before_end
    }

    /// Whether any word has a position of [`Plan::steering`].
    #[inline(always)]
    pub(super) fn steers(&self) -> bool {
        self.steering_end != 0 || self.code.parity_check_bits() != 0
    }

    /// Those positions of [`Plan::steering`] that take the value that their check demands.
    #[inline(always)]
    pub(super) fn selecting(&self, word: usize) -> u32 {
        match self.crc_rule {
            Rule::Select => self.steering(word),
            _ => self.code.checks.parity_positions.0[word].into(),
        }
    }

    /// A bit for each word that has a position of [`Plan::selecting`].
    #[inline(always)]
    pub(super) fn selecting_words(&self) -> u64 {
        if !self.steers() {
            return 0;
        }
        set_bits(self.live_words)
            .fold(0, |words, word| words | u64::from(self.selecting(word) != 0) << word)
    }

    #[inline(always)]
    pub(super) fn selects_crc_bits_alone(&self) -> bool {
        self.crc_rule == Rule::Select && self.code.parity_check_bits() == 0
    }

    #[inline(always)]
    pub(super) fn first_live_word(&self) -> usize {
        within(self.live_words.trailing_zeros() as usize, MAX_WORDS)
    }
}

/// The position after the first `count` CRC bits.
#[inline(always)]
fn end_of_crc_bits(code: &Code, count: usize) -> usize {
    count.checked_sub(1).map_or(0, |last| usize::from(code.checks.get(last).position) + 1)
}
