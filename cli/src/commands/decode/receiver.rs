//! Decodes a frame in every way that the flags leave open, and looks for the flag that a failure lacks.

use anyhow::Result;
use nrpolar::{Code, Decoder, Options, Outcome, Verdict};

use crate::scrambling::{MAX_CELL_ID, Scrambling};

/// What one payload size and one scrambling make of a frame.
pub(super) struct Attempt {
    pub outcome: Outcome,
    pub payload: Vec<u8>,
    pub payload_bits: usize,
    /// The initial value and the block of the scrambling that was undone.
    pub scrambling: Option<(u32, u8)>,
}

/// The changes of flags with which a failed frame decodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Advice {
    pub toggles_negation: bool,
    pub toggles_scrambling: bool,
    /// That of a search through all cells.
    pub cell_id: Option<u32>,
}

/// What to try on a failed frame, besides the other sign.
pub(super) enum Suspicion {
    Nothing,
    /// It is scrambled in one of these ways or, if there are none, not at all.
    Scramblings(Vec<Scrambling>),
    /// It is a scrambled BCH of any cell. That search is long, so only the first failure gets it.
    AnyCell,
}

pub(super) struct Receiver<'a> {
    pub decoder: Decoder<'static>,
    /// One for each payload size.
    pub codes: &'a [Code],
    pub options: Options<'a>,
    pub is_negated: bool,
    /// Empty if the frames are descrambled already.
    pub scramblings: &'a [Scrambling],
}

impl Receiver<'_> {
    /// Every attempt that gave a payload, the best first; or else one that did not.
    pub(super) fn receive(&mut self, frame: &[f32]) -> Result<Vec<Attempt>> {
        self.try_all(frame, self.is_negated, self.scramblings)
    }

    /// Whether the frame decodes, too well for chance, as another word than all zeros.
    pub(super) fn is_sure_of(&mut self, frame: &[f32]) -> bool {
        let found = self.decodes(frame, self.is_negated, self.scramblings).ok().flatten();
        self.codes[0].crc_bits() == 24
            && self.options.rnti != nrpolar::Rnti::Recover
            && found.is_some_and(|found| found.payload.iter().any(|&byte| byte != 0))
    }

    pub(super) fn advise(&mut self, frame: &[f32], suspicion: &mut Suspicion) -> Result<Advice> {
        if self.decodes(frame, !self.is_negated, self.scramblings)?.is_some() {
            return Ok(Advice { toggles_negation: true, ..Advice::default() });
        }
        if let Suspicion::AnyCell = suspicion {
            *suspicion = self.search_cells(frame)?;
        }
        let Suspicion::Scramblings(scramblings) = suspicion else { return Ok(Advice::default()) };
        for toggles_negation in [false, true] {
            if let Some(found) =
                self.decodes(frame, self.is_negated != toggles_negation, scramblings)?
            {
                let cell_id = found.scrambling.map(|(c_init, _)| c_init);
                return Ok(Advice { toggles_negation, toggles_scrambling: true, cell_id });
            }
        }
        Ok(Advice::default())
    }

    fn search_cells(&mut self, frame: &[f32]) -> Result<Suspicion> {
        // With a list, so many tries would let noise through.
        let list_size = std::mem::replace(&mut self.options.list_size, 1);
        let mut suspicion = Suspicion::Nothing;
        for cell_id in 0..=MAX_CELL_ID {
            let blocks: Vec<_> = Scrambling::stretches(cell_id.into(), frame.len(), 8).collect();
            if self.decodes(frame, self.is_negated, &blocks)?.is_some() {
                suspicion = Suspicion::Scramblings(blocks);
                break;
            }
        }
        self.options.list_size = list_size;
        Ok(suspicion)
    }

    fn decodes(
        &mut self,
        frame: &[f32],
        negate: bool,
        scramblings: &[Scrambling],
    ) -> Result<Option<Attempt>> {
        let best = self.try_all(frame, negate, scramblings)?.into_iter().next();
        Ok(best.filter(|attempt| attempt.outcome.verdict == Verdict::Decoded))
    }

    fn try_all(
        &mut self,
        frame: &[f32],
        negate: bool,
        scramblings: &[Scrambling],
    ) -> Result<Vec<Attempt>> {
        let as_it_is = scramblings.is_empty().then_some(None);
        let mut attempts = Vec::new();
        for scrambling in scramblings.iter().map(Some).chain(as_it_is) {
            let mut llrs: Vec<_> =
                frame.iter().map(|&llr| if negate { -llr } else { llr }).collect();
            scrambling.inspect(|scrambling| scrambling.undo(&mut llrs));
            let scrambling = scrambling.map(|scrambling| (scrambling.c_init, scrambling.block));
            // Whole numbers go in as integers, as a modem would pass them, whatever file they came from.
            let integers: Vec<_> = llrs.iter().map(|&llr| llr as i16).collect();
            let is_whole = integers.iter().zip(&llrs).all(|(&whole, &llr)| f32::from(whole) == llr);
            for code in self.codes {
                let payload_bits = code.payload_bits();
                let mut payload = vec![0; payload_bits.div_ceil(8)];
                let outcome = if is_whole {
                    self.decoder.decode(code, &self.options, &integers, &mut payload)?
                } else {
                    self.decoder.decode(code, &self.options, &llrs, &mut payload)?
                };
                attempts.push(Attempt { outcome, payload, payload_bits, scrambling });
            }
        }
        Ok(rank(attempts))
    }
}

fn rank(attempts: Vec<Attempt>) -> Vec<Attempt> {
    let (mut passed, mut failed): (Vec<_>, Vec<_>) =
        attempts.into_iter().partition(|attempt| attempt.outcome.verdict.has_payload());
    passed.sort_by(|one, other| one.outcome.mismatch.total_cmp(&other.outcome.mismatch));
    if !passed.is_empty() {
        return passed;
    }
    // Where one of several tries stopped says nothing of the frame.
    if failed.len() > 1 {
        failed.truncate(1);
        failed[0].outcome.stop_crc_bit = 0;
    }
    failed
}
