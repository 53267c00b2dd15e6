//! A code block as the caller gave it, and as the input leaves it for the verdict.

use super::frames::Llrs;
use crate::RateMatching;
use crate::code::MAX_LENGTH;
use crate::code::positions::Positions;
use crate::code::shape::Shape;
use crate::code::triangle::Triangle;
use crate::simd::plain_structs;

/// One code block of one frame, as it was received.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Block<'a> {
    /// The block's share of the frame.
    pub llrs: Llrs<'a>,
    pub shape: &'a Shape,
    /// The codeword positions that shortening fixes at 0.
    pub shortened: &'a Positions,
    /// Only read if the shape has the channel interleaver.
    pub triangle: &'a Triangle,
    /// The block's share of the payload.
    pub payload_bits: usize,
    /// The codeword of the bits that are known, if any are.
    pub known_codeword: Option<&'a Positions>,
    /// As the options `recovered`, `unweighted` and `negate`.
    pub is_recovered: bool,
    pub is_unweighted: bool,
    pub is_negated: bool,
}

impl Block<'_> {
    /// The positions whose signs the search sees turned, if there are any.
    #[inline(always)]
    pub(in crate::decoder) fn turned_signs(&self) -> Option<Positions> {
        (self.known_codeword.is_some() || self.is_negated).then(|| {
            let mut turned = *self.known_codeword.unwrap_or(&Positions::EMPTY);
            turned
                .0
                .iter_mut()
                .for_each(|word| *word = if self.is_negated { !*word } else { *word });
            turned
        })
    }

    /// Whether the channel interleaver has to be undone.
    #[inline(always)]
    pub(super) fn is_transposed(&self) -> bool {
        self.shape.channel_interleaved && !self.is_recovered
    }

    /// A caller who did the rate recovery may have put anything at the shortened positions.
    #[inline(always)]
    pub(super) fn has_junk(&self) -> bool {
        self.is_recovered && self.shape.rate_matching == RateMatching::Shortening
    }
}

plain_structs! {
    /// A block's LLRs in codeword order, before the gain. The verdict holds a codeword against them.
    #[repr(align(64))]
    pub(in crate::decoder) struct Recovered {
        /// Bytes, if `lane_bytes` is 1.
        pub llrs: [i16; MAX_LENGTH],
        pub lane_bytes: u32,
        pub scale: Scale,
        pub strength: Strength,
        _padding: [u8; 48],
    }

    /// How recovered LLRs relate to the caller's.
    pub(in crate::decoder) struct Scale {
        /// One step is 2 to this power, in the caller's units.
        pub exponent: i32,
    }

    /// How much signal a block holds.
    pub(in crate::decoder) struct Strength {
        pub non_zero: u32,
        /// The sum of the magnitudes.
        pub total: u32,
    }
}

impl Scale {
    pub(super) const EXACT: Self = Self { exponent: 0 };
}
