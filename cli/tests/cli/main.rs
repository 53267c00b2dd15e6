//! The program's tests, in one binary so that it is linked once.

mod bound;
mod decode;
mod encode_and_info;
mod fuzz;
mod noise;
mod paper;
mod reading;
mod samples;
mod simulate;
mod support;
