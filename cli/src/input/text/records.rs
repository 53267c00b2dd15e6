//! Titles that are data after all.
//!
//! One line such as `llr[3] = 16`, `16,ok` or `12:00:01 16` cannot be told from a title. So titles are
//! held until a row follows, or until those of one kind have a frame's worth of numbers between them.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::lines::FEWEST_LABELLED_NUMBERS;
use super::split::Token::{self, Call, Close, Colon, Equals, Number, Word};
use super::table::{Found, Next, Piece};
use crate::input::counter::LONG_COUNT;
use crate::input::quoted;

/// More titles than this in a row are passed on as they are.
const MOST_HELD: usize = 1 << 15;

/// What the lines of one table have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Kind {
    /// They assign to this name.
    Named(String),
    /// They have this many numbers among their words.
    Columns(usize),
}

/// A title, read as a row.
struct Record {
    kind: Kind,
    numbers: Vec<Token>,
    /// As in `16,ok`.
    is_number_and_note: bool,
    /// As in `weak,16`.
    is_note_and_number: bool,
}

/// What a row with a note must share with a plain one beside it.
#[derive(Clone, Copy, Default)]
struct RowKind {
    width: usize,
    /// An empty field before its numbers, where a note could stand.
    has_gap: bool,
}

struct Title {
    line: usize,
    tokens: Vec<Token>,
    record: Option<Record>,
}

pub(super) struct Records<'a> {
    frame_length: usize,
    /// If given, only assignments to this name are data.
    wanted: Option<&'a str>,
    /// The kind that has proved to be data.
    proved: Option<Kind>,
    held: Vec<Title>,
    /// The lines and the values of each kind that is held.
    tally: HashMap<Kind, (usize, usize)>,
    /// The start of the row after the held titles.
    row: Vec<Piece>,
    /// The numbers so far in this row, the last row, and all values.
    width: usize,
    last_row: RowKind,
    values: usize,
}

impl<'a> Records<'a> {
    pub(super) fn new(frame_length: usize, wanted: Option<&'a str>) -> Self {
        let (held, tally, row) = Default::default();
        Self {
            frame_length,
            wanted,
            proved: None,
            held,
            tally,
            row,
            width: 0,
            last_row: RowKind::default(),
            values: 0,
        }
    }

    pub(super) fn take(&mut self, (line, found): Piece, next: Next) -> Result<()> {
        match found {
            Found::Title(tokens) => {
                let record = Record::of(&tokens, self.wanted);
                self.take_title(Title { line, tokens, record }, next)
            }
            _ if self.wanted.is_some() => Ok(()),
            _ if self.held.is_empty() => self.pass((line, found), next),
            _ => {
                let is_whole = matches!(found, Found::RowEnd(_));
                self.row.push((line, found));
                if is_whole || self.row.len() >= FEWEST_LABELLED_NUMBERS {
                    self.release_before_row(is_whole, next)?;
                }
                Ok(())
            }
        }
    }

    pub(super) fn finish(mut self, next: Next) -> Result<()> {
        // With nothing else to read, a short table gives a clearer error than a long title.
        if self.values == 0 {
            let lines_of = |kind: &&Kind| self.tally[*kind].0;
            let kinds = self.held.iter().filter_map(|title| Some(&title.record.as_ref()?.kind));
            self.proved = kinds.max_by_key(lines_of).filter(|kind| lines_of(kind) > 1).cloned();
        }
        self.release(next)?;
        match self.wanted {
            Some(name) if self.values == 0 => {
                bail!("--array {} finds no lines that give it a value each", quoted(name))
            }
            _ => Ok(()),
        }
    }

    fn take_title(&mut self, title: Title, next: Next) -> Result<()> {
        let Some(record) = &title.record else {
            return if self.wanted.is_some() { Ok(()) } else { self.hold(title, next) };
        };
        let (lines, values) = self.tally.entry(record.kind.clone()).or_default();
        *lines += 1;
        *values += record.numbers.iter().flat_map(Token::values).count();
        if *values >= self.frame_length && *lines >= LONG_COUNT / 2 {
            self.proved.get_or_insert_with(|| record.kind.clone());
        }
        let is_within_frame = !self.values.is_multiple_of(self.frame_length);
        let goes_on = self.held.is_empty() && is_within_frame && record.is_noted_row(self.last_row);
        if goes_on {
            self.tally.clear();
            return self.pass_as_row(title, next);
        }
        self.hold(title, next)
    }

    fn hold(&mut self, title: Title, next: Next) -> Result<()> {
        let is_settled = self.is_proved(&title);
        self.held.push(title);
        if is_settled || self.held.len() > MOST_HELD { self.release(next) } else { Ok(()) }
    }

    /// A row follows the held titles. The last of them may be rows like it, with a note.
    fn release_before_row(&mut self, is_whole: bool, next: Next) -> Result<()> {
        let width = self.row.iter().filter(|(_, found)| matches!(found, Found::Number(_))).count();
        let has_gap = matches!(self.row.last(), Some((_, Found::RowEnd(Some(_)))));
        let is_like_it = |title: &&Title| {
            is_whole
                && title
                    .record
                    .as_ref()
                    .is_some_and(|record| record.is_noted_row(RowKind { width, has_gap }))
        };
        let noted = self.held.iter().rev().take_while(is_like_it).count();
        let noted = self.held.split_off(self.held.len() - noted);
        self.release(next)?;
        noted.into_iter().try_for_each(|title| self.pass_as_row(title, next))?;
        std::mem::take(&mut self.row).into_iter().try_for_each(|piece| self.pass(piece, next))
    }

    fn release(&mut self, next: Next) -> Result<()> {
        let tally = std::mem::take(&mut self.tally);
        for title in std::mem::take(&mut self.held) {
            if self.is_proved(&title) {
                self.pass_as_row(title, next)?;
                continue;
            }
            if let (Some(Kind::Named(name)), Some(Record { kind: kind @ Kind::Named(other), .. })) =
                (&self.proved, &title.record)
            {
                let (name, other) = (quoted(name), quoted(other));
                ensure!(
                    2 * tally[kind].1 < self.frame_length,
                    "line {}: it lists both {name} and {other}; choose one with --array",
                    title.line
                );
            }
            self.pass((title.line, Found::Title(title.tokens)), next)?;
        }
        Ok(())
    }

    fn is_proved(&self, title: &Title) -> bool {
        title.record.as_ref().is_some_and(|record| Some(&record.kind) == self.proved.as_ref())
    }

    fn pass_as_row(&mut self, Title { line, record, .. }: Title, next: Next) -> Result<()> {
        for number in record.into_iter().flat_map(|record| record.numbers) {
            self.pass((line, Found::Number(number)), next)?;
        }
        let has_gap = self.last_row.has_gap;
        self.pass((line, Found::RowEnd(None)), next)?;
        self.last_row.has_gap = has_gap;
        Ok(())
    }

    fn pass(&mut self, piece: Piece, next: Next) -> Result<()> {
        match &piece.1 {
            Found::Number(number) => {
                self.width += 1;
                self.values += number.values().len();
            }
            Found::RowEnd(gap) => {
                self.last_row =
                    RowKind { width: std::mem::take(&mut self.width), has_gap: gap.is_some() };
            }
            _ => {}
        }
        next(piece)
    }
}

impl Record {
    fn of(tokens: &[Token], wanted: Option<&str>) -> Option<Self> {
        let tokens = tokens.strip_suffix(&[Token::LineEnd])?;
        let is_number_and_note =
            matches!(tokens, [first, second, ..] if first.is_number() && second.is_separator());
        let has_assignment = tokens.iter().any(|token| matches!(token, Equals | Colon));
        let (kind, numbers) = if wanted.is_some() || (has_assignment && !is_number_and_note) {
            assigned_numbers(tokens, wanted)?
        } else {
            let numbers = numbers_in_columns(tokens)?;
            (Kind::Columns(numbers.len()), numbers)
        };
        let is_note_and_number = matches!(tokens, [first, ..] if !first.is_numeric())
            && !has_assignment
            && tokens.iter().any(Token::is_separator);
        (!numbers.is_empty()).then_some(Self {
            kind,
            numbers,
            is_number_and_note,
            is_note_and_number,
        })
    }

    fn is_noted_row(&self, beside: RowKind) -> bool {
        (self.is_number_and_note || (self.is_note_and_number && beside.has_gap))
            && self.numbers.len() == beside.width
    }
}

/// The fields that hold one number and nothing else; without separators, every number.
fn numbers_in_columns(tokens: &[Token]) -> Option<Vec<Token>> {
    let mut fields = tokens.split(Token::is_separator);
    if !tokens.iter().any(Token::is_separator) {
        return Some(fields.next()?.iter().filter(|token| token.is_number()).cloned().collect());
    }
    let is_one_number = |field: &&[Token]| matches!(field, [token] if token.is_number());
    Some(fields.filter(is_one_number).flatten().cloned().collect())
}

/// The numbers after each `=` or `:`. If some follow an index, as in `slot=3 llr[7]=16`, only those.
fn assigned_numbers(tokens: &[Token], wanted: Option<&str>) -> Option<(Kind, Vec<Token>)> {
    let name_before = |at: usize| {
        let name = tokens[..at].iter().rev().find_map(|token| match token {
            Word(name) | Call(name) if name.starts_with(char::is_alphabetic) => Some(name.as_str()),
            _ => None,
        });
        name.unwrap_or_default()
    };
    // `llr_0` and `llr_1` are of one kind.
    let stem_before =
        |at| name_before(at).trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_wanted =
        |at| wanted.is_none_or(|name| name == name_before(at) || name == stem_before(at));
    let is_indexed = |&at: &usize| matches!(tokens[..at], [.., Number(_), Close]);

    let is_sign = |&at: &usize| matches!(tokens[at], Equals | Colon) && is_wanted(at);
    let mut signs: Vec<_> = (0..tokens.len()).filter(is_sign).collect();
    if signs.iter().any(is_indexed) {
        signs.retain(is_indexed);
    }
    let after = |&at: &usize| {
        let is_part = |token: &&Token| {
            !matches!(token, Word(_) | Call(_) | Equals | Colon | Token::Open('['))
        };
        tokens[at + 1..].iter().take_while(is_part).filter(|token| token.is_number()).cloned()
    };
    let kind = Kind::Named(stem_before(*signs.last()?).into());
    Some((kind, signs.iter().flat_map(after).collect()))
}
