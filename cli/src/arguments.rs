//! The flags that several commands share, and how they become the library's types.

use std::fmt;
use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use nrpolar::{Backend, Channel, Code, Decoder, Options, Precision, Strategy};

pub const MAX_C_INIT: u32 = (1 << 31) - 1;
/// No code has more payload bits.
const LONGEST_RANGE: usize = 2048;

const STRATEGIES: &[(&str, Strategy)] = &[
    ("ck", Strategy::CheckAndKeep),
    ("cr", Strategy::CheckAndRemove),
    ("cs", Strategy::CheckAndSelect),
];
const PRECISIONS: &[(&str, Precision)] =
    &[("auto", Precision::Auto), ("i8", Precision::I8), ("i16", Precision::I16)];
const BACKENDS: &[(&str, Backend)] = &[
    ("auto", Backend::Auto),
    ("portable", Backend::Portable),
    ("avx2", Backend::Avx2),
    ("avx512", Backend::Avx512),
];

fn one_of<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(|given| {
        let choice = choices.iter().find(|(name, _)| given.eq_ignore_ascii_case(name));
        choice.expect("clap has checked the name").1
    })
}

fn name_in<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).expect("values come from the same table").0
}

pub fn strategy_parser() -> impl TypedValueParser<Value = Strategy> {
    one_of(STRATEGIES)
}

pub fn strategy_name(strategy: Strategy) -> &'static str {
    name_in(STRATEGIES, strategy)
}

pub fn precision_name(precision: Precision) -> &'static str {
    name_in(PRECISIONS, precision)
}

/// Such as `CK, L=8`.
pub fn decoder_name(options: &Options) -> String {
    format!("{}, L={}", strategy_name(options.strategy).to_uppercase(), options.list_size)
}

pub fn parse_list_size(text: &str) -> Result<usize> {
    let size = text.parse()?;
    Decoder::memory_size(size)?;
    Ok(size)
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum ChannelName {
    #[value(alias = "pbch")]
    Bch,
    #[value(alias = "pdcch")]
    Dci,
    Uci,
    Psbch,
    Sci1,
    Sci2,
    PlainDownlink,
    Mother,
}

impl ChannelName {
    pub fn name(self) -> String {
        self.to_possible_value().expect("no channel is hidden").get_name().into()
    }

    /// Refuses an RNTI where there is none, and its absence where there is one.
    pub fn check_rnti(self, is_given: bool) -> Result<()> {
        match (self == Self::Dci, is_given) {
            (true, false) => bail!("DCI needs --rnti"),
            (false, true) => bail!("--rnti is for DCI alone"),
            _ => Ok(()),
        }
    }

    fn standard(self) -> Option<Channel> {
        match self {
            Self::Bch => Some(Channel::Bch),
            Self::Dci => Some(Channel::Dci),
            Self::Uci => Some(Channel::Uci),
            Self::Psbch => Some(Channel::Psbch),
            Self::Sci1 => Some(Channel::Sci1),
            Self::Sci2 => Some(Channel::Sci2),
            Self::PlainDownlink => Some(Channel::PlainDownlink),
            Self::Mother => None,
        }
    }
}

pub struct NamedCode {
    pub channel: ChannelName,
    pub code: Code,
}

impl fmt::Display for NamedCode {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { channel, code } = self;
        if *channel == ChannelName::Mother {
            return write!(formatter, "PC({},{})", code.length(), code.block_bits());
        }
        let name = channel.name().to_uppercase();
        write!(formatter, "{name} ({},{})", code.payload_bits(), code.coded_bits())
    }
}

/// Payload sizes. A single one is a range of one.
#[derive(Clone, Debug)]
pub struct Sizes(pub Vec<RangeInclusive<usize>>);

impl Sizes {
    /// Reads values and ranges, separated by commas. A range may be `20:60`, `20-60` or `20..60`.
    pub fn parse(text: &str) -> Result<Self> {
        let range = |item: &str| {
            let ends = [":", "-", "..=", ".."].into_iter().find_map(|mark| item.split_once(mark));
            let (first, last) = ends.unwrap_or((item, item));
            let (first, last): (usize, usize) =
                (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (last.checked_sub(first)? < LONGEST_RANGE).then_some(first..=last)
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        ranges.map(Self).context("give sizes or rising ranges, such as 39 or 37,39 or 20:60")
    }
}

#[derive(Args)]
#[command(next_help_heading = "Code")]
pub struct CodeArguments {
    /// A channel of TS 38.212; plain-downlink is the BCH's chain at any size, as in MATLAB's example; mother has no rate matching
    #[arg(long, ignore_case = true)]
    pub channel: ChannelName,
    /// The bits of the payload, without the CRC; decode takes several, such as 37,39 or 20:60 [BCH and PSBCH: 32]
    #[arg(long, value_name = "A", value_parser = Sizes::parse)]
    payload_bits: Option<Sizes>,
    /// The bits sent, over all code blocks, and so the LLRs of a frame [BCH: 864]
    #[arg(long, value_name = "E")]
    coded_bits: Option<usize>,
    /// A mother code's CRC: 6, 11 or 24 bits [default: 24]
    #[arg(long, value_name = "BITS")]
    crc_bits: Option<usize>,
}

impl CodeArguments {
    pub fn build(&self) -> Result<NamedCode> {
        let codes = <[_; 1]>::try_from(self.build_each()?);
        let [code] = codes.ok().context("only decode takes several sizes in --payload-bits")?;
        Ok(NamedCode { channel: self.channel, code })
    }

    /// A code for each size, the smallest first. A range may reach past what the channel can carry.
    pub fn build_each(&self) -> Result<Vec<Code>> {
        let is_fixed = matches!(self.channel, ChannelName::Bch | ChannelName::Psbch);
        let sizes = self.payload_bits.clone().or(is_fixed.then(|| Sizes(vec![32..=32])));
        let mut codes = Vec::new();
        for range in sizes.with_context(|| self.needs("--payload-bits"))?.0 {
            let count = codes.len();
            codes.extend(range.clone().flat_map(|size| self.code(size)));
            if codes.len() == count {
                self.code(*range.start())?;
            }
        }
        codes.sort_by_key(Code::payload_bits);
        codes.dedup_by_key(|code| code.payload_bits());
        Ok(codes)
    }

    fn code(&self, payload: usize) -> Result<Code> {
        let coded = self.coded_bits.or((self.channel == ChannelName::Bch).then_some(864));
        let coded = coded.with_context(|| self.needs("--coded-bits"))?;
        let code = if let Some(standard) = self.channel.standard() {
            ensure!(self.crc_bits.is_none(), "--crc-bits is for --channel mother alone");
            Code::new(standard, payload, coded)
        } else {
            Code::mother(coded, payload, self.crc_bits.unwrap_or(24))
        };
        code.with_context(|| format!("{payload} payload bits in {coded} coded bits"))
    }

    fn needs(&self, flag: &str) -> String {
        format!("--channel {} needs {flag}", self.channel.name())
    }
}

/// The decoder's options besides the strategy and the list size.
#[derive(Args)]
#[command(next_help_heading = "Decoder")]
pub struct TuningArguments {
    /// The width of the LLRs inside the decoder
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(PRECISIONS))]
    precision: Precision,
    /// Under CR and CS, how many of the last CRC bits only check; 0 is the paper's form
    #[arg(long, value_name = "BITS", default_value_t = Options::default().check_bits)]
    check_bits: usize,
    /// Stop CK by the paper's rule: only when every path fails the current CRC bit
    #[arg(long)]
    ck_current_bit: bool,
    /// Try shorter lists first
    #[arg(long)]
    adaptive: bool,
    /// The LLRs come from zero forcing, and were not weighted by the channel
    #[arg(long)]
    unweighted: bool,
    /// Refuse a DCI whenever a codeword for another RNTI fits better at all
    #[arg(long)]
    strict_rnti: bool,
    /// Let noise pass at most about this often, such as 1e-3 or 2^-21; 1 only measures [default: the CRC's own rate]
    #[arg(long, value_name = "LIMIT", value_parser = parse_false_alarm)]
    max_false_alarm: Option<f32>,
    /// The textbook verdict: no guard against other users' DCIs, and no default limit on false alarms
    #[arg(long)]
    crc_only: bool,
    /// The vector instructions to use; all give the same results
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(BACKENDS))]
    backend: Backend,
}

impl TuningArguments {
    pub fn options(&self, strategy: Strategy, list_size: usize) -> Options<'static> {
        let mut options = Options::default();
        options.strategy = strategy;
        options.list_size = list_size;
        options.precision = self.precision;
        options.check_bits = self.check_bits;
        options.ck_current_bit = self.ck_current_bit;
        options.adaptive = self.adaptive;
        options.unweighted = self.unweighted;
        options.strict_rnti = self.strict_rnti;
        options.max_false_alarm = self.max_false_alarm;
        options.crc_only = self.crc_only;
        options
    }

    pub fn check(&self, channel: ChannelName) -> Result<()> {
        ensure!(channel == ChannelName::Dci || !self.strict_rnti, "--strict-rnti is for DCI alone");
        Ok(())
    }

    pub fn backend(&self) -> Result<Backend> {
        ensure!(self.backend.is_available(), "this CPU cannot run {}", self.backend.name());
        Ok(self.backend)
    }
}

fn parse_false_alarm(text: &str) -> Result<f32> {
    let limit: f64 = match text.strip_prefix("2^") {
        Some(exponent) => libm::exp2(exponent.parse()?),
        None => text.parse()?,
    };
    ensure!((0.0..=1.0).contains(&limit), nrpolar::Error::FalseAlarmLimit);
    ensure!((limit as f32).is_normal(), "the least limit is 2^-126, and 1 stands for no limit");
    Ok(limit as f32)
}

fn without_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

fn parse_decimal_or_hex(text: &str) -> Option<u32> {
    match without_hex_prefix(text) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

pub fn parse_rnti(text: &str) -> Result<u16> {
    let rnti = parse_decimal_or_hex(text).and_then(|rnti| rnti.try_into().ok());
    rnti.context("an RNTI is from 0 to 65535, or from 0x0 to 0xffff")
}

pub fn parse_c_init(text: &str) -> Result<u32> {
    let value = parse_decimal_or_hex(text).filter(|&value| value <= MAX_C_INIT);
    value.context("c_init is from 0 to 2147483647, or from 0x0 to 0x7fffffff")
}

/// Reads `bits` bits from hex, the first in the top bit, as whole bytes or whole digits.
pub fn parse_payload(text: &str, bits: usize) -> Result<Vec<u8>> {
    let digits = without_hex_prefix(text).unwrap_or(text);
    let most = 2 * bits.div_ceil(8);
    if let Some(stray) = digits.chars().find(|digit| !digit.is_ascii_hexdigit()) {
        bail!("{stray:?} in {text} is not a hex digit");
    }
    let (count, fits) = (digits.len(), bits.div_ceil(4)..=most);
    ensure!(fits.contains(&count), "{text} has {count} hex digits, but {bits} bits take {most}");
    let bytes = hex::decode(format!("{digits:0<most$}"))?;
    let is_padded = bytes[bytes.len() - 1].trailing_zeros() as usize >= 8 * bytes.len() - bits;
    ensure!(is_padded, "{text} has ones after its first {bits} bits; it starts at the top bit");
    Ok(bytes)
}
