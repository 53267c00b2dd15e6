//! What `decode` prints about a frame, for people and as JSON. Both forms show the same [`Field`]s.

use nrpolar::{BchPayload, Verdict};
use serde_json::{Value, json};

use super::receiver::{Advice, Attempt};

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
    /// The cell identity and L_max, with which a BCH payload is read.
    pub cell: Option<(u16, u32)>,
    pub is_negated: bool,
}

pub(super) struct Report {
    pub style: Style,
    /// Counted from 1. Of combined frames, the first.
    pub frame: usize,
    /// At least one, the best first.
    pub attempts: Vec<Attempt>,
    pub advice: Advice,
    pub warning: Option<String>,
}

impl Report {
    pub(super) fn text(&self) -> String {
        let spell = |fields: Vec<Field>| {
            fields.into_iter().map(|(name, _, text)| format!("{name}={text}")).collect::<Vec<_>>()
        };
        let mut parts = vec![format!("frame {}: {}", self.frame, self.verdict())];
        parts.extend(spell(self.fields(&self.attempts[0])));
        for other in &self.attempts[1..] {
            parts.push(format!("(also {})", spell(self.fields(other)).join(" ")));
        }
        parts.extend(self.advice().map(|advice| format!("({advice})")));
        parts.extend(self.warning.as_ref().map(|warning| format!("(warning: {warning})")));
        parts.join(" ")
    }

    pub(super) fn json(&self) -> String {
        let Advice { toggles_negation, toggles_scrambling, .. } = self.advice;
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
        values(&self.attempts[0]).for_each(|(name, value)| object[name] = value);
        if let [_, others @ ..] = &self.attempts[..]
            && !others.is_empty()
        {
            object["also"] = others.iter().map(|other| Value::from_iter(values(other))).collect();
        }
        if toggles_scrambling {
            object["advice"] = self.advice().into();
        }
        if let Some(warning) = &self.warning {
            object["warning"] = warning.as_str().into();
        }
        object.to_string()
    }

    fn verdict(&self) -> &'static str {
        match self.attempts[0].outcome.verdict {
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
            scrambling if style.is_bch => {
                fields
                    .extend(self.bch_fields(&attempt.payload, scrambling.map(|(_, block)| block)));
            }
            Some((c_init, _)) => fields.push(("c_init", c_init.into(), format!("{c_init:#x}"))),
            None => {}
        }
        fields.extend(style.bursts.map(|bursts| number("bursts", bursts)));
        fields
    }

    /// `block` is the low bits of the block index, if the scrambling has told them.
    fn bch_fields(&self, payload: &[u8], block: Option<u8>) -> Vec<Field> {
        let (mut fields, mut index) = (Vec::new(), block);
        if let Some((cell_id, max_blocks)) = self.style.cell {
            let payload = payload.try_into().expect("a BCH payload has four bytes");
            let bch =
                BchPayload::unpack(payload, cell_id, max_blocks).expect("the flags were checked");
            fields.push(number("frame_number", bch.frame_number));
            fields.push(bytes("mib", &bch.mib));
            fields.push(number("half_frame", u8::from(bch.half_frame)));
            fields.extend((max_blocks < 64).then(|| number("k_ssb_msb", u8::from(bch.k_ssb_msb))));
            if max_blocks > 8 {
                index = Some(bch.block_index | block.unwrap_or(0));
            }
        }
        fields.extend(index.map(|index| number("block_index", index)));
        fields
    }

    fn advice(&self) -> Option<String> {
        let Advice { toggles_negation, toggles_scrambling, cell_id } = self.advice;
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
