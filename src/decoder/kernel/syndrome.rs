//! Each path's syndrome, which [`Checks`](crate::code::checks::Checks) defines, a word at a time.

use super::form::Form;
use super::stops::Stops;
use crate::code::checks::{Check, TRIPLE, WordColumns};
use crate::simd::Vector;

/// The low and the high half of every path's syndrome, up to the last whole word.
pub(super) struct Syndromes<F: Form>(pub [F::Work; 2]);

impl<F: Form<Work = R>, R: Vector> Syndromes<F> {
    #[inline(always)]
    pub(super) fn new(first: u32) -> Self {
        Self([R::splat(first as u16), R::splat((first >> 16) as u16)])
    }

    /// Follows a word's `origin`, and adds the `columns` of its decided `bits`.
    #[inline(always)]
    pub(super) fn absorb(&mut self, origin: R, bits: R, columns: &WordColumns) {
        let [mut low, mut high] = [F::follow(self.0[0], origin), F::follow(self.0[1], origin)];
        // Two triples at a time are brought to where a pattern's bytes have their lane number.
        let pairs = [bits.shift_left(1), bits.shift_right(5), bits.shift_right(11)];
        for (pair, tables) in pairs.into_iter().zip(columns.as_chunks::<2>().0) {
            let pair = pair.low_byte_twice();
            for (triple, sums) in [pair, pair.shift_right(TRIPLE as u32)].into_iter().zip(tables) {
                let pattern = triple.and(R::splat(0x0E0E)).or(R::splat(0x0100));
                low = low.xor(R::repeat(sums[0]).shuffle_lanes(pattern));
                high = high.xor(R::repeat(sums[1]).shuffle_lanes(pattern));
            }
        }
        self.0 = [low, high];
    }

    /// The mask of the paths for which `check` demands a 1. `origin` and `sums` are those of the
    /// unfinished word.
    #[inline(always)]
    pub(super) fn demand(&self, check: Check, origin: R, sums: R) -> R {
        let half = if check.syndrome_bit < 16 { self.0[0] } else { self.0[1] };
        let earlier = F::follow(half.and(R::splat(1 << (check.syndrome_bit % 16))), origin);
        let mut terms = earlier.xor(sums.and(R::splat(check.partial_sums)));
        for distance in [8, 4, 2, 1] {
            terms = terms.xor(terms.shift_left(distance));
        }
        terms.is_negative()
    }

    /// Stops the frames in which every path has failed one of `bits`, of a CRC of `crc_bits`. At
    /// the last such test, each had a path that `passed` those bits.
    #[inline(always)]
    pub(super) fn stop_invalid(&self, bits: u32, passed: u32, crc_bits: usize, stops: &mut Stops) {
        let low = self.0[0].and(R::splat(bits as u16));
        let high = self.0[1].and(R::splat((bits >> 16) as u16));
        let lanes = F::FRAME_LANES;
        stops.stop_if_all::<F>(low.or(high).equal(R::zero()).not(), |frame| {
            let paths = frame * lanes..frame * lanes + F::LIST;
            let syndromes = low.lanes()[paths.clone()].iter().zip(&high.lanes()[paths]);
            last_to_fail(
                syndromes.map(|(&low, &high)| u32::from(high) << 16 | u32::from(low)),
                crc_bits,
                passed,
            )
        });
    }
}

/// The CRC bit, from 1, by which all of these non-zero syndromes had failed. Early bits are high, so
/// the path that lasted longest has the smallest. It is none of the bits that some path `passed`
/// before it fell out of the list.
#[inline(always)]
pub(in crate::decoder) fn last_to_fail(
    syndromes: impl Iterator<Item = u32>,
    crc_bits: usize,
    passed: u32,
) -> u32 {
    let last = syndromes.fold(u32::MAX, u32::min).leading_zeros() + crc_bits as u32 - 31;
    last.max(passed.count_ones() + 1)
}
