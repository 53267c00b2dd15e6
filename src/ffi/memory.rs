//! Where a handle lives: in the caller's memory, or in memory from `malloc`.

use core::ffi::c_void;
use core::ptr::{self, NonNull};

use super::pointers::{checked, store};
use super::status::{Mistake, NRPOLAR_OK, as_status, nrpolar_status};
use crate::Error;

/// The alignment of the memory that the _init functions take. An array of uint64_t has it
/// on 64-bit targets, and so has anything from malloc.
pub const NRPOLAR_MEMORY_ALIGNMENT: usize = 8;

/// Whether static memory of `bound` bytes holds `size` bytes, with at most a quarter as many to spare.
pub(super) const fn is_close_bound(bound: usize, size: usize) -> bool {
    size <= bound && bound <= size + size / 4
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    #[cfg(feature = "std")]
    Malloc,
    Caller {
        memory: *mut c_void,
        length: usize,
    },
}

impl Source {
    pub(super) fn is_malloc(self) -> bool {
        !matches!(self, Self::Caller { .. })
    }

    /// Zeroed room of `size` bytes that starts with a `T`. Zeroing also maps every page now, and
    /// not in the first decode.
    ///
    /// # Safety
    ///
    /// The caller's memory is NULL, or `length` bytes that nothing else uses.
    pub(super) unsafe fn zeroed<T>(self, size: usize) -> Result<NonNull<T>, Mistake> {
        const { assert!(align_of::<T>() <= NRPOLAR_MEMORY_ALIGNMENT) };
        #[repr(align(8))]
        struct Aligned;

        let room: NonNull<u8> = match self {
            #[cfg(feature = "std")]
            Self::Malloc => {
                // SAFETY: `malloc` takes any size. Unlike Rust's allocator, it reports failure.
                NonNull::new(unsafe { libc::malloc(size) }).ok_or(Error::OutOfMemory)?.cast()
            }
            Self::Caller { memory, length } => {
                let room = checked(memory.cast::<Aligned>())?;
                if length < size {
                    return Err(Error::MemorySize.into());
                }
                room.cast()
            }
        };
        // Hidden from the optimiser, which would fuse this with `malloc` into a lazy `calloc`.
        // SAFETY: either way the room has `size` bytes.
        unsafe { core::hint::black_box(room).write_bytes(0, size) };
        Ok(room.cast())
    }
}

/// Sets `*out` to what `make` gives, or to NULL if that fails.
///
/// # Safety
///
/// `out` is NULL or writable.
pub(super) unsafe fn hand_out<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<NonNull<T>, Mistake>,
) -> nrpolar_status {
    // SAFETY: the caller's promise.
    as_status(|| unsafe {
        store(out, ptr::null_mut())?;
        store(out, make()?.as_ptr())?;
        Ok(NRPOLAR_OK)
    })
}
