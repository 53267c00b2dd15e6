//! Weighs the codewords that several payload sizes or scramblings find in one frame.
//!
//! Each LLR's sign is turned by the codeword's bit, so that agreement is positive. Taken as Gaussian,
//! n such values of variance v have a log-likelihood of -n/2 ln(v), whatever their scale.

use std::f64::consts::LN_2;

/// A codeword fits clearly better if it leads by this many nats, or odds of 55 to 1.
pub(super) const CLEAR_LEAD: f64 = 4.0;
/// LLRs are clipped at this many times their median magnitude, so that one impulse cannot decide.
const CLIP: f64 = 4.0;
/// A clean frame has no variance. It is given this share of its power, to keep the logarithm finite.
const LEAST_VARIANCE: f64 = 1e-6;

/// A frame's LLRs, clipped, and with 0 for NaN.
pub(super) struct Evidence(Vec<f64>);

/// How well one codeword explains a frame.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// In nats, up to a constant of the frame.
    likelihood: f64,
    payload_bits: usize,
}

impl Evidence {
    /// Unweighted LLRs are clipped at the median itself, as the library clips them.
    pub(super) fn new(llrs: &[f32], is_unweighted: bool) -> Self {
        let finite = |&llr: &f32| if llr.is_nan() { 0.0 } else { llr.clamp(f32::MIN, f32::MAX) };
        let llrs: Vec<f64> = llrs.iter().map(finite).map(f64::from).collect();
        let mut sizes: Vec<_> = llrs.iter().map(|llr| llr.abs()).filter(|&llr| llr > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
        let limit = if is_unweighted { median } else { CLIP * median };
        Self(llrs.into_iter().map(|llr| llr.clamp(-limit, limit)).collect())
    }

    /// `codeword` has a byte for each LLR.
    pub(super) fn fit(&self, codeword: &[u8], payload_bits: usize) -> Fit {
        self.fit_of_sum(signed_sum(&self.0, codeword), payload_bits)
    }

    /// For a frame that is not laid out as the encoder's output, where the library's figure must do.
    pub(super) fn fit_of_mismatch(&self, mismatch: f32, payload_bits: usize) -> Fit {
        self.fit_of_sum(magnitude(&self.0) * (1.0 - 2.0 * f64::from(mismatch)), payload_bits)
    }

    /// Whether the second half of the frame agrees with the codeword less than half as well as the first.
    pub(super) fn fills_only_first_half(&self, codeword: &[u8]) -> bool {
        let middle = codeword.len() / 2;
        let [first, second] = [0..middle, middle..codeword.len()].map(|half| {
            let llrs = &self.0[half.clone()];
            signed_sum(llrs, &codeword[half]) / magnitude(llrs).max(f64::MIN_POSITIVE)
        });
        second < first / 2.0
    }

    fn fit_of_sum(&self, signed_sum: f64, payload_bits: usize) -> Fit {
        let count = self.0.iter().filter(|&&llr| llr != 0.0).count() as f64;
        let power = self.0.iter().map(|llr| llr * llr).sum::<f64>() / count;
        let variance = (power - (signed_sum / count).powi(2)).max(LEAST_VARIANCE * power);
        Fit { likelihood: -count / 2.0 * variance.ln(), payload_bits }
    }
}

impl Fit {
    /// Whether this leads by over `margin` nats, both as it is and once its size is paid for.
    pub(super) fn beats(self, other: Self, margin: f64) -> bool {
        self.likelihood > other.likelihood + margin && self.score() > other.score() + margin
    }

    /// Whether this may be what was sent, in place of `best`. A codeword that is valid at two sizes
    /// has the very same likelihood at both.
    pub(super) fn rivals(self, best: Self) -> bool {
        self.likelihood == best.likelihood || self.score() + CLEAR_LEAD >= best.score()
    }

    /// Each payload bit doubles the codewords that could fit by chance, and so costs ln 2 nats.
    fn score(self) -> f64 {
        self.likelihood - self.payload_bits as f64 * LN_2
    }
}

fn signed_sum(llrs: &[f64], codeword: &[u8]) -> f64 {
    llrs.iter().zip(codeword).map(|(&llr, &bit)| if bit == 0 { llr } else { -llr }).sum()
}

fn magnitude(llrs: &[f64]) -> f64 {
    llrs.iter().map(|llr| llr.abs()).sum()
}
