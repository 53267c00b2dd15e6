//! Which frames of a group have already failed, and where.

use super::form::Form;
use super::layout::MAX_FRAMES;
use crate::code::positions::set_bits;
use crate::decoder::kernel::size::within;
use crate::simd::Summaries;

/// A frame that has stopped keeps its lanes until the whole group has, but nothing reads them.
pub(in crate::decoder) struct Stops {
    /// A bit for each frame that still runs.
    pub(super) running: u32,
    crc_bits: [u8; MAX_FRAMES],
}

impl Stops {
    /// With a bit of `running` for each frame to decode.
    #[inline(always)]
    pub(in crate::decoder) fn new(running: u32) -> Self {
        Self { running, crc_bits: [0; MAX_FRAMES] }
    }

    /// The CRC bit at which a frame stopped, if it did.
    #[inline(always)]
    pub(in crate::decoder) fn stop_of(&self, frame: usize) -> Option<u32> {
        (self.running >> frame & 1 == 0).then(|| self.crc_bits[frame].into())
    }

    /// Stops each frame whose lanes are all set in `failed`, and gives a bit for each that ran until now.
    #[inline(always)]
    pub(super) fn stop_if_all<F: Form>(&mut self, failed: F::Row) -> u32 {
        if const { F::FRAMES == 1 } {
            return if F::is_all_set(failed) { core::mem::take(&mut self.running) } else { 0 };
        }
        let (failed, all) = (failed.byte_signs(), u64::MAX >> (64 - F::FRAME_BYTES));
        let mut ended = 0;
        for frame in 0..F::FRAMES {
            ended |= u32::from(failed >> (frame * F::FRAME_PITCH) & all == all) << frame;
        }
        ended &= self.running;
        self.running ^= ended;
        ended
    }

    /// Notes the CRC bit at which each of the frames that have `ended` did so.
    #[inline(always)]
    pub(super) fn note<F: Form>(&mut self, ended: u32, crc_bit: impl Fn(usize) -> u32) {
        for frame in set_bits(ended.into()) {
            let frame = within(frame, F::FRAMES);
            self.crc_bits[frame] = crc_bit(frame) as u8;
        }
    }
}
