//! How well a word fits the LLRs. The path metric cannot say, since the gain saturates them.

use wide::bytemuck::cast_slice;

use crate::code::positions::{OCTET, Positions};
use crate::code::{MAX_LENGTH, rate_matching, transform};
use crate::decoder::input::{Frame, exactly};
use crate::decoder::plan::Plan;
use crate::decoder::power_of_two;
use crate::decoder::scratch::Recovered;
use crate::simd::{Arithmetic, Isa, Lane, Logic, Scaling, Vector, mask_of_bits};

/// With fewer steps than this in the mean magnitude, rounding could move the mismatch by 0.005.
const FEWEST_STEPS: u64 = 200;

/// Of one block, after rate recovery.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::decoder) struct Fit {
    /// The sum of the magnitudes that disagree with the word, and that of all, in the caller's units.
    pub disagreeing: f64,
    total: f64,
    /// The former in steps of the recovered LLRs.
    pub(super) disagreeing_steps: u32,
    /// The payload bits that the search had to find.
    pub(super) free_bits: u32,
}

impl Fit {
    /// Of the word with the partial sums `sums`.
    #[inline(always)]
    pub(super) fn of<I: Isa>(
        plan: &Plan,
        frame: &Frame,
        recovered: &Recovered,
        sums: &Positions,
    ) -> Self {
        let mut negatives = *sums;
        transform::across_words::<I::Samples>(&mut negatives, plan.code.length());
        if let Some(turned) = plan.turned_signs() {
            negatives.combine(&turned, |word, turned| word ^ turned);
        }
        let (llrs, length) = (cast_slice(&recovered.llrs), plan.code.length());
        let disagreeing_steps = match recovered.lane_bytes {
            1 => disagreement::<I::Samples, u8>(&llrs[..length], &negatives),
            _ => disagreement::<I::Samples, u16>(&llrs[..2 * length], &negatives),
        };
        let (disagreeing, total) = if is_too_rough(plan, recovered) {
            from_the_input(plan, frame, &negatives)
        } else {
            let step = power_of_two(recovered.scale.exponent.into());
            (f64::from(disagreeing_steps) * step, f64::from(recovered.strength.total) * step)
        };
        Self { disagreeing, total, disagreeing_steps, free_bits: plan.free_bits() }
    }

    /// That of the frame, if this block is the last.
    #[inline(always)]
    pub(super) fn mismatch_after(mut self, earlier: &[Self]) -> f32 {
        for block in earlier {
            self.disagreeing += block.disagreeing;
            self.total += block.total;
        }
        // Repetitions can cancel exactly, though their rounded values did not.
        if self.total > 0.0 { (self.disagreeing / self.total) as f32 } else { 0.0 }
    }
}

/// The sum of the magnitudes whose signs are not as in `negatives`.
#[inline(always)]
fn disagreement<S: Scaling, T: Lane>(llrs: &[u8], negatives: &Positions) -> u32 {
    let (mut sum, bits) =
        (S::zero(), cast_slice(&negatives.0).chunks_exact(S::BYTES / T::BYTES / 8));
    for (llrs, bits) in llrs.chunks_exact(S::BYTES).zip(bits) {
        let llrs = S::As::<T>::load(llrs);
        sum = sum.add_lanes(llrs.xor(mask_of_bits(bits)).is_negative().and(llrs.magnitude()));
    }
    sum.total()
}

/// Whether narrowing to 16 bits has changed the shares. The rounding of repetitions averages out.
#[inline(always)]
fn is_too_rough(plan: &Plan, recovered: &Recovered) -> bool {
    recovered.scale.is_rounded == 1 && !plan.options.unweighted && {
        let (count, total) = (plan.block_llrs().len(), u64::from(recovered.strength.total));
        let errors_squared = (count * count.min(plan.code.length())) as u64;
        recovered.scale.is_bent == 1 || total * total < FEWEST_STEPS * FEWEST_STEPS * errors_squared
    }
}

/// The disagreeing and the total magnitude, by a rate recovery in floating point.
#[cold]
#[inline(never)]
fn from_the_input(plan: &Plan, frame: &Frame, negatives: &Positions) -> (f64, f64) {
    let (code, block, mut sums) = (plan.code, plan.block_llrs(), [0.0; MAX_LENGTH]);
    match *frame {
        Frame::I8(llrs) => add_up(plan, &llrs[block], f64::from, &mut sums),
        Frame::I16(llrs) => add_up(plan, &llrs[block], f64::from, &mut sums),
        Frame::F32(llrs) => add_up(plan, &llrs[block], exactly, &mut sums),
    }
    // A sum for each bit of a byte, so that no addition waits for the last.
    let (mut disagreeing, mut totals) = ([0.0; OCTET], [0.0; OCTET]);
    let octets = sums[..code.length()].as_chunks::<OCTET>().0;
    for (sums, &negatives) in octets.iter().zip(cast_slice::<_, u8>(&negatives.0)) {
        for (bit, sum) in sums.iter().enumerate() {
            let is_against = (sum.to_bits() >> 63 ^ u64::from(negatives >> bit)) & 1;
            disagreeing[bit] += f64::from_bits(sum.abs().to_bits() & is_against.wrapping_neg());
            totals[bit] += sum.abs();
        }
    }
    (disagreeing.iter().sum(), totals.iter().sum())
}

#[inline(always)]
fn add_up<T: Copy>(
    plan: &Plan,
    llrs: &[T],
    value: impl Fn(T) -> f64,
    sums: &mut [f64; MAX_LENGTH],
) {
    let code = plan.code;
    if plan.options.recovered {
        for (position, (sum, &llr)) in sums.iter_mut().zip(llrs).enumerate() {
            *sum = if code.shortened.contains(position) { 0.0 } else { value(llr) };
        }
        return;
    }
    for round in llrs.chunks(rate_matching::period(&code.shape)) {
        for (&position, &llr) in code.sent.iter().zip(round) {
            sums[usize::from(position) % MAX_LENGTH] += value(llr);
        }
    }
}
