//! Rows of numbers to frames: a frame a row, a frame a column, or one long sequence.
//!
//! The first rows are held until their shape tells which. After that the values pass straight on.

use anyhow::{Result, anyhow, bail, ensure};

use crate::input::{Frames, MAX_TABLE_VALUES, Order};

/// A first row that counts this far is a header, whatever follows.
const LONG_COUNT: usize = 8;

#[derive(Clone, Copy)]
struct Row {
    line: usize,
    width: usize,
}

/// How rows are read once that is settled.
#[derive(Clone, Copy)]
struct Stream {
    /// What every row must have, with its index.
    width: Option<usize>,
    has_index: bool,
}

pub(super) struct Layout<'a, 'f> {
    frames: &'a mut Frames<'f>,
    order: Option<Order>,
    /// The row being read.
    row: Row,
    held_rows: Vec<Row>,
    held_values: Vec<f32>,
    stream: Option<Stream>,
    /// That of a header of numbers which has been dropped.
    header_width: Option<usize>,
    /// The line of a lone 0 above the rest: an LLR, or the name that pandas gives a column.
    leading_zero: Option<usize>,
}

fn counts_up<'v>(values: impl IntoIterator<Item = &'v f32>) -> bool {
    let mut values = values.into_iter().peekable();
    let first = values.peek().map_or(0.0, |&&first| first);
    (first == 0.0 || first == 1.0)
        && values.zip(0..).all(|(&value, step)| value == first + step as f32)
}

impl<'a, 'f> Layout<'a, 'f> {
    pub(super) fn new(order: Option<Order>, frames: &'a mut Frames<'f>) -> Self {
        let row = Row { line: 0, width: 0 };
        Self {
            frames,
            order,
            row,
            held_rows: Vec::new(),
            held_values: Vec::new(),
            stream: None,
            header_width: None,
            leading_zero: None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.frames.values + self.held_values.len() == 0
    }

    pub(super) fn is_within_row(&self) -> bool {
        self.row.width > 0
    }

    /// Whether a title here would cut no frame in two.
    pub(super) fn is_between_frames(&self) -> bool {
        let length = self.frames.length;
        (self.frames.values + self.held_values.len()).is_multiple_of(length)
            || self.held_rows.first().is_some_and(|row| row.width == length + 1)
    }

    pub(super) fn push(&mut self, value: f32, line: usize) -> Result<()> {
        if self.row.width == 0 {
            self.row.line = line;
        }
        self.row.width += 1;
        match self.stream {
            Some(stream) if stream.has_index && self.row.width == 1 => Ok(()),
            Some(_) => self.frames.push(value),
            None => {
                self.held_values.push(value);
                if self.held_values.len() > MAX_TABLE_VALUES { self.overflow() } else { Ok(()) }
            }
        }
    }

    pub(super) fn end_row(&mut self) -> Result<()> {
        let row = self.row;
        self.row.width = 0;
        match self.stream {
            _ if row.width == 0 => return Ok(()),
            Some(stream) => return stream.width.map_or(Ok(()), |width| check_width(row, width)),
            None => {}
        }
        if self.held_rows.is_empty() && row.width >= LONG_COUNT && counts_up(&self.held_values) {
            self.held_values.clear();
            self.header_width = Some(row.width);
            return Ok(());
        }
        if self.held_rows.is_empty() && self.held_values == [0.0] {
            self.leading_zero = Some(row.line);
        }
        // A short header of numbers shows when the next row has an index, for which it has no name.
        if let [header] = self.held_rows[..]
            && row.width == header.width + 1
            && self.held_values[header.width] == 0.0
            && counts_up(&self.held_values[..header.width])
        {
            self.drop_header();
        }
        self.held_rows.push(row);
        // With a header of numbers, columns have one row more than a frame has LLRs.
        let is_too_tall_for_columns = self.held_rows.len() > self.frames.length + 1;
        if is_too_tall_for_columns && self.order != Some(Order::Columns) {
            self.start_stream()?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        if self.stream.is_some() || self.held_rows.is_empty() {
            let values = self.frames.values;
            let header = self.leading_zero.filter(|_| values % self.frames.length == 1);
            return self.frames.check_count(values).map_err(|error| match header {
                Some(line) => anyhow!("{error}; if the 0 on line {line} is a header, remove it"),
                None => error,
            });
        }
        let (length, Row { line, width }) = (self.frames.length, self.held_rows[0]);
        if self.held_rows.len() == length + 1 && counts_up(&self.held_values[..width]) {
            self.drop_header();
        }
        let width = self.held_rows[0].width;
        let is_as_tall_as_a_frame = self.held_rows.len() == length;
        let fits_rows = width == length || (width == length + 1 && self.has_index());
        match self.order {
            Some(Order::Columns) => return self.push_columns(),
            None if is_as_tall_as_a_frame && fits_rows => self.assume(line, "a frame a row"),
            None if is_as_tall_as_a_frame && !self.is_wrapped() => {
                if width > 1 {
                    self.assume(line, "a frame a column");
                }
                return self.push_columns();
            }
            _ => {}
        }
        let indices = if self.has_index() { self.held_rows.len() } else { 0 };
        if let Err(error) = self.frames.check_count(self.held_values.len() - indices) {
            bail!("{error} ({})", self.describe());
        }
        self.start_stream()
    }

    fn drop_header(&mut self) {
        self.held_values.drain(..self.held_rows.remove(0).width);
        self.leading_zero = None;
    }

    /// Whether the lines are as a program breaks one long sequence: uneven, but in whole frames.
    fn is_wrapped(&self) -> bool {
        self.first_uneven_row().is_some()
            && self.held_values.len().is_multiple_of(self.frames.length)
    }

    fn first_uneven_row(&self) -> Option<Row> {
        self.held_rows.iter().copied().find(|row| row.width != self.held_rows[0].width)
    }

    /// Whether the first column only numbers the rows.
    fn has_index(&self) -> bool {
        let Some(&Row { width, .. }) = self.held_rows.first() else { return false };
        let is_telling = self.held_rows.len() >= LONG_COUNT
            || self.header_width == Some(width - 1)
            || (self.held_rows.len() >= 2 && width == self.frames.length + 1);
        let firsts = self.held_values.iter().step_by(width).take(self.held_rows.len());
        is_telling && width > 1 && self.first_uneven_row().is_none() && counts_up(firsts)
    }

    fn describe(&self) -> String {
        let (Row { line, width }, rows) = (self.held_rows[0], self.held_rows.len());
        match self.first_uneven_row() {
            Some(other) => {
                format!("line {line} has {width}, line {} has {}", other.line, other.width)
            }
            None => format!("from line {line}, a table of {rows} by {width}"),
        }
    }

    fn assume(&mut self, line: usize, reading: &str) {
        let assumption = format!("the table from line {line} was read as {reading}; see --order");
        self.frames.assumptions.push(assumption);
    }

    /// The table is too large to hold, so it had better be one that can be streamed.
    fn overflow(&mut self) -> Result<()> {
        let length = self.frames.length;
        let fits_rows = |row: &Row| row.width.is_multiple_of(length) || row.width == length + 1;
        ensure!(
            self.order.map_or(self.held_rows.iter().all(fits_rows), |order| order == Order::Rows),
            "line {}: a frame a column must be held whole, and this table has more than \
             {MAX_TABLE_VALUES} values; write a frame a row, or give --order rows if it is so",
            self.row.line
        );
        self.start_stream()
    }

    fn start_stream(&mut self) -> Result<()> {
        let (length, has_index) = (self.frames.length, self.has_index());
        let mut stream = Stream { width: None, has_index };
        if let Some(&Row { line, width }) = self.held_rows.first() {
            let llrs = width - usize::from(has_index);
            let is_strict = llrs == length || llrs == 1;
            if has_index || (is_strict && self.order.is_none()) {
                stream.width = Some(width);
                self.held_rows.iter().try_for_each(|&row| check_width(row, width))?;
            }
            if self.order.is_none() && !is_strict && !llrs.is_multiple_of(length) {
                ensure!(
                    llrs < length,
                    "line {line} has {llrs} LLRs, but a frame has {length}; --order rows reads on"
                );
                self.assume(line, "one sequence, row after row");
            } else if self.order.is_none() && llrs > length && self.held_rows.len() > 1 {
                self.assume(line, &format!("{} frames of {length} a row", llrs / length));
            }
        }
        self.stream = Some(stream);
        self.held_rows = Vec::new();
        let index_step = stream.width.filter(|_| has_index);
        let values = std::mem::take(&mut self.held_values).into_iter().enumerate();
        values
            .filter(|(place, _)| index_step.is_none_or(|step| place % step != 0))
            .try_for_each(|(_, llr)| self.frames.push(llr))
    }

    fn push_columns(mut self) -> Result<()> {
        let (mut width, length) = (self.held_rows[0].width, self.frames.length);
        self.held_rows.iter().try_for_each(|&row| check_width(row, width))?;
        ensure!(
            self.held_rows.len().is_multiple_of(length),
            "columns of {} LLRs do not fill whole frames of {length}",
            self.held_rows.len()
        );
        if self.has_index() {
            let rows = self.held_values.chunks(width);
            self.held_values = rows.flat_map(|row| &row[1..]).copied().collect();
            width -= 1;
        }
        self.frames.push_transposed(&self.held_values, width)
    }
}

fn check_width(Row { line, width }: Row, expected: usize) -> Result<()> {
    ensure!(width == expected, "line {line} has {width} numbers, but the first row has {expected}");
    Ok(())
}
