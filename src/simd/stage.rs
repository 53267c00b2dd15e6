//! The functions that a profile shows: one for each stage and backend, under the stage's name.

/// A name under which [`Isa::enter`](super::Isa::enter) runs some work. [`stages!`] declares one.
pub(crate) trait Stage {
    fn portable<R>(body: impl FnOnce() -> R) -> R;

    /// # Safety
    ///
    /// The CPU has the AVX2 backend.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(body: impl FnOnce() -> R) -> R;

    /// # Safety
    ///
    /// The CPU has the AVX-512 backend.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(body: impl FnOnce() -> R) -> R;
}

/// Makes each type a [`Stage`]. A generic function's symbol would not tell its types apart.
macro_rules! stages {
    ($($name:ty),+ $(,)?) => {$(
        impl $crate::simd::Stage for $name {
            #[inline(never)]
            fn portable<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[cfg(target_arch = "x86_64")]
            #[inline(never)]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            unsafe fn avx2<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[cfg(target_arch = "x86_64")]
            #[inline(never)]
            #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
            unsafe fn avx512<R>(body: impl FnOnce() -> R) -> R {
                body()
            }
        }
    )+};
}
pub(crate) use stages;

/// Marks its branch as rare, so that the usual one need not keep vectors out of a call's way.
#[cold]
#[inline(always)]
pub(crate) fn rarely() {}

/// Runs an expression as the stage `$stage`: see [`Isa::enter`](super::Isa::enter).
macro_rules! enter {
    ($isa:ty, $stage:ty, $body:expr) => {
        <$isa as $crate::simd::Isa>::enter::<$stage, _>(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use enter;

/// Runs an expression as one step of a stage: see [`Isa::step`](super::Isa::step).
macro_rules! step {
    ($isa:ty, $body:expr) => {
        <$isa as $crate::simd::Isa>::step(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use step;
