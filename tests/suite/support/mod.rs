//! What the tests share: a transmitter, a receiver and the outside reference data.

#[macro_use]
mod options;

pub mod bits;
pub mod broadcast;
pub mod corpus;
pub mod custom;
pub mod receiver;
pub mod shared;
pub mod slot;
pub mod transmitter;

use nrpolar::{Channel, Code, Options, Precision, Rnti, Strategy};
use rand::SeedableRng;

pub use receiver::{Received, Receiver};
pub use transmitter::{Awgn, Message};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub const CK: Strategy = Strategy::CheckAndKeep;
pub const CR: Strategy = Strategy::CheckAndRemove;
pub const CS: Strategy = Strategy::CheckAndSelect;
pub const STRATEGIES: [Strategy; 3] = [CK, CR, CS];
pub const LIST_SIZES: [usize; 6] = [1, 2, 4, 8, 16, 32];
pub const PRECISIONS: [Precision; 2] = [Precision::I8, Precision::I16];

/// The RNTI of every DCI, unless a test names another.
pub const RNTI: u16 = 0x4601;

pub fn default_options() -> Options<'static> {
    options!(Options::default() => rnti: Rnti::One(RNTI))
}

/// The generator of every test. No test depends on its seed, which `NRPOLAR_SEED` changes.
pub fn random() -> Random {
    let seed = std::env::var("NRPOLAR_SEED").map_or(Ok(0), |seed| seed.parse());
    Random::seed_from_u64(seed.expect("NRPOLAR_SEED is a number"))
}

pub fn bch() -> Code {
    Code::new(Channel::Bch, 32, 864).unwrap()
}

pub fn dci(payload_bits: usize, coded_bits: usize) -> Code {
    Code::new(Channel::Dci, payload_bits, coded_bits).unwrap()
}

pub fn uci(payload_bits: usize, coded_bits: usize) -> Code {
    Code::new(Channel::Uci, payload_bits, coded_bits).unwrap()
}

/// A code's sizes, for a failure message.
pub fn describe(code: &Code) -> String {
    format!("A={} G={} CRC{}", code.payload_bits(), code.coded_bits(), code.crc_bits())
}
