//! The arguments of a decode, from any bytes; the calls; and what the header promises of an answer.

use std::ptr;

use arbitrary::{Result, Unstructured};
use nrpolar::ffi::*;

use super::handles::{Code, Decoder, usually};
use super::input::Input;

const UNTOUCHED: u8 = 0xA5;
pub const UNWRITTEN: nrpolar_result = nrpolar_result {
    status: 99,
    rnti: 9,
    crc: 9,
    stop_crc_bit: 99,
    mismatch: 9.0,
    refusal: 9,
    reserved: [9; 3],
    false_alarm: 9.0,
    metric: 9.0,
};

/// All arguments of a decode but the LLRs.
pub struct Call<'c> {
    pub code: &'c Code,
    pub max_list_size: u32,
    /// Points into the three vectors below.
    pub options: nrpolar_options,
    rntis: Vec<u16>,
    known_mask: Vec<u8>,
    /// Every frame's payload, and so the known bits.
    payload: Vec<u8>,
    pub llr_len: usize,
    payload_len: usize,
}

/// What a call gave for one frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub result: nrpolar_result,
    pub payload: Vec<u8>,
}

impl<'c> Call<'c> {
    pub fn new(code: &'c Code, bytes: &mut Unstructured) -> Result<Self> {
        let recovered = if bytes.ratio(1, 4)? { NRPOLAR_FLAG_RECOVERED } else { 0 };
        let strict = if bytes.ratio(1, 4)? { NRPOLAR_FLAG_STRICT_RNTI } else { 0 };
        let crc_only = if bytes.ratio(1, 3)? { NRPOLAR_FLAG_CRC_ONLY } else { 0 };
        let flags = usually(bytes.int_in_range(0..=63)? | recovered | strict | crc_only, bytes)?;
        let payload_bits = code.info.payload_bits as usize;
        let (length, bit_values) = match flags & NRPOLAR_FLAG_UNPACKED {
            0 => (payload_bits.div_ceil(8), 0xFF),
            _ => (payload_bits, 1),
        };
        let pattern = |seed: [u8; 7], values: u8| -> Vec<u8> {
            seed.iter().cycle().take(length).map(|byte| byte & values).collect()
        };
        let payload = pattern(bytes.arbitrary()?, bit_values);
        let known_mask = pattern(bytes.arbitrary()?, usually(bit_values, bytes)?);
        let has_known = bytes.ratio(1, 3)?;
        let known = |buffer: &[u8], is_set| if is_set { buffer.as_ptr() } else { ptr::null() };
        let rntis = bytes.arbitrary::<[u16; 3]>()?.to_vec();

        let list_size: u32 = 1 << bytes.int_in_range(0..=5)?;
        let mut reserved = [0; 2];
        reserved[bytes.choose_index(2)?] = usually(0, bytes)?;
        let options = nrpolar_options {
            strategy: usually(bytes.int_in_range(0..=2)?, bytes)?,
            list_size: usually(list_size, bytes)?,
            precision: usually(bytes.int_in_range(0..=2)?, bytes)?,
            check_bits: usually(bytes.int_in_range(0..=32_u32)?.saturating_sub(7), bytes)?,
            flags,
            rnti: rntis[0],
            rntis: rntis.as_ptr(),
            rnti_count: bytes.int_in_range(0..=3)?,
            known_mask: known(&known_mask, has_known),
            known_bits: known(&payload, usually(has_known, bytes)?),
            reserved,
            max_false_alarm: usually(*bytes.choose(&[0.0, 0.0, 1.0, 1e-3, 1e-40])?, bytes)?,
        };
        let max_list_size = 1 << (usually(list_size.ilog2(), bytes)? % 6);
        let nrpolar_code_info { coded_bits, blocks, length: mother_length, .. } = code.info;
        let llr_len =
            if flags & NRPOLAR_FLAG_RECOVERED == 0 { coded_bits } else { blocks * mother_length };
        let llr_len = (llr_len as usize).saturating_add_signed(usually(0_i8, bytes)?.into());
        let payload_len = length.saturating_add_signed(usually(2_i8, bytes)?.into());
        Ok(Self { code, max_list_size, options, rntis, known_mask, payload, llr_len, payload_len })
    }

    /// Frames of this call's payload.
    pub fn frames<T: Input>(&self, bytes: &mut Unstructured) -> Result<Vec<Vec<T>>> {
        // The C layer cuts a long batch into pieces.
        let count = usually(bytes.int_in_range(0..=9)?, bytes).map(|count: u8| count % 140)?;
        let frame = |_| {
            let rnti = self.rntis[0] ^ *bytes.choose(&[0, 0, 0, 1, 0x8000])?;
            let layout = self.options.flags & NRPOLAR_FLAG_UNPACKED;
            self.frame(&self.code.encode(rnti, layout, &self.payload), bytes)
        };
        (0..count).map(frame).collect()
    }

    /// A codeword at some amplitude, under a repeating pattern of small factors, with some LLRs replaced
    /// by any value at all.
    pub fn frame<T: Input>(&self, coded: &[u8], bytes: &mut Unstructured) -> Result<Vec<T>> {
        let (amplitude, lowest): (T, _) = (bytes.arbitrary()?, -bytes.int_in_range(0..=4)?);
        let factors = (0..bytes.int_in_range(1..=31)?).map(|_| bytes.int_in_range(lowest..=4));
        let factors: Vec<i8> = factors.collect::<Result<_>>()?;
        let positive = u8::from(self.options.flags & NRPOLAR_FLAG_NEGATE != 0);
        let pairs = coded.iter().cycle().zip(factors.iter().cycle()).take(self.llr_len);
        let mut llrs: Vec<T> = pairs
            .map(|(&bit, &by)| amplitude.times(if bit == positive { by } else { -by }))
            .collect();
        for _ in 0..bytes.int_in_range(0..=llrs.len().min(24))? {
            let at = bytes.choose_index(llrs.len())?;
            llrs[at] = bytes.arbitrary()?;
        }
        Ok(llrs)
    }

    pub fn blank_answer(&self) -> Answer {
        Answer { result: UNWRITTEN, payload: vec![UNTOUCHED; self.payload_len] }
    }

    pub fn decode<T: Input>(&self, decoder: &Decoder, llrs: &[T]) -> (i32, Answer) {
        let mut answer = self.blank_answer();
        // SAFETY: the handles live, and each buffer comes with its length.
        let status = unsafe {
            T::DECODE(
                decoder.0,
                self.code.handle,
                &self.options,
                llrs.as_ptr(),
                llrs.len(),
                answer.payload.as_mut_ptr(),
                answer.payload.len(),
                &mut answer.result,
            )
        };
        (status, answer)
    }

    pub fn decode_batch<T: Input>(
        &self,
        decoder: &Decoder,
        frames: &[Vec<T>],
    ) -> (i32, Vec<Answer>) {
        let mut payloads = vec![self.blank_answer().payload; frames.len()];
        let mut results = vec![UNWRITTEN; frames.len()];
        let inputs: Vec<_> = frames.iter().map(Vec::as_ptr).collect();
        let outputs: Vec<_> = payloads.iter_mut().map(Vec::as_mut_ptr).collect();
        // SAFETY: the handles live, and each array has an entry, of the length given, for each frame.
        let status = unsafe {
            T::DECODE_BATCH(
                decoder.0,
                self.code.handle,
                &self.options,
                frames.len(),
                inputs.as_ptr(),
                self.llr_len,
                outputs.as_ptr(),
                self.payload_len,
                results.as_mut_ptr(),
            )
        };
        let pairs = results.into_iter().zip(payloads);
        (status, pairs.map(|(result, payload)| Answer { result, payload }).collect())
    }

    /// The status, and the answers that were counted. The other results must be as they were.
    pub fn decode_list<T: Input>(&self, decoder: &Decoder, llrs: &[T]) -> (i32, Vec<Answer>) {
        let room = self.options.list_size.min(32) as usize;
        let mut payloads = vec![self.blank_answer().payload; room];
        let (mut results, mut count) = (vec![UNWRITTEN; room], usize::MAX);
        let outputs: Vec<_> = payloads.iter_mut().map(Vec::as_mut_ptr).collect();
        // SAFETY: the handles live, and the arrays have an entry for each path of any legal list size.
        let status = unsafe {
            T::DECODE_LIST(
                decoder.0,
                self.code.handle,
                &self.options,
                llrs.as_ptr(),
                llrs.len(),
                outputs.as_ptr(),
                self.payload_len,
                results.as_mut_ptr(),
                &mut count,
            )
        };
        if status != NRPOLAR_OK {
            assert!(count == usize::MAX && payloads.concat().iter().all(|&byte| byte == UNTOUCHED));
            count = 0;
        }
        assert!(results[count..].iter().all(|result| *result == UNWRITTEN));
        let pairs = results.into_iter().zip(payloads).take(count);
        (status, pairs.map(|(result, payload)| Answer { result, payload }).collect())
    }

    pub fn check(&self, answer: &Answer) {
        self.check_result(&answer.result);
        if answer.result.status <= NRPOLAR_UNCHECKED {
            return self.check_payload(&answer.payload);
        }
        let (payload, surplus) = answer.payload.split_at(self.payload.len());
        assert!(
            payload.iter().all(|&byte| byte == 0) && surplus.iter().all(|&byte| byte == UNTOUCHED)
        );
    }

    pub fn check_result(&self, result: &nrpolar_result) {
        let options = &self.options;
        assert!(
            (NRPOLAR_OK..=NRPOLAR_NO_SIGNAL).contains(&result.status) && result.stop_crc_bit <= 24,
            "{result:?}"
        );
        assert_eq!(result.reserved, [0; 3]);
        assert_eq!(
            (1..=4).contains(&result.refusal),
            result.status == NRPOLAR_CRC_FAILED,
            "{result:?}"
        );
        let is_measured = options.max_false_alarm != 0.0;
        if result.status > NRPOLAR_UNCHECKED {
            let figures =
                (result.rnti, result.crc, result.metric, result.mismatch, result.false_alarm);
            return assert_eq!(figures, (0, 0, 0.0, 1.0, f32::from(is_measured)));
        }

        assert!(
            result.metric >= 0.0
                && (0.0..=1.0).contains(&result.mismatch)
                && result.stop_crc_bit == 0,
            "{result:?}"
        );
        let least = if is_measured { f32::MIN_POSITIVE } else { 0.0 };
        assert!((least..=options.max_false_alarm).contains(&result.false_alarm), "{result:?}");
        assert!(
            result.status == NRPOLAR_OK || options.check_bits == 0 || self.code.info.crc_bits == 0
        );
        if !self.code.is_dci {
            assert_eq!(result.rnti, 0);
        } else if options.flags & NRPOLAR_FLAG_RECOVER_RNTI == 0 {
            assert!(self.rntis[..options.rnti_count.max(1)].contains(&result.rnti));
        }
    }

    pub fn check_payload(&self, payload: &[u8]) {
        let (options, (payload, surplus)) = (&self.options, payload.split_at(self.payload.len()));
        assert!(surplus.iter().all(|&byte| byte == UNTOUCHED));
        // The bits of each byte that the payload uses.
        let mut used = vec![1; payload.len()];
        if options.flags & NRPOLAR_FLAG_UNPACKED == 0 {
            used.fill(0xFF);
            used[payload.len() - 1] <<= self.code.info.payload_bits.wrapping_neg() % 8;
        }
        for (at, (&byte, used)) in payload.iter().zip(used).enumerate() {
            let known = if options.known_mask.is_null() { 0 } else { self.known_mask[at] & used };
            assert_eq!((byte & !used, (byte ^ self.payload[at]) & known), (0, 0));
        }
    }
}
