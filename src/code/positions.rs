//! One bit for each position of a mother code.

use core::fmt;

use wide::bytemuck::cast;
use wide::i16x16;

use super::MAX_LENGTH;

/// The positions of a *word*: the subtree that the kernel decodes in registers.
pub(crate) const WORD: usize = 16;
/// Half of a word: the positions whose bits fill a byte.
pub(crate) const OCTET: usize = 8;
pub(crate) const MAX_WORDS: usize = MAX_LENGTH / WORD;

/// A butterfly of the transform joins two bits at a distance of 1, 2, 4, 8, 16 or 32. For each distance,
/// this has the bits that are the lower of their two.
pub(crate) const BUTTERFLY_LEFTS: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0F0F_0F0F_0F0F_0F0F,
    0x00FF_00FF_00FF_00FF,
    0x0000_FFFF_0000_FFFF,
    0x0000_0000_FFFF_FFFF,
];

/// A set of positions, or a vector of bits: position `p` is bit `p % 16` of word `p / 16`.
#[derive(Clone, Copy)]
pub(crate) struct Positions(pub [u16; MAX_WORDS]);

impl Positions {
    pub(crate) const EMPTY: Self = Self([0; MAX_WORDS]);

    pub(crate) fn contains(&self, position: usize) -> bool {
        self.0[position / WORD] >> (position % WORD) & 1 == 1
    }

    pub(crate) fn insert(&mut self, position: usize) {
        self.0[position / WORD] |= 1 << (position % WORD);
    }

    pub(crate) fn remove(&mut self, position: usize) {
        self.0[position / WORD] &= !(1 << (position % WORD));
    }

    /// The positions in increasing order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate();
        words.flat_map(|(word, &bits)| set_bits(bits.into()).map(move |bit| WORD * word + bit))
    }

    /// A bit for each word that is not empty.
    #[inline(always)]
    pub(crate) fn occupied_words(&self) -> u64 {
        self.words_other_than(0)
    }

    /// A bit for each word that differs from `word`.
    #[inline(always)]
    pub(super) fn words_other_than(&self, word: u16) -> u64 {
        let mut equal = 0;
        for (index, &words) in self.0.as_chunks::<16>().0.iter().enumerate() {
            let mask = cast::<_, i16x16>(words).simd_eq(i16x16::splat(word as i16));
            equal |= u64::from(mask.to_bitmask()) << (16 * index);
        }
        !equal
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Applies `operation` word by word.
    #[inline(always)]
    pub(crate) fn combine(&mut self, other: &Self, operation: impl Fn(u16, u16) -> u16) {
        for (word, &with) in self.0.iter_mut().zip(&other.0) {
            *word = operation(*word, with);
        }
    }
}

impl fmt::Debug for Positions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

/// The numbers of the bits that are set, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
