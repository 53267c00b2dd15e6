//! Tests that count over many frames. `--nocapture` shows their counts.
//!
//! Decoders that are compared get the same frames, so most of the chance cancels. Each test runs until
//! it has enough events for its bound, and `NRPOLAR_SEED` draws other frames.

mod busy_slots;
mod combining;
mod comparison;
mod default_limit;
mod fading;
mod false_alarm_limit;
mod false_alarms;
mod fixed_point;
mod linked;
mod neighbours;
mod noise;
mod paper;
mod propagation;
mod published;
mod random_case;
mod receiver_options;
mod saturation;
mod shortcut;
mod strategy_tables;
mod strong_neighbours;
mod unweighted;
mod width_survey;

use nrpolar::{Code, Llr, Options, Precision};

use crate::support::receiver::backends;
use crate::support::{Message, Random, Received, Receiver, bch, dci, random, uci};
use propagation::{Fading, Propagation};

/// The frames of one call.
const BATCH: usize = 200;

/// Random messages through a channel.
struct Link<'c> {
    code: &'c Code,
    propagation: Propagation,
    random: Random,
    frames: usize,
}

struct Batch<'c> {
    messages: Vec<Message<'c>>,
    samples: Vec<Vec<f32>>,
}

impl<'c> Link<'c> {
    /// In white noise, at this Es/N0 of BPSK, in dB.
    fn new(code: &'c Code, es_n0: f32) -> Self {
        Self::over(code, Fading::Flat.at(es_n0))
    }

    fn over(code: &'c Code, propagation: Propagation) -> Self {
        Self { code, propagation, random: random(), frames: 0 }
    }

    fn send(&mut self) -> Batch<'c> {
        let random = &mut self.random;
        let messages: Vec<_> = (0..BATCH).map(|_| Message::random(self.code, random)).collect();
        let samples = messages.iter().map(|sent| self.propagation.receive(sent, random)).collect();
        self.frames += BATCH;
        Batch { messages, samples }
    }

    /// The block errors under each of `rivals`, on the same frames, until the first has `enough` or
    /// `most_frames` have gone.
    fn count_errors(
        &mut self,
        rivals: &[Options],
        enough: usize,
        most_frames: usize,
    ) -> Vec<usize> {
        let mut receiver = Receiver::fastest(Precision::Auto);
        let mut errors = vec![0; rivals.len()];
        while errors[0] < enough && self.frames < most_frames {
            let batch = self.send();
            for (errors, options) in errors.iter_mut().zip(rivals) {
                receiver.precision = options.precision;
                *errors += batch.errors(&receiver.decode_batch(self.code, options, &batch.samples));
            }
        }
        errors
    }

    /// As `count_errors`, failing if the first rival is too good to give `enough`.
    fn errors_until(&mut self, rivals: &[Options], enough: usize) -> Vec<usize> {
        let errors = self.count_errors(rivals, enough, 1000 * enough);
        assert!(errors[0] >= enough, "only {} errors in {} frames", errors[0], self.frames);
        errors
    }
}

impl Batch<'_> {
    /// Frames that were lost, or that gave a wrong payload.
    fn errors(&self, results: &[Received]) -> usize {
        results.iter().zip(&self.messages).filter(|(received, sent)| !received.is(sent)).count()
    }
}

/// Counting takes the fastest backend. This shows that the others would count the same.
fn assert_backends_agree<T: Llr>(code: &Code, options: &Options, frames: &[impl AsRef<[T]>]) {
    let decode =
        |backend| Receiver::new(backend, options.precision).decode_batch(code, options, frames);
    let results: Vec<_> = backends().map(decode).collect();
    assert!(results.iter().all(|result| *result == results[0]), "{options:?}");
}

/// Moves `propagation` to the Es/N0 at which about 1% of the frames are lost, by ever shorter strides. `losses` counts
/// them in a fresh batch of 50.
fn find_operating_point(
    propagation: &mut Propagation,
    batches: i32,
    mut losses: impl FnMut(Propagation) -> usize,
) {
    for batch in 0..batches {
        let stride = 3.0 * 0.94_f32.powi(batch) + 4.0 / (batch + 20) as f32;
        propagation.es_n0 += stride * (losses(*propagation).min(2) as f32 - 0.5);
    }
}

/// The Es/N0 at which BPSK could just carry the code's rate, were it Gaussian.
fn capacity(code: &Code) -> f32 {
    let rate = code.block_bits() as f32 / code.block_coded_bits() as f32;
    10.0 * ((4_f32.powf(rate) - 1.0) / 2.0).log10()
}

/// Whether a `count` is more than chance would make of this `mean`, by three standard deviations.
fn clearly_exceeds(count: usize, mean: f64) -> bool {
    count as f64 > mean + 3.0 * (mean + 1.0).sqrt()
}

/// Codes at an Es/N0 where the textbook verdict loses about 1% of the frames.
fn operating_points() -> [(&'static str, Code, f32); 7] {
    [
        ("BCH", bch(), -10.9),
        ("DCI (12,108)", dci(12, 108), -3.4),
        ("DCI (39,108)", dci(39, 108), 0.0),
        ("DCI (39,432)", dci(39, 432), -7.3),
        ("DCI (128,432)", dci(128, 432), -3.0),
        ("UCI (12,64)", uci(12, 64), -4.0),
        ("UCI (32,108)", uci(32, 108), -2.3),
    ]
}

/// Prints a row of a Markdown table.
fn print_row(name: impl std::fmt::Display, cells: impl IntoIterator<Item = impl ToString>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {name} | {} |", cells.join(" | "));
}
