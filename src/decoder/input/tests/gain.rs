use rand::Rng;
use rand_distr::StandardNormal;
use wide::bytemuck::cast_slice;

use super::super::Width;
use super::super::gain::{Choice, STEPS_PER_NAT, choose, total_steps, wide_shift};
use super::super::magnitudes::strength;
use super::super::scaling::Gain;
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

fn choice_for<I: Isa>(llrs: &[i16], block_bits: u32) -> Choice {
    let llrs = cast_slice(llrs);
    choose::<I::Samples, u16>(llrs, strength::<I::Samples, u16>(llrs), block_bits, false)
}

on_every_backend! {
    fn white_noise_keeps_its_first_gain<I>(random) {
        for bits in RATES_IN_HUNDREDTHS.step_by(4) {
            let mean = mean_at_capacity(f64::from(bits) / 100.0);
            // Noise alone, at capacity, and 9 dB above.
            for signal in [0.0, mean, mean * 8_f64.sqrt()] {
                let noise = random.sample_iter::<f64, _>(StandardNormal).take(1024);
                let llrs: Vec<_> = noise.map(|z| (500.0 * (signal + z * (2.0 * mean).sqrt())) as i16).collect();
                let choice = choice_for::<I>(&llrs, bits * 1024 / 100);
                assert!(choice.is_in_nats && choice.longest_list() >= 32, "{bits}, {signal}: {choice:?}");
            }
        }
    }
}

on_every_backend! {
    fn four_hard_decisions_add_up_within_a_byte<I>(random) {
        for block_bits in 1..=256 {
            let magnitude = random.random_range(0.0..15.0_f32).exp2() as i16;
            let (llrs, mut root) = ([magnitude; 256], [0; 256]);
            let choice = choice_for::<I>(&llrs, block_bits);
            assert!(choice.is_in_nats && choice.longest_list() == 8, "{block_bits}, {magnitude}");
            choice.gain.apply::<I::Samples, u16>(cast_slice(&llrs), &mut root);
            assert!((4..=127 / 4).contains(&root[0]), "{block_bits}, {magnitude}: {}", root[0]);
        }
    }
}

on_every_backend! {
    fn fewer_than_k_strong_llrs_do_not_set_the_gain<I>(_random) {
        let mut llrs = [100; 256];
        llrs[..8].fill(i16::MAX);
        let choice = choice_for::<I>(&llrs, 64);
        // The first gain is 12.5 steps for a mean of 1121, and it takes 10.9 steps to be strong.
        let first = Gain::of_ratio(25 * 128, 248 * 100 + 8 * 32767);
        let gain = first.doubled().doubled().doubled().doubled();
        assert_eq!((choice.gain, choice.is_in_nats), (gain, false));
    }
}

/// `count` LLRs of the `weak` magnitude, then `middling` of 300, and the rest of 256 `strong`.
fn three_parts((count, weak): (usize, i16), middling: usize, strong: i16) -> [i16; 256] {
    let mut llrs = [strong; 256];
    llrs[..count].fill(weak);
    llrs[count..][..middling].fill(300);
    llrs
}

on_every_backend! {
    fn a_weak_part_is_a_tenth_of_the_block_or_a_quarter_of_the_middling_llrs<I>(_random) {
        for (weak, middling, strong, has_a_weak_part) in [
            ((26, 10), 120, 2000, true),
            ((25, 10), 120, 2000, false),
            ((11, 10), 40, 2000, true),
            ((10, 10), 40, 2000, false),
            ((128, 200), 0, 2000, false),
            // A step of under two units still rounds 1 and 2 alike, and one of a unit rounds nothing.
            ((64, 1), 0, 20, true),
            ((64, 1), 0, 8, false),
        ] {
            let choice = choice_for::<I>(&three_parts(weak, middling, strong), 64);
            assert_eq!(choice.longest_list() == 0, has_a_weak_part, "{weak:?}, {middling}, {strong}");
        }
    }
}

on_every_backend! {
    fn a_clipped_block_with_fewer_than_k_strong_llrs_takes_16_bits<I>(_random) {
        let llrs = three_parts((0, 0), 64, 2000);
        for (block_bits, longest_list) in [(192, 8), (193, 0)] {
            let choice = choice_for::<I>(&llrs, block_bits);
            assert_eq!((choice.longest_list(), choice.is_in_nats), (longest_list, true));
        }
    }
}

on_every_backend! {
    fn strong_llrs_that_are_only_a_few_too_few_keep_their_gain<I>(_random) {
        let llrs = three_parts((156, 10), 0, 2000);
        for (block_bits, is_in_nats) in [(108, true), (109, false)] {
            assert_eq!(choice_for::<I>(&llrs, block_bits).is_in_nats, is_in_nats, "{block_bits}");
        }
    }
}

on_every_backend! {
    fn small_integers_stay_exact_at_a_high_rate<I>(_random) {
        for (strong, steps_a_unit) in [(38, 1), (20, 2)] {
            let choice = choice_for::<I>(&three_parts((128, 1), 0, strong), 192);
            assert_eq!(choice.gain, Gain::of_ratio(steps_a_unit, 1), "{strong}");
        }
    }
}

on_every_backend! {
    fn only_sure_llrs_saturate_for_a_weak_part_in_16_bits<I>(_random) {
        // The mean of 15,000 becomes 12.5 steps, so six finer octaves leave a shift of 4.
        for (weak, middling, shift) in [(10, 0, 0), (130, 0, 2), (600, 0, 4), (10, 1, 4)] {
            let mut llrs = three_parts((128, weak), 0, 30_000);
            llrs[128..][..middling].fill(5000);
            let choice = choice_for::<I>(&llrs, 64);
            let found = wide_shift::<I::Samples>(choice, Width::Wide, cast_slice(&llrs), 256);
            assert_eq!(found, shift, "{weak}, {middling}");
        }
    }
}

on_every_backend! {
    fn clipped_llrs_get_less_gain_and_for_a_long_list_16_bits<I>(_random) {
        for (largest, is_repeated, is_clipped) in
            [(150, false, true), (151, false, false), (276, true, true), (277, true, false)]
        {
            let mut llrs = [100_i16; 256];
            llrs[255] = largest;
            let (llrs, total) = (cast_slice(&llrs), 255 * 100 + largest as u32);
            let choice = choose::<I::Samples, u16>(llrs, strength::<I::Samples, u16>(llrs), 128, is_repeated);
            let steps = if is_clipped { 15 } else { 24 };
            assert_eq!(choice.gain, Gain::of_ratio(steps * 256, total), "{largest}");
            assert_eq!(choice.longest_list() == 8, is_clipped, "{largest}");
        }
    }
}
