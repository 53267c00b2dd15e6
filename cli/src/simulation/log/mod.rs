//! The CSV file of a simulation: a row for each decoder and SNR, written as each point finishes.

mod cell;
mod earlier;
mod sheet;

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nrpolar::Options;

use super::Experiment;
use super::counts::{Counts, MAX_CRC_BITS};
use super::fading::Demapping;
use crate::arguments::{precision_name, strategy_name};
use crate::output::tell;
use crate::statistics::confidence_interval;
use earlier::Earlier;
use sheet::Sheet;

const SETTINGS: [&str; 14] = [
    "channel",
    "payload_bits",
    "coded_bits",
    "crc_bits",
    "strategy",
    "list_size",
    "precision",
    "check_bits",
    "ck_current_bit",
    "adaptive",
    "max_mismatch",
    "snr_scale",
    "snr_db",
    "seed",
];
const RATES: [&str; 3] = ["bler", "bler_low", "bler_high"];
const TOTALS: [&str; 3] = ["frames", "errors", "undetected"];
/// The columns that later versions added at the end, each with its usual value. A file has them only if
/// its run departs from such a value.
const LATER_SETTINGS: [(&str, &str); 5] = [
    ("max_false_alarm", ""),
    ("unweighted", "false"),
    ("fading_blocks", "0"),
    ("llrs", LLR_KINDS[0]),
    ("strict_rnti", "false"),
];
/// Version 2 added this many of them, and a file has all of those or none.
const VERSION_2_SETTINGS: usize = 4;
const LLR_KINDS: [&str; 2] = ["weighted", "zero-forcing"];

pub struct Log {
    path: PathBuf,
    file: File,
    sheet: Sheet,
    earlier: Earlier,
}

impl Log {
    /// `later_count` is the result of [`later_columns`].
    pub fn create(path: &Path, later_count: usize) -> Result<Self> {
        let file = File::create(path).with_context(|| cannot_write(path))?;
        let mut log = Self {
            path: path.into(),
            file,
            sheet: Sheet::new(header(later_count)),
            earlier: Earlier::default(),
        };
        log.append(&[header(later_count)])?;
        Ok(log)
    }

    /// Adds to the file, if there is one, and takes finished points from it.
    pub fn resume(path: &Path, later_count: usize, max_frames: u64) -> Result<Self> {
        if !path.exists() || path.metadata()?.len() == 0 {
            return Self::create(path, later_count);
        }
        let bytes = fs::read(path).with_context(|| cannot_resume(path))?;
        let is_cut_in_header =
            header(LATER_SETTINGS.len()).join(",").as_bytes().starts_with(&bytes);
        if is_cut_in_header {
            return Self::create(path, later_count);
        }
        let read = || {
            let (mut sheet, records) = Sheet::parse(&bytes, &header(0))?;
            ensure!(
                header(later_count).iter().all(|name| sheet.column(name).is_some()),
                "it has no columns for {}; name another file",
                match later_count {
                    VERSION_2_SETTINGS => "fading, --unweighted or --max-false-alarm",
                    _ => "--strict-rnti",
                }
            );
            Ok((Earlier::read(&mut sheet, records, max_frames)?, sheet))
        };
        let (earlier, sheet) = read().with_context(|| cannot_resume(path))?;
        if let Some(line) = earlier.cut_line {
            tell(format!("note: {}: line {line} was cut short, and is not used", path.display()));
        }
        let file = File::options().append(true).open(path).with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), file, sheet, earlier })
    }

    /// The counts of each decoder, if the file has them all. Fails if it has lost digits of a setting.
    pub fn finished(&self, experiment: &Experiment, snr: f64) -> Result<Option<Vec<Counts>>> {
        let find = |options| self.earlier.find(&settings(experiment, options, snr));
        let found: Result<Vec<_>> = experiment.decoders.iter().map(find).collect();
        let found = found.with_context(|| cannot_resume(&self.path))?.into_iter();
        Ok(found
            .map(|counts| counts.filter(|counts| experiment.effort.is_met_by(counts)).cloned())
            .collect())
    }

    /// [`Experiment::measure`], with the result in the file by the time it returns.
    pub fn measure(&mut self, experiment: &Experiment, snr: f64) -> Result<Vec<Counts>> {
        if let Some(point) = self.finished(experiment, snr)? {
            return Ok(point);
        }
        let point = experiment.measure(snr)?;
        let mut rows = Vec::new();
        for (options, counts) in experiment.decoders.iter().zip(&point) {
            // A failed write can leave the first rows of a point. Twice in the file, they would add up wrong.
            let settings = settings(experiment, options, snr);
            if self.earlier.find(&settings)? != Some(counts) {
                rows.push(self.row(settings, counts));
            }
        }
        self.append(&rows)?;
        Ok(point)
    }

    /// In the order of the file's columns. One that the user has added stays empty.
    fn row(&self, settings: Vec<String>, counts: &Counts) -> Vec<String> {
        let (low, high) = confidence_interval(counts.errors, counts.frames);
        let rates = [counts.errors as f64 / counts.frames as f64, low, high]
            .map(|rate| format!("{rate:.3e}"));
        let totals = [counts.frames, counts.errors, counts.undetected];
        let numbers = totals.iter().chain(&counts.stops).map(u64::to_string);
        let names = setting_names().chain(RATES).map(String::from).chain(count_names());
        let mut cells: HashMap<_, _> =
            names.zip(settings.into_iter().chain(rates).chain(numbers)).collect();
        self.sheet.header.iter().map(|name| cells.remove(name).unwrap_or_default()).collect()
    }

    /// A row that was cut short goes only now, so a run that adds nothing leaves the file as it was.
    fn append(&mut self, rows: &[Vec<String>]) -> Result<()> {
        if let Some(length) = self.earlier.cut_line.take().and_then(|_| self.sheet.drop_open_row())
        {
            let file = File::options().write(true).open(&self.path);
            file.and_then(|file| file.set_len(length)).with_context(|| cannot_write(&self.path))?;
        }
        self.file.write_all(&self.sheet.addition(rows)?).with_context(|| cannot_write(&self.path))
    }
}

/// How many of the columns that later versions added this experiment needs.
pub fn later_columns(experiment: &Experiment) -> usize {
    let last_unusual = |options| {
        let settings = later_settings(experiment, options);
        settings.iter().zip(LATER_SETTINGS).rposition(|(setting, (_, usual))| setting != usual)
    };
    let last = experiment.decoders.iter().filter_map(last_unusual).max();
    last.map_or(0, |last| VERSION_2_SETTINGS.max(last + 1))
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn cannot_resume(path: &Path) -> String {
    format!("cannot resume {}", path.display())
}

/// The columns that every file has, and then the first `later_count` of [`LATER_SETTINGS`].
fn header(later_count: usize) -> Vec<String> {
    let first = SETTINGS.into_iter().chain(RATES).map(String::from).chain(count_names());
    first.chain(LATER_SETTINGS[..later_count].iter().map(|&(name, _)| name.into())).collect()
}

fn setting_names() -> impl Iterator<Item = &'static str> {
    SETTINGS.into_iter().chain(LATER_SETTINGS.map(|(name, _)| name))
}

fn count_names() -> impl Iterator<Item = String> {
    TOTALS.into_iter().map(String::from).chain((1..=MAX_CRC_BITS).map(|bit| format!("stops_{bit}")))
}

/// One for each of [`setting_names`].
fn settings(experiment: &Experiment, options: &Options, snr: f64) -> Vec<String> {
    let code = &experiment.code.code;
    let first: [_; SETTINGS.len()] = [
        experiment.code.channel.name(),
        code.payload_bits().to_string(),
        code.coded_bits().to_string(),
        code.crc_bits().to_string(),
        strategy_name(options.strategy).into(),
        options.list_size.to_string(),
        precision_name(options.precision).into(),
        options.check_bits.to_string(),
        options.ck_current_bit.to_string(),
        options.adaptive.to_string(),
        String::new(),
        experiment.scale.name().into(),
        or_empty(snr.is_finite().then_some(snr)),
        experiment.seed.to_string(),
    ];
    first.into_iter().chain(later_settings(experiment, options)).collect()
}

fn later_settings(experiment: &Experiment, options: &Options) -> [String; LATER_SETTINGS.len()] {
    let is_forced =
        experiment.fading.is_some_and(|fading| fading.demapping == Demapping::ZeroForcing);
    [
        or_empty(options.max_false_alarm),
        options.unweighted.to_string(),
        experiment.fading.map_or(0, |fading| fading.blocks).to_string(),
        LLR_KINDS[usize::from(is_forced)].into(),
        options.strict_rnti.to_string(),
    ]
}

fn or_empty(number: Option<impl ToString>) -> String {
    number.map_or_else(String::new, |number| number.to_string())
}
