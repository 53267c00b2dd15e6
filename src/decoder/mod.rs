//! The decoder. A frame goes one way, and [`schedule`] leads it:
//!
//! ```text
//! prepare   input      recover the rate, and scale the LLRs to a few bits
//! group     schedule   gather the frames that one path does not settle, to share the rows
//! search    kernel     find the likeliest paths
//! judge     verdict    choose one of them, or say why there is none
//! write     output     put the payload into the caller's buffer
//! ```
//!
//! [`handle`], [`combine`] and [`pdcch`] turn the calls of the interface into jobs for the scheduler.
//! Each step declares the memory that it works in, and [`memory`] lays those side by side.

pub(crate) mod combine;
mod handle;
mod input;
mod kernel;
mod known;
mod memory;
mod options;
mod outcome;
mod output;
pub(crate) mod pdcch;
mod schedule;
mod verdict;

pub use handle::Decoder;
pub(crate) use handle::{JOBS_AT_A_TIME, MOST_MEMORY_BYTES};
pub use input::Llr;
pub(crate) use input::Llrs;
pub(crate) use options::MAX_LIST_SIZE;
pub use options::{KnownBits, Options, Precision, Rnti, Strategy};
pub use outcome::{Outcome, Refusal, Verdict};
pub use pdcch::{PdcchCandidate, PdcchHit};
pub(crate) use schedule::Job;

/// For exponents of normal numbers.
#[inline(always)]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1))
}

/// A denormal would come out differently on a CPU that flushes those to zero.
#[inline(always)]
fn without_denormals(value: f64) -> f32 {
    if value >= f32::MIN_POSITIVE.into() { value as f32 } else { 0.0 }
}
