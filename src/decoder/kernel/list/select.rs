//! The L smallest of 2L keys, by a bitonic network that never leaves two rows.
//!
//! Each layer is one `min` and one `max` between the rows, so shuffles have to bring the keys that
//! are to be compared into the same lane. A path's flipped key is never below its kept one, which
//! gives the network its first layer for free: list size 8 takes six layers.

use super::keys::Keys;
use crate::simd::Vector;

/// The smallest `list` keys of each `list` lanes (8, 16 or 32), in an order that depends on the keys
/// alone. Each lane of `low` must be no greater than that of `high`.
///
/// If eight lanes hold copies of the first one, two or four, so does the result. That is how the
/// shorter lists share the code of list size 8.
#[inline(always)]
pub(super) fn smallest<R: Vector>(list: usize, low: Keys<R>, high: Keys<R>) -> Keys<R> {
    // Each merge doubles the runs, and takes in the next lane bit: 4, 2, 1, 8, 16.
    let mut runs = Runs { low, high }.mirror::<4>().zip::<4>();
    runs = runs.mirror::<6>().zip::<2>().zip::<2>();
    runs = runs.mirror::<7>();
    if list == 8 {
        return runs.low.reverse_last_fours();
    }
    runs = runs.zip::<1>().zip::<1>().zip::<1>().mirror::<15>();
    if list == 16 {
        return runs.low;
    }
    let runs = runs.zip::<1>().zip::<1>().zip::<1>();
    Runs::ordered(runs.low.zip_eights(runs.high)).mirror::<31>().low
}

/// Sorted runs of keys. The row tells a key's even or odd rank in its run, and the lane the rest.
struct Runs<R: Vector> {
    low: Keys<R>,
    high: Keys<R>,
}

impl<R: Vector> Runs<R> {
    /// Starts a merge: orders each key with its mirror image in the partner run, which leaves the
    /// smaller half in `low`. The two runs span the lane bits `BITS`.
    #[inline(always)]
    fn mirror<const BITS: usize>(self) -> Self {
        Self::ordered((self.low, self.high.swap_lanes::<BITS>()))
    }

    /// Orders the keys that lie four lanes apart, and moves the lane bits from `RUN` up by one, so
    /// that the next `zip` orders the next bit.
    #[inline(always)]
    fn zip<const RUN: usize>(self) -> Self {
        Self::ordered(self.low.zip::<RUN>(self.high))
    }

    #[inline(always)]
    fn ordered((a, b): (Keys<R>, Keys<R>)) -> Self {
        Self { low: a.min(b).opaque(), high: a.max(b).opaque() }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use wide::bytemuck::{cast_slice, cast_slice_mut};

    use super::*;
    use crate::Backend;
    use crate::simd::{Isa, Lane, Simd, Task};

    fn agrees_with_sorting<T: Lane + Ord + TryFrom<u32>, R: Vector<Lane = T>>(list_size: usize) {
        let (lanes, random) = (list_size.max(8), &mut Xoshiro256PlusPlus::seed_from_u64(1));
        let row = |keys: &[(u32, u32)], pick: fn(&(u32, u32)) -> u32| {
            let mut row = R::zero();
            for (lane, value) in
                cast_slice_mut(core::slice::from_mut(&mut row)).iter_mut().enumerate()
            {
                let source = lane / lanes * lanes + lane % list_size;
                *value = T::try_from(pick(&keys[source])).ok().unwrap();
            }
            row
        };
        let keys = |keys: &[(u32, u32)]| Keys::new(row(keys, |key| key.0), row(keys, |key| key.1));
        let pairs = |keys: Keys<R>| {
            let (values, tags) = keys.split();
            let (values, tags) =
                (cast_slice::<R, T>(&[values]).to_vec(), cast_slice::<R, T>(&[tags]).to_vec());
            values.into_iter().zip(tags).collect::<Vec<_>>()
        };
        for _ in 0..1000 {
            let range = (T::SIGN - 1) >> random.random_range(0..8 * T::BYTES - 1);
            let low: Vec<_> = (0..64).map(|tag| (random.random_range(0..=range), tag)).collect();
            let high: Vec<_> = low
                .iter()
                .map(|key| (key.0 + random.random_range(0..=range), key.1 + T::SIGN))
                .collect();
            let (low, high) = (keys(&low), keys(&high));
            let (chosen, low, high) = (pairs(smallest(lanes, low, high)), pairs(low), pairs(high));
            for start in (0..R::LANES).step_by(lanes) {
                let mut expected =
                    [&low[start..][..list_size], &high[start..][..list_size]].concat();
                let mut found = chosen[start..][..list_size].to_vec();
                assert!(chosen[start..][..lanes].chunks(list_size).all(|copy| copy == found));
                expected.sort_unstable();
                found.sort_unstable();
                assert!(found == expected[..list_size]);
            }
        }
    }

    struct AgreesWithSorting;

    impl Task for AgreesWithSorting {
        type Output = ();

        fn run<I: Isa>(self) {
            for list_size in [1, 2, 4, 8, 16, 32] {
                agrees_with_sorting::<u8, I::Bytes64<u8>>(list_size);
                agrees_with_sorting::<u16, I::Bytes64<u16>>(list_size);
            }
        }
    }

    #[test]
    fn the_network_picks_what_sorting_picks() {
        for backend in [Backend::Portable, Backend::Avx2] {
            if let Ok(simd) = Simd::new(backend) {
                simd.run(AgreesWithSorting);
            }
        }
    }
}
