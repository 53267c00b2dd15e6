//! The parts of the `nrpolar` program. They are public for its tests, and no interface to rely on.

// These macros panic if their stream is full or closed. `output` has what to use instead.
#![deny(clippy::print_stdout, clippy::print_stderr)]

pub mod arguments;
pub mod bound;
pub mod chart;
pub mod commands;
pub mod input;
pub mod output;
pub mod paper;
pub mod scrambling;
pub mod simulation;
pub mod statistics;
