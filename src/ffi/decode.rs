//! Decoding one frame, or a batch.

use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::code::nrpolar_code;
use super::decoder::nrpolar_decoder;
use super::options::{convert, nrpolar_options};
use super::pointers::{checked, exclusive, input, output, shared};
use super::status::{Mistake, NRPOLAR_OK, as_status, nrpolar_status, status_of};
use crate::decoder::{JOBS_AT_A_TIME, Job};
use crate::{Code, Decoder, Error, Llr, Options, Outcome, Refusal};

/// The status is not NRPOLAR_CRC_FAILED.
pub const NRPOLAR_REFUSAL_NONE: u32 = 0;
/// No path passed the CRC.
pub const NRPOLAR_REFUSAL_CRC: u32 = 1;
/// A DCI passed the CRC, but a codeword for another RNTI fits better.
pub const NRPOLAR_REFUSAL_OTHER_RNTI: u32 = 2;
/// A codeword passed the CRC, but noise would fit as well more often than max_false_alarm allows.
pub const NRPOLAR_REFUSAL_FALSE_ALARM: u32 = 4;

/// The result of decoding one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct nrpolar_result {
    /// NRPOLAR_OK, NRPOLAR_UNCHECKED, NRPOLAR_CRC_FAILED or NRPOLAR_NO_SIGNAL.
    pub status: nrpolar_status,
    /// One of NRPOLAR_REFUSAL_*: why the status is NRPOLAR_CRC_FAILED. Where several hold, it is the first.
    pub refusal: u32,
    /// The RNTI that matched; 0 outside DCI and without a payload.
    pub rnti: u16,
    /// The last block's CRC before masking, first bit highest; 0 without a payload. Sidelink derives
    /// a scrambling identity from it.
    pub crc: u32,
    /// The CRC bit, counted from 1 in decoding order, by which every path in the list had failed;
    /// 0 if there was none.
    pub stop_crc_bit: u32,
    /// The path metric of the paper's Algorithm 1: the sum of the magnitudes that disagree with the
    /// codeword, after rate recovery, over all blocks and in your units; 0 without a payload. It is exact for
    /// integers whose repetitions add up within 16 bits. Other LLRs count as the library rounded or clipped
    /// them.
    pub metric: f32,
    /// The metric as a share of the sum of all those magnitudes: 0 is a perfect fit, at any input scale; 1
    /// without a payload.
    pub mismatch: f32,
    /// How many valid codewords noise would be expected to fit as well as this one fits, capped at 1.
    /// Noise is random signs on these very magnitudes, and the valid codewords are 2^(payload bits not
    /// known) for each RNTI watched. It says nothing of another user's DCI, which is not noise. 0 unless
    /// max_false_alarm is set; then at least FLT_MIN, and 1 without a payload. At or under a sixteenth
    /// of max_false_alarm it may be only an upper bound. To compare such figures, set that limit to 1.
    pub false_alarm: f32,
    /// Written as zeros.
    pub reserved: [u64; 3],
}

/// Field by field: a whole struct would go through the stack, and stall there.
///
/// # Safety
///
/// `room` is that of a result, which may be uninitialised.
#[inline(always)]
pub(super) unsafe fn write_result(room: NonNull<nrpolar_result>, outcome: &Outcome) {
    // SAFETY: the caller's promise, and all zeros are a result.
    let result = unsafe {
        room.write_bytes(0, 1);
        &mut *room.as_ptr()
    };
    result.status = status_of(outcome.verdict);
    result.refusal = match outcome.refusal {
        None => NRPOLAR_REFUSAL_NONE,
        Some(Refusal::Crc) => NRPOLAR_REFUSAL_CRC,
        Some(Refusal::OtherRnti) => NRPOLAR_REFUSAL_OTHER_RNTI,
        Some(Refusal::FalseAlarm) => NRPOLAR_REFUSAL_FALSE_ALARM,
    };
    (result.rnti, result.crc, result.stop_crc_bit) =
        (outcome.rnti, outcome.crc, outcome.stop_crc_bit);
    (result.metric, result.mismatch, result.false_alarm) =
        (outcome.metric, outcome.mismatch, outcome.false_alarm);
}

/// The arguments that every decoding call starts with.
pub(super) struct Setting<'a> {
    pub decoder: &'a mut Decoder<'static>,
    pub code: &'a Code,
    pub options: Options<'a>,
}

impl Setting<'_> {
    #[inline(always)]
    pub(super) unsafe fn new(
        decoder: *mut nrpolar_decoder,
        code: *const nrpolar_code,
        options: *const nrpolar_options,
    ) -> Result<Self, Mistake> {
        // SAFETY: the header's contract.
        unsafe {
            let (decoder, code) = (&mut exclusive(decoder)?.decoder, &shared(code)?.code);
            Ok(Self { options: convert(options, decoder, code.payload_bits())?, decoder, code })
        }
    }

    /// The lengths to borrow. Borrowing a payload zeroes it, so all that can be refused is checked here.
    #[inline(always)]
    pub(super) fn lengths(
        &self,
        llr_len: usize,
        payload_len: usize,
    ) -> Result<(usize, usize), Error> {
        if llr_len != self.options.llr_count(self.code) {
            return Err(Error::LlrCount);
        }
        self.options.check(self.code, self.decoder.max_list_size())?;
        let payload_bytes = self.options.layout.bytes_for(self.code.payload_bits());
        if payload_len < payload_bytes {
            return Err(Error::PayloadBuffer);
        }
        Ok((llr_len, payload_bytes))
    }

    #[inline(always)]
    unsafe fn decode<T: Llr>(
        self,
        (llr, llr_len): (*const T, usize),
        (payload, payload_len): (*mut u8, usize),
        result: *mut nrpolar_result,
    ) -> Result<nrpolar_status, Mistake> {
        let result = (!result.is_null()).then(|| checked(result)).transpose()?;
        let (llr_len, payload_len) = self.lengths(llr_len, payload_len)?;
        // SAFETY: the header's contract.
        let (llrs, payload) = unsafe { (input(llr, llr_len)?, output(payload, payload_len)?) };
        let mut jobs = [Job::new(self.code, &self.options, T::erase(llrs), payload)];
        self.decoder.decode_jobs(self.code, &self.options, &mut jobs);
        let outcome = &jobs[0].outcome;
        if let Some(result) = result {
            // SAFETY: the header's contract.
            unsafe { write_result(result, outcome) };
        }
        Ok(status_of(outcome.verdict))
    }

    unsafe fn decode_batch<T: Llr>(
        self,
        frames: usize,
        (llrs, llr_len): (*const *const T, usize),
        (payloads, payload_len): (*const *mut u8, usize),
        results: *mut nrpolar_result,
    ) -> Result<nrpolar_status, Mistake> {
        if frames == 0 {
            self.options.check(self.code, self.decoder.max_list_size())?;
            return Ok(NRPOLAR_OK);
        }
        let (llr_len, payload_len) = self.lengths(llr_len, payload_len)?;
        let results = checked(results)?;
        // SAFETY: the header's contract.
        let (llrs, payloads) = unsafe { (input(llrs, frames)?, input(payloads, frames)?) };
        for (&llr, &payload) in llrs.iter().zip(payloads) {
            checked(llr).and(checked(payload))?;
        }

        let mut room = [const { MaybeUninit::<Job>::uninit() }; JOBS_AT_A_TIME];
        for first in (0..frames).step_by(JOBS_AT_A_TIME) {
            let room = &mut room[..JOBS_AT_A_TIME.min(frames - first)];
            for (index, job) in room.iter_mut().enumerate() {
                // SAFETY: the header's contract.
                let (llrs, payload) = unsafe {
                    (
                        input(llrs[first + index], llr_len)?,
                        output(payloads[first + index], payload_len)?,
                    )
                };
                job.write(Job::new(self.code, &self.options, T::erase(llrs), payload));
            }
            // SAFETY: each of these was just written.
            let jobs = unsafe { &mut *(ptr::from_mut(room) as *mut [Job]) };
            self.decoder.decode_jobs(self.code, &self.options, jobs);
            for (index, job) in jobs.iter().enumerate() {
                // SAFETY: by the header's contract there is a result for each frame.
                unsafe { write_result(results.add(first + index), &job.outcome) };
            }
        }
        Ok(NRPOLAR_OK)
    }
}

/// Decodes one frame of exactly the code's coded bits (but see NRPOLAR_FLAG_RECOVERED), and returns its
/// verdict or an error.
///
/// result may be NULL. So may options: the defaults, with the list cut to the decoder's maximum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_i8(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const i8,
    llr_len: usize,
    payload: *mut u8,
    payload_len: usize,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode((llr, llr_len), (payload, payload_len), result)
    })
}

/// As nrpolar_decode_i8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_i16(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const i16,
    llr_len: usize,
    payload: *mut u8,
    payload_len: usize,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode((llr, llr_len), (payload, payload_len), result)
    })
}

/// As nrpolar_decode_i8. NaN counts as 0, and an infinity as very sure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_f32(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    llr: *const f32,
    llr_len: usize,
    payload: *mut u8,
    payload_len: usize,
    result: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode((llr, llr_len), (payload, payload_len), result)
    })
}

/// Decodes any number of frames of one code, several to a register. Each gets the very payload and
/// result that a call of its own would give.
///
/// llrs, payloads and results have an entry for each frame; llr_len and payload_len are those of one.
/// The inputs may overlap, as PDCCH candidates do. Returns NRPOLAR_OK, with each frame's verdict in
/// results, or an error, before writing anything. Zero frames is no error, even with NULL arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_batch_i8(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    frames: usize,
    llrs: *const *const i8,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode_batch(
            frames,
            (llrs, llr_len),
            (payloads, payload_len),
            results,
        )
    })
}

/// As nrpolar_decode_batch_i8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_batch_i16(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    frames: usize,
    llrs: *const *const i16,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode_batch(
            frames,
            (llrs, llr_len),
            (payloads, payload_len),
            results,
        )
    })
}

/// As nrpolar_decode_batch_i8. NaN counts as 0, and an infinity as very sure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrpolar_decode_batch_f32(
    decoder: *mut nrpolar_decoder,
    code: *const nrpolar_code,
    options: *const nrpolar_options,
    frames: usize,
    llrs: *const *const f32,
    llr_len: usize,
    payloads: *const *mut u8,
    payload_len: usize,
    results: *mut nrpolar_result,
) -> nrpolar_status {
    // SAFETY: the header's contract.
    as_status(|| unsafe {
        Setting::new(decoder, code, options)?.decode_batch(
            frames,
            (llrs, llr_len),
            (payloads, payload_len),
            results,
        )
    })
}
