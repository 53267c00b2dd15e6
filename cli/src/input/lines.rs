//! Bytes to lines of text, with one kind of space and minus sign, and no terminal colours.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use encoding_rs_io::DecodeReaderBytes;
use memchr::{memchr2, memmem::rfind};

/// A longer line comes in pieces, so that an endless one needs no more memory.
const PIECE_BYTES: usize = 1 << 16;
const NOT_TEXT: &str = "raw numbers need --format i8, --format i16, --format i32, --format f32 or \
    --format f64, and text must be UTF-8, or UTF-16 with a byte-order mark";

pub(super) struct Lines<'a> {
    source: BufReader<DecodeReaderBytes<&'a mut dyn Read, Vec<u8>>>,
    /// What has been read of the line, and not yet handed on.
    bytes: Vec<u8>,
    line: usize,
    /// A line feed after a carriage return is the same line end.
    follows_return: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a mut dyn Read) -> Self {
        let source = BufReader::new(DecodeReaderBytes::new(source));
        Self { source, bytes: Vec::new(), line: 1, follows_return: false }
    }

    /// The line's number, its next piece, and whether that ends it.
    pub(super) fn next(&mut self) -> Result<Option<(usize, String, bool)>> {
        let (line, mut ends_line) = (self.line, false);
        while !ends_line && self.bytes.len() < PIECE_BYTES {
            let ahead = self.source.fill_buf()?;
            if ahead.is_empty() && self.bytes.is_empty() {
                return Ok(None);
            }
            let skipped = usize::from(self.follows_return && ahead.starts_with(b"\n"));
            let ahead = &ahead[skipped..ahead.len().min(PIECE_BYTES - self.bytes.len())];
            let end = memchr2(b'\n', b'\r', ahead);
            self.bytes.extend(&ahead[..end.unwrap_or(ahead.len())]);
            self.follows_return = end.is_some_and(|end| ahead[end] == b'\r');
            let used = skipped + end.map_or(ahead.len(), |end| end + 1);
            ends_line = end.is_some() || used == 0;
            self.source.consume(used);
        }
        // A piece ends with a separator. A comma is the last choice, since it may be a decimal mark.
        let after = |mark: &str| Some(rfind(&self.bytes, mark.as_bytes())? + mark.len());
        let cut = || [";", "\t", "\",", " ", ","].into_iter().find_map(after);
        let end = ends_line.then_some(self.bytes.len()).or_else(cut);
        let end = end.with_context(|| format!("line {line}: a word is too long; {NOT_TEXT}"))?;
        // Digits are the same bytes in UTF-8 and in every legacy code page.
        let mut text = String::from_utf8_lossy(self.bytes.drain(..end).as_slice()).into_owned();
        if text.bytes().fold(false, |any, byte| any | !matches!(byte, b'\t' | b' '..=b'~')) {
            text = plain(&text);
            let is_text = !text.contains(|mark: char| mark.is_ascii_control() && mark != '\t');
            ensure!(is_text, "line {line} is not text; {NOT_TEXT}");
        }
        self.line += usize::from(ends_line);
        Ok(Some((line, text, ends_line)))
    }
}

fn plain(text: &str) -> String {
    // A terminal's command runs from an escape and a bracket to a letter.
    let mut parts = text.split("\u{1B}[");
    let first = parts.next().unwrap_or_default().chars();
    let rest = parts.flat_map(|part| part.chars().skip_while(|mark| !mark.is_alphabetic()).skip(1));
    let plain = |mark: char| match mark {
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        // The end-of-file mark of DOS, a zero-width space, and a byte-order mark.
        '\u{1A}' | '\u{200B}' | '\u{FEFF}' => ' ',
        _ if mark.is_whitespace() && mark != '\t' => ' ',
        _ => mark,
    };
    first.chain(rest).map(plain).collect()
}
