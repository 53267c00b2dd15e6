//! How well a codeword fits the LLRs. The path metric cannot say, since the gain saturates them.

use super::magnitudes::Magnitudes;
use crate::code::positions::Positions;
use crate::code::transform;
use crate::decoder::input::{Block, Recovered, exact_disagreement};
use crate::decoder::power_of_two;
use crate::simd::{Isa, plain_structs};

/// With fewer steps than this in the mean magnitude, rounding could move the mismatch by 0.005.
const FEWEST_STEPS: u64 = 200;

plain_structs! {
    /// How a codeword fits one block, after rate recovery.
    pub(in crate::decoder) struct Fit {
        /// The sum of the magnitudes that disagree with it, and that of all, in the caller's units.
        pub disagreeing: f64,
        total: f64,
        /// The first of those sums, in steps of the recovered LLRs.
        pub(super) disagreeing_steps: u32,
        /// The payload bits that the search had to find.
        pub(super) free_bits: u32,
    }
}

impl Fit {
    pub(in crate::decoder) const NONE: Self =
        Self { disagreeing: 0.0, total: 0.0, disagreeing_steps: 0, free_bits: 0 };

    /// The mismatch of a frame whose blocks have these `fits`.
    #[inline(always)]
    pub(super) fn mismatch(fits: &[Self]) -> f32 {
        let add =
            |(disagreeing, total), fit: &Self| (disagreeing + fit.disagreeing, total + fit.total);
        let (disagreeing, total): (f64, f64) = fits.iter().fold((0.0, 0.0), add);
        // Repetitions can cancel exactly, though their rounded values did not.
        if total > 0.0 { (disagreeing / total) as f32 } else { 0.0 }
    }
}

/// A block's recovered LLRs, and how their signs relate to those that the search saw.
pub(in crate::decoder) struct Evidence<'a> {
    pub recovered: &'a Recovered,
    pub length: usize,
    known_codeword: Option<&'a Positions>,
    is_negated: bool,
}

impl<'a> Evidence<'a> {
    #[inline(always)]
    pub(in crate::decoder) fn of(block: &Block<'a>, recovered: &'a Recovered) -> Self {
        let Block { shape, known_codeword, is_negated, .. } = *block;
        Self { recovered, length: shape.length, known_codeword, is_negated }
    }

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

    /// `received` gives the block as it came, which is needed only if its recovered LLRs were rounded.
    #[inline(always)]
    pub(in crate::decoder) fn fit<'b, I: Isa>(
        &self,
        signs: &Positions,
        free_bits: u32,
        received: impl Fn() -> Block<'b>,
    ) -> Fit {
        let recovered = self.recovered;
        let disagreeing_steps =
            Magnitudes::of(recovered, self.length).disagreement::<I>(signs, None);
        let (disagreeing, total) =
            if recovered.scale.is_rounded == 1 && is_too_rough(&received(), recovered) {
                exact_disagreement::<I>(received(), signs)
            } else {
                let step = power_of_two(recovered.scale.exponent.into());
                (f64::from(disagreeing_steps) * step, f64::from(recovered.strength.total) * step)
            };
        Fit { disagreeing, total, disagreeing_steps, free_bits }
    }
}

/// Whether narrowing to 16 bits has changed the shares. The rounding of repetitions averages out.
#[inline(always)]
fn is_too_rough(block: &Block, recovered: &Recovered) -> bool {
    !block.is_unweighted && {
        let (count, total) = (block.llrs.len(), u64::from(recovered.strength.total));
        let errors_squared = (count * count.min(block.shape.length)) as u64;
        recovered.scale.is_bent == 1 || total * total < FEWEST_STEPS * FEWEST_STEPS * errors_squared
    }
}
