//! Which positions carry bits (TS 38.212, 5.3.1.2 and 5.4.1.1).
//!
//! ```text
//! go down the positions from the most reliable, and count those that rate matching leaves usable
//! note the rank at which the count reaches the number of bits
//! choose every usable position of that rank or better
//! ```
//!
//! Both passes test 32 positions at a time and have no branch for a single position, because a base
//! station's sizes change too often for a CPU to predict one.

use wide::bytemuck::cast_slice;

use super::MAX_LENGTH;
use super::positions::Positions;
use super::rate_matching::{first_sent, position_in_buffer};
use super::shape::{RateMatching, Shape};
use super::tables::{RELIABILITY, SUB_BLOCK_INTERLEAVER};
use crate::simd::{Scaling, Summaries, lanes};

/// Short UCI has this many parity-check bits, and every other code has none.
pub(super) const PARITY_CHECKS: usize = 3;

/// The positions that are tested at a time. The shortest mother code has as many.
const RUN: usize = 32;

/// Takes the position out of a key.
///
/// A position's *key* is the position plus 1024 times the turn in which its sub-block is sent. Keys
/// therefore rise along the circular buffer, and the positions that are sent are one range of keys.
const POSITION_MASK: u16 = MAX_LENGTH as u16 - 1;

/// For each length N, the N entries from index N - 32 on.
struct Orders {
    /// The keys, most reliable first.
    by_reliability: [u16; 2 * MAX_LENGTH - RUN],
    /// For each position, its key with its rank in place of the position. Rank 0 is the most reliable.
    by_position: [u16; 2 * MAX_LENGTH - RUN],
}

static ORDERS: Orders = {
    let mut orders = Orders { by_reliability: [0; _], by_position: [0; _] };
    let mut length = RUN;
    while length <= MAX_LENGTH {
        let (mut rank, mut entry) = (0, MAX_LENGTH);
        while rank < length {
            entry -= 1;
            let position = RELIABILITY[entry] as usize;
            if position < length {
                let mut turn = 0;
                while SUB_BLOCK_INTERLEAVER[turn] as usize != 32 * position / length {
                    turn += 1;
                }
                orders.by_reliability[length - RUN + rank] = (turn * MAX_LENGTH + position) as u16;
                orders.by_position[length - RUN + position] = (turn * MAX_LENGTH + rank) as u16;
                rank += 1;
            }
        }
        length *= 2;
    }
    orders
};

/// Writes the positions that are not frozen into `chosen`, and those that shortening fixes at 0 into
/// `shortened`. Returns the parity-check positions among the chosen, if any, in increasing order.
/// A custom code keeps the positions that are `chosen` already.
#[inline(always)]
pub(super) fn allocate<S: Scaling>(
    shape: &Shape,
    chosen: &mut Positions,
    shortened: &mut Positions,
) -> Option<[u16; PARITY_CHECKS]> {
    *shortened = Positions::EMPTY;
    if shape.is_custom {
        return None;
    }
    *chosen = Positions::EMPTY;
    let usable = Usable::of(shape);
    let by_reliability = &ORDERS.by_reliability[shape.length - RUN..][..shape.length];
    let worst_rank =
        usable.rank_of::<S>(by_reliability, shape.block_bits() + shape.parity_check_bits);

    let by_position = ORDERS.by_position[shape.length - RUN..][..shape.length].as_chunks().0;
    let runs = chosen.0.as_chunks_mut().0.iter_mut().zip(shortened.0.as_chunks_mut().0);
    let mut positions = lanes!(S, |lane| lane);
    for (entries, (chosen, shortened)) in by_position.iter().zip(runs) {
        let (mut is_frozen, mut is_shortened) = (Signs::<S>::default(), Signs::<S>::default());
        for entries in vectors::<S>(entries) {
            let ranks = entries.and(S::splat(POSITION_MASK.into()));
            let keys = entries.xor(ranks).or(positions);
            let is_too_weak = S::splat(worst_rank as u32).wrapping_sub(ranks);
            is_frozen.push(usable.excludes(keys).or(is_too_weak));
            is_shortened.push(usable.is_past_the_end(keys));
            positions = positions.wrapping_add(S::splat(S::LANES as u32));
        }
        *chosen = wide::bytemuck::cast::<u32, [u16; 2]>(!is_frozen.bits);
        *shortened = wide::bytemuck::cast::<u32, [u16; 2]>(is_shortened.bits);
    }
    (shape.parity_check_bits > 0)
        .then(|| parity_checks(shape, &by_reliability[..=worst_rank], chosen))
}

/// The three least reliable of the chosen positions. At a low rate the most reliable of the three gives
/// way to the position whose line of the transform has the fewest ones.
fn parity_checks(
    shape: &Shape,
    by_reliability: &[u16],
    chosen: &Positions,
) -> [u16; PARITY_CHECKS] {
    let positions = by_reliability.iter().rev().map(|key| key & POSITION_MASK);
    let mut weakest_first = positions.filter(|&position| chosen.contains(position.into()));
    let [first, second, mut third] =
        [(); PARITY_CHECKS].map(|()| weakest_first.next().expect("K + 3 positions are chosen"));
    if shape.block_coded_bits() - shape.block_bits() + 3 > 192 {
        // Of equally light lines the first is taken, so the search starts from the most reliable.
        third = weakest_first.rev().min_by_key(|position| position.count_ones()).unwrap_or(third);
    }
    let (least, greatest) = (first.min(second).min(third), first.max(second).max(third));
    [least, first + second + third - least - greatest, greatest]
}

/// Which positions rate matching leaves fit to carry a bit. Its tests give a negative lane for "yes".
struct Usable {
    /// The keys of the first and the last position of the circular buffer that are sent.
    first_key: u32,
    last_key: u32,
    /// Puncturing spoils the positions below this one.
    lowest_position: u32,
}

impl Usable {
    #[inline(always)]
    fn of(shape: &Shape) -> Self {
        let (n, e, first) = (shape.length, shape.block_coded_bits(), first_sent(shape));
        let key = |index| ((32 * index) >> n.ilog2()) * MAX_LENGTH + position_in_buffer(n, index);
        let sent = e.min(n);
        let spoilt = core::hint::select_unpredictable(
            4 * sent >= 3 * n,
            (3 * n - 2 * sent).div_ceil(4),
            (9 * n - 4 * sent).div_ceil(16),
        );
        let is_punctured = shape.rate_matching == RateMatching::Puncturing;
        Self {
            first_key: key(first) as u32,
            last_key: key(first + sent - 1) as u32,
            lowest_position: core::hint::select_unpredictable(is_punctured, spoilt as u32, 0),
        }
    }

    #[inline(always)]
    fn is_past_the_end<S: Scaling>(&self, keys: S) -> S {
        S::splat(self.last_key).wrapping_sub(keys)
    }

    #[inline(always)]
    fn excludes<S: Scaling>(&self, keys: S) -> S {
        let positions = keys.and(S::splat(POSITION_MASK.into()));
        let is_spoilt = positions.wrapping_sub(S::splat(self.lowest_position));
        let is_punctured = keys.wrapping_sub(S::splat(self.first_key));
        is_spoilt.or(is_punctured).or(self.is_past_the_end(keys))
    }

    /// The rank of the last of the `count` most reliable positions that are usable.
    #[inline(always)]
    fn rank_of<S: Scaling>(&self, by_reliability: &[u16], count: usize) -> usize {
        let mut better = count as u32 - 1;
        for (run, keys) in by_reliability.as_chunks().0.iter().enumerate() {
            let mut is_excluded = Signs::<S>::default();
            for keys in vectors::<S>(keys) {
                is_excluded.push(self.excludes(keys));
            }
            let usable = !is_excluded.bits;
            if better < usable.count_ones() {
                return RUN * run + nth_set_bit(usable, better);
            }
            better -= usable.count_ones();
        }
        unreachable!("a legal code has a usable position for each of its bits")
    }
}

#[inline(always)]
fn vectors<S: Scaling>(run: &[u16; RUN]) -> impl Iterator<Item = S> {
    cast_slice(run).chunks_exact(S::BYTES).map(S::load)
}

/// Collects the signs of a run's lanes, the first lowest, from two vectors at a time.
struct Signs<S> {
    bits: u32,
    count: usize,
    waiting: Option<S>,
}

impl<S> Default for Signs<S> {
    #[inline(always)]
    fn default() -> Self {
        Self { bits: 0, count: 0, waiting: None }
    }
}

impl<S: Scaling> Signs<S> {
    #[inline(always)]
    fn push(&mut self, lanes: S) {
        if let Some(earlier) = self.waiting.take() {
            self.bits |= (earlier.narrow(lanes).byte_signs() as u32) << self.count;
            self.count += S::BYTES;
        } else {
            self.waiting = Some(lanes);
        }
    }
}

/// The number of the set bit that has `lower` set bits below it.
#[inline(always)]
fn nth_set_bit(bits: u32, lower: u32) -> usize {
    let mut found = 0;
    for step in [16, 8, 4, 2, 1] {
        let is_further = (bits & ((1 << (found + step)) - 1)).count_ones() <= lower;
        found += usize::from(is_further) * step;
    }
    found
}
