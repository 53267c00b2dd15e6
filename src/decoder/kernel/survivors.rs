//! What a search leaves for the verdict.

use crate::code::positions::Positions;

/// A number below 64 that names one of the survivors.
pub(in crate::decoder) type Path = usize;

/// One frame's paths after the last position.
pub(in crate::decoder) trait Survivors {
    /// A bit for each path, at that path's number.
    fn all(&self) -> u64;
    /// A bit for each path that passes every CRC bit that does not depend on a choice of RNTI.
    fn passing(&self) -> u64;
    /// How far the path is behind the best one, in steps.
    fn metric(&self, path: Path) -> u16;
    /// Whether the search had 16-bit lanes, whose steps are finer.
    fn is_wide(&self) -> bool;
    fn syndrome(&self, path: Path) -> u32;
    /// Writes the partial sums of each of the path's live words into `sums`, which is empty.
    fn trace(&self, path: Path, sums: &mut Positions);
}
