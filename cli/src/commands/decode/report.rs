//! What `decode` prints about a frame, for people and as JSON. Both forms show the same [`Field`]s.

use nrpolar::Verdict;
use serde_json::{Value, json};

use super::{advice::NEGATION_DECODES, receiver::Reading};

/// A name, and its value as text.
type Field = (&'static str, String);

/// What the flags ask to see.
pub(super) struct Style {
    pub is_json: bool,
    pub shows_rnti: bool,
    pub shows_size: bool,
    pub shows_false_alarm: bool,
    /// How many frames are combined, or 0.
    pub bursts: usize,
    /// Only for BCH.
    pub max_blocks: Option<u32>,
}

impl Style {
    /// `frame` is counted from 1. Of combined frames it is the first.
    pub fn report(&self, frame: usize, readings: &[Reading], advice: Option<String>) -> String {
        if self.is_json {
            return self.json(frame, readings, advice);
        }
        let add = |all: String, (name, text): Field| all + " " + name + "=" + &text;
        let spell = |reading| self.fields(reading).into_iter().fold(String::new(), add);
        let mut line = format!("frame {frame}: {}{}", verdict(&readings[0]), spell(&readings[0]));
        line.extend(readings[0].is_ambiguous.then_some(" ambiguous"));
        line.extend(readings[1..].iter().map(|other| format!(" (also{})", spell(other))));
        line.extend(advice.map(|advice| format!(" ({advice})")));
        line
    }

    fn json(&self, frame: usize, readings: &[Reading], advice: Option<String>) -> String {
        let first = &readings[0];
        let is_negation = advice.as_ref().is_some_and(|text| text.starts_with(NEGATION_DECODES));
        let mut object = json!({
            "frame": frame, "verdict": verdict(first), "payload": null, "rnti": null, "mismatch": null,
            "stop_crc_bit": null, "negation_decodes": is_negation,
        });
        let value = |(name, text): Field| match text.strip_prefix("0x") {
            Some(digits) => (name, u32::from_str_radix(digits, 16).ok().into()),
            None if ["payload", "mib", "refusal"].contains(&name) => (name, text.into()),
            None => (name, text.parse().unwrap_or(Value::Null)),
        };
        let values = |reading| self.fields(reading).into_iter().map(value);
        let also = readings[1..].iter().map(|other| Value::from_iter(values(other))).collect();
        let extras = [
            (first.outcome.verdict == Verdict::CrcFailed).then(|| ("refusal", "crc".into())),
            first.is_ambiguous.then(|| ("ambiguous", true.into())),
            (readings.len() > 1).then_some(("also", also)),
            advice.map(|advice| ("advice", advice.into())),
        ];
        let entries = extras.into_iter().flatten().chain(values(first));
        entries.for_each(|(name, value)| object[name] = value);
        object.to_string()
    }

    fn fields(&self, reading: &Reading) -> Vec<Field> {
        let (Reading { outcome, scrambling, .. }, mut fields) = (reading, Vec::new());
        let number = |name, value: usize| (name, value.to_string());
        let has_payload = outcome.verdict.has_payload();
        if has_payload {
            fields.push(("payload", hex::encode(&reading.payload)));
            fields.extend(self.shows_size.then(|| number("payload_bits", reading.payload_bits)));
            fields.extend(self.shows_rnti.then(|| ("rnti", format!("{:#06x}", outcome.rnti))));
            fields.extend(reading.is_level_8.then(|| number("level", 8)));
            fields.push(("mismatch", format!("{:.4}", outcome.mismatch)));
            let false_alarm = || ("false_alarm", format!("{:.1e}", outcome.false_alarm));
            fields.extend(self.shows_false_alarm.then(false_alarm));
            let mut index = scrambling.filter(|_| self.max_blocks.is_some()).map(|one| one.block);
            let c_init = scrambling.filter(|_| index.is_none()).map(|one| one.c_init);
            fields.extend(c_init.map(|c_init| ("c_init", format!("{c_init:#x}"))));
            if let Some((bch, max_blocks)) = reading.bch.zip(self.max_blocks) {
                fields.push(number("frame_number", bch.frame_number.into()));
                fields.push(("mib", hex::encode(bch.mib)));
                fields.push(number("half_frame", bch.half_frame.into()));
                fields.extend((max_blocks < 64).then(|| number("k_ssb_msb", bch.k_ssb_msb.into())));
                let reserved_bits = number("reserved_bits", bch.reserved_bits.into());
                fields.extend((max_blocks < 20).then_some(reserved_bits));
                index = (max_blocks > 8).then_some(bch.block_index).or(index);
            }
            fields.extend(index.map(|index| number("block_index", index.into())));
        }
        let stop = outcome.stop_crc_bit as usize;
        fields.extend((stop > 0).then(|| number("stop_crc_bit", stop)));
        fields.extend((self.bursts > 0).then(|| number("bursts", self.bursts)));
        fields.extend(reading.refusal.map(|cause| ("refusal", cause.into())));
        fields.extend(has_payload.then(|| ("metric", outcome.metric.to_string())));
        fields
    }
}

fn verdict(reading: &Reading) -> &'static str {
    match reading.outcome.verdict {
        Verdict::Decoded => "decoded",
        Verdict::Unchecked => "unchecked",
        Verdict::NoSignal => "no-signal",
        _ => "crc-failed",
    }
}
