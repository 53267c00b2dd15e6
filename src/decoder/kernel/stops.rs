//! Which frames of a row have already failed, and where.

use super::MAX_FRAMES;
use super::form::Form;
use crate::simd::Vector;

/// A frame that has stopped keeps its lanes until the whole row has, but nothing reads them.
pub(in crate::decoder) struct Stops {
    /// A bit for each frame that still runs.
    running: u32,
    crc_bits: [u8; MAX_FRAMES],
    /// The highest path metric that each frame may end with, if there is a limit.
    pub budgets: Option<[u16; MAX_FRAMES]>,
}

impl Stops {
    /// With a bit of `running` for each frame to decode.
    pub(in crate::decoder) fn new(running: u32) -> Self {
        Self { running, crc_bits: [0; MAX_FRAMES], budgets: None }
    }

    /// The CRC bit at which a frame stopped, 0 if it went over its budget, or `None` if it ran on.
    pub(in crate::decoder) fn stop_of(&self, frame: usize) -> Option<u32> {
        (self.running >> frame & 1 == 0).then(|| self.crc_bits[frame].into())
    }

    #[inline(always)]
    pub(in crate::decoder) fn is_over(&self) -> bool {
        self.running == 0
    }

    /// Stops each frame whose lanes are all set in `failed`, at the bit `crc_bit(frame)`.
    #[inline(always)]
    pub(super) fn stop_if_all<F: Form>(&mut self, failed: F::Work, crc_bit: impl Fn(usize) -> u32) {
        let (failed, all) = (F::row_of(failed).mask_bits(), u64::MAX >> (64 - F::FRAME_LANES));
        for frame in 0..F::FRAMES {
            if failed >> (frame * F::FRAME_LANES) & all == all && self.running >> frame & 1 == 1 {
                self.running ^= 1 << frame;
                self.crc_bits[frame] = crc_bit(frame) as u8;
            }
        }
    }

    /// Stops each frame whose best metric is over its budget. Metrics only grow.
    #[inline(always)]
    pub(super) fn stop_over_budget<F: Form>(&mut self, best_metrics: F::Work) {
        if let Some(budgets) = &self.budgets {
            for (frame, budget) in budgets[..F::FRAMES].iter().enumerate() {
                let best = best_metrics.lanes()[frame * F::FRAME_LANES];
                self.running &= !(u32::from(best > *budget) << frame);
            }
        }
    }
}
