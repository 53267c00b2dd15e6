//! What is known of a block before it is decoded: its filler, and the bits that the caller gives.

use super::options::Options;
use crate::Code;
use crate::code::positions::Positions;
use crate::encoder::{place_block, read_block};
use crate::simd::{Isa, Simd, Task, enter, stages};

/// The code is linear, so taking the known bits' codeword off the LLRs leaves them frozen zeros, and
/// the kernel needs to know nothing more.
pub(super) struct Known {
    /// The positions that are left to decide.
    pub unknown: Positions,
    /// A bit for each word that has one, and at least one.
    pub live_words: u64,
    /// The caller's bits.
    pub count: usize,
    pub bits: Positions,
    pub codeword: Positions,
    /// What the bits add to the syndrome.
    pub syndrome: u32,
}

impl Known {
    #[inline(always)]
    pub(super) fn of_block(
        simd: Simd,
        code: &Code,
        options: &Options,
        block: usize,
    ) -> Option<Self> {
        let has_filler = code.shape.segment(block).filler == 1;
        (has_filler || options.known.is_some())
            .then(|| simd.run(PlaceKnownBits { code, options, block }))
    }
}

struct PlaceKnownBits<'a> {
    code: &'a Code,
    options: &'a Options<'a>,
    block: usize,
}

stages!(PlaceKnownBits<'_>);

impl Task for PlaceKnownBits<'_> {
    type Output = Known;

    fn run<I: Isa>(self) -> Known {
        let Self { code, options, block } = self;
        enter!(I, PlaceKnownBits, {
            let (mut unknown, mut bits) = (code.unknown, Positions::EMPTY);
            let mut count = 0;
            if code.shape.segment(block).filler == 1 {
                unknown.remove(code.block_map.position_of_message_bit(0));
            }
            if let Some(known) = options.known {
                let mask =
                    place_block::<I>(code, &read_block(code, block, options.layout, known.mask));
                bits = place_block::<I>(code, &read_block(code, block, options.layout, known.bits));
                bits.combine(&mask, |bits, mask| bits & mask);
                unknown.combine(&mask, |unknown, mask| unknown & !mask);
                count = mask.count();
            }
            let mut codeword = bits;
            codeword.transform();
            let (live_words, syndrome) =
                (unknown.occupied_words().max(1), code.checks.syndrome_of(&bits));
            Known { unknown, live_words, count, bits, codeword, syndrome }
        })
    }
}
