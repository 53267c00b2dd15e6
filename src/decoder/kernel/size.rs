//! The size of a node as a type, so that each level is compiled with its loops unrolled.

pub(super) trait Size {
    /// In positions for a node within a word, and in words for a larger one.
    const LEAVES: usize;
    /// A bit for each leaf of a node within a word.
    const ALL: u32 = (1 << Self::LEAVES) - 1;
    type Half: Size;
}

macro_rules! sizes {
    ($($name:ident = $leaves:literal, $half:ident;)*) => {$(
        pub(super) struct $name;

        impl Size for $name {
            const LEAVES: usize = $leaves;
            type Half = $half;
        }
    )*};
}
sizes! {
    SixtyFour = 64, ThirtyTwo;
    ThirtyTwo = 32, Sixteen;
    Sixteen = 16, Eight;
    Eight = 8, Four;
    Four = 4, Two;
    Two = 2, One;
    One = 1, One;
}

/// An `index` that is already below `bound`, a power of two. Taking the remainder tells the optimiser
/// so, which spares a bounds check in an inner loop. A debug build checks that nothing wraps.
#[inline(always)]
pub(super) fn within(index: usize, bound: usize) -> usize {
    debug_assert!(index < bound);
    index % bound
}
