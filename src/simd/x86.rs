//! What the x86 vectors have in common: the same instructions at three widths.

/// An x86 register has one type, whatever its lanes.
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

/// Hides a shuffle's pattern from the optimiser, which would turn one instruction into two.
#[inline(always)]
pub(super) fn unseen<V: Copy>(pattern: &V) -> V {
    // SAFETY: a reference is valid to read.
    unsafe { core::ptr::read_volatile(pattern) }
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
            // Added with saturation, 0x70 sets the top bit, "write zero", from 16 up.
            fn look_up_or_zero(self, indices: Self) -> Self = {
                let indices: Self::As<u8> = indices.view();
                self.look_up(indices.add_unsigned(Logic::splat(0x70)).view())
            };
            fn zip(self, other: Self, bytes: usize) -> (Self, Self) = match bytes {
                $($run => (Self::new($low(self.0, other.0)), Self::new($high(self.0, other.0))),)*
            };
            fn unzip(self, other: Self) -> (Self, Self) = {
                let evens_then_odds = &bytes!(Self, |byte| {
                    let lane = byte % 8 / T::BYTES;
                    (2 * lane + byte % 16 / 8) * T::BYTES + byte % T::BYTES
                });
                // With one part, the optimiser does better.
                let pattern =
                    if const { Self::BYTES == 16 } { *evens_then_odds } else { unseen(evens_then_odds) };
                self.look_up(pattern).zip(other.look_up(pattern), 8)
            };
        }
    };
}

pub(super) use {lanes_of, register_of, shuffles_within_parts};
