//! The program's tests, in one binary so that it is linked once.

mod archives;
mod bound;
mod decode;
mod encode_and_info;
mod fading;
mod faults;
mod fuzz;
mod logs;
mod misreads;
mod noise;
mod paper;
mod reading;
mod receiving;
mod resuming;
mod samples;
mod scrambled;
mod simulate;
mod sizes;
mod streaming;
mod support;
mod tables;
