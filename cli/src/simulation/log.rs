//! The CSV file of a simulation: a row for each decoder and SNR, written as each point finishes.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nrpolar::Options;

use super::Experiment;
use super::counts::{Counts, MAX_CRC_BITS};
use crate::arguments::{precision_name, strategy_name};
use crate::statistics::confidence_interval;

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

type Settings = [String; SETTINGS.len()];

pub struct Log {
    path: PathBuf,
    writer: csv::Writer<File>,
    earlier: HashMap<Settings, Counts>,
}

impl Log {
    pub fn create(path: &Path) -> Result<Self> {
        let mut writer = csv::Writer::from_path(path).with_context(|| cannot_write(path))?;
        writer.write_record(header())?;
        writer.flush().with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), writer, earlier: HashMap::new() })
    }

    /// Adds to the file, if there is one, and takes finished points from it.
    pub fn resume(path: &Path) -> Result<Self> {
        if !path.exists() {
            return Self::create(path);
        }
        let earlier = read(path).with_context(|| format!("cannot resume {}", path.display()))?;
        let file = File::options().append(true).open(path).with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), writer: csv::Writer::from_writer(file), earlier })
    }

    /// [`Experiment::measure`], with the result in the file by the time it returns.
    pub fn measure(&mut self, experiment: &Experiment, snr: f64) -> Result<Vec<Counts>> {
        let rows = || experiment.decoders.iter().map(|options| settings(experiment, options, snr));
        let finished = |row| self.earlier.get(&row).filter(|c| experiment.effort.is_met_by(c));
        if let Some(point) = rows().map(|row| finished(row).cloned()).collect() {
            return Ok(point);
        }
        let point = experiment.measure(snr)?;
        for (row, counts) in rows().zip(&point) {
            let (low, high) = confidence_interval(counts.errors, counts.frames);
            let rates = [counts.at(snr).rate(), low, high].map(|rate| format!("{rate:.3e}"));
            let totals = [counts.frames, counts.errors, counts.undetected];
            let numbers = totals.iter().chain(&counts.stops).map(u64::to_string);
            self.writer.write_record(row.into_iter().chain(rates).chain(numbers))?;
        }
        self.writer.flush().with_context(|| cannot_write(&self.path))?;
        Ok(point)
    }
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn header() -> Vec<String> {
    let named = SETTINGS.into_iter().chain(RATES).chain(TOTALS).map(String::from);
    named.chain((1..=MAX_CRC_BITS).map(|bit| format!("stops_{bit}"))).collect()
}

fn settings(experiment: &Experiment, options: &Options, snr: f64) -> Settings {
    let code = &experiment.code.code;
    [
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
        options.max_mismatch.map_or_else(String::new, |limit| limit.to_string()),
        experiment.scale.name().into(),
        snr.to_string(),
        experiment.seed.to_string(),
    ]
}

fn read(path: &Path) -> Result<HashMap<Settings, Counts>> {
    let mut reader = csv::Reader::from_path(path)?;
    ensure!(*reader.headers()? == header(), "it has other columns");
    let mut rows = HashMap::new();
    // The reader refuses a row that is not as long as the header.
    for (row, line) in reader.records().zip(2..) {
        let row = row?;
        let numbers = row.iter().skip(SETTINGS.len() + RATES.len()).map(str::parse);
        let numbers: Vec<u64> =
            numbers.collect::<Result<_, _>>().with_context(|| format!("line {line}"))?;
        let stops = numbers[TOTALS.len()..].try_into()?;
        let counts =
            Counts { frames: numbers[0], errors: numbers[1], undetected: numbers[2], stops };
        rows.insert(std::array::from_fn(|column| row[column].into()), counts);
    }
    Ok(rows)
}
