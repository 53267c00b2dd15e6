//! The CSV file of a simulation: a row for each decoder and SNR, added as each point finishes.

use std::{fs::File, path::Path, path::PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use csv::{ByteRecord, StringRecord};

use super::row::{Row, columns};
use super::sheet::{Sheet, plain};
use super::{counts::Counts, experiment::Experiment};
use crate::output::{cannot_write, tell};

const LOST: &str =
    "has lost digits, as when a spreadsheet saves it; restore them, or delete the row";

pub struct Log {
    path: PathBuf,
    /// The rows that the file had at the start.
    earlier: Vec<Row>,
}

impl Log {
    /// Empties the file, unless it `resumes`.
    pub fn open(path: &Path, resumes: bool, max_frames: u64) -> Result<Self> {
        let file = File::options().create(true).write(true).truncate(!resumes).open(path);
        let is_file = file.with_context(|| cannot_write(path))?.metadata()?.is_file();
        ensure!(is_file, "{}: it is no regular file", cannot_write(path));
        let cannot_resume = || format!("cannot resume {}", path.display());
        let sheet = Sheet::read(path).with_context(cannot_resume)?;
        if let Some(line) = sheet.cut_line {
            tell(format!("note: {}: line {line} was cut short, and is not used", path.display()));
        }
        let row = |record: &ByteRecord| {
            let line = record.position().map_or(0, csv::Position::line);
            parse(record, &sheet.places, max_frames).with_context(|| format!("line {line}"))
        };
        let earlier = sheet.rows_of_counts().map(row).collect::<Result<_>>();
        Ok(Self { path: path.into(), earlier: earlier.with_context(cannot_resume)? })
    }

    /// [`Experiment::measure`], unless the file has the point. It has it by the time this returns.
    pub fn measure(&self, experiment: &Experiment, snr: f64) -> Result<Vec<Counts>> {
        let earlier = |options| {
            let wanted = Row::new(experiment, options, snr, Counts::default());
            self.earlier.iter().rfind(|row| row.is_like(&wanted)).map(|row| row.counts.clone())
        };
        let finished = |options| earlier(options).filter(|old| experiment.effort.is_met_by(old));
        if let Some(point) = experiment.decoders.iter().map(finished).collect() {
            return Ok(point);
        }
        let point = experiment.measure(snr)?;
        // The file is read again, to keep what another run or the user has added meanwhile.
        let mut sheet = Sheet::read(&self.path).with_context(|| cannot_write(&self.path))?;
        for (options, counts) in experiment.decoders.iter().zip(&point) {
            // Twice in the file, the same frames would add up wrong.
            if earlier(options).as_ref() != Some(counts) {
                sheet.add(&Row::new(experiment, options, snr, counts.clone()))?;
            }
        }
        sheet.write(&self.path).with_context(|| cannot_write(&self.path)).map(|()| point)
    }
}

fn parse(record: &ByteRecord, places: &[usize], max_frames: u64) -> Result<Row> {
    let mut cells = StringRecord::new();
    for ((name, _), &at) in columns().zip(places) {
        let is_whole = !["max_", "snr_", "bler"].iter().any(|start| name.starts_with(start));
        let lost = || format!("{name} {} {LOST}", record[at].escape_ascii());
        cells.push_field(&plain(&record[at], is_whole, max_frames).with_context(lost)?);
    }
    let row: Row = cells.deserialize(None).map_err(|error| {
        let csv::ErrorKind::Deserialize { err, .. } = error.kind() else { return error.into() };
        let at = err.field().unwrap_or(0) as usize;
        let (name, _) = columns().nth(at).unwrap_or_default();
        anyhow!("\"{}\" is no value of {name}", record[places[at]].escape_ascii())
    })?;
    let Counts { frames, errors, undetected, .. } = row.counts;
    let is_possible = frames > 0 && frames >= errors && errors >= undetected;
    ensure!(is_possible, "its counts contradict each other");
    Ok(row)
}
