//! Tokens to rows of numbers, and titles. The syntax of C, MATLAB and Python ends here.

use anyhow::{Result, bail, ensure};

use super::lines::{Line, classify, first_word, next_assignment};
use super::split::{Token, is_damaged_number};
use crate::input::quoted;

/// The tokens at the start of a line that decide whether it holds data.
const HEAD_TOKENS: usize = 256;
const MAX_DEPTH: usize = 16;

/// A line number, and what was found there.
pub(super) type Piece = (usize, Found);

pub(super) enum Found {
    /// A token that is a real or a complex number.
    Number(Token),
    /// With the number of an empty field just before the row's first value, if there is one.
    RowEnd(Option<usize>),
    /// A line without a row: its first tokens.
    Title(Vec<Token>),
    /// A word that was passed over, and what for. It may really be a damaged number.
    Skipped(String, &'static str),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    /// Collecting the head.
    #[default]
    LineStart,
    Data,
    Title,
}

/// What has been seen of the current row.
#[derive(Default)]
struct Row {
    has_numbers: bool,
    is_labelled: bool,
    leading_separators: usize,
    has_empty_field: bool,
    /// The first word of its note.
    note: Option<String>,
}

#[derive(Default)]
pub(super) struct Table {
    /// A head also ends at this many numbers.
    patience: Option<usize>,
    line: usize,
    head: Vec<Token>,
    head_numbers: usize,
    place: Place,
    row: Row,
    /// For each open bracket, whether it is a call's.
    brackets: Vec<bool>,
    /// Whether the innermost list lies in another, and so is one row over any number of lines.
    is_nested: bool,
    /// Within arguments such as `dtype=int8`: how many brackets must close to end them.
    arguments: usize,
    /// The last two tokens of data, the latest last.
    recent: [Option<Token>; 2],
    /// The rows since MATLAB last began a block of columns.
    block_rows: Option<usize>,
}

pub(super) type Next<'a> = &'a mut dyn FnMut(Piece) -> Result<()>;

pub(super) fn not_a_number(line: usize, word: &str) -> String {
    let hint = if word.contains(char::REPLACEMENT_CHARACTER) {
        "; save text as UTF-8, or give --format for raw numbers"
    } else if word.starts_with("0x") || (word.len() > 8 && hex::decode(word).is_ok()) {
        "; bytes in hex need --format hex-dump"
    } else {
        ""
    };
    format!("line {line}: {} is not a decimal number{hint}", quoted(word))
}

impl Table {
    pub(super) fn new(patience: Option<usize>) -> Self {
        Self { patience, ..Self::default() }
    }

    pub(super) fn take(&mut self, line: usize, token: Token, next: Next) -> Result<()> {
        if self.place != Place::LineStart {
            return self.take_in_line(token, next);
        }
        if token == Token::Open('[')
            && let Some(at) = next_assignment(&self.head)
        {
            let name = self.head.split_off(at);
            self.take(line, Token::LineEnd, next)?;
            (self.head, self.head_numbers) = (name, 0);
        }
        if self.head.is_empty() {
            (self.line, self.head_numbers) = (line, 0);
        }
        self.head_numbers += token.values().len();
        let is_last = token == Token::LineEnd
            || self.head.len() + 1 == HEAD_TOKENS
            || self.patience.is_some_and(|numbers| self.head_numbers >= numbers);
        self.head.push(token);
        if is_last { self.begin_line(next) } else { Ok(()) }
    }

    pub(super) fn finish(mut self, next: Next) -> Result<()> {
        self.take(self.line, Token::LineEnd, next)?;
        ensure!(
            self.depth() == 0,
            "line {}: the text ends, but a bracket is still open",
            self.line
        );
        self.end_row(next)
    }

    fn begin_line(&mut self, next: Next) -> Result<()> {
        let head = std::mem::take(&mut self.head);
        let kind = match head[..] {
            _ if self.brackets.is_empty() => classify(&head),
            // The key of a list in an indented JSON object.
            [Token::Word(_), Token::Colon, Token::Open(_), ..] => Line::Data(2),
            _ => Line::Data(0),
        };
        self.place =
            if head.last() == Some(&Token::LineEnd) { Place::LineStart } else { Place::Title };
        let start = match kind {
            Line::Data(start) => start,
            Line::Labelled(start) => {
                self.row.is_labelled = true;
                next((self.line, Found::Skipped(first_word(&head), "title")))?;
                start
            }
            Line::Factor => return Ok(()),
            Line::Block => {
                self.block_rows = Some(0);
                return Ok(());
            }
            Line::Title => {
                self.block_rows = None;
                return next((self.line, Found::Title(head)));
            }
        };
        self.place = Place::Data;
        head.into_iter().skip(start).try_for_each(|token| self.take_in_line(token, next))
    }

    fn take_in_line(&mut self, token: Token, next: Next) -> Result<()> {
        let is_over = token == Token::LineEnd;
        if self.place == Place::Data {
            self.take_data(token, next)?;
        }
        if is_over {
            self.place = Place::LineStart;
        }
        Ok(())
    }

    fn take_data(&mut self, token: Token, next: Next) -> Result<()> {
        let line = self.line;
        match &token {
            Token::Call(_) | Token::Open(_) if self.arguments > 0 => self.arguments += 1,
            Token::Close if self.arguments > 1 => self.arguments -= 1,
            _ if self.row.note.is_some() && token != Token::LineEnd => self.extend_note(&token)?,
            Token::Close => self.close(next)?,
            _ if self.arguments > 0 => {}
            Token::Number(_) | Token::Complex(_) => {
                ensure!(!self.row.has_empty_field, "line {line}: a field is empty");
                self.row.has_numbers = true;
                next((line, Found::Number(token.clone())))?;
            }
            Token::Call(_) => self.open(true)?,
            Token::Open(_) => self.open(false)?,
            Token::Semicolon if self.depth() > 0 => self.end_row(next)?,
            Token::Comma | Token::Semicolon if self.row.has_numbers => {
                self.row.has_empty_field |= self.last() == Some(&token);
            }
            Token::Comma | Token::Semicolon => self.row.leading_separators += 1,
            Token::LineEnd => self.end_line(next)?,
            Token::Word(word) => self.take_word(word, next)?,
            Token::Equals => bail!(not_a_number(line, "=")),
            Token::Colon => bail!(not_a_number(line, ":")),
            Token::Comment(_) => {}
        }
        let follows_dots = matches!(self.last(), Some(Token::Word(word)) if word == "...");
        ensure!(
            !follows_dots || token == Token::LineEnd,
            "line {line}: \"...\" stands for values that were left out when this was printed"
        );
        self.recent = [self.recent[1].take(), Some(token)];
        Ok(())
    }

    fn take_word(&mut self, word: &str, next: Next) -> Result<()> {
        if word == "..." || word == "\\" {
            return Ok(());
        }
        // The arguments after the list in `array([...], dtype=int8)`.
        if self.brackets.last() == Some(&true) && !matches!(self.last(), Some(Token::Call(_))) {
            self.arguments = 1;
            return Ok(());
        }
        let is_note = self.row.has_numbers && self.brackets.is_empty() && !is_damaged_number(word);
        ensure!(is_note, not_a_number(self.line, word));
        self.row.note = Some(word.into());
        next((self.line, Found::Skipped(word.into(), "note")))
    }

    /// A note may mention a number. If the numbers go on, its word was a stray one among them.
    fn extend_note(&self, token: &Token) -> Result<()> {
        let follows_a_word = matches!(
            self.last(),
            Some(Token::Word(_) | Token::Call(_) | Token::Equals | Token::Colon)
        );
        let word = self.row.note.as_deref().unwrap_or_default();
        ensure!(!token.is_number() || follows_a_word, not_a_number(self.line, word));
        Ok(())
    }

    fn last(&self) -> Option<&Token> {
        self.recent[1].as_ref()
    }

    /// The brackets that are open, without those of calls.
    fn depth(&self) -> usize {
        self.brackets.iter().filter(|&&is_call| !is_call).count()
    }

    fn open(&mut self, is_call: bool) -> Result<()> {
        ensure!(self.brackets.len() < MAX_DEPTH, "line {}: too many brackets", self.line);
        if !is_call {
            self.is_nested = self.depth() > 0;
        }
        self.brackets.push(is_call);
        Ok(())
    }

    fn close(&mut self, next: Next) -> Result<()> {
        self.arguments = 0;
        // There is none to close if it opened in a label, as that of a JSON object does.
        if self.brackets.pop() == Some(true) {
            return Ok(());
        }
        if let [Some(Token::Open('(')), Some(Token::Number(value))] = self.recent {
            bail!("line {}: ({}) could be negative; write it with a sign", self.line, value as f32);
        }
        self.end_row(next)
    }

    fn end_line(&mut self, next: Next) -> Result<()> {
        let is_continued = match self.last() {
            Some(Token::Word(_)) => self.row.note.is_none(),
            Some(Token::Comma) => self.depth() > 0,
            _ => self.depth() > 0 && self.is_nested,
        };
        if is_continued { Ok(()) } else { self.end_row(next) }
    }

    fn end_row(&mut self, next: Next) -> Result<()> {
        let Row { has_numbers, is_labelled, leading_separators, .. } =
            std::mem::take(&mut self.row);
        if !has_numbers {
            return Ok(());
        }
        if let Some(rows) = &mut self.block_rows {
            *rows += 1;
            ensure!(
                *rows == 1,
                "line {}: MATLAB has cut this matrix into blocks of columns; use writematrix",
                self.line
            );
        }
        let has_gap = self.brackets.is_empty() && leading_separators > usize::from(is_labelled);
        next((self.line, Found::RowEnd(has_gap.then_some(leading_separators))))
    }
}
