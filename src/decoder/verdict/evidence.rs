//! How well a codeword fits the LLRs. The kernel's metrics cannot say, since the gain saturates them.

use super::sums::Sums;
use crate::code::positions::Positions;
use crate::code::transform;
use crate::decoder::input::Recovered;
use crate::decoder::{power_of_two, without_denormals};
use crate::simd::Isa;

/// How a codeword fits one block, after rate recovery.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fit {
    /// The sum of the magnitudes that disagree with it, in steps of the recovered LLRs.
    pub disagreement: u32,
    /// The payload bits that the search had to find.
    pub free_bits: u32,
}

impl Fit {
    /// The metric and the mismatch of a frame that has one of the `fits` for each of its `blocks`.
    #[inline(always)]
    pub(in crate::decoder) fn figures(blocks: &[Recovered], fits: &[Self]) -> (f32, f32) {
        let (mut metric, mut total) = (0.0, 0.0);
        for (block, fit) in blocks.iter().zip(fits).take(2) {
            let step = power_of_two(block.scale.exponent);
            metric += f64::from(fit.disagreement) * step;
            total += f64::from(block.strength.total) * step;
        }
        (without_denormals(metric), (metric / total) as f32)
    }
}

/// A block's recovered LLRs, and how their signs relate to those that the search saw.
pub(in crate::decoder) struct Evidence<'a> {
    pub recovered: &'a Recovered,
    pub length: usize,
    pub known_codeword: Option<&'a Positions>,
    pub is_negated: bool,
}

impl Evidence<'_> {
    /// The recovered LLRs that are negative if the path whose words have the partial sums `sums` was sent.
    #[inline(always)]
    pub(in crate::decoder) fn signs_of<I: Isa>(&self, sums: &Positions) -> Positions {
        let mut signs = *sums;
        transform::across_words::<I::Samples>(&mut signs, self.length);
        if let Some(known) = self.known_codeword {
            signs.combine(known, |found, known| found ^ known);
        }
        if self.is_negated {
            signs.0 = signs.0.map(|word| !word);
        }
        signs
    }

    /// The sum of the magnitudes that disagree with the `signs`, in steps.
    #[inline(always)]
    pub(in crate::decoder) fn disagreement<I: Isa>(&self, signs: &Positions) -> u32 {
        Sums::over(self.recovered, self.length).disagreement::<I>(signs, None)
    }
}
