//! Turns a code and the caller's options into what the kernel does at each position of a block.

use core::ops::Range;

use super::input::STEPS_PER_NAT;
use super::known::Known;
use super::options::{Options, Rnti, Strategy};
use crate::Code;
use crate::code::positions::{MAX_WORDS, Positions, WORD, set_bits};

/// The syndrome bits that an RNTI masks.
pub(super) const RNTI_BITS: u32 = 0xFFFF;

/// A path this far behind the best is all but never the one that was sent. In a long code, and at a low
/// rate, the right path falls further behind before it recovers. A longer list is there to keep less
/// likely paths.
#[inline(always)]
fn reach_of(code: &Code, list_size: usize) -> u8 {
    let is_low_rate = 4 * code.block_bits() < code.length().min(code.coded_bits());
    let nats = match code.length() {
        ..512 if !is_low_rate => 9,
        512 if !is_low_rate => 10,
        _ => 12,
    };
    (STEPS_PER_NAT * (nats + 2 * (list_size / 8).max(1).ilog2())) as u8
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

#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub code: &'a Code,
    pub options: &'a Options<'a>,
    pub block: usize,
    pub known: Option<&'a Known>,
    pub list_size: usize,
    /// Whether the kernel's lanes have 16 bits.
    pub is_wide: bool,
    /// How far behind the best path a flip may land and still cause a fork. The maximum is exact.
    pub reach: u8,
    /// The positions to decide. All others are 0.
    pub unknown: &'a Positions,
    /// A bit for each word that has such a position, and at least one.
    pub live_words: u64,
    /// The CRC bits before this position steer.
    steering_end: usize,
    pub crc_rule: Rule,
    /// With one RNTI, a valid path's syndrome ends as 0. Otherwise it ends as the path's RNTI.
    pub rnti: Rnti<'a>,
    pub first_syndrome: u32,
    /// The syndrome bits that are 0 in a valid path, whatever its RNTI.
    pub checked_bits: u32,
    /// Those that end the search once every path has failed one of them.
    pub stopping_bits: u32,
    /// Those whose failure removes a path.
    pub removing_bits: u32,
    /// Whether some CRC bit only checks.
    pub is_checked: bool,
}

impl<'a> Plan<'a> {
    #[inline(always)]
    pub(super) fn new(
        code: &'a Code,
        options: &'a Options<'a>,
        block: usize,
        known: Option<&'a Known>,
    ) -> Self {
        let rnti = match options.rnti {
            _ if !code.shape.has_rnti => Rnti::One(0),
            Rnti::AnyOf(&[only]) => Rnti::One(only),
            rnti => rnti,
        };
        let crc_bits = code.crc_bits();
        let (mask, predictable) = match rnti {
            Rnti::One(rnti) => (rnti.into(), crc_bits),
            _ => (0, crc_bits - RNTI_BITS.count_ones() as usize),
        };
        let steering = match (options.strategy, rnti) {
            (Strategy::CheckAndKeep, _) | (_, Rnti::Recover) => 0,
            _ => crc_bits.saturating_sub(options.check_bits).min(predictable),
        };
        let first_bits = |count: usize| ((1 << count) - 1) << (crc_bits - count);
        let removes = options.strategy == Strategy::CheckAndRemove;
        let is_wide = options.is_wide(code);
        Self {
            code,
            options,
            block,
            known,
            list_size: options.list_size,
            is_wide,
            reach: if is_wide { u8::MAX } else { reach_of(code, options.list_size) },
            unknown: known.map_or(&code.unknown, |known| &known.unknown),
            live_words: known.map_or(code.live_words, |known| known.live_words),
            steering_end: end_of_crc_bits(code, steering),
            crc_rule: if removes { Rule::Remove } else { Rule::Select },
            rnti,
            first_syndrome: code.checks.prefix ^ mask ^ known.map_or(0, |known| known.syndrome),
            checked_bits: first_bits(predictable),
            stopping_bits: first_bits(predictable),
            removing_bits: if removes { first_bits(steering) } else { 0 },
            is_checked: steering < crc_bits,
        }
    }

    /// The same search, with no shortcut and to the last position.
    pub(super) fn in_full(self) -> Self {
        Self { reach: u8::MAX, stopping_bits: 0, ..self }
    }

    /// A plan for CK that stops by the paper's rule.
    pub(super) fn watching_each_crc_bit(self) -> Self {
        let steering_end = end_of_crc_bits(self.code, self.checked_bits.count_ones() as usize);
        Self { steering_end, crc_rule: Rule::Watch, ..self.in_full() }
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

    /// Whether [`search_singly`](super::kernel::search_singly) can do it.
    #[inline(always)]
    pub(super) fn is_plain_single(&self) -> bool {
        self.list_size == 1 && !self.is_wide
    }

    /// Those of [`Plan::steering`] that take the value that their check demands.
    #[inline(always)]
    pub(super) fn selecting(&self, word: usize) -> u32 {
        match self.crc_rule {
            Rule::Select => self.steering(word),
            _ => self.code.checks.parity_positions.0[word].into(),
        }
    }

    /// A bit for each word that has such a position.
    #[inline(always)]
    pub(super) fn selecting_words(&self) -> u64 {
        if self.steering_end == 0 && self.code.parity_check_bits() == 0 {
            return 0;
        }
        set_bits(self.live_words)
            .fold(0, |words, word| words | u64::from(self.selecting(word) != 0) << word)
    }

    #[inline(always)]
    pub(super) fn selects_crc_bits_alone(&self) -> bool {
        self.crc_rule == Rule::Select && self.code.parity_check_bits() == 0
    }

    /// One path alone stops at the same bit by either rule.
    #[inline(always)]
    pub(super) fn reports_current_bit(&self) -> bool {
        let options = self.options;
        options.ck_current_bit && options.strategy == Strategy::CheckAndKeep && self.list_size > 1
    }

    /// The block's share of a frame.
    #[inline(always)]
    pub(super) fn block_llrs(&self) -> Range<usize> {
        let count =
            if self.options.recovered { self.code.length() } else { self.code.block_coded_bits() };
        self.block * count..(self.block + 1) * count
    }

    /// The positions whose signs the search sees turned, if there are any.
    #[inline(always)]
    pub(super) fn turned_signs(&self) -> Option<Positions> {
        (self.known.is_some() || self.options.negate).then(|| {
            let mut turned = self.known.map_or(Positions::EMPTY, |known| known.codeword);
            turned
                .0
                .iter_mut()
                .for_each(|word| *word = if self.options.negate { !*word } else { *word });
            turned
        })
    }

    /// The block's payload bits that are not known.
    #[inline(always)]
    pub(super) fn free_bits(&self) -> u32 {
        (self.code.shape.segment(self.block).bits - self.known.map_or(0, |known| known.count))
            as u32
    }

    #[inline(always)]
    pub(super) fn first_live_word(&self) -> usize {
        self.live_words.trailing_zeros() as usize % MAX_WORDS
    }

    #[inline(always)]
    pub(super) fn is_frozen(&self, first_word: usize, words: usize) -> bool {
        self.live_words >> first_word << (MAX_WORDS - words) == 0
    }
}

/// The position after the first `count` CRC bits.
#[inline(always)]
fn end_of_crc_bits(code: &Code, count: usize) -> usize {
    count.checked_sub(1).map_or(0, |last| usize::from(code.checks.get(last).position) + 1)
}
