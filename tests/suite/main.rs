//! The tests of the Rust interface, as one binary.
//!
//! The tests under [`statistics`] count errors over many frames. The rest are light enough for an
//! emulator: `cargo test --release -- --skip statistics::`.

#[allow(dead_code, unused_imports)]
#[macro_use]
mod support;
#[allow(dead_code)]
mod reference;

mod configurations;
mod sweep;
mod vectors;
