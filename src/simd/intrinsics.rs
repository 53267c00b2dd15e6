//! Macros that make a backend a table of its instructions.

/// Declares a vector that wraps a register.
macro_rules! register {
    ($name:ident, $register:ty) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(super) struct $name<T>($register, core::marker::PhantomData<T>);

        // SAFETY: a register is plain bytes without padding, and accepts all zeros.
        unsafe impl<T: Lane> wide::bytemuck::Zeroable for $name<T> {}
        // SAFETY: as above, and it accepts any bits.
        unsafe impl<T: Lane> wide::bytemuck::Pod for $name<T> {}

        impl<T> $name<T> {
            #[inline(always)]
            fn new(register: $register) -> Self {
                Self(register, core::marker::PhantomData)
            }
        }
    };
}

/// Implements each operation by an expression of intrinsics.
macro_rules! operations {
    ($(fn $name:ident $(<$lane:ident>)? ($($parameters:tt)*) -> $output:ty = $intrinsics:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "which intrinsics are safe depends on the compiler")]
        fn $name $(<$lane: Lane>)? ($($parameters)*) -> $output {
            // SAFETY: the intrinsics touch no memory, and only `Simd` hands this type out, on a CPU
            // that has them.
            unsafe { $intrinsics }
        }
    )*};
}

/// Chooses an expression by the size of the lane `T`: 1, 2 or 4 bytes. The last expression serves
/// all wider lanes.
macro_rules! by_width {
    ($any:expr) => {
        $any
    };
    ($bytes:expr, $wider:expr) => {
        if const { T::BYTES == 1 } { $bytes } else { $wider }
    };
    ($bytes:expr, $halves:expr, $widest:expr) => {
        by_width!($bytes, if const { T::BYTES == 2 } { $halves } else { $widest })
    };
}

/// Implements each operation on two vectors by one intrinsic for each width of lane.
macro_rules! lanewise {
    ($($name:ident = $($intrinsic:path),+;)*) => {
        operations! {$(
            fn $name(self, other: Self) -> Self =
                Self::new(by_width!($(register_of!($intrinsic(lanes_of!(self), lanes_of!(other)))),+));
        )*}
    };
}

pub(super) use {by_width, lanewise, operations, register};
