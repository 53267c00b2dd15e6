//! The backend that every CPU has: one kind of 128-bit register, and pairs of it.

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
use super::neon::Quad;
use super::pair::Pair;
#[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
use super::portable::Quad;
use super::{Isa, Lane, Routine};

pub(super) struct Baseline;

impl Isa for Baseline {
    type Bytes16<T: Lane> = Quad<T>;
    type Bytes32<T: Lane> = Pair<Quad<T>>;
    type Bytes64<T: Lane> = Pair<Pair<Quad<T>>>;
    type Register<T: Lane> = Quad<T>;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    type Stride<T: Lane> = Pair<Quad<T>>;
    #[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
    type Stride<T: Lane> = Quad<T>;
    type Samples = Quad<u16>;

    #[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
    const HAS_BYTE_SHUFFLE: bool = super::portable::HAS_BYTE_SHUFFLE;

    #[inline(always)]
    fn enter<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        S::portable(body)
    }

    #[inline(always)]
    fn step<S: Routine, R>(body: impl FnOnce() -> R) -> R {
        S::portable_step(body)
    }
}
