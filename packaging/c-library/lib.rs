//! `libnrpolar.a` and `libnrpolar.so`. All their functions come from the main package's `src/ffi`.

#![no_std]

extern crate library;

// Only the standard library can unwind a panic.
#[cfg(any(feature = "std", panic = "unwind"))]
extern crate std;

/// Without the standard library, a fault in nrpolar ends in a function that the user defines.
#[cfg(not(any(feature = "std", panic = "unwind")))]
#[panic_handler]
fn fatal(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        fn nrpolar_fatal();
    }
    // It must not return. If it does, the loop keeps the faulty call from going on.
    loop {
        // SAFETY: the header gives the function this signature.
        unsafe { nrpolar_fatal() }
    }
}
