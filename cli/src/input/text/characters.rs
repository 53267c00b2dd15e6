//! Bytes to characters, with one kind of line end, space and minus sign.

use std::io::{BufRead, Read};

use anyhow::Result;
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How much is read before the first character is given out. It decides what commas mean.
const SAMPLE_BYTES: usize = 1 << 16;

pub(super) struct Characters<'a> {
    source: &'a mut dyn BufRead,
    decoder: Decoder,
    text: String,
    position: usize,
    follows_return: bool,
    is_finished: bool,
}

impl<'a> Characters<'a> {
    pub(super) fn new(source: &'a mut dyn BufRead) -> Result<Self> {
        let mut sample = Vec::new();
        source.take(SAMPLE_BYTES as u64).read_to_end(&mut sample)?;
        let mut characters = Self {
            source,
            // A byte-order mark overrules the guess.
            decoder: guess_encoding(&sample).new_decoder(),
            text: String::new(),
            position: 0,
            follows_return: false,
            is_finished: false,
        };
        characters.decode(&sample);
        Ok(characters)
    }

    /// What has been read and not yet given out.
    pub(super) fn ahead(&self) -> &str {
        &self.text[self.position..]
    }

    pub(super) fn peek(&mut self) -> Result<Option<char>> {
        while self.position == self.text.len() && !self.is_finished {
            let bytes = self.source.fill_buf()?.to_vec();
            self.source.consume(bytes.len());
            self.decode(&bytes);
        }
        Ok(self.ahead().chars().next())
    }

    pub(super) fn next(&mut self) -> Result<Option<char>> {
        let character = self.peek()?;
        self.position += character.map_or(0, char::len_utf8);
        Ok(character)
    }

    /// Replaces the text. No bytes means the end.
    fn decode(&mut self, bytes: &[u8]) {
        self.is_finished = bytes.is_empty();
        let room = self.decoder.max_utf8_buffer_length(bytes.len()).expect("a buffer is small");
        let mut decoded = String::with_capacity(room);
        // With that much room it takes every byte.
        let _ = self.decoder.decode_to_string(bytes, &mut decoded, self.is_finished);

        self.text.clear();
        self.position = 0;
        for character in decoded.chars() {
            if !(self.follows_return && character == '\n') {
                self.text.push(plain(character));
            }
            self.follows_return = character == '\r';
        }
    }
}

/// Digits are the same bytes in UTF-8 and in every legacy code page, so only UTF-16 matters.
fn guess_encoding(sample: &[u8]) -> &'static Encoding {
    let (pairs, _) = sample.as_chunks::<2>();
    let is_mostly_digits_at = |index: usize| {
        let is_digit = |pair: &&[u8; 2]| pair[index].is_ascii_digit() && pair[1 - index] == 0;
        8 * pairs.iter().filter(is_digit).count() > pairs.len()
    };
    match (is_mostly_digits_at(0), is_mostly_digits_at(1)) {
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
