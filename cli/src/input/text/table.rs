//! Makes frames of the rows of data. It holds the first rows until the frame's length says how they lie.

use std::{iter::repeat, mem::take, ops::Range};

use anyhow::{Result, anyhow, bail, ensure};

use super::{columns, row::Cell, row::GROUPED, row::Row, row::WHOLE, titles::Titles};
use crate::input::{frames::Frames, settings::MAX_TABLE_VALUES, settings::Order};

const OTHER_ORDER: &str = "if the table holds its frames otherwise, see --order and --column";

#[derive(Default)]
pub(super) struct Table {
    pub titles: Titles,
    held: Vec<Row>,
    held_numbers: usize,
    is_laid_out: bool,
    /// The columns to read. With none, each row gives its longest run of numbers.
    columns: Vec<usize>,
    /// The most numbers that one of the first rows has.
    width: usize,
    /// Whether it is one column with decimal commas.
    joins: bool,
    /// Those of the numbers in this frame.
    spellings: u8,
}

impl Table {
    pub(super) fn take(&mut self, mut row: Row, frames: &mut Frames) -> Result<()> {
        let (length, order, line) = (frames.length, frames.settings.order, row.line);
        let count = row.count(Cell::counts);
        let may_be_header = count >= length || *row.cell(0) == Cell::Empty;
        if self.held_numbers == 0 && may_be_header && row.numbers_its_columns() {
            self.titles.header = row;
            return Ok(());
        }
        self.titles.end_before(&mut row)?;
        if self.is_laid_out {
            return self.follow(row, frames);
        }
        self.held_numbers += count;
        self.held.push(row);
        let is_full = self.held_numbers > MAX_TABLE_VALUES;
        let is_too_big = is_full && (order == Some(Order::Columns) || count % length > 1);
        ensure!(!is_too_big, "line {line}: columns are held whole, to {MAX_TABLE_VALUES} values");
        let is_due = match order {
            Some(order) => order == Order::Rows && self.held_numbers >= length,
            None => [self.held_numbers, count] == [length; 2] || self.held.len() > length + 1,
        };
        if is_due || is_full { self.lay_out(false, frames) } else { Ok(()) }
    }

    pub(super) fn finish(mut self, frames: &mut Frames) -> Result<()> {
        let is_head = |row: &Row| row.numbers_its_columns() || row.cells == [Cell::Number(0.0, 0)];
        if self.held.len() == frames.length + 1 && is_head(&self.held[0]) {
            self.titles.header = self.held.remove(0);
        }
        frames.note = frames.note.or((frames.count == frames.length).then_some(OTHER_ORDER));
        if !self.held.is_empty() {
            self.lay_out(true, frames)?;
        }
        let title = self.titles.line;
        let hint = |error| anyhow!("{error}; line {title} was taken for a title");
        frames.check_end().map_err(|error| if title > 0 { hint(error) } else { error })
    }

    fn lay_out(&mut self, is_whole: bool, frames: &mut Frames) -> Result<()> {
        let (mut rows, length) = (take(&mut self.held), frames.length);
        let (order, wanted) = (frames.settings.order, &frames.settings.column);
        let may_join = !self.titles.header.has_separators && wanted != &["2"];
        let is_one_column = |row: &Row| row.joined.is_some() || row.cells.len() == 1;
        self.joins = may_join && rows.iter().all(is_one_column);
        rows.iter_mut().filter(|_| self.joins).for_each(Row::join);
        let width = rows.iter().map(|row| row.count(Cell::counts)).max().unwrap_or(0);
        let is_log = rows.iter().all(|row| row.is_labelled) && order != Some(Order::Columns);
        let (columns, are_all) = match is_log || (width == length && rows.len() == 1) {
            true if wanted.is_empty() => (Vec::new(), true),
            _ => columns::choose(&rows, &self.titles.header, frames)?,
        };
        let (parts, cells) = (1 + usize::from(rows[0].is_complex), rows[0].cells.len());
        let is_even = |row: &Row| row.count(Cell::counts) == width || row.cells.len() == cells;
        let has_the_height = is_whole && rows.len() * parts == length && rows.iter().all(is_even);
        let fits_columns = has_the_height && ![0, length].contains(&columns.len());
        frames.note = (columns.len() > parts).then_some(OTHER_ORDER);
        if order.map_or(fits_columns, |order| order == Order::Columns) {
            let cells = columns.chunks(parts).flat_map(|cell| rows.iter().zip(repeat(cell)));
            let mut numbers = cells.flat_map(|(row, cell)| repeat(row).zip(cell));
            return numbers.try_for_each(|(row, &at)| self.push(row, at, frames));
        }
        self.columns = if are_all && columns.len() > 1 { Vec::new() } else { columns };
        (self.width, self.is_laid_out) = (width, true);
        rows.into_iter().try_for_each(|row| self.follow(row, frames))
    }

    fn follow(&mut self, mut row: Row, frames: &mut Frames) -> Result<()> {
        if self.joins {
            row.join();
        }
        let (length, line) = (frames.length, row.line);
        let run = if self.columns.is_empty() { longest_run(&row, length)? } else { 0..0 };
        if run.is_empty() {
            let (is_narrow, title) = (row.count(Cell::counts) <= self.width, row.title_line);
            ensure!(is_narrow, "line {line} has more numbers than the rows above");
            ensure!(title == 0 || frames.llrs.is_empty(), "line {title} is no LLR, amid a frame");
        }
        let taken = run.len() + self.columns.len();
        let gap = if run.start > 0 { run.start - 1 } else { run.end };
        ensure!(run.len() + 1 != length || gap >= row.cells.len(), row.fault(gap));
        let is_wide = taken >= length || (!run.is_empty() && self.width >= length);
        if is_wide && frames.settings.order.is_none() && !matches!(row.cells[..], [Cell::Gap(_)]) {
            // A row as long as a frame begins one, and holds whole ones.
            frames.check_end()?;
            frames.check_count(taken, Some(line))?;
        }
        run.into_iter().try_for_each(|at| self.push(&row, at, frames))?;
        (0..self.columns.len()).try_for_each(|index| self.push(&row, self.columns[index], frames))
    }

    #[inline]
    fn push(&mut self, row: &Row, at: usize, frames: &mut Frames) -> Result<()> {
        let Cell::Number(value, spelling) = *row.cell(at) else { bail!(row.fault(at)) };
        self.spellings |= spelling;
        // Among whole numbers and no other fraction, 1.234 may be a thousand times what it seems.
        if frames.llrs.len() + 1 == frames.length && take(&mut self.spellings) == WHOLE | GROUPED {
            bail!("line {}: a number like 1,234 in this frame could be thousands", row.line);
        }
        frames.push(value, Some(row.line))
    }
}

/// Beside a whole frame a number may stand alone, as in `slot 3 llr 16 -14 ...`. No other may be left out.
fn longest_run(row: &Row, length: usize) -> Result<Range<usize>> {
    let (mut run, mut start) = (0..0, 0);
    for count in row.cells.split(|cell| !cell.counts()).map(<[_]>::len) {
        let (shorter, longer) = (count.min(run.len()), count.max(run.len()));
        ensure!(shorter == 0 || (shorter == 1 && longer >= length), row.fault(start - 1));
        run = if count > run.len() { start..start + count } else { run };
        start += count + 1;
    }
    Ok(run)
}
