//! `simulate` over Rayleigh block fading, and on noise alone.

use nrpolar_cli::simulation::fading::{Demapping, Fading};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::simulate::{number, simulate};
use crate::support::run;

fn zeros_through(fading: Fading, amplitude: f32, count: usize) -> Vec<f32> {
    let mut llrs = vec![0.0; count];
    fading.transmit(
        amplitude,
        &vec![0; count],
        &mut llrs,
        &mut Xoshiro256PlusPlus::seed_from_u64(1),
    );
    llrs
}

#[test]
fn the_llrs_are_those_of_a_rayleigh_channel() {
    const COUNT: usize = 400_000;
    // At an Es/N0 of 2.
    let llrs = |demapping| zeros_through(Fading { blocks: COUNT, demapping }, 2.0, COUNT);
    let mean = |llrs: &[f32], of: fn(f32) -> f32| {
        llrs.iter().map(|&llr| f64::from(of(llr))).sum::<f64>() / COUNT as f64
    };
    let (weighted, forced) = (llrs(Demapping::True), llrs(Demapping::ZeroForcing));
    let error_rate = (1.0 - (2.0_f64 / 3.0).sqrt()) / 2.0;
    for measured in [
        mean(&weighted, |llr| f32::from(llr < 0.0)),
        mean(&forced, |llr| f32::from(llr < 0.0)),
        // A true LLR knows how often it is wrong.
        mean(&weighted, |llr| 1.0 / (1.0 + (4.0 * llr.abs()).exp())),
        // Zero forcing leaves the noise even about the symbol.
        mean(&forced, |llr| f32::from(llr > 4.0)),
    ] {
        assert!((measured - error_rate).abs() < 0.002, "{measured} against {error_rate}");
    }
}

#[test]
fn a_block_has_one_gain() {
    let llrs = zeros_through(Fading { blocks: 3, demapping: Demapping::True }, 1e6, 108);
    let changes: Vec<_> =
        (1..108).filter(|&at| (llrs[at] / llrs[at - 1] - 1.0).abs() > 1e-3).collect();
    assert_eq!(changes, [36, 72]);
}

#[test]
fn diversity_helps_and_zero_forcing_hurts() {
    let rate = |flags| {
        let code = "--channel dci --payload-bits 39 --coded-bits 432 --strategy ck";
        number(
            &simulate(&format!("simulate {code} --es-n0 -3 --errors 300 --fading-blocks {flags}"))
                [0],
            "bler",
        )
    };
    // One block is lost when it falls below the code's threshold in white noise, near -10 dB.
    let (flat, diverse) = (rate("1"), rate("6"));
    assert!((0.13..0.24).contains(&flat) && diverse < flat / 5.0, "{flat} and {diverse}");
    let (forced, clipped) =
        (rate("6 --llrs zero-forcing"), rate("6 --llrs zero-forcing --unweighted"));
    assert!(diverse < clipped && clipped < forced, "{diverse}, {clipped} and {forced}");
}

#[test]
fn noise_alone_counts_false_alarms() {
    let row = |flags| {
        let code = "--channel uci --payload-bits 12 --coded-bits 64 --strategy ck";
        simulate(&format!("simulate {code} --noise-only --errors 400 {flags}")).remove(0)
    };
    let alone = row("--list-size 1 --crc-only");
    assert!((number(&alone, "bler") * 64.0 - 1.0).abs() < 0.2, "{alone:?}");
    assert_eq!(
        [&alone["undetected"], &alone["snr_scale"], &alone["snr_db"]],
        [&alone["errors"], "noise only", ""]
    );

    // The list gives noise eight tries, and the library's default limit takes them back.
    assert!(number(&row("--crc-only"), "bler") * 64.0 > 4.0);
    assert!(number(&row(""), "bler") * 64.0 < 1.2);

    let limited = row("--max-false-alarm 0.004 --fading-blocks 4 --llrs zero-forcing");
    assert!(number(&limited, "bler") < 0.008, "{limited:?}");
    assert_eq!(
        ["max_false_alarm", "fading_blocks", "llrs"].map(|name| &limited[name]),
        ["0.004", "4", "zero-forcing"]
    );
}

#[test]
fn flags_that_cannot_go_together_are_named() {
    for (flags, cause) in [
        ("--es-n0 0 --llrs zero-forcing", "--fading-blocks"),
        ("--es-n0 0 --fading-blocks 865", "at most the 864 coded bits"),
        ("--es-n0 0 --noise-only", "cannot be used with"),
    ] {
        run(&format!("simulate --channel bch {flags}")).is_refused(cause);
    }
}
