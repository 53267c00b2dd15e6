//! The tests of the library, as one binary.
//!
//! Those under [`statistics`] count errors over many frames. The rest are light enough for an
//! emulator: `cargo test --release -- --skip statistics::`.

mod reference;
#[macro_use]
mod support;

mod agreement;
mod arguments;
mod bch_payload;
#[cfg(feature = "ffi")]
mod c_interface;
mod cache;
mod combining;
mod configurations;
mod custom_codes;
mod final_list;
mod hard_inputs;
mod known_bits;
mod linked;
mod metric;
mod negate;
mod one_path;
mod overlaps;
mod pdcch;
mod recovered;
mod refusals;
mod rnti;
mod scrambling;
mod statistics;
mod sweep;
mod valid_impostors;
mod vectors;
