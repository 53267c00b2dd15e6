//! The channel interleaver (TS 38.212, 5.4.1.3): a triangle that is filled by rows and read by columns.

/// The side of the triangle of the longest block.
pub(crate) const MAX_SIDE: usize = 128;
/// The entries of each table. The spare ones let a whole vector be read from any row or column.
const MAX_LINES: usize = MAX_SIDE + 16;

/// Row `r` has `side - r` cells, and the cells after the last bit stay empty. So cell (`r`, `c`) holds
/// bit `row_starts[r] + c` of those selected, and is sent as bit `column_starts[c] + r`.
#[derive(Clone)]
pub(crate) struct Triangle {
    pub side: usize,
    /// The entries past the last row are the number of cells.
    pub row_starts: [u16; MAX_LINES],
    /// The entries past the last column are the number of bits.
    pub column_starts: [u16; MAX_LINES],
}

impl Triangle {
    pub(super) const EMPTY: Self = Self { side: 0, row_starts: [0; _], column_starts: [0; _] };

    /// Makes this the least triangle that holds `bits`, which are at most 8192. The loops have a fixed
    /// length and no branch, so that the compiler turns them into a few vector instructions.
    #[inline(always)]
    pub(super) fn rebuild(&mut self, bits: usize) {
        let bits = bits as u16;
        let side = (0..MAX_SIDE as u16).map(|side| u16::from(cells(side) < bits)).sum();
        // The empty cells are a small triangle at the bottom, and the end of the row above that.
        let empty = cells(side) - bits;
        let empty_side: u16 = (1..=16).map(|side| u16::from(cells(side) <= empty)).sum();
        let in_last_row = empty_side + 1 - (empty - cells(empty_side));

        self.side = side.into();
        for line in 0..MAX_LINES {
            // A triangle's columns are as long as its rows.
            let cells_before = |side: u16| cells(side) - cells(side.saturating_sub(line as u16));
            let empty_in_last_row = (line as u16).min(empty_side + 1).saturating_sub(in_last_row);
            self.row_starts[line] = cells_before(side);
            self.column_starts[line] =
                cells_before(side) - cells_before(empty_side) - empty_in_last_row;
        }
    }
}

/// The cells of a triangle with this side.
#[inline(always)]
fn cells(side: u16) -> u16 {
    side * (side + 1) / 2
}
