//! Whether the proof of one path is worth trying, judged by how it has fared lately.
//!
//! A proof that fails adds about a tenth to a lone frame's time, and on noise every proof fails. So after
//! a run of failures the decoder tries only now and then, until one holds again. Only time depends on
//! this record: a frame has the same result with the proof and without it.

/// The failures, beyond those that successes have paid for, at which the decoder stops trying.
const PATIENCE: u8 = 16;
/// It then passes over so many frames before each further try.
const FRAMES_PASSED_OVER: u8 = 31;

/// Up to `PATIENCE`, the failures that are not paid for. Above it, the frames that were passed over.
#[derive(Clone, Copy, Default)]
pub(in crate::decoder) struct ProofRecord(u8);

impl ProofRecord {
    #[inline(always)]
    pub(super) fn is_worth_trying(&mut self) -> bool {
        if self.0 < PATIENCE {
            return true;
        }
        self.0 =
            if self.0 + 1 == PATIENCE + FRAMES_PASSED_OVER { PATIENCE - 1 } else { self.0 + 1 };
        false
    }

    #[inline(always)]
    pub(super) fn note_failure(&mut self) {
        self.0 += 1;
    }

    /// A proof that holds saves the time of several that fail: the more, the dearer the list would have
    /// been. A list that shares its row is cheap, and is searched all the same if another frame needs it.
    #[inline(always)]
    pub(super) fn note_success(&mut self, list_size: usize, shares_a_row: bool) {
        let failures_paid_for = if shares_a_row { 1 } else { list_size.max(8) as u8 / 2 };
        self.0 = self.0.saturating_sub(failures_paid_for);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of 10,000 frames whose proof would hold one time in `period`, those that try it.
    fn tries(record: &mut ProofRecord, period: usize) -> usize {
        let is_tried = |frame: &usize| {
            let is_tried = record.is_worth_trying();
            match (is_tried, frame % period == period - 1) {
                (true, true) => record.note_success(8, false),
                (true, false) => record.note_failure(),
                (false, _) => {}
            }
            is_tried
        };
        (0..10_000).filter(is_tried).count()
    }

    #[test]
    fn proofs_are_tried_while_they_pay_and_seldom_on_noise() {
        let record = &mut ProofRecord::default();
        assert_eq!(tries(record, 5), 10_000);
        assert!(tries(record, usize::MAX) < 10_000 / 25);
        assert!(tries(record, 1) >= 10_000 - usize::from(FRAMES_PASSED_OVER));
    }
}
