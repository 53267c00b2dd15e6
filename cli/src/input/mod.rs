//! Frames of LLRs from a stream of bytes: `raw` numbers, `arrays` of NumPy or MATLAB, a `hex` dump, or
//! `text`. A flag, an extension or a signature says which; the numbers never do.

mod arrays;
mod frames;
mod hex;
mod lines;
mod message;
mod raw;
pub mod settings;
mod text;

use std::{fs::File, io::BufReader, io::Read, path::Path};

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

pub use frames::OnFrame;
use settings::{Format, Order, Settings};
use {frames::Frames, lines::Lines, raw::Element};

const LONGEST_SIGNATURE: usize = 16;
const SAVE_AGAIN: &str = "load it, and save it again with save('llrs.mat', 'llr', '-v7')";

/// Hands each frame of `length` LLRs to `on_frame`. An archive need not be held in memory if `source` is
/// a `file`. Returns how it read what could be read otherwise, which is worth telling if a frame fails.
pub fn read_frames(
    (mut source, file): (impl Read, Option<&File>),
    length: usize,
    settings: &Settings,
    on_frame: OnFrame,
) -> Result<Option<&'static str>> {
    // A frame has at least a byte for each LLR, so waiting for these delays no verdict.
    let mut head = Vec::new();
    source.by_ref().take(length.max(LONGEST_SIGNATURE) as u64).read_to_end(&mut head)?;
    ensure!(!head.is_empty(), "it is empty");
    let source = &mut BufReader::with_capacity(1 << 14, head.chain(source));
    let (count, llrs, first_line, note) = Default::default();
    let frames = &mut Frames { settings, length, count, llrs, first_line, note, on_frame };

    let (format, is_big_endian) = (choose_format(&head, settings.format)?, settings.big_endian);
    let has_names = matches!(format, Format::Text | Format::Npz | Format::Mat);
    ensure!(has_names || settings.array.is_none(), "it has no names for --array to choose from");
    ensure!(format == Format::Text || settings.column.is_empty(), "--column is for text");
    ensure!(Element::of(format).is_some() || !is_big_endian, "--big-endian is for raw numbers");
    match format {
        Format::Text => text::read(Lines::new(source), frames)?,
        Format::Npy => arrays::npy::read(source, frames)?,
        Format::Npz => arrays::npz::read(source, file, frames)?,
        Format::Mat => arrays::mat::read(source, frames)?,
        _ if settings.order == Some(Order::Columns) => bail!("raw numbers have no columns"),
        Format::HexDump => hex::read(Lines::new(source), frames)?,
        _ => {
            let element = Element::of(format).expect("the other formats are raw");
            Element { is_big_endian, ..element }.read(source, &mut |all| frames.extend(all))?;
            frames.note = Some("for another type or byte order, see --format and --big-endian");
        }
    }
    frames.check_end()?;
    ensure!(frames.count > 0, "it holds no LLRs; see --format hex-dump and --array");
    Ok(frames.note)
}

/// Only raw numbers go by a file's name: Octave, for one, writes text into a `.mat`.
pub fn format_of_name(path: &Path) -> Option<Format> {
    let format = Format::from_str(path.extension()?.to_str()?, true).ok()?;
    Element::of(format).map(|_| format)
}

fn choose_format(head: &[u8], given: Option<Format>) -> Result<Format> {
    let format = match given {
        _ if head.starts_with(b"\x93NUMPY") => Format::Npy,
        None if hex::has_signature(head) => Format::HexDump,
        Some(raw) if Element::of(raw).is_some() => {
            ensure!(!hex::has_signature(head), "it is a hex dump; make it raw with xxd -r");
            return Ok(raw);
        }
        _ if head.starts_with(b"PK\x03\x04") => Format::Npz,
        _ if head.starts_with(b"MATLAB 5") => Format::Mat,
        _ => given.unwrap_or(Format::Text),
    };
    ensure!(!arrays::mat::is_version_4(head), "it is a MAT-file of version 4; {SAVE_AGAIN}");
    ensure!(!head.starts_with(b"MATLAB 7"), "it is a MAT-file of version 7.3; {SAVE_AGAIN}");
    ensure!(!head.starts_with(b"Octave-1-"), "it is in Octave's binary format; {SAVE_AGAIN}");
    ensure!(!head.starts_with(b"\x1F\x8B\x08"), "it is compressed; pipe it through zcat");
    Ok(format)
}
