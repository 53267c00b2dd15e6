//! Which searches a frame tries before the one that the caller asked for.

use super::job::Order;
use crate::decoder::input::STEPS_PER_NAT;
use crate::decoder::kernel::{Assurance, RNTI_BITS};
use crate::decoder::options::Mask;
use crate::decoder::verdict::CLOSE_RIVAL_STEPS;

/// The list that an adaptive decode tries between one path and a longer list.
pub(super) const MIDDLE_LIST: usize = 8;

/// One path errs tens of times as often as the list. It takes this many checking CRC bits to catch
/// enough of those errors that trying it first does not add to the wrong payloads.
const ENOUGH_CHECKING_BITS: usize = 11;

/// Under such a CRC, an adaptive decode gives its one path up at a decision this weak, in steps. A
/// decision of under one nat is wrong more than one time in four, and noise soon has one.
const DOUBTFUL_STEPS: u8 = STEPS_PER_NAT as u8;

/// Under a shorter CRC, it takes one path's answer only if no decision was weaker than this, in steps.
/// At 7 nats a decision is wrong one time in a thousand.
const SURE_STEPS: u8 = 7 * STEPS_PER_NAT as u8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shortcut {
    /// None, since the caller asked for list size 1; but a block that needs 16 bits tries the proof.
    OnePath,
    /// One path, if it proves that the list would agree. Where the list has 8 bits too, no result depends
    /// on whether this is tried.
    Proof,
    /// Adaptive under a short CRC: also one path whose every decision is sure.
    SurePath,
    /// Adaptive: one path and then [`MIDDLE_LIST`], each under CK, so that the whole CRC checks.
    ShorterLists,
}

impl Shortcut {
    #[inline(always)]
    pub(super) fn of(order: &Order) -> Self {
        if order.options.list_size == 1 {
            return Self::OnePath;
        } else if !order.options.adaptive {
            return Self::Proof;
        }
        let rnti_bits = if order.mask == Mask::Any { RNTI_BITS.count_ones() } else { 0 };
        let is_enough = order.code.crc_bits() >= ENOUGH_CHECKING_BITS + rnti_bits as usize;
        if is_enough { Self::ShorterLists } else { Self::SurePath }
    }

    /// When one path may stand for the list. `is_checked` says whether a CRC bit would check the list.
    #[inline(always)]
    pub(super) fn assurance(self, order: &Order, is_checked: bool) -> Assurance {
        Assurance {
            slack_above: if order.looks_for_close_rivals { CLOSE_RIVAL_STEPS } else { 0 },
            confident_from: match self {
                Self::ShorterLists if is_checked => DOUBTFUL_STEPS,
                // If every CRC bit steers the list, only this one path is ever checked. So it runs to its end.
                Self::ShorterLists => 0,
                Self::SurePath => SURE_STEPS,
                _ => Assurance::NEVER_CONFIDENT,
            },
        }
    }
}
