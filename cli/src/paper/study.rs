//! What the paper's tables and figures share: the flags, the codes and the decoders.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use nrpolar::{Backend, Code, Options, Precision, Strategy};

use crate::arguments::{ChannelName, NamedCode};
use crate::simulation::experiment::{Effort, Experiment};
use crate::simulation::log::Log;
use crate::simulation::snr::{Modulation, SnrScale};
use crate::statistics::{Estimate, Sample};

pub const CRC_BITS: usize = 24;
pub const SCALE: SnrScale = SnrScale::EsN0(Modulation::Bpsk);
const STEP_DB: f64 = 0.25;
/// The block error rate of Figure 9, at which all gains are read.
pub const TARGET_RATE: f64 = 1e-3;
const QUICK: Effort = Effort { errors: 200, max_frames: 200_000 };
const FULL: Effort = Effort { errors: 1000, max_frames: 1_000_000 };

#[derive(Args)]
pub struct Paper {
    /// The folder for the plots, the tables and the raw counts
    pub folder: PathBuf,
    /// Simulate five times the frames; the quick form takes about a minute on two cores
    #[arg(long)]
    full: bool,
    /// Keep the points that an earlier run finished in the folder
    #[arg(long)]
    resume: bool,
}

impl Paper {
    pub fn log(&self, name: &str) -> Result<Log> {
        let path = self.folder.join(name).with_extension("csv");
        Log::open(&path, self.resume, self.effort().max_frames)
    }

    fn effort(&self) -> Effort {
        if self.full { FULL } else { QUICK }
    }

    pub fn figure_path(&self, number: u32) -> PathBuf {
        self.folder.join(format!("figure-{number}.svg"))
    }

    pub fn experiment<'a>(
        &self,
        code: &'a NamedCode,
        decoders: &'a [Options<'static>],
    ) -> Experiment<'a> {
        let (effort, backend) = (self.effort(), Backend::Auto);
        Experiment { code, decoders, backend, fading: None, scale: SCALE, effort, seed: 1 }
    }
}

/// The paper's PC(`length`, `block_bits`).
pub fn mother_code(length: usize, block_bits: usize) -> Result<NamedCode> {
    let code = Code::mother(length, block_bits - CRC_BITS, CRC_BITS)?;
    Ok(NamedCode { channel: ChannelName::Mother, code })
}

/// A decoder in the paper's form, where every CRC bit steers CR and CS, and only the CRC judges.
pub fn decoder(strategy: Strategy, list_size: usize) -> Options<'static> {
    let mut options = Options::default();
    options.strategy = strategy;
    options.list_size = list_size;
    options.precision = Precision::I16;
    (options.check_bits, options.crc_only) = (0, true);
    options
}

/// Each decoder's curve, from about `first_snr` until all are below the target rate.
pub fn sweep(log: &Log, experiment: &Experiment, first_snr: f64) -> Result<Vec<Vec<Sample>>> {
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

pub fn decibels(estimate: Estimate) -> String {
    format!("{:.2} ± {:.2}", estimate.value, estimate.margin)
}

/// A titled Markdown table. Each row is its cells with ` | ` between them.
pub fn markdown_table(title: &str, header: &str, rows: &[String]) -> String {
    let rule = "---|".repeat(header.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("### {title}\n\n| {header} |\n|{rule}\n{rows}")
}
