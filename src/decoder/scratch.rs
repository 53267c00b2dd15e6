//! A decoder's working memory: one stretch of bytes, cut at 64-byte offsets.

use wide::bytemuck::cast_slice_mut;

use crate::code::positions::MAX_WORDS;
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::MAX_LANES;

pub(super) const ALIGNMENT: usize = 64;

// Sizes in 16-bit lanes. The widest row holds the largest list, or a whole batch of smaller ones.
const RECEIVED: usize = MAX_BLOCK_CODED_BITS;
/// The stages below the root take N rows, and the root has room for as many.
const STAGES: usize = 2 * MAX_LENGTH * MAX_LANES;
const WORDS: usize = MAX_WORDS * MAX_LANES;

/// With room to find the alignment in memory that has none.
pub(crate) const BYTES: usize = 2 * (RECEIVED + 2 * MAX_LENGTH + STAGES + 4 * WORDS) + ALIGNMENT;

/// Where one frame's LLRs are prepared.
pub(super) struct InputMemory<'a> {
    /// A block's input in 16 bits, if it came in more.
    pub received: &'a mut [i16],
    /// The circular buffer of rate matching.
    pub buffer: &'a mut [i16],
    /// In codeword order.
    pub recovered: &'a mut [i16],
}

/// The kernel's rows, as lanes. How many lanes make a row depends on the call.
pub(super) struct KernelMemory<'a> {
    pub stages: &'a mut [u16],
    /// A row a word: the partial sums.
    pub sums: &'a mut [u16],
    pub left_origins: &'a mut [u16],
    /// A row a word: the bits that each path decided.
    pub decisions: &'a mut [u16],
    /// A row a word: the lane that each path was in before it.
    pub origins: &'a mut [u16],
}

pub(super) struct Scratch<'a> {
    pub input: InputMemory<'a>,
    pub kernel: KernelMemory<'a>,
}

impl<'a> Scratch<'a> {
    #[inline]
    pub(super) fn cut(memory: &'a mut [u8]) -> Self {
        let skip = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let mut rest: &mut [u16] = cast_slice_mut(&mut memory[skip..][..BYTES - ALIGNMENT]);
        let mut take =
            |lanes: usize| rest.split_off_mut(..lanes).expect("BYTES counts every piece");
        Self {
            input: InputMemory {
                received: cast_slice_mut(take(RECEIVED)),
                buffer: cast_slice_mut(take(MAX_LENGTH)),
                recovered: cast_slice_mut(take(MAX_LENGTH)),
            },
            kernel: KernelMemory {
                left_origins: take(WORDS),
                sums: take(WORDS),
                decisions: take(WORDS),
                origins: take(WORDS),
                stages: take(STAGES),
            },
        }
    }
}
