//! LLRs as text. It streams through these steps, and none knows of those after it:
//!
//! | Step | Makes | Knows about |
//! |---|---|---|
//! | [`clean`] | characters | encodings, line ends, terminal colours |
//! | [`split`] | tokens | comments, quotes, and the spelling of numbers, with [`commas`] and [`complex`] |
//! | [`octave`] | tokens | the variables of Octave's `save` |
//! | [`table`] | rows and titles | brackets and notes; [`lines`] tells data from titles |
//! | [`records`] | rows and titles | titles that repeat, such as `llr[3] = 16`, and so are data |
//! | [`layout`] | frames | headers, counters, and which way the frames lie, with [`shape`] |
//!
//! A new way to begin a line is a rule in [`lines`]. A [`hex`] dump needs only the first step.

mod clean;
mod commas;
mod complex;
mod hex;
mod layout;
mod lines;
mod octave;
mod records;
mod shape;
mod split;
mod table;

use std::io::BufRead;

use anyhow::Result;

use super::frames::Frames;
use super::raw::Element;
use super::{Order, counter};
use clean::Characters;
pub(super) use hex::begins_like_a_hex_dump;
use layout::Layout;
use octave::Octave;
use records::Records;
pub(super) use split::NotText;
use split::{Spelling, Splitter};
use table::Table;

/// How much text decides how its numbers are spelled.
const SAMPLE_BYTES: usize = 1 << 16;

pub(super) fn read(source: &mut dyn BufRead, head: &[u8], frames: &mut Frames) -> Result<()> {
    let (length, wanted) = (frames.length, frames.settings.array);
    // With rows promised, no step may wait for more than a frame.
    let patience = (frames.settings.order == Some(Order::Rows)).then_some(length);
    let mut characters = Characters::new(source, head);
    let sample = match patience.filter(|_| frames.is_live) {
        Some(numbers) => characters.ahead(SAMPLE_BYTES, has_seen(numbers))?,
        None => characters.ahead(SAMPLE_BYTES, |_| false)?,
    };
    if wanted.is_none() && hex::is_dump(sample) {
        return hex::read(characters, Element::I8, frames);
    }
    let spelling = Spelling::of(sample)?;
    if spelling == Spelling::DecimalCommas {
        frames.assumptions.push("a comma between digits was read as a decimal mark".into());
    }

    let mut octave = Octave::new(length, wanted);
    let mut table = Table::new(patience);
    let mut records = Records::new(length, wanted.filter(|_| !octave::is_saved_by_it(sample)));
    let mut layout = Layout::new(frames);
    let mut to_layout = |piece| layout.take(piece);
    let mut to_records = |piece| records.take(piece, &mut to_layout);

    let mut splitter = Splitter::new(characters, spelling);
    while let Some((line, token)) = splitter.next()? {
        octave.take(token, &mut |token| table.take(line, token, &mut to_records))?;
    }
    octave.finish()?;
    table.finish(&mut to_records)?;
    records.finish(&mut to_layout)?;
    layout.finish()
}

pub(super) fn read_hex_dump(
    source: &mut dyn BufRead,
    head: &[u8],
    element: Element,
    frames: &mut Frames,
) -> Result<()> {
    hex::read(Characters::new(source, head), element, frames)
}

/// Takes characters, and says when they have held this many numbers, not counting a header that numbers
/// the columns. It may say so early, but not late.
fn has_seen(numbers: usize) -> impl FnMut(char) -> bool {
    let (mut word, mut seen) = (String::new(), Vec::new());
    move |character| {
        if character.is_alphanumeric() {
            word.push(character);
            return false;
        }
        let is_hex = !word.is_empty() && word.chars().all(|digit| digit.is_ascii_hexdigit());
        let number = word.parse().or_else(|_| word.trim_matches(char::is_alphabetic).parse());
        seen.extend(number.ok().or(is_hex.then_some(f64::NAN)));
        word.clear();
        let recent = seen.last_chunk::<{ counter::LONG_COUNT }>();
        if recent.is_some_and(|recent| recent.windows(2).all(|pair| pair[1] == pair[0] + 1.0)) {
            seen.clear();
        }
        seen.len() >= numbers
    }
}
