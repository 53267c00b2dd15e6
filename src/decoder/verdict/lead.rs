//! Whether one codeword fits a block's LLRs better than another by a margin.
//!
//! A codeword's *disagreement* is the sum of the magnitudes whose signs contradict it, and its *lead* is how much
//! less of that it has than the other. If one step of the LLRs is worth t nats, the leader is likelier by t times
//! its lead. The caller's scale is unknown, so t is estimated from the leader's own errors, by maximum likelihood:
//!
//! ```text
//! Σ m / (1 + e^(t m)) = the leader's disagreement          over all magnitudes m
//! ```
//!
//! That holds for true LLRs on any channel, faded or not, and punctured zeros add nothing to it. The sum falls as
//! t grows. So no equation needs solving: t is above a value just if the sum is still above the disagreement
//! there. A leader with no error at all leads by any margin.
//!
//! An impulse is a large LLR of random sign, so all magnitudes are clipped first.

use super::sums::Sums;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

/// A codeword fits clearly better than another if it leads by more than this.
pub(in crate::decoder) const CLEAR_LEAD_NATS: f32 = 4.0;
/// A Gaussian variable is this many standard deviations below its mean one time in 1,000.
const DEVIATIONS: f64 = 3.1;
/// The codeword that was sent is this many nats behind a given other less than one time in 400, at any distance.
/// A wider margin would therefore save its owner next to nothing.
const WIDEST_MARGIN_NATS: f64 = 6.0;

/// The lead that is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::decoder) enum Margin {
    Any,
    /// [`CLEAR_LEAD_NATS`].
    Clear,
    /// The lead that the leader has 999 times in 1,000, if it was sent. So the other's RNTI takes at most about
    /// one of its DCIs in 1,000.
    ///
    /// Let the LLRs in which the two differ add up to D nats on average, the codewords' *distance*. The lead of the
    /// one that was sent is then about Gaussian, with a mean of D and a variance of 2 D. So this margin is
    /// D - [`DEVIATIONS`] sqrt(2 D), kept between 0 and [`WIDEST_MARGIN_NATS`].
    ByDistance,
}

struct Lead;
routines!(Lead);

/// Whether the `leader` fits the `length` recovered LLRs better than the `other` by more than the `margin`.
/// Each codeword is given as the LLRs that it expects to be negative.
#[inline(always)]
pub(in crate::decoder) fn leads_by<I: Isa>(
    recovered: &Recovered,
    length: usize,
    (leader, other): (&Positions, &Positions),
    margin: Margin,
) -> bool {
    enter!(I, Lead, {
        let (sums, non_zero) = (Sums::over(recovered, length), recovered.strength.non_zero);
        let clip = sums.clip_for_impulses::<I>(recovered.strength);
        let own = sums.disagreement::<I>(leader, Some(clip));
        let lead = sums.disagreement::<I>(other, Some(clip)).saturating_sub(own);
        if lead == 0 || own == 0 || margin == Margin::Any {
            return lead > 0;
        }
        let (own, lead) = (f64::from(own), f64::from(lead));
        let is_t_above = |nats_per_step: f64| sums.moments::<I>(nats_per_step, clip).mean > own;
        if margin == Margin::Clear {
            return is_t_above(f64::from(CLEAR_LEAD_NATS) / lead);
        }
        let mean_llr = (f64::from(sums.clipped_total::<I>(clip)) - 2.0 * own) / f64::from(non_zero);
        let distance = distance(sums, clip, (leader, other), mean_llr);
        // The lead is within the margin just if t is between these two.
        let least =
            2.0 * DEVIATIONS * DEVIATIONS * distance / ((distance - lead) * (distance - lead));
        let greatest = WIDEST_MARGIN_NATS / lead;
        distance <= lead || least > greatest || !is_t_above(least) || is_t_above(greatest)
    })
}

/// The distance between two codewords, in steps. It is the lesser of two estimates: the block's `mean_llr` for each
/// LLR in which they differ, and those LLRs' own magnitudes, which are less where they have faded.
#[inline(never)]
fn distance(sums: Sums, clip: u32, (one, other): (&Positions, &Positions), mean_llr: f64) -> f64 {
    let (mut differences, mut count, mut total) = (*one, 0_u32, 0);
    differences.combine(other, |one, other| one ^ other);
    for magnitude in differences.iter().map(|position| sums.magnitude_at(position)) {
        (count, total) = (count + magnitude.min(1), total + magnitude.min(clip));
    }
    (f64::from(count) * mean_llr).min(total.into())
}
