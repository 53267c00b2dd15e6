//! `nrpolar decode`: a file of LLRs to a line a frame.
//!
//! A frame passes the `screen`, the `receiver` decodes it, a failure gets `advice`, and a `report` is printed.

mod advice;
mod receiver;
mod report;
mod screen;

use std::io::{self, BufWriter, Write};
use std::{fs::File, path::PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use nrpolar::{BchPayload, Code, CodeCache, Decoder, KnownBits, Options, Rnti, Strategy, Verdict};

use crate::arguments::{ChannelName, CodeArguments, TuningArguments};
use crate::arguments::{parse_c_init, parse_list_size, parse_payload, parse_rnti, strategy_parser};
use crate::input::{OnFrame, format_of_name, read_frames, settings::Settings};
use crate::output::{Output, is_blamed, tell};
use crate::scrambling::{Identities, Scrambling};
use advice::{Adviser, LACKS_RNTI};
use receiver::{CCE_BITS, Receiver};
use report::Style;

/// An empty list stands for any.
#[derive(Clone)]
struct Rntis(Vec<u16>);

fn parse_rntis(text: &str) -> Result<Rntis> {
    let listed = text.split(',').filter(|_| !text.eq_ignore_ascii_case("any"));
    listed.map(|rnti| parse_rnti(rnti.trim())).collect::<Result<_>>().map(Rntis)
}

#[derive(Args)]
#[command(after_help = "Exit status: 0 if all frames decoded, 1 if not, 2 for bad input.")]
pub struct Decode {
    /// LLRs of any scale, positive for bit 0; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Print a JSON object a line
    #[arg(long)]
    json: bool,
    /// For DCI: whose to accept, such as 0x4601 or 0x4601,65535; "any" recovers the RNTI
    #[arg(long, value_parser = parse_rntis)]
    rnti: Option<Rntis>,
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
    input: Settings,
    /// Decode a frame that has no negative value: it is the all-zero codeword
    #[arg(long, help_heading = "Input")]
    allow_one_sign: bool,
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
        if let Some(Rntis(rntis)) = &self.rnti {
            options.rnti = if rntis.is_empty() { Rnti::Recover } else { Rnti::AnyOf(rntis) };
        }
        (options.recovered, options.negate) = (self.recovered, self.negate);
        let length = self.frame_length(&codes)?;
        let is_candidate = self.code.channel == ChannelName::Dci
            && !self.recovered
            && known.is_none()
            && [1, 2, 4, 8, 16].map(|level| level * CCE_BITS).contains(&length);
        let searches = is_candidate && (codes.len() > 1 || length == 16 * CCE_BITS);
        let mut receiver = Receiver {
            decoder: Decoder::new(self.list_size, self.tuning.backend()?)?,
            codes: &codes,
            cache: searches.then(|| CodeCache::new(2 * codes.len())).transpose()?,
            cell: self.cell_id.filter(|_| self.is_bch()).map(|id| (id, self.max_blocks)),
            frame_offsets: &self.combine,
        };
        self.decode_all(&mut receiver, options, length)
    }

    fn decode_all(&self, receiver: &mut Receiver, options: Options, length: usize) -> Result<bool> {
        let may_be_scrambled = self.is_bch() && !self.scrambled && !self.recovered;
        let scramblings = &if self.scrambled { self.scramblings()? } else { Vec::new() };
        let suspects =
            self.scrambled.then(Vec::new).or(self.scramblings().ok().filter(|_| may_be_scrambled));
        let searches_cells = may_be_scrambled && self.cell_id.is_none();
        let lacks_rnti = options.rnti == Rnti::Recover && self.scrambling_id.is_some();
        let mut adviser = Adviser { options, scramblings, suspects, searches_cells, lacks_rnti };
        let style = Style {
            is_json: self.json,
            shows_rnti: self.code.channel == ChannelName::Dci,
            shows_size: receiver.codes.len() > 1,
            shows_false_alarm: receiver.codes.len() > 1 || options.max_false_alarm.is_some(),
            bursts: self.combine.len(),
            max_blocks: self.is_bch().then_some(self.max_blocks),
        };
        let bursts = self.combine.len().max(1);
        // Silence lets the library refuse flags before any input is awaited.
        receiver.receive(&vec![0.0; length * bursts], options, scramblings)?;

        // A file never keeps us waiting, so its lines need not cost a system call each.
        let mut output =
            BufWriter::with_capacity(if self.file.is_file() { 1 << 16 } else { 0 }, Output);
        let (mut frames, mut failures, mut group) = (0, 0, Vec::new());
        let note = self.read(length, &mut |llrs, line| {
            frames += 1;
            let line = || line.map_or_else(String::new, |line| format!("line {line}: "));
            let place = || format!("{}frame {frames}", line());
            if !self.allow_one_sign {
                screen::check_signs(llrs, self.negate).with_context(place)?;
            }
            group.extend_from_slice(llrs);
            if frames % bursts != 0 {
                return Ok(());
            }
            let readings = receiver.receive(&group, options, scramblings)?;
            let (verdict, payload) = (readings[0].outcome.verdict, &readings[0].payload);
            if verdict.has_payload() && !self.allow_one_sign && payload.iter().all(|&one| one == 0)
            {
                screen::check_zeros(llrs).with_context(place)?;
            }
            let advice = (verdict == Verdict::CrcFailed).then(|| adviser.advise(receiver, &group));
            failures += if verdict.has_payload() { 0 } else { bursts };
            group.clear();
            let report = style.report(frames + 1 - bursts, &readings, advice.flatten());
            Ok(output.write_all((report + "\n").as_bytes())?)
        })?;
        output.flush()?;
        ensure!(group.is_empty(), "{frames} frames do not fill whole groups of {bursts}");
        if failures > 0 {
            tell(format!("{failures} of {frames} frames did not decode"));
            note.inspect(|note| tell(format!("note: {note}")));
        }
        let has_sequence = self.c_init.is_some() || self.scrambling_id.is_some();
        if failures == frames && options.rnti == Rnti::Recover && !has_sequence {
            tell(format!("note: if the LLRs are scrambled with an identity, {LACKS_RNTI}"));
        }
        Ok(failures == 0)
    }

    /// An error names the file, unless the output is to blame.
    fn read(&self, length: usize, on_frame: OnFrame) -> Result<Option<&'static str>> {
        let (mut name, mut settings) = (self.file.display().to_string(), self.input.clone());
        settings.format = settings.format.or(format_of_name(&self.file));
        let result = if name == "-" {
            name = "standard input".into();
            read_frames((io::stdin().lock(), None), length, &settings, on_frame)
        } else {
            let file = &File::open(&self.file).with_context(|| format!("cannot open {name}"))?;
            read_frames((file, self.file.is_file().then_some(file)), length, &settings, on_frame)
        };
        result.map_err(|error| if is_blamed(&error) { error } else { error.context(name) })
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
        let are_alike = codes.iter().all(|code| length(code) == length(&codes[0]));
        ensure!(are_alike, "with --recovered, all sizes must have one mother code length");
        Ok(length(&codes[0]))
    }

    /// The mask and the bits.
    fn known(&self, codes: &[Code]) -> Result<Option<[Vec<u8>; 2]>> {
        let known = self.known_mask.as_ref().zip(self.known_bits.as_ref());
        let Some((mask, bits)) = known else { return Ok(None) };
        ensure!(codes.len() == 1, "--known-mask needs one size in --payload-bits");
        let parse = |hex| parse_payload(hex, codes[0].payload_bits());
        Ok(Some([parse(mask).context("--known-mask")?, parse(bits).context("--known-bits")?]))
    }

    fn scramblings(&self) -> Result<Vec<Scrambling>> {
        let rntis = self.rnti.as_ref().map_or(&[][..], |rntis| &rntis.0);
        let (cell_id, scrambling_id) = (self.cell_id, self.scrambling_id);
        let implied =
            || Identities { cell_id, scrambling_id, rntis }.initial_values(self.code.channel);
        let values = self.c_init.map_or_else(implied, |c_init| Ok(vec![c_init]))?;
        let blocks = if self.is_bch() { self.max_blocks.min(8) as u8 } else { 1 };
        Ok(values.into_iter().flat_map(|c_init| Scrambling::stretches(c_init, blocks)).collect())
    }

    fn is_bch(&self) -> bool {
        self.code.channel == ChannelName::Bch
    }
}
