//! What a caller chooses on each decode.

use crate::{BitLayout, Code, Error};

/// What the list does at a CRC bit: the three decoders of Pillet, Bioglio and Condo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// CK: fork as at any other bit and keep the paths that fail. Stops when none is valid.
    #[default]
    CheckAndKeep,
    /// CR: fork, then remove the paths that fail. Stops when none is left. If one of the last 16 CRC
    /// bits steers, it decodes in [`Precision::I16`].
    CheckAndRemove,
    /// CS: do not fork; each path takes the value that its CRC demands.
    CheckAndSelect,
}

/// The width of the kernel's LLRs and path metrics, whatever the type of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// As [`Precision::I8`]. It may come to depend on the code, but never on the CPU.
    #[default]
    Auto,
    /// 8 bits, and no fork for a hopeless path, for a block that looks like white noise near the decoding
    /// threshold. Any other block takes 16 bits, unless one path decodes it beyond doubt.
    I8,
    /// 16 bits, and exact list decoding: the error rate of floating point.
    I16,
}

/// Whose DCI to accept. Other channels ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rnti<'a> {
    /// This RNTI.
    One(u16),
    /// Any of these, in one pass: the best path that matches one wins. Each lets as much noise through as it
    /// would alone. With more than one, the 16 masked CRC bits never steer.
    AnyOf(&'a [u16]),
    /// Any at all, reported in the outcome. Only 8 CRC bits are left to check and none steers, so the default
    /// limit lets noise pass once in 256.
    Recover,
}

/// What a search knows of the RNTI that masks the CRC.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mask {
    /// It is this one. Outside DCI the CRC has no mask, which is the same as RNTI 0.
    Known(u16),
    /// It is one of a list, which only the verdict reads.
    Listed,
    Any,
}

/// Payload bits that the receiver already knows. The decoder treats them as frozen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KnownBits<'a> {
    /// Laid out like the payload: 1 where the bit is known.
    pub mask: &'a [u8],
    /// Laid out like the payload: the values, where the mask is 1.
    pub bits: &'a [u8],
}

/// The choices of one decode. Start from [`Options::default`] and set the fields that you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Default: CK.
    pub strategy: Strategy,
    /// 1, 2, 4, 8, 16 or 32, and no more than the decoder was made for. Default: 8.
    pub list_size: usize,
    /// Default: automatic.
    pub precision: Precision,
    /// Under CR and CS, how many of the last CRC bits only check, as under CK; the ones before them
    /// steer the list. With 0, the paper's form, nearly any noise yields a payload, as
    /// [`Verdict::Unchecked`](crate::Verdict::Unchecked). Below 16, the guard against other users' DCIs
    /// cannot work. Default: 21.
    pub check_bits: usize,
    /// Default: `Rnti::One(0)`.
    pub rnti: Rnti<'a>,
    /// Refuses a DCI whenever the list holds a codeword for another RNTI that fits better at all, and not
    /// only if it leads by the guard's margin. Default: off.
    pub strict_rnti: bool,
    /// The textbook verdict: the best path that passes the CRC, with no guard against other users' DCIs and no
    /// default limit on false alarms. `max_false_alarm` and `strict_rnti` still hold if they are set. It is for
    /// comparing with published curves and with other decoders. Default: off.
    pub crc_only: bool,
    /// Default: none.
    pub known: Option<KnownBits<'a>>,
    /// Of the payload and the known bits. Default: packed.
    pub layout: BitLayout,
    /// Makes CK report [`stop_crc_bit`](crate::Outcome::stop_crc_bit) by the paper's rule: the first
    /// CRC bit that every path fails, whatever it did at earlier ones. The same frames decode, and
    /// those that fail take a second pass. Default: off.
    pub ck_current_bit: bool,
    /// Tries list size 1, then 8, then `list_size`, and stops at the first that gives a message. Unless
    /// `crc_only` is set, it also stops if the best of the 8 paths fits no better than noise would. CRC6 and
    /// [`Rnti::Recover`] check too few bits for that: there list size 1 is taken only if each of its decisions
    /// was over 1000 to 1, and otherwise the full list runs. Default: off.
    pub adaptive: bool,
    /// Refuses a frame whose [`false_alarm`](crate::Outcome::false_alarm) is above this, up to 1. At most about
    /// this share of noise then passes, whatever the other options. 1 refuses nothing.
    ///
    /// Default: none, as is 0. Noise then passes no more often than with no list: once in 2^(CRC bits) for each
    /// RNTI watched. That limit never refuses a frame that has no wrong sign.
    pub max_false_alarm: Option<f32>,
    /// A positive LLR means bit 1. Default: off.
    pub negate: bool,
    /// The LLRs come from a zero-forcing equaliser and were not weighted by the channel, so a large
    /// one may be amplified noise. Each is clipped at its block's median magnitude. That costs errors
    /// on true LLRs. Default: off.
    pub unweighted: bool,
    /// The caller did the rate recovery: a frame is [`Code::blocks`] times [`Code::length`] LLRs, in
    /// codeword order. What stands at a shortened position is ignored. Default: off.
    pub recovered: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            list_size: 8,
            precision: Precision::default(),
            check_bits: 21,
            rnti: Rnti::One(0),
            strict_rnti: false,
            crc_only: false,
            known: None,
            layout: BitLayout::default(),
            ck_current_bit: false,
            adaptive: false,
            max_false_alarm: None,
            negate: false,
            unweighted: false,
            recovered: false,
        }
    }
}

impl Options<'_> {
    #[inline(always)]
    pub(super) fn mask_for(&self, code: &Code) -> Mask {
        match self.rnti {
            _ if !code.shape.has_rnti => Mask::Known(0),
            Rnti::One(rnti) | Rnti::AnyOf(&[rnti]) => Mask::Known(rnti),
            Rnti::AnyOf(_) => Mask::Listed,
            Rnti::Recover => Mask::Any,
        }
    }

    /// Whether the kernel's lanes have 16 bits.
    #[inline]
    pub(super) fn is_wide(&self, code: &Code) -> bool {
        self.precision == Precision::I16 || self.removes_at_late_bits(code)
    }

    /// Whether CR steers by a CRC bit near the end. To flip one can cost a thousand nats, and metrics
    /// that cannot hold that would let the list run empty where the paper's does not.
    #[inline]
    pub(super) fn removes_at_late_bits(&self, code: &Code) -> bool {
        self.strategy == Strategy::CheckAndRemove
            && self.check_bits < code.crc_bits().min(u16::BITS as usize)
    }

    /// The LLRs of a frame.
    #[inline]
    pub(crate) fn llr_count(&self, code: &Code) -> usize {
        if self.recovered { code.blocks() * code.length() } else { code.coded_bits() }
    }

    /// The limit that the caller has set.
    #[inline]
    pub(super) fn false_alarm_limit(&self) -> Option<f32> {
        // By its bits, since a CPU that flushes denormals takes the least limits for 0. They are
        // hidden from the optimiser, which would make this a comparison of floats again.
        self.max_false_alarm.filter(|limit| core::hint::black_box(limit.to_bits()) << 1 != 0)
    }

    #[inline]
    pub(crate) fn check(&self, code: &Code, max_list_size: usize) -> Result<(), Error> {
        self.check_for_any_code(max_list_size)?;
        if code.shape.has_rnti && matches!(self.rnti, Rnti::AnyOf([])) {
            return Err(Error::NoRnti);
        }
        if let Some(known) = self.known {
            self.layout.check_payload(known.mask, code.payload_bits())?;
            self.layout.check_payload(known.bits, code.payload_bits())?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn check_for_any_code(&self, max_list_size: usize) -> Result<(), Error> {
        check_list_size(self.list_size)?;
        if self.list_size > max_list_size {
            return Err(Error::ListExceedsDecoder);
        }
        if self.max_false_alarm.is_some_and(|limit| !(0.0..=1.0).contains(&limit)) {
            return Err(Error::FalseAlarmLimit);
        }
        Ok(())
    }

    pub(crate) fn check_for_list(&self, code: &Code, max_list_size: usize) -> Result<(), Error> {
        self.check(code, max_list_size)?;
        if code.blocks() == 1 { Ok(()) } else { Err(Error::ListOfTwoBlocks) }
    }
}

pub(crate) const MAX_LIST_SIZE: usize = 32;

pub(super) fn check_list_size(list_size: usize) -> Result<(), Error> {
    if list_size.is_power_of_two() && list_size <= MAX_LIST_SIZE {
        Ok(())
    } else {
        Err(Error::ListSize)
    }
}
