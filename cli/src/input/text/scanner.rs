//! Cuts text into rows of cells. A row ends with its line or its bracket, and before a label.

use std::{borrow::Cow, mem::take, vec::Drain};

use anyhow::{Result, ensure};

use super::row::{Cell, Label, Row, is_list};
use crate::input::settings::MAX_TABLE_VALUES;

#[derive(Default)]
pub(super) struct Scanner {
    length: usize,
    rows: Vec<Row>,
    row: Row,
    line: usize,
    skips_line: bool,
    is_in_comment: bool,
    /// How many brackets are open.
    depth: usize,
    /// The first cell since the last separator.
    field: usize,
    /// Octave's `save` names each variable in a comment, and says if the next line is its shape.
    variable: Label,
    awaits_shape: bool,
    /// The first number of that shape: the array follows a value a line, column after column.
    column_height: usize,
}

impl Scanner {
    pub(super) fn new(length: usize) -> Self {
        Self { length, ..Self::default() }
    }

    pub(super) fn scan(&mut self, line: usize, text: &str, ends: bool) -> Result<Drain<'_, Row>> {
        if self.line != line {
            (self.line, self.skips_line) = (line, take(&mut self.awaits_shape));
            let shape = text.split_whitespace().take(self.skips_line.into());
            shape.flat_map(str::parse).for_each(|rows| self.column_height = rows);
        }
        let has_commas = self.depth == 0 && has_decimal_commas(text);
        let text = if has_commas { text.replace(',', ".").into() } else { Cow::from(text) };
        // MATLAB's common factor, as in `1.0e+03 *`, does not matter: the decoder takes any scale.
        let is_factor = text.strip_suffix(" *").and_then(|one| Cell::number(one.trim())).is_some();
        let mut rest = if is_factor { "" } else { &*text };
        while !rest.is_empty() && !self.skips_line {
            rest = self.step(rest)?;
        }
        let goes_on = self.depth > 1 || (self.depth == 1 && text.trim().ends_with([',', '.']));
        if ends && !goes_on && self.row.cells.len() >= self.column_height {
            if self.depth == 0 && self.row.is_a_lost_frame() {
                self.row.cells = vec![Cell::Gap(self.row.cell(0).text().into())];
            } else if self.depth == 0 && self.row.has_separators {
                self.end_field();
                let last = || Cell::with_decimal_comma(text.trim().rsplit([' ', ':', '=']).next()?);
                let is_pair = self.field == 2 && self.row.cell(0).counts();
                self.row.joined = is_pair.then(last).flatten();
            }
            self.end_row();
            if self.depth == 0 {
                (self.row.name, self.row.is_labelled) = (self.variable.clone(), false);
            }
        } else if self.row.cells.len() > MAX_TABLE_VALUES {
            // An endless row goes on in whole frames.
            let whole = self.row.cells.len() - self.row.count(Cell::counts) % self.length;
            let rest = self.row.cells.split_off(whole);
            self.end_row();
            self.row.cells = rest;
        }
        Ok(self.rows.drain(..))
    }

    pub(super) fn finish(&mut self) -> Result<Drain<'_, Row>> {
        let is_closed = self.depth == 0 && !self.is_in_comment;
        ensure!(is_closed, "a bracket or a comment is still open at the end");
        self.end_row();
        Ok(self.rows.drain(..))
    }

    /// Takes the first thing off `text`, and returns the rest.
    #[inline]
    fn step<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        let rest = text.get(1..).unwrap_or_default();
        match text.as_bytes()[0] {
            _ if self.is_in_comment || text.starts_with("/*") => {
                let end = text.split_once("*/");
                self.is_in_comment = end.is_none();
                return Ok(end.unwrap_or_default().1);
            }
            b' ' | b')' | b'\'' => {}
            b'"' if !rest.contains('"') => {}
            b'\t' if self.depth > 0 => {}
            b',' if self.depth > 0 && self.row.cells.is_empty() => {}
            b';' if self.depth > 0 => self.end_row(),
            b',' | b';' | b'\t' | b'|' => self.end_field(),
            b':' | b'=' => self.take_label(),
            b'[' | b'{' if group(text) == 0 || (self.depth > 0 && !text.starts_with("[]")) => {
                self.end_row();
                self.depth += 1;
            }
            b']' | b'}' => {
                self.end_row();
                self.depth = self.depth.saturating_sub(1);
            }
            b'"' => {
                let (inside, rest) = rest.split_once('"').unwrap_or_default();
                let words = inside.split([' ', ',', '[', ']']).filter(|word| !word.is_empty());
                let number = Cell::with_decimal_comma(inside.trim()).map(|number| vec![number]);
                let numbers = number.or_else(|| words.map(Cell::number).collect());
                self.row.cells.extend(numbers.unwrap_or_else(|| vec![Cell::word(inside.trim())]));
                return Ok(rest);
            }
            b'#' | b'%' | b'/' if self.begins_comment(text) => self.take_comment(rest.trim()),
            _ => return self.take_word(text),
        }
        Ok(rest)
    }

    #[inline]
    fn take_word<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        let bytes = text.as_bytes();
        let ends_at = |&at: &usize| match bytes[at] {
            b'-'..=b'9' => false,
            // A time of day is one word, and so is a URL.
            b':' if bytes[at..].starts_with(b"://") => false,
            b':' => !matches!(bytes[at.saturating_sub(1)..], [b'0'..=b'9', b':', b'0'..=b'9', ..]),
            byte => b" \t,;|'=[]{}()".contains(&byte),
        };
        let (word, mut rest) = text.split_at((0..bytes.len()).find(ends_at).unwrap_or(bytes.len()));
        let number = Cell::number(word);
        let may_go_on = number.is_none() || rest.starts_with(" + ") || rest.starts_with(" - ");
        let is_wrapper = word.starts_with("np.") || (word.is_empty() && group(rest) == 0);
        if may_go_on && let Some((parts, rest)) = Cell::complex(text) {
            self.row.cells.extend(parts);
            self.row.is_complex = true;
            return Ok(rest);
        } else if let Some(number) = number.or_else(|| Cell::imaginary(word)) {
            self.row.cells.push(number);
        } else if word == "..." && self.depth > 0 {
            // MATLAB goes on in the next line, and NumPy prints the dots alone or among numbers.
            let goes_on = rest.trim().is_empty() && (self.depth == 1 || !self.row.cells.is_empty());
            ensure!(goes_on, "line {}: \"...\" stands for values that were left out", self.line);
        } else if rest.starts_with('(') && is_wrapper {
            rest = &rest[1..];
        } else {
            rest = &rest[group(rest)..];
            self.row.cells.push(Cell::word(&text[..text.len() - rest.len()]));
        }
        Ok(rest)
    }

    /// The last word names what follows, and a number behind that word belongs to the label.
    fn take_label(&mut self) {
        let Row { cells, name, .. } = &mut self.row;
        let word = cells.iter().rposition(Cell::is_text);
        let word = word.filter(|&at| !is_list(&cells[at..], self.length));
        let label = word.map(|at| cells[at].text()).unwrap_or_default();
        // In `12.5 llr:` the word stays, to show that the number before it may be no LLR.
        let has_number = |at: usize| cells[..at].iter().any(Cell::counts);
        let kept = word.map(|at| if has_number(at) { at + usize::from(name.is_none()) } else { 0 });
        cells.truncate(kept.unwrap_or(cells.len().saturating_sub(1)));
        self.end_row();
        let label = label.split(['[', ']', '(']).find(|part| !part.is_empty()).unwrap_or_default();
        (self.row.name, self.row.is_labelled) = (Some(label.into()), true);
    }

    /// `#DIV/0!` is a word, and so are `#2` and the mark in `Frame #3`.
    fn begins_comment(&self, text: &str) -> bool {
        let word = text.split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
        match self.row.cells.last() {
            _ if text.starts_with('/') => text.starts_with("//"),
            None if matches!(text.as_bytes(), [b'#', b'0'..=b'9', ..]) => false,
            None => !Cell::word(word).counts(),
            Some(cell) => !cell.is_text() && text[1..].starts_with(' '),
        }
    }

    fn take_comment(&mut self, text: &str) {
        (self.skips_line, self.awaits_shape) = (true, text.starts_with("ndims: "));
        if let Some(name) = text.strip_prefix("name: ") {
            (self.variable, self.column_height) = (Some(name.into()), 0);
        }
    }

    /// A field that has a word is one cell of text, as in `slot 3,16`, unless it holds a list.
    #[inline]
    fn end_field(&mut self) {
        let field = &self.row.cells[self.field..];
        let has_words = field.len() > 1 && field.iter().any(Cell::is_text);
        if field.is_empty() {
            self.row.cells.push(Cell::Empty);
        } else if has_words && !is_list(field, self.length) {
            let words: Vec<_> = field.iter().map(Cell::text).collect();
            self.row.cells.truncate(self.field);
            self.row.cells.push(Cell::Text(words.join(" ").into()));
        }
        (self.field, self.row.has_separators) = (self.row.cells.len(), true);
    }

    fn end_row(&mut self) {
        self.field = 0;
        if !self.row.cells.is_empty() {
            let cells = Vec::with_capacity(self.row.cells.len().min(self.length));
            let next = Row { name: self.row.name.clone(), cells, ..Row::default() };
            self.rows.push(Row { line: self.line, ..std::mem::replace(&mut self.row, next) });
        }
    }
}

/// The bytes of a tag or a subscript at the start of `text`, such as `[PHY]`, `[0, 52)` or `(3)`, or 0.
fn group(text: &str) -> usize {
    let inside = text.strip_prefix(['[', '(']).map_or("", str::trim_start);
    let round = inside.bytes().take(24).position(|byte| b"()]".contains(&byte));
    let interval = round.filter(|&at| text.starts_with('[') && inside[at..].starts_with(')'));
    let closing = if text.starts_with('[') && interval.is_none() { ']' } else { ')' };
    let end = interval.or_else(|| inside.find([' ', '\t', ',', ';', '[', ']', closing]));
    inside[end.unwrap_or(0)..].strip_prefix(closing).map_or(0, |rest| text.len() - rest.len())
}

/// Whether something else parts the line's numbers, so that its commas do not.
fn has_decimal_commas(line: &str) -> bool {
    if line.contains(',') && memchr::memchr3(b';', b'\t', b'|', line.as_bytes()).is_some() {
        let mut words = line.split([' ', ';', '\t', '|']);
        let has_only_tags = line.match_indices('[').all(|(at, _)| group(&line[at..]) > 0);
        return has_only_tags && words.all(|word| word.matches(',').count() < 2);
    }
    let words = || line.rsplit([':', '=']).take(1).flat_map(str::split_whitespace);
    let is_number = |word| Cell::with_decimal_comma(word).or(Cell::number(word)).is_some();
    line.contains(',') && line.contains(' ') && words().all(is_number) && words().nth(1).is_some()
}
