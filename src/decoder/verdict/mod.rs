//! Between the search and the output: every reason to refuse a word.
//!
//! | Reason | Test | Verdict |
//! |---|---|---|
//! | A block has fewer non-zero LLRs than payload bits | [`is_silent`] | no signal |
//! | No path passes the CRC for a watched RNTI | [`Judge::is_valid`] | CRC failed |
//! | Another RNTI's word fits clearly better | [`Judge::is_outshone`] | CRC failed |
//! | It disagrees with more than `max_mismatch` of the frame | [`Judge::is_beyond_a_limit`] | CRC failed |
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
use crate::code::positions::{Positions, set_bits};
use crate::simd::{Isa, enter, routines};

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

struct NeighbourGuard;
struct Disagreement;
routines!(NeighbourGuard, Disagreement);

impl<S: Survivors> Judge<'_, S> {
    /// The valid path with the lowest metric, and of equals the first. Without one, gives the CRC bit
    /// to report.
    #[inline(always)]
    pub(super) fn best_valid(&self) -> Result<Path, u32> {
        let mut best = None;
        for path in set_bits(self.survivors.passing()) {
            let is_better = |best| self.survivors.metric(path) < self.survivors.metric(best);
            if self.is_watched(path) && best.is_none_or(is_better) {
                best = Some(path);
            }
        }
        best.ok_or_else(|| self.failure_of(self.survivors.all()))
    }

    /// Traces a path back into `sums`, which is empty, and holds it against the LLRs.
    #[inline(always)]
    pub(super) fn fit<I: Isa>(&self, path: Path, sums: &mut Positions) -> Fit {
        self.survivors.trace(path, sums);
        Fit::of::<I>(self.plan, &self.frame, &self.slot.recovered[self.plan.block & 1], sums)
    }

    #[inline(always)]
    pub(super) fn disagreement<I: Isa>(&self, path: Path) -> f64 {
        let mut sums = Positions::EMPTY;
        enter!(I, Disagreement, self.fit::<I>(path, &mut sums).disagreeing)
    }

    /// A failure, with the frame's figures if its block is a word of this `fit`. Before the last block
    /// they are 0.
    #[inline(always)]
    pub(super) fn measure<I: Isa>(&mut self, fit: Fit) -> Outcome {
        let (plan, slot) = (self.plan, &mut *self.slot);
        slot.fits[plan.block & 1] = fit;
        let mut figures =
            Outcome { verdict: Verdict::CrcFailed, mismatch: 0.0, ..Outcome::default() };
        if plan.block + 1 == plan.code.blocks() {
            figures.mismatch = fit.mismatch_after(&slot.fits[..plan.block & 1]);
            if plan.options.false_alarm_limit().is_some() {
                figures.false_alarm = false_alarm::of::<I>(plan, slot);
            }
        }
        figures
    }

    /// The outcome of a valid path, but for the value of its CRC, unless it is refused.
    #[inline(always)]
    pub(super) fn accept<I: Isa>(&self, path: Path, fit: Fit, figures: Outcome) -> Option<Outcome> {
        if self.is_beyond_a_limit(&figures) || self.is_outshone::<I>(path, fit.disagreeing) {
            return None;
        }
        let rnti = match self.plan.rnti {
            Rnti::One(rnti) => rnti,
            _ => self.survivors.syndrome(path) as u16,
        };
        let verdict = if self.plan.is_checked { Verdict::Decoded } else { Verdict::Unchecked };
        Some(Outcome { verdict, rnti, ..figures })
    }

    #[inline(always)]
    pub(super) fn is_valid(&self, path: Path) -> bool {
        self.survivors.passing() >> path & 1 == 1 && self.is_watched(path)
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
    fn is_outshone<I: Isa>(&self, winner: Path, disagreeing: f64) -> bool {
        let (code, survivors) = (self.plan.code, self.survivors);
        if !code.shape.has_rnti || survivors.metric(winner) == 0 {
            return false;
        }
        enter!(I, NeighbourGuard, {
            let sent = code.coded_bits().min(code.length());
            let bar = disagreeing * sent as f64 / (sent + NEIGHBOUR_POSITIONS) as f64;
            set_bits(survivors.all()).any(|rival| {
                survivors.metric(rival) < survivors.metric(winner)
                    && survivors.syndrome(rival) <= RNTI_BITS
                    && !self.is_valid(rival)
                    && self.disagreement::<I>(rival) < bar
            })
        })
    }

    #[inline(always)]
    fn is_beyond_a_limit(&self, figures: &Outcome) -> bool {
        let options = self.plan.options;
        options.max_mismatch.is_some_and(|limit| figures.mismatch > limit)
            || options.false_alarm_limit().is_some_and(|limit| figures.false_alarm > limit)
    }

    /// The CRC bit by which the invalid `paths`, a bit each, had all failed, for every watched RNTI.
    #[inline(never)]
    pub(super) fn failure_of(&self, paths: u64) -> u32 {
        let Plan { code, checked_bits, .. } = *self.plan;
        let syndromes = set_bits(paths).map(|path| self.survivors.syndrome(path));
        match self.plan.rnti {
            Rnti::AnyOf(rntis) => {
                let unmasked =
                    |syndrome: u32| rntis.iter().map(move |&rnti| syndrome ^ u32::from(rnti));
                last_to_fail(syndromes.flat_map(unmasked), code.crc_bits(), 0)
            }
            _ => {
                last_to_fail(syndromes.map(|syndrome| syndrome & checked_bits), code.crc_bits(), 0)
            }
        }
    }
}
