//! Rows of numbers to frames: a frame a row, a frame a column, or one long sequence.
//!
//! The first rows are held until their [`Shape`] tells which. After that the values pass straight on.

use anyhow::{Result, bail, ensure};

use super::lines::first_word;
use super::shape::{Row, Shape};
use super::split::Token;
use super::table::{Found, Piece, not_a_number};
use crate::input::counter::{LONG_COUNT, counts_up};
use crate::input::frames::Frames;
use crate::input::{MAX_TABLE_VALUES, Order, quoted};

/// How rows are read once that is settled.
struct Stream {
    /// What every row must have, with its counters.
    width: Option<usize>,
    counters: Vec<usize>,
}

pub(super) struct Layout<'a, 'f> {
    frames: &'a mut Frames<'f>,
    order: Option<Order>,
    /// The row being read.
    row: Row,
    held: Shape,
    stream: Option<Stream>,
    /// The last word that was passed over: its line, itself, and what it was taken for.
    skipped: Option<(usize, String, &'static str)>,
}

impl<'a, 'f> Layout<'a, 'f> {
    pub(super) fn new(frames: &'a mut Frames<'f>) -> Self {
        let (order, held) = (frames.settings.order, Shape::new(frames.length));
        Self { frames, order, row: Row::default(), held, stream: None, skipped: None }
    }

    pub(super) fn take(&mut self, (line, found): Piece) -> Result<()> {
        match found {
            Found::Number(number) => {
                if matches!(number, Token::Complex(_)) && !self.held.is_complex {
                    self.held.is_complex = true;
                    self.frames.assume_qpsk();
                }
                number.values().iter().try_for_each(|&value| self.push(value, line))?;
            }
            Found::RowEnd(empty_field) => self.end_row(empty_field)?,
            Found::Title(tokens) => {
                let word = first_word(&tokens);
                ensure!(self.is_between_frames(), not_a_number(line, &word));
                self.skipped = Some((line, word, "title"));
            }
            Found::Skipped(word, role) => self.skipped = Some((line, word, role)),
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        if self.stream.is_some() {
            return self.check(self.check_streamed_count());
        }
        if self.held.rows.is_empty() {
            let Some((line, word, _)) = &self.skipped else { return Ok(()) };
            bail!("it holds no LLRs; {}", not_a_number(*line, word));
        }
        if self.held.rows.len() == self.held.frame_height() + 1 {
            self.held.drop_header();
        }
        let (counters, rows) = (self.held.counters(), self.held.rows.len());
        let llrs_a_row = self.held.width() - counters.len();
        let is_as_tall_as_a_frame = rows == self.held.frame_height();
        match self.order {
            Some(Order::Columns) => return self.push_columns(),
            None if is_as_tall_as_a_frame && llrs_a_row == self.frames.length => {
                self.assume("a frame a row");
            }
            None if is_as_tall_as_a_frame && !self.held.is_wrapped() => {
                if self.held.width() > self.held.parts() {
                    self.assume("a frame a column");
                }
                return self.push_columns();
            }
            _ => {}
        }
        let count = self.frames.check_count(self.held.values.len() - rows * counters.len());
        self.check(count.or_else(|error| bail!("{error} ({})", self.held.describe())))?;
        self.start_stream(counters)
    }

    fn push(&mut self, value: f64, line: usize) -> Result<()> {
        if self.row.width == 0 {
            self.row.line = line;
        }
        self.row.width += 1;
        match &self.stream {
            Some(stream) if stream.counters.contains(&(self.row.width - 1)) => Ok(()),
            Some(_) => self.frames.push(value),
            None => {
                self.held.values.push(value);
                self.settle_within_row()
            }
        }
    }

    fn end_row(&mut self, empty_field: Option<usize>) -> Result<()> {
        let (row, length) = (std::mem::take(&mut self.row), self.frames.length);
        if let Some(field) = empty_field.filter(|_| row.width > 1 && row.width + 1 == length) {
            let Row { line, width } = row;
            bail!("line {line}: cell {field} is empty, which leaves {width} of {length} LLRs");
        }
        match &self.stream {
            Some(stream) => self.check(stream.width.map_or(Ok(()), |width| row.check_width(width))),
            None => {
                self.held.end_row(row);
                self.settle_after_row()
            }
        }
    }

    /// Starts the stream if waiting for the row's end would delay a frame or take too much memory.
    fn settle_within_row(&mut self) -> Result<()> {
        let (held, length) = (&self.held, self.frames.length);
        let is_plain_frame = match self.row.width.checked_sub(length) {
            _ if self.order != Some(Order::Rows) || !held.rows.is_empty() => false,
            Some(0) => !held.may_begin_with_a_counter(),
            Some(2) => !counts_up(&held.values),
            _ => false,
        };
        if held.values.len() > MAX_TABLE_VALUES {
            let fits = |row: &Row| row.width.is_multiple_of(length) || row.width == length + 1;
            ensure!(
                self.order.map_or(held.rows.iter().all(fits), |order| order == Order::Rows),
                "line {}: a frame a column must be held whole, and this table has more than \
                 {MAX_TABLE_VALUES} values; write a frame a row, or give --order rows if it is so",
                self.row.line
            );
        } else if !is_plain_frame {
            return Ok(());
        }
        self.start_stream(held.counters())
    }

    /// Starts the stream once the table cannot have a frame a column.
    fn settle_after_row(&mut self) -> Result<()> {
        let (held, length) = (&self.held, self.frames.length);
        match self.order {
            // With a header of numbers, columns have one row more.
            None if held.rows.len() > held.frame_height() + 1 => self.start_stream(held.counters()),
            Some(Order::Rows) if held.values.len() >= length => {
                if held.rows.len() == 1
                    && held.width() == length + 1
                    && held.may_begin_with_a_counter()
                {
                    return self.start_stream(vec![0]);
                }
                let may_be_indexed = held.rows.len() < LONG_COUNT
                    && !held.width().is_multiple_of(length)
                    && held.first_uneven_row().is_none()
                    && counts_up(&held.column(0));
                if may_be_indexed { Ok(()) } else { self.start_stream(held.counters()) }
            }
            _ => Ok(()),
        }
    }

    fn start_stream(&mut self, counters: Vec<usize>) -> Result<()> {
        let mut stream = Stream { width: None, counters };
        if let Some(&Row { line, width }) = self.held.rows.first() {
            let (llrs, length) = (width - stream.counters.len(), self.frames.length);
            let is_strict = llrs == length || llrs == 1;
            if !stream.counters.is_empty() || (is_strict && self.order.is_none()) {
                stream.width = Some(width);
                self.check(self.held.rows.iter().try_for_each(|row| row.check_width(width)))?;
            }
            if self.order.is_none() && !is_strict && !llrs.is_multiple_of(length) {
                ensure!(
                    llrs < length,
                    "line {line} has {llrs} LLRs, but a frame has {length}; --order rows reads on"
                );
                self.assume("one sequence, row after row");
            } else if self.order.is_none() && llrs > length && self.held.rows.len() > 1 {
                self.assume(&format!("{} frames of {length} a row", llrs / length));
            }
        }
        let llrs = self.take_held(&stream.counters);
        self.stream = Some(stream);
        llrs.into_iter().try_for_each(|llr| self.frames.push(llr))
    }

    fn push_columns(mut self) -> Result<()> {
        let (width, parts, length) = (self.held.width(), self.held.parts(), self.frames.length);
        self.check(self.held.rows.iter().try_for_each(|row| row.check_width(width)))?;
        let (height, counters) = (parts * self.held.rows.len(), self.held.counters());
        ensure!(
            height.is_multiple_of(length),
            "columns of {height} LLRs do not fill whole frames of {length}"
        );
        let width = width - counters.len();
        ensure!(width.is_multiple_of(parts), "the table has both real and complex columns");
        let table = self.take_held(&counters);
        self.frames.push_columns(&table, width, parts)
    }

    /// Empties the table, and returns it without its counters.
    fn take_held(&mut self, counters: &[usize]) -> Vec<f64> {
        let mut columns = (0..self.held.width().max(1)).cycle();
        let mut values = std::mem::take(&mut self.held.values);
        values.retain(|_| columns.next().is_some_and(|column| !counters.contains(&column)));
        self.held.rows = Vec::new();
        values
    }

    /// Whether a title here would cut no frame in two.
    fn is_between_frames(&self) -> bool {
        let (held, length) = (&self.held, self.frames.length);
        let values = self.frames.values + held.values.len();
        values.is_multiple_of(length)
            || held.width() == length + 1
            || (values - held.rows.len() * held.counters().len()).is_multiple_of(length)
    }

    fn check_streamed_count(&self) -> Result<()> {
        let values = self.frames.values;
        let header = self.held.leading_zero.filter(|_| values % self.frames.length == 1);
        self.frames.check_count(values).or_else(|error| match header {
            Some(line) => bail!("{error}; if the 0 on line {line} is a header, remove it"),
            None => Err(error),
        })
    }

    /// If numbers are missing, one may have been taken for a word.
    fn check(&self, count: Result<()>) -> Result<()> {
        count.or_else(|error| match &self.skipped {
            Some((line, word, role)) => {
                bail!("{error}; {} on line {line} was taken for a {role}", quoted(word))
            }
            None => Err(error),
        })
    }

    fn assume(&mut self, reading: &str) {
        let line = self.held.rows[0].line;
        let assumption = format!("the table from line {line} was read as {reading}; see --order");
        self.frames.assumptions.push(assumption);
    }
}
