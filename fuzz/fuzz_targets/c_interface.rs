//! Drives the C interface with arbitrary configurations, options and LLRs. The test suite runs the
//! same body on seeded bytes.

#![no_main]

#[path = "../../tests/suite/c_interface/cache.rs"]
mod cache;
#[path = "../../tests/suite/c_interface/call.rs"]
mod call;
#[path = "../../tests/suite/c_interface/combining.rs"]
mod combining;
#[path = "../../tests/suite/c_interface/exercise.rs"]
mod exercise;
#[path = "../../tests/suite/c_interface/handles.rs"]
mod handles;
#[path = "../../tests/suite/c_interface/input.rs"]
mod input;
#[path = "../../tests/suite/c_interface/scrambling.rs"]
mod scrambling;
#[path = "../../tests/suite/c_interface/search.rs"]
mod search;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::run(bytes);
    cache::run(bytes);
    scrambling::run(bytes);
    search::run(bytes);
});
