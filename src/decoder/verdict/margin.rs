//! How far a rival must lead before the guard refuses a DCI.
//!
//! A smaller margin lets a neighbour take fewer DCIs, and costs the owner more. A near codeword's RNTI
//! takes the most, so it gets a small margin. Far ones take few, but there are many of them to cost the
//! owner. The constants are fitted to the DCI sizes that have the nearest codewords, so that in white
//! noise no RNTI takes over 1% at the operating point. DCI (23,108) leaves them no room at all.

use super::logarithm::exp2;
use super::magnitudes::Magnitudes;
use super::neighbour::Margin;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;

/// The margin between two codewords of a block of this `length` that has so many `unknown_bits`, its CRC included.
#[inline(never)]
pub(super) fn between(
    recovered: &Recovered,
    (length, unknown_bits): (usize, u32),
    (one, other): (&Positions, &Positions),
) -> Margin {
    let (magnitudes, mut differences) = (Magnitudes::of(recovered, length), *one);
    differences.combine(other, |one, other| one ^ other);
    let count = differences.iter().filter(|&position| !magnitudes.is_zero(position)).count();
    let mean_llr = mean_llr_at_the_operating_point(unknown_bits, recovered.strength.non_zero);
    // A codeword that is sent leads the other by this many nats on average, with a variance of twice that.
    let distance = count as f32 * mean_llr;
    // At 15 to 20 nats, the sent codeword's lead is under this margin one time in a hundred.
    let nats = ((distance - 11.5) / 1.5).clamp(2.5, 6.0);
    Margin { nats, least_mean_magnitude: mean_magnitude(mean_llr) }
}

/// The mean LLR of a sent 0, in nats, in white noise where list size 8 loses 1% of the frames. At capacity
/// it is 2 (4^R - 1) for R bits an LLR. The operating point is about 2 dB higher, and more for few bits.
#[inline(always)]
fn mean_llr_at_the_operating_point(bits: u32, llr_count: u32) -> f32 {
    let rate = (bits as f32 / llr_count as f32).min(1.0);
    2.0 * (1.0 / exp2(-2.0 * rate) - 1.0) * (1.3 + 16.0 / bits as f32)
}

/// The mean magnitude, in nats, of true LLRs in white noise that have this mean.
#[inline(always)]
fn mean_magnitude(mean_llr: f32) -> f32 {
    0.92 * mean_llr + 0.48
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_distr::Normal;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn the_mean_magnitude_is_that_of_gaussian_llrs() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        for mean in [0.6_f32, 1.0, 2.0, 3.0, 5.0, 8.0] {
            let llrs = random.sample_iter(Normal::new(mean, (2.0 * mean).sqrt()).unwrap());
            let measured = llrs.take(100_000).map(f32::abs).sum::<f32>() / 100_000.0;
            assert!((mean_magnitude(mean) / measured - 1.0).abs() < 0.05, "{mean}: {measured}");
        }
    }

    /// The mean LLR is four times Es/N0. The sizes that have the nearest codewords need the closest fit.
    #[test]
    fn the_operating_points_are_those_that_were_measured() {
        let nearest = [(23, 108, -1.68), (44, 108, 0.48), (31, 216, -4.64)];
        let others = [(12, 108, -3.4), (39, 108, 0.0), (39, 432, -7.3), (128, 432, -3.0)];
        for (sizes, decibels) in [(&nearest[..], 0.2), (&others[..], 0.6)] {
            for &(payload_bits, llr_count, es_n0) in sizes {
                let mean_llr = mean_llr_at_the_operating_point(payload_bits + 24, llr_count);
                let error = 10.0 * (mean_llr / 4.0).log10() - es_n0;
                assert!(error.abs() < decibels, "({payload_bits},{llr_count}): {error}");
            }
        }
    }
}
