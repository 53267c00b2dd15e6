//! Bytes to characters, with one kind of line end, space and minus sign, and no terminal colours.

use std::io::BufRead;

use anyhow::Result;
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// What the last characters have begun.
#[derive(Clone, Copy, PartialEq)]
enum Pending {
    Nothing,
    /// A line feed after it is the same line end.
    Return,
    Escape,
    /// A terminal's command, such as `ESC [ 32 m`, which a letter ends.
    Command,
}

pub(super) struct Characters<'a> {
    source: &'a mut dyn BufRead,
    decoder: Decoder,
    text: String,
    position: usize,
    pending: Pending,
    is_finished: bool,
}

impl<'a> Characters<'a> {
    /// `head` is a copy of the first bytes of `source`.
    pub(super) fn new(source: &'a mut dyn BufRead, head: &[u8]) -> Self {
        Self {
            source,
            // A byte-order mark overrules the guess.
            decoder: guess_encoding(head).new_decoder(),
            text: String::new(),
            position: 0,
            pending: Pending::Nothing,
            is_finished: false,
        }
    }

    pub(super) fn peek(&mut self) -> Result<Option<char>> {
        self.peek_at(0)
    }

    pub(super) fn next(&mut self) -> Result<Option<char>> {
        let character = self.peek()?;
        self.skip(character.map_or(0, char::len_utf8));
        Ok(character)
    }

    /// What comes next: about `most_bytes`, or up to and with the character that `is_last`.
    pub(super) fn ahead(
        &mut self,
        most_bytes: usize,
        mut is_last: impl FnMut(char) -> bool,
    ) -> Result<&str> {
        let mut length = 0;
        while length < most_bytes {
            let Some(character) = self.peek_at(length)? else { break };
            length += character.len_utf8();
            if is_last(character) {
                break;
            }
        }
        Ok(&self.text[self.position..][..length])
    }

    /// Passes over bytes that [`Self::ahead`] has shown.
    pub(super) fn skip(&mut self, bytes: usize) {
        self.position += bytes;
    }

    fn peek_at(&mut self, offset: usize) -> Result<Option<char>> {
        while self.position + offset == self.text.len() && !self.is_finished {
            self.read_more()?;
        }
        Ok(self.text[self.position + offset..].chars().next())
    }

    fn read_more(&mut self) -> Result<()> {
        let bytes = self.source.fill_buf()?;
        let count = bytes.len();
        self.is_finished = count == 0;
        let room = self.decoder.max_utf8_buffer_length(count).expect("a buffer is small");
        let mut decoded = String::with_capacity(room);
        // With that much room it takes every byte.
        let _ = self.decoder.decode_to_string(bytes, &mut decoded, self.is_finished);
        self.source.consume(count);

        self.text.drain(..std::mem::take(&mut self.position));
        decoded.chars().for_each(|character| self.append(character));
        Ok(())
    }

    fn append(&mut self, character: char) {
        self.pending = match (self.pending, character) {
            (Pending::Return, '\n') | (Pending::Command, 'A'..='Z' | 'a'..='z') => Pending::Nothing,
            (Pending::Escape, '[' | '(') | (Pending::Command, '0'..='?') => Pending::Command,
            (_, '\u{1B}') => Pending::Escape,
            (pending, _) => {
                // An escape that begins no command is not text, and the next step will say so.
                self.text.extend((pending == Pending::Escape).then_some('\u{1B}'));
                self.text.push(plain(character));
                if character == '\r' { Pending::Return } else { Pending::Nothing }
            }
        };
    }
}

/// Digits are the same bytes in UTF-8 and in every legacy code page, so only UTF-16 matters.
fn guess_encoding(head: &[u8]) -> &'static Encoding {
    let (pairs, _) = head.as_chunks::<2>();
    let is_mostly_ascii_at = |index: usize| {
        let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_ascii = |pair: &&[u8; 2]| is_text(pair[index]) && pair[1 - index] == 0;
        3 * pairs.iter().filter(is_ascii).count() > 2 * pairs.len()
    };
    match (is_mostly_ascii_at(0), is_mostly_ascii_at(1)) {
        (true, false) => UTF_16LE,
        (false, true) => UTF_16BE,
        _ => UTF_8,
    }
}

fn plain(character: char) -> char {
    match character {
        '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        // The end-of-file mark of DOS, a zero-width space, and a byte-order mark in mid-file.
        '\u{1A}' | '\u{200B}' | '\u{FEFF}' => ' ',
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}
