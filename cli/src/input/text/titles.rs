//! Rows that are no data: keeps the header, and refuses one that stands where a frame should.

use anyhow::{Result, ensure};

use super::row::{Cell, Label, Row};

#[derive(Default)]
pub(super) struct Titles {
    /// The last title above the data.
    pub header: Row,
    /// Whether the last row of data begins with a word, once there is one.
    data_has_word: Option<bool>,
    /// A title as wide as a frame, which is a fault if data follows.
    wide: Option<Row>,
    /// The line of the last title, or 0.
    pub line: usize,
    data_line: usize,
    /// The label of the last titles that could stand for LLRs, and for how many.
    fillers: (Label, usize),
    /// How many rows have followed MATLAB's last `Columns 1 through 13`.
    block_rows: Option<usize>,
}

impl Titles {
    pub(super) fn take(&mut self, row: Row, length: usize) -> Result<()> {
        let is_above = self.data_has_word.is_none();
        let (words, header_words) = (row.count(Cell::is_text), self.header.count(Cell::is_text));
        let is_new = row.cells != self.header.cells;
        let last = row.cells.iter().rposition(Cell::is_text).unwrap_or(0);
        let copies = row.count(|cell| cell.is_text() && cell == row.cell(last));
        let (has_numbers, is_one_word) = (row.cells.iter().any(Cell::counts), copies == words);
        if !has_numbers {
            // A frame's length of words, across or down, stands for a frame that is missing.
            let goes_on = (is_one_word || row.has_separators) && self.fillers.0 == row.name;
            self.fillers = (row.name.clone(), copies + usize::from(goes_on) * self.fillers.1);
        }
        ensure!(self.fillers.1.max(copies) < length, row.fault(last));
        let is_wide = row.has_separators && row.cells.len() >= length && is_new;
        let is_like_data = words >= length || (words > 0 && self.data_has_word == Some(true));
        ensure!(is_above || !is_wide || !is_like_data, row.fault(last.max(1)));

        self.block_rows = (*row.cell(0) == Cell::word("Columns")).then_some(0);
        let is_plain = words > 0 && row.name.is_none();
        self.line = if is_plain { row.line } else { self.line };
        // A row of one word under a header gives the units.
        let is_units = is_one_word && words > 1 && header_words >= words;
        if is_above && is_plain && (!(has_numbers || is_units) || row.numbers_its_columns()) {
            self.wide = (words >= length && header_words >= length && is_new).then(|| row.clone());
            self.header = row;
        } else if is_wide && !(is_above && (words > 0 || (1..length).contains(&header_words))) {
            self.wide.get_or_insert(row);
        }
        Ok(())
    }

    /// Checks the titles above a row of data, and tells it the line of the last.
    pub(super) fn end_before(&mut self, row: &mut Row) -> Result<()> {
        self.wide.as_ref().map_or(Ok(()), |wide| Err(wide.fault(1)))?;
        let (line, first) = (row.line, row.cell(0));
        let is_total = first.is_text() && first.text().eq_ignore_ascii_case("total");
        ensure!(!is_total, "line {line} is a total, and no LLRs; delete it");
        self.block_rows = self.block_rows.map(|rows| rows + 1);
        ensure!(self.block_rows < Some(2), "line {line}: MATLAB has cut a matrix; use writematrix");
        self.data_has_word = Some(first.is_text());
        let is_between = self.data_line < self.line && self.line < line && row.name.is_none();
        row.title_line = if is_between { self.line } else { 0 };
        (self.data_line, self.fillers.1) = (line, 0);
        Ok(())
    }
}
