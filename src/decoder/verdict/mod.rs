//! Between the search and the output: every reason to refuse a codeword, in the order of their tests.
//!
//! | Reason | Test | Refusal |
//! |---|---|---|
//! | No path passes the CRC for a watched RNTI | [`Judge::best_valid`] | CRC |
//! | A codeword for another RNTI fits clearly better | [`Guard::weigh`] | other RNTI |
//! | It disagrees with more than `max_mismatch` of the frame | [`Limits::check`] | mismatch |
//! | Noise would fit a valid codeword as well, more often than `max_false_alarm` | likewise | false alarm |
//!
//! A silent block never gets here: the input refuses it.

mod false_alarm;
mod fit;
mod guard;
mod judge;
mod limits;
mod logarithm;
mod magnitudes;
mod margin;
mod neighbour;

pub(super) use fit::{Evidence, Fit};
pub(super) use guard::{CLOSE_RIVAL_STEPS, Guard};
pub(super) use judge::{Judge, Rejection};
pub(super) use limits::{Figures, Limits};
pub(super) use neighbour::{CLEAR_LEAD_NATS, Margin, leads_by};
