//! Between the search and the output: every reason to refuse a codeword, in the order of their tests.
//!
//! | Reason | Test | Refusal |
//! |---|---|---|
//! | No path passes the CRC for a watched RNTI | [`Judge::best_valid`] | CRC |
//! | A codeword for another RNTI leads it by the margin | [`Guard::weigh`] | other RNTI |
//! | Noise would fit a valid codeword as well, more often than the limit allows | [`Limit::check`] | false alarm |
//!
//! A silent block never gets here: the input refuses it.

mod agreement;
mod evidence;
mod false_alarm;
mod guard;
mod judge;
mod lead;
mod limit;
mod logarithm;
mod rarity;
mod sums;

pub(super) use agreement::{Agreement, agreement_with_zeros};
pub(super) use evidence::{Evidence, Fit};
pub(super) use guard::{CLOSE_RIVAL_STEPS, Guard};
pub(super) use judge::{Judge, Rejection};
pub(super) use lead::{CLEAR_LEAD_NATS, Margin};
pub(super) use limit::{Limit, may_be_a_message};
