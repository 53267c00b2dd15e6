//! A fixed-point SIMD list decoder, and the encoder, for the polar codes of 5G NR (TS 38.212).
//!
//! A [`Code`] describes a channel's configuration and encodes. A [`Decoder`] is one thread's working
//! memory. [`Options`] choose the strategy, the list size and the rest on each call.
//!
//! ```
//! use nrpolar::{Backend, BitLayout, Channel, Code, Decoder, Options, Rnti, Verdict};
//!
//! let code = Code::new(Channel::Dci, 39, 432)?;
//! let sent = [0xC0, 0xFF, 0xEE, 0x12, 0x34];
//! let mut coded = [0; 432 / 8];
//! code.encode(0x4601, BitLayout::Packed, &sent, &mut coded)?;
//!
//! // A positive LLR means bit 0. Any scale works.
//! let llrs: Vec<i8> =
//!     (0..432).map(|bit| if coded[bit / 8] << (bit % 8) < 0x80 { 20 } else { -20 }).collect();
//!
//! let mut decoder = Decoder::new(8, Backend::Auto)?;
//! let mut options = Options::default();
//! options.rnti = Rnti::One(0x4601);
//! let mut received = [0; 5];
//! let outcome = decoder.decode(&code, &options, &llrs, &mut received)?;
//! assert_eq!((outcome.verdict, received), (Verdict::Decoded, sent));
//! # Ok::<(), nrpolar::Error>(())
//! ```
//!
//! Unoptimised, the kernel is very slow and needs up to a megabyte of stack. A crate that depends on
//! this one should set `opt-level = 3` under `[profile.dev.package.nrpolar]`.
//!
//! C and C++ callers use `include/nrpolar.h`, a thin layer over this interface.
//!
//! The crate is `no_std`. The feature `alloc` adds `Decoder::new` and `CodeCache::new`. The default
//! feature `std` adds those, `Decoder::combine_bch`, and the choice of an x86 backend at run time.

#![cfg_attr(not(test), no_std)]
#![cfg_attr(
    any(test, not(feature = "ffi"), not(feature = "std")),
    allow(dead_code, unused_imports, reason = "std or the C layer, which use them, is left out")
)]

#[cfg(target_endian = "big")]
compile_error!("nrpolar reads the bytes of its lanes in little-endian order");

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(all(feature = "std", not(test)))]
extern crate std;

mod bits;
mod cache;
mod code;
mod decoder;
mod encoder;
mod error;
// Its exported functions would make the unit tests compile every form of the kernel again.
#[cfg(all(feature = "ffi", not(test)))]
#[doc(hidden)]
pub mod ffi;
mod scrambling;
mod simd;

pub use bits::BitLayout;
pub use cache::CodeCache;
pub use code::{BchPayload, Channel, Code, RateMatching, Role};
pub use decoder::{
    Decoder, KnownBits, Llr, Options, Outcome, PdcchCandidate, PdcchHit, Precision, Refusal, Rnti,
    Strategy, Verdict,
};
pub use error::Error;
pub use scrambling::{descramble, scramble};
pub use simd::Backend;
