//! A decoder's working memory.

use wide::bytemuck::{Pod, Zeroable, from_bytes_mut};

use super::input::{Scale, Strength};
use super::kernel::MAX_FRAMES;
use super::verdict::Fit;
use crate::code::checks::SYNDROME_BYTES;
use crate::code::positions::MAX_WORDS;
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::MAX_BYTES;

pub(super) const ALIGNMENT: usize = align_of::<Scratch>();
/// With room to find the alignment in memory that has none.
pub(super) const BYTES: usize = size_of::<Scratch>() + ALIGNMENT;

/// The tiles of the channel interleaver reach past the last bit.
const RECEIVED: usize = MAX_BLOCK_CODED_BITS + 256;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Scratch {
    pub input: InputMemory,
    pub slots: [Slot; MAX_FRAMES],
    pub list: ListMemory,
    /// The partial sums of list size 1.
    pub signs: [u8; 2 * MAX_LENGTH],
}

// SAFETY: every field is numbers, which may be zero.
unsafe impl Zeroable for Scratch {}
// SAFETY: they may be any bits, and each struct fills whole multiples of 64 bytes without padding.
unsafe impl Pod for Scratch {}

impl Scratch {
    #[inline]
    pub(super) fn within(memory: &mut [u8]) -> &mut Self {
        let skip = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        from_bytes_mut(&mut memory[..BYTES][skip..][..size_of::<Self>()])
    }
}

/// What one block's LLRs go through.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct InputMemory {
    /// The input in 16 bits.
    pub received: [i16; RECEIVED],
    /// The same without the channel interleaver.
    pub selected: [i16; RECEIVED],
    /// The circular buffer of rate matching.
    pub buffer: [i16; MAX_LENGTH],
}

/// The root and all stages below it, of LLRs of up to 16 bits.
pub(super) type SharedStages = [u8; 2 * MAX_LENGTH * size_of::<i16>()];

/// What is kept for each frame of a row.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Slot {
    pub stages: SharedStages,
    /// For each block.
    pub recovered: [Recovered; 2],
    pub fits: [Fit; 2],
    /// The plan's, unless the gain has voided it, in each byte.
    pub reach: [u8; 8],
    /// 1 if a list should not search this root, but a 16-bit one.
    pub wants_16_bits: u64,
    /// Keeps the slots out of each other's cache sets.
    _stagger: [u8; 7 * 64 - 16 - size_of::<[Fit; 2]>()],
}

/// A block's LLRs in codeword order, before the gain. The verdict measures a word against them.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Recovered {
    /// Bytes, if `lane_bytes` is 1.
    pub llrs: [i16; MAX_LENGTH],
    pub lane_bytes: u32,
    pub scale: Scale,
    pub strength: Strength,
    _padding: [u8; 48],
}

/// For each word, a row for its origin and one for the partial sums of each of its octets.
pub(super) type History = [[[u8; MAX_BYTES]; 3]; MAX_WORDS];

/// Rows, whose width depends on the form.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct ListMemory {
    // The final lists: a bit for each byte of a row, and a row each.
    pub empty: u64,
    pub failed: u64,
    _padding: [u64; 6],
    pub metrics: [u8; MAX_BYTES],
    pub syndromes: [[u8; MAX_BYTES]; SYNDROME_BYTES],
    pub history: History,

    pub left_origins: [u8; MAX_WORDS * MAX_BYTES],
    pub sums: [u8; 2 * MAX_WORDS * MAX_BYTES],
    /// The root is shared, and the stages below it take fewer than N positions.
    pub stages: [u8; MAX_LENGTH * MAX_BYTES],
}
