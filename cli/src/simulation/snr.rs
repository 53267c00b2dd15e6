//! The ways to state an SNR, and lists of them.

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use nrpolar::Code;

const LIMIT_DB: f64 = 40.0;
const FINEST_STEP_DB: f64 = 0.001;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Modulation {
    Bpsk,
    Qpsk,
}

/// What an SNR in dB measures.
#[derive(Clone, Copy, Debug)]
pub enum SnrScale {
    /// The energy of a symbol.
    EsN0(Modulation),
    /// The energy of a payload bit: the CRC is overhead. The modulation makes no difference.
    EbN0,
    /// Nothing is sent, and the one SNR is minus infinity.
    NoiseOnly,
}

impl SnrScale {
    pub fn name(self) -> &'static str {
        match self {
            Self::EsN0(Modulation::Bpsk) => "BPSK Es/N0",
            Self::EsN0(Modulation::Qpsk) => "QPSK Es/N0",
            Self::EbN0 => "Eb/N0",
            Self::NoiseOnly => "noise only",
        }
    }

    /// The same SNR as the energy of one coded bit. Gray-mapped QPSK is two BPSK channels.
    pub fn to_bpsk_es_n0(self, snr: f64, code: &Code) -> f64 {
        let share = match self {
            Self::EsN0(Modulation::Bpsk) | Self::NoiseOnly => 1.0,
            Self::EsN0(Modulation::Qpsk) => 0.5,
            Self::EbN0 => code.payload_bits() as f64 / code.coded_bits() as f64,
        };
        snr + 10.0 * libm::log10(share)
    }
}

/// SNRs in dB, in rising order.
#[derive(Clone, Debug)]
pub struct SnrList(pub Vec<f64>);

impl SnrList {
    /// Reads values and `FIRST:STEP:LAST` ranges, separated by commas.
    pub fn parse(text: &str) -> Result<Self> {
        let mut snrs = Vec::new();
        for item in text.split(',') {
            match item.split(':').map(decibels).collect::<Result<Vec<_>>>()?[..] {
                [snr] => snrs.push(snr),
                [first, step, last] if step >= FINEST_STEP_DB && first <= last => {
                    let steps = ((last - first) / step + 1e-6) as u32;
                    snrs.extend((0..=steps).map(|index| first + f64::from(index) * step));
                }
                _ => bail!("a range is FIRST:STEP:LAST, rising by at least {FINEST_STEP_DB} dB"),
            }
        }
        // Rounding drops the float error of the steps, and adding zero turns -0 into 0.
        snrs.iter_mut().for_each(|snr| *snr = (*snr * 1e6).round() / 1e6 + 0.0);
        snrs.sort_by(f64::total_cmp);
        snrs.dedup();
        Ok(Self(snrs))
    }
}

fn decibels(text: &str) -> Result<f64> {
    let value: f64 = text.trim().parse().ok().with_context(|| format!("{text:?} is no number"))?;
    ensure!(value.abs() <= LIMIT_DB, "{text} is not from -{LIMIT_DB} to {LIMIT_DB} dB");
    Ok(value)
}
