use rand::Rng;
use rand_distr::StandardNormal;
use wide::bytemuck::cast_slice;

use super::super::Width;
use super::super::gain::{self, STEPS_PER_NAT, total_steps, wide_shift};
use super::super::magnitudes::strength;
use super::super::spread::Spread;
use super::on_every_backend;
use crate::simd::Isa;

/// True LLRs of BPSK in white noise, in nats, each with its probability. Their variance is twice their `mean`.
fn white_noise(mean: f64) -> impl Iterator<Item = (f64, f64)> {
    (-800..=800).map(move |hundredths| {
        let deviations = f64::from(hundredths) / 100.0;
        let density = (-deviations * deviations / 2.0).exp() / std::f64::consts::TAU.sqrt();
        (mean + deviations * (2.0 * mean).sqrt(), density / 100.0)
    })
}

/// The mean LLR, in nats, of white noise whose capacity is `rate` bits an LLR.
fn mean_at_capacity(rate: f64) -> f64 {
    let capacity = |mean| -> f64 {
        white_noise(mean).map(|(llr, share)| share * (1.0 - (1.0 + (-llr).exp()).log2())).sum()
    };
    let bisect = |(low, high): (f64, f64), _| match capacity(low.midpoint(high)) < rate {
        true => (low.midpoint(high), high),
        false => (low, low.midpoint(high)),
    };
    (0..30).fold((0.0, 20.0), bisect).0
}

/// Below these rates the mean is at its least, and above them at its greatest.
const RATES_IN_HUNDREDTHS: core::ops::RangeInclusive<u32> = 7..=60;

#[test]
fn the_mean_is_that_of_white_noise_at_capacity() {
    for bits in RATES_IN_HUNDREDTHS {
        let llrs = white_noise(mean_at_capacity(f64::from(bits) / 100.0));
        let nats: f64 = llrs.map(|(llr, share)| share * llr.abs()).sum();
        let steps_per_nat = f64::from(total_steps(100, bits)) / 100.0 / nats;
        // More steps would shorten the list's reach in nats.
        let share = steps_per_nat / f64::from(STEPS_PER_NAT);
        assert!((0.9..=1.03).contains(&share), "{bits}: {steps_per_nat}");
    }
}

fn spread_of<I: Isa>(llrs: &[i16], block_bits: u32, list_size: usize) -> Spread {
    let (sent, llrs) = (llrs.len() as u32, cast_slice(llrs));
    let strength = strength::<I::Samples, u16>(llrs);
    Spread::of::<I::Samples, u16>(llrs, strength, sent, block_bits, list_size)
}

on_every_backend! {
    fn noise_and_a_block_near_the_threshold_look_white_in_any_units<I>(random) {
        for bits in RATES_IN_HUNDREDTHS.step_by(4) {
            let at_capacity = (mean_at_capacity(f64::from(bits) / 100.0) / 2.0).sqrt();
            // Over noise of deviation 1: no signal, that at capacity, 2 dB more, and an Es/N0 of 9 dB.
            for signal in [0.0, at_capacity, 1.26 * at_capacity, 4.0] {
                for units in [3.0, 10.0, 500.0] {
                    let noise = random.sample_iter::<f64, _>(StandardNormal).take(1024);
                    let llrs: Vec<_> = noise.map(|z| (units * (signal + z.clamp(-4.0, 4.0))).round() as i16).collect();
                    let expected = if signal < 4.0 { Spread::White } else { Spread::Saturating };
                    assert_eq!(spread_of::<I>(&llrs, bits * 1024 / 100, 8), expected, "{bits}, {signal}, {units}");
                }
            }
        }
    }
}

/// 256 LLRs: so many `faint` ones, then so many `weak` ones, and the rest of 1000.
fn three_parts(faint: usize, weak: usize) -> [i16; 256] {
    let mut llrs = [1000; 256];
    llrs[..faint].fill(10);
    llrs[faint..][..weak].fill(200);
    llrs
}

on_every_backend! {
    fn each_bound_of_white_noise_is_where_the_table_says<I>(_random) {
        for (faint, weak, block_bits, expected) in [
            (41, 50, 64, Spread::White),
            (44, 50, 64, Spread::Uneven),
            (31, 40, 192, Spread::White),
            (34, 40, 192, Spread::Uneven),
            (28, 32, 64, Spread::White),
            (32, 28, 64, Spread::Uneven),
            (1, 0, 192, Spread::Saturating),
            (2, 0, 192, Spread::Uneven),
            (0, 53, 64, Spread::White),
            (0, 50, 64, Spread::Saturating),
            (0, 27, 192, Spread::White),
            (0, 24, 192, Spread::Saturating),
        ] {
            assert_eq!(spread_of::<I>(&three_parts(faint, weak), block_bits, 8), expected, "{faint}, {weak}, {block_bits}");
        }
        for (largest, expected) in [(4500, Spread::White), (5000, Spread::Saturating)] {
            let mut llrs = three_parts(0, 80);
            llrs[255] = largest;
            assert_eq!(spread_of::<I>(&llrs, 64, 8), expected, "{largest}");
        }
        for (piled_up, next, list_size, expected) in
            [(2, 0, 16, Spread::White), (3, 0, 16, Spread::Saturating), (3, 1, 16, Spread::White), (9, 0, 8, Spread::White)]
        {
            let mut llrs = three_parts(0, 80);
            llrs[100..][..piled_up].fill(2999);
            llrs[100] = -3000;
            llrs[200..][..next].fill(2998);
            assert_eq!(spread_of::<I>(&llrs, 64, list_size), expected, "{piled_up}, {next}, {list_size}");
        }
    }
}

on_every_backend! {
    fn four_hard_decisions_add_up_within_a_byte<I>(random) {
        for block_bits in 1..=256 {
            let magnitude = random.random_range(0.0..15.0_f32).exp2() as i16;
            let (llrs, mut root) = ([magnitude; 256], [0; 256]);
            let gain = gain::of(strength::<I::Samples, u16>(cast_slice(&llrs)), block_bits);
            gain.apply::<I::Samples, u16>(cast_slice(&llrs), &mut root);
            assert!((4..=127 / 4).contains(&root[0]), "{block_bits}, {magnitude}: {}", root[0]);
        }
    }
}

on_every_backend! {
    fn in_16_bits_strong_llrs_saturate_only_if_they_are_sure_or_too_few<I>(_random) {
        // The mean of 15,000 becomes 12.5 steps at 64 bits and 26 at 136, so six finer octaves leave a shift of 4 or 3.
        for (weak, middling, block_bits, shift) in
            [(10, 0, 64, 0), (130, 0, 64, 2), (600, 0, 64, 4), (10, 1, 64, 4), (10, 1, 136, 3), (10, 1, 137, 0)]
        {
            let mut llrs = [30_000_i16; 256];
            llrs[..128].fill(weak);
            llrs[128..][..middling].fill(5000);
            let llrs = cast_slice(&llrs);
            let block = (llrs, strength::<I::Samples, u16>(llrs));
            assert_eq!(wide_shift::<I::Samples>(block, block_bits, Width::Wide, || true), shift, "{weak}, {middling}");
        }
    }
}
