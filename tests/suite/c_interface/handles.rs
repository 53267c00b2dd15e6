//! Codes and decoders, from any bytes.

use std::ptr;

use arbitrary::{Arbitrary, Result, Unstructured};
use nrpolar::ffi::*;

/// In place of a channel.
const MOTHER: u32 = 7;
const CUSTOM: u32 = 8;

/// Usually `legal`.
pub fn usually<'a, T: Arbitrary<'a>>(legal: T, bytes: &mut Unstructured<'a>) -> Result<T> {
    if bytes.arbitrary::<u8>()? < 250 { Ok(legal) } else { bytes.arbitrary() }
}

pub struct Code {
    pub handle: *mut nrpolar_code,
    pub info: nrpolar_code_info,
    pub is_dci: bool,
}

impl Code {
    pub fn new(bytes: &mut Unstructured) -> Result<std::result::Result<Self, i32>> {
        let channel = usually(
            *bytes.choose(&[0, 1, 1, 1, 2, 2, 2, 3, 4, 5, 6, MOTHER, CUSTOM, CUSTOM])?,
            bytes,
        )?;
        let a: u32 = match channel {
            0 | 3 => 32,
            2 if bytes.ratio(1, 3)? => bytes.int_in_range(11..=1707)?,
            2 => bytes.int_in_range(11..=30)?,
            _ => bytes.int_in_range(0..=141)?,
        };
        let g = match channel {
            0 => 864,
            3 => *bytes.choose(&[1386, 1782])?,
            MOTHER | CUSTOM => 32 << bytes.int_in_range(0..=5)?,
            _ if bytes.ratio(1, 8)? => bytes.int_in_range(0..=16386)?,
            _ => bytes.int_in_range(a..=4 * a + 250)?,
        };
        let (a, g) = (usually(a, bytes)?, usually(g, bytes)?);
        let crc_bits = usually(*bytes.choose(&[6, 11, 24, 0])?, bytes)?;
        let is_information = if channel == CUSTOM { any_set(bytes)? } else { Vec::new() };

        let mut handle = ptr::dangling_mut();
        // SAFETY: `handle` is room for a pointer, and the set is as long as the longest code.
        let status = unsafe {
            match channel {
                MOTHER => nrpolar_code_new_mother(g, a, crc_bits, &mut handle),
                CUSTOM => {
                    nrpolar_code_new_custom(g, is_information.as_ptr(), crc_bits, &mut handle)
                }
                _ => nrpolar_code_new(channel, a, g, &mut handle),
            }
        };
        assert!(status <= NRPOLAR_OK && handle.is_null() == (status < NRPOLAR_OK));
        Ok(if status < NRPOLAR_OK { Err(status) } else { Ok(Self::own(handle, channel)) })
    }

    pub fn bch() -> Self {
        Self::legal(NRPOLAR_CHANNEL_BCH, 32, 864)
    }

    pub fn legal(channel: u32, payload_bits: u32, coded_bits: u32) -> Self {
        let mut handle = ptr::null_mut();
        // SAFETY: `handle` is room for a pointer.
        unsafe { nrpolar_code_new(channel, payload_bits, coded_bits, &mut handle) };
        Self::own(handle, channel)
    }

    fn own(handle: *mut nrpolar_code, channel: u32) -> Self {
        let mut info = nrpolar_code_info::default();
        // SAFETY: the code is NULL or lives.
        assert_eq!(unsafe { nrpolar_code_get_info(handle, &mut info) }, NRPOLAR_OK);
        Self { handle, info, is_dci: channel == NRPOLAR_CHANNEL_DCI }
    }

    /// One bit a byte.
    pub fn encode(&self, rnti: u16, flags: u32, payload: &[u8]) -> Vec<u8> {
        let mut coded = vec![0; self.info.coded_bits as usize];
        let (input, output) = (payload.as_ptr(), coded.as_mut_ptr());
        // SAFETY: the code lives, and each buffer comes with its length.
        let status = unsafe {
            nrpolar_encode(self.handle, rnti, flags, input, payload.len(), output, coded.len())
        };
        assert_eq!(status, NRPOLAR_OK);
        match flags & NRPOLAR_FLAG_UNPACKED {
            0 => (0..coded.len()).map(|bit| coded[bit / 8] >> (7 - bit % 8) & 1).collect(),
            _ => coded,
        }
    }
}

/// A repeating pattern of runs, now and then with one byte of any value.
fn any_set(bytes: &mut Unstructured) -> Result<Vec<u8>> {
    let (pattern, period): (u128, usize) = (bytes.arbitrary()?, bytes.int_in_range(1..=128)?);
    let run = 1 << bytes.int_in_range(0..=9_u32)?.saturating_sub(4);
    let mut set: Vec<u8> = (0..1024).map(|at| (pattern >> (at / run % period)) as u8 & 1).collect();
    let at = bytes.choose_index(32)?;
    set[at] = usually(set[at], bytes)?;
    Ok(set)
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: made by `nrpolar_code_new`, and freed once.
        unsafe { nrpolar_code_free(self.handle) }
    }
}

pub struct Decoder(pub *mut nrpolar_decoder);

impl Decoder {
    /// One for each backend that the CPU has, the portable one first.
    pub fn all(max_list_size: u32) -> Vec<Self> {
        (NRPOLAR_BACKEND_PORTABLE..=NRPOLAR_BACKEND_AVX512)
            .filter_map(|backend| Self::new(max_list_size, backend))
            .collect()
    }

    fn new(max_list_size: u32, backend: u32) -> Option<Self> {
        let mut handle = ptr::null_mut();
        // SAFETY: `handle` is room for a pointer.
        let status = unsafe { nrpolar_decoder_new(max_list_size, backend, &mut handle) };
        assert!(status == NRPOLAR_OK || status == NRPOLAR_ERROR_BACKEND_UNAVAILABLE);
        (status == NRPOLAR_OK).then_some(Self(handle))
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // SAFETY: NULL or made by `nrpolar_decoder_new`, and freed once.
        unsafe { nrpolar_decoder_free(self.0) }
    }
}
