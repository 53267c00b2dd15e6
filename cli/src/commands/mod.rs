//! A module for each command: its flags, and what it does with them.

pub mod decode;
pub mod encode;
pub mod info;
pub mod simulate;
