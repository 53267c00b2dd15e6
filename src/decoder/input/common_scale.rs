//! Brings several receptions of one codeword into 16 bits by one power of two. So they keep their weights,
//! and can be added.

use wide::bytemuck::cast_slice;

use super::floats::{FRACTION_BITS, OCTAVE_BIAS};
use super::frames::Llrs;
use super::magnitudes::{STRIDE, count_above, level_of_rank};
use super::narrow::{Window, padded, write_octaves};
use crate::decoder::outcome::Outcome;
use crate::decoder::{power_of_two, without_denormals};
use crate::simd::{Isa, Scaling, Simd, Task, enter, routines};

/// The most receptions, and the most LLRs of one: a PDCCH candidate's at level 16.
pub(crate) const MAX_RECEPTIONS: usize = 16;
const MAX_LLRS: usize = 1728;

/// Magnitudes more than this many octaves above the leading median's are clipped.
const HEADROOM: u32 = 4;
/// A median is an octave, and so many bits of the fraction below it.
const MEDIAN_BITS: u32 = 4;
/// Among fewer non-zero LLRs than this, a few huge ones could be the median.
const ENOUGH_LLRS: u32 = 64;

/// Gives `take` the number and the steps of each of the `receptions`, whose magnitudes end below 2^`bits`.
/// A step is 2 to the returned power, in the caller's units. Integers that fit stay as they are.
#[inline(never)]
pub(in crate::decoder) fn on_a_common_scale(
    simd: Simd,
    receptions: &[Llrs],
    (bits, is_unweighted): (u32, bool),
    take: &mut dyn FnMut(usize, &[i16]),
) -> i32 {
    simd.run(CommonScale { receptions, bits, is_unweighted, take })
}

/// Puts the metric of an `outcome` that was decoded from steps of 2 to this `exponent` into the caller's units.
pub(in crate::decoder) fn in_callers_units(outcome: Outcome, exponent: i32) -> Outcome {
    let metric = f64::from(outcome.metric) * power_of_two(exponent);
    Outcome { metric: without_denormals(metric), ..outcome }
}

struct CommonScale<'a> {
    receptions: &'a [Llrs<'a>],
    bits: u32,
    is_unweighted: bool,
    take: &'a mut dyn FnMut(usize, &[i16]),
}

routines!(CommonScale<'_>);

impl Task for CommonScale<'_> {
    type Output = i32;

    fn run<I: Isa>(self) -> i32 {
        let Self { receptions, bits, is_unweighted, take } = self;
        enter!(I, CommonScale, {
            let room = &mut [0; MAX_LLRS + STRIDE / 2];
            if !is_unweighted && receptions.iter().all(|&llrs| fits(llrs, bits)) {
                for (index, &llrs) in receptions.iter().enumerate() {
                    if let Llrs::I8(bytes) = llrs {
                        room.iter_mut().zip(bytes).for_each(|(step, &llr)| *step = llr.into());
                    }
                    take(
                        index,
                        if let Llrs::I16(llrs) = llrs { llrs } else { &room[..llrs.len()] },
                    );
                }
                return 0;
            }
            let levels = &mut [Level::default(); MAX_RECEPTIONS][..receptions.len()];
            for (level, &llrs) in levels.iter_mut().zip(receptions) {
                *level = Level::of::<I::Samples>(llrs, padded(room, llrs.len()));
            }
            let leader = leading_median(levels, is_unweighted);
            let mut window = Window::up_to((leader >> MEDIAN_BITS) + HEADROOM);
            for (index, (level, &llrs)) in levels.iter().zip(receptions).enumerate() {
                if is_unweighted {
                    window.highest = level.median.min(leader) << (FRACTION_BITS - MEDIAN_BITS);
                }
                window.apply::<I>(llrs, bits, room);
                take(index, &room[..llrs.len()]);
            }
            window.exponent(bits)
        })
    }
}

#[inline(always)]
fn fits(llrs: Llrs, bits: u32) -> bool {
    match llrs {
        Llrs::I8(_) => true,
        Llrs::I16(llrs) => llrs.iter().fold(0, |all, llr| all | llr.unsigned_abs()) >> bits == 0,
        Llrs::F32(_) => false,
    }
}

/// How strong a reception is.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    has_enough_llrs: bool,
    /// Of the magnitudes that are not 0; or 0 for silence.
    median: u32,
}

impl Level {
    #[inline(always)]
    fn of<S: Scaling>(llrs: Llrs, room: &mut [i16]) -> Self {
        write_octaves::<S>(llrs, MEDIAN_BITS, room);
        let [non_zero] = count_above::<S, u16, 1>(cast_slice(room), [0]);
        let median = level_of_rank::<S>(cast_slice(room), non_zero / 2 + 1, 512 << MEDIAN_BITS);
        Self { has_enough_llrs: non_zero >= ENOUGH_LLRS, median: median * non_zero.min(1) }
    }
}

/// Among true LLRs the strongest reception counts most. Among unweighted ones it may be the noisiest, so
/// the middle one leads.
#[inline(never)]
fn leading_median(levels: &[Level], is_unweighted: bool) -> u32 {
    let strongest = levels.iter().copied().max().unwrap_or_default();
    let is_peer =
        |level: &&Level| level.median > 0 && level.has_enough_llrs == strongest.has_enough_llrs;
    let medians = || levels.iter().filter(is_peer).map(|level| level.median);
    let rank = if is_unweighted { medians().count().div_ceil(2) } else { 1 };
    let reaches_rank = |&median: &u32| medians().filter(|&other| other >= median).count() >= rank;
    medians().filter(reaches_rank).max().unwrap_or(OCTAVE_BIAS << MEDIAN_BITS)
}
