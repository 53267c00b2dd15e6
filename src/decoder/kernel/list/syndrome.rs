//! Keeps each path's syndrome up to date, an octet at a time. [`Checks`](crate::code::checks::Checks)
//! defines it.

use wide::bytemuck::bytes_of;

use super::form::Form;
use super::stops::Stops;
use crate::code::checks::{Check, OctetTables, SYNDROME_BYTES};
use crate::simd::{Least, Vector, rarely};

/// A row for each byte of every path's syndrome, up to the last whole octet.
pub(super) struct Syndromes<F: Form>(pub [F::Row; SYNDROME_BYTES]);

impl<F: Form<Row = R>, R: Vector> Syndromes<F> {
    #[inline(always)]
    pub(super) fn new(first: u32) -> Self {
        let [low, middle, high, _] = first.to_le_bytes();
        Self([R::splat_byte(low), R::splat_byte(middle), R::splat_byte(high)])
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, origin: R) {
        for row in &mut self.0 {
            *row = F::follow(*row, origin);
        }
    }

    /// Adds what an octet with the partial sums `sums` contributes.
    #[inline(always)]
    pub(super) fn absorb(&mut self, sums: R, tables: &OctetTables) {
        for (half, tables) in [sums, sums.shift_right(4)].into_iter().zip(tables) {
            for (row, &table) in self.0.iter_mut().zip(tables) {
                *row = row.xor(R::repeat(table).look_up(half.and(R::splat_byte(0x0F))));
            }
        }
    }

    /// The mask of the paths for which `check` demands a 1. `origin` and `sums` are those of the
    /// unfinished octet.
    #[inline(always)]
    pub(super) fn demand(&self, check: Check, origin: R, sums: R) -> R {
        let row = match check.syndrome_bit / 8 {
            0 => self.0[0],
            1 => self.0[1],
            _ => self.0[2],
        };
        let earlier = F::follow(row.and(R::splat_byte(1 << (check.syndrome_bit % 8))), origin);
        let mut terms = earlier.xor(sums.and(R::splat_byte(check.partial_sums)));
        for distance in [4, 2, 1] {
            terms = terms.xor(terms.shift_left(distance));
        }
        terms.is_negative()
    }

    /// The mask of the paths that have failed one of `bits`.
    #[inline(always)]
    pub(super) fn failed(&self, bits: u32) -> R {
        let mut failures = R::zero();
        for (row, bits) in self.0.into_iter().zip(Self::new(bits).0) {
            failures = failures.or(row.and(bits));
        }
        failures.equal(R::zero()).not()
    }

    /// Stops the frames in which every lane is `empty` or has failed one of `bits`, of a CRC of
    /// `crc_bits`. At the last such test, each had a path that `passed` those bits, so the stop is later
    /// than those even if that path has since fallen out of the list.
    #[inline(always)]
    pub(super) fn stop_invalid(
        &self,
        empty: R,
        bits: u32,
        passed: u32,
        crc_bits: usize,
        stops: &mut Stops,
    ) {
        let ended = stops.stop_if_all::<F>(self.failed(bits).or(empty));
        if ended != 0 {
            rarely();
            let [low, middle, high] = self.least_failures(bits);
            stops.note::<F>(
                ended,
                #[inline(always)]
                |frame| {
                    let of = |row: &R| bytes_of(row)[frame * F::FRAME_PITCH];
                    let least = u32::from_le_bytes([of(&low), of(&middle), of(&high), 0]);
                    first_failure(least, crc_bits).max(passed.count_ones() + 1)
                },
            );
        }
    }

    /// For each frame, the bytes of a syndrome that first fails one of `bits` where the path that lasted
    /// longest does. A lane that fails none is empty, and does not count.
    #[inline(always)]
    fn least_failures(&self, bits: u32) -> [R; SYNDROME_BYTES] {
        let (mut least, mut is_out) = (Self::new(bits).0, self.failed(bits).not());
        for byte in [2, 1, 0] {
            let failures = self.0[byte].and(least[byte]);
            least[byte] = F::over_list::<Least>(failures.or(is_out));
            is_out = is_out.or(failures.equal(R::zero()).not());
        }
        least
    }
}

/// The first CRC bit, from 1, that a `syndrome` fails. Early bits are high, so of several paths the one
/// with the smallest syndrome lasted longest.
#[inline(always)]
pub(in crate::decoder) fn first_failure(syndrome: u32, crc_bits: usize) -> u32 {
    (syndrome.leading_zeros() + crc_bits as u32).saturating_sub(31)
}
