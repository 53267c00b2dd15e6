//! A row of the CSV file. Its fields, in order, are the [`columns`].

use nrpolar::Options;
use serde::{Deserialize, Serialize};

use super::counts::{Counts, MAX_CRC_BITS};
use super::{experiment::Experiment, fading::Demapping};
use crate::arguments::{precision_name, strategy_name};
use crate::statistics::confidence_interval;

const FIRST_COLUMNS: &str = "channel,payload_bits,coded_bits,crc_bits,strategy,list_size,precision,\
    check_bits,ck_current_bit,adaptive,max_mismatch,snr_scale,snr_db,seed,bler,bler_low,bler_high,\
    frames,errors,undetected";
pub(super) const BLER_COLUMN: usize = 14;
/// The columns after the stops, which an older file may lack, and what its rows then mean.
const LATER_COLUMNS: &str = "max_false_alarm=,unweighted=false,fading_blocks=0,llrs=weighted,\
    strict_rnti=false,crc_only=";

/// Each name, and its value in a file that lacks it, if a file may.
pub(super) fn columns() -> impl Iterator<Item = (String, Option<&'static str>)> {
    let stops = (1..=MAX_CRC_BITS).map(|bit| format!("stops_{bit}"));
    let first = FIRST_COLUMNS.split(',').map(String::from).chain(stops).map(|name| (name, None));
    let later = LATER_COLUMNS.split(',').filter_map(|column| column.split_once('='));
    first.chain(later.map(|(name, usual)| (name.into(), Some(usual))))
}

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    code: (String, usize, usize, usize),
    decoder: (String, usize, String, usize, bool, bool),
    /// Only version 0.1 had this limit, so a row with one is never resumed.
    max_mismatch: Option<f32>,
    snr_scale: String,
    snr_db_and_seed: (Option<f64>, u64),
    rates: [String; 3],
    pub counts: Counts,
    /// A number, `default` for the library's own limit, or empty for none.
    max_false_alarm: String,
    link: (bool, usize, String),
    strict_rnti: bool,
    /// Empty in a row of version 0.1, which then stands for either value.
    crc_only: Option<bool>,
}

impl Row {
    pub(super) fn new(run: &Experiment, options: &Options, snr: f64, counts: Counts) -> Self {
        let Options { list_size, check_bits, ck_current_bit, adaptive, .. } = *options;
        let (code, channel) = (&run.code.code, run.code.channel.name());
        let strategy = strategy_name(options.strategy).into();
        let precision = precision_name(options.precision).into();
        let (low, high) = confidence_interval(counts.errors, counts.frames);
        let is_forced = run.fading.is_some_and(|one| one.demapping == Demapping::ZeroForcing);
        let llrs = if is_forced { "zero-forcing" } else { "weighted" };
        let unset = if options.crc_only { "" } else { "default" };
        Self {
            code: (channel, code.payload_bits(), code.coded_bits(), code.crc_bits()),
            decoder: (strategy, list_size, precision, check_bits, ck_current_bit, adaptive),
            max_mismatch: None,
            snr_scale: run.scale.name().into(),
            snr_db_and_seed: (snr.is_finite().then_some(snr), run.seed),
            rates: [counts.at(snr).rate(), low, high].map(|rate| format!("{rate:.3e}")),
            counts,
            max_false_alarm: options.max_false_alarm.map_or(unset.into(), |one| one.to_string()),
            link: (options.unweighted, run.fading.map_or(0, |fading| fading.blocks), llrs.into()),
            strict_rnti: options.strict_rnti,
            crc_only: Some(options.crc_only),
        }
    }

    /// Whether both rows measure the same thing on the same frames.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.crc_only.is_none_or(|_| self.crc_only == other.crc_only) && self.key() == other.key()
    }

    fn key(&self) -> impl PartialEq {
        // Version 0.1 wrote no limit as nothing or as 0. A limit of 1 refuses nothing either.
        let is_unlimited = matches!(&*self.max_false_alarm, "" | "0");
        let limit = if is_unlimited { Ok(1_f32) } else { self.max_false_alarm.parse() };
        let point = (self.snr_scale.to_lowercase(), self.snr_db_and_seed);
        (&self.code, &self.decoder, self.max_mismatch, point, limit, &self.link, self.strict_rnti)
    }
}
