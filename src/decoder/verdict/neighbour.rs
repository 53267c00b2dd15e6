//! By how many nats one codeword fits a block's LLRs better than another.

use super::fit::disagreeing_steps;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

struct Lead;
routines!(Lead);

/// Whether the `leader` fits the `length` recovered LLRs better than the `other` by more than `nats`.
/// Each codeword is given as the LLRs that it expects to be negative.
#[inline(always)]
pub(in crate::decoder) fn leads_by<I: Isa>(
    recovered: &Recovered,
    length: usize,
    (leader, other): (&Positions, &Positions),
    nats: u32,
) -> bool {
    enter!(I, Lead, {
        let own = u64::from(disagreeing_steps::<I>(recovered, length, leader));
        let lead = u64::from(disagreeing_steps::<I>(recovered, length, other)).saturating_sub(own);
        // Near the threshold, the disagreement of six positions is worth about one nat.
        lead * u64::from(recovered.strength.non_zero) > 6 * own * u64::from(nats)
    })
}
