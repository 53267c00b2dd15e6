//! Raw numbers that were written big-endian are named as such, and little-endian ones never are.

use nrpolar_cli::input::{Format, Settings, read_frames};
use rand::prelude::*;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::reading::assert_refused;
use crate::samples::{SETTINGS, binary};
use crate::support::{encoded, feed, with_noise};

const UCI: &str = "--channel uci --payload-bits 32 --coded-bits 128";

fn llrs(deviation: f32, scale: f32) -> Vec<Vec<f32>> {
    let noisy = with_noise(encoded(&format!("{UCI} c0ffee12")), deviation, 1);
    vec![noisy.into_iter().map(|llr| llr * scale).collect()]
}

#[test]
fn big_endian_floats_are_refused_at_any_scale() {
    for deviation in [0.0, 8.0] {
        for scale in [1.0, 0.5, 0.05, 0.005, 0.035_355, 1e-20, 3e20] {
            let llrs = llrs(deviation, scale);
            for (format, bytes) in [
                (Format::F32, binary(&llrs, f32::to_be_bytes)),
                (Format::F64, binary(&llrs, |llr| f64::from(llr).to_be_bytes())),
            ] {
                let settings = Settings { frame_length: 128, format: Some(format), ..SETTINGS };
                let after_silence = [vec![0; bytes.len()], bytes.clone()].concat();
                let line = |line: &[u8]| line.iter().map(|byte| format!("{byte:02x} ")).collect();
                let dump = bytes.chunks(16).map(line).collect::<Vec<String>>().join("\n");
                for file in [bytes, after_silence, dump.into()] {
                    assert_refused(file, settings, "its byte order looks big-endian");
                }
            }
        }
    }
}

#[test]
fn big_endian_integers_decode_if_they_are_small_and_are_named_if_they_fail() {
    for (scale, status) in [(1.0, 0), (23.0, 1)] {
        let llrs = llrs(8.0, scale);
        for (format, bytes) in [
            ("i16", binary(&llrs, |llr| (llr as i16).to_be_bytes())),
            ("i32", binary(&llrs, |llr| (llr as i32).to_be_bytes())),
        ] {
            let run = feed(&format!("decode {UCI} --format {format}"), bytes);
            assert_eq!(run.status, status, "{format}: {}", run.stderr);
            assert_eq!(run.stdout.contains("payload=c0ffee12"), status == 0);
            assert_eq!(run.stderr.contains("big-endian"), status == 1, "{format}: {}", run.stderr);
        }
    }
}

#[test]
fn little_endian_numbers_are_not_taken_for_big_endian_ones() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..6000 {
        let frame_length = [18, 32, 108][round % 3];
        // The all-zero codeword has one sign, and rounded LLRs have few mantissas.
        let (is_all_zero, is_rounded) = (random.random_bool(0.3), random.random_bool(0.5));
        let deviation = *[0.0, 0.4, 1.0, 4.0].choose(&mut random).unwrap();
        let scale = 10_f32.powf(random.random_range(-30.0..30.0));
        let mut llr = |_| {
            let sent = if is_all_zero || random.random() { 4.0 } else { -4.0 };
            let llr: f32 = sent + deviation * random.sample::<f32, _>(StandardNormal);
            if is_rounded { llr.round() } else { llr }
        };
        let frame = vec![(0..frame_length).map(&mut llr).collect::<Vec<_>>()];
        let scaled = vec![frame[0].iter().map(|llr| llr * scale).collect()];
        for (format, bytes) in [
            (Format::F32, binary(&scaled, f32::to_le_bytes)),
            (Format::F64, binary(&scaled, |llr| f64::from(llr).to_le_bytes())),
            (Format::I16, binary(&frame, |llr| ((llr * 256.0) as i16).to_le_bytes())),
        ] {
            let settings = Settings { frame_length, format: Some(format), ..SETTINGS };
            let result = format!("{:?}", read_frames(&bytes[..], settings, &mut |_| Ok(())));
            assert!(!result.contains("big-endian"), "{format:?}, {scale}: {frame:?}");
        }
    }
}
