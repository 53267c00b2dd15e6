//! Tests that count over many frames. `--nocapture` shows their counts.
//!
//! Decoders that are compared get the same frames, so most of the chance cancels. Each test runs until
//! it has enough events for its bound, and `NRPOLAR_SEED` draws other frames.

mod combining;
mod false_alarms;
mod fixed_point;
mod paper;
mod published;
mod receiver_options;
mod strategy_tables;

use nrpolar::{Code, Llr, Options, Precision, Rnti};

use crate::support::receiver::backends;
use crate::support::{Awgn, Message, RNTI, Random, Received, Receiver, random};

/// The frames of one call.
const BATCH: usize = 200;

/// Random messages through AWGN.
struct Link<'c> {
    code: &'c Code,
    channel: Awgn,
    random: Random,
    frames: usize,
}

struct Batch<'c> {
    messages: Vec<Message<'c>>,
    samples: Vec<Vec<f32>>,
}

impl<'c> Link<'c> {
    /// At this Es/N0 of BPSK, in dB.
    fn new(code: &'c Code, es_n0: f32) -> Self {
        Self { code, channel: Awgn::at(es_n0), random: random(), frames: 0 }
    }

    fn send(&mut self) -> Batch<'c> {
        let random = &mut self.random;
        let messages: Vec<_> = (0..BATCH).map(|_| Message::random(self.code, random)).collect();
        let samples = messages.iter().map(|message| message.noisy(self.channel, random)).collect();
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

    /// The largest share of `frames` DCIs that an RNTI one bit away accepts.
    fn most_stolen(&mut self, frames: usize) -> f64 {
        let (mut receiver, mut thefts) = (Receiver::fastest(Precision::Auto), [0; 16]);
        while self.frames < frames {
            let batch = self.send();
            for (bit, thefts) in thefts.iter_mut().enumerate() {
                let options = options!(rnti: Rnti::One(RNTI ^ 1 << bit));
                let results = receiver.decode_batch(self.code, &options, &batch.samples);
                *thefts += results.iter().filter(|got| got.outcome.verdict.has_payload()).count();
            }
        }
        thefts.into_iter().max().unwrap() as f64 / self.frames as f64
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

/// Prints a row of a Markdown table.
fn print_row(name: impl std::fmt::Display, cells: impl IntoIterator<Item = impl ToString>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {name} | {} |", cells.join(" | "));
}
