//! Decodes a frame in every way that the flags leave open, and chooses among the results.

use std::borrow::Cow;

use anyhow::Result;
use nrpolar::{BchPayload, Code, CodeCache, Decoder, Llr, Options, Outcome};
use nrpolar::{PdcchCandidate, PdcchHit, Refusal, Rnti, Verdict};

use crate::scrambling::Scrambling;

/// The LLRs of a control channel element (TS 38.211, 7.3.2.2).
pub(super) const CCE_BITS: usize = 108;
/// A reading is dropped if another's false alarm is this many times smaller: a lead of 4 nats.
const CLEAR_LEAD: f32 = 54.6;
/// Noise passes for some RNTI once in 2^8. A fit that is 2^8 times rarer still is taken for a DCI.
const GOOD_FIT_FOR_ANY_RNTI: f32 = 1.0 / 65536.0;

/// What one payload size and one scrambling make of a frame.
#[derive(Default)]
pub(super) struct Reading {
    pub outcome: Outcome,
    pub payload: Vec<u8>,
    pub payload_bits: usize,
    pub scrambling: Option<Scrambling>,
    /// The contents of a BCH of a known cell, with the low bits of the block index if a scrambling tells them.
    pub bch: Option<BchPayload>,
    /// Whether this DCI, read at aggregation level 16, was sent at level 8.
    pub is_level_8: bool,
    pub is_ambiguous: bool,
    /// Why the verdict is `CrcFailed`, if the CRC is not the cause.
    pub refusal: Option<&'static str>,
}

type Readings = Vec<Reading>;

impl Reading {
    fn passes(&self) -> bool {
        self.outcome.verdict.has_payload()
    }

    fn refuse(&mut self, cause: &'static str) {
        *self = Self { refusal: Some(cause), ..Self::default() };
        self.outcome.verdict = Verdict::CrcFailed;
    }
}

pub(super) struct Receiver<'a> {
    pub decoder: Decoder<'static>,
    /// One for each payload size.
    pub codes: &'a [Code],
    /// Only for a DCI whose size or level is left to the library's search.
    pub cache: Option<CodeCache>,
    /// For BCH: the cell identity and L_max.
    pub cell: Option<(u16, u32)>,
    /// Those of `--combine`. If there are any, a "frame" is all the bursts, one after the other.
    pub frame_offsets: &'a [u16],
}

impl Receiver<'_> {
    /// The readings that fit about alike, the best first; or else one that has no payload.
    pub(super) fn receive(
        &mut self,
        frame: &[f32],
        mut options: Options,
        scramblings: &[Scrambling],
    ) -> Result<Vec<Reading>> {
        // Each try is another chance for noise, so they share the user's limit.
        let tries = (scramblings.len().max(1) * self.codes.len()) as f32;
        let share = |limit: f32| if limit < 1.0 { limit / tries } else { limit };
        options.max_false_alarm = options.max_false_alarm.map(share);
        let mut readings = Vec::new();
        let none = scramblings.is_empty().then_some(None);
        for scrambling in scramblings.iter().copied().map(Some).chain(none) {
            let mut llrs = Cow::from(frame);
            if let Some(scrambling) = scrambling {
                let burst_length = frame.len() / self.frame_offsets.len().max(1);
                llrs.to_mut().chunks_mut(burst_length).try_for_each(|one| scrambling.undo(one))?;
            }
            // Whole numbers go in as integers, as a modem would pass them, whatever file they came from.
            let found = match whole_numbers(&llrs) {
                Some(integers) => self.try_sizes(&options, &integers, tries > 1.0)?,
                None => self.try_sizes(&options, &llrs, tries > 1.0)?,
            };
            readings.extend(found.into_iter().map(|reading| Reading { scrambling, ..reading }));
        }
        for reading in readings.iter_mut().filter(|one| one.passes()) {
            reading.outcome.false_alarm = (reading.outcome.false_alarm * tries).min(1.0);
            let Some((cell_id, max_blocks)) = self.cell else { continue };
            let bch = BchPayload::unpack(reading.payload[..].try_into()?, cell_id, max_blocks);
            let low_bits = reading.scrambling.map_or(0, |scrambling| scrambling.block);
            reading.bch =
                bch.ok().map(|bch| BchPayload { block_index: bch.block_index | low_bits, ..bch });
            if reading.bch.is_none_or(|bch| u32::from(bch.block_index) >= max_blocks) {
                reading.refuse("block-index");
            }
        }
        // Most tries of a wrong size fail their CRC. One that was refused for another cause says more.
        readings.sort_by_key(|Reading { outcome, refusal, .. }| {
            let figures = [outcome.false_alarm, outcome.mismatch].map(f32::to_bits);
            (!outcome.verdict.has_payload(), refusal.is_none(), figures)
        });
        let best = readings[0].outcome;
        let is_rival = |Reading { outcome, .. }: &&Reading| {
            let fits_alike = outcome.false_alarm <= CLEAR_LEAD * best.false_alarm
                || outcome.mismatch <= best.mismatch;
            outcome.verdict.has_payload() && fits_alike
        };
        readings.truncate(1 + readings[1..].iter().take_while(is_rival).count());
        readings[0].is_ambiguous |= readings.len() > 1;
        // Where one of several tries stopped says nothing of the frame.
        readings[0].outcome.stop_crc_bit *= u32::from(tries == 1.0);
        Ok(readings)
    }

    fn try_sizes(&mut self, options: &Options, llrs: &[impl Llr], ranks: bool) -> Result<Readings> {
        // The library gives an exact false alarm only under a limit of 1, which would lift its default.
        let (mut readings, mut lifted) = (Vec::new(), *options);
        lifted.max_false_alarm = Some(1.0);
        for code in self.codes {
            let mut reading = self.decode(code, options, llrs)?;
            if ranks && reading.passes() {
                reading.outcome.false_alarm = self.decode(code, &lifted, llrs)?.outcome.false_alarm;
            }
            readings.push(reading);
        }
        let passed = readings.iter().filter(|one| one.passes());
        let best = passed.min_by_key(|one| one.outcome.false_alarm.to_bits());
        let Some(best) = best.filter(|_| self.cache.is_some()).map(|one| one.payload_bits) else {
            return Ok(readings);
        };

        // A long size fits anything closely, so the search is spared those that hold only noise.
        let mut sizes = Vec::new();
        (lifted.rnti, lifted.crc_only) = (Rnti::Recover, true);
        lifted.max_false_alarm = Some(GOOD_FIT_FOR_ANY_RNTI);
        for code in self.codes {
            if code.payload_bits() == best || self.decode(code, &lifted, llrs)?.passes() {
                sizes.push(code.payload_bits() as u16);
            }
        }
        let hit = self.search(&sizes, options, llrs)?;
        let is_ambiguous = hit.is_ambiguous && sizes.len() > 1;
        for reading in readings.iter_mut().filter(|one| one.passes()) {
            let is_hit =
                hit.payload_bits == reading.payload_bits && hit.payload() == reading.payload;
            (reading.is_level_8, reading.is_ambiguous) = (hit.candidate == 1, is_ambiguous);
            if !is_hit && !is_ambiguous {
                reading.refuse("other-rnti");
            }
        }
        Ok(readings)
    }

    /// The frame is one candidate, and at level 16 its first half is another. Gives the default for no hit.
    fn search(&mut self, sizes: &[u16], options: &Options, llrs: &[impl Llr]) -> Result<PdcchHit> {
        let candidate = |level: usize| {
            let mut candidate = PdcchCandidate::new(level as u32, 0, &llrs[..level * CCE_BITS]);
            candidate.sizes = sizes;
            candidate.rntis = if let Rnti::AnyOf(rntis) = options.rnti { rntis } else { &[] };
            candidate
        };
        let (level, mut hits) = (llrs.len() / CCE_BITS, [PdcchHit::default(); 2]);
        let candidates = &[level, level / 2].map(candidate)[..1 + level / 16];
        let cache = self.cache.as_mut().expect("only a DCI with a cache is searched");
        self.decoder.search_pdcch(cache, options, candidates, &mut hits)?;
        Ok(hits[0])
    }

    fn decode<T: Llr>(&mut self, code: &Code, options: &Options, llrs: &[T]) -> Result<Reading> {
        let (payload_bits, offsets) = (code.payload_bits(), self.frame_offsets);
        let mut payload = vec![0; payload_bits.div_ceil(8)];
        // One burst is a plain decode, after which a bad block index can be named.
        let outcome = if let Some((cell_id, max_blocks)) = self.cell
            && !matches!(offsets, [] | [0])
        {
            let bursts: Vec<_> = llrs.chunks(llrs.len() / offsets.len()).collect();
            let (bch, outcome) =
                self.decoder.combine_bch(options, cell_id, max_blocks, &bursts, offsets)?;
            payload = bch.unwrap_or_default().pack(cell_id, max_blocks)?.into();
            outcome
        } else {
            self.decoder.decode(code, options, llrs, &mut payload)?
        };
        let refusal = match outcome.refusal {
            Some(Refusal::OtherRnti) => Some("other-rnti"),
            Some(Refusal::FalseAlarm) => Some("false-alarm"),
            _ => None,
        };
        Ok(Reading { outcome, payload, payload_bits, refusal, ..Reading::default() })
    }
}

fn whole_numbers(llrs: &[f32]) -> Option<Vec<i16>> {
    // Adding this puts a small whole number into the low bits. Unlike a cast, that runs on vectors.
    const SHIFT: f32 = (3 << 22) as f32;
    let integers: Vec<_> = llrs.iter().map(|&llr| (llr + SHIFT).to_bits() as i16).collect();
    let pairs = integers.iter().zip(llrs);
    pairs.fold(true, |all, (&whole, &llr)| all & (f32::from(whole) == llr)).then_some(integers)
}
