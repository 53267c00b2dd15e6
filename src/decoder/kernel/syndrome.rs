//! Each path's syndrome, which [`Checks`](crate::code::checks::Checks) defines, a word at a time.

use super::list::List;
use super::stages::spread;
use super::stops::Stops;
use crate::code::checks::{Check, Checks};
use crate::simd::{PART_LANES, Parity, Vector, lanes};

/// The low and the high half of every path's syndrome, up to the last whole word.
#[derive(Clone, Copy)]
pub(super) struct Syndromes<R, const L: usize>(pub [R; 2]);

impl<R: Vector, const L: usize> Syndromes<R, L> {
    #[inline(always)]
    pub(super) fn new(first: u32) -> Self {
        Self([R::splat(first as u16), R::splat((first >> 16) as u16)])
    }

    /// Adds the decided `bits` of word `index`, which can be 1 only where `unknown` is.
    #[inline(always)]
    pub(super) fn absorb<V: Vector>(
        &mut self,
        origin: R,
        bits: R,
        unknown: u16,
        checks: &Checks,
        index: usize,
    ) {
        for (half, columns) in self.0.iter_mut().zip(&checks.columns) {
            let columns = &columns.as_chunks::<PART_LANES>().0[2 * index..][..2];
            let (first, last) = (R::repeat(columns[0]), R::repeat(columns[1]));
            let last_bits = bits.shift_right(8);
            let terms = if const { L == 1 } {
                // With no paths to fill them, the lanes take a position each.
                let bit = lanes!(R, |lane| 1 << (lane % PART_LANES));
                let terms = bits.has_bit(bit).and(first).xor(last_bits.has_bit(bit).and(last));
                terms.reduce::<Parity, PART_LANES>()
            } else {
                let mut terms = sum_of_columns::<R, V>(last_bits, last);
                if V::LANES > R::LANES || unknown & 0xFF != 0 {
                    terms = terms.xor(sum_of_columns::<R, V>(bits, first));
                }
                terms.reduce_rows::<Parity, R>()
            };
            *half = List::<R, L>::follow(*half, origin).xor(terms);
        }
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

/// The sum of those of eight `columns` for which `bits` has a 1, spread over the rows of a vector.
#[inline(always)]
fn sum_of_columns<R: Vector, V: Vector>(bits: R, columns: R) -> V {
    let rows = V::LANES / R::LANES;
    let mut terms = V::zero();
    for j in 0..PART_LANES / rows {
        let bit = lanes!(V, |lane| 1 << (lane / R::LANES)).shift_left((j * rows) as u32);
        terms = terms.xor(V::repeat(bits).has_bit(bit).and(spread::<R, V>(columns, j)));
    }
    terms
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
