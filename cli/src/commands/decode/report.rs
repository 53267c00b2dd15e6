//! What `decode` prints about a frame, for people and as JSON. Both forms show the same [`Field`]s.

use nrpolar::Verdict;
use serde_json::{Value, json};

use super::attempt::{Attempt, Cause, Reading};
use super::receiver::{Advice, Cell};
use crate::scrambling::Scrambling;

pub(super) const LACKS_RNTI: &str = "a user's own DCI is scrambled by its RNTI too, so --rnti any cannot \
    descramble it: list the RNTIs in --rnti, or give --c-init";

/// A name, its value in JSON, and its value in text.
type Field = (&'static str, Value, String);

/// What the flags ask to see.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub shows_rnti: bool,
    pub shows_size: bool,
    pub shows_false_alarm: bool,
    /// How many frames are combined, if any are.
    pub bursts: Option<usize>,
    pub is_bch: bool,
    pub cell: Option<Cell>,
    pub is_negated: bool,
}

pub(super) struct Report {
    pub style: Style,
    /// Counted from 1. Of combined frames, the first.
    pub frame: usize,
    pub reading: Reading,
    pub advice: Advice,
    pub warning: Option<String>,
}

impl Report {
    pub(super) fn text(&self) -> String {
        let spell = |fields: Vec<Field>| {
            fields.into_iter().map(|(name, _, text)| format!("{name}={text}")).collect::<Vec<_>>()
        };
        let mut parts = vec![format!("frame {}: {}", self.frame, self.verdict())];
        parts.extend(spell(self.fields(&self.reading.attempts[0])));
        // For a failed CRC the verdict has said it all.
        let refusal = self.reading.attempts[0].refusal.filter(|&cause| cause != Cause::Crc);
        parts.extend(refusal.map(|cause| format!("refusal={}", cause.name())));
        parts.extend(self.reading.is_ambiguous.then(|| "ambiguous".into()));
        for other in &self.reading.attempts[1..] {
            parts.push(format!("(also {})", spell(self.fields(other)).join(" ")));
        }
        parts.extend(self.advice().map(|advice| format!("({advice})")));
        parts.extend(self.warning.as_ref().map(|warning| format!("(warning: {warning})")));
        parts.join(" ")
    }

    pub(super) fn json(&self) -> String {
        let Advice { toggles_negation, toggles_scrambling, lacks_rnti, .. } = self.advice;
        let mut object = json!({
            "frame": self.frame,
            "verdict": self.verdict(),
            "payload": null,
            "rnti": null,
            "mismatch": null,
            "stop_crc_bit": null,
            "negation_decodes": toggles_negation && !toggles_scrambling,
        });
        let values =
            |attempt| self.fields(attempt).into_iter().map(|(name, value, _)| (name, value));
        values(&self.reading.attempts[0]).for_each(|(name, value)| object[name] = value);
        if let Some(cause) = self.reading.attempts[0].refusal {
            object["refusal"] = cause.name().into();
        }
        if self.reading.is_ambiguous {
            object["ambiguous"] = true.into();
        }
        if let [_, others @ ..] = &self.reading.attempts[..]
            && !others.is_empty()
        {
            object["also"] = others.iter().map(|other| Value::from_iter(values(other))).collect();
        }
        if toggles_scrambling || lacks_rnti {
            object["advice"] = self.advice().into();
        }
        if let Some(warning) = &self.warning {
            object["warning"] = warning.as_str().into();
        }
        object.to_string()
    }

    fn verdict(&self) -> &'static str {
        match self.reading.attempts[0].outcome.verdict {
            Verdict::Decoded => "decoded",
            Verdict::Unchecked => "unchecked",
            Verdict::NoSignal => "no-signal",
            _ => "crc-failed",
        }
    }

    fn fields(&self, attempt: &Attempt) -> Vec<Field> {
        let (style, outcome) = (self.style, attempt.outcome);
        let mut fields = Vec::new();
        if outcome.verdict.has_payload() {
            fields.push(bytes("payload", &attempt.payload));
            fields.extend(style.shows_size.then(|| number("payload_bits", attempt.payload_bits)));
            let rnti = outcome.rnti;
            fields.extend(style.shows_rnti.then(|| ("rnti", rnti.into(), format!("{rnti:#06x}"))));
            fields.extend(attempt.is_level_8.then(|| number("level", 8)));
            // The digits after four places are quantisation.
            let mismatch = (f64::from(outcome.mismatch) * 1e4).round() / 1e4;
            fields.push(("mismatch", mismatch.into(), format!("{mismatch:.4}")));
            if style.shows_false_alarm {
                let text = format!("{:.1e}", outcome.false_alarm);
                fields.push(("false_alarm", text.parse::<f64>().ok().into(), text));
            }
        }
        fields.extend(
            (outcome.stop_crc_bit > 0).then(|| number("stop_crc_bit", outcome.stop_crc_bit)),
        );
        match attempt.scrambling {
            _ if !outcome.verdict.has_payload() => {}
            _ if style.is_bch => fields.extend(self.bch_fields(attempt)),
            Some(Scrambling { c_init, .. }) => {
                fields.push(("c_init", c_init.into(), format!("{c_init:#x}")))
            }
            None => {}
        }
        fields.extend(style.bursts.map(|bursts| number("bursts", bursts)));
        fields
    }

    fn bch_fields(&self, attempt: &Attempt) -> Vec<Field> {
        let mut fields = Vec::new();
        let mut index = attempt.scrambling.map(|scrambling| scrambling.block);
        if let Some(cell @ Cell { max_blocks, .. }) = self.style.cell
            && let Some(bch) = cell.read(attempt)
        {
            fields.push(number("frame_number", bch.frame_number));
            fields.push(bytes("mib", &bch.mib));
            fields.push(number("half_frame", u8::from(bch.half_frame)));
            fields.extend((max_blocks < 64).then(|| number("k_ssb_msb", u8::from(bch.k_ssb_msb))));
            fields.extend((max_blocks < 20).then(|| number("reserved_bits", bch.reserved_bits)));
            if max_blocks > 8 {
                index = Some(bch.block_index);
            }
        }
        fields.extend(index.map(|index| number("block_index", index)));
        fields
    }

    fn advice(&self) -> Option<String> {
        // With any RNTI a changed flag lets noise pass now and then, so it does not rule this advice out.
        let lacks_rnti = self.advice.lacks_rnti.then(|| LACKS_RNTI.to_string());
        self.flag_advice()
            .into_iter()
            .chain(lacks_rnti)
            .reduce(|one, other| format!("{one}; {other}"))
    }

    fn flag_advice(&self) -> Option<String> {
        let Advice { toggles_negation, toggles_scrambling, cell_id, .. } = self.advice;
        let negation = if self.style.is_negated { "leave out --negate" } else { "try --negate" };
        if !toggles_scrambling {
            return toggles_negation.then(|| format!("its negation decodes: {negation}"));
        }
        let scrambling = match (cell_id, self.style.cell) {
            (None, _) => "it decodes as it is: leave out --scrambled".into(),
            (_, Some(_)) => "it decodes descrambled: try --scrambled".into(),
            (Some(id), None) => format!("it decodes descrambled: try --scrambled --cell-id {id}"),
        };
        Some(if toggles_negation { format!("{scrambling}, and {negation}") } else { scrambling })
    }
}

fn number(name: &'static str, value: impl Into<Value>) -> Field {
    let value = value.into();
    let text = value.to_string();
    (name, value, text)
}

fn bytes(name: &'static str, bytes: &[u8]) -> Field {
    (name, hex::encode(bytes).into(), hex::encode(bytes))
}
