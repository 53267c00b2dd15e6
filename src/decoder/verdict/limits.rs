//! The figures that say how well a codeword fits its frame, and the caller's limits on them.

use super::false_alarm;
use super::fit::Fit;
use super::judge::Rejection;
use crate::decoder::input::Recovered;
use crate::decoder::outcome::{Outcome, Refusal, Verdict};
use crate::simd::Isa;

/// As in [`Outcome`].
#[derive(Clone, Copy, Default)]
pub(in crate::decoder) struct Figures {
    mismatch: f32,
    false_alarm: f32,
}

#[derive(Clone, Copy)]
pub(in crate::decoder) struct Limits {
    pub max_mismatch: Option<f32>,
    pub max_false_alarm: Option<f32>,
}

impl Limits {
    /// The figures of a frame that has a fit for each of its `recovered` blocks of `length` LLRs, if so
    /// many `rntis` are watched.
    #[inline(always)]
    pub(in crate::decoder) fn measure<I: Isa>(
        self,
        recovered: &[Recovered],
        fits: &[Fit],
        length: usize,
        rntis: usize,
    ) -> Figures {
        let false_alarm = match self.max_false_alarm {
            Some(limit) => false_alarm::of::<I>(recovered, fits, length, rntis, limit),
            None => 0.0,
        };
        Figures { mismatch: Fit::mismatch(fits), false_alarm }
    }

    #[inline(always)]
    pub(in crate::decoder) fn check(self, figures: Figures) -> Result<(), Refusal> {
        if self.max_mismatch.is_some_and(|limit| figures.mismatch > limit) {
            Err(Refusal::Mismatch)
        } else if self.max_false_alarm.is_some_and(|limit| figures.false_alarm > limit) {
            Err(Refusal::FalseAlarm)
        } else {
            Ok(())
        }
    }
}

impl Figures {
    #[inline(always)]
    pub(in crate::decoder) fn of_a_message(self, is_checked: bool, rnti: u16, crc: u32) -> Outcome {
        let verdict = if is_checked { Verdict::Decoded } else { Verdict::Unchecked };
        let Self { mismatch, false_alarm } = self;
        Outcome { verdict, refusal: None, rnti, crc, stop_crc_bit: 0, mismatch, false_alarm }
    }

    /// A path of the whole list keeps its figures and its CRC bits even if it is refused.
    #[inline(always)]
    pub(in crate::decoder) fn of_a_refused_path(self, rejection: Rejection, crc: u32) -> Outcome {
        let Rejection { refusal, stop_crc_bit } = rejection;
        let (verdict, refusal) = (Verdict::CrcFailed, Some(refusal));
        Outcome { verdict, refusal, stop_crc_bit, ..self.of_a_message(false, 0, crc) }
    }
}
