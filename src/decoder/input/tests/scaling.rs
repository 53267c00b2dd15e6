use rand::Rng;
use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::super::scaling::{Gain, scale_widely};
use super::{as_bytes, leaning, on_every_backend};

/// Rounded half away from 0, but not to 0, and saturated.
fn scaled(value: i16, gain: f64, limit: f64) -> i16 {
    (f64::from(value.unsigned_abs()) * gain).round().clamp(1.0, limit) as i16 * value.signum()
}

on_every_backend! {
    fn bytes_scale_as_in_plain_code_from_either_width<I>(random) {
        // From 5 steps for the greatest byte to 30 for the least.
        for in_128ths in (5..=300).chain([1000, 30 * 128]) {
            let (gain, values) = (Gain::of_ratio(in_128ths, 128), leaning(256, -128, 127, random));
            let plain = |&value| scaled(value, f64::from(in_128ths) / 128.0, 127.0) as i8;
            let expected: Vec<i8> = values.iter().map(plain).collect();
            let mut roots = [[0_i8; 256]; 2];
            gain.apply::<I::Samples, u8>(cast_slice(&as_bytes(&values)), cast_slice_mut(&mut roots[0]));
            gain.apply::<I::Samples, u16>(cast_slice(&values), cast_slice_mut(&mut roots[1]));
            assert!(roots.iter().all(|root| *root == *expected), "{in_128ths} / 128");
        }
    }
}

on_every_backend! {
    fn wide_llrs_scale_as_in_plain_code<I>(random) {
        for _ in 0..500 {
            // A gain above 1/32 is rounded to whole 128ths.
            let factor = random.random_range(2.4..16.9_f32).exp2() as u32;
            let rounded = if factor < 1024 { factor } else { (factor + 128) / 256 * 256 };
            let gain = Gain::of_ratio(factor, 1 << 15);
            let values = leaning(64, -i16::MAX, i16::MAX, random);
            let mut root = [0_i8; 64];
            gain.apply::<I::Samples, u16>(cast_slice(&values), cast_slice_mut(&mut root));
            let plain = |&value| scaled(value, f64::from(rounded) / 32768.0, 127.0) as i8;
            assert_eq!(root[..], values.iter().map(plain).collect::<Vec<_>>(), "{factor}");
        }
    }
}

on_every_backend! {
    fn a_wide_root_is_only_ever_divided_by_a_power_of_two<I>(random) {
        for shift in 0..13 {
            let (values, mut root) = (leaning(64, -i16::MAX, i16::MAX, random), [0_i16; 64]);
            scale_widely::<I::Samples>(shift, cast_slice(&values), cast_slice_mut(&mut root));
            let factor = 1.0 / f64::from(1 << shift);
            let expected: Vec<_> = values.iter().map(|&value| scaled(value, factor, 8191.0)).collect();
            assert_eq!(root[..], expected, "{factor}");
        }
    }
}
