//! The options of a decode.

use core::ptr;

use super::pointers::{input, shared, store};
use super::status::{
    Mistake, NRPOLAR_ERROR_FLAGS, NRPOLAR_ERROR_KNOWN_BITS, NRPOLAR_ERROR_PRECISION,
    NRPOLAR_ERROR_RESERVED, NRPOLAR_ERROR_STRATEGY,
};
use crate::{BitLayout, Decoder, KnownBits, Options, Precision, Rnti, Strategy};

/// Check and keep: at a CRC bit, fork as at any other and keep the paths that fail. Stops when none
/// is valid. It lets the least noise through.
pub const NRPOLAR_STRATEGY_CK: u32 = 0;
/// Check and remove: fork, then remove the paths that fail. Stops when none is left.
pub const NRPOLAR_STRATEGY_CR: u32 = 1;
/// Check and select: do not fork; each path takes the value that its CRC demands.
pub const NRPOLAR_STRATEGY_CS: u32 = 2;

/// I8, for every code so far. It may come to depend on the code, but never on the CPU.
pub const NRPOLAR_PRECISION_AUTO: u32 = 0;
/// 8-bit LLRs and metrics, and no fork for a hopeless path: the fastest, for a few percent more block
/// errors. A block with one part far weaker than the rest is searched in 16 bits all the same, and from
/// list size 16 so is a block of saturated LLRs, unless one path decodes it beyond doubt.
pub const NRPOLAR_PRECISION_I8: u32 = 1;
/// 16-bit LLRs and metrics, and exact list decoding: the error rate of floating point.
pub const NRPOLAR_PRECISION_I16: u32 = 2;

/// One bit, 0 or 1, a byte: in the payload, the known bits and the coded bits.
pub const NRPOLAR_FLAG_UNPACKED: u32 = 1;
/// CK reports stop_crc_bit by the paper's rule: the first CRC bit that every path fails, whatever it
/// did at earlier ones. The same frames decode, and those that fail take a second pass. CR and CS
/// ignore it.
pub const NRPOLAR_FLAG_CK_CURRENT_BIT: u32 = 2;
/// Try list size 1, then 8, then list_size, and stop at the first that passes the whole CRC. Each try is
/// another chance for noise. UCI of under 20 bits and NRPOLAR_FLAG_RECOVER_RNTI check too few bits for
/// that: there list size 1 is taken only if each of its decisions was over 1000 to 1, and otherwise the
/// full list runs.
pub const NRPOLAR_FLAG_ADAPTIVE: u32 = 4;
/// Accept a DCI for any RNTI, and report it. Only 8 CRC bits are left to check and none steers, so
/// noise passes about list_size times in 256: set max_false_alarm too.
pub const NRPOLAR_FLAG_RECOVER_RNTI: u32 = 8;
/// A positive LLR means bit 1. Safe for -128 and -32768.
pub const NRPOLAR_FLAG_NEGATE: u32 = 16;
/// The LLRs come from a zero-forcing equaliser and were not weighted by the channel, so a large one may
/// be amplified noise. Each is clipped at its block's median magnitude. That costs errors on true LLRs.
pub const NRPOLAR_FLAG_UNWEIGHTED: u32 = 32;
/// The caller did the rate recovery: a frame is blocks x length LLRs (see nrpolar_code_info). Each block
/// is in codeword order, which is d_0 to d_(N-1) of TS 38.212, 5.3.1.2. Add up repeated bits, and give 0
/// for punctured ones. What stands at a shortened position is ignored.
pub const NRPOLAR_FLAG_RECOVERED: u32 = 64;
/// Refuse a DCI whenever the list holds a codeword for another RNTI that fits better at all, and not only
/// if it is clearly likelier (12 to 115 times, the less the nearer the two codewords are). Near the
/// decoding threshold, you then accept another user's DCI about as rarely as without a list. But you lose
/// more of your own: in white noise often twice as many, and at a few sizes up to four times.
pub const NRPOLAR_FLAG_STRICT_RNTI: u32 = 128;

/// The choices of one decode. Start from nrpolar_options_default.
#[derive(Debug)]
#[repr(C)]
pub struct nrpolar_options {
    /// One of NRPOLAR_STRATEGY_*. Default: CK.
    pub strategy: u32,
    /// 1, 2, 4, 8, 16 or 32, and no more than the decoder was made for. Default: 8.
    pub list_size: u32,
    /// One of NRPOLAR_PRECISION_*: the kernel's LLR width, whatever the input's type. Default: AUTO.
    pub precision: u32,
    /// Under CR and CS, the last check_bits CRC bits (all, if the CRC is shorter) only check, as under
    /// CK; the ones before them steer the list. Noise passes about list_size times in 2^check_bits. 0 is
    /// the paper's CR and CS, which turn nearly any noise into a codeword with a valid CRC, and so give
    /// NRPOLAR_UNCHECKED. Below 16, the guard against other users' DCIs cannot work. CK ignores it.
    /// Default: 21, with which 3 of 24 CRC bits steer, and CR and CS decode UCI as CK does.
    pub check_bits: u32,
    /// Any of NRPOLAR_FLAG_*. Default: none.
    pub flags: u32,
    /// Rejects a frame whose mismatch (see nrpolar_result) is above this, up to 1. A good value depends
    /// on the code, so prefer max_false_alarm. Default: 0, which means no limit.
    pub max_mismatch: f32,
    /// Whose DCI to accept. Ignored outside DCI. Default: 0.
    pub rnti: u16,
    /// If rnti_count is not 0, these replace rnti, and the best path that matches any of them wins.
    /// Without max_false_alarm, each lets as much noise through as it would alone. With more than one,
    /// the 16 masked CRC bits never steer.
    pub rntis: *const u16,
    /// Default: 0.
    pub rnti_count: usize,
    /// NULL (the default), or A bits that are laid out like the payload: 1 where the receiver already
    /// knows the bit. The decoder treats those as frozen, which saves errors. For BCH these are the 32
    /// scrambled bits that a decode gives, not the MIB's.
    pub known_mask: *const u8,
    /// NULL with known_mask, or the values of the bits where that is 1, in the same layout.
    pub known_bits: *const u8,
    /// Must be zeros.
    pub reserved: [u64; 7],
    /// Rejects a frame whose false_alarm (see nrpolar_result) is above this, up to 1, as
    /// NRPOLAR_CRC_FAILED. Of the frames that are noise, at most about this share then passes, whatever
    /// the level, the code, the list size, the RNTIs and the strategy. 1 rejects nothing, and always
    /// measures exactly, which takes longer. Default: 0, which computes nothing.
    pub max_false_alarm: f32,
    /// Must be zero.
    pub reserved_tail: u32,
}

/// Writes the default options. Does nothing for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_options_default(options: *mut nrpolar_options) {
    let Options { list_size, check_bits, .. } = Options::default();
    let defaults = nrpolar_options {
        strategy: NRPOLAR_STRATEGY_CK,
        list_size: list_size as u32,
        precision: NRPOLAR_PRECISION_AUTO,
        check_bits: check_bits as u32,
        flags: 0,
        max_mismatch: 0.0,
        rnti: 0,
        rntis: ptr::null(),
        rnti_count: 0,
        known_mask: ptr::null(),
        known_bits: ptr::null(),
        reserved: [0; 7],
        max_false_alarm: 0.0,
        reserved_tail: 0,
    };
    // SAFETY: the header's contract.
    let _ = unsafe { store(options, defaults) };
}

pub(super) fn layout_of(flags: u32) -> Result<BitLayout, Mistake> {
    let known = NRPOLAR_FLAG_UNPACKED
        | NRPOLAR_FLAG_CK_CURRENT_BIT
        | NRPOLAR_FLAG_ADAPTIVE
        | NRPOLAR_FLAG_RECOVER_RNTI
        | NRPOLAR_FLAG_NEGATE
        | NRPOLAR_FLAG_UNWEIGHTED
        | NRPOLAR_FLAG_RECOVERED
        | NRPOLAR_FLAG_STRICT_RNTI;
    if flags & !known != 0 {
        return Err(Mistake(NRPOLAR_ERROR_FLAGS));
    }
    Ok(if flags & NRPOLAR_FLAG_UNPACKED == 0 { BitLayout::Packed } else { BitLayout::Unpacked })
}

/// # Safety
///
/// `options`, and the pointers in it, keep the header's contract during `'a`.
#[inline(always)]
pub(super) unsafe fn convert<'a>(
    options: *const nrpolar_options,
    decoder: &Decoder,
    payload_bits: usize,
) -> Result<Options<'a>, Mistake> {
    if options.is_null() {
        let defaults = Options::default();
        return Ok(Options {
            list_size: defaults.list_size.min(decoder.max_list_size()),
            ..defaults
        });
    }
    // SAFETY: the caller's promise.
    let options = unsafe { shared(options) }?;
    if options.reserved.iter().fold(u64::from(options.reserved_tail), |all, field| all | field) != 0
    {
        return Err(Mistake(NRPOLAR_ERROR_RESERVED));
    }
    let layout = layout_of(options.flags)?;
    let rnti = match options.rnti_count {
        0 => Rnti::One(options.rnti),
        // SAFETY: the caller's promise.
        count => Rnti::AnyOf(unsafe { input(options.rntis, count) }?),
    };
    let known = match (options.known_mask.is_null(), options.known_bits.is_null()) {
        (true, true) => None,
        (false, false) => {
            let length = layout.bytes_for(payload_bits);
            // SAFETY: the caller's promise: both are as long as the payload.
            let (mask, bits) =
                unsafe { (input(options.known_mask, length)?, input(options.known_bits, length)?) };
            Some(KnownBits { mask, bits })
        }
        _ => return Err(Mistake(NRPOLAR_ERROR_KNOWN_BITS)),
    };
    Ok(Options {
        strategy: match options.strategy {
            NRPOLAR_STRATEGY_CK => Strategy::CheckAndKeep,
            NRPOLAR_STRATEGY_CR => Strategy::CheckAndRemove,
            NRPOLAR_STRATEGY_CS => Strategy::CheckAndSelect,
            _ => return Err(Mistake(NRPOLAR_ERROR_STRATEGY)),
        },
        list_size: options.list_size as usize,
        precision: match options.precision {
            NRPOLAR_PRECISION_AUTO => Precision::Auto,
            NRPOLAR_PRECISION_I8 => Precision::I8,
            NRPOLAR_PRECISION_I16 => Precision::I16,
            _ => return Err(Mistake(NRPOLAR_ERROR_PRECISION)),
        },
        check_bits: options.check_bits as usize,
        rnti: if options.flags & NRPOLAR_FLAG_RECOVER_RNTI == 0 { rnti } else { Rnti::Recover },
        strict_rnti: options.flags & NRPOLAR_FLAG_STRICT_RNTI != 0,
        known,
        layout,
        ck_current_bit: options.flags & NRPOLAR_FLAG_CK_CURRENT_BIT != 0,
        adaptive: options.flags & NRPOLAR_FLAG_ADAPTIVE != 0,
        max_mismatch: (options.max_mismatch != 0.0).then_some(options.max_mismatch),
        max_false_alarm: Some(options.max_false_alarm),
        negate: options.flags & NRPOLAR_FLAG_NEGATE != 0,
        unweighted: options.flags & NRPOLAR_FLAG_UNWEIGHTED != 0,
        recovered: options.flags & NRPOLAR_FLAG_RECOVERED != 0,
    })
}
