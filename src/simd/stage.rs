//! The functions that a profile shows: one for each stage and backend, under the stage's name.

/// A name under which [`Isa::enter`](super::Isa::enter) runs some work. [`stages!`] declares one.
///
/// An unsafe function requires its backend of the CPU.
pub(crate) trait Stage {
    fn portable<R>(body: impl FnOnce() -> R) -> R;
    fn portable_step<R>(body: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(body: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2_step<R>(body: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(body: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512_step<R>(body: impl FnOnce() -> R) -> R;
}

/// Makes each type a [`Stage`]. A generic function's symbol would not tell its types apart.
macro_rules! stages {
    (@with $features:literal $stage:ident $step:ident) => {
        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        #[target_feature(enable = $features)]
        unsafe fn $stage<R>(body: impl FnOnce() -> R) -> R {
            body()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline]
        #[target_feature(enable = $features)]
        unsafe fn $step<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
    };
    ($($name:ty),+ $(,)?) => {$(
        impl $crate::simd::Stage for $name {
            #[inline(never)]
            fn portable<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[inline]
            fn portable_step<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            stages!(@with "avx2,bmi1,bmi2,lzcnt,popcnt" avx2 avx2_step);
            stages!(@with "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt" avx512 avx512_step);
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
