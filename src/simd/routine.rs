//! The functions that a profile shows: one for each routine and backend, under the routine's name.

/// A name under which [`Isa::enter`](super::Isa::enter) runs some work. [`routines!`] declares one.
///
/// Each method runs `body` with one backend's instructions enabled. The caller of an unsafe method
/// must have checked that the CPU has them.
pub(crate) trait Routine {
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

/// Makes each type a [`Routine`]. The methods are written out for each type so that its name is in
/// their symbols: a generic function would show in a profile under one name for all routines.
///
/// The routines that are marked `typical:` are those of a strong frame. They share a section, and so lie side by
/// side, away from rare routines and from the other backends. A cold call then has fewer pages to fetch.
macro_rules! routines {
    (@with $features:literal $routine:ident $step:ident $(#[$place:meta])?) => {
        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        #[target_feature(enable = $features)]
        $(#[$place])?
        unsafe fn $routine<R>(body: impl FnOnce() -> R) -> R {
            body()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline]
        #[target_feature(enable = $features)]
        unsafe fn $step<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
    };
    (@one $name:ty $(, $place:meta)?) => {
        impl $crate::simd::Routine for $name {
            #[inline(never)]
            $(#[cfg_attr(not(target_arch = "x86_64"), $place)])?
            fn portable<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[inline]
            fn portable_step<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            routines!(@with "avx2,bmi1,bmi2,lzcnt,popcnt" avx2 avx2_step $(#[$place])?);
            routines!(@with "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt" avx512 avx512_step);
        }
    };
    (typical: $($name:ty),+) => {$(
        // SAFETY: the section holds code alone, so the linker puts it beside `.text`.
        routines!(@one $name, cfg_attr(target_os = "linux", unsafe(link_section = "nrpolar_typical")));
    )+};
    ($($name:ty),+ $(,)?) => {$(routines!(@one $name);)+};
}
pub(crate) use routines;

/// Tells the optimiser that the branch which calls this is rare. Vector registers do not survive a
/// call, and the optimiser then saves them in that branch alone, and not on the usual path.
#[cold]
#[inline(always)]
pub(crate) fn rarely() {}

/// Runs an expression as the routine `$routine`: see [`Isa::enter`](super::Isa::enter).
macro_rules! enter {
    ($isa:ty, $routine:ty, $body:expr) => {
        <$isa as $crate::simd::Isa>::enter::<$routine, _>(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use enter;
