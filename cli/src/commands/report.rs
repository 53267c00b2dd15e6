//! What `decode` prints about a frame, for people and as JSON.

use nrpolar::{BchPayload, Outcome, Verdict};
use serde_json::json;

/// The L_max at which a BCH payload holds part of the block index instead of k_SSB's top bit.
const MANY_BLOCKS: u32 = 64;

pub(super) struct Report {
    /// Counted from 1.
    pub frame: u64,
    pub outcome: Outcome,
    pub payload: Option<Vec<u8>>,
    pub rnti: Option<u16>,
    pub bch: Option<BchPayload>,
    pub max_blocks: u32,
    pub negation_decodes: bool,
    pub is_negated: bool,
}

impl Report {
    pub(super) fn text(&self) -> String {
        let mut parts = vec![format!("frame {}: {}", self.frame, self.verdict())];
        parts.extend(self.payload.as_ref().map(|bytes| format!("payload={}", hex::encode(bytes))));
        parts.extend(self.rnti.map(|rnti| format!("rnti={rnti:#06x}")));
        parts.extend(self.mismatch().map(|mismatch| format!("mismatch={mismatch:.4}")));
        parts.extend(self.stop_crc_bit().map(|bit| format!("stop_crc_bit={bit}")));
        if let Some(bch) = &self.bch {
            parts.push(format!("frame_number={}", bch.frame_number));
            parts.push(format!("mib={}", hex::encode(bch.mib)));
            parts.extend(self.timing_bits(bch).map(|(name, value)| format!("{name}={value}")));
        }
        if self.negation_decodes {
            let fix = if self.is_negated { "leave out" } else { "try" };
            parts.push(format!("(its negation decodes: {fix} --negate)"));
        }
        parts.join(" ")
    }

    pub(super) fn json(&self) -> String {
        let mut object = json!({
            "frame": self.frame,
            "verdict": self.verdict(),
            "payload": self.payload.as_ref().map(hex::encode),
            "rnti": self.rnti,
            "mismatch": self.mismatch(),
            "stop_crc_bit": self.stop_crc_bit(),
            "negation_decodes": self.negation_decodes,
        });
        if let Some(bch) = &self.bch {
            object["frame_number"] = bch.frame_number.into();
            object["mib"] = hex::encode(bch.mib).into();
            for (name, value) in self.timing_bits(bch) {
                object[name] = value.into();
            }
        }
        object.to_string()
    }

    fn verdict(&self) -> &'static str {
        match self.outcome.verdict {
            Verdict::Decoded => "decoded",
            Verdict::Unchecked => "unchecked",
            Verdict::NoSignal => "no-signal",
            _ => "crc-failed",
        }
    }

    /// To four places: the digits after those are quantisation.
    fn mismatch(&self) -> Option<f64> {
        self.payload.as_ref().map(|_| (f64::from(self.outcome.mismatch) * 1e4).round() / 1e4)
    }

    fn stop_crc_bit(&self) -> Option<u32> {
        Some(self.outcome.stop_crc_bit).filter(|&bit| bit > 0)
    }

    fn timing_bits(&self, bch: &BchPayload) -> [(&'static str, u8); 2] {
        let last = match self.max_blocks {
            MANY_BLOCKS => ("block_index", bch.block_index),
            _ => ("k_ssb_msb", bch.k_ssb_msb.into()),
        };
        [("half_frame", bch.half_frame.into()), last]
    }
}
