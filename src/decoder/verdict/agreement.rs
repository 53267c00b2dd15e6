//! The chance of [`false_alarm`] as a measure of fit, with which the search compares one DCI with another.

use super::evidence::Fit;
use super::false_alarm;
use super::sums::Sums;
use crate::code::positions::Positions;
use crate::decoder::input::Recovered;
use crate::simd::{Isa, Simd, Task, enter, routines};

/// How a codeword fits some LLRs, once impulses among them are clipped.
pub(in crate::decoder) struct Agreement {
    /// -log2 of the chance that noise would fit as well.
    pub rarity: f32,
    /// The share of the magnitudes that disagree. For silence it is a half, as for noise.
    pub mismatch: f32,
}

/// That of the all-zero codeword with one or two `blocks` of `length` LLRs, which share one scale.
#[inline(never)]
pub(in crate::decoder) fn agreement_with_zeros(
    simd: Simd,
    blocks: &[Recovered],
    length: usize,
) -> Agreement {
    simd.run(Measure(blocks, length))
}

struct Measure<'a>(&'a [Recovered], usize);
routines!(Measure<'_>);

impl Task for Measure<'_> {
    type Output = Agreement;

    fn run<I: Isa>(self) -> Agreement {
        let Self(blocks, length) = self;
        enter!(I, Measure, {
            let (mut clip, mut non_zero, mut total, mut fits) = (0, 0, 0, [Fit::default(); 2]);
            for block in blocks.iter().filter(|block| block.strength.non_zero > 0) {
                clip = clip.max(Sums::over(block, length).clip_for_impulses::<I>(block.strength));
                non_zero += block.strength.non_zero;
            }
            for (block, fit) in blocks.iter().zip(&mut fits) {
                let sums = Sums::over(block, length);
                fit.disagreement = sums.disagreement::<I>(&Positions::EMPTY, Some(clip));
                total += sums.clipped_total::<I>(clip);
            }
            let disagreement = fits[0].disagreement + fits[1].disagreement;
            if disagreement == 0 {
                return Agreement {
                    rarity: non_zero as f32,
                    mismatch: if total == 0 { 0.5 } else { 0.0 },
                };
            }
            let log2_chance =
                false_alarm::log2_of::<I>(blocks, &fits, (length, clip), f64::NEG_INFINITY);
            Agreement {
                rarity: log2_chance.abs() as f32,
                mismatch: disagreement as f32 / total as f32,
            }
        })
    }
}
