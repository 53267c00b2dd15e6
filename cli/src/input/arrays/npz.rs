//! NumPy's `.npz` files: a zip archive with a `.npy` file for each name.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};

use anyhow::{Context, Result, ensure};
use zip::ZipArchive;

use super::Choice;
use super::npy::Array;
use crate::input::SAVE_AS_TEXT;
use crate::input::frames::Frames;

/// An archive's directory is at its end, so one from a pipe must be held.
const MAX_PIPED_BYTES: u64 = 1 << 26;
const DAMAGED: &str = "the zip archive is damaged";

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub(in crate::input) fn read(
    source: &mut dyn Read,
    seekable: Option<&File>,
    frames: &mut Frames,
) -> Result<()> {
    if let Some(file) = seekable {
        return read_archive(&mut BufReader::new(file), frames);
    }
    let mut bytes = Vec::new();
    source.take(MAX_PIPED_BYTES).read_to_end(&mut bytes)?;
    ensure!(
        (bytes.len() as u64) < MAX_PIPED_BYTES,
        "an archive of {MAX_PIPED_BYTES} bytes or more is too large for a pipe; name the file"
    );
    read_archive(&mut Cursor::new(bytes), frames)
}

fn read_archive(source: &mut dyn Seekable, frames: &mut Frames) -> Result<()> {
    let mut archive =
        ZipArchive::new(source).context("it begins like .npz or .xlsx, but is damaged")?;
    let (mut choice, mut has_arrays) = (Choice::new(frames.settings.array), false);
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).context(DAMAGED)?;
        let name = entry.name().context(DAMAGED)?.into_owned();
        if let Some(name) = name.strip_suffix(".npy") {
            has_arrays = true;
            choice.offer(name, entry.size(), || Array::open(&mut entry, frames).map(|_| index));
        }
    }
    ensure!(has_arrays, "it is a zip archive with no NumPy array, such as .xlsx; {SAVE_AS_TEXT}");
    let entry = archive.by_index(choice.finish()?).context(DAMAGED)?;
    super::npy::read(&mut BufReader::new(entry), frames)
}
