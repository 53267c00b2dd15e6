//! Frames of LLRs from a stream of bytes: `raw` numbers, `arrays` of NumPy or MATLAB, or `text`.

mod arrays;
mod byte_order;
pub mod counter;
mod frames;
mod raw;
mod text;

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use clap::ValueEnum;

use frames::Frames;
use raw::{Element, Unpacker};

/// The most values that are ever held. A frame a column needs that, since no frame is whole until the
/// last row, and so does a variable of a MAT-file.
pub const MAX_TABLE_VALUES: usize = 1 << 22;
const LONGEST_SIGNATURE: usize = 16;
const SAVE_AGAIN: &str = "load it, and save it again with save('llrs.mat', 'llr', '-v7')";
const SAVE_AS_TEXT: &str = "save the LLRs as UTF-8 text, .npy or raw numbers";
/// The first bytes of a file that cannot be read, what it is, and what to do.
const FOREIGN_FILES: [(&[u8], &str, &str); 6] = [
    (b"MATLAB 7", "a MAT-file of version 7.3", SAVE_AGAIN),
    (b"Octave-1-", "in Octave's binary format", SAVE_AGAIN),
    (b"\x89HDF", "an HDF5 file", SAVE_AS_TEXT),
    (b"\x1F\x8B\x08", "compressed with gzip", "pipe it through zcat"),
    (b"\xFF\xFE\0\0", "UTF-32", SAVE_AS_TEXT),
    (b"\0\0\xFE\xFF", "UTF-32", SAVE_AS_TEXT),
];

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    /// Numbers as text
    Text,
    /// Bytes in hex, with or without offsets
    HexDump,
    /// A NumPy array
    Npy,
    /// An archive of NumPy arrays
    Npz,
    /// A MAT-file of version 5
    Mat,
    /// Raw signed bytes
    I8,
    /// Raw little-endian 16-bit integers
    I16,
    /// Raw little-endian 32-bit integers
    I32,
    /// Raw little-endian floats, or complex ones (fc32)
    #[value(aliases = ["fc32", "cf32"])]
    F32,
    /// Raw little-endian doubles
    F64,
}

impl Format {
    /// Only raw numbers go by the name: Octave, for one, writes text into a `.mat`.
    pub fn of_name(path: &Path) -> Option<Self> {
        let format = Self::from_str(path.extension()?.to_str()?, true).ok()?;
        Element::of(format).map(|_| format)
    }

    fn of_signature(head: &[u8]) -> Option<Self> {
        [(arrays::npy::SIGNATURE, Self::Npy), (b"PK\x03\x04", Self::Npz), (b"MATLAB 5", Self::Mat)]
            .into_iter()
            .find_map(|(signature, format)| head.starts_with(signature).then_some(format))
    }
}

/// How the frames lie in a table.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Order {
    /// Row after row, whatever their length; a frame is decoded as soon as it is whole
    Rows,
    /// A frame a column
    Columns,
}

/// What the numbers in a file stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Llrs,
    /// LLRs in two's complement of this many bits, saved as unsigned numbers.
    Unsigned(u32),
    HardBits,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings<'a> {
    pub frame_length: usize,
    /// Without one, the content decides.
    pub format: Option<Format>,
    /// Without one, the shape decides.
    pub order: Option<Order>,
    /// Which of several named arrays to read. Without one, that which fits.
    pub array: Option<&'a str>,
    pub meaning: Meaning,
}

pub type OnFrame<'a> = &'a mut dyn FnMut(&[f32]) -> Result<()>;

/// Hands each frame to `on_frame` as soon as it is whole.
///
/// Returns what it assumed where the file could be read in two ways: worth telling if a frame fails.
pub fn read_frames(
    mut source: impl Read,
    settings: Settings,
    on_frame: OnFrame,
) -> Result<Vec<String>> {
    read(&mut source, None, settings, on_frame)
}

/// As [`read_frames`], but an archive need not be held in memory, and text can be read ahead.
pub fn read_file(mut file: &File, settings: Settings, on_frame: OnFrame) -> Result<Vec<String>> {
    let seekable = file.metadata()?.is_file().then_some(file);
    read(&mut file, seekable, settings, on_frame)
}

fn read(
    source: &mut dyn Read,
    seekable: Option<&File>,
    settings: Settings,
    on_frame: OnFrame,
) -> Result<Vec<String>> {
    // A frame has at least a byte for each LLR, so waiting for these delays no verdict.
    let mut head = Vec::new();
    source.take(settings.frame_length.max(LONGEST_SIGNATURE) as u64).read_to_end(&mut head)?;
    ensure!(!head.is_empty(), "it is empty");

    let source = &mut BufReader::new(Cursor::new(&head).chain(source));
    let frames = &mut Frames::new(settings, seekable.is_none(), on_frame);
    let format = choose_format(&head, settings.format)?;
    let has_names = matches!(format, Format::Text | Format::Npz | Format::Mat);
    ensure!(has_names || settings.array.is_none(), "it has no names for --array to choose from");
    match format {
        Format::Text => read_text(source, &head, frames)?,
        Format::HexDump => text::read_hex_dump(source, &head, Element::I8, frames)?,
        Format::Npy => arrays::npy::read(source, frames)?,
        Format::Npz => arrays::npz::read(source, seekable, frames)?,
        Format::Mat => arrays::mat::read(source, frames)?,
        _ => read_raw(source, &head, format, frames)?,
    }
    ensure!(frames.values > 0, "it holds no LLRs");
    frames.check_count(frames.values)?;
    Ok(std::mem::take(&mut frames.assumptions))
}

fn choose_format(head: &[u8], given: Option<Format>) -> Result<Format> {
    let format = match (Format::of_signature(head), given) {
        (Some(Format::Npy), _) => Format::Npy,
        (_, Some(raw)) if Element::of(raw).is_some() => return Ok(raw),
        (signed, given) => signed.or(given).unwrap_or(Format::Text),
    };
    ensure!(!arrays::mat::is_version_4(head), "it is a MAT-file of version 4; {SAVE_AGAIN}");
    match FOREIGN_FILES.iter().find(|(signature, ..)| head.starts_with(signature)) {
        Some((_, kind, advice)) => bail!("it is {kind}; {advice}"),
        None => Ok(format),
    }
}

fn read_text(source: &mut dyn BufRead, head: &[u8], frames: &mut Frames) -> Result<()> {
    text::read(source, head, frames).map_err(|error| match raw::guess(head) {
        Some(format) if error.is::<text::NotText>() && !head.iter().all(u8::is_ascii_graphic) => {
            anyhow!("it is not text; {}", raw::suggestion(format))
        }
        _ => error,
    })
}

fn read_raw(
    source: &mut dyn BufRead,
    head: &[u8],
    format: Format,
    frames: &mut Frames,
) -> Result<()> {
    let element = Element::of(format).expect("the other formats have their own readers");
    ensure!(frames.settings.order != Some(Order::Columns), "raw numbers have no columns");
    if text::begins_like_a_hex_dump(head) {
        return text::read_hex_dump(source, head, element, frames);
    }
    // Big-endian floats can look like little-endian integers, so their check comes first.
    byte_order::check(head, element)?;
    let type_doubt = raw::doubt(head, format)?;
    let unpacker = Unpacker::checking_byte_order(element, frames.length);
    let doubt = unpacker.read(source, |value| frames.push(value))?.or(type_doubt);
    frames.assumptions.extend(doubt.clone());
    frames.check_count(frames.values).map_err(|error| match doubt {
        Some(doubt) => anyhow!("{error}; {doubt}"),
        None => error,
    })
}

/// A piece of the input, short and on one line, for a message.
fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(30).collect::<String>())
}
