//! What the x86 vectors have in common: the same instructions at three widths.

/// An x86 register has one type whatever its lanes, so this macro and the next convert nothing.
macro_rules! lanes_of {
    ($vector:expr) => {
        $vector.0
    };
}

macro_rules! register_of {
    ($lanes:expr) => {
        $lanes
    };
}

/// Hides a shuffle's pattern from the optimiser, which saves an instruction in each shuffle. Given
/// a constant pattern of 16-bit lanes, the optimiser replaces one `pshufb` by two other shuffles.
#[inline(always)]
pub(super) fn unseen<V: Copy>(pattern: &V) -> V {
    // SAFETY: a reference is valid to read.
    unsafe { core::ptr::read_volatile(pattern) }
}

/// Implements `Logic::opaque` for a `$register` of the assembler's `$class`.
macro_rules! opaque {
    ($register:ty, $class:ident, $feature:literal) => {
        #[inline(always)]
        fn opaque(self) -> Self {
            #[inline]
            #[target_feature(enable = $feature)]
            fn through_assembly(mut register: $register) -> $register {
                // SAFETY: the assembly is only a comment.
                unsafe {
                    core::arch::asm!("/* {} */", inout($class) register, options(pure, nomem, nostack, preserves_flags));
                }
                register
            }
            // SAFETY: only `Simd` hands this type out, on a CPU that has the feature.
            Self::new(unsafe { through_assembly(self.0) })
        }
    };
}

/// Implements `Shuffles` within parts, given the intrinsics of one width.
macro_rules! shuffles_within_parts {
    ($shuffle:ident; $($run:pat => $low:ident $high:ident),*) => {
        lanewise!(look_up = $shuffle;);

        #[inline(always)]
        fn swap_within_parts<const DISTANCE: usize>(self) -> Self {
            let pattern = &bytes!(Self, |byte| (byte ^ (DISTANCE * T::BYTES)) % 16);
            self.look_up(if const { DISTANCE * T::BYTES % 4 == 2 } { unseen(pattern) } else { *pattern })
        }

        operations! {
            // The shuffle writes zero where an index has its top bit set. Adding 0x70 with saturation
            // sets that bit in every index from 16 up, and keeps the low four bits of the others.
            fn look_up_or_zero(self, indices: Self) -> Self = {
                let indices: Self::As<u8> = indices.view();
                self.look_up(indices.add_unsigned(Logic::splat(0x70)).view())
            };
            fn zip(self, other: Self, bytes: usize) -> (Self, Self) = match bytes {
                $($run => (Self::new($low(self.0, other.0)), Self::new($high(self.0, other.0))),)*
            };
            fn unzip(self, other: Self) -> (Self, Self) = {
                let evens_then_odds = bytes!(Self, |byte| {
                    let lane = byte % 8 / T::BYTES;
                    (2 * lane + byte % 16 / 8) * T::BYTES + byte % T::BYTES
                });
                let (first, second) = (self.look_up(evens_then_odds), other.look_up(evens_then_odds));
                // For a 16-byte vector the optimiser finds shorter code if it sees both shuffles.
                if const { Self::BYTES == 16 } { first.zip(second, 8) } else { first.opaque().zip(second.opaque(), 8) }
            };
        }
    };
}

pub(super) use {lanes_of, opaque, register_of, shuffles_within_parts};
