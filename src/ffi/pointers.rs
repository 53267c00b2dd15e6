//! The one place where the caller's pointers are checked and become references.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::status::{Mistake, NRPOLAR_ERROR_ALIGNMENT, NRPOLAR_ERROR_NULL_POINTER};
use crate::bits::fill_payload;
use crate::decoder::Llrs;

pub(super) fn checked<T>(pointer: *const T) -> Result<NonNull<T>, Mistake> {
    match NonNull::new(pointer.cast_mut()) {
        None => Err(Mistake(NRPOLAR_ERROR_NULL_POINTER)),
        Some(pointer) if !pointer.is_aligned() => Err(Mistake(NRPOLAR_ERROR_ALIGNMENT)),
        Some(pointer) => Ok(pointer),
    }
}

/// # Safety
///
/// `pointer` is NULL, or points to a `T` that nothing changes during `'a`.
pub(super) unsafe fn shared<'a, T>(pointer: *const T) -> Result<&'a T, Mistake> {
    // SAFETY: not NULL and aligned; the caller promises the rest.
    checked(pointer).map(|pointer| unsafe { pointer.as_ref() })
}

/// # Safety
///
/// `pointer` is NULL, or points to a `T` that nothing else touches during `'a`.
pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T) -> Result<&'a mut T, Mistake> {
    // SAFETY: not NULL and aligned; the caller promises the rest.
    checked(pointer).map(|mut pointer| unsafe { pointer.as_mut() })
}

/// # Safety
///
/// As [`shared`], for `length` elements.
pub(super) unsafe fn input<'a, T>(pointer: *const T, length: usize) -> Result<&'a [T], Mistake> {
    // SAFETY: not NULL and aligned; the caller promises the rest.
    checked(pointer).map(|start| unsafe { core::slice::from_raw_parts(start.as_ptr(), length) })
}

/// Borrows LLRs of the same type as `sample`, for a call that is compiled once for all types.
///
/// # Safety
///
/// As [`input`], for `length` of that type.
#[inline(always)]
pub(super) unsafe fn llrs_like<'a>(
    sample: Llrs,
    pointer: *const u8,
    length: usize,
) -> Result<Llrs<'a>, Mistake> {
    // SAFETY: the caller's promise.
    unsafe {
        match sample {
            Llrs::I8(_) => input(pointer.cast(), length).map(Llrs::I8),
            Llrs::I16(_) => input(pointer.cast(), length).map(Llrs::I16),
            Llrs::F32(_) => input(pointer.cast(), length).map(Llrs::F32),
        }
    }
}

/// Borrows elements that a call both reads and writes.
///
/// # Safety
///
/// As [`exclusive`], for `length` initialised elements.
pub(super) unsafe fn in_place<'a, T>(
    pointer: *mut T,
    length: usize,
) -> Result<&'a mut [T], Mistake> {
    // SAFETY: not NULL and aligned; the caller promises the rest.
    checked(pointer).map(|start| unsafe { core::slice::from_raw_parts_mut(start.as_ptr(), length) })
}

/// Zeroes the room and then borrows it, because it may be uninitialised, which no reference may be.
/// A call that fails writes nothing, so every check of its arguments comes before this.
///
/// # Safety
///
/// As [`exclusive`], for `length` bytes.
#[inline(always)]
pub(super) unsafe fn output<'a>(pointer: *mut u8, length: usize) -> Result<&'a mut [u8], Mistake> {
    // SAFETY: not NULL, and initialised before it is borrowed; the caller promises the rest.
    checked(pointer).map(|start| unsafe {
        let room = core::slice::from_raw_parts_mut(start.as_ptr().cast(), length);
        fill_payload(room, MaybeUninit::new(0_u8));
        core::slice::from_raw_parts_mut(start.as_ptr(), length)
    })
}

/// Writes a struct whose room may be uninitialised.
///
/// # Safety
///
/// As [`exclusive`].
pub(super) unsafe fn store<T>(pointer: *mut T, value: T) -> Result<(), Mistake> {
    // SAFETY: not NULL and aligned; the caller promises the rest.
    checked(pointer).map(|room| unsafe { room.write(value) })
}
