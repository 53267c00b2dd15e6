//! Picks a frame's path from the final list, and traces its bits back.

use wide::bytemuck::cast_slice;

use super::kernel::{Layout, Survivors, last_to_fail};
use super::options::Rnti;
use super::plan::{Plan, RNTI_BITS, Rule};
use super::scratch::KernelMemory;
use crate::code::block::{BLOCK_BYTES, BlockBytes};
use crate::code::positions::{Positions, WORD};
use crate::simd::{BitOrder, Isa, Task, gather_bits};

/// A DCI is another user's if the list holds its payload under another RNTI, with a metric below
/// this many tenths of its own. Refusing at any better metric would double the block errors.
const THEFT_TENTHS: u32 = 7;

pub(super) struct Winner {
    pub rnti: u16,
    pub metric: u16,
    pub bits: Positions,
}

/// One frame's list after the last position.
pub(super) struct FinalList<'a> {
    pub plan: &'a Plan<'a>,
    pub layout: Layout,
    pub slot: usize,
    pub survivors: &'a Survivors,
    pub memory: &'a KernelMemory<'a>,
}

impl FinalList<'_> {
    /// The best valid path or, if there is none, the CRC bit to report.
    #[inline]
    pub(super) fn winner(&self) -> Result<Winner, u32> {
        let best = match self.plan.rnti {
            Rnti::One(_) => self.best_where(|syndrome| syndrome == 0),
            Rnti::Recover => self.best_where(|syndrome| syndrome <= RNTI_BITS),
            Rnti::AnyOf(rntis) => self.best_where(|syndrome| {
                u16::try_from(syndrome).is_ok_and(|rnti| rntis.contains(&rnti))
            }),
        };
        let path = best.ok_or_else(|| self.final_stop())?;
        let rnti = match self.plan.rnti {
            Rnti::One(rnti) => rnti,
            _ => self.syndrome(path) as u16,
        };
        let mut winner = Winner { rnti, metric: self.metric(path), bits: self.trace_back(path) };
        if self.plan.code.shape.has_rnti && self.is_theft(&winner) {
            return Err(0);
        }
        if let Some(coset) = &self.plan.coset {
            winner.bits.combine(&coset.bits, |decided, known| decided | known);
        }
        Ok(winner)
    }

    #[inline]
    fn lane(&self, path: usize) -> usize {
        self.slot * self.layout.frame_lanes + path
    }

    #[inline]
    fn metric(&self, path: usize) -> u16 {
        self.survivors.metrics[self.lane(path)]
    }

    #[inline]
    fn syndrome(&self, path: usize) -> u32 {
        let [low, high] = &self.survivors.syndromes;
        u32::from(high[self.lane(path)]) << 16 | u32::from(low[self.lane(path)])
    }

    /// Which lane wins is anyone's guess, so this does not branch on it.
    #[inline]
    fn best_where(&self, is_valid: impl Fn(u32) -> bool) -> Option<usize> {
        let keys = (0..self.plan.list_size).map(|path| {
            let invalid = u32::from(!is_valid(self.syndrome(path)));
            invalid << 24 | u32::from(self.metric(path)) << 8 | path as u32
        });
        keys.min().filter(|key| key >> 24 == 0).map(|key| key as usize & 0xFF)
    }

    /// The kernel cannot stop on the masked bits when there are several RNTIs, so this looks back.
    fn final_stop(&self) -> u32 {
        match self.plan.rnti {
            Rnti::AnyOf(rntis) if self.plan.crc_rule != Rule::Watch => {
                let syndromes = (0..self.plan.list_size).flat_map(|path| {
                    rntis.iter().map(move |&rnti| self.syndrome(path) ^ u32::from(rnti))
                });
                last_to_fail(syndromes, self.plan.code.crc_bits())
            }
            _ => 0,
        }
    }

    #[inline]
    fn trace_back(&self, mut path: usize) -> Positions {
        let mut bits = Positions::EMPTY;
        for word in (0..self.plan.code.length() / WORD).rev() {
            if self.plan.unknown.0[word] != 0 {
                let lane = word * self.layout.row_lanes + self.lane(path);
                bits.0[word] = self.memory.decisions[lane];
                path = usize::from(self.memory.origins[lane] as u8 / 2);
            }
        }
        bits
    }

    /// The same payload under an RNTI a bit or two away is one of the nearest codewords, so a
    /// neighbour's DCI can put a word that passes into the list, behind its own.
    #[inline]
    fn is_theft(&self, winner: &Winner) -> bool {
        (0..self.plan.list_size).any(|rival| {
            10 * u32::from(self.metric(rival)) < THEFT_TENTHS * u32::from(winner.metric)
                && self.syndrome(rival) <= RNTI_BITS
                && self.has_payload_of(rival, winner)
        })
    }

    #[cold]
    fn has_payload_of(&self, rival: usize, winner: &Winner) -> bool {
        let mut difference = self.trace_back(rival);
        difference.combine(&winner.bits, |rival, winner| rival ^ winner);
        difference.iter().all(|position| self.plan.code.checks.crc_positions.contains(position))
    }
}

/// Takes a block's CRC and message out of a path's bits.
pub(super) struct ExtractBlock<'a> {
    pub plan: &'a Plan<'a>,
    pub bits: &'a Positions,
}

impl Task for ExtractBlock<'_> {
    type Output = BlockBytes;

    fn run<I: Isa>(self) -> BlockBytes {
        I::enter(
            #[inline(always)]
            || {
                let code = self.plan.code;
                let (bits, table) =
                    (cast_slice(&self.bits.0), code.block_map.positions(&code.shape));
                let mut bytes = [0; BLOCK_BYTES];
                gather_bits::<I::Register>(
                    bits,
                    code.length(),
                    table,
                    BitOrder::TopFirst,
                    &mut bytes,
                );
                bytes
            },
        )
    }
}
