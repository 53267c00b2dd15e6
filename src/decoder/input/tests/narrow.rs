use rand::Rng;
use rand::seq::IndexedRandom;

use super::super::block::Scale;
use super::super::narrow::into_16_bits;
use super::{any_code, block_of, leaning, on_every_backend};
use crate::simd::Isa;
use crate::{Channel, Code, Llr};

fn narrowed<I: Isa, T: Llr>(code: &Code, llrs: &[T]) -> (Vec<i16>, Scale) {
    let mut narrowed = vec![0x5555; llrs.len() + 32];
    let scale = into_16_bits::<I>(&block_of(code, llrs), &mut narrowed);
    narrowed.truncate(llrs.len());
    (narrowed, scale)
}

fn plain_value(llr: f32) -> f64 {
    if llr.is_nan() { 0.0 } else { f64::from(llr).clamp(-2_f64.powi(128), 2_f64.powi(128)) }
}

/// Whatever was clipped or lifted, sums fit, signs and order hold, and only nothing becomes 0. Within
/// four octaves nothing is, and each LLR is rounded to the nearest step.
fn check<I: Isa, T: Llr + Copy + Into<f32>>(code: &Code, llrs: &[T]) {
    let (narrowed, scale) = narrowed::<I, T>(code, llrs);
    let rounds = llrs.len().div_ceil(code.length()).next_power_of_two();
    let (limit, step) = ((32768 / rounds - 1) as f64, 2_f64.powi(scale.exponent));
    let magnitudes =
        llrs.iter().map(|&llr| plain_value(llr.into()).abs()).filter(|&value| value > 0.0);
    let is_even =
        magnitudes.clone().fold(0.0, f64::max) <= 16.0 * magnitudes.fold(f64::MAX, f64::min);
    let mut pairs = Vec::new();
    for (&llr, &found) in llrs.iter().zip(&narrowed) {
        let (value, found) = (plain_value(llr.into()), f64::from(found));
        assert!(found.abs() <= limit && value.partial_cmp(&0.0) == found.partial_cmp(&0.0));
        if is_even && value != 0.0 {
            assert_eq!(found.abs(), (value.abs() / step).round().clamp(1.0, limit), "{value}");
        }
        pairs.push((value.abs(), found.abs()));
    }
    pairs.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert!(pairs.is_sorted_by_key(|pair| pair.1));
    let (greatest, found) = pairs[pairs.len() - 1];
    assert!(scale.exponent == 0 || greatest == 0.0 || 2.0 * found > limit, "bits go unused");
}

const EXTREMES: [f32; 7] =
    [0.0, f32::from_bits(1), 1e-40, f32::MIN_POSITIVE, f32::MAX, f32::INFINITY, f32::NAN];

on_every_backend! {
    fn floats_of_any_kind_fit<I>(random) {
        for _ in 0..400 {
            let code = any_code(random);
            let (highest, span) = (random.random_range(1..=255_u32), 1 << random.random_range(0..9));
            let extreme_share = *[0.0, 0.0, 0.02, 0.5, 1.0].choose(random).unwrap();
            let extremes = &EXTREMES[..random.random_range(1..=EXTREMES.len())];
            let draw = |_| {
                let bits = match random.random_bool(extreme_share) {
                    true => extremes.choose(random).unwrap().to_bits(),
                    false => random.random_range(highest.saturating_sub(span) << 23..highest << 23),
                };
                f32::from_bits(bits | random.random_range(0..2) << 31)
            };
            check::<I, f32>(&code, &(0..code.coded_bits()).map(draw).collect::<Vec<_>>());
        }
    }
}

on_every_backend! {
    fn integers_fit_and_stay_exact_where_they_can<I>(random) {
        for turn in 0..300 {
            let (code, shift) = (any_code(random), turn % 10);
            let llrs = leaning(code.coded_bits(), -i16::MAX >> shift, i16::MAX >> shift, random);
            check::<I, i16>(&code, &llrs);
            if code.coded_bits() <= code.length() {
                assert_eq!(narrowed::<I, _>(&code, &llrs).0, llrs);
            }
        }
        let code = Code::new(Channel::Dci, 39, 108).unwrap();
        assert_eq!(narrowed::<I, _>(&code, &[i16::MIN; 108]).0, [-i16::MAX; 108]);
    }
}

on_every_backend! {
    fn outliers_are_clipped_and_a_weak_part_is_lifted<I>(_random) {
        let code = Code::new(Channel::Dci, 39, 216).unwrap();
        let mut llrs = [1.0_f32; 216];
        llrs[..8].fill(1e30);
        let (clipped, _) = narrowed::<I, _>(&code, &llrs);
        assert_eq!((clipped[0], clipped[8]), (i16::MAX, 64));

        llrs[..100].fill(2_f32.powi(40));
        llrs[100] = -3.0;
        let (lifted, _) = narrowed::<I, _>(&code, &llrs);
        assert_eq!((lifted[0], lifted[100], lifted[101]), (1 << 14, -3 * 64, 64));
    }
}

on_every_backend! {
    fn k_strong_llrs_are_not_clipped_where_the_code_repeats<I>(_random) {
        let code = Code::new(Channel::Dci, 39, 1728).unwrap();
        let mut llrs = [1e-6_f32; 1728];
        llrs[..code.block_bits()].fill(1.0);
        llrs[0] = 3.0;
        let (narrowed, _) = narrowed::<I, _>(&code, &llrs);
        assert_eq!(narrowed[0], 3 * narrowed[1]);
    }
}
