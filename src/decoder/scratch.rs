//! A decoder's working memory: one stretch of bytes, cut at 64-byte offsets.

use wide::bytemuck::{Pod, cast_slice_mut};

use crate::code::positions::MAX_WORDS;
use crate::code::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::simd::MAX_LANES;

pub(super) const ALIGNMENT: usize = 64;

// Sizes in 16-bit lanes. The widest row holds the largest list, or a whole batch of smaller ones.
/// The tiles of the channel interleaver reach past the last bit.
const RECEIVED: usize = MAX_BLOCK_CODED_BITS + 256;
/// The stages below the root take N rows, and the root has room for as many.
const STAGES: usize = 2 * MAX_LENGTH * MAX_LANES;
const WORDS: usize = MAX_WORDS * MAX_LANES;

/// With room to find the alignment in memory that has none.
pub(crate) const BYTES: usize =
    2 * (2 * RECEIVED + 2 * MAX_LENGTH + STAGES + 4 * WORDS + 3 * MAX_LANES) + ALIGNMENT;

/// Where one frame's LLRs are prepared.
pub(super) struct InputMemory<'a> {
    /// A block's input in 16 bits.
    pub received: &'a mut [i16; RECEIVED],
    /// The same without the channel interleaver.
    pub selected: &'a mut [i16; RECEIVED],
    /// The circular buffer of rate matching.
    pub buffer: &'a mut [i16; MAX_LENGTH],
    /// In codeword order.
    pub recovered: &'a mut [i16; MAX_LENGTH],
}

/// The kernel's rows, as lanes. How many lanes make a row depends on the call.
pub(super) struct KernelMemory<'a> {
    pub stages: &'a mut [u16; STAGES],
    pub sums: &'a mut [u16; WORDS],
    pub left_origins: &'a mut [u16; WORDS],
    pub survivors: Survivors<'a>,
}

/// What the kernel leaves behind.
pub(super) struct Survivors<'a> {
    /// A row a word: the bits that each path decided.
    pub decisions: &'a mut [u16; WORDS],
    /// A row a word: the lane that each path was in before it.
    pub origins: &'a mut [u16; WORDS],
    /// Three rows: each path's whole metric, and the low and the high half of its syndrome.
    pub ends: &'a mut [[u16; MAX_LANES]; 3],
}

pub(super) struct Scratch<'a> {
    pub input: InputMemory<'a>,
    pub kernel: KernelMemory<'a>,
}

impl<'a> Scratch<'a> {
    #[inline]
    pub(super) fn cut(memory: &'a mut [u8]) -> Self {
        let skip = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let rest = &mut &mut memory[skip..][..BYTES - ALIGNMENT];
        Self {
            input: InputMemory {
                received: take(rest),
                selected: take(rest),
                buffer: take(rest),
                recovered: take(rest),
            },
            kernel: KernelMemory {
                survivors: Survivors {
                    decisions: take(rest),
                    origins: take(rest),
                    ends: take(rest),
                },
                sums: take(rest),
                left_origins: take(rest),
                stages: take(rest),
            },
        }
    }
}

#[inline(always)]
fn take<'a, T: Pod, const COUNT: usize>(rest: &mut &'a mut [u8]) -> &'a mut [T; COUNT] {
    let bytes = rest.split_off_mut(..size_of::<[T; COUNT]>()).expect("BYTES counts every piece");
    cast_slice_mut(bytes).first_chunk_mut().expect("the piece has this size")
}
