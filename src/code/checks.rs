//! The CRC and the parity-check bits as one set of linear checks that a path can follow.
//!
//! A path's *syndrome* has a bit for each check: the CRC in the low bits, first CRC bit highest, so
//! that the RNTI masks the low 16; then the parity checks. It starts from the ones prefix and the
//! RNTI, and each position that is 1 adds its *column*. A check's bit is final once its own position
//! is decided, and 0 if it holds.

use super::MAX_LENGTH;
use super::positions::{BUTTERFLY_LEFTS, MAX_WORDS, OCTET, Positions, WORD};
use super::shape::Shape;

const MAX_CHECKS: usize = 24;
pub(crate) const SYNDROME_BYTES: usize = MAX_CHECKS / 8;

/// For each half of an octet's partial sums and each byte of the syndrome: what each of the half's 16
/// values adds. One shuffle looks that up for all paths.
pub(crate) type OctetTables = [[[u8; 16]; SYNDROME_BYTES]; 2];

/// The columns of a word, in terms of the partial sums, which the kernel has in place of the bits.
#[derive(Clone, Copy)]
pub(crate) struct WordColumns {
    pub octets: [OctetTables; 2],
    /// For each byte of the syndrome: what each partial sum of the whole word adds.
    pub whole: [[u8; WORD]; SYNDROME_BYTES],
}

impl WordColumns {
    const EMPTY: Self = Self { octets: [[[[0; _]; _]; _]; _], whole: [[0; _]; _] };

    fn rebuild(&mut self, columns: [u32; WORD]) {
        *self = Self::EMPTY;
        if columns == [0; WORD] {
            return;
        }
        for byte in 0..SYNDROME_BYTES {
            let mut sums = u128::from_le_bytes(columns.map(|column| (column >> (8 * byte)) as u8));
            // A partial sum of 1 flips every bit whose position is a subset of its own.
            for (stage, lefts) in BUTTERFLY_LEFTS[3..].iter().enumerate() {
                sums ^= (sums & (u128::from(*lefts) << 64 | u128::from(*lefts))) << (8 << stage);
            }
            for (half, columns) in sums.to_le_bytes().as_chunks::<4>().0.iter().enumerate() {
                self.octets[half / 2][half % 2][byte] = sums_of_subsets(*columns);
            }
            self.whole[byte] = (sums ^ sums << 64).to_le_bytes();
        }
    }
}

fn sums_of_subsets(columns: [u8; 4]) -> [u8; 16] {
    let term = |subset: usize, bit: usize| if subset >> bit & 1 == 1 { columns[bit] } else { 0 };
    core::array::from_fn(|subset| (0..4).fold(0, |sum, bit| sum ^ term(subset, bit)))
}

/// A position whose value follows from earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    pub position: u16,
    /// Which bit of the syndrome it is.
    pub syndrome_bit: u8,
    /// When a path reaches the position, the parity of these of its partial sums is what the
    /// unfinished octet adds to that bit. As in the kernel, the latest partial sum is the top bit.
    pub partial_sums: u8,
}

#[derive(Clone)]
pub(crate) struct Checks {
    pub words: [WordColumns; MAX_WORDS],
    columns: [u32; MAX_LENGTH],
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
        words: [WordColumns::EMPTY; MAX_WORDS],
        columns: [0; MAX_LENGTH],
        prefix: 0,
        list: [Check { position: 0, syndrome_bit: 0, partial_sums: 0 }; MAX_CHECKS],
        crc_positions: Positions::EMPTY,
        parity_positions: Positions::EMPTY,
        final_after: [0; MAX_WORDS],
    };

    /// `positions` holds the position of each bit of the message, then of each bit of its CRC.
    pub(super) fn rebuild(&mut self, shape: &Shape, positions: &[u16], parity_checks: &Positions) {
        let (message, crc) = positions.split_at(shape.message_bits);
        self.columns[..shape.length].fill(0);
        let mut contributions = shape.crc.contributions();
        for (&position, contribution) in message.iter().rev().zip(contributions.by_ref()) {
            self.columns[usize::from(position)] = contribution;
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
                    self.columns[position] |= 1 << index;
                }
            }
            self.add(index, check, index);
        }

        let columns = self.columns[..shape.length].as_chunks().0;
        for (word, columns) in self.words.iter_mut().zip(columns) {
            word.rebuild(*columns);
        }
    }

    fn add(&mut self, index: usize, position: usize, syndrome_bit: usize) {
        self.columns[position] |= 1 << syndrome_bit;
        let leaf = position % OCTET;
        let mut summed = 0_u8;
        for (earlier, column) in self.columns[position - leaf..position].iter().enumerate() {
            summed |= ((column >> syndrome_bit & 1) as u8) << earlier;
        }
        // The kernel has already combined each whole node before the leaf; follow those butterflies.
        for (stage, &lefts) in BUTTERFLY_LEFTS[..2].iter().enumerate() {
            let combined = (1 << (leaf >> (stage + 1) << (stage + 1))) - 1;
            summed ^= (summed & lefts as u8 & combined) << (1 << stage);
        }
        self.list[index] = Check {
            position: position as u16,
            syndrome_bit: syndrome_bit as u8,
            partial_sums: summed.unbounded_shl((OCTET - leaf) as u32),
        };
    }

    /// CRC bits by their number from 0, and after them the parity checks.
    pub(crate) fn get(&self, index: usize) -> Check {
        self.list[index]
    }

    /// The check that stands at `position`.
    #[inline(always)]
    pub(crate) fn at(&self, position: usize, crc_bits: usize) -> Check {
        // A CRC bit's column may also feed parity checks, but its own bit is the lowest.
        let bit = self.columns[position].trailing_zeros() as usize;
        self.list[if bit < crc_bits { crc_bits - 1 - bit } else { bit }]
    }

    /// What the positions that are 1 in `bits` add to a syndrome.
    pub(crate) fn syndrome_of(&self, bits: &Positions) -> u32 {
        bits.iter().fold(0, |syndrome, position| syndrome ^ self.columns[position])
    }
}
