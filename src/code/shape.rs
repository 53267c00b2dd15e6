//! Which configurations are legal, and the sizes that follow from one
//! (TS 38.212, 5.2.1, 5.3.1, 6.3.1, 7.1, 7.3 and 8).

use core::ops::RangeInclusive;

use super::crc::Crc;
use super::positions::Positions;
use super::{MAX_BLOCK_CODED_BITS, MAX_LENGTH};
use crate::Error;

/// A polar-coded channel of 5G NR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channel {
    /// The broadcast channel: the 32 bits that the CRC covers, in 864 coded bits.
    /// [`BchPayload`](crate::BchPayload) unpacks them.
    Bch,
    /// Downlink control information: 1 to 140 bits, with the CRC masked by an RNTI.
    Dci,
    /// Uplink control information: 12 to 1706 bits.
    Uci,
    /// The sidelink broadcast channel: 32 bits in 1782 or 1386 coded bits.
    Psbch,
    /// First-stage sidelink control information: 12 to 140 bits.
    Sci1,
    /// Second-stage sidelink control information: 12 to 140 bits, in at most 4096 coded bits.
    Sci2,
    /// The BCH's chain at any size: 12 to 140 bits, with CRC24C from zeros and no RNTI. It is the
    /// downlink of MATLAB's polar-coding example.
    PlainDownlink,
}

/// How the N bits of the mother codeword become the E bits that are sent (5.4.1.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum RateMatching {
    /// E ≥ N: the codeword is sent round and round. Nothing repeats if E = N.
    Repetition,
    /// E < N at a low rate: the receiver knows nothing of the bits left out.
    Puncturing,
    /// E < N at a high rate: the bits left out are known zeros.
    Shortening,
}

/// The numbers and switches that define a code. All zeros is a valid value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// A, as the caller counts it.
    pub payload_bits: usize,
    /// G, over all blocks.
    pub coded_bits: usize,
    /// C.
    pub blocks: usize,
    /// The bits that one block's CRC covers: its share of the payload, with padding or filler.
    pub message_bits: usize,
    /// N.
    pub length: usize,
    pub parity_check_bits: usize,
    pub crc: Crc,
    pub rate_matching: RateMatching,
    pub ones_prefix: bool,
    pub has_rnti: bool,
    pub sub_block_interleaved: bool,
    pub channel_interleaved: bool,
    /// Whether the caller chose the positions. The CRC is then appended, whatever its length.
    pub is_custom: bool,
}

/// A block's share of the payload.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    /// The payload bit at which the share starts.
    pub start: usize,
    pub bits: usize,
    /// 1 if a filler bit comes before it in the block, else 0.
    pub filler: usize,
}

impl Shape {
    pub(crate) fn of_channel(
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<Self, Error> {
        use Channel::{Bch, Dci, PlainDownlink, Psbch, Sci1, Sci2, Uci};

        let payload_sizes = match channel {
            Bch | Psbch => 32..=32,
            Dci => 1..=140,
            Sci1 | Sci2 | PlainDownlink => 12..=140,
            Uci => 12..=1706,
        };
        if !payload_sizes.contains(&payload_bits) {
            return Err(Error::PayloadBits);
        }
        let is_split = payload_bits >= 1013 || (payload_bits >= 360 && coded_bits >= 1088);
        let blocks = if is_split { 2 } else { 1 };
        let message_bits = payload_bits.div_ceil(blocks).max(12);
        let (crc, parity_check_bits, max_length) = match channel {
            Uci if payload_bits < 20 => (Crc::Crc6, 3, MAX_LENGTH),
            Uci => (Crc::Crc11, 0, MAX_LENGTH),
            _ => (Crc::Crc24C, 0, MAX_LENGTH / 2),
        };

        let (k, e) = (message_bits + crc.bits(), coded_bits / blocks);
        let coded_sizes = match channel {
            Bch => 864..=864,
            Psbch if e <= 1386 => 1386..=1386,
            Psbch => 1782..=1782,
            Sci2 => k..=4096,
            Dci | Sci1 | Uci | PlainDownlink => k + parity_check_bits..=MAX_BLOCK_CODED_BITS,
        };
        check_coded_bits(e, coded_sizes)?;

        let length = mother_length(k, e).clamp(32, max_length);
        Ok(Self {
            payload_bits,
            coded_bits,
            blocks,
            message_bits,
            length,
            parity_check_bits,
            crc,
            rate_matching: if e >= length {
                RateMatching::Repetition
            } else if 16 * k <= 7 * e {
                RateMatching::Puncturing
            } else {
                RateMatching::Shortening
            },
            ones_prefix: matches!(channel, Dci | Sci1 | Sci2),
            has_rnti: channel == Dci,
            sub_block_interleaved: true,
            channel_interleaved: matches!(channel, Uci | Sci2),
            is_custom: false,
        })
    }

    pub(crate) fn of_mother_code(
        length: usize,
        payload_bits: usize,
        crc_bits: usize,
    ) -> Result<Self, Error> {
        check_mother_length(length)?;
        let crc =
            Crc::with_bits(crc_bits).filter(|&crc| crc != Crc::Absent).ok_or(Error::CrcBits)?;
        if payload_bits == 0 || (crc == Crc::Crc24C && payload_bits > 140) {
            return Err(Error::PayloadBits);
        }
        check_coded_bits(length, payload_bits.saturating_add(crc_bits)..=MAX_LENGTH)?;
        Ok(Self::without_rate_matching(length, payload_bits, crc))
    }

    /// It gives the K positions too.
    pub(crate) fn of_custom_code(
        is_information: impl ExactSizeIterator<Item = bool>,
        crc_bits: usize,
    ) -> Result<(Self, Positions), Error> {
        let length = is_information.len();
        check_mother_length(length)?;
        let crc = Crc::with_bits(crc_bits).ok_or(Error::CrcBits)?;
        let mut chosen = Positions::EMPTY;
        for (position, _) in is_information.enumerate().filter(|&(_, is_chosen)| is_chosen) {
            chosen.insert(position);
        }
        let payload_bits = match chosen.count() {
            0 => return Err(Error::NoInformation),
            count if count <= crc_bits => return Err(Error::NoRoomForCrc),
            count => count - crc_bits,
        };
        Ok((
            Self { is_custom: true, ..Self::without_rate_matching(length, payload_bits, crc) },
            chosen,
        ))
    }

    fn without_rate_matching(length: usize, payload_bits: usize, crc: Crc) -> Self {
        Self {
            payload_bits,
            coded_bits: length,
            blocks: 1,
            message_bits: payload_bits,
            length,
            parity_check_bits: 0,
            crc,
            rate_matching: RateMatching::Repetition,
            ones_prefix: false,
            has_rnti: false,
            sub_block_interleaved: false,
            channel_interleaved: false,
            is_custom: false,
        }
    }

    /// Whether the input interleaver spreads the CRC's bits among the message's (5.3.1.1).
    pub(super) fn is_input_interleaved(&self) -> bool {
        self.crc == Crc::Crc24C && !self.is_custom
    }

    /// K: a block's bits with the CRC, without the parity-check bits.
    pub(crate) fn block_bits(&self) -> usize {
        self.message_bits + self.crc.bits()
    }

    /// E: a block's coded bits.
    pub(crate) fn block_coded_bits(&self) -> usize {
        self.coded_bits >> (self.blocks - 1)
    }

    pub(crate) fn segment(&self, block: usize) -> Segment {
        let filler = self.payload_bits & (self.blocks - 1);
        let first = self.payload_bits >> (self.blocks - 1);
        match block {
            0 => Segment { start: 0, bits: first, filler },
            _ => Segment { start: first, bits: first + filler, filler: 0 },
        }
    }
}

pub(crate) fn check_mother_length(length: usize) -> Result<(), Error> {
    let is_legal = length.is_power_of_two() && (32..=MAX_LENGTH).contains(&length);
    if is_legal { Ok(()) } else { Err(Error::MotherLength) }
}

fn check_coded_bits(bits: usize, legal: RangeInclusive<usize>) -> Result<(), Error> {
    if bits < *legal.start() {
        Err(Error::TooFewCodedBits)
    } else if bits > *legal.end() {
        Err(Error::TooManyCodedBits)
    } else {
        Ok(())
    }
}

/// N before its limits apply (5.3.1).
fn mother_length(k: usize, e: usize) -> usize {
    let above = e.next_power_of_two();
    let repeats_little = 16 * e <= 9 * above && 16 * k < 9 * e;
    let for_coded_bits = if repeats_little { above / 2 } else { above };
    for_coded_bits.min((8 * k).next_power_of_two())
}
