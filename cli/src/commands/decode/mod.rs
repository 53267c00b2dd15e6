//! `nrpolar decode`: a file of LLRs to a line a frame.
//!
//! A frame comes from the `source`, and passes the `screen`. The `receiver` makes an `attempt` for each
//! payload size and scrambling, `fit` weighs those that pass, and the choice ends as a `report`.

mod attempt;
mod fit;
mod receiver;
mod report;
mod screen;
mod source;

use std::io::Write;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use nrpolar::{BchPayload, Code, Decoder, KnownBits, Options, Rnti, Strategy, Verdict};

use crate::arguments::{
    ChannelName, CodeArguments, TuningArguments, parse_c_init, parse_list_size, parse_payload,
    parse_rnti, strategy_parser,
};
use crate::output::{Output, tell};
use crate::scrambling::{Identities, Scrambling};
use receiver::{Advice, Cell, Receiver, Suspicion};
use report::{LACKS_RNTI, Report, Style};
use screen::screen;
use source::Source;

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
    /// Print a JSON object a line
    #[arg(long)]
    json: bool,
    /// For DCI: whose to accept, such as 0x4601 or 0x4601,65535; "any" recovers the RNTI
    #[arg(long, value_parser = RntiChoice::parse)]
    rnti: Option<RntiChoice>,
    /// The physical cell identity: for --scrambled, and for BCH to print the frame number and the MIB
    #[arg(long, value_name = "PCI")]
    cell_id: Option<u16>,
    /// For BCH: the most SS/PBCH blocks in a half frame: 4, 8 or 64; with shared spectrum 10 or 20
    #[arg(long, value_name = "L_MAX", default_value_t = 8, requires = "cell_id")]
    max_blocks: u32,
    /// For BCH: decode bursts of one candidate index together, sent this many radio frames after the first, such as 0,2,4,6
    #[arg(long, value_name = "OFFSETS", value_delimiter = ',', requires = "cell_id")]
    combine: Vec<u16>,
    #[command(flatten)]
    code: CodeArguments,
    #[command(flatten)]
    source: Source,
    /// The file has the opposite sign convention: positive for bit 1
    #[arg(long, help_heading = "Input")]
    negate: bool,
    /// Rate recovery is done already: a frame is N LLRs for each code block, in codeword order
    #[arg(long, help_heading = "Input", conflicts_with = "scrambled")]
    recovered: bool,
    /// The LLRs were taken before descrambling; the identities or --c-init give the sequence
    #[arg(long, help_heading = "Scrambling")]
    scrambled: bool,
    /// n_ID, where it is not the cell identity
    #[arg(long, help_heading = "Scrambling", value_name = "N_ID", requires = "scrambled")]
    scrambling_id: Option<u16>,
    /// The initial value of the Gold sequence, in place of the identities
    #[arg(long, help_heading = "Scrambling", value_name = "VALUE", requires = "scrambled", conflicts_with = "scrambling_id", value_parser = parse_c_init)]
    c_init: Option<u32>,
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
        let codes = self.code.build_each()?;
        self.check()?;
        let known = self.known(&codes)?;
        let mut options = self.tuning.options(self.strategy, self.list_size);
        options.known = known.as_ref().map(|[mask, bits]| KnownBits { mask, bits });
        match &self.rnti {
            Some(RntiChoice::Any) => options.rnti = Rnti::Recover,
            Some(RntiChoice::Listed(rntis)) => options.rnti = Rnti::AnyOf(rntis),
            None => {}
        }
        options.recovered = self.recovered;
        let length = self.frame_length(&codes)?;
        let scramblings = if self.scrambled { self.scramblings()? } else { Vec::new() };
        let mut receiver = Receiver {
            decoder: Decoder::new(self.list_size, self.tuning.backend()?)?,
            codes: &codes,
            options,
            is_dci: self.is_dci(),
            is_negated: self.negate,
            scramblings: &scramblings,
            cell: self.cell(),
            frame_offsets: &self.combine,
        };
        // Silence lets the library refuse flags before any input is awaited.
        receiver.receive(&vec![0.0; length * self.bursts()])?;
        self.decode_all(&mut receiver, length)
    }

    fn decode_all(&self, receiver: &mut Receiver, length: usize) -> Result<bool> {
        let (style, mut suspicion) =
            (self.style(receiver.codes, &receiver.options), self.suspicion()?);
        let (mut frames, mut failures, mut has_warned) = (0, 0, false);
        let (bursts, mut group, mut warning) = (self.bursts(), Vec::new(), None);
        let assumptions = self.source.read(length, &mut |llrs| {
            frames += 1;
            let doubt = screen(llrs, self.negate, &mut |llrs| receiver.is_sure_of(llrs))
                .map_err(|fault| anyhow!("{}: frame {frames} {fault}", self.source.name()))?;
            if let Some(doubt) = doubt {
                let warning = warning.insert(format!("frame {frames} {doubt}"));
                if !std::mem::replace(&mut has_warned, true) {
                    tell(format!("warning: {warning}"));
                }
            }
            group.extend(llrs);
            if frames % bursts != 0 {
                return Ok(());
            }
            let group = std::mem::take(&mut group);
            let reading = receiver.receive(&group)?;
            let verdict = reading.attempts[0].outcome.verdict;
            failures += if verdict.has_payload() { 0 } else { bursts };
            let advice = match verdict {
                Verdict::CrcFailed => Advice {
                    lacks_rnti: self.lacks_rnti(),
                    ..receiver.advise(&group, &mut suspicion)?
                },
                _ => Advice::default(),
            };
            let report = Report {
                style,
                frame: frames + 1 - bursts,
                reading,
                advice,
                warning: warning.take(),
            };
            Ok(writeln!(Output, "{}", if self.json { report.json() } else { report.text() })?)
        })?;
        ensure!(
            group.is_empty(),
            "{}: {frames} frames do not fill whole groups of {bursts} for --combine",
            self.source.name()
        );
        if failures > 0 {
            tell(format!("{failures} of {frames} frames did not decode"));
            assumptions.iter().for_each(|assumption| tell(format!("note: {assumption}")));
        }
        let has_sequence = self.c_init.is_some() || self.scrambling_id.is_some();
        if failures == frames && self.recovers_rnti() && !has_sequence {
            tell(format!(
                "note: if the LLRs are scrambled with a scrambling identity, {LACKS_RNTI}"
            ));
        }
        Ok(failures == 0)
    }

    fn check(&self) -> Result<()> {
        let channel = self.code.channel;
        self.tuning.check(channel)?;
        let scrambles_by_identity = self.scrambled && self.c_init.is_none();
        if !(channel == ChannelName::Uci && scrambles_by_identity) {
            channel.check_rnti(self.rnti.is_some())?;
        }
        ensure!(self.is_bch() || self.combine.is_empty(), "--combine is for BCH alone");
        if let Some(cell_id) = self.cell_id {
            let has_a_cell = matches!(channel, ChannelName::Dci | ChannelName::Uci);
            ensure!(
                channel == ChannelName::Bch || (has_a_cell && scrambles_by_identity),
                "--cell-id is for BCH alone, or for DCI and UCI with --scrambled and no --c-init"
            );
            BchPayload::default().pack(cell_id, self.max_blocks)?;
        }
        Ok(())
    }

    fn frame_length(&self, codes: &[Code]) -> Result<usize> {
        let length = |code: &Code| {
            if self.recovered { code.blocks() * code.length() } else { code.coded_bits() }
        };
        ensure!(
            codes.iter().all(|code| length(code) == length(&codes[0])),
            "with --recovered, all sizes in --payload-bits must have one mother code length"
        );
        Ok(length(&codes[0]))
    }

    /// The mask and the bits.
    fn known(&self, codes: &[Code]) -> Result<Option<[Vec<u8>; 2]>> {
        let (Some(mask), Some(bits)) = (&self.known_mask, &self.known_bits) else {
            return Ok(None);
        };
        ensure!(codes.len() == 1, "--known-mask needs one size in --payload-bits");
        let parse = |hex| parse_payload(hex, codes[0].payload_bits());
        Ok(Some([parse(mask).context("--known-mask")?, parse(bits).context("--known-bits")?]))
    }

    fn scramblings(&self) -> Result<Vec<Scrambling>> {
        let rntis = match &self.rnti {
            Some(RntiChoice::Listed(rntis)) => &rntis[..],
            _ => &[],
        };
        let identities =
            Identities { cell_id: self.cell_id, scrambling_id: self.scrambling_id, rntis };
        let values = match self.c_init {
            Some(c_init) => vec![c_init],
            None => identities.initial_values(self.code.channel)?,
        };
        let blocks = if self.is_bch() { self.max_blocks.min(8) as u8 } else { 1 };
        Ok(values.into_iter().flat_map(|c_init| Scrambling::stretches(c_init, blocks)).collect())
    }

    fn suspicion(&self) -> Result<Suspicion> {
        Ok(match self.cell_id {
            _ if self.scrambled => Suspicion::Scramblings(Vec::new()),
            _ if !self.is_bch() || self.recovered => Suspicion::Nothing,
            Some(_) => Suspicion::Scramblings(self.scramblings()?),
            None => Suspicion::AnyCell,
        })
    }

    fn style(&self, codes: &[Code], options: &Options) -> Style {
        Style {
            shows_rnti: self.is_dci(),
            shows_size: codes.len() > 1,
            shows_false_alarm: codes.len() > 1 || options.max_false_alarm.is_some(),
            bursts: (!self.combine.is_empty()).then(|| self.bursts()),
            is_bch: self.is_bch(),
            cell: self.cell(),
            is_negated: self.negate,
        }
    }

    /// The frames that make one message.
    fn bursts(&self) -> usize {
        self.combine.len().max(1)
    }

    fn cell(&self) -> Option<Cell> {
        let cell_id = self.cell_id.filter(|_| self.is_bch())?;
        Some(Cell { cell_id, max_blocks: self.max_blocks })
    }

    /// With a scrambling identity, a user's own DCI is scrambled by its RNTI too (TS 38.211, 7.3.2.3).
    fn lacks_rnti(&self) -> bool {
        self.scrambling_id.is_some() && self.recovers_rnti()
    }

    fn recovers_rnti(&self) -> bool {
        matches!(self.rnti, Some(RntiChoice::Any))
    }

    fn is_dci(&self) -> bool {
        self.code.channel == ChannelName::Dci
    }

    fn is_bch(&self) -> bool {
        self.code.channel == ChannelName::Bch
    }
}
