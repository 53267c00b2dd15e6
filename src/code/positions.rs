//! One bit for each position of a mother code.

use std::fmt;

use super::MAX_LENGTH;

/// Positions in a word. The kernel keeps a path's bits in 16-bit lanes, so it works by words.
pub(crate) const WORD: usize = 16;
pub(crate) const MAX_WORDS: usize = MAX_LENGTH / WORD;

/// For distances 1, 2, 4 and 8: the bits of a word on the left side of a butterfly.
pub(crate) const BUTTERFLY_LEFTS: [u16; 4] = [0x5555, 0x3333, 0x0F0F, 0x00FF];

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
        let words = self.0.iter().enumerate();
        words.fold(0, |occupied, (index, &word)| occupied | u64::from(word != 0) << index)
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
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
