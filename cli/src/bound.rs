//! The meta-converse of Polyanskiy, Poor and Verdú for the binary-input AWGN channel.
//!
//! Let S be the information density of a block, under the output distribution of equally likely
//! inputs. For the threshold t at which P(S ≤ t) is the block error rate, no code has more than
//! 1 / E[exp(-S); S > t] codewords. Both tails come from a saddlepoint expansion about the same tilt.

use std::f64::consts::{LN_2, TAU};

use crate::statistics::gaussian_tail;

/// The BPSK Es/N0, in dB, below which no code of `length` bits carries `payload_bits` at `error_rate`.
///
/// For error rates below one half, and payloads from a few bits to nearly the length.
pub fn least_es_n0(length: usize, payload_bits: usize, error_rate: f64) -> f64 {
    bisect(-40.0, 12.0, |es_n0| {
        let densities = information_densities(es_n0);
        let tails = |tilt| Tails::new(&densities, length as f64, tilt);
        let tilt = bisect(0.0, 1.0, |tilt| tails(tilt).log_miss < error_rate.ln());
        -tails(tilt).log_false_alarm >= payload_bits as f64 * LN_2
    })
}

/// The point between `low` and `high` from which `is_past` holds.
fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = low.midpoint(high);
        *(if is_past(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// One symbol's information density in nats, and its probability, on a grid of the noise.
fn information_densities(es_n0: f64) -> Vec<(f64, f64)> {
    const STEP: f64 = 0.125;
    let amplitude = (2.0 * 10_f64.powf(es_n0 / 10.0)).sqrt();
    // Tilting moves the mass as far as the opposite symbol, so the grid reaches well beyond it.
    let grid = (-160..=80).map(|index| f64::from(index) * STEP);
    grid.map(|noise| {
        let llr = 2.0 * amplitude * (amplitude + noise);
        (LN_2 - (-llr).exp().ln_1p(), STEP * (-noise * noise / 2.0).exp() / TAU.sqrt())
    })
    .collect()
}

/// The logarithms of P(S ≤ t) and E[exp(-S); S > t].
struct Tails {
    log_miss: f64,
    log_false_alarm: f64,
}

impl Tails {
    /// For the t that is the mean of S once its distribution is weighted by exp(-`tilt` S).
    fn new(densities: &[(f64, f64)], length: f64, tilt: f64) -> Self {
        let tilted: Vec<_> =
            densities.iter().map(|&(value, mass)| (value, mass * (-tilt * value).exp())).collect();
        let total: f64 = tilted.iter().map(|(_, mass)| mass).sum();
        let moment = |centre: f64, power| {
            tilted.iter().map(|(value, mass)| mass * (value - centre).powi(power)).sum::<f64>()
                / total
        };
        let mean = moment(0.0, 1);
        let deviation = (length * moment(mean, 2)).sqrt();
        let skewness = length * moment(mean, 3) / deviation.powi(3);
        let exponent = |slope: f64| length * (total.ln() + slope * mean);
        Self {
            log_miss: exponent(tilt) + damped_tail(tilt * deviation, -skewness).ln(),
            log_false_alarm: exponent(tilt - 1.0)
                + damped_tail((1.0 - tilt) * deviation, skewness).ln(),
        }
    }
}

/// E[exp(-`rate` X); X > 0] for a standardised X, to the first term of its Edgeworth series.
fn damped_tail(rate: f64, skewness: f64) -> f64 {
    let gaussian = (rate * rate / 2.0).exp() * gaussian_tail(rate);
    gaussian + skewness / 6.0 * ((rate * rate - 1.0) / TAU.sqrt() - rate.powi(3) * gaussian)
}
