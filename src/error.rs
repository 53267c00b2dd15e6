//! The caller's mistakes, one variant a cause.

use core::ffi::CStr;
use core::fmt;

/// Why a call was refused. A call that returns an error has written nothing.
///
/// A frame that does not decode is no error: see [`Verdict`](crate::Verdict).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// The channel does not carry a payload of this size.
    PayloadBits,
    /// The coded bits are fewer than the payload and its checks, or than the channel allows.
    TooFewCodedBits,
    /// The coded bits are more than the channel allows.
    TooManyCodedBits,
    /// A mother code's length is not a power of two from 32 to 1024.
    MotherLength,
    /// A mother code's CRC is not of 6, 11 or 24 bits (or 0, for a custom code).
    CrcBits,
    /// The list size is not 1, 2, 4, 8, 16 or 32.
    ListSize,
    /// The list size is larger than the decoder was made for.
    ListExceedsDecoder,
    /// This CPU cannot run the backend.
    BackendUnavailable,
    /// The number of LLRs is not the code's number of coded bits, or of positions if recovered.
    LlrCount,
    /// The payload buffer, or the known mask or bits, is shorter than the payload.
    PayloadBuffer,
    /// The buffer for coded bits is too short.
    CodedBuffer,
    /// An unpacked bit is neither 0 nor 1.
    BitValue,
    /// The list of RNTIs is empty.
    NoRnti,
    /// A batch's LLRs, payloads and outcomes differ in number, or a list or a search has too few.
    BatchLengths,
    /// The allocator has no memory left.
    OutOfMemory,
    /// The caller's memory is shorter than the size function asks for.
    MemorySize,
    /// The cell identity is above 1007.
    CellId,
    /// L_max is not 4, 8, 10, 20 or 64.
    MaxBlocks,
    /// A field of a BCH payload is out of its range. From unpacking: the block index is not below L_max.
    BchField,
    /// A custom code has no information position.
    NoInformation,
    /// A custom code's information positions do not hold its CRC and a payload bit.
    NoRoomForCrc,
    /// A cache's size is not from 1 to 65535 codes.
    CacheSize,
    /// The limit on false alarms is not from 0 to 1.
    FalseAlarmLimit,
    /// The final list was asked of UCI in two code blocks, each of which has a list of its own.
    ListOfTwoBlocks,
    /// The bursts to combine are not 1 to 16, each with a frame offset.
    BurstCount,
    /// The first burst's frame offset is not 0.
    FirstOffset,
    /// An option makes no sense for combining bursts: several RNTIs or their recovery, or, with more
    /// than one burst, CR or CS with no check bits.
    CombiningOption,
    /// A scrambling sequence's c_init is not below 2^31.
    CInit,
    /// A PDCCH candidate's aggregation level is not 1, 2, 4, 8 or 16.
    AggregationLevel,
    /// A PDCCH candidate has no size to try, or a size of 0.
    NoSize,
    /// An option makes no sense for a blind search: known bits, or LLRs whose rate is recovered.
    SearchOption,
    /// A PDCCH candidate repeats one that is not earlier, is in another link, or differs in its level, sizes
    /// or RNTIs.
    Link,
}

impl Error {
    /// The one wording of each error, for Rust and for C.
    pub(crate) const fn text(self) -> &'static CStr {
        match self {
            Self::PayloadBits => {
                c"payload size not allowed: BCH and PSBCH take 32 bits, DCI 1 to 140, SCI and the \
                  plain downlink 12 to 140, UCI 12 to 1706, a mother code 1 or more (at most 140 with CRC24C)"
            }
            Self::TooFewCodedBits => {
                c"too few coded bits: each block must hold its payload, CRC and parity-check bits \
                  (BCH takes 864, PSBCH 1386 or 1782)"
            }
            Self::TooManyCodedBits => {
                c"too many coded bits: at most 8192 a block, 4096 for second-stage SCI \
                  (BCH takes 864, PSBCH 1386 or 1782)"
            }
            Self::MotherLength => c"a mother code's length must be a power of two from 32 to 1024",
            Self::CrcBits => c"a mother code's CRC must have 6, 11 or 24 bits; a custom code may have 0",
            Self::CacheSize => c"a cache must have room for 1 to 65535 codes",
            Self::ListSize => c"the list size must be 1, 2, 4, 8, 16 or 32",
            Self::ListExceedsDecoder => c"the list size is larger than the decoder was made for",
            Self::BackendUnavailable => c"this CPU cannot run the requested backend",
            Self::LlrCount => c"the number of LLRs differs from the code's number of coded bits (blocks times N, if recovered)",
            Self::PayloadBuffer => c"a payload buffer is too short for the code's payload",
            Self::CodedBuffer => c"the output buffer is too short for the coded bits",
            Self::BitValue => c"an unpacked bit is neither 0 nor 1",
            Self::NoRnti => c"the list of RNTIs is empty: name one, or recover the RNTI",
            Self::BatchLengths => c"a batch needs one payload and one outcome for each frame, a list for each path, and a search a hit for each candidate",
            Self::FalseAlarmLimit => c"the false-alarm limit must be from 0 to 1",
            Self::ListOfTwoBlocks => c"this UCI has two code blocks, with a list each, so the message has no one list",
            Self::OutOfMemory => c"out of memory",
            Self::MemorySize => c"the memory given is shorter than the size function asks for",
            Self::CInit => c"the scrambling's c_init must be below 2^31",
            Self::CellId => c"the cell identity must be from 0 to 1007",
            Self::MaxBlocks => c"L_max, the most SS/PBCH blocks a half frame, must be 4, 8, 10, 20 or 64",
            Self::BchField => c"a field of the BCH payload is out of its range, such as a block index that is not below L_max",
            Self::NoInformation => c"a custom code needs at least one information position",
            Self::NoRoomForCrc => c"a custom code needs more information positions than CRC bits",
            Self::AggregationLevel => c"a candidate's aggregation level must be 1, 2, 4, 8 or 16",
            Self::NoSize => c"a candidate needs at least one payload size to try, and no size may be 0",
            Self::SearchOption => c"a blind search takes no known bits, and does the rate recovery itself",
            Self::Link => c"a candidate can repeat only an earlier one that is in no other link, and has the same level, sizes and RNTIs",
            Self::BurstCount => c"combining takes 1 to 16 bursts, each with a frame offset",
            Self::FirstOffset => c"frame offsets count from the first burst, so the first must be 0",
            Self::CombiningOption => {
                c"combining takes no list of RNTIs and recovers none, and under CR or CS it needs \
                  check bits to tell its guesses apart"
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text().to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}
