//! `nrpolar simulate`: error rates against SNR, or false alarms on noise.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{ArgGroup, Args, value_parser};
use nrpolar::{Options, Strategy};

use crate::arguments::{CodeArguments, TuningArguments};
use crate::arguments::{decoder_name, parse_list_size, strategy_parser};
use crate::chart::{Chart, Series};
use crate::output::{Output, cannot_write};
use crate::simulation::counts::Counts;
use crate::simulation::experiment::{Effort, Experiment};
use crate::simulation::fading::{Demapping, Fading};
use crate::simulation::log::Log;
use crate::simulation::snr::{Modulation, SnrList, SnrScale};
use crate::statistics::{Sample, confidence_interval};

#[derive(Args)]
#[command(group = ArgGroup::new("snr").required(true))]
#[command(after_help = "It uses every core, or RAYON_NUM_THREADS. The counts are the same.")]
pub struct Simulate {
    /// SNRs in dB, per symbol: values and FIRST:STEP:LAST ranges, separated by commas
    #[arg(long, group = "snr", value_name = "DB", allow_hyphen_values = true, value_parser = SnrList::parse)]
    es_n0: Option<SnrList>,
    /// SNRs in dB, per payload bit, written likewise
    #[arg(long, group = "snr", value_name = "DB", allow_hyphen_values = true, value_parser = SnrList::parse)]
    eb_n0: Option<SnrList>,
    /// Send nothing, and count each payload as an error: a false alarm
    #[arg(long, group = "snr", conflicts_with = "plot")]
    noise_only: bool,
    /// Rayleigh fading: cut each frame into this many blocks, each with a gain of its own
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u16).range(1..))]
    fading_blocks: Option<u16>,
    /// In fading, the LLRs that the receiver makes
    #[arg(long, value_name = "KIND", default_value = "true")]
    #[arg(ignore_case = true, requires = "fading_blocks")]
    llrs: Demapping,
    /// The symbols that --es-n0 refers to
    #[arg(long, default_value = "bpsk", ignore_case = true)]
    modulation: Modulation,
    /// Finish a point once every decoder has made this many errors
    #[arg(long, value_name = "COUNT", default_value_t = 100, value_parser = value_parser!(u64).range(1..))]
    errors: u64,
    /// Finish a point after this many frames in any case
    #[arg(long, value_name = "COUNT", default_value_t = 1_000_000, value_parser = value_parser!(u64).range(1..))]
    max_frames: u64,
    /// Chooses the frames; runs that are to be added up need different seeds
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write the raw counts to this file, point by point
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Keep the points that the CSV file has finished, and add the others to it
    #[arg(long, requires = "csv")]
    resume: bool,
    /// Draw the curves in this SVG file, point by point
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    code: CodeArguments,
    /// What the list does at a CRC bit; several, separated by commas
    #[arg(long, help_heading = "Decoder", default_value = "ck,cr,cs", value_delimiter = ',', ignore_case = true, value_parser = strategy_parser())]
    strategy: Vec<Strategy>,
    /// 1, 2, 4, 8, 16 or 32; several, separated by commas
    #[arg(long, help_heading = "Decoder", value_name = "L", default_value = "8", value_delimiter = ',', value_parser = parse_list_size)]
    list_size: Vec<usize>,
    #[command(flatten)]
    tuning: TuningArguments,
}

impl Simulate {
    pub fn run(&self) -> Result<()> {
        let (scale, snrs) = match (&self.es_n0, &self.eb_n0) {
            (Some(SnrList(snrs)), _) => (SnrScale::EsN0(self.modulation), &snrs[..]),
            (_, Some(SnrList(snrs))) => (SnrScale::EbN0, &snrs[..]),
            _ => (SnrScale::NoiseOnly, &[f64::NEG_INFINITY][..]),
        };
        let code = self.code.build()?;
        self.tuning.check(code.channel)?;
        let experiment = Experiment {
            code: &code,
            decoders: &self.decoders(),
            backend: self.tuning.backend()?,
            fading: self.fading(code.code.coded_bits())?,
            scale,
            effort: Effort { errors: self.errors, max_frames: self.max_frames },
            seed: self.seed,
        };
        let mut curves = vec![Vec::new(); experiment.decoders.len()];
        self.check_outputs()?;
        let open = |path| Log::open(path, self.resume, self.max_frames);
        let log = self.csv.as_deref().map(open).transpose()?;

        let (subject, rate) = match scale {
            SnrScale::NoiseOnly => ("with nothing sent: each error is a false alarm", "rate"),
            _ => (&*format!("against {}", scale.name()), "BLER"),
        };
        writeln!(Output, "{}, {subject}", title(&experiment))?;
        let rest = "95% interval        undetected  early stops (CRC bit:count)";
        writeln!(Output, "     dB  decoder       frames   errors     {rate}  {rest}")?;
        for &snr in snrs {
            let point = match &log {
                Some(log) => log.measure(&experiment, snr)?,
                None => experiment.measure(snr)?,
            };
            curves.iter_mut().zip(&point).for_each(|(curve, counts)| curve.push(counts.at(snr)));
            self.draw(&experiment, &curves)?;
            for (options, counts) in experiment.decoders.iter().zip(&point) {
                writeln!(Output, "{}", table_row(snr, options, counts))?;
            }
        }
        Ok(())
    }

    fn fading(&self, coded_bits: usize) -> Result<Option<Fading>> {
        let Some(blocks) = self.fading_blocks.map(usize::from) else { return Ok(None) };
        ensure!(blocks <= coded_bits, "--fading-blocks is at most the {coded_bits} coded bits");
        Ok(Some(Fading { blocks, demapping: self.llrs }))
    }

    /// Reports a bad path before the work, and before either file is overwritten.
    fn check_outputs(&self) -> Result<()> {
        let extension = self.plot.as_deref().and_then(Path::extension);
        let is_svg = extension.is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
        ensure!(is_svg, "--plot draws SVG, so its file should end in .svg");
        let mut files = Vec::new();
        for path in self.csv.iter().chain(&self.plot) {
            let file = File::options().create(true).append(true).open(path);
            file.with_context(|| cannot_write(path))?;
            files.extend(path.canonicalize());
        }
        ensure!(files.len() < 2 || files[0] != files[1], "--csv and --plot name the same file");
        Ok(())
    }

    fn decoders(&self) -> Vec<Options<'static>> {
        let mut decoders = Vec::new();
        for &list_size in &self.list_size {
            for &strategy in &self.strategy {
                let options = self.tuning.options(strategy, list_size);
                if !decoders.contains(&options) {
                    decoders.push(options);
                }
            }
        }
        decoders
    }

    fn draw(&self, experiment: &Experiment, curves: &[Vec<Sample>]) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        let series = experiment.decoders.iter().zip(curves);
        let series = series.map(|(options, curve)| Series::of_error_rates(options, curve));
        Chart::of_error_rates(title(experiment), experiment.scale.name(), series.collect())
            .save(path)
    }
}

fn title(experiment: &Experiment) -> String {
    let code = experiment.code;
    let Some(Fading { blocks, demapping }) = experiment.fading else {
        return format!("{code} over AWGN");
    };
    let llrs = if demapping == Demapping::True { "true" } else { "zero-forcing" };
    format!("{code} over {blocks}-block Rayleigh fading, {llrs} LLRs")
}

fn table_row(snr: f64, options: &Options, counts: &Counts) -> String {
    let Counts { frames, errors, undetected, stops } = *counts;
    let (name, rate) = (decoder_name(options), counts.at(snr).rate());
    let (low, high) = confidence_interval(errors, frames);
    let interval = format!("{low:.2e} to {high:.2e}");
    let stops = (1..).zip(stops).filter(|&(_, count)| count > 0);
    let stops: String = stops.map(|(bit, count)| format!(" {bit}:{count}")).collect();
    let totals = format!("{frames:11} {errors:8} {rate:8.2e}  {interval:19} {undetected:10}");
    format!("{snr:7}  {name:8} {totals} {stops}").trim_end().into()
}
