//! `nrpolar decode`: a file of LLRs to a line a frame.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use nrpolar::{BchPayload, Code, Decoder, KnownBits, Options, Outcome, Rnti, Strategy, Verdict};

use super::report::Report;
use crate::arguments::{
    ChannelName, CodeArguments, NamedCode, TuningArguments, parse_list_size, parse_payload,
    parse_rnti, strategy_parser,
};
use crate::input::{Format, Order, Settings, read_frames};

#[derive(Clone)]
enum RntiChoice {
    Any,
    Listed(Vec<u16>),
}

impl RntiChoice {
    fn parse(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("any") {
            return Ok(Self::Any);
        }
        text.split(',').map(|rnti| parse_rnti(rnti.trim())).collect::<Result<_>>().map(Self::Listed)
    }
}

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 if every frame decoded, 1 if some did not, 2 for bad input."
)]
pub struct Decode {
    /// LLRs of any scale, positive for bit 0; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The kind of file [default: raw if named .i8, .i16 or .f32, else NumPy or text by content]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// How frames lie in a table [default: by its shape]
    #[arg(long, ignore_case = true)]
    order: Option<Order>,
    /// The file has the opposite sign convention: positive for bit 1
    #[arg(long)]
    negate: bool,
    /// Print a JSON object a line
    #[arg(long)]
    json: bool,
    /// For DCI: whose to accept, such as 0x4601 or 0x4601,65535; "any" recovers the RNTI
    #[arg(long, value_parser = RntiChoice::parse)]
    rnti: Option<RntiChoice>,
    /// For BCH: the physical cell identity, to print the frame number and the MIB
    #[arg(long, value_name = "PCI")]
    cell_id: Option<u16>,
    /// For BCH: the most SS/PBCH blocks in a half frame: 4, 8 or 64
    #[arg(long, value_name = "L_MAX", default_value_t = 8, requires = "cell_id")]
    max_blocks: u32,
    #[command(flatten)]
    code: CodeArguments,
    /// What the list does at a CRC bit: check and keep, remove or select
    #[arg(long, help_heading = "Decoder", default_value = "ck", ignore_case = true, value_parser = strategy_parser())]
    strategy: Strategy,
    /// 1, 2, 4, 8, 16 or 32
    #[arg(long, help_heading = "Decoder", value_name = "L", default_value = "8", value_parser = parse_list_size)]
    list_size: usize,
    /// Written like a payload: 1 for each bit that is known already
    #[arg(long, help_heading = "Decoder", value_name = "HEX", requires = "known_bits")]
    known_mask: Option<String>,
    /// Written like a payload: the values of the known bits
    #[arg(long, help_heading = "Decoder", value_name = "HEX", requires = "known_mask")]
    known_bits: Option<String>,
    #[command(flatten)]
    tuning: TuningArguments,
}

impl Decode {
    /// Returns whether every frame decoded.
    pub fn run(&self) -> Result<bool> {
        let named = self.code.build()?;
        self.check(&named)?;
        let code = &named.code;
        let known = |flag: &'static str, hex: &Option<String>| {
            hex.as_ref()
                .map(|hex| parse_payload(hex, code.payload_bits()).context(flag))
                .transpose()
        };
        let known =
            known("--known-mask", &self.known_mask)?.zip(known("--known-bits", &self.known_bits)?);
        let mut options = self.tuning.options(self.strategy, self.list_size);
        options.known = known.as_ref().map(|(mask, bits)| KnownBits { mask, bits });
        match &self.rnti {
            Some(RntiChoice::Any) => options.rnti = Rnti::Recover,
            Some(RntiChoice::Listed(rntis)) => options.rnti = Rnti::AnyOf(rntis),
            None => {}
        }
        let decoder = Decoder::new(self.list_size, self.tuning.backend()?)?;
        let mut receiver = Receiver { decoder, code, options };

        let (mut frames, mut failures, mut has_warned) = (0, 0, false);
        let mut output = io::stdout().lock();
        let mut on_frame = |llrs: &[f32]| {
            frames += 1;
            let report = self.decode_frame(&mut receiver, frames, llrs)?;
            if !has_warned && looks_unsigned(llrs) {
                has_warned = true;
                eprintln!(
                    "warning: frame {frames} has no negative LLR, so it reads as all zeros; \
                     were these saved as unsigned numbers, magnitudes or probabilities?"
                );
            }
            failures += u64::from(!report.outcome.verdict.has_payload());
            let line = if self.json { report.json() } else { report.text() };
            Ok(writeln!(output, "{line}")?)
        };
        let (name, source) = self.open()?;
        let settings =
            Settings { frame_length: code.coded_bits(), format: self.format(), order: self.order };
        let assumptions = read_frames(source, settings, &mut on_frame).context(name)?;
        if failures > 0 {
            eprintln!("{failures} of {frames} frames did not decode");
            assumptions.iter().for_each(|assumption| eprintln!("note: {assumption}"));
        }
        Ok(failures == 0)
    }

    fn check(&self, code: &NamedCode) -> Result<()> {
        code.check_rnti(self.rnti.is_some())?;
        if let Some(cell_id) = self.cell_id {
            ensure!(code.channel == ChannelName::Bch, "--cell-id is for BCH alone");
            BchPayload::default().pack(cell_id, self.max_blocks)?;
        }
        Ok(())
    }

    fn open(&self) -> Result<(String, Box<dyn Read>)> {
        if self.file == Path::new("-") {
            return Ok(("standard input".into(), Box::new(io::stdin().lock())));
        }
        let name = self.file.display().to_string();
        let file = File::open(&self.file).with_context(|| format!("cannot open {name}"))?;
        Ok((name, Box::new(file)))
    }

    fn format(&self) -> Option<Format> {
        self.format.or_else(|| Format::from_str(self.file.extension()?.to_str()?, true).ok())
    }

    fn decode_frame(&self, receiver: &mut Receiver, frame: u64, llrs: &[f32]) -> Result<Report> {
        // As LLRs they would all say "0", and the zero word passes the CRC of most channels.
        if llrs.iter().all(|&llr| llr == 0.0 || llr == 1.0)
            && llrs.contains(&0.0)
            && llrs.contains(&1.0)
        {
            bail!("frame {frame} holds only 0 and 1, like hard bits; as LLRs they are 1 and -1");
        }
        let (outcome, payload) = receiver.decode(llrs, self.negate)?;
        let has_payload = outcome.verdict.has_payload();
        let bch = match self.cell_id.filter(|_| has_payload) {
            Some(cell) => Some(BchPayload::unpack(payload[..].try_into()?, cell, self.max_blocks)?),
            None => None,
        };
        let negation_decodes = outcome.verdict == Verdict::CrcFailed
            && receiver.decode(llrs, !self.negate)?.0.verdict == Verdict::Decoded;
        Ok(Report {
            frame,
            outcome,
            payload: has_payload.then_some(payload),
            rnti: (has_payload && self.rnti.is_some()).then_some(outcome.rnti),
            bch,
            max_blocks: self.max_blocks,
            negation_decodes,
            is_negated: self.negate,
        })
    }
}

/// Only the all-zero codeword has no negative LLR, and without noise its LLRs are all equal.
fn looks_unsigned(llrs: &[f32]) -> bool {
    llrs.iter().all(|&llr| llr >= 0.0) && llrs.iter().any(|&llr| llr != llrs[0])
}

struct Receiver<'a> {
    decoder: Decoder<'static>,
    code: &'a Code,
    options: Options<'a>,
}

impl Receiver<'_> {
    /// Whole numbers go in as integers, as a modem would pass them, whatever file they came from.
    fn decode(&mut self, llrs: &[f32], negate: bool) -> Result<(Outcome, Vec<u8>)> {
        let Self { decoder, code, options } = self;
        let floats: Vec<_> = llrs.iter().map(|&llr| if negate { -llr } else { llr }).collect();
        let integers: Vec<_> = floats.iter().map(|&llr| llr as i16).collect();
        let mut payload = vec![0; options.layout.bytes_for(code.payload_bits())];
        let outcome = if integers.iter().zip(&floats).all(|(&whole, &llr)| f32::from(whole) == llr)
        {
            decoder.decode(code, options, &integers, &mut payload)?
        } else {
            decoder.decode(code, options, &floats, &mut payload)?
        };
        Ok((outcome, payload))
    }
}
