//! The part of `include/nrpolar.h` that the fuzz target calls, declared as a C program sees it.

// Nothing here names the crate, which would otherwise not be linked.
use nrpolar as _;

pub const OK: i32 = 0;
pub const UNCHECKED: i32 = 1;
pub const NO_SIGNAL: i32 = 3;
pub const ERROR_BACKEND_UNAVAILABLE: i32 = -10;
pub const ERROR_INTERNAL: i32 = -29;

pub const CHANNEL_DCI: u32 = 1;
pub const FLAG_UNPACKED: u32 = 1;
pub const FLAG_RECOVER_RNTI: u32 = 8;
/// Portable, AVX2 and AVX-512.
pub const BACKENDS: [u32; 3] = [1, 2, 3];

#[repr(C)]
pub struct Code([u8; 0]);

#[repr(C)]
pub struct Decoder([u8; 0]);

#[derive(Debug)]
#[repr(C)]
pub struct Options {
    pub strategy: u32,
    pub list_size: u32,
    pub precision: u32,
    pub check_bits: u32,
    pub flags: u32,
    pub max_mismatch: f32,
    pub rnti: u16,
    pub rntis: *const u16,
    pub rnti_count: usize,
    pub known_mask: *const u8,
    pub known_bits: *const u8,
    pub reserved: [u64; 8],
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct FrameResult {
    pub status: i32,
    pub rnti: u16,
    pub crc: u32,
    pub stop_crc_bit: u32,
    pub mismatch: f32,
    pub reserved: [u64; 4],
}

unsafe extern "C" {
    pub fn nrpolar_code_new(channel: u32, a: u32, g: u32, out: *mut *mut Code) -> i32;
    pub fn nrpolar_code_new_mother(n: u32, a: u32, crc_bits: u32, out: *mut *mut Code) -> i32;
    pub fn nrpolar_code_free(code: *mut Code);
    pub fn nrpolar_decoder_new(max_list_size: u32, backend: u32, out: *mut *mut Decoder) -> i32;
    pub fn nrpolar_decoder_free(decoder: *mut Decoder);
    pub fn nrpolar_encode(
        code: *const Code,
        rnti: u16,
        flags: u32,
        payload: *const u8,
        payload_len: usize,
        coded: *mut u8,
        coded_len: usize,
    ) -> i32;
}

/// `nrpolar_decode_*`.
type Decode<T> = unsafe extern "C" fn(
    *mut Decoder,
    *const Code,
    *const Options,
    *const T,
    usize,
    *mut u8,
    usize,
    *mut FrameResult,
) -> i32;

/// `nrpolar_decode_batch_*`.
type DecodeBatch<T> = unsafe extern "C" fn(
    *mut Decoder,
    *const Code,
    *const Options,
    usize,
    *const *const T,
    usize,
    *const *mut u8,
    usize,
    *mut FrameResult,
) -> i32;

/// A type of LLR, with its two functions.
pub trait Input: Sized {
    const DECODE: Decode<Self>;
    const DECODE_BATCH: DecodeBatch<Self>;
}

macro_rules! input {
    ($type:ty, $decode:ident, $decode_batch:ident) => {
        unsafe extern "C" {
            fn $decode(
                decoder: *mut Decoder,
                code: *const Code,
                options: *const Options,
                llr: *const $type,
                llr_len: usize,
                payload: *mut u8,
                payload_len: usize,
                result: *mut FrameResult,
            ) -> i32;
            fn $decode_batch(
                decoder: *mut Decoder,
                code: *const Code,
                options: *const Options,
                frames: usize,
                llrs: *const *const $type,
                llr_len: usize,
                payloads: *const *mut u8,
                payload_len: usize,
                results: *mut FrameResult,
            ) -> i32;
        }

        impl Input for $type {
            const DECODE: Decode<Self> = $decode;
            const DECODE_BATCH: DecodeBatch<Self> = $decode_batch;
        }
    };
}
input!(i8, nrpolar_decode_i8, nrpolar_decode_batch_i8);
input!(i16, nrpolar_decode_i16, nrpolar_decode_batch_i16);
input!(f32, nrpolar_decode_f32, nrpolar_decode_batch_f32);
