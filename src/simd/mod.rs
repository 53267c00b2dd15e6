//! Vector operations for each instruction set, and the choice among them at run time.
//!
//! Everything else is written once, generic over an [`Isa`]. The x86 types are private to this
//! module, and only [`Simd`] hands them out, after the CPU has been checked. So wherever one of them
//! exists, its instructions do too.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(nrpolar_avx512_model)]
mod avx512_model;
mod baseline;
#[cfg(target_arch = "x86_64")]
mod detect;
mod gather;
mod intrinsics;
#[cfg(any(target_feature = "neon", nrpolar_thumbv7neon))]
mod neon;
#[cfg(all(target_arch = "arm", any(target_feature = "neon", nrpolar_thumbv7neon)))]
mod neon32;
mod operations;
mod pair;
mod plain;
#[cfg(not(any(target_feature = "neon", nrpolar_thumbv7neon)))]
mod portable;
mod routine;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use gather::{BitOrder, NO_BIT, gather_bits};
pub(crate) use operations::{Arithmetic, Lane, Logic, Scaling, Shuffles, Summaries};
pub(crate) use plain::{Plain, plain_structs};
pub(crate) use routine::{Routine, enter, rarely, routines};
pub(crate) use vector::{
    Greatest, LaneBits, Least, MAX_BYTES, PART, Parity, Reduction, Sum, Vector, bytes,
    from_first_bytes, lanes, mask_of_bits,
};

use crate::Error;

/// The vector instructions that a decoder uses. Every backend gives the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// 128-bit vectors: NEON on ARM, SSE2 on x86-64, and scalar code on other CPUs.
    Portable,
    /// AVX2, with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
}

impl Backend {
    /// Whether this CPU can run the backend.
    pub fn is_available(self) -> bool {
        Simd::new(self).is_ok()
    }

    /// `"auto"`, `"portable"`, `"avx2"` or `"avx512"`.
    pub fn name(self) -> &'static str {
        self.c_name().to_str().expect("the names are ASCII")
    }

    pub(crate) fn c_name(self) -> &'static core::ffi::CStr {
        match self {
            Self::Auto => c"auto",
            Self::Portable => c"portable",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
        }
    }
}

/// An instruction set: its vectors, by size.
pub(crate) trait Isa {
    type Bytes16<T: Lane>: Vector<Lane = T>;
    type Bytes32<T: Lane>: Vector<Lane = T>;
    type Bytes64<T: Lane>: Vector<Lane = T>;
    /// The widest vector that is one register.
    type Register<T: Lane>: Vector<Lane = T>;
    /// The vector that a long loop handles in one pass: a register, or two with NEON, which loads
    /// and stores a pair in one instruction.
    type Stride<T: Lane>: Vector<Lane = T>;
    /// The register of 16-bit lanes in which input LLRs are scaled and summed.
    type Samples: Scaling;

    /// Whether the instruction set shuffles bytes in one instruction. Without that, the kernel keeps
    /// its loops rolled, since unrolled code would be long and no faster.
    const HAS_BYTE_SHUFFLE: bool = true;

    /// Runs `body` in a function of its own, named after `S`, that may use the instruction set.
    ///
    /// The compiler emits the instructions in place only in code that is inlined into such a
    /// function. Elsewhere each vector operation becomes a call. So `body`, and all that it calls on
    /// vectors, must be `#[inline(always)]`.
    fn enter<S: Routine, R>(body: impl FnOnce() -> R) -> R;

    /// Like `enter`, but the optimiser may inline the function after it has simplified it alone.
    /// This buys build time: given a whole routine in one piece, older compilers never finish.
    fn step<S: Routine, R>(body: impl FnOnce() -> R) -> R;
}

/// Work that is generic over the instruction set.
pub(crate) trait Task {
    type Output;

    /// Does the work. It is called outside [`Isa::enter`], so it must enter before it uses vectors.
    fn run<I: Isa>(self) -> Self::Output;
}

/// A backend that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Simd(Backend);

impl Simd {
    pub(crate) fn new(backend: Backend) -> Result<Self, Error> {
        match backend {
            Backend::Auto => Ok(Self::best()),
            Backend::Portable => Ok(Self(backend)),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 if avx2::is_available() => Ok(Self(backend)),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 if avx512::is_available() => Ok(Self(backend)),
            _ => Err(Error::BackendUnavailable),
        }
    }

    #[inline]
    pub(crate) fn best() -> Self {
        const BY_SPEED: [Backend; 3] = [Backend::Avx512, Backend::Avx2, Backend::Portable];
        let find = || BY_SPEED.iter().take_while(|&&backend| Self::new(backend).is_err()).count();
        // The standard library remembers the CPU's features, but to ask for each takes a tenth of a short encode.
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let find = || {
            use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
            static FOUND: AtomicUsize = AtomicUsize::new(usize::MAX);
            if FOUND.load(Relaxed) >= BY_SPEED.len() {
                rarely();
                FOUND.store(find(), Relaxed);
            }
            FOUND.load(Relaxed)
        };
        Self(BY_SPEED[find()])
    }

    pub(crate) fn backend(self) -> Backend {
        self.0
    }

    /// Runs `task` on vectors of at most 256 bits. Only a large group of frames can fill wider ones,
    /// and on some CPUs they slow all other instructions down.
    #[inline(always)]
    pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 | Backend::Avx512 => task.run::<avx2::Avx2>(),
            _ => task.run::<baseline::Baseline>(),
        }
    }

    /// Runs `task` on 512-bit vectors, which the backend must have.
    #[inline(always)]
    pub(crate) fn run_on_512_bits<T: Task>(self, task: T) -> T::Output {
        #[cfg(target_arch = "x86_64")]
        if self.0 == Backend::Avx512 {
            return task.run::<avx512::Avx512>();
        }
        drop(task);
        unreachable!("the backend has no such vectors")
    }

    /// The size in bytes of the widest vector that a group of frames may share. It is 0 without a
    /// byte shuffle, where a group would be no faster than its frames one by one.
    pub(crate) fn batch_bytes(self) -> usize {
        match self.0 {
            Backend::Avx512 => 64,
            Backend::Avx2 => 32,
            _ if baseline::Baseline::HAS_BYTE_SHUFFLE => 16,
            _ => 0,
        }
    }
}
