//! Status codes, and how every result and panic becomes one.

use core::ffi::{CStr, c_char};

use crate::{Error, Verdict};

/// From 0 up, the verdict on a frame. Below 0, an error: the call has then written nothing, except that a
/// function that gives a handle sets it to NULL. An error is the caller's mistake, but for
/// NRPOLAR_ERROR_OUT_OF_MEMORY, NRPOLAR_ERROR_INTERNAL, and NRPOLAR_ERROR_BCH_FIELD from
/// nrpolar_bch_unpack, which received bits can cause.
pub type nrpolar_status = i32;

/// Done. From nrpolar_decode_i8, _i16 and _f32, from nrpolar_bch_combine_*, and in a result: decoded, and
/// the CRC holds. From a batch, a list or a search it says only that the call ran: read the results.
pub const NRPOLAR_OK: nrpolar_status = 0;
/// A payload was written, but no CRC bit checked it: check_bits is 0, or a custom code has no CRC.
pub const NRPOLAR_UNCHECKED: nrpolar_status = 1;
/// No message: no path passed the CRC, the DCI is another user's, or it fits worse than max_false_alarm
/// allows. The result's refusal says which. The payload is all zeros, except from nrpolar_decode_list_*.
pub const NRPOLAR_CRC_FAILED: nrpolar_status = 2;
/// After rate recovery, a code block has fewer non-zero LLRs than payload bits. The payload is all
/// zeros.
pub const NRPOLAR_NO_SIGNAL: nrpolar_status = 3;
/// A pointer that is needed is NULL.
pub const NRPOLAR_ERROR_NULL_POINTER: nrpolar_status = -1;
/// A pointer is not aligned for its type, or memory not to NRPOLAR_MEMORY_ALIGNMENT.
pub const NRPOLAR_ERROR_ALIGNMENT: nrpolar_status = -2;
/// The channel is none of NRPOLAR_CHANNEL_*.
pub const NRPOLAR_ERROR_CHANNEL: nrpolar_status = -3;
/// The channel does not carry a payload of this size.
pub const NRPOLAR_ERROR_PAYLOAD_BITS: nrpolar_status = -4;
/// The coded bits are fewer than the payload and its checks, or than the channel allows.
pub const NRPOLAR_ERROR_TOO_FEW_CODED_BITS: nrpolar_status = -5;
/// The coded bits are more than the channel allows.
pub const NRPOLAR_ERROR_TOO_MANY_CODED_BITS: nrpolar_status = -6;
/// A mother code's length is not a power of two from 32 to 1024.
pub const NRPOLAR_ERROR_MOTHER_LENGTH: nrpolar_status = -7;
/// A mother code's CRC is not of 6, 11 or 24 bits (or 0, for a custom code).
pub const NRPOLAR_ERROR_CRC_BITS: nrpolar_status = -8;
/// The backend is none of NRPOLAR_BACKEND_*.
pub const NRPOLAR_ERROR_BACKEND: nrpolar_status = -9;
/// This CPU cannot run the backend.
pub const NRPOLAR_ERROR_BACKEND_UNAVAILABLE: nrpolar_status = -10;
/// The list size is not 1, 2, 4, 8, 16 or 32.
pub const NRPOLAR_ERROR_LIST_SIZE: nrpolar_status = -11;
/// The list size is larger than the decoder was made for.
pub const NRPOLAR_ERROR_LIST_EXCEEDS_DECODER: nrpolar_status = -12;
/// The strategy is none of NRPOLAR_STRATEGY_*.
pub const NRPOLAR_ERROR_STRATEGY: nrpolar_status = -13;
/// The precision is none of NRPOLAR_PRECISION_*.
pub const NRPOLAR_ERROR_PRECISION: nrpolar_status = -14;
/// A flag is none of NRPOLAR_FLAG_*.
pub const NRPOLAR_ERROR_FLAGS: nrpolar_status = -15;
/// Reserved room is not zero.
pub const NRPOLAR_ERROR_RESERVED: nrpolar_status = -16;
/// Only one of known_mask and known_bits is NULL.
pub const NRPOLAR_ERROR_KNOWN_BITS: nrpolar_status = -17;
/// The number of LLRs is not the code's coded bits or, with NRPOLAR_FLAG_RECOVERED, its blocks x length.
pub const NRPOLAR_ERROR_LLR_COUNT: nrpolar_status = -19;
/// The payload buffer is too short.
pub const NRPOLAR_ERROR_PAYLOAD_BUFFER: nrpolar_status = -20;
/// The buffer for coded bits is too short.
pub const NRPOLAR_ERROR_CODED_BUFFER: nrpolar_status = -21;
/// The buffer for roles is shorter than the mother code.
pub const NRPOLAR_ERROR_ROLE_BUFFER: nrpolar_status = -22;
/// An unpacked bit is neither 0 nor 1.
pub const NRPOLAR_ERROR_BIT_VALUE: nrpolar_status = -23;
/// malloc failed.
pub const NRPOLAR_ERROR_OUT_OF_MEMORY: nrpolar_status = -24;
/// The memory is shorter than the size function asks for.
pub const NRPOLAR_ERROR_MEMORY_SIZE: nrpolar_status = -25;
/// The cell identity is above 1007.
pub const NRPOLAR_ERROR_CELL_ID: nrpolar_status = -26;
/// L_max is not 4, 8, 10, 20 or 64.
pub const NRPOLAR_ERROR_MAX_BLOCKS: nrpolar_status = -27;
/// A field of a nrpolar_bch_payload is out of its range. From nrpolar_bch_unpack: the block index
/// is not below L_max.
pub const NRPOLAR_ERROR_BCH_FIELD: nrpolar_status = -28;
/// A fault in the library, not in the call. Outputs may have been written. Please report it.
pub const NRPOLAR_ERROR_INTERNAL: nrpolar_status = -29;
/// max_false_alarm is not from 0 to 1.
pub const NRPOLAR_ERROR_FALSE_ALARM_LIMIT: nrpolar_status = -30;
/// The final list was asked of UCI in two code blocks, each of which has a list of its own.
pub const NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS: nrpolar_status = -31;
/// A custom code has no information position.
pub const NRPOLAR_ERROR_NO_INFORMATION: nrpolar_status = -32;
/// A custom code's information positions do not hold its CRC and a payload bit.
pub const NRPOLAR_ERROR_NO_ROOM_FOR_CRC: nrpolar_status = -33;
/// A byte of is_information is neither 0 nor 1.
pub const NRPOLAR_ERROR_INFORMATION_VALUE: nrpolar_status = -34;
/// A cache's size is not from 1 to 65535 codes.
pub const NRPOLAR_ERROR_CACHE_SIZE: nrpolar_status = -45;
/// The bursts to combine are not 1 to 16.
pub const NRPOLAR_ERROR_BURST_COUNT: nrpolar_status = -35;
/// The first burst's frame offset is not 0.
pub const NRPOLAR_ERROR_FIRST_OFFSET: nrpolar_status = -36;
/// An option makes no sense for combining bursts: rntis, NRPOLAR_FLAG_RECOVER_RNTI, or, with more than
/// one burst, CR or CS with check_bits 0.
pub const NRPOLAR_ERROR_COMBINING_OPTION: nrpolar_status = -37;
/// A scrambling sequence's c_init is not below 2^31.
pub const NRPOLAR_ERROR_C_INIT: nrpolar_status = -38;
/// A candidate's level is not 1, 2, 4, 8 or 16.
pub const NRPOLAR_ERROR_AGGREGATION_LEVEL: nrpolar_status = -39;
/// A candidate has no size to try, or a size of 0.
pub const NRPOLAR_ERROR_NO_SIZE: nrpolar_status = -40;
/// A candidate has no RNTI, and NRPOLAR_FLAG_RECOVER_RNTI is not set.
pub const NRPOLAR_ERROR_NO_RNTI: nrpolar_status = -41;
/// An option makes no sense for a blind search: known bits, or NRPOLAR_FLAG_RECOVERED.
pub const NRPOLAR_ERROR_SEARCH_OPTION: nrpolar_status = -42;
/// A candidate repeats one that is not earlier, is in another link, or differs in its level, sizes or RNTIs.
pub const NRPOLAR_ERROR_LINK: nrpolar_status = -43;

/// A negative status, so that `?` converts the library's errors.
#[derive(Clone, Copy)]
pub(super) struct Mistake(pub(super) nrpolar_status);

/// Pairs each error of the Rust interface with its status, both ways.
macro_rules! statuses_of_errors {
    ($($error:ident = $status:ident,)*) => {
        impl From<Error> for Mistake {
            fn from(error: Error) -> Self {
                Self(match error {
                    $(Error::$error => $status,)*
                    // The C arguments cannot express this.
                    Error::BatchLengths => NRPOLAR_ERROR_INTERNAL,
                })
            }
        }

        fn error_of(status: nrpolar_status) -> Option<Error> {
            match status {
                $($status => Some(Error::$error),)*
                _ => None,
            }
        }
    };
}
statuses_of_errors! {
    PayloadBits = NRPOLAR_ERROR_PAYLOAD_BITS,
    TooFewCodedBits = NRPOLAR_ERROR_TOO_FEW_CODED_BITS,
    TooManyCodedBits = NRPOLAR_ERROR_TOO_MANY_CODED_BITS,
    MotherLength = NRPOLAR_ERROR_MOTHER_LENGTH,
    CrcBits = NRPOLAR_ERROR_CRC_BITS,
    BackendUnavailable = NRPOLAR_ERROR_BACKEND_UNAVAILABLE,
    ListSize = NRPOLAR_ERROR_LIST_SIZE,
    ListExceedsDecoder = NRPOLAR_ERROR_LIST_EXCEEDS_DECODER,
    FalseAlarmLimit = NRPOLAR_ERROR_FALSE_ALARM_LIMIT,
    ListOfTwoBlocks = NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS,
    LlrCount = NRPOLAR_ERROR_LLR_COUNT,
    PayloadBuffer = NRPOLAR_ERROR_PAYLOAD_BUFFER,
    CodedBuffer = NRPOLAR_ERROR_CODED_BUFFER,
    BitValue = NRPOLAR_ERROR_BIT_VALUE,
    CacheSize = NRPOLAR_ERROR_CACHE_SIZE,
    OutOfMemory = NRPOLAR_ERROR_OUT_OF_MEMORY,
    MemorySize = NRPOLAR_ERROR_MEMORY_SIZE,
    CInit = NRPOLAR_ERROR_C_INIT,
    CellId = NRPOLAR_ERROR_CELL_ID,
    MaxBlocks = NRPOLAR_ERROR_MAX_BLOCKS,
    BchField = NRPOLAR_ERROR_BCH_FIELD,
    NoInformation = NRPOLAR_ERROR_NO_INFORMATION,
    NoRoomForCrc = NRPOLAR_ERROR_NO_ROOM_FOR_CRC,
    BurstCount = NRPOLAR_ERROR_BURST_COUNT,
    AggregationLevel = NRPOLAR_ERROR_AGGREGATION_LEVEL,
    NoSize = NRPOLAR_ERROR_NO_SIZE,
    NoRnti = NRPOLAR_ERROR_NO_RNTI,
    SearchOption = NRPOLAR_ERROR_SEARCH_OPTION,
    Link = NRPOLAR_ERROR_LINK,
    FirstOffset = NRPOLAR_ERROR_FIRST_OFFSET,
    CombiningOption = NRPOLAR_ERROR_COMBINING_OPTION,
}

pub(super) fn status_of(verdict: Verdict) -> nrpolar_status {
    match verdict {
        Verdict::Decoded => NRPOLAR_OK,
        Verdict::Unchecked => NRPOLAR_UNCHECKED,
        Verdict::CrcFailed => NRPOLAR_CRC_FAILED,
        Verdict::NoSignal => NRPOLAR_NO_SIGNAL,
    }
}

#[allow(dead_code, reason = "it is here for the header: packaging/c-library calls it")]
unsafe extern "C" {
    /// With the freestanding library, YOU define this. It is called where the hosted library gives
    /// NRPOLAR_ERROR_INTERNAL, and must not return. That library has no _new or _free function.
    pub fn nrpolar_fatal();
}

/// Runs the body of an exported function. No panic gets past it: with the standard library a panic
/// becomes a status, and without it the program's panic handler never returns.
#[inline(always)]
pub(super) fn as_status(body: impl FnOnce() -> Result<nrpolar_status, Mistake>) -> nrpolar_status {
    #[cfg(feature = "std")]
    let result = std::panic::catch_unwind(core::panic::AssertUnwindSafe(body))
        .unwrap_or(Err(Mistake(NRPOLAR_ERROR_INTERNAL)));
    #[cfg(not(feature = "std"))]
    let result = body();
    result.unwrap_or_else(|refusal| refusal.0)
}

/// A status in words. The string is static and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_status_string(status: nrpolar_status) -> *const c_char {
    let text: &CStr = match status {
        NRPOLAR_OK => c"ok",
        NRPOLAR_UNCHECKED => c"decoded, but no CRC bit was left to check the payload",
        NRPOLAR_CRC_FAILED => c"no message passed the checks",
        NRPOLAR_NO_SIGNAL => c"no signal: too few non-zero LLRs",
        NRPOLAR_ERROR_NULL_POINTER => c"a pointer that is needed is NULL",
        NRPOLAR_ERROR_ALIGNMENT => {
            c"a pointer is not aligned as its type or NRPOLAR_MEMORY_ALIGNMENT requires"
        }
        NRPOLAR_ERROR_CHANNEL => c"unknown channel",
        NRPOLAR_ERROR_BACKEND => c"unknown backend",
        NRPOLAR_ERROR_STRATEGY => c"unknown strategy",
        NRPOLAR_ERROR_PRECISION => c"unknown precision",
        NRPOLAR_ERROR_FLAGS => c"unknown flag",
        NRPOLAR_ERROR_RESERVED => c"reserved room is not zero: start from nrpolar_options_default",
        NRPOLAR_ERROR_KNOWN_BITS => {
            c"known_mask and known_bits must both be given, or both be NULL"
        }
        NRPOLAR_ERROR_ROLE_BUFFER => c"the buffer for roles is shorter than the mother code",
        NRPOLAR_ERROR_INFORMATION_VALUE => c"a byte of is_information is neither 0 nor 1",
        NRPOLAR_ERROR_INTERNAL => c"internal error in nrpolar",
        _ => error_of(status).map_or(c"unknown status", Error::text),
    };
    text.as_ptr()
}
