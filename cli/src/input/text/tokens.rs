//! Characters to numbers, words and punctuation. Comments, quotes and spaces end here.

use anyhow::{Result, bail, ensure};

use super::characters::Characters;

/// Far longer than any number, or any word of a title.
const MAX_TOKEN_BYTES: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f32),
    Word(String),
    /// The name and opening bracket of a call, such as `array(`.
    Call,
    Open(char),
    Close,
    Comma,
    /// Or a vertical bar.
    Semicolon,
    Equals,
    Colon,
    LineEnd,
}

pub(super) struct Tokens<'a> {
    characters: Characters<'a>,
    has_decimal_commas: bool,
    is_quoted: bool,
    /// A token that ended the last word.
    pending: Option<Token>,
    word: String,
    /// Of the next character, counted from 1.
    pub line: usize,
}

/// Takes a decimal comma, and the suffix of a C float.
pub(super) fn parse_number(text: &str) -> Option<f32> {
    text.parse().ok().or_else(|| {
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        digits.replacen(',', ".", 1).parse().ok()
    })
}

pub(super) fn begins_like_a_number(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '.']).starts_with(|first: char| first.is_ascii_digit())
}

impl<'a> Tokens<'a> {
    pub(super) fn new(characters: Characters<'a>, has_decimal_commas: bool) -> Self {
        let word = String::new();
        Self { characters, has_decimal_commas, is_quoted: false, pending: None, word, line: 1 }
    }

    pub(super) fn next(&mut self) -> Result<Option<Token>> {
        while self.pending.is_none() {
            let Some(character) = self.characters.next()? else {
                return Ok(self.take_word());
            };
            self.pending = match character {
                '\n' => Some(Token::LineEnd),
                '(' if self.word.starts_with(char::is_alphabetic) => {
                    self.word.clear();
                    Some(Token::Call)
                }
                '(' | '[' | '{' => Some(Token::Open(character)),
                ')' | ']' | '}' => Some(Token::Close),
                ',' if !self.is_decimal_comma()? => Some(Token::Comma),
                ';' | '|' => Some(Token::Semicolon),
                '=' => Some(Token::Equals),
                ':' => Some(Token::Colon),
                _ if self.skip_gap(character)? => None,
                _ => {
                    self.extend_word(character)?;
                    continue;
                }
            };
            if let Some(word) = self.take_word() {
                return Ok(Some(word));
            }
        }
        if self.pending == Some(Token::LineEnd) {
            (self.line, self.is_quoted) = (self.line + 1, false);
        }
        Ok(self.pending.take())
    }

    fn is_decimal_comma(&mut self) -> Result<bool> {
        Ok((self.has_decimal_commas || self.is_quoted)
            && self.word.ends_with(|last: char| last.is_ascii_digit())
            && self.characters.peek()?.is_some_and(|next| next.is_ascii_digit()))
    }

    /// If `first` begins something that only separates tokens, passes over it.
    fn skip_gap(&mut self, first: char) -> Result<bool> {
        match first {
            ' ' | '\'' => {}
            '"' => self.is_quoted = !self.is_quoted,
            '#' if self.word.is_empty() => {
                self.refuse_error_cell()?;
                self.skip_to_line_end()?;
            }
            '%' if self.word.is_empty() => self.skip_to_line_end()?,
            '/' => match self.characters.peek()? {
                Some('/') => self.skip_to_line_end()?,
                Some('*') if !self.word.starts_with(char::is_alphabetic) => self.skip_comment()?,
                _ => return Ok(false),
            },
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A spreadsheet's `#N/A` or `#DIV/0!` would pass for a comment, and take its row with it.
    fn refuse_error_cell(&mut self) -> Result<()> {
        let is_part = |next: char| next.is_ascii_uppercase() || "/0!?".contains(next);
        let mut name = String::new();
        while name.len() < 12 && self.characters.peek()?.is_some_and(is_part) {
            name.extend(self.characters.next()?);
        }
        let is_error =
            name == "N/A" || name == "NV" || (name.len() > 3 && name.ends_with(['!', '?']));
        ensure!(!is_error, "line {}: #{name} is a spreadsheet's error, not a number", self.line);
        Ok(())
    }

    fn skip_to_line_end(&mut self) -> Result<()> {
        while self.characters.peek()?.is_some_and(|next| next != '\n') {
            self.characters.next()?;
        }
        Ok(())
    }

    fn skip_comment(&mut self) -> Result<()> {
        let first_line = self.line;
        self.characters.next()?;
        let mut previous = ' ';
        while let Some(character) = self.characters.next()? {
            if (previous, character) == ('*', '/') {
                return Ok(());
            }
            self.line += usize::from(character == '\n');
            previous = character;
        }
        bail!("line {first_line}: the comment never ends")
    }

    fn extend_word(&mut self, character: char) -> Result<()> {
        let line = self.line;
        ensure!(
            !character.is_ascii_control(),
            "line {line}: the byte {:#04x} is not text; raw numbers need --format i8, i16 or f32",
            u32::from(character)
        );
        ensure!(
            self.word.len() < MAX_TOKEN_BYTES,
            "line {line}: a token of more than {MAX_TOKEN_BYTES} bytes is too long for a number; \
             raw numbers need --format i8, i16 or f32"
        );
        self.word.push(character);
        Ok(())
    }

    fn take_word(&mut self) -> Option<Token> {
        if self.word.is_empty() {
            return None;
        }
        let token =
            parse_number(&self.word).map_or_else(|| Token::Word(self.word.clone()), Token::Number);
        self.word.clear();
        Some(token)
    }
}
