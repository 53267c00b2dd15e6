//! The L smallest of 2L keys, by a bitonic network that never leaves two registers.
//!
//! Each layer is one `min` and one `max` between the registers, so shuffles have to bring the keys
//! that are to be compared into the same lane. A path's flipped key is never below its kept one,
//! which gives the network its first layer for free: list size 8 takes six layers.

use crate::simd::Vector;

/// The smallest `L` keys of each group of `L` lanes, in an order that depends on the keys alone.
/// Each lane of `low` must be no greater than that of `high`.
#[inline(always)]
pub(super) fn smallest<V: Vector, const L: usize>(low: V, high: V) -> V {
    let runs = Runs::<V, L> { low, high };
    let runs = runs.merge::<1>().merge::<2>().merge::<3>().merge::<4>();
    runs.low.min_u16(runs.high.swap_lanes(L - 1))
}

/// Sorted runs of keys. The register tells a key's even or odd rank in its run, and the lane the rest.
struct Runs<V, const L: usize> {
    low: V,
    high: V,
}

impl<V: Vector, const L: usize> Runs<V, L> {
    /// The bits of the lane number in the order in which merges take them up. The first are moved
    /// most often, so they are the ones that are cheapest to move.
    const LANE_BITS: [usize; 5] = match L {
        2 => [1, 0, 0, 0, 0],
        4 => [2, 1, 0, 0, 0],
        _ => [4, 2, 1, 8, 16],
    };

    /// Merges runs of 2^`ROUND` keys in pairs, unless they are already of `L`.
    #[inline(always)]
    fn merge<const ROUND: usize>(self) -> Self {
        if const { 1 << ROUND >= L } {
            return self;
        }
        let reversal = Self::LANE_BITS[..ROUND].iter().sum();
        let bitonic = Self::ordered(self.low, self.high.swap_lanes(reversal));
        bitonic.clean::<0, ROUND>().clean::<1, ROUND>().clean::<2, ROUND>().clean::<3, ROUND>()
    }

    /// Orders the keys whose lanes differ in one bit, by trading that bit for the register.
    #[inline(always)]
    fn clean<const STEP: usize, const ROUND: usize>(self) -> Self {
        if const { STEP >= ROUND } {
            return self;
        }
        let bit = Self::LANE_BITS[STEP];
        let is_upper = V::lane_numbers().has_bit(V::splat(bit as u16));
        Self::ordered(
            is_upper.select(self.high.swap_lanes(bit), self.low),
            is_upper.select(self.high, self.low.swap_lanes(bit)),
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
