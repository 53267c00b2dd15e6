//! What fixed point and the node shortcuts cost: block errors beside the judge's, on the same LLRs.

use nrpolar::Channel::{self, Bch, Dci, Uci};
use nrpolar::{Code, Llr, Options, Precision};

use super::{BATCH, Link, assert_backends_agree, print_row};
use crate::reference::{Chain, Judge};
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{CR, CS, PRECISIONS, Receiver};

/// The most block errors, as a multiple of the judge's.
const I16_BOUND: f64 = 1.05;
const I8_BOUND: f64 = 1.15;

/// The judge's errors in each comparison. A ratio then has a standard deviation of about 1% for i16
/// and 2% for i8.
const ENOUGH_ERRORS: usize = 1000;

/// The type of the input, and the LLR of a bit without noise.
#[derive(Clone, Copy, Debug)]
enum Input {
    I8(u8),
    I16(u16),
    F32(f32),
}

struct Comparison {
    name: String,
    code: Code,
    chain: Chain,
    es_n0: f32,
}

impl Comparison {
    fn of(channel: Channel, a: usize, g: usize, es_n0: f32) -> Self {
        let name = format!("{} ({a},{g})", format!("{channel:?}").to_uppercase());
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        Self { name, code, chain, es_n0 }
    }

    fn of_mother_code(n: usize, k: usize, es_n0: f32) -> Self {
        let (code, chain) = (Code::mother(n, k - 24, 24).unwrap(), Chain::mother(n, k - 24, 24));
        Self { name: format!("PC({n},{k})"), code, chain, es_n0 }
    }

    fn check(&self, options: Options, input: Input) {
        let (frames, judge, [narrow, wide]) = match input {
            Input::I8(amplitude) => self.count(options, |frame| to_i8(frame, amplitude.into())),
            Input::I16(amplitude) => self.count(options, |frame| to_i16(frame, amplitude.into())),
            Input::F32(amplitude) => {
                self.count(options, |frame| frame.iter().map(|llr| llr * amplitude).collect())
            }
        };
        let [narrow, wide] = [narrow, wide].map(|errors| errors as f64 / judge as f64);
        print_row(
            &self.name,
            [
                format!("{:?}, {}", options.strategy, options.list_size),
                format!("{input:?}"),
                self.es_n0.to_string(),
                format!("{:.1}%", 100.0 * judge as f64 / frames as f64),
                format!("{wide:.2}"),
                format!("{narrow:.2}"),
            ],
        );
        assert!(wide <= I16_BOUND && narrow <= I8_BOUND, "too many errors");
        assert!(wide >= 0.9, "the judge is worse than what it judges");
    }

    /// The frames, the judge's errors, and those of each precision.
    fn count<T: Llr + Copy + Into<f32>>(
        &self,
        options: Options,
        demap: impl Fn(&[f32]) -> Vec<T>,
    ) -> (usize, usize, [usize; 2]) {
        let code = &self.code;
        let (mut link, judge) = (Link::new(code, self.es_n0), Judge::new(&self.chain, options));
        let mut receivers = PRECISIONS.map(Receiver::fastest);
        let short_list = options!(options => list_size: (options.list_size / 4).max(1));
        let (mut judge_errors, mut errors) = (0, [0; 2]);
        while judge_errors < ENOUGH_ERRORS {
            let batch = link.send();
            let frames: Vec<Vec<T>> = batch.samples.iter().map(|frame| demap(frame)).collect();
            if link.frames == BATCH {
                for precision in PRECISIONS {
                    assert_backends_agree(code, &options!(options => precision), &frames[..40]);
                }
            }
            let results =
                receivers.each_mut().map(|each| each.decode_batch(code, &options, &frames));
            for (errors, results) in errors.iter_mut().zip(&results) {
                *errors += batch.errors(results);
            }

            // The judge is slow, so it is credited with every frame that is easy: one that both
            // kernels decode, and a quarter of the list too. That can only tighten the bounds.
            let screen = Receiver::fastest(Precision::I16).decode_batch(code, &short_list, &frames);
            for (at, message) in batch.messages.iter().enumerate() {
                let is_easy = results.iter().chain([&screen]).all(|result| result[at].is(message));
                if !is_easy || options.list_size == 1 {
                    let llrs: Vec<f32> = frames[at].iter().map(|&llr| llr.into()).collect();
                    judge_errors += usize::from(judge.decode(&llrs) != Ok(message.payload_bits()));
                }
            }
        }
        (link.frames, judge_errors, errors)
    }
}

#[test]
fn the_papers_pbch_code_at_a_small_and_a_large_scale() {
    let comparison = Comparison::of_mother_code(512, 56, -9.0);
    comparison.check(options!(), Input::I8(2));
    comparison.check(options!(), Input::I16(3000));
}

#[test]
fn bch_under_cr_and_cs() {
    let comparison = Comparison::of(Bch, 32, 864, -11.5);
    comparison.check(options!(strategy: CR), Input::F32(1e-6));
    comparison.check(options!(strategy: CS, check_bits: 0), Input::F32(1e6));
}

#[test]
fn a_low_rate_does_not_saturate() {
    let comparison = Comparison::of(Dci, 12, 864, -13.5);
    for amplitude in [3, 100] {
        comparison.check(options!(), Input::I8(amplitude));
    }
}

#[test]
fn node_shortcuts_cost_nothing_at_a_high_rate() {
    Comparison::of(Dci, 140, 216, 1.5).check(options!(), Input::I8(20));
    Comparison::of(Dci, 140, 216, 1.0).check(options!(list_size: 32), Input::I8(20));
}

#[test]
fn every_short_list() {
    for (list_size, es_n0) in [(1, 1.0), (2, 0.5), (4, 0.0)] {
        Comparison::of(Dci, 39, 108, es_n0).check(options!(list_size), Input::I16(100));
    }
}

#[test]
fn uci_with_parity_checks_and_with_the_longest_code() {
    Comparison::of(Uci, 12, 54, -4.0).check(options!(), Input::I8(20));
    Comparison::of(Uci, 64, 216, -3.5).check(options!(list_size: 16), Input::I16(1000));
    Comparison::of(Uci, 256, 864, -4.3).check(options!(), Input::F32(1.0));
}
