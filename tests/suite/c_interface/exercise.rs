//! Turns any bytes into calls of the C interface, and checks what the header promises of them.
//!
//! Numbers are usually legal, to reach the kernel, and now and then anything. Pointers always keep the
//! contract. Each frame goes to every backend, alone and in a batch, and all must answer alike.

use std::ptr;

use arbitrary::{Arbitrary, Result, Unstructured};

use super::header::{self as c, FrameResult, Input};

const UNTOUCHED: u8 = 0xA5;
const UNWRITTEN: FrameResult =
    FrameResult { status: 99, rnti: 9, crc: 9, stop_crc_bit: 99, mismatch: 9.0, reserved: [9; 4] };

/// Panics if a promise is broken. Returns the statuses that it saw.
pub fn run(bytes: &[u8]) -> Vec<i32> {
    let statuses = exercise(&mut Unstructured::new(bytes)).expect("missing bytes count as zeros");
    assert!(!statuses.contains(&c::ERROR_INTERNAL));
    statuses
}

fn exercise(bytes: &mut Unstructured) -> Result<Vec<i32>> {
    let code = match Code::new(bytes)? {
        Ok(code) => code,
        Err(status) => return Ok(vec![status]),
    };
    let call = Call::new(&code, bytes)?;
    Ok(match bytes.int_in_range(0..=2)? {
        0 => call.compare(&call.frames(bytes, |llr: i8, by| llr.saturating_mul(by))?),
        1 => call.compare(&call.frames(bytes, |llr: i16, by| llr.saturating_mul(by.into()))?),
        _ => call.compare(&call.frames(bytes, |llr: f32, by| llr * f32::from(by))?),
    })
}

/// Usually `legal`.
fn usually<'a, T: Arbitrary<'a>>(legal: T, bytes: &mut Unstructured<'a>) -> Result<T> {
    if bytes.arbitrary::<u8>()? < 250 { Ok(legal) } else { bytes.arbitrary() }
}

struct Code {
    handle: *mut c::Code,
    payload_bits: usize,
    coded_bits: usize,
    is_dci: bool,
}

impl Code {
    fn new(bytes: &mut Unstructured) -> Result<std::result::Result<Self, i32>> {
        // 6 stands for a mother code.
        let channel = usually(*bytes.choose(&[0, 1, 1, 1, 2, 2, 2, 3, 4, 5, 6])?, bytes)?;
        let a: u32 = match channel {
            0 | 3 => 32,
            2 if bytes.ratio(1, 3)? => bytes.int_in_range(11..=1707)?,
            2 => bytes.int_in_range(11..=30)?,
            _ => bytes.int_in_range(0..=141)?,
        };
        let g = match channel {
            0 => 864,
            3 => *bytes.choose(&[1386, 1782])?,
            6 => 32 << bytes.int_in_range(0..=5)?,
            _ if bytes.ratio(1, 8)? => bytes.int_in_range(0..=16386)?,
            _ => bytes.int_in_range(a..=4 * a + 250)?,
        };
        let (a, g) = (usually(a, bytes)?, usually(g, bytes)?);
        let crc_bits = usually(*bytes.choose(&[6, 11, 24])?, bytes)?;

        let mut handle = ptr::dangling_mut();
        // SAFETY: `handle` is room for a pointer.
        let status = unsafe {
            match channel {
                6 => c::nrpolar_code_new_mother(g, a, crc_bits, &mut handle),
                _ => c::nrpolar_code_new(channel, a, g, &mut handle),
            }
        };
        assert!(status <= c::OK && handle.is_null() == (status < c::OK));
        if status < c::OK {
            return Ok(Err(status));
        }
        let is_dci = channel == c::CHANNEL_DCI;
        Ok(Ok(Self { handle, payload_bits: a as usize, coded_bits: g as usize, is_dci }))
    }

    /// One bit a byte.
    fn encode(&self, rnti: u16, flags: u32, payload: &[u8]) -> Vec<u8> {
        let mut coded = vec![0; self.coded_bits];
        let (input, output) = (payload.as_ptr(), coded.as_mut_ptr());
        // SAFETY: the code lives, and each buffer comes with its length.
        let status = unsafe {
            c::nrpolar_encode(self.handle, rnti, flags, input, payload.len(), output, coded.len())
        };
        assert_eq!(status, c::OK);
        match flags & c::FLAG_UNPACKED {
            0 => (0..coded.len()).map(|bit| coded[bit / 8] >> (7 - bit % 8) & 1).collect(),
            _ => coded,
        }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: made by `nrpolar_code_new`, and freed once.
        unsafe { c::nrpolar_code_free(self.handle) }
    }
}

struct Decoder(*mut c::Decoder);

impl Decoder {
    fn new(max_list_size: u32, backend: u32) -> Option<Self> {
        let mut handle = ptr::null_mut();
        // SAFETY: `handle` is room for a pointer.
        let status = unsafe { c::nrpolar_decoder_new(max_list_size, backend, &mut handle) };
        assert!(status == c::OK || status == c::ERROR_BACKEND_UNAVAILABLE);
        (status == c::OK).then_some(Self(handle))
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // SAFETY: NULL or made by `nrpolar_decoder_new`, and freed once.
        unsafe { c::nrpolar_decoder_free(self.0) }
    }
}

/// All arguments of a decode but the LLRs.
struct Call<'c> {
    code: &'c Code,
    max_list_size: u32,
    /// Points into the three vectors below.
    options: c::Options,
    rntis: Vec<u16>,
    known_mask: Vec<u8>,
    /// Every frame's payload, and so the known bits.
    payload: Vec<u8>,
    llr_len: usize,
    payload_len: usize,
}

/// What a call gave for one frame.
#[derive(Clone, Debug, PartialEq)]
struct Answer {
    result: FrameResult,
    payload: Vec<u8>,
}

impl<'c> Call<'c> {
    fn new(code: &'c Code, bytes: &mut Unstructured) -> Result<Self> {
        let flags = usually(bytes.int_in_range(0..=15)?, bytes)?;
        let (length, bit_values) = match flags & c::FLAG_UNPACKED {
            0 => (code.payload_bits.div_ceil(8), 0xFF),
            _ => (code.payload_bits, 1),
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
        let mut reserved = [0; 8];
        reserved[bytes.choose_index(8)?] = usually(0, bytes)?;
        let options = c::Options {
            strategy: usually(bytes.int_in_range(0..=2)?, bytes)?,
            list_size: usually(list_size, bytes)?,
            precision: usually(bytes.int_in_range(0..=2)?, bytes)?,
            check_bits: usually(bytes.int_in_range(0..=32_u32)?.saturating_sub(7), bytes)?,
            flags,
            max_mismatch: usually(f32::from(bytes.arbitrary::<i8>()?.max(0)) / 256.0, bytes)?,
            rnti: rntis[0],
            rntis: rntis.as_ptr(),
            rnti_count: bytes.int_in_range(0..=3)?,
            known_mask: known(&known_mask, has_known),
            known_bits: known(&payload, usually(has_known, bytes)?),
            reserved,
        };
        let max_list_size = 1 << (usually(list_size.ilog2(), bytes)? % 6);
        let llr_len = code.coded_bits.saturating_add_signed(usually(0_i8, bytes)?.into());
        let payload_len = length.saturating_add_signed(usually(2_i8, bytes)?.into());
        Ok(Self { code, max_list_size, options, rntis, known_mask, payload, llr_len, payload_len })
    }

    /// Each frame is a codeword at some amplitude, under a repeating pattern of small factors, with
    /// some LLRs replaced by any value at all.
    fn frames<'a, T: Arbitrary<'a> + Copy>(
        &self,
        bytes: &mut Unstructured<'a>,
        times: fn(T, i8) -> T,
    ) -> Result<Vec<Vec<T>>> {
        // The C layer cuts a long batch into pieces.
        let count = usually(bytes.int_in_range(0..=9)?, bytes).map(|count: u8| count % 140)?;
        let frame = |_| {
            let rnti = self.rntis[0] ^ *bytes.choose(&[0, 0, 0, 1, 0x8000])?;
            let layout = self.options.flags & c::FLAG_UNPACKED;
            let coded = self.code.encode(rnti, layout, &self.payload);
            let (amplitude, lowest) = (bytes.arbitrary()?, -bytes.int_in_range(0..=4)?);
            let factors = (0..bytes.int_in_range(1..=31)?).map(|_| bytes.int_in_range(lowest..=4));
            let factors: Vec<i8> = factors.collect::<Result<_>>()?;
            let pairs = coded.iter().cycle().zip(factors.iter().cycle()).take(self.llr_len);
            let mut llrs: Vec<T> = pairs
                .map(|(&bit, &by)| times(amplitude, if bit == 0 { by } else { -by }))
                .collect();
            for _ in 0..bytes.int_in_range(0..=llrs.len().min(24))? {
                let at = bytes.choose_index(llrs.len())?;
                llrs[at] = bytes.arbitrary()?;
            }
            Ok(llrs)
        };
        (0..count).map(frame).collect()
    }

    fn compare<T: Input>(&self, frames: &[Vec<T>]) -> Vec<i32> {
        let decoders = c::BACKENDS.map(|backend| Decoder::new(self.max_list_size, backend));
        let portable = decoders[0].as_ref().expect("every CPU has the portable backend");
        let expected = self.decode_batch(portable, frames);
        let (status, answers) = &expected;
        for decoder in decoders.iter().flatten() {
            if !ptr::eq(decoder, portable) {
                assert_eq!(self.decode_batch(decoder, frames), expected, "{:?}", self.options);
            }
            for (llrs, answer) in frames.iter().zip(answers) {
                let verdict = if *status == c::OK { answer.result.status } else { *status };
                assert_eq!(
                    self.decode(decoder, llrs),
                    (verdict, answer.clone()),
                    "{:?}",
                    self.options
                );
            }
        }
        if *status != c::OK {
            assert!(*status < 0 && answers.iter().all(|answer| *answer == self.blank_answer()));
            return vec![*status];
        }
        answers.iter().for_each(|answer| self.check(answer));
        answers.iter().map(|answer| answer.result.status).collect()
    }

    fn blank_answer(&self) -> Answer {
        Answer { result: UNWRITTEN, payload: vec![UNTOUCHED; self.payload_len] }
    }

    fn decode<T: Input>(&self, decoder: &Decoder, llrs: &[T]) -> (i32, Answer) {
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

    fn decode_batch<T: Input>(&self, decoder: &Decoder, frames: &[Vec<T>]) -> (i32, Vec<Answer>) {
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

    fn check(&self, Answer { result, payload }: &Answer) {
        let options = &self.options;
        let (payload, surplus) = payload.split_at(self.payload.len());
        assert!(surplus.iter().all(|&byte| byte == UNTOUCHED));
        assert!((c::OK..=c::NO_SIGNAL).contains(&result.status), "{result:?}");
        assert!(result.stop_crc_bit <= 24 && result.reserved == [0; 4], "{result:?}");
        if result.status > c::UNCHECKED {
            assert_eq!((result.rnti, result.crc, result.mismatch), (0, 0, 1.0));
            assert!(payload.iter().all(|&byte| byte == 0));
            return;
        }

        let limit = if options.max_mismatch == 0.0 { 1.0 } else { options.max_mismatch };
        assert!((0.0..=limit).contains(&result.mismatch) && result.stop_crc_bit == 0, "{result:?}");
        assert!(result.status == c::OK || options.check_bits == 0);
        if !self.code.is_dci {
            assert_eq!(result.rnti, 0);
        } else if options.flags & c::FLAG_RECOVER_RNTI == 0 {
            assert!(self.rntis[..options.rnti_count.max(1)].contains(&result.rnti));
        }

        // The bits of each byte that the payload uses.
        let mut used = vec![1; payload.len()];
        if options.flags & c::FLAG_UNPACKED == 0 {
            used.fill(0xFF);
            used[payload.len() - 1] <<= self.code.payload_bits.wrapping_neg() % 8;
        }
        for (at, (&byte, used)) in payload.iter().zip(used).enumerate() {
            let known = if options.known_mask.is_null() { 0 } else { self.known_mask[at] & used };
            assert_eq!((byte & !used, (byte ^ self.payload[at]) & known), (0, 0));
        }
    }
}
