//! How well a DCI explains the LLRs of its candidate, at any scale.
//!
//! The measure is that of the false alarm, kept as a logarithm so that strong DCIs do not tie: a DCI's *rarity* is
//! -log2 of the chance that noise would fit it as well. Between two codewords that fit about alike, the difference
//! in rarity is also their log-likelihood ratio in bits.
//!
//! Level 16 repeats the bits of level 8 and goes on, so a DCI of either level decodes at the other. Rate
//! recovery adds the two halves up, so only a look at the second half alone can tell them apart.

use core::f32::consts::LOG2_E;

use super::candidate::CCE_BITS;
use super::dci::{Contents, MAX_CODED_BITS};
use super::sizes::Referee;
use crate::decoder::input::{Recovered, Strength, on_a_common_scale};
use crate::decoder::verdict::{Agreement, CLEAR_LEAD_NATS, agreement_with_zeros};
use crate::simd::Simd;

/// The LLRs of level 8.
const HALF: usize = 8 * CCE_BITS;
/// The LLRs are measured in steps that stay below 2 to this power.
const STEP_BITS: u32 = 14;

/// A DCI fits clearly better than another if its rarity is greater by more than this.
pub(super) const CLEAR_LEAD: f32 = CLEAR_LEAD_NATS * LOG2_E;
/// LLRs that do not hold the DCI are rarer than the first of these one time in 720, and than the second one time
/// in 260,000.
const DOUBTFUL_RARITY: f32 = 9.5;
pub(super) const SURE_RARITY: f32 = 18.0;

pub(super) struct Merit {
    /// The CCEs that the DCI fills: its candidate's, or 8 if the second half of level 16 is something else.
    pub cces: u8,
    /// On those CCEs.
    pub rarity: f32,
    /// Whether that second half is too weak to tell.
    pub is_doubtful: bool,
}

impl Referee<'_, '_> {
    #[inline(never)]
    pub(super) fn merit_of(&mut self, contents: &Contents) -> Merit {
        let (level, is_scrambled) = (self.candidate.level as u8, self.candidate.c_init.is_some());
        let turned = self.turned_by(contents);
        let first = turned.agreement(0..1);
        if level < 16 {
            return Merit { cces: level, rarity: first.rarity, is_doubtful: false };
        }
        let second = turned.agreement(1..2);
        let (may_hold_it, holds_it) =
            (second.rarity > DOUBTFUL_RARITY, second.rarity > SURE_RARITY);
        // Noise has a mismatch of a half. The second half must come at least half as far below that as the first.
        let agrees_alike = 0.5 - second.mismatch >= (0.5 - first.mismatch) / 2.0;
        // A second half that has faded agrees less, but is still rare. So can another DCI be, since polar
        // codewords resemble each other, unless scrambling has made its signs random.
        if agrees_alike && may_hold_it || is_scrambled && holds_it {
            Merit { cces: 16, rarity: turned.agreement(0..2).rarity, is_doubtful: !holds_it }
        } else {
            Merit { cces: 8, rarity: first.rarity, is_doubtful: may_hold_it }
        }
    }

    /// By how much rarity `one` DCI fits the candidate better than the `other`. A wrong sign loses outright to none.
    #[inline(never)]
    pub(super) fn lead(&mut self, one: &Contents, other: &Contents) -> f32 {
        let halves = self.candidate.llrs.len().div_ceil(HALF);
        let [one, other] = [one, other].map(|dci| self.turned_by(dci).agreement(0..halves));
        match (one.mismatch == 0.0, other.mismatch == 0.0) {
            (true, false) => f32::INFINITY,
            (false, true) => f32::NEG_INFINITY,
            _ => one.rarity - other.rarity,
        }
    }

    #[inline(never)]
    fn turned_by(&mut self, contents: &Contents) -> Turned<'_> {
        let (simd, llrs, options) = (self.scheduler.simd, self.candidate.llrs, &self.options);
        let coded = &mut [0; MAX_CODED_BITS][..llrs.len()];
        contents.encode(self.codes, coded);
        let halves = &mut self.scheduler.workspace.recovered[0];
        let length = llrs.len().min(HALF).next_multiple_of(32);
        on_a_common_scale(simd, &[llrs], (STEP_BITS, options.unweighted), &mut |_, steps| {
            for ((half, steps), coded) in
                halves.iter_mut().zip(steps.chunks(HALF)).zip(coded.chunks(HALF))
            {
                let mut strength = Strength { non_zero: 0, total: 0 };
                for ((llr, &step), &bit) in half.llrs.iter_mut().zip(steps).zip(coded) {
                    *llr = if (bit == 1) == options.negate { step } else { step.wrapping_neg() };
                    strength.non_zero = strength.non_zero.wrapping_add((step != 0).into());
                    strength.total = strength.total.wrapping_add(step.unsigned_abs().into());
                }
                half.llrs[steps.len()..length].fill(0);
                (half.lane_bytes, half.scale.exponent, half.strength) = (2, 0, strength);
            }
        });
        Turned { simd, halves, length }
    }
}

/// A candidate's LLRs, negated where a DCI has a 1. They are mostly positive if it was sent.
struct Turned<'t> {
    simd: Simd,
    /// Only level 16 has a second.
    halves: &'t [Recovered; 2],
    length: usize,
}

impl Turned<'_> {
    fn agreement(&self, halves: core::ops::Range<usize>) -> Agreement {
        agreement_with_zeros(self.simd, &self.halves[halves], self.length)
    }
}
