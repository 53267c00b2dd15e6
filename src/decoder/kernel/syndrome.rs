//! Each path's syndrome, which [`Checks`](crate::code::checks::Checks) defines, a word at a time.

use super::list::List;
use super::stops::Stops;
use crate::code::checks::Check;
use crate::code::positions::WORD;
use crate::simd::Vector;

/// The low and the high half of every path's syndrome, up to the last whole word.
#[derive(Clone, Copy)]
pub(super) struct Syndromes<R, const L: usize>(pub [R; 2]);

impl<R: Vector, const L: usize> Syndromes<R, L> {
    #[inline(always)]
    pub(super) fn new(first: u32) -> Self {
        Self([R::splat(first as u16), R::splat((first >> 16) as u16)])
    }

    /// Adds a word's `decisions`, which can be 1 only where `unknown` is.
    #[inline(always)]
    pub(super) fn absorb(&mut self, origin: R, decisions: R, unknown: u16, columns: &[u32; WORD]) {
        let mut low = List::<R, L>::follow(self.0[0], origin);
        let mut high = List::<R, L>::follow(self.0[1], origin);
        for (nibble, columns) in columns.as_chunks::<4>().0.iter().enumerate() {
            if unknown >> (4 * nibble) & 0xF == 0 {
                continue;
            }
            for (bit, &column) in columns.iter().enumerate() {
                let is_one = decisions.has_bit(R::splat(1 << (4 * nibble + bit)));
                low = low.xor(is_one.and(R::splat(column as u16)));
                high = high.xor(is_one.and(R::splat((column >> 16) as u16)));
            }
        }
        self.0 = [low, high];
    }

    /// The mask of the paths for which `check` demands a 1. `origin` and `sums` are those of the
    /// unfinished word.
    #[inline(always)]
    pub(super) fn demand(&self, check: Check, origin: R, sums: R) -> R {
        let half = if check.syndrome_bit < 16 { self.0[0] } else { self.0[1] };
        let earlier =
            List::<R, L>::follow(half.and(R::splat(1 << (check.syndrome_bit % 16))), origin);
        let mut terms = earlier.xor(sums.and(R::splat(check.partial_sums)));
        for distance in [8, 4, 2, 1] {
            terms = terms.xor(terms.shift_left(distance));
        }
        terms.is_negative()
    }

    /// Stops the frames in which every path has failed one of `bits`, of a CRC of `crc_bits`.
    #[inline(always)]
    pub(super) fn stop_invalid(&self, bits: u32, crc_bits: usize, stops: &mut Stops) {
        let low = self.0[0].and(R::splat(bits as u16));
        let high = self.0[1].and(R::splat((bits >> 16) as u16));
        let lanes = List::<R, L>::LANES;
        stops.stop_if_all(low.or(high).equal(R::zero()).not(), lanes, |frame| {
            let paths = frame * lanes..frame * lanes + L;
            let syndromes = low.lanes()[paths.clone()].iter().zip(&high.lanes()[paths]);
            last_to_fail(
                syndromes.map(|(&low, &high)| u32::from(high) << 16 | u32::from(low)),
                crc_bits,
            )
        });
    }
}

/// The CRC bit, from 1, by which all of these non-zero syndromes had failed. Early bits are high, so
/// the path that lasted longest has the smallest.
#[inline(always)]
pub(in crate::decoder) fn last_to_fail(
    syndromes: impl Iterator<Item = u32>,
    crc_bits: usize,
) -> u32 {
    syndromes.fold(u32::MAX, u32::min).leading_zeros() + crc_bits as u32 - 31
}
