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

/// Implements `Shuffles` within parts, given the intrinsics of one width.
macro_rules! shuffles_within_parts {
    ($shuffle:ident; $($run:pat => $low:ident $high:ident),*) => {
        lanewise!(look_up = $shuffle;);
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
                let evens_then_odds = bytes!(Self, |byte| {
                    let lane = byte % 8 / T::BYTES;
                    (2 * lane + byte % 16 / 8) * T::BYTES + byte % T::BYTES
                });
                self.look_up(evens_then_odds).zip(other.look_up(evens_then_odds), 8)
            };
        }
    };
}

pub(super) use {lanes_of, register_of, shuffles_within_parts};
