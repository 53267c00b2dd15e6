//! The first rows of a table, and what their shape says: which row is a header, which columns count.

use anyhow::{Result, ensure};

use crate::input::counter::{LONG_COUNT, counts_up, is_counter};

#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub line: usize,
    /// Its values. A complex number is two.
    pub width: usize,
}

impl Row {
    pub(super) fn check_width(self, expected: usize) -> Result<()> {
        let Self { line, width } = self;
        ensure!(
            width == expected,
            "line {line} has {width} numbers, but the first row has {expected}"
        );
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Shape {
    frame_length: usize,
    /// The finished rows.
    pub rows: Vec<Row>,
    /// Theirs, and those of the row being read.
    pub values: Vec<f64>,
    pub is_complex: bool,
    /// That of a header of numbers which has been dropped.
    header_width: Option<usize>,
    /// The line of a lone 0 above the rest: an LLR, or the name that pandas gives a column.
    pub leading_zero: Option<usize>,
}

impl Shape {
    pub(super) fn new(frame_length: usize) -> Self {
        Self { frame_length, ..Self::default() }
    }

    /// The values in a cell.
    pub(super) fn parts(&self) -> usize {
        1 + usize::from(self.is_complex)
    }

    /// The rows of a table that has a frame in each column.
    pub(super) fn frame_height(&self) -> usize {
        self.frame_length.div_ceil(self.parts())
    }

    /// That of the first row.
    pub(super) fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.width)
    }

    /// Ends the row whose values are the last, and drops a header that only numbers or times the columns.
    pub(super) fn end_row(&mut self, row: Row) {
        if self.rows.is_empty() && is_counter(&self.values) {
            self.values.clear();
            self.header_width = Some(row.width);
            return;
        }
        if self.rows.is_empty() && self.values == [0.0] {
            self.leading_zero = Some(row.line);
        }
        // A short header shows when the next row has an index, for which it has no name.
        if let [header] = self.rows[..]
            && row.width == self.parts() * header.width + 1
            && self.values[header.width] == 0.0
        {
            self.drop_header();
        }
        self.rows.push(row);
    }

    /// Drops the first row if it counts.
    pub(super) fn drop_header(&mut self) {
        if counts_up(&self.values[..self.width()]) {
            self.values.drain(..self.rows.remove(0).width);
            self.leading_zero = None;
        }
    }

    pub(super) fn first_uneven_row(&self) -> Option<Row> {
        self.rows.iter().copied().find(|row| row.width != self.width())
    }

    /// Whether the lines are as a program breaks one long sequence: uneven, but in whole frames.
    pub(super) fn is_wrapped(&self) -> bool {
        self.first_uneven_row().is_some() && self.values.len().is_multiple_of(self.frame_length)
    }

    pub(super) fn column(&self, index: usize) -> Vec<f64> {
        let cells = self.values[index..].iter().step_by(self.width());
        cells.take(self.rows.len()).copied().collect()
    }

    /// The columns that hold an index or a time. At least one column is left.
    pub(super) fn counters(&self) -> Vec<usize> {
        let (width, length) = (self.width(), self.frame_length);
        if width < 2 || self.first_uneven_row().is_some() {
            return Vec::new();
        }
        let is_telling = self.rows.len() >= LONG_COUNT || self.header_width == Some(width - 1);
        let is_index = |index: usize| {
            let column = self.column(index);
            let rises =
                || column.len() > 1 && column.is_sorted_by(|earlier, later| earlier < later);
            (index == 0 && is_telling && counts_up(&column))
                || (index == 0 && width == length + 1 && rises())
                || (!width.is_multiple_of(length) && is_counter(&column))
        };
        let mut indices: Vec<_> = (0..width).filter(|&index| is_index(index)).collect();
        if indices.is_empty() && width == length + 1 {
            let is_time =
                |&index: &usize| self.towers_over_its_row(index) && self.column(index).is_sorted();
            indices.extend([0, length].into_iter().find(is_time));
        }
        // As in `slot,bit,llr`, where the slot hardly moves.
        let is_slower_index = |index: usize| {
            indices.last().is_some_and(|&last| index < last && last + 1 < width)
                && self.column(index).is_sorted()
        };
        let is_either = |&index: &usize| indices.contains(&index) || is_slower_index(index);
        (0..width).filter(is_either).take(width - 1).collect()
    }

    fn towers_over_its_row(&self, index: usize) -> bool {
        let others = (0..self.width()).filter(|&other| other != index);
        others.map(|other| self.values[other].abs()).all(|other| 4.0 * other < self.values[index])
    }

    /// Whether the first value of all stands out from the rest, as an index or a time would.
    pub(super) fn may_begin_with_a_counter(&self) -> bool {
        self.values.split_first().is_some_and(|(&first, rest)| {
            (0.0..=1.0).contains(&first) || rest.iter().all(|value| value.abs() < first)
        })
    }

    pub(super) fn describe(&self) -> String {
        let (Row { line, width }, rows) = (self.rows[0], self.rows.len());
        match self.first_uneven_row() {
            Some(other) => {
                format!("line {line} has {width}, line {} has {}", other.line, other.width)
            }
            None => format!("from line {line}, a table of {rows} by {width}"),
        }
    }
}
