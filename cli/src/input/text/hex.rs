//! Bytes in hex, as `xxd`, `hexdump`, `od`, a debugger or a logger prints them.

use anyhow::{Result, bail, ensure};

use super::clean::Characters;
use crate::input::frames::Frames;
use crate::input::raw::{self, Element, Unpacker};
use crate::input::{Format, quoted};

/// Fewer bytes than this, with no offset before them, could as well be a title such as `slot: 12`.
const FEWEST_BYTES: usize = 8;
const MAX_LINE_BYTES: usize = 1 << 20;
/// Enough to tell the type of the numbers.
const HEAD_BYTES: usize = 16;

struct Line {
    bytes: Vec<u8>,
    has_offset: bool,
}

/// Whether the text is mostly bytes, and some of them could not be decimal numbers.
pub(super) fn is_dump(sample: &str) -> bool {
    let (mut bytes, mut other_numbers, mut has_letters) = (0, 0, false);
    for text in sample.lines() {
        if let Some(line) = parse(text).filter(|line| line.bytes.len() >= FEWEST_BYTES) {
            bytes += line.bytes.len();
            has_letters |= line.bytes.iter().any(|byte| byte >> 4 > 9 || byte & 15 > 9);
        } else {
            let words = text.split([' ', ',', ';']);
            other_numbers += words.filter(|word| word.parse::<f32>().is_ok()).count();
        }
    }
    has_letters && bytes > other_numbers
}

pub(in crate::input) fn begins_like_a_hex_dump(head: &[u8]) -> bool {
    // The head may end in the middle of a byte.
    let text = str::from_utf8(head).ok().and_then(|text| text.rsplit_once(' '));
    let first = text.and_then(|(text, _)| text.lines().next());
    first.and_then(parse).is_some_and(|line| line.bytes.len() >= FEWEST_BYTES / 2)
}

pub(super) fn read(
    mut characters: Characters,
    element: Element,
    frames: &mut Frames,
) -> Result<()> {
    let mut unpacker = Unpacker::checking_byte_order(element, frames.length);
    let frame_bytes = frames.length * element.bytes;
    let mut has_offsets = false;
    for number in 1_usize.. {
        let text = characters.ahead(MAX_LINE_BYTES, |last| last == '\n')?;
        let length = text.len();
        if length == 0 {
            break;
        }
        ensure!(length < MAX_LINE_BYTES, "line {number} is too long for a hex dump");
        let text = text.trim();
        ensure!(text != "*", "line {number}: * stands for lines left out; dump them with -v");
        let is_within_frame = !unpacker.total_bytes.is_multiple_of(frame_bytes);
        // Unbroken, as `xxd -p` prints it, a short line is no offset.
        let unbroken = hex::decode(text).ok().filter(|_| !has_offsets);
        let line = unbroken.map(|bytes| Line { bytes, has_offset: false }).or_else(|| parse(text));
        has_offsets |= line.as_ref().is_some_and(|line| line.has_offset);
        match line {
            Some(line)
                if line.has_offset || line.bytes.len() >= FEWEST_BYTES || is_within_frame =>
            {
                if unpacker.total_bytes == 0 && element.bytes == 1 {
                    refuse_wider_numbers(&line.bytes)?;
                }
                unpacker.take(&line.bytes, |value| frames.push(value))?;
            }
            None if is_within_frame => bail!(
                "line {number}: {} is not bytes in hex, and the last frame has only {} of {} LLRs",
                quoted(text),
                frames.values % frames.length,
                frames.length
            ),
            _ => {}
        }
        characters.skip(length);
    }
    if element.bytes == 1 {
        let assumption = "each byte of the hex dump was read as an LLR; see --format";
        frames.assumptions.push(assumption.into());
    }
    frames.assumptions.extend(unpacker.finish()?);
    Ok(())
}

fn refuse_wider_numbers(bytes: &[u8]) -> Result<()> {
    match raw::guess(bytes).filter(|_| bytes.len() >= HEAD_BYTES) {
        Some(format @ (Format::I16 | Format::I32)) => bail!(raw::suggestion(format)),
        _ => Ok(()),
    }
}

fn parse(text: &str) -> Option<Line> {
    let text = text.trim();
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    let (rest, has_colon) = (rest.trim_start(), first.ends_with(':'));
    let offset = digits(first.trim_end_matches(':')).filter(|offset| has_colon || offset.len() > 2);
    let cells = match offset {
        Some(_) => without_characters(rest),
        None => text.rsplit([':', '=', '[', '{']).next()?,
    };
    let mut bytes = Vec::new();
    for cell in cells.split([' ', ',', ';', ']', '}']).filter(|cell| !cell.is_empty()) {
        let cell = digits(cell)?;
        let value = u16::from_str_radix(cell, 16).ok()?;
        match (cell.len(), offset) {
            (2, _) => bytes.push(value as u8),
            // `xxd` groups bytes in their order, while `od` and `hexdump` print little-endian words.
            (4, Some(_)) if has_colon => bytes.extend(value.to_be_bytes()),
            (4, Some(offset)) if offset.len() > 4 => bytes.extend(value.to_le_bytes()),
            _ => return None,
        }
    }
    Some(Line { bytes, has_offset: offset.is_some() })
}

fn digits(word: &str) -> Option<&str> {
    let digits = word.strip_prefix("0x").unwrap_or(word);
    (!digits.is_empty() && digits.chars().all(|digit| digit.is_ascii_hexdigit())).then_some(digits)
}

/// Cuts off the column that shows the bytes as characters. It follows the first wide gap, not counting
/// one after the eighth byte, nor those that `od -x` leaves between all its words.
fn without_characters(text: &str) -> &str {
    const MIDDLE: usize = "00 11 22 33 44 55 66 77".len();
    let is_words = text.split_whitespace().all(|word| word.len() == 4 && digits(word).is_some());
    let is_middle = |at: usize| at == MIDDLE && text.as_bytes()[2] == b' ';
    let gap =
        (0..text.len()).find(|&at| text.as_bytes()[at..].starts_with(b"  ") && !is_middle(at));
    match gap {
        Some(gap) if !(is_words && gap == 4) => &text[..gap],
        _ => text,
    }
}
