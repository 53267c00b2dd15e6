//! Whether one codeword fits a block's LLRs better than another by so many nats.
//!
//! A codeword's *disagreement* D is the sum of the magnitudes whose signs contradict it. If one step of
//! the LLRs is worth t nats, the leader is likelier than the other by t (D_other - D_leader) nats. The
//! caller's scale is unknown, so t is estimated from the leader's own errors, by maximum likelihood:
//!
//! ```text
//! Σ m / (1 + e^(t m)) = D_leader          over all magnitudes m
//! ```
//!
//! That holds for true LLRs on any channel, faded or not, and punctured zeros add nothing to it. The sum
//! falls as t grows. So no equation needs solving: the lead is over n nats just if the sum is still above
//! D_leader at t = n / (D_other - D_leader). A leader with no error at all leads by any margin.
//!
//! An impulse is a large LLR of random sign, so all magnitudes are clipped first.

use super::logarithm::exp2;
use super::magnitudes::Magnitudes;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

/// The clip, in halves of the mean magnitude. At the decoding threshold, 2.5 times the mean cuts under 5%
/// of Gaussian LLRs. With 4 times, impulses cost the owner up to half as many DCIs again.
const CLIP_IN_HALF_MEANS: u32 = 5;

/// The lead, in nats, by which a rival refuses a winner that is so many nats from it: see [`distance`].
///
/// A smaller margin lets a neighbour take fewer DCIs, and costs the owner more. A near codeword's RNTI
/// takes the most, so it gets a small margin. Far ones take few, but there are many of them to cost the
/// owner. The line is fitted to the DCI sizes that have the nearest codewords, so that no RNTI takes over
/// 1% at the operating point. A margin of 4 for all lets one take 1.7%.
#[inline(always)]
pub(super) fn refusing_lead(distance: f32) -> f32 {
    (0.75 * distance - 4.75).clamp(2.5, 4.75)
}

/// The nats by which one codeword would lead the other on average, in white noise whose capacity is the
/// block's rate. At a rate of R bits an LLR, each LLR in which they differ is then worth 2 (4^R - 1) nats.
#[inline(never)]
pub(super) fn distance(
    recovered: &Recovered,
    (length, block_bits): (usize, usize),
    (one, other): (&Positions, &Positions),
) -> f32 {
    let (magnitudes, mut differences) = (Magnitudes::of(recovered, length), *one);
    differences.combine(other, |one, other| one ^ other);
    let count = differences.iter().filter(|&position| !magnitudes.is_zero(position)).count();
    let rate = (block_bits as f32 / recovered.strength.non_zero as f32).min(1.0);
    count as f32 * 2.0 * (1.0 / exp2(-2.0 * rate) - 1.0)
}

struct Lead;
routines!(Lead);

/// Whether the `leader` fits the `length` recovered LLRs better than the `other` by more than `nats`.
/// Each codeword is given as the LLRs that it expects to be negative.
#[inline(always)]
pub(in crate::decoder) fn leads_by<I: Isa>(
    recovered: &Recovered,
    length: usize,
    (leader, other): (&Positions, &Positions),
    nats: f32,
) -> bool {
    enter!(I, Lead, {
        let magnitudes = Magnitudes::of(recovered, length);
        let clip_for =
            |total: u32| (CLIP_IN_HALF_MEANS * total).div_ceil(2 * recovered.strength.non_zero);
        // A huge impulse would raise the mean itself, so that is taken of clipped magnitudes too.
        let clip = clip_for(magnitudes.clipped_total::<I>(clip_for(recovered.strength.total)));
        let own = magnitudes.disagreement::<I>(leader, Some(clip));
        let lead = magnitudes.disagreement::<I>(other, Some(clip)).saturating_sub(own);
        if lead == 0 || own == 0 || nats == 0.0 {
            return lead > 0;
        }
        magnitudes.moments::<I>(f64::from(nats) / f64::from(lead), clip).mean > f64::from(own)
    })
}
