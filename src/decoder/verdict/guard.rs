//! The guard against a neighbour's DCI.
//!
//! A strong DCI has near codewords that are valid for other RNTIs, with its own payload or another. They
//! get into the list behind it, and there one may pass for a watched RNTI. So the winner is held against
//! its *rivals*: the other codewords that are valid for some RNTI.

use super::evidence::Evidence;
use super::judge::Judge;
use super::lead::{CLEAR_LEAD_NATS, Margin, leads_by};
use crate::code::positions::{Positions, set_bits};
use crate::decoder::input::STEPS_PER_NAT;
use crate::decoder::kernel::{Path, Survivors};
use crate::decoder::outcome::Refusal;
use crate::simd::{Isa, enter, routines};

/// A path whose metric is further than this behind the winner's, in steps of an 8-bit search, is no close
/// rival. The metrics understate the nats, so this errs on the wide side.
pub(in crate::decoder) const CLOSE_RIVAL_STEPS: u8 =
    (CLEAR_LEAD_NATS as u8 + 1) * STEPS_PER_NAT as u8;

#[derive(Clone, Copy)]
pub(in crate::decoder) struct Guard {
    /// The lead of a rival that refuses the winner. With none, no rival does.
    pub margin: Option<Margin>,
    pub looks_for_close_rivals: bool,
}

struct NeighbourGuard;
routines!(NeighbourGuard);

impl Guard {
    /// Whether the list may hold a rival of the `winner` that matters. It seldom does.
    #[inline(always)]
    pub(in crate::decoder) fn has_work(self, judge: &Judge<impl Survivors>, winner: Path) -> bool {
        let survivors = judge.survivors;
        (self.margin.is_some() && survivors.metric(winner) != 0 || self.looks_for_close_rivals)
            && survivors.all() != 1 << winner
            && judge.plan.code.shape.has_rnti
    }

    /// Refuses the `winner`, whose codeword has these `signs`, if a rival for an RNTI that is not watched
    /// leads it. Otherwise says whether it has a close rival, if the guard looks for those. A
    /// `hidden_rival` is one from outside the list.
    #[inline(always)]
    pub(in crate::decoder) fn weigh<I: Isa>(
        self,
        judge: &Judge<impl Survivors>,
        evidence: &Evidence,
        (winner, signs): (Path, &Positions),
        hidden_rival: Option<&Positions>,
    ) -> Result<bool, Refusal> {
        let survivors = judge.survivors;
        let metric = survivors.metric(winner);
        enter!(I, NeighbourGuard, {
            let (recovered, length) = (evidence.recovered, evidence.length);
            let refuses = |rival: &Positions| {
                self.margin
                    .is_some_and(|margin| leads_by::<I>(recovered, length, (rival, signs), margin))
            };
            if hidden_rival.is_some_and(refuses) {
                return Err(Refusal::OtherRnti);
            }
            let mut has_close_rival = false;
            for rival in set_bits(survivors.all() ^ 1 << winner) {
                let behind = survivors.metric(rival).saturating_sub(metric);
                let may_be_close = self.looks_for_close_rivals
                    && (behind <= CLOSE_RIVAL_STEPS.into() || survivors.is_wide());
                let is_not_behind = survivors.metric(rival) <= metric;
                if !(judge.has_an_rnti(rival) && (is_not_behind || may_be_close)) {
                    continue;
                }
                let mut sums = Positions::EMPTY;
                survivors.trace(rival, &mut sums);
                let rival_signs = &evidence.signs_of::<I>(&sums);
                if is_not_behind && !judge.is_valid(rival) && refuses(rival_signs) {
                    return Err(Refusal::OtherRnti);
                }
                has_close_rival |= may_be_close
                    && !leads_by::<I>(recovered, length, (signs, rival_signs), Margin::Clear);
            }
            Ok(has_close_rival)
        })
    }
}
