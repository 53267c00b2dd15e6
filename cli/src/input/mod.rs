//! Frames of LLRs from a stream of bytes: raw numbers, a NumPy array or text.

mod npy;
mod raw;
mod text;

use std::io::{BufReader, Cursor, Read};

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use raw::Element;

/// The most values that are ever held, which only a frame a column needs: no frame is whole until
/// the last row.
pub const MAX_TABLE_VALUES: usize = 1 << 22;
/// The bytes that tell a file's kind.
const HEAD_BYTES: u64 = 16;
const FOREIGN_FILES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive, such as .xlsx or .npz"),
    (b"MATLAB 5", "a MAT-file"),
    (b"MATLAB 7", "a MAT-file"),
    (b"\x1F\x8B\x08", "compressed with gzip"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
];

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    /// Numbers as text
    Text,
    /// A NumPy array
    Npy,
    /// Raw signed bytes
    I8,
    /// Raw little-endian 16-bit integers
    I16,
    /// Raw little-endian floats
    F32,
}

/// How the frames lie in a table.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Order {
    /// Row after row, whatever their length
    Rows,
    /// A frame a column
    Columns,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub frame_length: usize,
    /// Without one, NumPy or text.
    pub format: Option<Format>,
    /// Without one, the shape decides.
    pub order: Option<Order>,
}

/// Hands each frame to `on_frame` as soon as it is whole.
///
/// Returns what it assumed where the file could be read in two ways: worth telling if a frame fails.
pub fn read_frames(
    mut source: impl Read,
    settings: Settings,
    on_frame: &mut dyn FnMut(&[f32]) -> Result<()>,
) -> Result<Vec<String>> {
    let mut head = Vec::new();
    source.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    ensure!(!head.is_empty(), "it is empty");
    let format = match settings.format {
        _ if head.starts_with(npy::MAGIC) => Format::Npy,
        Some(format) => format,
        None => Format::Text,
    };
    let foreign = FOREIGN_FILES.iter().find(|(magic, _)| head.starts_with(magic));
    if let (Format::Text, Some((_, kind))) = (format, foreign) {
        bail!("it is {kind}; save the LLRs as UTF-8 text, .npy or raw numbers");
    }

    let source = &mut BufReader::new(Cursor::new(&head).chain(source));
    let mut frames = Frames::new(settings.frame_length, on_frame);
    match format {
        Format::Text => text::read(source, settings.order, &mut frames)?,
        Format::Npy => npy::read(source, settings.order, &mut frames)?,
        _ if settings.order == Some(Order::Columns) => bail!("raw numbers have no columns"),
        Format::I8 => raw::read(source, Element::I8, |llr| frames.push(llr))?,
        Format::I16 => raw::read(source, Element::I16, |llr| frames.push(llr))?,
        Format::F32 => raw::read(source, Element::F32, |llr| frames.push(llr))?,
    }
    let is_raw = !matches!(format, Format::Text | Format::Npy);
    if is_raw && head.iter().all(|byte| b"0123456789+-., \t\r\n".contains(byte)) {
        frames.assumptions.push("it was read as raw numbers, but begins like text".into());
    }
    ensure!(frames.values > 0, "it holds no LLRs");
    frames.check_count(frames.values)?;
    Ok(frames.assumptions)
}

/// Cuts a sequence of LLRs into frames.
struct Frames<'a> {
    length: usize,
    frame: Vec<f32>,
    /// All that were ever pushed.
    values: usize,
    on_frame: &'a mut dyn FnMut(&[f32]) -> Result<()>,
    assumptions: Vec<String>,
}

impl<'a> Frames<'a> {
    fn new(length: usize, on_frame: &'a mut dyn FnMut(&[f32]) -> Result<()>) -> Self {
        Self { length, frame: Vec::new(), values: 0, on_frame, assumptions: Vec::new() }
    }

    fn push(&mut self, llr: f32) -> Result<()> {
        self.frame.push(llr);
        self.values += 1;
        if self.frame.len() == self.length {
            (self.on_frame)(&self.frame)?;
            self.frame.clear();
        }
        Ok(())
    }

    /// Takes a table of `width` columns, stored row after row, column after column.
    fn push_transposed(&mut self, table: &[f32], width: usize) -> Result<()> {
        (0..width)
            .flat_map(|column| table.iter().skip(column).step_by(width))
            .try_for_each(|&llr| self.push(llr))
    }

    fn check_count(&self, values: usize) -> Result<()> {
        let (length, left_over) = (self.length, values % self.length);
        ensure!(
            left_over == 0,
            "{values} LLRs do not fill whole frames of {length}: {left_over} are left over"
        );
        Ok(())
    }
}
