//! Decoding one frame to its whole final list.

use super::code::nrpolar_code;
use super::decode::{Setting, nrpolar_result, write_result};
use super::decoder::nrpolar_decoder;
use super::options::nrpolar_options;
use super::pointers::{checked, input, output};
use super::status::{Mistake, NRPOLAR_OK, as_status, nrpolar_status};
use crate::decoder::MAX_LIST_SIZE;
use crate::{Llr, Outcome};

unsafe fn decode_list<T: Llr>(
    setting: Setting,
    (llr, llr_len): (*const T, usize),
    (payloads, payload_len): (*const *mut u8, usize),
    results: *mut nrpolar_result,
    count: *mut usize,
) -> Result<nrpolar_status, Mistake> {
    setting.options.check_for_list(setting.code, setting.decoder.max_list_size())?;
    let (llr_len, payload_len) = setting.lengths(llr_len, payload_len)?;
    let Setting { decoder, code, options } = setting;
    let (results, count) = (checked(results)?, checked(count)?);
    // SAFETY: the header's contract.
    let (llrs, payloads) = unsafe { (input(llr, llr_len)?, input(payloads, options.list_size)?) };
    for &payload in payloads {
        checked(payload)?;
    }

    let mut outputs: [&mut [u8]; MAX_LIST_SIZE] = core::array::from_fn(|_| &mut [][..]);
    for (borrowed, &payload) in outputs.iter_mut().zip(payloads) {
        // SAFETY: the header's contract.
        *borrowed = unsafe { output(payload, payload_len) }?;
    }
    let mut outcomes = [Outcome::default(); MAX_LIST_SIZE];
    let paths = decoder.decode_list(code, &options, llrs, &mut outputs, &mut outcomes)?;
    // SAFETY: by the header's contract there is a count, and a result for each path.
    unsafe {
        count.write(paths);
        for (rank, outcome) in outcomes[..paths].iter().enumerate() {
            write_result(results.add(rank), outcome);
        }
    }
    Ok(NRPOLAR_OK)
}

/// Gives one frame's final list, for a check of the caller's own: distinct paths, best first.
///
/// payloads and results have list_size entries (with NULL options, 8 or the decoder's maximum if that is
/// less), and count says how many were filled: none for silence, or under CR if no path is left. Every
/// path has its payload, metric, mismatch and false_alarm, whatever its status. Two paths may differ in their CRC
/// bits alone, so the crc of a refused path holds those bits, with no mask taken off. The search takes no
/// shortcut and does not stop early, so NRPOLAR_FLAG_ADAPTIVE and NRPOLAR_FLAG_CK_CURRENT_BIT change
/// nothing. Returns NRPOLAR_OK, or an error, before writing anything. UCI in two blocks has two lists,
/// and is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_list_i8(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const i8,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
    count: *mut usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        let setting = Setting::new(decoder, code, options)?;
        decode_list(setting, (llr, llr_len), (payloads, payload_len), results, count)
    })
}

/// As nrpolar_decode_list_i8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_list_i16(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const i16,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
    count: *mut usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        let setting = Setting::new(decoder, code, options)?;
        decode_list(setting, (llr, llr_len), (payloads, payload_len), results, count)
    })
}

/// As nrpolar_decode_list_i8. NaN counts as 0, and an infinity as very sure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_list_f32(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const f32,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
    count: *mut usize,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        let setting = Setting::new(decoder, code, options)?;
        decode_list(setting, (llr, llr_len), (payloads, payload_len), results, count)
    })
}
