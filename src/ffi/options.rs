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

/// As I8. It may come to depend on the code, but never on the CPU.
pub const NRPOLAR_PRECISION_AUTO: u32 = 0;
/// 8-bit LLRs and metrics, and no fork for a hopeless path, for a block that looks like white noise near
/// the decoding threshold. Any other block takes 16 bits, unless one path decodes it beyond doubt.
pub const NRPOLAR_PRECISION_I8: u32 = 1;
/// 16-bit LLRs and metrics, and exact list decoding: the error rate of floating point.
pub const NRPOLAR_PRECISION_I16: u32 = 2;

/// One bit, 0 or 1, a byte: in the payload, the known bits and the coded bits.
pub const NRPOLAR_FLAG_UNPACKED: u32 = 1;
/// CK reports stop_crc_bit by the paper's rule: the first CRC bit that every path fails, whatever it
/// did at earlier ones. The same frames decode, and those that fail take a second pass. CR and CS
/// ignore it.
pub const NRPOLAR_FLAG_CK_CURRENT_BIT: u32 = 2;
/// Try list size 1, then 8, then list_size, and stop at the first that gives a message. Without
/// NRPOLAR_FLAG_CRC_ONLY, also stop if the best of the 8 paths fits no better than noise would. UCI of under
/// 20 bits and NRPOLAR_FLAG_RECOVER_RNTI check too few bits for that: there list size 1 is taken only if
/// each of its decisions was over 1000 to 1, and otherwise the full list runs.
pub const NRPOLAR_FLAG_ADAPTIVE: u32 = 4;
/// Accept a DCI for any RNTI, and report it. Only 8 CRC bits are left to check and none steers, so
/// the default limit lets noise pass once in 256: set max_false_alarm too.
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
/// if it leads by the guard's margin. You lose more of your own DCIs.
pub const NRPOLAR_FLAG_STRICT_RNTI: u32 = 128;
/// The textbook verdict: the best path that passes the CRC, with no guard against other users' DCIs and no
/// default limit on false alarms. Noise then passes about list_size times as often. max_false_alarm and
/// NRPOLAR_FLAG_STRICT_RNTI still hold if you set them. It is for comparing with the paper, with published
/// curves and with another decoder.
pub const NRPOLAR_FLAG_CRC_ONLY: u32 = 256;

/// The choices of one decode. Start from nrpolar_options_default.
#[derive(Debug)]
#[repr(C)]
pub struct nrpolar_options {
    /// Whose DCI to accept. Ignored outside DCI. Default: 0.
    pub rnti: u16,
    /// Any of NRPOLAR_FLAG_*. Default: none.
    pub flags: u32,
    /// 1, 2, 4, 8, 16 or 32, and no more than the decoder was made for. Default: 8.
    pub list_size: u32,
    /// Refuses a frame whose false_alarm (see nrpolar_result) is above this, up to 1. At most about this
    /// share of noise then passes, whatever the other options. 1 refuses nothing.
    ///
    /// Default: 0. Noise then passes no more often than with no list: once in 2^(CRC bits) for each RNTI
    /// watched. That limit never refuses a frame that has no wrong sign, nor one that is NRPOLAR_UNCHECKED.
    pub max_false_alarm: f32,
    /// One of NRPOLAR_STRATEGY_*. Default: CK.
    pub strategy: u32,
    /// Under CR and CS, the last check_bits CRC bits (all, if the CRC is shorter) only check, as under
    /// CK; the ones before them steer the list. 0 is the paper's CR and CS, which turn nearly any noise into
    /// a codeword with a valid CRC, and so give NRPOLAR_UNCHECKED. Below 16, the guard against other users'
    /// DCIs cannot work. Default: 21, with which 3 of 24 CRC bits steer, and CR and CS decode UCI as CK does.
    pub check_bits: u32,
    /// One of NRPOLAR_PRECISION_*: the kernel's LLR width, whatever the input's type. Default: AUTO.
    pub precision: u32,
    /// If rnti_count is not 0, these replace rnti, and the best path that matches any of them wins. Each
    /// lets as much noise through as it would alone. With more than one, the 16 masked CRC bits never steer.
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
    pub reserved: [u64; 2],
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
        rnti: 0,
        rntis: ptr::null(),
        rnti_count: 0,
        known_mask: ptr::null(),
        known_bits: ptr::null(),
        reserved: [0; 2],
        max_false_alarm: 0.0,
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
        | NRPOLAR_FLAG_STRICT_RNTI
        | NRPOLAR_FLAG_CRC_ONLY;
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
    if options.reserved != [0; 2] {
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
        crc_only: options.flags & NRPOLAR_FLAG_CRC_ONLY != 0,
        known,
        layout,
        ck_current_bit: options.flags & NRPOLAR_FLAG_CK_CURRENT_BIT != 0,
        adaptive: options.flags & NRPOLAR_FLAG_ADAPTIVE != 0,
        max_false_alarm: Some(options.max_false_alarm),
        negate: options.flags & NRPOLAR_FLAG_NEGATE != 0,
        unweighted: options.flags & NRPOLAR_FLAG_UNWEIGHTED != 0,
        recovered: options.flags & NRPOLAR_FLAG_RECOVERED != 0,
    })
}
