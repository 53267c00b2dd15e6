//! Decodes a frame in every way that the flags leave open, and looks for the flag that a failure lacks.

use anyhow::Result;
use nrpolar::{BchPayload, BitLayout, Code, Decoder, Llr, Options, Outcome, Rnti, Verdict};

use super::attempt::{Attempt, Cause, Reading};
use super::fit::{CLEAR_LEAD, Evidence};
use crate::scrambling::{MAX_CELL_ID, Scrambling};

/// A false alarm so small that the frame is taken as proof of how the file should be read.
const BEYOND_DOUBT: f32 = 1e-7;
/// The LLRs of a DCI at aggregation level 16. Their first half is the same DCI at level 8.
const LEVEL_16_BITS: usize = 1728;

/// The changes of flags with which a failed frame decodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Advice {
    pub toggles_negation: bool,
    pub toggles_scrambling: bool,
    /// That of a search through all cells.
    pub cell_id: Option<u32>,
    /// The frame may be scrambled by an RNTI, and `--rnti any` gives none to try.
    pub lacks_rnti: bool,
}

/// What to try on a failed frame, besides the other sign.
pub(super) enum Suspicion {
    Nothing,
    /// It is scrambled in one of these ways or, if there are none, not at all.
    Scramblings(Vec<Scrambling>),
    /// It is a scrambled BCH of any cell. That search is long, so only the first failure gets it.
    AnyCell,
}

/// What a BCH payload is read with.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub cell_id: u16,
    pub max_blocks: u32,
}

impl Cell {
    /// The contents, with the low bits of the block index if a scrambling has told them. `None` if that
    /// index is not below L_max.
    pub(super) fn read(self, attempt: &Attempt) -> Option<BchPayload> {
        let payload = attempt.payload[..].try_into().ok()?;
        let mut contents = BchPayload::unpack(payload, self.cell_id, self.max_blocks).ok()?;
        contents.block_index |= attempt.scrambling.map_or(0, |scrambling| scrambling.block);
        (u32::from(contents.block_index) < self.max_blocks).then_some(contents)
    }
}

pub(super) struct Receiver<'a> {
    pub decoder: Decoder<'static>,
    /// One for each payload size.
    pub codes: &'a [Code],
    pub options: Options<'a>,
    pub is_dci: bool,
    pub is_negated: bool,
    /// Empty if the frames are descrambled already.
    pub scramblings: &'a [Scrambling],
    /// Only for BCH.
    pub cell: Option<Cell>,
    /// Those of `--combine`. If there are any, a "frame" is all the bursts, one after the other.
    pub frame_offsets: &'a [u16],
}

impl Receiver<'_> {
    pub(super) fn receive(&mut self, frame: &[f32]) -> Result<Reading> {
        self.try_all(frame, self.is_negated, self.scramblings)
    }

    /// Whether one frame decodes, too well for chance, as another codeword than all zeros.
    pub(super) fn is_sure_of(&mut self, frame: &[f32]) -> bool {
        let usual = (self.options, std::mem::take(&mut self.frame_offsets));
        self.options.max_false_alarm = Some(BEYOND_DOUBT);
        let found = self.decodes(frame, self.is_negated, self.scramblings).ok().flatten();
        (self.options, self.frame_offsets) = usual;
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
                let cell_id = found.scrambling.map(|scrambling| scrambling.c_init);
                return Ok(Advice {
                    toggles_negation,
                    toggles_scrambling: true,
                    cell_id,
                    lacks_rnti: false,
                });
            }
        }
        Ok(Advice::default())
    }

    fn search_cells(&mut self, frame: &[f32]) -> Result<Suspicion> {
        let usual = self.options;
        (self.options.list_size, self.options.max_false_alarm) = (1, Some(BEYOND_DOUBT));
        let mut suspicion = Suspicion::Nothing;
        for cell_id in 0..=MAX_CELL_ID {
            let blocks: Vec<_> = Scrambling::stretches(cell_id.into(), 8).collect();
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
        let best = self.try_all(frame, negate, scramblings)?.attempts.into_iter().next();
        Ok(best.filter(|attempt| attempt.outcome.verdict == Verdict::Decoded))
    }

    fn try_all(
        &mut self,
        frame: &[f32],
        negate: bool,
        scramblings: &[Scrambling],
    ) -> Result<Reading> {
        let as_it_is = scramblings.is_empty().then_some(None);
        let tries = (scramblings.len().max(1) * self.codes.len()) as f32;
        // Ranking takes exact false alarms, which the library gives only under a limit of 1.
        let mut options = self.options;
        options.max_false_alarm = if tries > 1.0 { Some(1.0) } else { options.max_false_alarm };
        let (mut attempts, mut strangers) = (Vec::new(), Vec::new());
        for scrambling in scramblings.iter().copied().map(Some).chain(as_it_is) {
            let mut llrs: Vec<_> =
                frame.iter().map(|&llr| if negate { -llr } else { llr }).collect();
            if let Some(scrambling) = scrambling {
                let burst_length = frame.len() / self.frame_offsets.len().max(1);
                llrs.chunks_mut(burst_length).try_for_each(|burst| scrambling.undo(burst))?;
            }
            let codes = self.codes.iter();
            let attempt = |code| self.attempt(code, &options, &llrs, scrambling, tries > 1.0);
            let mut found: Vec<_> = codes.map(attempt).collect::<Result<_>>()?;
            // Each try is another chance for noise, so they share the limit.
            let limit = self.options.max_false_alarm.filter(|&limit| limit < 1.0 && tries > 1.0);
            for attempt in found.iter_mut().filter(|attempt| attempt.has_payload()) {
                if limit.is_some_and(|limit| attempt.outcome.false_alarm * tries > limit) {
                    attempt.refuse(Cause::FalseAlarm);
                }
            }
            strangers.extend(self.strangers(&found, &llrs)?);
            attempts.extend(found);
        }
        let margin = if options.strict_rnti { 0.0 } else { CLEAR_LEAD };
        let mut reading = Reading::choose(attempts, &strangers, margin);
        for Attempt { outcome, .. } in &mut reading.attempts {
            outcome.false_alarm = (outcome.false_alarm * tries).min(1.0);
        }
        Ok(reading)
    }

    /// Another user's DCI can pass for ours at a size near its own. So once a size has passed, the
    /// others are decoded again for any RNTI. `found` has an attempt for each code.
    fn strangers(&mut self, found: &[Attempt], llrs: &[f32]) -> Result<Vec<Attempt>> {
        let is_listed = self.is_dci && self.options.rnti != Rnti::Recover;
        if !is_listed || !found.iter().any(Attempt::has_payload) {
            return Ok(Vec::new());
        }
        let mut options = self.options;
        (options.rnti, options.strict_rnti) = (Rnti::Recover, false);
        options.max_false_alarm = Some(1.0);
        let failed = self.codes.iter().zip(found).filter(|(_, attempt)| !attempt.has_payload());
        failed.map(|(code, own)| self.attempt(code, &options, llrs, own.scrambling, true)).collect()
    }

    fn attempt(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[f32],
        scrambling: Option<Scrambling>,
        has_rivals: bool,
    ) -> Result<Attempt> {
        // Whole numbers go in as integers, as a modem would pass them, whatever file they came from.
        let integers: Vec<_> = llrs.iter().map(|&llr| llr as i16).collect();
        let is_whole = integers.iter().zip(llrs).all(|(&whole, &llr)| f32::from(whole) == llr);
        let (outcome, payload) = if is_whole {
            self.decode(code, options, &integers)?
        } else {
            self.decode(code, options, llrs)?
        };
        let mut attempt = Attempt {
            outcome,
            payload,
            payload_bits: code.payload_bits(),
            scrambling,
            fit: None,
            is_level_8: false,
            refusal: Cause::of(&outcome),
        };
        if attempt.has_payload() && self.cell.is_some_and(|cell| cell.read(&attempt).is_none()) {
            attempt.refuse(Cause::BlockIndex);
        }
        let is_level_16 = self.is_dci && code.coded_bits() == LEVEL_16_BITS;
        if !attempt.has_payload() || !(has_rivals || is_level_16) {
            return Ok(attempt);
        }

        let evidence = Evidence::new(llrs, options.unweighted);
        attempt.fit = Some(if options.recovered || !self.frame_offsets.is_empty() {
            evidence.fit_of_mismatch(outcome.mismatch, code.payload_bits())
        } else {
            let codeword = codeword(code, &attempt)?;
            attempt.is_level_8 = is_level_16 && evidence.fills_only_first_half(&codeword);
            evidence.fit(&codeword, code.payload_bits())
        });
        Ok(attempt)
    }

    fn decode<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
    ) -> Result<(Outcome, Vec<u8>)> {
        let mut payload = vec![0; code.payload_bits().div_ceil(8)];
        let offsets = self.frame_offsets;
        // One burst is a plain decode, after which `attempt` can name a bad block index.
        let cell = self.cell.filter(|_| !matches!(offsets, [] | [0]));
        let Some(Cell { cell_id, max_blocks }) = cell else {
            return Ok((self.decoder.decode(code, options, llrs, &mut payload)?, payload));
        };
        let bursts: Vec<_> = llrs.chunks(llrs.len() / offsets.len()).collect();
        let (block, outcome) =
            self.decoder.combine_bch(options, cell_id, max_blocks, &bursts, offsets)?;
        if let Some(block) = block {
            payload = block.pack(cell_id, max_blocks)?.into();
        }
        Ok((outcome, payload))
    }
}

/// The coded bits of an attempt's payload, a byte each.
fn codeword(code: &Code, attempt: &Attempt) -> Result<Vec<u8>> {
    let bit = |at: usize| attempt.payload[at / 8] >> (7 - at % 8) & 1;
    let payload: Vec<_> = (0..code.payload_bits()).map(bit).collect();
    let mut codeword = vec![0; code.coded_bits()];
    code.encode(attempt.outcome.rnti, BitLayout::Unpacked, &payload, &mut codeword)?;
    Ok(codeword)
}
