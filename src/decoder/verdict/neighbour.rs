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
//! A short block has some ten errors, so that estimate is off by a third, which blurs the margin. But a
//! block that can be decoded is about as strong as white noise at the code's operating point, or stronger.
//! That gives a least t, from the mean magnitude, and in white noise it is off by under a tenth.
//!
//! An impulse is a large LLR of random sign, so all magnitudes are clipped first.

use super::magnitudes::Magnitudes;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, enter, routines};

/// The clip, in halves of the mean magnitude. At the decoding threshold, 2.5 times the mean cuts under 5%
/// of Gaussian LLRs. With 4 times, impulses cost the owner up to half as many DCIs again.
const CLIP_IN_HALF_MEANS: u32 = 5;

/// A codeword fits clearly better than another if it leads by more than this.
pub(in crate::decoder) const CLEAR_LEAD_NATS: f32 = 4.0;

/// A block looks like white noise if the clip takes no more than one part in this many of its magnitudes.
/// White noise loses up to 2% of them, and Rayleigh fading about 7%.
const PARTS_PER_CLIPPED: u32 = 32;
/// In such a block, the estimate of t replaces the least one only if it is this many times as large, which
/// it seldom is by chance.
const SURER: f64 = 1.6;

/// The lead that is asked for.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Margin {
    pub(super) nats: f32,
    /// The block's mean magnitude is taken to be worth at least this many nats.
    pub(super) least_mean_magnitude: f32,
}

impl Margin {
    pub(in crate::decoder) const ANY: Self = Self { nats: 0.0, least_mean_magnitude: 0.0 };
    pub(in crate::decoder) const CLEAR: Self = Self { nats: CLEAR_LEAD_NATS, ..Self::ANY };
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
        let magnitudes = Magnitudes::of(recovered, length);
        let clip_for =
            |total: u32| (CLIP_IN_HALF_MEANS * total).div_ceil(2 * recovered.strength.non_zero);
        // A huge impulse would raise the mean itself, so that is taken of clipped magnitudes too.
        let unclipped = recovered.strength.total;
        let total = magnitudes.clipped_total::<I>(clip_for(unclipped));
        let clip = clip_for(total);
        let own = magnitudes.disagreement::<I>(leader, Some(clip));
        let lead = magnitudes.disagreement::<I>(other, Some(clip)).saturating_sub(own);
        if lead == 0 || own == 0 || margin.nats == 0.0 {
            return lead > 0;
        }
        let least_total = margin.least_mean_magnitude * recovered.strength.non_zero as f32;
        let (least_scale, lead) = (f64::from(least_total) / f64::from(total), f64::from(lead));
        if least_scale * lead > f64::from(margin.nats) {
            return true;
        }
        // In fading a far codeword can be as near as any, so there a clear lead is always enough.
        let scale = f64::from(margin.nats.min(CLEAR_LEAD_NATS)) / lead;
        let looks_white = PARTS_PER_CLIPPED * (unclipped - total) <= unclipped;
        let scale = if looks_white { scale.max(SURER * least_scale) } else { scale };
        magnitudes.moments::<I>(scale, clip).mean > f64::from(own)
    })
}
