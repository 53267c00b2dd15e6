//! The part of `include/nrpolar.h` that the fuzz target calls, declared as a C program sees it.

use arbitrary::Arbitrary;
// Nothing here names the crate, which would otherwise not be linked.
use nrpolar as _;

pub const OK: i32 = 0;
pub const UNCHECKED: i32 = 1;
pub const CRC_FAILED: i32 = 2;
pub const NO_SIGNAL: i32 = 3;
pub const ERROR_BACKEND_UNAVAILABLE: i32 = -10;
pub const ERROR_INTERNAL: i32 = -29;
pub const ERROR_LIST_OF_TWO_BLOCKS: i32 = -31;

pub const CHANNEL_BCH: u32 = 0;
pub const CHANNEL_DCI: u32 = 1;
pub const FLAG_UNPACKED: u32 = 1;
pub const FLAG_RECOVER_RNTI: u32 = 8;
pub const FLAG_NEGATE: u32 = 16;
pub const FLAG_RECOVERED: u32 = 64;
pub const FLAG_STRICT_RNTI: u32 = 128;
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
    pub reserved: [u64; 7],
    pub max_false_alarm: f32,
    pub reserved_tail: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct FrameResult {
    pub status: i32,
    pub rnti: u16,
    pub crc: u32,
    pub stop_crc_bit: u32,
    pub mismatch: f32,
    pub refusal: u32,
    pub reserved: [u64; 3],
    pub false_alarm: f32,
    pub reserved_tail: u32,
}

#[derive(Default)]
#[repr(C)]
pub struct CodeInfo {
    pub payload_bits: u32,
    pub coded_bits: u32,
    pub blocks: u32,
    pub length: u32,
    pub block_bits: u32,
    pub block_coded_bits: u32,
    pub crc_bits: u32,
    pub rest: [u32; 9],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct BchPayload {
    pub frame_number: u16,
    pub mib: [u8; 3],
    pub half_frame: u8,
    pub block_index: u8,
    pub k_ssb_msb: u8,
    pub reserved_bits: u8,
}

unsafe extern "C" {
    pub fn nrpolar_code_new(channel: u32, a: u32, g: u32, out: *mut *mut Code) -> i32;
    pub fn nrpolar_code_new_mother(n: u32, a: u32, crc_bits: u32, out: *mut *mut Code) -> i32;
    pub fn nrpolar_code_new_custom(
        n: u32,
        is_information: *const u8,
        crc_bits: u32,
        out: *mut *mut Code,
    ) -> i32;
    pub fn nrpolar_code_get_info(code: *const Code, info: *mut CodeInfo) -> i32;
    pub fn nrpolar_bch_pack(
        cell_id: u32,
        max_blocks: u32,
        flags: u32,
        fields: *const BchPayload,
        payload: *mut u8,
        payload_len: usize,
    ) -> i32;
    pub fn nrpolar_bch_unpack(
        cell_id: u32,
        max_blocks: u32,
        flags: u32,
        payload: *const u8,
        payload_len: usize,
        fields: *mut BchPayload,
    ) -> i32;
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

/// `nrpolar_decode_list_*`.
type DecodeList<T> = unsafe extern "C" fn(
    *mut Decoder,
    *const Code,
    *const Options,
    *const T,
    usize,
    *const *mut u8,
    usize,
    *mut FrameResult,
    *mut usize,
) -> i32;

/// `nrpolar_bch_combine_*`.
type Combine<T> = unsafe extern "C" fn(
    *mut Decoder,
    *const Options,
    u32,
    u32,
    usize,
    *const *const T,
    usize,
    *const u16,
    *mut BchPayload,
    *mut FrameResult,
) -> i32;

/// A type of LLR, with its functions.
pub trait Input: Copy + for<'a> Arbitrary<'a> {
    const DECODE: Decode<Self>;
    const DECODE_BATCH: DecodeBatch<Self>;
    const DECODE_LIST: DecodeList<Self>;
    const COMBINE: Combine<Self>;

    /// Saturates.
    fn times(self, factor: i8) -> Self;
}

macro_rules! input {
    ($type:ty, $decode:ident, $decode_batch:ident, $decode_list:ident, $combine:ident) => {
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
            fn $decode_list(
                decoder: *mut Decoder,
                code: *const Code,
                options: *const Options,
                llr: *const $type,
                llr_len: usize,
                payloads: *const *mut u8,
                payload_len: usize,
                results: *mut FrameResult,
                count: *mut usize,
            ) -> i32;
            fn $combine(
                decoder: *mut Decoder,
                options: *const Options,
                cell_id: u32,
                max_blocks: u32,
                bursts: usize,
                llrs: *const *const $type,
                llr_len: usize,
                frame_offsets: *const u16,
                fields: *mut BchPayload,
                result: *mut FrameResult,
            ) -> i32;
        }

        impl Input for $type {
            const DECODE: Decode<Self> = $decode;
            const DECODE_BATCH: DecodeBatch<Self> = $decode_batch;
            const DECODE_LIST: DecodeList<Self> = $decode_list;
            const COMBINE: Combine<Self> = $combine;

            fn times(self, factor: i8) -> Self {
                (f32::from(self) * f32::from(factor)) as Self
            }
        }
    };
}
input!(
    i8,
    nrpolar_decode_i8,
    nrpolar_decode_batch_i8,
    nrpolar_decode_list_i8,
    nrpolar_bch_combine_i8
);
input!(
    i16,
    nrpolar_decode_i16,
    nrpolar_decode_batch_i16,
    nrpolar_decode_list_i16,
    nrpolar_bch_combine_i16
);
input!(
    f32,
    nrpolar_decode_f32,
    nrpolar_decode_batch_f32,
    nrpolar_decode_list_f32,
    nrpolar_bch_combine_f32
);
