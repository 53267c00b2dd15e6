//! Structs of plain numbers, which can be laid over any bytes.
//!
//! bytemuck's derives would do this, but would double the crates in a user's build, with procedural
//! macros. And the bytemuck that `wide` brings knows arrays of only a few lengths.

/// A type that has no padding and accepts any bits.
///
/// # Safety
///
/// The type must be just that.
pub(crate) unsafe trait Plain: Copy + 'static {}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        // SAFETY: every pattern of bits is a number.
        unsafe impl Plain for $number {}
    )*};
}
numbers!(u8 i8 u16 i16 u32 i32 u64 f32 f64);

// SAFETY: an array has no padding between its elements.
unsafe impl<T: Plain, const COUNT: usize> Plain for [T; COUNT] {}

/// Declares structs that are [`Plain`] and `Pod`. It does not compile if a field is not plain, or if
/// the fields leave padding.
macro_rules! plain_structs {
    ($(
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $type:ty,)*
        }
    )*) => {$(
        #[derive(Clone, Copy)]
        #[repr(C)]
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $type,)*
        }

        const _: () = {
            const fn size_of_plain<T: $crate::simd::Plain>() -> usize {
                size_of::<T>()
            }
            assert!(size_of::<$name>() == 0 $(+ size_of_plain::<$type>())*, "the struct has padding");
        };
        // SAFETY: as just asserted, every field is plain, and together they fill the struct.
        unsafe impl $crate::simd::Plain for $name {}
        // SAFETY: as above.
        unsafe impl wide::bytemuck::Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl wide::bytemuck::Pod for $name {}
    )*};
}
pub(crate) use plain_structs;
