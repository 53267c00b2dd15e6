//! The SNRs at which floating-point min-sum SCL has a block error rate of 1e-3, as R. Maunder
//! published them with polar-3gpp-matlab.

use nrpolar::Channel::{self, Bch, Dci, Uci};
use nrpolar::{Code, Precision};

use super::{Link, print_row};
use crate::support::shared;

/// Channel, A, G, list size, and the Es/N0 of QPSK in dB.
type Point = (Channel, usize, usize, usize, f32);

const POINTS: [Point; 21] = [
    (Bch, 32, 864, 1, -5.16),
    (Bch, 32, 864, 2, -6.24),
    (Bch, 32, 864, 4, -6.83),
    (Bch, 32, 864, 8, -7.23),
    (Bch, 32, 864, 16, -7.44),
    (Dci, 12, 108, 8, 0.63),
    (Dci, 40, 108, 8, 3.85),
    (Dci, 20, 216, 8, -1.70),
    (Dci, 96, 216, 8, 3.25),
    (Dci, 40, 432, 8, -3.49),
    (Dci, 128, 432, 8, 0.47),
    (Dci, 64, 864, 8, -5.22),
    (Dci, 12, 1728, 8, -11.91),
    (Dci, 40, 1728, 8, -9.62),
    (Uci, 12, 54, 8, 0.92),
    (Uci, 16, 432, 8, -7.75),
    (Uci, 32, 108, 8, 1.60),
    (Uci, 64, 216, 8, 0.72),
    (Uci, 256, 864, 8, -0.35),
    (Uci, 20, 3456, 8, -15.49),
    (Uci, 512, 1728, 8, -0.24),
];

const BOUND: f64 = 1.4e-3;

fn error_rates(point: Point, precisions: &[Precision], frames: usize) -> Vec<f64> {
    let (channel, a, g, list_size, qpsk_es_n0) = point;
    let code = Code::new(channel, a, g).unwrap();
    let rivals: Vec<_> = precisions
        .iter()
        .map(|&precision| options!(list_size, precision, crc_only: true))
        .collect();
    // A QPSK symbol is two of BPSK, each with half the energy.
    let errors = Link::new(&code, qpsk_es_n0 - 3.01).count_errors(&rivals, usize::MAX, frames);
    errors.into_iter().map(|errors| errors as f64 / frames as f64).collect()
}

fn check(channel: Channel, a: usize, list_size: usize) {
    let point =
        POINTS.into_iter().find(|point| (point.0, point.1, point.3) == (channel, a, list_size));
    let rate = error_rates(point.unwrap(), &[Precision::Auto], 300_000)[0];
    println!("{point:?}: {rate:.2e}");
    // Far below the published rate, the noise would be wrong, not the decoder good.
    assert!((2e-4..=BOUND).contains(&rate));
}

#[test]
fn bch() {
    check(Bch, 32, 8);
}

#[test]
fn punctured_dci() {
    check(Dci, 20, 8);
}

#[test]
fn shortened_dci() {
    check(Dci, 96, 8);
}

#[test]
fn uci_with_crc11() {
    check(Uci, 32, 8);
}

#[test]
fn uci_with_parity_checks() {
    check(Uci, 12, 8);
}

#[test]
fn the_points_are_the_published_ones() {
    let Some(rows) = shared::rows("published/snr_for_bler.txt") else { return };
    let ours = POINTS.map(|(channel, a, g, list_size, es_n0)| {
        format!("{channel:?} {a} {g} {list_size} {es_n0:.2}").to_lowercase()
    });
    assert_eq!(rows.iter().map(|row| row.join(" ")).collect::<Vec<_>>(), ours);
}

#[test]
#[ignore = "takes minutes"]
fn every_point() {
    let mut worst = 0.0_f64;
    for point @ (channel, a, g, list_size, es_n0) in POINTS {
        let rates = error_rates(point, &[Precision::Auto, Precision::I16], 500_000);
        let name = format!("{channel:?} ({a},{g}) | {list_size} | {es_n0:.2}").to_uppercase();
        print_row(name, rates.iter().map(|rate| format!("{:.2}", 1e3 * rate)));
        worst = worst.max(rates[0]);
    }
    assert!(worst <= BOUND);
}
