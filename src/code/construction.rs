//! Which positions carry bits (TS 38.212, 5.3.1.2 and 5.4.1.1).

use super::positions::Positions;
use super::shape::{RateMatching, Shape};
use super::tables::RELIABILITY;

/// The positions that are not frozen.
pub(super) struct Allocation {
    /// The K positions of the message and its CRC.
    pub data: Positions,
    pub parity_checks: Positions,
}

pub(super) fn allocate(shape: &Shape, unsent: &Positions) -> Allocation {
    if shape.is_custom {
        return Allocation { data: shape.chosen, parity_checks: Positions::EMPTY };
    }
    let usable = lowest_usable_position(shape)..shape.length;
    let mut most_reliable = RELIABILITY
        .iter()
        .rev()
        .map(|&position| usize::from(position))
        .filter(|position| usable.contains(position) && !unsent.contains(*position));

    let mut data = Positions::EMPTY;
    // The lightest row of the transform; of equals, the first and so the most reliable.
    let mut lightest = usize::MAX;
    for position in most_reliable.by_ref().take(shape.block_bits()) {
        data.insert(position);
        if shape.parity_check_bits > 0 && position.count_ones() < lightest.count_ones() {
            lightest = position;
        }
    }

    let mut parity_checks = Positions::EMPTY;
    let checks_lightest_row = shape.block_coded_bits() - shape.block_bits() + 3 > 192;
    for (rank, position) in most_reliable.take(shape.parity_check_bits).enumerate() {
        if rank == 0 && checks_lightest_row {
            data.insert(position);
            data.remove(lightest);
            parity_checks.insert(lightest);
        } else {
            parity_checks.insert(position);
        }
    }
    Allocation { data, parity_checks }
}

/// Puncturing spoils the positions below this one.
fn lowest_usable_position(shape: &Shape) -> usize {
    let (n, e) = (shape.length, shape.block_coded_bits());
    match shape.rate_matching {
        RateMatching::Puncturing if 4 * e >= 3 * n => (3 * n - 2 * e).div_ceil(4),
        RateMatching::Puncturing => (9 * n - 4 * e).div_ceil(16),
        RateMatching::Repetition | RateMatching::Shortening => 0,
    }
}
