//! What clipping at the median gains on zero-forcing LLRs, and loses on true ones.

use nrpolar::Code;

use super::propagation::Fading::{self, Flat, Rayleigh};
use super::{Link, print_row};
use crate::support::{bch, dci, uci};

/// The block error rates, without the flag and with it, of zero-forcing LLRs and of true ones.
fn error_rates(
    name: &str,
    code: &Code,
    fading: Fading,
    es_n0: f32,
    frames: usize,
) -> [[f64; 2]; 2] {
    let rates = [fading.at(es_n0).zero_forcing(), fading.at(es_n0)].map(|propagation| {
        let rivals = [options!(), options!(unweighted: true)];
        let errors = Link::over(code, propagation).count_errors(&rivals, usize::MAX, frames);
        [0, 1].map(|rival| errors[rival] as f64 / frames as f64)
    });
    let cells = rates.as_flattened().iter().map(|rate| format!("{:.2}%", 100.0 * rate));
    print_row(format!("{name} | {fading} | {es_n0}"), cells);
    rates
}

#[test]
fn the_flag_helps_zero_forcing_llrs_and_harms_true_ones() {
    let [zero_forcing, weighted] =
        error_rates("DCI (39,432)", &dci(39, 432), Rayleigh(24), -5.0, 10_000);
    assert!(3.0 * zero_forcing[1] < zero_forcing[0]);
    assert!(2.0 * weighted[0] < weighted[1] && weighted[1] < zero_forcing[1]);
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn by_code_and_channel() {
    for (name, code, fading, es_n0) in [
        ("BCH", bch(), Rayleigh(36), -8.0),
        ("DCI (39,432)", dci(39, 432), Rayleigh(24), -4.0),
        ("DCI (39,432)", dci(39, 432), Rayleigh(4), -2.0),
        ("DCI (39,108)", dci(39, 108), Rayleigh(6), 7.0),
        ("UCI (32,216)", uci(32, 216), Rayleigh(9), -2.0),
        ("DCI (39,432)", dci(39, 432), Flat, -7.3),
    ] {
        let [zero_forcing, weighted] = error_rates(name, &code, fading, es_n0, 50_000);
        assert!(weighted[0] <= zero_forcing[1]);
    }
}
