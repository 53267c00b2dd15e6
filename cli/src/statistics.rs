//! What counts of errors say about error rates.

/// The standard deviations that cover 95% of a Gaussian.
pub const Z_95: f64 = 1.959_964;

/// Q(x): the probability that a standard Gaussian exceeds `x`.
pub fn gaussian_tail(x: f64) -> f64 {
    libm::erfc(x / std::f64::consts::SQRT_2) / 2.0
}

/// Wilson's 95% confidence interval of a rate.
pub fn confidence_interval(errors: u64, frames: u64) -> (f64, f64) {
    let (errors, frames, z_squared) = (errors as f64, frames as f64, Z_95 * Z_95);
    let spread = Z_95 * (errors * (frames - errors) / frames + z_squared / 4.0).sqrt();
    let centre = errors + z_squared / 2.0;
    let low = if errors == 0.0 { 0.0 } else { (centre - spread) / (frames + z_squared) };
    (low, ((centre + spread) / (frames + z_squared)).min(1.0))
}

/// One point of an error-rate curve.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub snr: f64,
    pub errors: u64,
    pub frames: u64,
}

impl Sample {
    pub fn rate(&self) -> f64 {
        self.errors as f64 / self.frames as f64
    }
}

/// A value, and half the width of its 95% confidence interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub margin: f64,
}

impl Estimate {
    /// The difference. The margin is for independent estimates; on shared frames it is too wide.
    pub fn minus(self, other: Self) -> Self {
        Self { value: self.value - other.value, margin: self.margin.hypot(other.margin) }
    }
}

/// The SNR at which a curve first falls below `rate`, by interpolating the rate's logarithm.
pub fn crossing(curve: &[Sample], rate: f64) -> Option<Estimate> {
    let pair = curve.windows(2).find(|pair| pair[0].rate() >= rate && pair[1].rate() < rate)?;
    let (above, below) = (pair[0], pair[1]);
    let (step, fall) = (below.snr - above.snr, (above.rate() / below.rate()).ln());
    let share = (above.rate() / rate).ln() / fall;
    // The logarithm of a count has a variance of one over the count.
    let variance =
        (1.0 - share).powi(2) / above.errors as f64 + share.powi(2) / below.errors as f64;
    let margin = Z_95 * variance.sqrt() * step / fall;
    (below.errors > 0).then_some(Estimate { value: above.snr + share * step, margin })
}
