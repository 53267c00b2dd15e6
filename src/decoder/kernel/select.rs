//! The L smallest of 2L keys, by a bitonic network that never leaves two registers.
//!
//! Each layer is one `min` and one `max` between the registers, so shuffles have to bring the keys
//! that are to be compared into the same lane. A path's flipped key is never below its kept one,
//! which gives the network its first layer for free: list size 8 takes six layers.

use crate::simd::{Vector, lanes};

/// The smallest `L` keys of each group of `L` lanes, in an order that depends on the keys alone.
/// Each lane of `low` must be no greater than that of `high`.
#[inline(always)]
pub(super) fn smallest<V: Vector, const L: usize>(low: V, high: V) -> V {
    let mut runs = Runs { low, high };
    if const { L == 2 } {
        return runs.mirror::<1>().low;
    }
    if const { L == 4 } {
        return runs.mirror::<2>().trade::<2>().mirror::<3>().low;
    }
    // Each merge doubles the runs, and takes in the next lane bit: 4, 2, 1, 8, 16.
    runs = runs.mirror::<4>().zip::<4>();
    runs = runs.mirror::<6>().zip::<2>().zip::<2>();
    runs = runs.mirror::<7>();
    if const { L >= 16 } {
        runs = runs.zip::<1>().zip::<1>().zip::<1>().mirror::<15>();
    }
    if const { L >= 32 } {
        runs = runs.zip::<1>().zip::<1>().zip::<1>().trade::<8>().mirror::<31>();
    }
    runs.low
}

/// Sorted runs of keys. The register tells a key's even or odd rank in its run, and the lane the rest.
struct Runs<V> {
    low: V,
    high: V,
}

impl<V: Vector> Runs<V> {
    /// Starts a merge: orders each key with its mirror image in the partner run, which leaves the
    /// smaller half in `low`. The two runs span the lane bits `BITS`.
    #[inline(always)]
    fn mirror<const BITS: usize>(self) -> Self {
        Self::ordered(self.low, self.high.swap_lanes::<BITS>())
    }

    /// Orders the keys that lie four lanes apart, and moves the lane bits from `RUN` up by one, so
    /// that the next `zip` orders the next bit.
    #[inline(always)]
    fn zip<const RUN: usize>(self) -> Self {
        let (a, b) = self.low.zip::<RUN>(self.high);
        Self::ordered(a, b)
    }

    /// Orders the keys whose lanes differ in `BIT`, by trading that bit for the register.
    #[inline(always)]
    fn trade<const BIT: usize>(self) -> Self {
        let is_upper = lanes!(V, |lane| if lane & BIT == 0 { 0 } else { u16::MAX });
        Self::ordered(
            is_upper.select(self.high.swap_lanes::<BIT>(), self.low),
            is_upper.select(self.high, self.low.swap_lanes::<BIT>()),
        )
    }

    #[inline(always)]
    fn ordered(a: V, b: V) -> Self {
        Self { low: a.min_u16(b), high: a.max_u16(b) }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Backend;
    use crate::simd::{Isa, Simd, Task};

    struct AgreesWithSorting<const L: usize>;

    impl<const L: usize> Task for AgreesWithSorting<L> {
        type Output = ();

        fn run<I: Isa>(self) {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(L as u64);
            for _ in 0..2000 {
                let range = random.random_range(1..0x7FFF) >> random.random_range(0..12);
                let low: [u16; 32] = std::array::from_fn(|_| random.random_range(0..=range));
                let high = low.map(|key| key + random.random_range(0..=range));
                let chosen = smallest::<_, L>(I::Lanes32::load(&low), I::Lanes32::load(&high));
                for start in (0..32).step_by(L) {
                    let mut expected = [&low[start..][..L], &high[start..][..L]].concat();
                    let mut found = chosen.lanes()[start..][..L].to_vec();
                    expected.sort_unstable();
                    found.sort_unstable();
                    assert_eq!(found, expected[..L]);
                }
            }
        }
    }

    #[test]
    fn the_network_picks_what_sorting_picks() {
        for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
            let Ok(simd) = Simd::new(backend) else { continue };
            simd.run(AgreesWithSorting::<2>);
            simd.run(AgreesWithSorting::<4>);
            simd.run(AgreesWithSorting::<8>);
            simd.run(AgreesWithSorting::<16>);
            simd.run(AgreesWithSorting::<32>);
        }
    }
}
