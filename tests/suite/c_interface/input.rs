//! The three types of LLR, each with its C functions.

use arbitrary::Arbitrary;
use nrpolar::ffi::*;

/// `nrpolar_decode_*`.
type Decode<T> = unsafe extern "C" fn(
    *mut nrpolar_decoder,
    *const nrpolar_code,
    *const nrpolar_options,
    *const T,
    usize,
    *mut u8,
    usize,
    *mut nrpolar_result,
) -> i32;

/// `nrpolar_decode_batch_*`.
type DecodeBatch<T> = unsafe extern "C" fn(
    *mut nrpolar_decoder,
    *const nrpolar_code,
    *const nrpolar_options,
    usize,
    *const *const T,
    usize,
    *const *mut u8,
    usize,
    *mut nrpolar_result,
) -> i32;

/// `nrpolar_decode_list_*`.
type DecodeList<T> = unsafe extern "C" fn(
    *mut nrpolar_decoder,
    *const nrpolar_code,
    *const nrpolar_options,
    *const T,
    usize,
    *const *mut u8,
    usize,
    *mut nrpolar_result,
    *mut usize,
) -> i32;

/// `nrpolar_bch_combine_*`.
type Combine<T> = unsafe extern "C" fn(
    *mut nrpolar_decoder,
    *const nrpolar_options,
    u32,
    u32,
    usize,
    *const *const T,
    usize,
    *const u16,
    *mut nrpolar_bch_payload,
    *mut nrpolar_result,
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
