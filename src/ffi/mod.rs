//! The C interface: checks and conversions over the Rust one. cbindgen turns this folder into
//! `include/nrpolar.h`, so the comments on its items are written for C callers.
//!
//! Every function has the same contract, which the header states once: a pointer is NULL or points to
//! as many elements as its length says, an output overlaps no other buffer, and a decoder is used by
//! one thread at a time.

#![allow(non_camel_case_types, clippy::missing_safety_doc, rustdoc::broken_intra_doc_links)]

mod status;

mod code;

mod cache;

mod options;

mod decoder;

mod decode;

mod scrambling;

mod bch;

mod list;

mod combine;

mod pdcch;

mod memory;
mod pointers;

use core::ffi::c_char;

// For the tests and the fuzz target, which call the C interface from Rust.
pub use self::{
    bch::*, cache::*, code::*, combine::*, decode::*, decoder::*, list::*, memory::*, options::*,
    pdcch::*, scrambling::*, status::*,
};

/// The version of the linked library, as "major.minor.patch". NRPOLAR_VERSION is the header's.
#[unsafe(no_mangle)]
pub extern "C" fn nrpolar_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
