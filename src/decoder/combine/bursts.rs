//! The bursts' LLRs: brought to one scale and to codeword order, and added.

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::differences::Codeword;
use super::{LENGTH, Steps};
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::decoder::input::{Llrs, on_a_common_scale};
use crate::simd::{Arithmetic, Isa, Logic, Scaling, Simd, Task, Vector, enter, lanes, routines};

/// Fills `steps` so that any sum of the bursts fits in 16 bits. A step is 2 to the returned power.
pub(super) fn recover(
    simd: Simd,
    bursts: &[Llrs],
    is_unweighted: bool,
    steps: &mut [Steps],
) -> i32 {
    // A position is sent twice at most.
    let bits = 14 - bursts.len().next_power_of_two().ilog2();
    on_a_common_scale(simd, bursts, (bits, is_unweighted), &mut |index, burst| {
        recover_rate(burst, &mut steps[index]);
    })
}

/// Undoes the BCH's repetition and sub-block interleaver, unless the caller has (TS 38.212, 5.4.1).
fn recover_rate(burst: &[i16], runs: &mut Steps) {
    runs.fill([0; 16]);
    for (index, sent) in burst.as_chunks::<16>().0.iter().enumerate() {
        let place =
            if burst.len() == LENGTH { index } else { SUB_BLOCK_INTERLEAVER[index % 32].into() };
        runs[place] = core::array::from_fn(|at| runs[place][at] + sent[at]);
    }
}

/// Adds the `bursts` up, each but the first negated where its entry of `flips` has a 1, and gives the total
/// of the sum's magnitudes.
pub(super) struct AddUp<'a> {
    pub bursts: &'a [Steps],
    pub flips: &'a [Codeword],
    pub sum: &'a mut Steps,
}

routines!(AddUp<'_>);

impl Task for AddUp<'_> {
    type Output = u32;

    fn run<I: Isa>(self) -> u32 {
        enter!(I, AddUp, {
            let Self { bursts, flips, sum } = self;
            let (first, others, flips) = (&bursts[0], &bursts[1..], &flips[1..bursts.len()]);
            let bits = lanes!(I::Bytes32<u16>, |lane| 0x8000 >> lane);
            // So many runs' sums stay in registers while the bursts are added.
            const RUNS: usize = 4;
            for (group, sum) in sum.as_chunks_mut::<RUNS>().0.iter_mut().enumerate() {
                let mut sums = [I::Bytes32::<u16>::zero(); RUNS];
                for (at, sum) in (RUNS * group..).zip(&mut sums) {
                    *sum = Vector::load(cast_slice(&first[at]));
                }
                for (burst, flips) in others.iter().zip(flips) {
                    for (at, sum) in (RUNS * group..).zip(&mut sums) {
                        let is_flipped = I::Bytes32::<u16>::splat(flips[at].into()).has_bit(bits);
                        let run = I::Bytes32::<u16>::load(cast_slice(&burst[at]));
                        *sum = sum.wrapping_add(run.negate_where(is_flipped));
                    }
                }
                for (run, sum) in sum.iter_mut().zip(sums) {
                    sum.store(cast_slice_mut(run));
                }
            }
            let mut total = I::Samples::zero();
            for steps in cast_slice(sum).chunks_exact(I::Samples::BYTES) {
                total = total.add_halves(I::Samples::load(steps).magnitude());
            }
            total.total::<u16>()
        })
    }
}
