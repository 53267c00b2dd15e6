//! The channel interleaver (TS 38.212, 5.4.1.3): a triangle that is filled by rows and read by columns.

/// The side of the triangle of the longest block, and room to round it up to whole tiles of 8.
const MAX_LINES: usize = 128 + 8;

/// Row `r` has `side - r` cells, and the cells after the last bit stay empty. So cell (`r`, `c`) holds
/// bit `row_starts[r] + c` of those selected, and is sent as bit `column_starts[c] + r`.
#[derive(Clone)]
pub(crate) struct Triangle {
    pub side: usize,
    /// Past the side, this stays at the end of the triangle.
    pub row_starts: [u16; MAX_LINES],
    /// Past the side, this stays at the number of bits.
    pub column_starts: [u16; MAX_LINES],
}

impl Triangle {
    pub(super) const EMPTY: Self = Self { side: 0, row_starts: [0; _], column_starts: [0; _] };

    pub(super) fn holding(bits: usize) -> Self {
        let below = (2 * bits).isqrt();
        let side = if below * (below + 1) / 2 >= bits { below } else { below + 1 };
        let mut triangle = Self { side, ..Self::EMPTY };
        for row in 1..MAX_LINES {
            triangle.row_starts[row] =
                triangle.row_starts[row - 1] + side.saturating_sub(row - 1) as u16;
        }
        let last_row = triangle.row_starts.partition_point(|&start| usize::from(start) < bits) - 1;
        let in_last_row = bits - usize::from(triangle.row_starts[last_row]);
        for column in 0..MAX_LINES - 1 {
            let cells =
                side.saturating_sub(column).min(last_row + usize::from(column < in_last_row));
            triangle.column_starts[column + 1] = triangle.column_starts[column] + cells as u16;
        }
        triangle
    }

    /// Fills `sent` with `selected(k)` for each selected bit `k`, in the order of sending.
    pub(super) fn interleave(&self, sent: &mut [u16], selected: impl Fn(usize) -> u16) {
        for (column, bounds) in self.column_starts.windows(2).take(self.side).enumerate() {
            for (bit, &row_start) in
                sent[bounds[0].into()..bounds[1].into()].iter_mut().zip(&self.row_starts)
            {
                *bit = selected(usize::from(row_start) + column);
            }
        }
    }
}
