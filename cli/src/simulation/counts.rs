//! What one decoder made of a number of frames.

use nrpolar::Outcome;

use crate::statistics::Sample;

/// The bits of the longest CRC.
pub const MAX_CRC_BITS: usize = 24;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Counts {
    pub frames: u64,
    /// Frames that did not give what was sent, be that a payload or nothing.
    pub errors: u64,
    /// Frames that gave another payload.
    pub undetected: u64,
    /// Frames given up at each CRC bit, in decoding order.
    pub stops: [u64; MAX_CRC_BITS],
}

impl Counts {
    pub fn record(&mut self, outcome: &Outcome, sent: Option<&[u8]>, received: &[u8]) {
        let has_payload = outcome.verdict.has_payload();
        let is_undetected = has_payload && sent != Some(received);
        self.frames += 1;
        self.errors += u64::from(is_undetected || (sent.is_some() && !has_payload));
        self.undetected += u64::from(is_undetected);
        if let Some(index) = outcome.stop_crc_bit.checked_sub(1) {
            self.stops[index as usize] += 1;
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.frames += other.frames;
        self.errors += other.errors;
        self.undetected += other.undetected;
        self.stops.iter_mut().zip(other.stops).for_each(|(sum, stops)| *sum += stops);
    }

    pub fn early_stops(&self) -> u64 {
        self.stops.iter().sum()
    }

    /// `count` as a percentage of the errors.
    pub fn percent_of_errors(&self, count: u64) -> f64 {
        100.0 * count as f64 / self.errors as f64
    }

    pub fn at(&self, snr: f64) -> Sample {
        Sample { snr, errors: self.errors, frames: self.frames }
    }
}
