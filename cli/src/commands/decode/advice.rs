//! Looks for the change of flags with which a failed frame decodes.

use nrpolar::{Options, Verdict};

use super::receiver::Receiver;
use crate::scrambling::{MAX_CELL_ID, Scrambling};

pub(super) const NEGATION_DECODES: &str = "its negation decodes";
/// TS 38.211, 7.3.2.3.
pub(super) const LACKS_RNTI: &str = "a user's own DCI is scrambled by its RNTI too, so --rnti any \
    cannot descramble it: list the RNTIs in --rnti, or give --c-init";

pub(super) struct Adviser<'a> {
    pub options: Options<'a>,
    pub scramblings: &'a [Scrambling],
    /// Other scramblings to try. An empty list stands for none at all.
    pub suspects: Option<Vec<Scrambling>>,
    /// Whether a BCH may be scrambled by any cell. That search is long, so only the first failure gets it.
    pub searches_cells: bool,
    /// Whether there is a scrambling identity, but no RNTI to go with it.
    pub lacks_rnti: bool,
}

impl Adviser<'_> {
    pub(super) fn advise(&mut self, receiver: &mut Receiver, frame: &[f32]) -> Option<String> {
        let (mut negated, mut sure) = (self.options, self.options);
        (negated.negate, sure.list_size, sure.max_false_alarm) = (!negated.negate, 1, Some(1e-7));
        let names_cell = receiver.cell.is_none();
        let mut decodes = |options, scramblings: &[_]| {
            let readings = receiver.receive(frame, options, scramblings);
            readings.is_ok_and(|readings| readings[0].outcome.verdict == Verdict::Decoded)
        };
        let negation = if self.options.negate { "leave out --negate" } else { "try --negate" };
        if decodes(negated, self.scramblings) {
            return Some(format!("{NEGATION_DECODES}: {negation}"));
        }
        if std::mem::take(&mut self.searches_cells) {
            let mut cells =
                (0..=MAX_CELL_ID).map(|id| Scrambling::stretches(id.into(), 8).collect());
            self.suspects = cells.find(|blocks: &Vec<_>| decodes(sure, blocks));
        }
        let suspects = self.suspects.as_ref()?;
        let advice = match suspects.first() {
            None => "it decodes as it is: leave out --scrambled".into(),
            Some(one) if names_cell => {
                format!("it decodes descrambled: try --scrambled --cell-id {}", one.c_init)
            }
            Some(_) => "it decodes descrambled: try --scrambled".into(),
        };
        let tries = [(negated, format!("{advice}, and {negation}")), (self.options, advice)];
        let found = tries.into_iter().rfind(|one| decodes(one.0, suspects)).map(|one| one.1);
        found.or(self.lacks_rnti.then(|| LACKS_RNTI.into()))
    }
}
