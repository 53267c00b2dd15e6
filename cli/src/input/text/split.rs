//! Characters to numbers, words and punctuation. Quotes and spaces end here.

use std::collections::VecDeque;
use std::fmt;

use anyhow::{Result, bail, ensure};

use super::clean::Characters;
use super::{commas, complex};

/// Far longer than any number, or any word of a title.
const MAX_TOKEN_BYTES: usize = 1024;
/// So many zeros and ones without a gap are bits, not one number.
const SHORTEST_BIT_STRING: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Complex([f64; 2]),
    Word(String),
    /// The name and opening bracket of a call, such as `array(`.
    Call(String),
    Open(char),
    Close,
    Comma,
    /// Or a vertical bar.
    Semicolon,
    Equals,
    Colon,
    /// The start of one that begins with `#`. The other kinds mean nothing, and are dropped.
    Comment(String),
    LineEnd,
}

impl Token {
    /// The LLRs that it stands for.
    pub(super) fn values(&self) -> &[f64] {
        match self {
            Self::Number(value) => std::slice::from_ref(value),
            Self::Complex(parts) => parts,
            _ => &[],
        }
    }

    pub(super) fn is_number(&self) -> bool {
        !self.values().is_empty()
    }

    /// A number, or what was meant as one.
    pub(super) fn is_numeric(&self) -> bool {
        self.is_number() || matches!(self, Self::Word(word) if is_damaged_number(word))
    }

    pub(super) fn is_separator(&self) -> bool {
        matches!(self, Self::Comma | Self::Semicolon)
    }
}

/// How a text writes its numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Plain,
    DecimalCommas,
    Complex,
}

impl Spelling {
    pub(super) fn of(sample: &str) -> Result<Self> {
        if commas::are_decimal(sample)? {
            return Ok(Self::DecimalCommas);
        }
        Ok(if complex::occur_in(sample) { Self::Complex } else { Self::Plain })
    }
}

/// The error for a file that is probably binary.
#[derive(Debug)]
pub(in crate::input) struct NotText(String);

impl fmt::Display for NotText {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}; raw numbers need --format i8, i16, i32, f32 or f64", self.0)
    }
}

/// Takes a decimal comma, and the suffix of a C float.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        digits.replacen(',', ".", 1).parse().ok()
    })
}

pub(super) fn begins_like_a_number(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '.']).starts_with(|first: char| first.is_ascii_digit())
}

/// Whether a word begins like a number, and is no date or time of day.
pub(super) fn is_damaged_number(word: &str) -> bool {
    let parts = word.split(['-', '/', ':', '.']);
    begins_like_a_number(word) && parts.take_while(|part| begins_like_a_number(part)).count() < 3
}

pub(super) struct Splitter<'a> {
    characters: Characters<'a>,
    spelling: Spelling,
    is_quoted: bool,
    word: String,
    ready: VecDeque<Token>,
    /// Counted from 1.
    line: usize,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(characters: Characters<'a>, spelling: Spelling) -> Self {
        let (word, ready) = (String::new(), VecDeque::new());
        Self { characters, spelling, is_quoted: false, word, ready, line: 1 }
    }

    /// The next token, and its line.
    pub(super) fn next(&mut self) -> Result<Option<(usize, Token)>> {
        while self.ready.is_empty() && !self.take_complex()? {
            let Some(character) = self.characters.next()? else {
                self.end_word();
                break;
            };
            self.take(character)?;
        }
        let (line, token) = (self.line, self.ready.pop_front());
        if token == Some(Token::LineEnd) {
            (self.line, self.is_quoted) = (line + 1, false);
        }
        Ok(token.map(|token| (line, token)))
    }

    fn take(&mut self, character: char) -> Result<()> {
        let token = match character {
            '\n' => Some(Token::LineEnd),
            '(' if self.word.starts_with(char::is_alphabetic) => {
                Some(Token::Call(std::mem::take(&mut self.word)))
            }
            '(' | '[' | '{' => Some(Token::Open(character)),
            ')' | ']' | '}' => Some(Token::Close),
            ',' if !self.is_decimal_comma()? => Some(Token::Comma),
            ';' | '|' => Some(Token::Semicolon),
            '=' => Some(Token::Equals),
            ':' if !self.is_within_a_time()? => Some(Token::Colon),
            '#' if self.word.is_empty() => Some(self.take_comment()?),
            _ if self.skip_gap(character)? => None,
            _ => return self.extend_word(character),
        };
        self.end_word();
        self.ready.extend(token);
        Ok(())
    }

    fn take_complex(&mut self) -> Result<bool> {
        let could_begin = |first: char| first.is_ascii_digit() || "+-.(".contains(first);
        if self.spelling == Spelling::Complex
            && self.word.is_empty()
            && self.characters.peek()?.is_some_and(could_begin)
            && let text = self.characters.ahead(complex::MAX_BYTES, |last| last == '\n')?
            && let Some((parts, length)) = complex::parse(text)
        {
            self.characters.skip(length);
            self.ready.push_back(Token::Complex(parts));
        }
        Ok(!self.ready.is_empty())
    }

    fn is_decimal_comma(&mut self) -> Result<bool> {
        Ok((self.spelling == Spelling::DecimalCommas || self.is_quoted)
            && self.word.ends_with(|last: char| last.is_ascii_digit())
            && self.characters.peek()?.is_some_and(|next| next.is_ascii_digit()))
    }

    /// Whether the colon just read is one of those in `12:00:01`, which stays one word.
    fn is_within_a_time(&mut self) -> Result<bool> {
        let pattern_of = |text: &str| text.replace(|digit: char| digit.is_ascii_digit(), "0");
        let before = pattern_of(&self.word);
        let after = pattern_of(self.characters.ahead("00:00".len(), |last| last == '\n')?);
        Ok((before.ends_with('0') && !before.ends_with("000") && after == "00:00")
            || (before.ends_with(":00") && after.starts_with("00")))
    }

    /// If `first` begins something that only separates tokens, passes over it.
    fn skip_gap(&mut self, first: char) -> Result<bool> {
        match first {
            ' ' | '\'' => {}
            '"' => self.is_quoted = !self.is_quoted,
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

    fn take_comment(&mut self) -> Result<Token> {
        let text = self.characters.ahead(MAX_TOKEN_BYTES, |last| last == '\n')?.to_owned();
        // A spreadsheet's `#N/A` or `#DIV/0!` would pass for a comment, and take its row with it.
        let is_part = |next: &char| next.is_ascii_uppercase() || "/0!?".contains(*next);
        let name: String = text.chars().take_while(is_part).take(12).collect();
        let is_error =
            name == "N/A" || name == "NV" || (name.len() > 3 && name.ends_with(['!', '?']));
        ensure!(!is_error, "line {}: #{name} is a spreadsheet's error, not a number", self.line);
        self.skip_to_line_end()?;
        Ok(Token::Comment(text))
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
        if character.is_ascii_control() {
            bail!(NotText(format!("line {line}: the byte {:#04x} is not text", character as u8)));
        }
        if self.word.len() >= MAX_TOKEN_BYTES && !self.is_bit_string() {
            let fault = format!("a token of more than {MAX_TOKEN_BYTES} bytes is no number");
            bail!(NotText(format!("line {line}: {fault}")));
        }
        // A string of bits may be of any length, so it leaves in pieces.
        if self.word.len() >= MAX_TOKEN_BYTES {
            let rest = self.word.split_off(MAX_TOKEN_BYTES / 2);
            self.end_word();
            self.word = rest;
        }
        self.word.push(character);
        Ok(())
    }

    fn is_bit_string(&self) -> bool {
        self.word.len() >= SHORTEST_BIT_STRING && self.word.chars().all(|bit| "01".contains(bit))
    }

    fn end_word(&mut self) {
        if self.is_bit_string() {
            self.ready.extend(self.word.bytes().map(|bit| Token::Number((bit - b'0').into())));
        } else if !self.word.is_empty() {
            let number = parse_number(&self.word).map(Token::Number);
            self.ready.push_back(number.unwrap_or_else(|| Token::Word(self.word.clone())));
        }
        self.word.clear();
    }
}
