//! What one payload size and one scrambling make of a frame, and the choice among several.

use nrpolar::{Outcome, Refusal, Verdict};

use super::fit::{CLEAR_LEAD, Fit};
use crate::scrambling::Scrambling;

pub(super) struct Attempt {
    pub outcome: Outcome,
    pub payload: Vec<u8>,
    pub payload_bits: usize,
    /// The scrambling that was undone.
    pub scrambling: Option<Scrambling>,
    /// Only an attempt that has a payload and may have rivals is weighed.
    pub fit: Option<Fit>,
    /// Whether this DCI, decoded at aggregation level 16, was sent at level 8.
    pub is_level_8: bool,
    /// Why the verdict is `CrcFailed`, if it is.
    pub refusal: Option<Cause>,
}

/// The library's causes of a refusal, and one of the command line's own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Crc,
    OtherRnti,
    FalseAlarm,
    /// A BCH has passed its CRC, but its block index is not below L_max.
    BlockIndex,
}

impl Cause {
    pub(super) fn of(outcome: &Outcome) -> Option<Self> {
        (outcome.verdict == Verdict::CrcFailed).then_some(match outcome.refusal {
            Some(Refusal::OtherRnti) => Self::OtherRnti,
            Some(Refusal::FalseAlarm) => Self::FalseAlarm,
            _ => Self::Crc,
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Crc => "crc",
            Self::OtherRnti => "other-rnti",
            Self::FalseAlarm => "false-alarm",
            Self::BlockIndex => "block-index",
        }
    }
}

/// What a frame is taken for.
pub(super) struct Reading {
    /// The attempts that stand, the best first; or else one that has no payload.
    pub attempts: Vec<Attempt>,
    /// Whether another of them explains the frame about as well as the first.
    pub is_ambiguous: bool,
}

impl Attempt {
    pub(super) fn has_payload(&self) -> bool {
        self.outcome.verdict.has_payload()
    }

    pub(super) fn refuse(&mut self, cause: Cause) {
        (self.outcome, self.fit) = (Outcome::default(), None);
        (self.outcome.verdict, self.refusal) = (Verdict::CrcFailed, Some(cause));
    }
}

impl Reading {
    /// `strangers` are DCIs for RNTIs that nobody asked for. One of them refuses an attempt by leading
    /// it by over `stranger_margin` nats. A tie with one is no ambiguity: it had 65,536 RNTIs to choose
    /// from, and about one DCI in 256 has such a twin at each larger size.
    pub(super) fn choose(
        mut attempts: Vec<Attempt>,
        strangers: &[Attempt],
        stranger_margin: f64,
    ) -> Self {
        let fits = |attempts: &[Attempt]| attempts.iter().filter_map(|one| one.fit).collect();
        let (own_fits, stranger_fits): (Vec<_>, Vec<_>) = (fits(&attempts), fits(strangers));
        for attempt in &mut attempts {
            let Some(fit) = attempt.fit else { continue };
            if own_fits.iter().any(|other| other.beats(fit, CLEAR_LEAD))
                || stranger_fits.iter().any(|other| other.beats(fit, stranger_margin))
            {
                // Unless a stranger has led all, an attempt still stands and this cause is never shown.
                attempt.refuse(Cause::OtherRnti);
            }
        }
        if !attempts.iter().any(Attempt::has_payload) {
            return Self::of_failures(attempts);
        }
        attempts.retain(Attempt::has_payload);
        // The false alarms of strong frames all stand at the least float.
        attempts.sort_by(|Attempt { outcome: one, .. }, Attempt { outcome: other, .. }| {
            let by_false_alarm = one.false_alarm.total_cmp(&other.false_alarm);
            by_false_alarm.then(one.mismatch.total_cmp(&other.mismatch))
        });
        let best = attempts[0].fit;
        let is_rival =
            |other: &Attempt| other.fit.zip(best).is_some_and(|(other, best)| other.rivals(best));
        Self { is_ambiguous: attempts[1..].iter().any(is_rival), attempts }
    }

    /// Most tries of a wrong size fail their CRC. One that was refused for another cause says more.
    fn of_failures(mut attempts: Vec<Attempt>) -> Self {
        if attempts.len() > 1 {
            attempts.sort_by_key(|attempt| attempt.refusal.is_none_or(|cause| cause == Cause::Crc));
            attempts.truncate(1);
            // Where one of several tries stopped says nothing of the frame.
            attempts[0].outcome.stop_crc_bit = 0;
        }
        Self { attempts, is_ambiguous: false }
    }
}
