//! NumPy's `.npz` files: a zip archive with a `.npy` file for each name.

use std::{fs::File, io::BufReader, io::Cursor, io::Read, io::Seek};

use anyhow::{Context, Result, ensure};
use zip::ZipArchive;

use super::{choice::Choice, npy};
use crate::input::frames::Frames;

/// An archive's directory is at its end, so one from a pipe must be held.
const MAX_PIPED_BYTES: u64 = 1 << 26;
const DAMAGED: &str = "it begins like .npz or .xlsx, but is damaged";

pub fn read(source: &mut dyn Read, seekable: Option<&File>, frames: &mut Frames) -> Result<()> {
    if let Some(file) = seekable {
        return read_archive(BufReader::new(file), frames);
    }
    let mut bytes = Vec::new();
    source.take(MAX_PIPED_BYTES).read_to_end(&mut bytes)?;
    ensure!((bytes.len() as u64) < MAX_PIPED_BYTES, "it is too large for a pipe; name the file");
    read_archive(Cursor::new(bytes), frames)
}

fn read_archive(source: impl Read + Seek, frames: &mut Frames) -> Result<()> {
    let mut archive = ZipArchive::new(source).context(DAMAGED)?;
    let mut choice = Choice::new(frames.settings.array.as_deref());
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).context(DAMAGED)?;
        let name = entry.name().context(DAMAGED)?.into_owned();
        if let Some(name) = name.strip_suffix(".npy") {
            choice.offer(name, entry.size(), || npy::open(&mut entry, frames).map(|_| index));
        }
    }
    let entry = archive.by_index(choice.finish()?).context(DAMAGED)?;
    npy::read(&mut BufReader::new(entry), frames)
}
