//! Between the search and the output: every reason to refuse a word.
//!
//! | Reason | Test | Verdict |
//! |---|---|---|
//! | A block has fewer non-zero LLRs than payload bits | [`is_silent`] | no signal |
//! | No path passes the CRC for a watched RNTI | [`Judge::is_valid`] | CRC failed |
//! | Another RNTI's word fits clearly better | [`Judge::is_outshone`] | CRC failed |
//! | It disagrees with more than `max_mismatch` of the frame | [`Judge::within_limits`] | CRC failed |
//! | Noise would fit a valid word as well, more often than `max_false_alarm` | likewise | CRC failed |

mod false_alarm;
mod fit;

pub(super) use fit::Fit;

use super::input::Frame;
use super::kernel::{Path, Survivors, last_to_fail};
use super::options::Rnti;
use super::outcome::{Outcome, Verdict};
use super::plan::{Plan, RNTI_BITS};
use super::scratch::Slot;
use crate::code::positions::Positions;
use crate::simd::{Isa, enter, stages};

/// A DCI is another user's if a word for another RNTI leads by more than its own disagreement over
/// this many positions. The disagreement per position measures the noise, so the lead stands for about
/// the same odds at every length. Refusing at any lead would double the block errors.
const NEIGHBOUR_POSITIONS: usize = 48;

/// The all-zero word is valid, so silence would pass the CRC.
#[inline(always)]
pub(super) fn is_silent(plan: &Plan, slot: &Slot) -> bool {
    let non_zero = slot.recovered[plan.block & 1].strength.non_zero as usize;
    non_zero < plan.code.shape.segment(plan.block).bits
}

/// Judges the paths that one block's search left.
pub(super) struct Judge<'a, S> {
    pub plan: &'a Plan<'a>,
    pub frame: Frame<'a>,
    pub slot: &'a mut Slot,
    pub survivors: &'a S,
}

/// A path, traced back and measured.
pub(super) struct Word {
    pub path: Path,
    /// The partial sums of each word of the tree.
    pub sums: Positions,
    pub fit: Fit,
}

struct NeighbourGuard;
stages!(NeighbourGuard);

impl<S: Survivors> Judge<'_, S> {
    /// The valid path with the lowest metric, and of equals the first. Without one, gives the CRC bit
    /// to report.
    #[inline(always)]
    pub(super) fn best_valid(&self) -> Result<Path, u32> {
        let valid = self.survivors.passing().filter(|&path| self.is_watched(path));
        valid.min_by_key(|&path| self.survivors.metric(path)).ok_or_else(|| self.last_failure())
    }

    #[inline(always)]
    pub(super) fn word<I: Isa>(&self, path: Path) -> Word {
        let sums = self.survivors.trace(path);
        let fit =
            Fit::of::<I>(self.plan, self.frame, &self.slot.recovered[self.plan.block & 1], &sums);
        Word { path, sums, fit }
    }

    /// The frame's outcome, so far, if this block is the valid `word`; but for the CRC's value.
    #[inline(always)]
    pub(super) fn accept<I: Isa>(&mut self, word: &Word) -> Option<Outcome> {
        if self.plan.code.shape.has_rnti && self.survivors.metric(word.path) > 0 {
            let Word { path, fit, .. } = *word;
            if enter!(I, NeighbourGuard, self.is_outshone::<I>(path, fit)) {
                return None;
            }
        }
        let outcome = Outcome {
            verdict: if self.plan.is_checked { Verdict::Decoded } else { Verdict::Unchecked },
            rnti: match self.plan.rnti {
                Rnti::One(rnti) => rnti,
                _ => self.survivors.syndrome(word.path) as u16,
            },
            ..self.measure::<I>(word)
        };
        self.within_limits(&outcome).then_some(outcome)
    }

    /// A failure with the word's figures. Those of the frame are known at its last block.
    #[inline(always)]
    pub(super) fn measure<I: Isa>(&mut self, word: &Word) -> Outcome {
        let Self { plan, slot, .. } = self;
        slot.fits[plan.block & 1] = word.fit;
        let mut outcome =
            Outcome { verdict: Verdict::CrcFailed, mismatch: 0.0, ..Outcome::default() };
        if plan.block + 1 == plan.code.blocks() {
            outcome.mismatch = fit::mismatch(&slot.fits[..=plan.block & 1]);
            if plan.options.false_alarm_limit().is_some() {
                outcome.false_alarm = false_alarm::of::<I>(plan, slot);
            }
        }
        outcome
    }

    #[inline(always)]
    pub(super) fn is_valid(&self, path: Path) -> bool {
        self.survivors.syndrome(path) & self.plan.checked_bits == 0 && self.is_watched(path)
    }

    #[inline(always)]
    fn is_watched(&self, path: Path) -> bool {
        match self.plan.rnti {
            Rnti::AnyOf(rntis) => rntis.contains(&(self.survivors.syndrome(path) as u16)),
            _ => true,
        }
    }

    /// A strong DCI has near codewords under other RNTIs, with its own payload or another. They get
    /// into the list behind it, and there one may pass for the watched RNTI.
    #[inline(always)]
    fn is_outshone<I: Isa>(&self, winner: Path, fit: Fit) -> bool {
        let Self { plan, survivors, .. } = self;
        let sent = plan.code.coded_bits().min(plan.code.length());
        for rival in survivors.paths() {
            let is_ahead = survivors.metric(rival) < survivors.metric(winner);
            if is_ahead && survivors.syndrome(rival) <= RNTI_BITS && !self.is_valid(rival) {
                let rival = self.word::<I>(rival).fit;
                if (sent + NEIGHBOUR_POSITIONS) as f64 * rival.disagreeing
                    < sent as f64 * fit.disagreeing
                {
                    return true;
                }
            }
        }
        false
    }

    #[inline(always)]
    fn within_limits(&self, outcome: &Outcome) -> bool {
        let options = self.plan.options;
        options.max_mismatch.is_none_or(|limit| outcome.mismatch <= limit)
            && options.false_alarm_limit().is_none_or(|limit| outcome.false_alarm <= limit)
    }

    #[inline(always)]
    fn last_failure(&self) -> u32 {
        let passed =
            if self.survivors.passing().next().is_some() { self.plan.checked_bits } else { 0 };
        self.failure_of(self.survivors.paths(), passed)
    }

    /// The CRC bit by which all of these invalid `paths` had failed, for every watched RNTI.
    #[inline(always)]
    pub(super) fn failure_of(&self, paths: impl Iterator<Item = Path>, passed: u32) -> u32 {
        let (syndromes, crc_bits) =
            (paths.map(|path| self.survivors.syndrome(path)), self.plan.code.crc_bits());
        match self.plan.rnti {
            Rnti::AnyOf(rntis) => {
                let unmasked =
                    |syndrome: u32| rntis.iter().map(move |&rnti| syndrome ^ u32::from(rnti));
                last_to_fail(syndromes.flat_map(unmasked), crc_bits, passed)
            }
            _ => last_to_fail(
                syndromes.map(|syndrome| syndrome & self.plan.checked_bits),
                crc_bits,
                passed,
            ),
        }
    }
}
