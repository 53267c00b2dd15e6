//! Octave's `save` describes each variable in comments. This leaves the numbers of those that fit the
//! frames, and passes any other text on without its comments.
//!
//! A real matrix is printed row by row, after `# rows` and `# columns`. Any other has `# ndims`, a line
//! with its shape, and then a value a line, column after column.

use anyhow::{Result, bail};

use super::split::Token;
use crate::input::quoted;

pub(super) fn is_saved_by_it(sample: &str) -> bool {
    sample.contains("# name: ") && sample.contains("\n# type: ")
}

enum State {
    Passing,
    Skipping,
    /// Within the line after `# ndims`.
    Shape(Vec<usize>),
    /// Each column of this height becomes a line.
    Columns {
        height: usize,
        values: usize,
    },
}

pub(super) struct Octave<'a> {
    frame_length: usize,
    wanted: Option<&'a str>,
    state: State,
    /// Of the variable that is being described.
    name: Option<String>,
    is_complex: bool,
    rows: usize,
    has_passed_one: bool,
    /// The largest variable that was skipped, with its count of values.
    largest_skipped: Option<(usize, String)>,
}

impl<'a> Octave<'a> {
    pub(super) fn new(frame_length: usize, wanted: Option<&'a str>) -> Self {
        Self {
            frame_length,
            wanted,
            state: State::Passing,
            name: None,
            is_complex: false,
            rows: 0,
            has_passed_one: false,
            largest_skipped: None,
        }
    }

    pub(super) fn take(
        &mut self,
        token: Token,
        next: &mut impl FnMut(Token) -> Result<()>,
    ) -> Result<()> {
        match (&mut self.state, token) {
            (_, Token::Comment(text)) => self.read_comment(&text),
            (State::Passing, token) => next(token)?,
            (State::Shape(shape), Token::Number(length)) if shape.len() < 32 => {
                shape.push(length as usize);
            }
            (State::Shape(shape), Token::LineEnd) if !shape.is_empty() => {
                let shape = std::mem::take(shape);
                self.begin(&shape, State::Columns { height: shape[0], values: 0 });
            }
            (State::Skipping | State::Shape(_), _) | (State::Columns { .. }, Token::LineEnd) => {}
            (State::Columns { height, values }, token) => {
                *values += 1;
                next(token)?;
                if values.is_multiple_of(*height) {
                    next(Token::LineEnd)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<()> {
        let Some((count, name)) = self.largest_skipped.as_ref().filter(|_| !self.has_passed_one)
        else {
            return Ok(());
        };
        let (length, name) = (self.frame_length, quoted(name));
        let asked = self.wanted.map_or_else(String::new, |name| format!(" {}", quoted(name)));
        bail!("no variable{asked} fills whole frames of {length}; {name} has {count} values")
    }

    fn read_comment(&mut self, text: &str) {
        let Some((key, value)) = text.trim().split_once(": ") else { return };
        match (key, value.parse()) {
            ("name", _) => (self.name, self.state) = (Some(value.into()), State::Passing),
            _ if self.name.is_none() => {}
            ("type", _) => {
                self.is_complex = value.contains("complex");
                let is_one_item = ["scalar", "string", "bool", "range"];
                if is_one_item.iter().any(|kind| value.ends_with(kind)) {
                    self.begin(&[1], State::Skipping);
                }
            }
            ("rows", Ok(rows)) => self.rows = rows,
            ("columns", Ok(columns)) => self.begin(&[self.rows, columns], State::Passing),
            ("ndims", Ok(_)) => self.state = State::Shape(Vec::new()),
            _ => {}
        }
    }

    /// Goes on in `state` if the variable is one to read.
    fn begin(&mut self, shape: &[usize], state: State) {
        let name = self.name.take().unwrap_or_default();
        let parts = 1 + usize::from(self.is_complex);
        let count = shape.iter().fold(parts, |count, &length| count.saturating_mul(length));
        let has_counter = shape.contains(&(self.frame_length + 1));
        let fits = count > 0 && (count.is_multiple_of(self.frame_length) || has_counter);
        if fits && self.wanted.is_none_or(|wanted| wanted == name) {
            (self.state, self.has_passed_one) = (state, true);
        } else {
            self.state = State::Skipping;
            self.largest_skipped = self.largest_skipped.take().max(Some((count, name)));
        }
    }
}
