//! Monte Carlo measurement of error rates and false alarms.

mod chunk;
pub mod counts;
pub mod experiment;
pub mod fading;
pub mod log;
pub mod noise;
mod row;
mod sheet;
pub mod snr;
