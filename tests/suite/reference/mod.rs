//! Plain, slow statements of what the library should compute. They share nothing with it but the
//! standard's tables, which the known answers pin.

mod bch_payload;
mod chain;
mod decoder;
mod gold;
#[allow(dead_code)]
#[path = "../../../src/code/tables.rs"]
mod tables;

pub use bch_payload::scrambled_bch_payload;
pub use chain::{Chain, interleave_coded_bits};
pub use decoder::ReferenceDecoder;
pub use gold::gold_sequence;
