//! Tells the rows of data from titles and settings.
//!
//! A row of numbers alone is data, and so is a list. A lone number with a word, as in `snr: 3` or `16,ok`,
//! is data if it is like the rows of data, or once a frame's length of its like have shown both signs.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::{row::Cell, row::Label, row::Row, row::is_list, table::Table};
use crate::input::{frames::Frames, message::quoted};

const MAX_HELD_ROWS: usize = 1 << 16;

/// Rows are of one kind if they have one label or, without one, their first number in one column.
type Kind = (Label, usize);

#[derive(Default)]
pub(super) struct Sieve {
    table: Table,
    /// That of the last row of data, and whether that row was shorter than a frame.
    data: Option<(Kind, bool)>,
    /// The rows in doubt, and whether they have had each sign.
    held: BTreeMap<Kind, (Vec<Row>, [bool; 2])>,
    held_rows: usize,
}

impl Sieve {
    pub(super) fn take(&mut self, row: Row, frames: &mut Frames) -> Result<()> {
        let (length, wanted, line) = (frames.length, frames.settings.array.as_deref(), row.line);
        if wanted.is_some() && row.name.as_deref() != wanted {
            return Ok(());
        }
        let Some(first) = row.cells.iter().position(Cell::counts) else {
            // Settings above a header, such as `SNR,3`, are no rows of its table.
            self.held
                .retain(|(name, _), (_, signs)| name.is_some() || signs[1] || !row.has_separators);
            return self.table.titles.take(row, length);
        };
        let kind = (row.name.clone(), if row.name.is_some() { 0 } else { first });
        let is_bare = row.name.as_deref() == wanted && !row.cells.iter().any(Cell::is_text);
        let is_like_data = self.is_like_data(&kind, &row, row.has_separators);
        if is_bare || is_like_data || is_list(&row.cells, length) {
            return self.take_data(kind, Some(row), frames);
        }
        self.table.titles.take(row.clone(), length)?;
        self.held_rows += 1;
        ensure!(self.held_rows < MAX_HELD_ROWS, "line {line}: still no LLRs; see --array");
        let (rows, signs) = self.held.entry(kind.clone()).or_default();
        for value in row.cells.iter().flat_map(Cell::value) {
            signs[usize::from(value < 0.0)] = true;
        }
        rows.push(row);
        if rows.len() < length || *signs != [true; 2] {
            return Ok(());
        }
        let label = quoted(kind.0.as_deref().unwrap_or_default());
        ensure!(self.data.is_none(), "line {line}: {label} fits too; choose one with --array");
        self.take_data(kind, None, frames)
    }

    pub(super) fn finish(mut self, frames: &mut Frames) -> Result<()> {
        let longest = self.held.iter().max_by_key(|(_, (rows, _))| rows.len());
        if let Some((kind, _)) = longest.filter(|_| self.data.is_none()) {
            self.take_data(kind.clone(), None, frames)?;
        }
        self.table.finish(frames)
    }

    /// Beside rows of whole frames, a short row is one of them only by their label, or as a table's row.
    fn is_like_data(&self, kind: &Kind, row: &Row, is_in_table: bool) -> bool {
        let is_cut = row.name.as_ref().map_or(is_in_table, |_| row.count(Cell::is_text) == 0);
        self.data.as_ref().is_some_and(|(data, is_short)| data == kind && (*is_short || is_cut))
    }

    /// Takes the held rows of this `kind`, and then `row`.
    fn take_data(&mut self, kind: Kind, row: Option<Row>, frames: &mut Frames) -> Result<()> {
        let count = row.as_ref().map_or(1, |row| row.count(Cell::counts));
        self.data = Some((kind.clone(), count < frames.length));
        if !self.held.is_empty() {
            let (mut rows, _) = self.held.remove(&kind).unwrap_or_default();
            rows.retain(|earlier| self.is_like_data(&kind, earlier, false));
            // Two labels with a number each may take turns, so one of them does not clear the other.
            self.held.retain(|_, (_, signs)| count == 1 && *signs == [true; 2]);
            self.held_rows = 0;
            rows.into_iter().try_for_each(|row| self.table.take(row, frames))?;
        }
        row.map_or(Ok(()), |row| self.table.take(row, frames))
    }
}
