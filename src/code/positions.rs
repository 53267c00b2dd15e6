//! One bit for each position of a mother code.

use super::MAX_LENGTH;
use crate::simd::Vector;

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
        self.0.iter().enumerate().flat_map(|(word, &bits)| {
            std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
                .take_while(|&bits| bits != 0)
                .map(move |bits| WORD * word + bits.trailing_zeros() as usize)
        })
    }

    /// A bit for each word that is not empty.
    #[inline(always)]
    pub(crate) fn occupied_words<V: Vector>(&self) -> u64 {
        let mut empty = 0;
        for (index, words) in self.0.chunks_exact(V::LANES).enumerate() {
            empty |= V::load(words).equal(V::zero()).mask_bits() << (index * V::LANES);
        }
        !empty
    }

    /// Applies `operation` word by word.
    #[inline(always)]
    pub(crate) fn combine(&mut self, other: &Self, operation: impl Fn(u16, u16) -> u16) {
        for (word, &with) in self.0.iter_mut().zip(&other.0) {
            *word = operation(*word, with);
        }
    }
}
