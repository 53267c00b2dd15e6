//! `nrpolar paper`: the tables and figures of Pillet, Bioglio and Condo, "On List Decoding of 5G-NR
//! Polar Codes".

mod early_stops;
mod error_rates;
mod message_lengths;

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use nrpolar::{Backend, Code, Options, Precision, Strategy};

use crate::arguments::{ChannelName, NamedCode};
use crate::output::Output;
use crate::simulation::log::Log;
use crate::simulation::snr::{Modulation, SnrScale};
use crate::simulation::{Effort, Experiment};
use crate::statistics::{Estimate, Sample};

const CRC_BITS: usize = 24;
const SCALE: SnrScale = SnrScale::EsN0(Modulation::Bpsk);
const STEP_DB: f64 = 0.25;
/// The block error rate of Figure 9, at which all gains are read.
const TARGET_RATE: f64 = 1e-3;
const QUICK: Effort = Effort { errors: 200, max_frames: 200_000 };
const FULL: Effort = Effort { errors: 1000, max_frames: 1_000_000 };

#[derive(Args)]
pub struct Paper {
    /// The folder for the plots, the tables and the raw counts
    folder: PathBuf,
    /// Simulate five times the frames; the quick form takes about a minute on two cores
    #[arg(long)]
    full: bool,
    /// Keep the points that an earlier run finished in the folder
    #[arg(long)]
    resume: bool,
}

impl Paper {
    pub fn run(&self) -> Result<()> {
        let cannot_write = || format!("cannot write to {}", self.folder.display());
        fs::create_dir_all(&self.folder).with_context(cannot_write)?;
        let mut tables = Vec::new();
        for reproduce in [early_stops::run, error_rates::run, message_lengths::run] {
            let table = reproduce(self)?;
            writeln!(Output, "{table}")?;
            tables.push(table);
        }
        fs::write(self.folder.join("tables.md"), tables.join("\n")).with_context(cannot_write)
    }

    fn log(&self, name: &str) -> Result<Log> {
        let path = self.folder.join(name).with_extension("csv");
        if self.resume {
            Log::resume(&path, 0, self.effort().max_frames)
        } else {
            Log::create(&path, 0)
        }
    }

    fn effort(&self) -> Effort {
        if self.full { FULL } else { QUICK }
    }

    fn figure_path(&self, number: u32) -> PathBuf {
        self.folder.join(format!("figure-{number}.svg"))
    }

    fn experiment<'a>(
        &self,
        code: &'a NamedCode,
        decoders: &'a [Options<'static>],
    ) -> Experiment<'a> {
        let effort = self.effort();
        Experiment {
            code,
            decoders,
            backend: Backend::Auto,
            fading: None,
            scale: SCALE,
            effort,
            seed: 1,
        }
    }
}

/// The paper's PC(`length`, `block_bits`).
fn mother_code(length: usize, block_bits: usize) -> Result<NamedCode> {
    let code = Code::mother(length, block_bits - CRC_BITS, CRC_BITS)?;
    Ok(NamedCode { channel: ChannelName::Mother, code })
}

/// A decoder in the paper's form, where every CRC bit steers CR and CS.
fn decoder(strategy: Strategy, list_size: usize) -> Options<'static> {
    let mut options = Options::default();
    options.strategy = strategy;
    options.list_size = list_size;
    options.precision = Precision::I16;
    options.check_bits = 0;
    options
}

/// Each decoder's curve, from about `first_snr` until all are below the target rate.
fn sweep(log: &mut Log, experiment: &Experiment, first_snr: f64) -> Result<Vec<Vec<Sample>>> {
    let mut curves = vec![Vec::new(); experiment.decoders.len()];
    let mut snr = (first_snr / STEP_DB).floor() * STEP_DB;
    loop {
        let point = log.measure(experiment, snr)?;
        curves.iter_mut().zip(&point).for_each(|(curve, counts)| curve.push(counts.at(snr)));
        if point.iter().all(|counts| counts.at(snr).rate() < TARGET_RATE) {
            return Ok(curves);
        }
        snr += STEP_DB;
    }
}

fn decibels(estimate: Estimate) -> String {
    format!("{:.2} ± {:.2}", estimate.value, estimate.margin)
}

/// A titled Markdown table. Each row is its cells with ` | ` between them.
fn markdown_table(title: &str, header: &str, rows: &[String]) -> String {
    let rule = "---|".repeat(header.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("### {title}\n\n| {header} |\n|{rule}\n{rows}")
}
