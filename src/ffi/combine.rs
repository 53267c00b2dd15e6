//! Decoding several bursts of the BCH together.

use super::bch::nrpolar_bch_payload;
use super::decode::{nrpolar_result, write_result};
use super::decoder::nrpolar_decoder;
use super::options::{convert, nrpolar_options};
use super::pointers::{checked, exclusive, input, llrs_like};
use super::status::{Mistake, as_status, nrpolar_status, status_of};
use crate::decoder::Llrs;
use crate::decoder::combine::{CODED_BITS, MAX_BURSTS, PAYLOAD_BITS, Reception};
use crate::{Channel, Error};

/// # Safety
///
/// The header's contract.
#[inline(never)]
unsafe fn combine(
    (decoder, options): (*mut nrpolar_decoder, *const nrpolar_options),
    (cell_id, max_blocks): (u32, u32),
    (count, llrs, llr_type, llr_len, frame_offsets): (
        usize,
        *const *const u8,
        Llrs,
        usize,
        *const u16,
    ),
    (fields, result): (*mut nrpolar_bch_payload, *mut nrpolar_result),
) -> Result<nrpolar_status, Mistake> {
    // SAFETY: the caller's promise.
    let nrpolar_decoder { decoder, bch, .. } = unsafe { exclusive(decoder) }?;
    if bch.coded_bits() != CODED_BITS {
        bch.rebuild(Channel::Bch, PAYLOAD_BITS, CODED_BITS)?;
    }
    // SAFETY: the caller's promise.
    let options = unsafe { convert(options, decoder, PAYLOAD_BITS) }?;
    let (fields, result) =
        (checked(fields)?, (!result.is_null()).then(|| checked(result)).transpose()?);
    if !(1..=MAX_BURSTS).contains(&count) {
        return Err(Error::BurstCount.into());
    }
    if llr_len != options.llr_count(bch) {
        return Err(Error::LlrCount.into());
    }
    // SAFETY: the caller's promise.
    let (llrs, frame_offsets) = unsafe { (input(llrs, count)?, input(frame_offsets, count)?) };
    let bursts = &mut [llr_type; MAX_BURSTS][..count];
    for (burst, &llr) in bursts.iter_mut().zip(llrs) {
        // SAFETY: the caller's promise.
        *burst = unsafe { llrs_like(llr_type, llr, llr_len) }?;
    }

    let cell_id = cell_id.try_into().or(Err(Error::CellId))?;
    let reception = Reception { cell_id, max_blocks, bursts, frame_offsets };
    let (contents, outcome) = decoder.combine(bch, &options, reception)?;
    // SAFETY: the caller's promise.
    unsafe {
        fields.write(contents.unwrap_or_default().into());
        if let Some(result) = result {
            write_result(result, &outcome);
        }
    }
    Ok(status_of(outcome.verdict))
}

/// Decodes 1 to 16 receptions of one SS/PBCH block, here called bursts, together, though their radio
/// frames' numbers differ and are unknown, and returns the verdict or an error. Twice the bursts gain 3
/// dB.
///
/// Each burst has 864 LLRs, without the scrambling of TS 38.211, 7.3.3.1, and all share one scale. All
/// come from the same place in the same half frame (TS 38.213, 4.1). In shared spectrum one block is sent
/// at several places, and a mix of them can give the wrong block_index.
///
/// frame_offsets[i] is how many radio frames burst i came after the first, so it starts with 0. Any
/// spacing works, also across the 80 ms boundary and the wrap at 1024. fields gets the first burst's
/// contents, or zeros without a message. options and result may be NULL.
///
/// The call decodes the sum of the bursts under the likely guesses at the frame number, until one passes.
/// There are 22 guesses for offsets 0, 2, 4, 6, and at most 512. The limit on false alarms holds for the whole
/// call, and false_alarm is multiplied by their number. Known bits and crc are those of the first burst's 32 bits,
/// as nrpolar_bch_pack would give them. NRPOLAR_ERROR_COMBINING_OPTION names the options that do not
/// apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_bch_combine_i8(
    decoder: *mut nrpolar_decoder,
    options: *const nrpolar_options,
    cell_id: u32,
    max_blocks: u32,
    bursts: usize,
    llrs: *const *const i8,
    llr_len: usize,
    frame_offsets: *const u16,
    fields: *mut nrpolar_bch_payload,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    let received = (bursts, llrs.cast(), Llrs::I8(&[]), llr_len, frame_offsets);
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        combine((decoder, options), (cell_id, max_blocks), received, (fields, result))
    })
}

/// As nrpolar_bch_combine_i8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_bch_combine_i16(
    decoder: *mut nrpolar_decoder,
    options: *const nrpolar_options,
    cell_id: u32,
    max_blocks: u32,
    bursts: usize,
    llrs: *const *const i16,
    llr_len: usize,
    frame_offsets: *const u16,
    fields: *mut nrpolar_bch_payload,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    let received = (bursts, llrs.cast(), Llrs::I16(&[]), llr_len, frame_offsets);
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        combine((decoder, options), (cell_id, max_blocks), received, (fields, result))
    })
}

/// As nrpolar_bch_combine_i8. NaN counts as 0, and an infinity as very sure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_bch_combine_f32(
    decoder: *mut nrpolar_decoder,
    options: *const nrpolar_options,
    cell_id: u32,
    max_blocks: u32,
    bursts: usize,
    llrs: *const *const f32,
    llr_len: usize,
    frame_offsets: *const u16,
    fields: *mut nrpolar_bch_payload,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    let received = (bursts, llrs.cast(), Llrs::F32(&[]), llr_len, frame_offsets);
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        combine((decoder, options), (cell_id, max_blocks), received, (fields, result))
    })
}
