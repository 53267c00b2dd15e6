//! What the x86 vectors have in common: the same instructions at three widths.

/// Declares a vector that wraps a register.
macro_rules! register {
    ($name:ident, $register:ty) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(super) struct $name($register);

        // SAFETY: a register is plain bytes without padding, and accepts all zeros.
        unsafe impl wide::bytemuck::Zeroable for $name {}
        // SAFETY: as above, and it accepts any bits.
        unsafe impl wide::bytemuck::Pod for $name {}
    };
}

/// Implements each operation by an expression of intrinsics.
macro_rules! operations {
    ($(fn $name:ident$(<const $constant:ident: usize>)?($($parameters:tt)*) -> $output:ty = $intrinsics:expr;)*) => {$(
        #[inline(always)]
        fn $name$(<const $constant: usize>)?($($parameters)*) -> $output {
            // SAFETY: the intrinsics touch no memory, and only `Simd::run` hands this type out,
            // on a CPU that has them.
            unsafe { $intrinsics }
        }
    )*};
}

/// Implements each operation on two vectors by one intrinsic.
macro_rules! lanewise {
    ($($name:ident = $intrinsic:ident),* $(,)?) => {
        operations! {$(
            fn $name(self, other: Self) -> Self = Self($intrinsic(self.0, other.0));
        )*}
    };
}

/// Implements each shift by an intrinsic that takes its count in a register.
macro_rules! shifts {
    ($($name:ident = $intrinsic:ident),* $(,)?) => {
        operations! {$(
            fn $name(self, bits: u32) -> Self = Self($intrinsic(self.0, _mm_cvtsi32_si128(bits as i32)));
        )*}
    };
}

/// Added to a shuffle index with saturation, this sets the top bit, "write zero", from 16 up.
pub(super) const ZERO_FROM_16: i8 = 0x70;

pub(super) use {lanewise, operations, register, shifts};
