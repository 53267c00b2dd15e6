//! Picks a frame's path from the final list, and traces its bits back.

use wide::bytemuck::cast_slice;

use super::kernel::{Layout, last_to_fail};
use super::options::Rnti;
use super::plan::{Plan, RNTI_BITS};
use super::scratch::Survivors;
use crate::code::block::BlockBytes;
use crate::code::positions::{Positions, set_bits};
use crate::simd::{BitOrder, Isa, MAX_LANES, Task, Vector, gather_bits};

/// A DCI is another user's if the list holds its payload under another RNTI, and that path leads by
/// more than its own metric over this many positions. The metric per position measures the noise, so
/// the lead stands for about the same odds at every length. Refusing at any lead would double the
/// block errors.
const THEFT_POSITIONS: u32 = 48;

pub(super) struct Winner {
    pub rnti: u16,
    pub metric: u16,
}

/// One frame's list after the last position.
struct FinalList<'a> {
    plan: &'a Plan<'a>,
    survivors: &'a Survivors<'a>,
    /// The frame's first lane.
    first: usize,
    row_lanes: usize,
}

/// Finds the best valid path of the frame at `slot` and writes its block. Without one, gives the CRC
/// bit to report.
pub(super) struct PickWinner<'a> {
    pub plan: &'a Plan<'a>,
    pub survivors: &'a Survivors<'a>,
    pub layout: Layout,
    pub slot: usize,
    pub block: &'a mut BlockBytes,
}

impl Task for PickWinner<'_> {
    type Output = Result<Winner, u32>;

    fn run<I: Isa>(self) -> Self::Output {
        let Self { plan, survivors, layout, slot, block } = self;
        I::enter(
            #[inline(always)]
            move || {
                let first = slot * layout.frame_lanes;
                let list = FinalList { plan, survivors, first, row_lanes: layout.row_lanes };
                let path = list.best_valid::<I::Lanes8>().ok_or_else(|| list.final_stop())?;
                let mut bits = list.trace_back(path);
                let code = plan.code;
                if code.shape.has_rnti && list.is_theft(path, &bits) {
                    return Err(0);
                }
                if let Some(coset) = &plan.coset {
                    bits.combine(&coset.bits, |decided, known| decided | known);
                }
                let (bits, table) = (cast_slice(&bits.0), code.block_map.positions(&code.shape));
                gather_bits::<I::Register>(bits, code.length(), table, BitOrder::TopFirst, block);
                let rnti = match plan.rnti {
                    Rnti::One(rnti) => rnti,
                    _ => list.syndrome(path) as u16,
                };
                Ok(Winner { rnti, metric: list.metric(path) })
            },
        )
    }
}

impl FinalList<'_> {
    #[inline(always)]
    fn metric(&self, path: usize) -> u16 {
        self.survivors.ends[0][(self.first + path) % MAX_LANES]
    }

    #[inline(always)]
    fn syndrome(&self, path: usize) -> u32 {
        let ([_, low, high], lane) = (&self.survivors.ends, (self.first + path) % MAX_LANES);
        u32::from(high[lane]) << 16 | u32::from(low[lane])
    }

    /// The valid path with the lowest metric, and of equals the first. Nearly always one at most is
    /// valid.
    #[inline(always)]
    fn best_valid<Part: Vector>(&self) -> Option<usize> {
        let [_, low, high] = &self.survivors.ends;
        let mut valid = 0;
        for start in (0..self.plan.list_size).step_by(Part::LANES) {
            let low = Part::load(&low[self.first + start..]);
            let mut matches = Part::zero();
            match self.plan.rnti {
                Rnti::One(_) => matches = low.equal(Part::zero()),
                Rnti::Recover => matches = matches.not(),
                Rnti::AnyOf(rntis) => {
                    for &rnti in rntis {
                        matches = matches.or(low.equal(Part::splat(rnti)));
                    }
                }
            }
            let passes = Part::load(&high[self.first + start..]).equal(Part::zero());
            valid |= passes.and(matches).mask_bits() << start;
        }
        set_bits(valid & ((1 << self.plan.list_size) - 1)).min_by_key(|&path| self.metric(path))
    }

    /// The kernel cannot stop on the masked bits when there are several RNTIs, so this looks back.
    fn final_stop(&self) -> u32 {
        match self.plan.rnti {
            Rnti::AnyOf(rntis) => {
                let syndromes = (0..self.plan.list_size).flat_map(|path| {
                    rntis.iter().map(move |&rnti| self.syndrome(path) ^ u32::from(rnti))
                });
                last_to_fail(syndromes, self.plan.code.crc_bits(), self.plan.stopping_bits)
            }
            _ => 0,
        }
    }

    #[inline(always)]
    fn trace_back(&self, path: usize) -> Positions {
        let Survivors { decisions, origins, .. } = self.survivors;
        let (mut bits, mut words, mut lane) =
            (Positions::EMPTY, self.plan.live_words, self.first + path);
        while words != 0 {
            let word = words.ilog2() as usize;
            words ^= 1 << word;
            let place = (word * self.row_lanes + lane) % decisions.len();
            bits.0[word] = decisions[place];
            lane = self.first + usize::from(origins[place] as u8 / 2);
        }
        bits
    }

    /// The same payload under an RNTI a bit or two away is one of the nearest codewords, so a
    /// neighbour's DCI can put a word that passes into the list, behind its own.
    #[inline(always)]
    fn is_theft(&self, winner: usize, bits: &Positions) -> bool {
        let code = self.plan.code;
        let sent = code.coded_bits().min(code.length()) as u32;
        let bar = sent * u32::from(self.metric(winner));
        (0..self.plan.list_size).any(|rival| {
            (sent + THEFT_POSITIONS) * u32::from(self.metric(rival)) < bar
                && self.syndrome(rival) <= RNTI_BITS
                && self.has_payload_of(rival, bits)
        })
    }

    #[cold]
    fn has_payload_of(&self, rival: usize, bits: &Positions) -> bool {
        let mut difference = self.trace_back(rival);
        difference.combine(bits, |rival, winner| rival ^ winner);
        difference.iter().all(|position| self.plan.code.checks.crc_positions.contains(position))
    }
}
