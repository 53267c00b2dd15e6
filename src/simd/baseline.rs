//! The backend that every CPU has: one kind of 128-bit register, and pairs of it.

#[cfg(any(target_feature = "neon", nrpolar_thumbv7neon))]
use super::neon::{HAS_BYTE_SHUFFLE, Quad, Stride};
use super::pair::Pair;
#[cfg(not(any(target_feature = "neon", nrpolar_thumbv7neon)))]
use super::portable::{HAS_BYTE_SHUFFLE, Quad, Stride};
use super::{Isa, Lane, Routine};

pub(super) struct Baseline;

impl Isa for Baseline {
    type Bytes16<T: Lane> = Quad<T>;
    type Bytes32<T: Lane> = Pair<Quad<T>>;
    type Bytes64<T: Lane> = Pair<Pair<Quad<T>>>;
    type Register<T: Lane> = Quad<T>;
    type Stride<T: Lane> = Stride<T>;
    type Samples = Quad<u16>;

    const HAS_BYTE_SHUFFLE: bool = HAS_BYTE_SHUFFLE;

    #[inline(always)]
    fn enter<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        S::portable(body)
    }

    #[inline(always)]
    fn step<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        S::portable_step(body)
    }
}
