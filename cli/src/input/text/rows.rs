//! Tokens to rows of numbers: the syntax of C, MATLAB and Python ends here.

use std::io;

use anyhow::{Result, anyhow, bail, ensure};

use super::layout::Layout;
use super::lines::{Line, classify};
use super::tokens::{Token, Tokens};

/// The tokens at the start of a line that decide whether it holds data.
const HEAD_TOKENS: usize = 256;

struct Rows<'a, 'f> {
    layout: Layout<'a, 'f>,
    line: usize,
    /// The brackets that are open, without those of calls.
    depth: usize,
    /// For each open bracket, innermost lowest, a 1 if it is a call's.
    calls: u64,
    /// Whether the innermost list lies in another, and so is one row over any number of lines.
    is_nested: bool,
    /// Within arguments such as `dtype=int8`: how many brackets must close to end them.
    skipping: usize,
    /// The last two tokens of data, the latest last.
    recent: [Token; 2],
    has_empty_field: bool,
    /// The rows since MATLAB last began a block of columns.
    block_rows: Option<usize>,
    /// The line and a word of the last title or label, which may really be a damaged number.
    skipped: Option<(usize, String)>,
}

pub(super) fn read(mut tokens: Tokens, layout: Layout) -> Result<()> {
    let mut rows = Rows {
        layout,
        line: 1,
        depth: 0,
        calls: 0,
        is_nested: false,
        skipping: 0,
        recent: [Token::LineEnd, Token::LineEnd],
        has_empty_field: false,
        block_rows: None,
        skipped: None,
    };
    let mut head = Vec::new();
    loop {
        rows.line = tokens.line;
        head.clear();
        while head.len() < HEAD_TOKENS && head.last() != Some(&Token::LineEnd) {
            let Some(token) = tokens.next()? else { break };
            head.push(token);
        }
        if head.is_empty() {
            return rows.finish();
        }
        let start = rows.begin_line(&head)?;
        let mut is_over = head.last() == Some(&Token::LineEnd);
        head.drain(start.unwrap_or(head.len())..).try_for_each(|token| rows.take(token))?;
        while !is_over {
            let token = tokens.next()?.unwrap_or(Token::LineEnd);
            is_over = token == Token::LineEnd;
            if start.is_some() {
                rows.take(token)?;
            }
        }
    }
}

impl Rows<'_, '_> {
    /// The token at which the line's data begin, if it has any.
    fn begin_line(&mut self, head: &[Token]) -> Result<Option<usize>> {
        if self.depth > 0 || self.calls != 0 {
            // The key of a list in an indented JSON object.
            let has_key = matches!(head, [Token::Word(_), Token::Colon, Token::Open(_), ..]);
            return Ok(Some(if has_key { 2 } else { 0 }));
        }
        match classify(head) {
            Line::Data(start) => return Ok(Some(start)),
            Line::Labelled(start, word) => {
                self.skipped = Some((self.line, word));
                return Ok(Some(start));
            }
            Line::Factor => {}
            Line::Block => self.block_rows = Some(0),
            Line::Title(word) => {
                ensure!(self.layout.is_between_frames(), self.not_a_number(&word));
                (self.skipped, self.block_rows) = (Some((self.line, word)), None);
            }
        }
        Ok(None)
    }

    fn take(&mut self, token: Token) -> Result<()> {
        let line = self.line;
        match &token {
            Token::Call | Token::Open(_) if self.skipping > 0 => self.skipping += 1,
            Token::Close if self.skipping > 1 => self.skipping -= 1,
            Token::Close => self.close()?,
            _ if self.skipping > 0 => {}
            Token::Number(value) => {
                ensure!(!self.has_empty_field, "line {line}: a field is empty");
                self.layout.push(*value, line)?;
            }
            Token::Call | Token::Open(_) => self.open(token == Token::Call)?,
            Token::Semicolon if self.depth > 0 => self.end_row()?,
            Token::Comma | Token::Semicolon => {
                self.has_empty_field |= self.recent[1] == token && self.layout.is_within_row();
            }
            Token::LineEnd => self.end_line()?,
            Token::Word(word) if word == "..." || word == "\\" => {}
            // The arguments after the list in `array([...], dtype=int8)`.
            Token::Word(_) if self.calls & 1 == 1 && self.recent[1] != Token::Call => {
                self.skipping = 1;
            }
            Token::Word(word) => bail!(self.not_a_number(word)),
            Token::Equals => bail!(self.not_a_number("=")),
            Token::Colon => bail!(self.not_a_number(":")),
        }
        ensure!(
            !matches!(&self.recent[1], Token::Word(word) if word == "...")
                || token == Token::LineEnd,
            "line {line}: \"...\" stands for values that were left out when this was printed"
        );
        self.recent.swap(0, 1);
        self.recent[1] = token;
        Ok(())
    }

    fn open(&mut self, is_call: bool) -> Result<()> {
        ensure!(self.depth < 16 && self.calls < 1 << 16, "line {}: too many brackets", self.line);
        self.calls = self.calls << 1 | u64::from(is_call);
        if !is_call {
            self.is_nested = self.depth > 0;
            self.depth += 1;
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let line = self.line;
        let is_call = self.calls & 1 == 1;
        self.calls >>= 1;
        self.skipping = 0;
        if is_call {
            return Ok(());
        }
        if let [Token::Open('('), Token::Number(value)] = self.recent {
            bail!("line {line}: ({value}) could be negative; write it with a sign");
        }
        // The bracket may have opened in a label, as that of a JSON object does.
        self.depth = self.depth.saturating_sub(1);
        self.end_row()
    }

    fn end_line(&mut self) -> Result<()> {
        let is_continued = match self.recent[1] {
            Token::Word(_) => true,
            Token::Comma => self.depth > 0,
            _ => self.depth > 0 && self.is_nested,
        };
        if is_continued { Ok(()) } else { self.end_row() }
    }

    fn end_row(&mut self) -> Result<()> {
        self.has_empty_field = false;
        if let Some(rows) = self.block_rows.as_mut().filter(|_| self.layout.is_within_row()) {
            *rows += 1;
            ensure!(
                *rows == 1,
                "line {}: MATLAB has cut this matrix into blocks of columns; use writematrix",
                self.line
            );
        }
        self.layout.end_row()
    }

    fn finish(mut self) -> Result<()> {
        ensure!(self.depth == 0, "line {}: the text ends, but a bracket is still open", self.line);
        self.end_row()?;
        let Some((line, word)) = self.skipped.take() else { return self.layout.finish() };
        self.line = line;
        ensure!(!self.layout.is_empty(), "it holds no LLRs; {}", self.not_a_number(&word));
        self.layout.finish().map_err(|error| {
            if error.is::<io::Error>() {
                return error;
            }
            anyhow!("{error}; {} on line {line} was taken for a title", quoted(&word))
        })
    }

    fn not_a_number(&self, word: &str) -> String {
        let hint = if word.contains(char::REPLACEMENT_CHARACTER) {
            "; save text as UTF-8, or give --format for raw numbers"
        } else {
            ""
        };
        format!("line {}: {} is not a decimal number{hint}", self.line, quoted(word))
    }
}

fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(30).collect::<String>())
}
