use rand::Rng;
use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::super::magnitudes::{clip_at_median, count_above, largest, level_of_rank, strength};
use super::{as_bytes, leaning, on_every_backend};

fn magnitudes_of(values: &[i16]) -> Vec<u32> {
    values.iter().map(|value| value.unsigned_abs().into()).collect()
}

on_every_backend! {
    fn sums_and_counts_are_those_of_plain_code<I>(random) {
        for turn in 0..600 {
            let (lowest, highest) = [(-128, 127), (-i16::MAX, i16::MAX)][turn % 2];
            let values = leaning(64 << (turn / 2 % 5), lowest, highest, random);
            let levels = [0, random.random_range(0..highest as u32), highest as u32 - 1];
            let (found, counts) = if highest == 127 {
                let bytes = as_bytes(&values);
                let bytes = cast_slice(&bytes);
                (strength::<I::Samples, u8>(bytes), count_above::<I::Samples, u8, 3>(bytes, levels))
            } else {
                let bytes = cast_slice(&values);
                (strength::<I::Samples, u16>(bytes), count_above::<I::Samples, u16, 3>(bytes, levels))
            };
            let magnitudes = magnitudes_of(&values);
            let above = |level| magnitudes.iter().filter(|&&each| each > level).count() as u32;
            assert_eq!((found.non_zero, found.total), (above(0), magnitudes.iter().sum()));
            assert_eq!(counts, levels.map(above));

        }
    }
}

on_every_backend! {
    fn ranks_are_those_of_sorting<I>(random) {
        for turn in 0..100 {
            let highest = i16::MAX >> (turn % 15);
            let mut values = leaning([32, 448, 8192][turn % 3], -highest, highest, random);
            let mut sorted = magnitudes_of(&values);
            sorted.sort_unstable_by(|a, b| b.cmp(a));
            assert_eq!(largest::<I::Samples, u16>(cast_slice(&values)), sorted[0]);
            let rank = random.random_range(1..=values.len());
            let level = level_of_rank::<I::Samples>(cast_slice(&values), rank as u32, sorted[0]);
            assert_eq!(level, sorted[rank - 1].max(1));

            let median = sorted[sorted.partition_point(|&each| each > 0).saturating_sub(1) / 2] as i16;
            let clipped: Vec<_> = values.iter().map(|&value| value.clamp(-median, median)).collect();
            clip_at_median::<I::Samples>(cast_slice_mut(&mut values));
            assert_eq!(values, clipped);
        }
    }
}
