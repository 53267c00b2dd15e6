//! What a search leaves for the verdict.

use crate::code::positions::Positions;

/// Names one of the survivors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::decoder) struct Path(pub(super) usize);

/// One frame's paths after the last position.
pub(in crate::decoder) trait Survivors {
    fn paths(&self) -> impl Iterator<Item = Path>;
    /// Those that pass every CRC bit that does not depend on a choice of RNTI.
    fn passing(&self) -> impl Iterator<Item = Path>;
    /// The excess over the best path's, on the kernel's scale.
    fn metric(&self, path: Path) -> u16;
    fn syndrome(&self, path: Path) -> u32;
    /// The partial sums of each of the path's words.
    fn trace(&self, path: Path) -> Positions;
}
