//! The codes of TS 38.212, worked out into the tables that the encoder and the decoder follow.
//!
//! ```text
//! check the sizes, and derive N, the CRC and the rate matching    shape.rs
//! choose the positions that are not frozen                        construction.rs
//! deal the block's bits out to those positions                    block.rs
//! tabulate what each position adds to the CRC and parity checks   checks.rs
//! ```

mod bch_payload;
pub(crate) mod block;
pub(crate) mod checks;
mod construction;
mod crc;
mod octets;
pub(crate) mod positions;
pub(crate) mod rate_matching;
pub(crate) mod shape;
pub(crate) mod tables;
pub(crate) mod transform;
pub(crate) mod triangle;

use core::fmt;

pub use bch_payload::BchPayload;
pub use shape::{Channel, RateMatching};

use crate::Error;
use crate::simd::{Isa, Simd, Task, enter, routines};
use block::BlockMap;
use checks::{Checks, Placement};
use positions::{MAX_WORDS, Positions, WORD};
use shape::Shape;
use triangle::Triangle;

/// The longest mother code.
pub(crate) const MAX_LENGTH: usize = 1024;
/// The most coded bits of one block.
pub(crate) const MAX_BLOCK_CODED_BITS: usize = 8192;

/// What a position of the transform's input carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Always 0.
    Frozen,
    /// A payload bit. In the first of two blocks with an odd payload, the lowest is the filler.
    Payload,
    /// A CRC bit.
    Crc,
    /// A parity-check bit of short UCI.
    ParityCheck,
    /// One of the zeros that bring a short DCI up to 12 bits.
    Padding,
}

/// A polar code with its CRC, interleavers and rate matching.
///
/// A code is plain data, about 22 KiB whatever its size, and owns no heap memory. Any number of
/// threads may share one.
#[derive(Clone)]
pub struct Code {
    pub(crate) shape: Shape,
    /// The positions that the decoder has to decide: neither frozen nor padding.
    pub(crate) unknown: Positions,
    /// A bit for each word that has such a position. The other words are frozen.
    pub(crate) live_words: u64,
    /// The codeword positions that shortening fixes at 0.
    pub(crate) shortened: Positions,
    /// The number of words up to and with the last one that is not wholly shortened.
    pub(crate) sent_words: usize,
    pub(crate) checks: Checks,
    pub(crate) block_map: BlockMap,
    /// The channel interleaver. A code without one leaves this as it was.
    pub(crate) triangle: Triangle,
    /// Whether `nrpolar_code_free` has anything to free. It may be given a code that lies in a cache.
    pub(crate) is_from_malloc: bool,
}

// The cache and the C interface build a code in place, in zeroed memory.
// SAFETY: the compiler validates a constant, so this compiles only if zeros are valid in each field.
const _: Code = unsafe { core::mem::zeroed() };

impl Code {
    /// The code of a standard channel, with its whole chain. `coded_bits` counts all blocks.
    ///
    /// # Errors
    ///
    /// [`Error::PayloadBits`], [`Error::TooFewCodedBits`] or [`Error::TooManyCodedBits`] if the
    /// standard forbids the configuration.
    pub fn new(channel: Channel, payload_bits: usize, coded_bits: usize) -> Result<Self, Error> {
        Shape::of_channel(channel, payload_bits, coded_bits)
            .map(|shape| Self::with_shape(shape, Positions::EMPTY))
    }

    /// A mother code with no rate matching, ones prefix or RNTI. Its bits are in codeword order.
    ///
    /// With `crc_bits` 24, the input interleaver distributes the CRC: this is the paper's
    /// PC(`length`, `payload_bits` + 24). With 11 or 6, the CRC is appended.
    ///
    /// # Errors
    ///
    /// [`Error::MotherLength`], [`Error::CrcBits`], [`Error::PayloadBits`], or
    /// [`Error::TooFewCodedBits`] if the payload and the CRC do not fit in `length`.
    pub fn mother(length: usize, payload_bits: usize, crc_bits: usize) -> Result<Self, Error> {
        Shape::of_mother_code(length, payload_bits, crc_bits)
            .map(|shape| Self::with_shape(shape, Positions::EMPTY))
    }

    /// A mother code on the caller's own positions: `is_information` has an entry for each of the 32
    /// to 1024. Its bits are in codeword order.
    ///
    /// The payload fills the chosen positions in increasing order, and the last `crc_bits` (0, 6, 11
    /// or 24) of them hold its CRC. With 0, a decode gives [`Verdict::Unchecked`](crate::Verdict).
    ///
    /// ```
    /// // The Reed-Muller code RM(2, 5).
    /// let is_information: Vec<bool> = (0..32_u32).map(|at| at.count_ones() >= 3).collect();
    /// assert_eq!(nrpolar::Code::custom(&is_information, 0)?.payload_bits(), 16);
    /// # Ok::<(), nrpolar::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::MotherLength`], [`Error::CrcBits`], [`Error::NoInformation`] or
    /// [`Error::NoRoomForCrc`].
    pub fn custom(is_information: &[bool], crc_bits: usize) -> Result<Self, Error> {
        Shape::of_custom_code(is_information.iter().copied(), crc_bits)
            .map(|(shape, chosen)| Self::with_shape(shape, chosen))
    }

    /// Turns this code into another, in place: [`Code::new`] without the copy.
    ///
    /// # Errors
    ///
    /// As [`Code::new`]; the code is then unchanged.
    pub fn rebuild(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<(), Error> {
        Shape::of_channel(channel, payload_bits, coded_bits).map(|shape| self.reshape(shape))
    }

    fn with_shape(shape: Shape, chosen: Positions) -> Self {
        let mut code = Self {
            shape,
            unknown: chosen,
            live_words: 0,
            shortened: Positions::EMPTY,
            sent_words: 0,
            checks: Checks::EMPTY,
            block_map: BlockMap::EMPTY,
            triangle: Triangle::EMPTY,
            is_from_malloc: false,
        };
        code.reshape(shape);
        code
    }

    /// For a custom `shape`, `unknown` must hold its positions.
    #[inline]
    pub(crate) fn reshape(&mut self, shape: Shape) {
        self.shape = shape;
        Simd::best().run(Build(self));
    }

    /// Works out the tables from the shape. It writes only the entries that this code uses, so the time
    /// follows the size of the code and not that of the struct.
    #[inline(always)]
    fn build<I: Isa>(&mut self) {
        let Self { shape, unknown, shortened, block_map, checks, .. } = self;
        if shape.channel_interleaved {
            self.triangle.rebuild(shape.block_coded_bits());
        }
        let parity_checks = construction::allocate::<I::Samples>(shape, unknown, shortened);
        let words = unknown.occupied_words();
        let sent_words = shortened.words_other_than(u16::MAX) << (MAX_WORDS - shape.length / WORD);
        self.sent_words = shape.length / WORD - sent_words.leading_zeros() as usize;

        let mut data = *unknown;
        if let Some(parity_checks) = parity_checks {
            parity_checks.into_iter().for_each(|position| data.remove(position.into()));
        }
        let mut room;
        let order = if shape.is_input_interleaved() {
            room = [0; _];
            Some(block::input_order(shape.block_bits(), &mut room))
        } else {
            None
        };
        block_map.rebuild::<I::Bytes16<u16>>(shape, &data, words, order);
        let crc_positions = block_map.crc_positions(shape);
        checks.rebuild::<I>(
            shape,
            &Placement { data: &data, words, order, crc_positions, parity_checks },
        );

        self.live_words = words;
        if shape.payload_bits < shape.message_bits {
            self.freeze_padding();
        }
    }

    /// The zeros that pad a short DCI are known, so the decoder treats them as frozen.
    #[cold]
    fn freeze_padding(&mut self) {
        for &position in self.block_map.padding_positions(&self.shape) {
            self.unknown.remove(position.into());
        }
        self.live_words = self.unknown.occupied_words();
    }

    /// A: the bits of the payload.
    pub fn payload_bits(&self) -> usize {
        self.shape.payload_bits
    }

    /// G: the coded bits of all blocks, and so the LLRs of a frame.
    pub fn coded_bits(&self) -> usize {
        self.shape.coded_bits
    }

    /// C: the code blocks, 1 or 2. Both use the same mother code.
    pub fn blocks(&self) -> usize {
        self.shape.blocks
    }

    /// N: the length of the mother code.
    pub fn length(&self) -> usize {
        self.shape.length
    }

    /// K: the bits of one block, with its CRC and any padding or filler, without parity-check bits.
    pub fn block_bits(&self) -> usize {
        self.shape.block_bits()
    }

    /// E: the coded bits of one block.
    pub fn block_coded_bits(&self) -> usize {
        self.shape.block_coded_bits()
    }

    /// The CRC bits of one block: 6, 11 or 24, or 0 for a custom code without a CRC.
    pub fn crc_bits(&self) -> usize {
        self.shape.crc.bits()
    }

    /// The parity-check bits: 3 for UCI of 12 to 19 bits, else 0.
    pub fn parity_check_bits(&self) -> usize {
        self.shape.parity_check_bits
    }

    /// How N bits become E.
    pub fn rate_matching(&self) -> RateMatching {
        self.shape.rate_matching
    }

    /// The role of each of the N positions, in decoding order.
    pub fn roles(&self) -> impl ExactSizeIterator<Item = Role> {
        let padding = self.block_map.padding_positions(&self.shape);
        (0..self.length()).map(|position| match position {
            _ if self.checks.crc_positions.contains(position) => Role::Crc,
            _ if self.checks.parity_positions.contains(position) => Role::ParityCheck,
            _ if self.unknown.contains(position) => Role::Payload,
            _ if padding.contains(&(position as u16)) => Role::Padding,
            _ => Role::Frozen,
        })
    }
}

struct Build<'a>(&'a mut Code);

routines!(Build<'_>);

impl Task for Build<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        enter!(I, Build, self.0.build::<I>());
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Code").field(&self.shape).finish()
    }
}
