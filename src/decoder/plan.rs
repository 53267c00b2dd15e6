//! Turns a code and the caller's options into what the kernel does at each position of a block.

use super::options::{KnownBits, Options, Precision, Rnti, Strategy};
use crate::code::positions::Positions;
use crate::encoder::{place_block, read_block, transform};
use crate::simd::{Isa, Simd, Task};
use crate::{BitLayout, Code};

/// The syndrome bits that an RNTI masks.
pub(super) const RNTI_BITS: u32 = 0xFFFF;

/// What happens at a check that is decided on its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// Fork, and stop if every path fails this very bit: the paper's CK.
    Watch,
    /// Fork, and remove the paths that fail: CR.
    Remove,
    /// Each path takes the value that the check demands: CS, and every parity-check bit.
    Select,
}

/// The values of known bits. The code is linear, so taking their codeword off the LLRs leaves them
/// frozen zeros, and the kernel needs to know nothing more.
pub(super) struct Coset {
    pub bits: Positions,
    pub codeword: Positions,
}

pub(super) struct Plan<'a> {
    pub code: &'a Code,
    pub list_size: usize,
    /// Whether the kernel keeps 8-bit LLRs.
    pub is_narrow: bool,
    /// The positions to decide. All others are 0.
    pub unknown: Positions,
    /// A bit for each word that has such a position.
    pub live_words: u64,
    /// The checks that are decided on their own. Other CRC bits are data, checked after their word.
    pub singled: Positions,
    /// The rule of the singled CRC bits.
    pub crc_rule: Rule,
    /// With one RNTI, a valid path's syndrome ends as 0. Otherwise it ends as the path's RNTI.
    pub rnti: Rnti<'a>,
    pub first_syndrome: u32,
    /// The syndrome bits that end the decode once every path has failed one of them.
    pub stopping_bits: u32,
    /// Whether some CRC bit only checks.
    pub is_checked: bool,
    pub coset: Option<Coset>,
}

impl<'a> Plan<'a> {
    #[inline]
    pub(super) fn new(code: &'a Code, options: &Options<'a>) -> Self {
        let rnti = match options.rnti {
            _ if !code.shape.has_rnti => Rnti::One(0),
            Rnti::AnyOf(&[only]) => Rnti::One(only),
            rnti => rnti,
        };
        let crc_bits = code.crc_bits();
        let (mask, predictable) = match rnti {
            Rnti::One(rnti) => (rnti.into(), crc_bits),
            _ => (0, crc_bits - RNTI_BITS.count_ones() as usize),
        };
        let steering = match rnti {
            Rnti::Recover => 0,
            _ => crc_bits.saturating_sub(options.check_bits).min(predictable),
        };
        let (crc_rule, singled_bits) = match options.strategy {
            Strategy::CheckAndKeep => (Rule::Select, 0),
            Strategy::CheckAndRemove => (Rule::Remove, steering),
            Strategy::CheckAndSelect => (Rule::Select, steering),
        };
        Self {
            code,
            list_size: options.list_size,
            is_narrow: options.precision != Precision::I16,
            unknown: code.unknown,
            live_words: code.live_words,
            singled: singled_positions(code, singled_bits),
            crc_rule,
            rnti,
            first_syndrome: code.checks.prefix ^ mask,
            stopping_bits: ((1 << predictable) - 1) << (crc_bits - predictable),
            is_checked: singled_bits < crc_bits,
            coset: None,
        }
    }

    /// Turns a plan for CK into one that stops by the paper's rule.
    pub(super) fn watch_each_crc_bit(&mut self) {
        self.singled = singled_positions(self.code, self.stopping_bits.count_ones() as usize);
        (self.crc_rule, self.stopping_bits) = (Rule::Watch, 0);
    }

    /// Freezes what is known of a block: its filler, and the bits that the caller gives.
    #[inline]
    pub(super) fn freeze_known(&mut self, simd: Simd, options: &Options<'a>, block: usize) {
        let has_filler = self.code.shape.segment(block).filler == 1;
        if has_filler {
            self.unknown.remove(self.code.block_map.position_of_message_bit(0));
        }
        if let Some(known) = options.known {
            simd.run(FreezeKnownBits { plan: self, known, layout: options.layout, block });
        }
        if has_filler || options.known.is_some() {
            self.live_words = self.unknown.occupied_words();
        }
    }
}

/// The parity checks, and the first `crc_bits` CRC bits.
#[inline(always)]
fn singled_positions(code: &Code, crc_bits: usize) -> Positions {
    let mut singled = code.checks.parity_positions;
    for index in 0..crc_bits {
        singled.insert(code.checks.get(index).position.into());
    }
    singled
}

struct FreezeKnownBits<'p, 'a> {
    plan: &'p mut Plan<'a>,
    known: KnownBits<'a>,
    layout: BitLayout,
    block: usize,
}

impl Task for FreezeKnownBits<'_, '_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self { plan, known, layout, block } = self;
        I::enter(
            #[inline(always)]
            || {
                let code = plan.code;
                let mask = place_block::<I>(code, &read_block(code, block, layout, known.mask));
                let mut bits = place_block::<I>(code, &read_block(code, block, layout, known.bits));
                bits.combine(&mask, |bits, mask| bits & mask);
                plan.unknown.combine(&mask, |unknown, mask| unknown & !mask);
                plan.first_syndrome ^= code.checks.syndrome_of(&bits);
                let mut codeword = bits;
                transform(&mut codeword);
                plan.coset = Some(Coset { bits, codeword });
            },
        );
    }
}
