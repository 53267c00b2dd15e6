//! How often pure noise passes the CRC, with no limit on false alarms.

use nrpolar::{Code, Options, Rnti, Verdict};

use super::assert_backends_agree;
use super::noise::{Noise, Shape};
use crate::support::{CK, CR, CS, LIST_SIZES, PRECISIONS, STRATEGIES, dci, uci};

/// What the header promises: each of `tries` codewords passes `bits` checks by chance.
fn chance(tries: usize, bits: usize) -> f64 {
    tries as f64 / f64::from(1 << bits)
}

fn checking_bits(code: &Code, options: &Options) -> usize {
    if options.strategy == CK { code.crc_bits() } else { options.check_bits.min(code.crc_bits()) }
}

/// Fails if a count is more than a Poisson variable of this mean reaches once in 10^6.
#[track_caller]
fn assert_at_most(passes: usize, mean: f64, options: &Options) {
    assert!(
        passes as f64 <= mean + 5.0 * mean.sqrt() + 5.0,
        "{passes}, not {mean:.1}: {options:?}"
    );
}

/// Checks the rate at which noise passes the CRC from both sides, so that a decoder that passes nothing
/// fails too.
#[track_caller]
fn check(noise: &mut Noise, code: &Code, options: &Options, promised: f64) {
    let frames = (100.0 / promised) as usize;
    let (passes, frames) =
        noise.passes(code, &options!(*options => crc_only: true), usize::MAX, frames);
    let mean = promised * frames as f64;
    assert_at_most(passes.len(), mean, options);
    // Where CR steers it often removes all of a short list, so less noise gets as far as the checks.
    if options.strategy != CR || options.list_size >= 8 {
        assert!(passes.len() as f64 >= mean / 4.0, "{}, not {mean:.1}: {options:?}", passes.len());
    }
}

#[test]
fn noise_passes_a_uci_crc_once_for_each_path() {
    let noise = &mut Noise::new(Shape::Gaussian);
    for code in [uci(12, 64), uci(20, 64)] {
        for (strategy, check_bits) in [(CK, 21), (CR, 21), (CS, 21), (CR, 5), (CS, 5)] {
            for (list_size, precision) in
                LIST_SIZES.into_iter().flat_map(|l| PRECISIONS.map(|p| (l, p)))
            {
                let options = options!(strategy, check_bits, list_size, precision);
                check(noise, &code, &options, chance(list_size, checking_bits(&code, &options)));
                assert_backends_agree(&code, &options, &noise.frames(&code)[..50]);
            }
        }
    }
}

#[test]
fn check_bits_set_how_often_noise_passes_as_a_dci() {
    let (noise, code) = (&mut Noise::new(Shape::Gaussian), dci(39, 108));
    for strategy in [CR, CS] {
        for list_size in LIST_SIZES {
            for precision in PRECISIONS {
                let options = options!(strategy, list_size, precision, check_bits: 8);
                check(noise, &code, &options, chance(list_size, 8));
                assert_backends_agree(&code, &options, &noise.frames(&code)[..50]);
            }
        }
        check(noise, &code, &options!(strategy, check_bits: 12), chance(8, 12));
    }
}

/// Too rare to measure here, but a few checking bits fewer would show.
#[test]
fn noise_almost_never_passes_as_a_dci() {
    let (noise, code) = (&mut Noise::new(Shape::Gaussian), dci(39, 108));
    for (strategy, precision) in STRATEGIES.into_iter().flat_map(|s| PRECISIONS.map(|p| (s, p))) {
        let options = options!(strategy, precision, crc_only: true);
        let (passes, frames) = noise.passes(&code, &options, usize::MAX, 1 << 18);
        let promised = chance(8, checking_bits(&code, &options));
        assert_at_most(passes.len(), promised * frames as f64, &options);
    }
}

#[test]
fn each_rnti_and_the_adaptive_try_add_their_share() {
    let (noise, code) = (&mut Noise::new(Shape::Gaussian), dci(39, 108));
    let rntis: Vec<u16> = (0..256).map(|index| 251 * index).collect();
    for strategy in STRATEGIES {
        let options = options!(strategy, check_bits: 0, rnti: Rnti::Recover);
        check(noise, &code, &options, chance(8, 8));
    }
    check(
        noise,
        &code,
        &options!(strategy: CS, check_bits: 0, rnti: Rnti::AnyOf(&rntis)),
        chance(8 * 256, 16),
    );
    check(noise, &uci(20, 64), &options!(adaptive: true), chance(8 + 1, 11));
}

#[test]
fn without_check_bits_noise_passes_but_is_marked_unchecked() {
    for (strategy, least_share) in [(CR, 0.9), (CS, 1.0)] {
        let options = options!(strategy, check_bits: 0);
        let code = Code::mother(128, 40, 24).unwrap();
        let (passes, frames) =
            Noise::new(Shape::Gaussian).passes(&code, &options, usize::MAX, 4096);
        assert!(passes.len() as f64 >= least_share * frames as f64, "{} of {frames}", passes.len());
        assert!(passes.iter().all(|outcome| outcome.verdict == Verdict::Unchecked));
    }
}
