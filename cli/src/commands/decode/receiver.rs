//! Decodes a frame in every way that the flags leave open, and looks for the flag that a failure lacks.

use anyhow::Result;
use nrpolar::{Code, Decoder, Llr, Options, Outcome, Verdict};

use crate::scrambling::{MAX_CELL_ID, Scrambling};

/// A false alarm so small that the frame is taken as proof of how the file should be read.
const BEYOND_DOUBT: f32 = 1e-7;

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

#[derive(Clone, Copy)]
pub(super) struct Combining<'a> {
    pub cell_id: u16,
    pub max_blocks: u32,
    pub frame_offsets: &'a [u16],
}

pub(super) struct Receiver<'a> {
    pub decoder: Decoder<'static>,
    /// One for each payload size.
    pub codes: &'a [Code],
    pub options: Options<'a>,
    pub is_negated: bool,
    /// Empty if the frames are descrambled already.
    pub scramblings: &'a [Scrambling],
    /// If there is one, a "frame" is all the bursts, one after the other.
    pub combining: Option<Combining<'a>>,
}

impl Receiver<'_> {
    /// Every attempt that gave a payload, the best first; or else one that did not.
    pub(super) fn receive(&mut self, frame: &[f32]) -> Result<Vec<Attempt>> {
        self.try_all(frame, self.is_negated, self.scramblings)
    }

    /// Whether one frame decodes, too well for chance, as another word than all zeros.
    pub(super) fn is_sure_of(&mut self, frame: &[f32]) -> bool {
        let usual = (self.options, self.combining.take());
        self.options.max_false_alarm = Some(BEYOND_DOUBT);
        let found = self.decodes(frame, self.is_negated, self.scramblings).ok().flatten();
        (self.options, self.combining) = usual;
        found.is_some_and(|found| found.payload.iter().any(|&byte| byte != 0))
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
        let usual = self.options;
        (self.options.list_size, self.options.max_false_alarm) = (1, Some(BEYOND_DOUBT));
        let mut suspicion = Suspicion::Nothing;
        for cell_id in 0..=MAX_CELL_ID {
            let blocks: Vec<_> = Scrambling::stretches(cell_id.into(), frame.len(), 8).collect();
            if self.decodes(frame, self.is_negated, &blocks)?.is_some() {
                suspicion = Suspicion::Scramblings(blocks);
                break;
            }
        }
        self.options = usual;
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
        // Each try is another chance for noise, so they share the limit.
        let tries = (scramblings.len().max(1) * self.codes.len()) as f32;
        let mut options = self.options;
        options.max_false_alarm = match options.max_false_alarm {
            Some(limit) if limit < 1.0 => Some(limit / tries),
            limit => limit.or((tries > 1.0).then_some(1.0)),
        };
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
                let (outcome, payload) = if is_whole {
                    self.decode(code, &options, &integers)?
                } else {
                    self.decode(code, &options, &llrs)?
                };
                attempts.push(Attempt {
                    outcome,
                    payload,
                    payload_bits: code.payload_bits(),
                    scrambling,
                });
            }
        }
        let mut ranked = rank(attempts);
        for Attempt { outcome, .. } in &mut ranked {
            outcome.false_alarm = (outcome.false_alarm * tries).min(1.0);
        }
        Ok(ranked)
    }

    fn decode<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
    ) -> Result<(Outcome, Vec<u8>)> {
        let mut payload = vec![0; code.payload_bits().div_ceil(8)];
        let Some(Combining { cell_id, max_blocks, frame_offsets }) = self.combining else {
            return Ok((self.decoder.decode(code, options, llrs, &mut payload)?, payload));
        };
        let bursts: Vec<_> = llrs.chunks(llrs.len() / frame_offsets.len()).collect();
        let (block, outcome) =
            self.decoder.combine_bch(options, cell_id, max_blocks, &bursts, frame_offsets)?;
        if let Some(block) = block {
            payload = block.pack(cell_id, max_blocks)?.into();
        }
        Ok((outcome, payload))
    }
}

fn rank(attempts: Vec<Attempt>) -> Vec<Attempt> {
    let (mut passed, mut failed): (Vec<_>, Vec<_>) =
        attempts.into_iter().partition(|attempt| attempt.outcome.verdict.has_payload());
    // The false alarms of strong frames all stand at the least float.
    passed.sort_by(|Attempt { outcome: one, .. }, Attempt { outcome: other, .. }| {
        one.false_alarm.total_cmp(&other.false_alarm).then(one.mismatch.total_cmp(&other.mismatch))
    });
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
