//! The saddlepoint approximation against the bound itself, worked out by convolution.

use std::f64::consts::{LN_2, TAU};

use nrpolar_cli::bound::least_es_n0;

/// The grid of the information density, in nats.
const STEP: f64 = 1.0 / 32.0;

/// Probabilities on consecutive grid points.
struct Distribution {
    first: i64,
    masses: Vec<f64>,
}

impl Distribution {
    /// ln(p(y | 0) / p(y)) for one symbol, each y shared between its two nearest grid points.
    fn of_symbol(es_n0: f64) -> Self {
        const FIRST: i64 = -4096;
        let variance = 0.5 / 10_f64.powf(es_n0 / 10.0);
        let density =
            |offset: f64| (-offset * offset / (2.0 * variance)).exp() / (TAU * variance).sqrt();
        let width = variance.sqrt() / 1000.0;
        let mut masses = vec![0.0; 4200];
        for y in (-8000..=8000).map(|index| 1.0 + f64::from(index) * width) {
            let (zero, one) = (density(y - 1.0), density(y + 1.0));
            let place = (2.0 * zero / (zero + one)).ln() / STEP - FIRST as f64;
            masses[place as usize] += zero * width * (1.0 - place.fract());
            masses[place as usize + 1] += zero * width * place.fract();
        }
        Self::trimmed(FIRST, &masses)
    }

    fn trimmed(first: i64, masses: &[f64]) -> Self {
        let start = masses.iter().position(|&mass| mass > 1e-15).unwrap();
        let end = masses.iter().rposition(|&mass| mass > 1e-15).unwrap();
        Self { first: first + start as i64, masses: masses[start..=end].to_vec() }
    }

    /// Of the sum of two independent draws.
    fn doubled(self) -> Self {
        let mut sums = vec![0.0; 2 * self.masses.len()];
        for (shift, left) in self.masses.iter().enumerate() {
            sums[shift..]
                .iter_mut()
                .zip(&self.masses)
                .for_each(|(sum, right)| *sum += left * right);
        }
        Self::trimmed(2 * self.first, &sums)
    }
}

/// -log2 of the Neyman-Pearson test's false-alarm probability, when it misses at `error_rate`.
fn most_bits(length: usize, es_n0: f64, error_rate: f64) -> f64 {
    let block = (0..length.ilog2()).fold(Distribution::of_symbol(es_n0), |sum, _| sum.doubled());
    let (mut to_miss, mut false_alarm) = (error_rate, 0.0);
    for (point, &mass) in (block.first..).zip(&block.masses) {
        let missed = mass.min(to_miss);
        to_miss -= missed;
        false_alarm += (mass - missed) * (-point as f64 * STEP).exp();
    }
    -false_alarm.ln() / LN_2
}

#[test]
fn the_approximation_is_within_a_hundredth_of_a_decibel() {
    for (length, bits) in [(128, 12), (128, 88), (256, 128), (512, 12), (512, 32), (512, 140)] {
        for error_rate in [1e-1, 1e-3, 1e-4] {
            let es_n0 = least_es_n0(length, bits, error_rate);
            let [below, above] =
                [-0.01, 0.01].map(|off| most_bits(length, es_n0 + off, error_rate));
            let case = format!("({length},{bits}) at {error_rate}: {below} to {above} bits");
            assert!((below..above).contains(&(bits as f64)), "{case}");
        }
    }
}
