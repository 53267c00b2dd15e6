//! A DCI that a candidate decoded to, and the sizes that it may have.

use super::candidate::{CCE_BITS, Candidate};
use crate::cache::Codes;
use crate::code::positions::set_bits;
use crate::decoder::outcome::Outcome;
use crate::simd::plain_structs;
use crate::{BitLayout, Channel, Code};

pub(super) const MAX_PAYLOAD_BITS: usize = 140;
pub(super) const MAX_CODED_BITS: usize = 16 * CCE_BITS;
pub(super) const CRC_BITS: usize = 24;

/// A packed payload of any size.
pub(super) type Payload = [u8; MAX_PAYLOAD_BITS.div_ceil(8)];

plain_structs! {
    /// What a DCI says, and to whom. The shorter comes first.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub(super) struct Contents {
        pub payload_bits: u16,
        pub rnti: u16,
        pub payload: Payload,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Dci {
    pub contents: Contents,
    pub outcome: Outcome,
    /// Whether another size or RNTI fits the candidate about as well.
    pub is_ambiguous: bool,
}

impl Contents {
    /// Encodes the DCI again into `coded`, which has a byte for each of the candidate's bits.
    pub(super) fn encode(&self, codes: &mut Codes, coded: &mut [u8]) {
        let (bits, mut unpacked) = (self.payload_bits.into(), [0; MAX_PAYLOAD_BITS]);
        BitLayout::Unpacked.write(&self.payload, 0, &mut unpacked, 0, bits);
        let code = code_for(codes, bits, coded.len());
        code.encode_checked(self.rnti, BitLayout::Unpacked, &unpacked, coded);
    }
}

/// For a size among the [`Sizes`] of a candidate that has so many coded bits.
pub(super) fn code_for(codes: &mut Codes, payload_bits: usize, coded_bits: usize) -> &Code {
    codes.get(Channel::Dci, payload_bits, coded_bits).expect("the level carries the size")
}

/// A set of payload sizes, in bits.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sizes([u64; (MAX_PAYLOAD_BITS + 1).div_ceil(64)]);

impl Sizes {
    pub(super) const NONE: Self = Self([0; _]);

    /// Those of a candidate's sizes that its level can carry.
    pub(super) fn of(candidate: &Candidate) -> Self {
        let (mut sizes, most) = (Self::NONE, MAX_PAYLOAD_BITS.min(candidate.llrs.len() - CRC_BITS));
        for size in
            candidate.sizes.iter().map(|&size| usize::from(size)).filter(|&size| size <= most)
        {
            sizes.insert(size);
        }
        sizes
    }

    pub(super) fn insert(&mut self, size: usize) {
        // Without an index the set stays in registers. Otherwise each copy of it would wait for this store.
        self.0 = core::array::from_fn(|at| self.0[at] | u64::from(at == size / 64) << (size % 64));
    }

    pub(super) fn contains(&self, size: usize) -> bool {
        self.0[size / 64] >> (size % 64) & 1 == 1
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(core::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    /// Takes the smallest size out.
    pub(super) fn pop(&mut self) -> Option<usize> {
        let (index, bits) = self.0.iter_mut().enumerate().find(|(_, bits)| **bits != 0)?;
        let bit = set_bits(*bits).next()?;
        *bits ^= 1 << bit;
        Some(64 * index + bit)
    }
}
