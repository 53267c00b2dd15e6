//! `nrpolar encode`: payloads to the LLRs of a noiseless channel, or to coded bits.

use std::io::Write;

use anyhow::Result;
use clap::{Args, ValueEnum};
use nrpolar::BitLayout;

use crate::arguments::{CodeArguments, parse_payload, parse_rnti};
use crate::output::Output;

pub(super) const AMPLITUDE: i8 = 20;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// LLRs of ±20, a line a frame
    Text,
    /// The same LLRs as raw bytes
    I8,
    /// As raw little-endian 16-bit integers
    I16,
    /// As raw little-endian floats
    F32,
    /// The coded bits themselves, the first in the top bit, a line a frame
    Hex,
}

#[derive(Args)]
pub struct Encode {
    /// A payload for each frame, in hex, the first bit in the top bit
    #[arg(required = true, value_name = "PAYLOAD")]
    payloads: Vec<String>,
    /// For DCI: the RNTI that masks the CRC, in decimal or as 0x4601
    #[arg(long, value_parser = parse_rnti)]
    rnti: Option<u16>,
    /// What to write to standard output
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    code: CodeArguments,
}

impl Encode {
    pub fn run(&self) -> Result<()> {
        let named = self.code.build()?;
        named.channel.check_rnti(self.rnti.is_some())?;
        let code = &named.code;
        let payloads = self.payloads.iter().map(|text| parse_payload(text, code.payload_bits()));
        let mut coded = vec![0; BitLayout::Packed.bytes_for(code.coded_bits())];
        for payload in payloads.collect::<Result<Vec<_>>>()? {
            code.encode(self.rnti.unwrap_or(0), BitLayout::Packed, &payload, &mut coded)?;
            Output.write_all(&self.format.render(&coded, code.coded_bits()))?;
        }
        Ok(Output.flush()?)
    }
}

impl Format {
    fn render(self, coded: &[u8], bits: usize) -> Vec<u8> {
        let is_one = |bit: usize| coded[bit / 8] << (bit % 8) >= 0x80;
        let llrs = (0..bits).map(|bit| if is_one(bit) { -AMPLITUDE } else { AMPLITUDE });
        match self {
            Self::Text => {
                (llrs.map(|llr| llr.to_string()).collect::<Vec<_>>().join(" ") + "\n").into()
            }
            Self::I8 => llrs.flat_map(i8::to_le_bytes).collect(),
            Self::I16 => llrs.map(i16::from).flat_map(i16::to_le_bytes).collect(),
            Self::F32 => llrs.map(f32::from).flat_map(f32::to_le_bytes).collect(),
            Self::Hex => (hex::encode(coded) + "\n").into(),
        }
    }
}
