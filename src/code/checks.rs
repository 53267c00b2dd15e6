//! The CRC and the parity-check bits as one set of linear checks that a path can follow.
//!
//! A path's *syndrome* has a bit for each check: the CRC in the low bits, first CRC bit highest, so
//! that the RNTI masks the low 16; then the parity checks. It starts from the ones prefix and the
//! RNTI, and each position that is 1 adds its *column*. A check's bit is final once its own position
//! is decided, and is 0 if the check holds.

use wide::bytemuck::bytes_of_mut;

use super::MAX_LENGTH;
use super::block::MAX_INTERLEAVED;
use super::construction::PARITY_CHECKS;
use super::crc::Crc;
use super::octets::CHOICES;
use super::positions::{BUTTERFLY_LEFTS, MAX_WORDS, OCTET, Positions, WORD, set_bits};
use super::shape::Shape;
use crate::simd::{Arithmetic, Isa, Summaries, Vector, bytes, mask_of_bits};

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

    /// Fills the tables of the syndrome's bytes from `first_byte` on. For each of those bytes, `columns`
    /// has 16 lanes that say what each position of the word adds to it.
    #[inline(always)]
    fn fill<V: Vector<Lane = u8>>(&mut self, first_byte: usize, columns: V) {
        // A partial sum of 1 flips every bit whose position is a subset of its own.
        #[inline(always)]
        fn butterflies<V: Vector, const DISTANCE: usize>(sums: V) -> V {
            let rights = bytes!(V, |lane| if lane & DISTANCE == 0 { 0 } else { 0xFF });
            sums.xor(sums.swap_lanes::<DISTANCE>().and(rights))
        }

        let sums = butterflies::<V, 4>(butterflies::<V, 2>(butterflies::<V, 1>(columns)));
        let (left, right) = subsets_of_pairs(sums);
        let tables = [subsets_of_fours(left), subsets_of_fours(right)];
        for (table, room) in tables.as_flattened().iter().zip(self.octets.as_flattened_mut()) {
            table.store(room[first_byte..].as_flattened_mut());
        }
        butterflies::<V, OCTET>(sums).store(self.whole[first_byte..].as_flattened_mut());
    }

    #[inline(always)]
    fn clear_last_byte(&mut self) {
        for tables in self.octets.as_flattened_mut() {
            tables[SYNDROME_BYTES - 1] = [0; _];
        }
        self.whole[SYNDROME_BYTES - 1] = [0; _];
    }
}

/// Turns each pair of bytes (a, b) into (0, a, b, a + b): those of the left octet, and those of the right.
/// This and the next function use zips, because a general shuffle is slow on some CPUs.
#[inline(always)]
fn subsets_of_pairs<V: Vector>(bytes: V) -> (V, V) {
    let without_b = bytes.shift_left(8);
    let only_b = bytes.shift_right(8).or(bytes.and(bytes!(V, |lane| lane % 2 * 0xFF)));
    without_b.zip(without_b.xor(only_b), 2)
}

/// Turns the subsets of four pairs into those of two fours. Entry `i` is the sum of subset `i % 4` of the
/// first pair and subset `i / 4` of the second.
#[inline(always)]
fn subsets_of_fours<V: Vector>(pairs: V) -> [V; 2] {
    #[inline(always)]
    fn table<V: Vector>(pairs_twice: V, bytes_twice: V) -> V {
        pairs_twice.zip(pairs_twice, 8).0.xor(bytes_twice.zip(bytes_twice, 2).1)
    }

    let (pairs_twice, bytes_twice) = (pairs.zip(pairs, 4), pairs.zip(pairs, 1));
    [table(pairs_twice.0, bytes_twice.0), table(pairs_twice.1, bytes_twice.1)]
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

/// [`Check::partial_sums`], by which of the finished octet's partial sums the check adds up. Those also
/// tell where the check stands in the octet, because no later position takes part in it.
static UNFINISHED_SUMS: [u8; 256] = {
    let (mut table, mut positions) = ([0; 256], 1_usize);
    while positions < 256 {
        let leaf = positions.ilog2() as usize;
        let (mut finished, mut unfinished, mut stage) = (positions, positions ^ 1 << leaf, 0);
        while stage < 3 {
            let lefts = BUTTERFLY_LEFTS[stage] as u8 as usize;
            finished ^= (finished & lefts) << (1 << stage);
            // At the leaf, the kernel has combined only the nodes that end before it.
            let combined = (1 << (leaf >> (stage + 1) << (stage + 1))) - 1;
            unfinished ^= (unfinished & lefts & combined) << (1 << stage);
            stage += 1;
        }
        table[finished] = (unfinished << (OCTET - leaf)) as u8;
        positions += 1;
    }
    table
};

#[derive(Clone)]
pub(crate) struct Checks {
    /// A frozen word keeps the tables of an earlier code. Its partial sums are zeros, which add nothing
    /// in any table.
    pub words: [WordColumns; MAX_WORDS],
    /// What the ones prefix adds to the CRC.
    pub prefix: u32,
    /// The CRC bits in decoding order, which is their own order; then the parity checks.
    list: [Check; MAX_CHECKS],
    /// For each position at which a check stands, its index in `list`.
    indices: [u8; MAX_LENGTH],
    pub crc_positions: Positions,
    pub parity_positions: Positions,
    /// For each word with a CRC bit, the bits of the syndrome that are final after it. Otherwise 0.
    pub final_after: [u32; MAX_WORDS],
}

/// Where a block's bits stand, which is all that the checks depend on beside the [`Shape`].
pub(super) struct Placement<'a> {
    /// The positions of the message and its CRC.
    pub data: &'a Positions,
    /// A bit for each word that is not frozen.
    pub words: u64,
    /// The order in which the input interleaver, if there is one, fills those positions.
    pub order: Option<&'a [u8]>,
    pub crc_positions: &'a [u16],
    pub parity_checks: Option<[u16; PARITY_CHECKS]>,
}

impl Checks {
    pub(super) const EMPTY: Self = Self {
        words: [WordColumns::EMPTY; MAX_WORDS],
        prefix: 0,
        list: [Check { position: 0, syndrome_bit: 0, partial_sums: 0 }; MAX_CHECKS],
        indices: [0; MAX_LENGTH],
        crc_positions: Positions::EMPTY,
        parity_positions: Positions::EMPTY,
        final_after: [0; MAX_WORDS],
    };

    #[inline(always)]
    pub(super) fn rebuild<I: Isa>(&mut self, shape: &Shape, placement: &Placement) {
        let (mut columns, mut interleaved) = (shape.crc.columns(shape.block_bits()), None);
        if let Some(order) = placement.order {
            columns =
                interleaved.insert(interleave(columns, order)).each_ref().map(|bytes| &bytes[..]);
        }
        self.fill_words::<I::Register<u8>>(shape.crc, placement, columns);
        self.prefix =
            if shape.ones_prefix { shape.crc.of_ones_prefix(shape.block_bits()) } else { 0 };

        let crc_bits = shape.crc.bits();
        (self.crc_positions, self.parity_positions) = (Positions::EMPTY, Positions::EMPTY);
        self.final_after = [0; MAX_WORDS];
        for (index, &position) in placement.crc_positions.iter().enumerate() {
            let (position, bit) = (usize::from(position), crc_bits - 1 - index);
            self.add::<I>(index, position, bit);
            self.crc_positions.insert(position);
            self.final_after[position / WORD] = (1 << crc_bits) - (1 << bit);
        }
        if let Some(parity_checks) = placement.parity_checks {
            for (index, position) in (Crc::Crc6.bits()..).zip(parity_checks) {
                self.add::<I>(index, position.into(), index);
                self.parity_positions.insert(position.into());
            }
        }
    }

    /// For each byte of the syndrome, `columns` has what each data position adds to the CRC, from the
    /// lowest position on, and 16 entries more.
    #[inline(always)]
    fn fill_words<V: Vector<Lane = u8>>(
        &mut self,
        crc: Crc,
        placement: &Placement,
        columns: [&[u8]; SYNDROME_BYTES],
    ) {
        // A register takes one byte of the syndrome or two. Two passes of two overlap in the middle byte.
        let bytes_a_pass = V::BYTES / WORD;
        let bytes = if crc == Crc::Crc24C { SYNDROME_BYTES } else { SYNDROME_BYTES - 1 };
        for first_byte in 0..bytes + 1 - bytes_a_pass {
            let (columns, mut rank) = (&columns[first_byte..][..bytes_a_pass], 0);
            for word in set_bits(placement.words) {
                let (data, tables) = (placement.data.0[word], &mut self.words[word]);
                let mut upcoming = V::zero();
                for (lanes, columns) in
                    bytes_of_mut(&mut upcoming).chunks_exact_mut(WORD).zip(columns)
                {
                    lanes.copy_from_slice(&columns[rank..rank + WORD]);
                }
                let mut of_word = upcoming.look_up_or_zero(V::repeat(ranks_in_word(data)));
                if let Some(parity_checks) = placement.parity_checks {
                    for (bit, check) in (Crc::Crc6.bits()..).zip(parity_checks) {
                        let summed = u32::from(summed_by_parity_check(check, word, data));
                        let lanes = summed << (WORD * (bit / 8)) >> (WORD * first_byte);
                        let mask: V = mask_of_bits(&lanes.to_le_bytes()[..V::LANES / 8]);
                        of_word = of_word.or(mask.and(V::splat(1 << (bit % 8))));
                    }
                }
                // If the CRC has a last byte, the last pass fills it.
                tables.clear_last_byte();
                tables.fill(first_byte, of_word);
                rank += data.count_ones() as usize;
            }
        }
    }

    /// The tables of the position's word must have been filled.
    #[inline(always)]
    fn add<I: Isa>(&mut self, index: usize, position: usize, syndrome_bit: usize) {
        let columns = I::Bytes16::<u8>::load(&self.words[position / WORD].whole[syndrome_bit / 8]);
        let of_word = columns.shift_left(7 - syndrome_bit as u32 % 8).byte_signs();
        // Undoing the word's last butterflies leaves each octet's own partial sums.
        let of_octet = ((of_word ^ of_word << OCTET) >> (position & OCTET)) as u8;
        self.indices[position] = index as u8;
        self.list[index] = Check {
            position: position as u16,
            syndrome_bit: syndrome_bit as u8,
            partial_sums: UNFINISHED_SUMS[usize::from(of_octet)],
        };
    }

    /// The check with this index: the CRC bits count from 0, and the parity checks follow them.
    pub(crate) fn get(&self, index: usize) -> Check {
        self.list[index]
    }

    /// The check that stands at `position`.
    #[inline(always)]
    pub(crate) fn at(&self, position: usize) -> Check {
        self.list[usize::from(self.indices[position])]
    }

    /// What the positions that are 1 in `bits` add to a syndrome. None of them is frozen.
    #[inline(never)]
    pub(crate) fn syndrome_of(&self, bits: &Positions) -> u32 {
        let mut syndrome = [0; 4];
        for word in set_bits(bits.occupied_words()) {
            let mut sums = bits.0[word];
            for (stage, &lefts) in BUTTERFLY_LEFTS[..3].iter().enumerate() {
                sums ^= sums >> (1 << stage) & lefts as u16;
            }
            for (half, tables) in self.words[word].octets.as_flattened().iter().enumerate() {
                for (byte, table) in syndrome.iter_mut().zip(tables) {
                    *byte ^= table[usize::from(sums >> (4 * half)) % 16];
                }
            }
        }
        u32::from_le_bytes(syndrome)
    }
}

/// Puts the columns of a block's bits into the input interleaver's `order`.
#[inline(never)]
fn interleave(
    columns: [&[u8]; SYNDROME_BYTES],
    order: &[u8],
) -> [[u8; MAX_INTERLEAVED + WORD]; SYNDROME_BYTES] {
    let mut interleaved = [[0; _]; _];
    for (rank, &bit) in order.iter().enumerate().take(MAX_INTERLEAVED) {
        for (interleaved, columns) in interleaved.iter_mut().zip(columns) {
            interleaved[rank] = columns[usize::from(bit)];
        }
    }
    interleaved
}

/// A byte for each position of a word: how many of the `chosen` come before it, or 128 and more if it is
/// not chosen itself.
#[inline(always)]
fn ranks_in_word(chosen: u16) -> [u64; 2] {
    let [left, right] = chosen.to_le_bytes();
    let ranks = |octet: u8| u64::from_le_bytes(CHOICES[usize::from(octet)].ranks);
    [ranks(left), ranks(right) + u64::from(left.count_ones()) * 0x0101_0101_0101_0101]
}

/// The positions of a word that take part in the parity check at position `check`: itself, and the
/// `data` positions that lie a multiple of 5 before it (5.3.1.2).
#[inline(always)]
fn summed_by_parity_check(check: u16, word: usize, data: u16) -> u16 {
    // The word's positions up to and with the check. 17 means that the check lies in a later word.
    let ahead = (usize::from(check) + 1).saturating_sub(WORD * word).min(WORD + 1);
    let itself = (1_u32 << ahead) >> 1;
    // A word moves the pattern by 16 mod 5 = 1 position. The 65 keeps the difference positive.
    let every_fifth = 0x8421_u32 << ((usize::from(check) + 65 - word) % 5);
    (every_fifth & u32::from(data) & ((1 << ahead) - 1) | itself) as u16
}
