//! The CRC and the parity-check bits as one set of linear checks that a path can follow.
//!
//! A path's *syndrome* has a bit for each check: the CRC in the low bits, first CRC bit highest, so
//! that the RNTI masks the low 16; then the parity checks. It starts from the ones prefix and the
//! RNTI, and each position that is 1 adds its *column*. A check's bit is final once its own position
//! is decided, and 0 if it holds.

use wide::u16x8;

use super::positions::{BUTTERFLY_LEFTS, MAX_WORDS, Positions, WORD};
use super::shape::Shape;

const MAX_CHECKS: usize = 24;
/// Three positions have eight values, so one shuffle looks up the sum of their columns for all paths.
pub(crate) const TRIPLE: usize = 3;

/// For each triple of a word, the low and the high half of the sum of columns for each of its values.
pub(crate) type WordColumns = [[[u16; 1 << TRIPLE]; 2]; WORD.div_ceil(TRIPLE)];
const NO_COLUMNS: WordColumns = [[[0; _]; _]; _];

/// A position whose value follows from earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    pub position: u16,
    /// Which bit of the syndrome it is.
    pub syndrome_bit: u8,
    /// When a path reaches the position, the parity of these of its partial sums is what the
    /// unfinished word adds to that bit. As in the kernel, the latest partial sum is the top bit.
    pub partial_sums: u16,
}

#[derive(Clone)]
pub(crate) struct Checks {
    pub columns: [WordColumns; MAX_WORDS],
    /// What the ones prefix adds to the CRC.
    pub prefix: u32,
    /// The CRC bits in decoding order, which is their own order; then the parity checks.
    list: [Check; MAX_CHECKS],
    pub crc_positions: Positions,
    pub parity_positions: Positions,
    /// For each word, the CRC bits of the syndrome that are final after it.
    pub final_after: [u32; MAX_WORDS],
}

impl Checks {
    pub(super) const EMPTY: Self = Self {
        columns: [NO_COLUMNS; MAX_WORDS],
        prefix: 0,
        list: [Check { position: 0, syndrome_bit: 0, partial_sums: 0 }; MAX_CHECKS],
        crc_positions: Positions::EMPTY,
        parity_positions: Positions::EMPTY,
        final_after: [0; MAX_WORDS],
    };

    /// `positions` holds the position of each bit of the message, then of each bit of its CRC.
    pub(super) fn rebuild(&mut self, shape: &Shape, positions: &[u16], parity_checks: &Positions) {
        let (message, crc) = positions.split_at(shape.message_bits);
        self.columns[..shape.length / WORD].fill(NO_COLUMNS);
        let mut contributions = shape.crc.contributions();
        for (&position, contribution) in message.iter().rev().zip(contributions.by_ref()) {
            self.extend_column(position.into(), contribution);
        }
        let ones = if shape.ones_prefix { 24 } else { 0 };
        self.prefix = contributions.take(ones).fold(0, |sum, contribution| sum ^ contribution);

        self.crc_positions = Positions::EMPTY;
        self.final_after = [0; MAX_WORDS];
        for (index, &position) in crc.iter().enumerate() {
            let bit = crc.len() - 1 - index;
            self.add(index, position.into(), bit);
            self.crc_positions.insert(position.into());
            self.final_after[usize::from(position) / WORD] = (1 << crc.len()) - (1 << bit);
        }

        // A parity check sums the earlier data bits that lie a multiple of 5 before it (5.3.1.2).
        self.parity_positions = *parity_checks;
        for (index, check) in
            (crc.len()..crc.len() + shape.parity_check_bits).zip(parity_checks.iter())
        {
            for position in positions.iter().map(|&position| usize::from(position)) {
                if position < check && (check - position).is_multiple_of(5) {
                    self.extend_column(position, 1 << index);
                }
            }
            self.add(index, check, index);
        }
    }

    fn add(&mut self, index: usize, position: usize, syndrome_bit: usize) {
        self.extend_column(position, 1 << syndrome_bit);
        let leaf = position % WORD;
        let mut summed = 0_u16;
        for earlier in 0..leaf {
            summed |=
                ((self.column(position - leaf + earlier) >> syndrome_bit & 1) as u16) << earlier;
        }
        // The kernel has already combined each whole block before the leaf; follow those butterflies.
        for (stage, lefts) in BUTTERFLY_LEFTS.into_iter().enumerate() {
            let combined = (1 << (leaf >> (stage + 1) << (stage + 1))) - 1;
            summed ^= (summed & lefts & combined) << (1 << stage);
        }
        self.list[index] = Check {
            position: position as u16,
            syndrome_bit: syndrome_bit as u8,
            partial_sums: summed.unbounded_shl((WORD - leaf) as u32),
        };
    }

    #[inline(always)]
    fn column(&self, position: usize) -> u32 {
        let leaf = position % WORD;
        let [low, high] = &self.columns[position / WORD][leaf / TRIPLE];
        let value = 1 << (leaf % TRIPLE);
        u32::from(high[value]) << 16 | u32::from(low[value])
    }

    #[inline]
    fn extend_column(&mut self, position: usize, bits: u32) {
        const X: u16 = u16::MAX;
        const VALUES_WITH: [[u16; 8]; TRIPLE] =
            [[0, X, 0, X, 0, X, 0, X], [0, 0, X, X, 0, 0, X, X], [0, 0, 0, 0, X, X, X, X]];

        let leaf = position % WORD;
        let halves = &mut self.columns[position / WORD][leaf / TRIPLE];
        let included = u16x8::from_array(VALUES_WITH[leaf % TRIPLE]);
        for (sums, half) in halves.iter_mut().zip([bits as u16, (bits >> 16) as u16]) {
            *sums = (u16x8::from_array(*sums) ^ (included & u16x8::splat(half))).to_array();
        }
    }

    /// CRC bits by their number from 0, and after them the parity checks.
    pub(crate) fn get(&self, index: usize) -> Check {
        self.list[index]
    }

    /// The check that stands at `position`.
    #[inline(always)]
    pub(crate) fn at(&self, position: usize, crc_bits: usize) -> Check {
        // A CRC bit's column may also feed parity checks, but its own bit is the lowest.
        let bit = self.column(position).trailing_zeros() as usize;
        self.list[if bit < crc_bits { crc_bits - 1 - bit } else { bit }]
    }

    /// What the positions that are 1 in `bits` add to a syndrome.
    pub(crate) fn syndrome_of(&self, bits: &Positions) -> u32 {
        bits.iter().fold(0, |syndrome, position| syndrome ^ self.column(position))
    }
}
