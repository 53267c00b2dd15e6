//! The magnitudes of a frame that disagree with its decoded codeword: their sum, and their share.

use std::any::type_name;

use nrpolar::Channel::{Bch, Dci, Uci};
use nrpolar::{Code, KnownBits, Llr, Options};
use rand::Rng;

use crate::reference::Chain;
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{Awgn, CR, CS, Message, RNTI, Random, Received, Receiver, describe, random};

/// Of the sum of all magnitudes, for LLRs that the library rounds.
const TOLERANCE: f64 = 0.005;

/// The definition: after rate recovery, over all blocks, the disagreeing magnitude and the total.
fn sums_of<T: Copy + Into<f64>>(chain: &Chain, coded: &[u8], llrs: &[T]) -> (f64, f64) {
    let sums = chain.agreements(coded, llrs);
    let disagreeing: f64 = sums.iter().map(|sum| (-sum).max(0.0)).sum();
    (disagreeing, sums.iter().map(|sum| sum.abs()).sum())
}

/// Ways in which a frame's magnitudes can differ.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Even,
    /// Two thirds of it are 40 dB weaker.
    Uneven,
    /// Each half is at a level of its own, as each of two blocks may be.
    Halves,
    /// Each magnitude is anywhere within 100 dB.
    Scattered,
    /// Nearly all of it is clipped.
    Saturated,
    /// A few LLRs are 60 dB stronger.
    Outliers,
    /// One LLR is wrong, and a quarter as strong as all the others together.
    WrongOutlier,
    /// As `Uneven`, but by 66 dB, and the weak part is all wrong.
    WrongFloor,
}

const SHAPES: [Shape; 8] = {
    use Shape::*;
    [Even, Uneven, Halves, Scattered, Saturated, Outliers, WrongOutlier, WrongFloor]
};

/// A frame of that shape whose largest magnitude is 1.
fn shaped(shape: Shape, message: &Message, es_n0: f32, random: &mut Random) -> Vec<f32> {
    let (mut llrs, clean) = (message.noisy(Awgn::at(es_n0), random), message.clean(1.0, -1.0));
    let (count, total) = (llrs.len(), llrs.iter().map(|llr| llr.abs()).sum::<f32>());
    let outlier = random.random_range(0..count / 2);
    for (at, llr) in llrs.iter_mut().enumerate() {
        *llr = match shape {
            Shape::Uneven if at >= count / 3 => *llr / 100.0,
            Shape::Halves if at < count / 2 => 4.0 * clean[at],
            Shape::Scattered => *llr * 10_f32.powf(random.random_range(0.0..5.0)),
            Shape::Saturated => llr.clamp(-0.1, 0.1),
            Shape::Outliers if at % 50 == outlier % 50 => *llr * 1000.0,
            Shape::WrongOutlier if at == outlier => -clean[at] * total / 4.0,
            Shape::WrongFloor if at >= count / 3 => -clean[at] / 2000.0,
            _ => *llr,
        };
    }
    let largest = llrs.iter().fold(0.0, |largest, llr| llr.abs().max(largest));
    llrs.iter().map(|llr| llr / largest).collect()
}

/// Holds the codeword that each of `all_options` decodes to the definition, be it the one sent or not.
/// Gives how many there were.
fn check_words<T: Llr + Copy + Into<f64>>(
    receiver: &mut Receiver,
    (code, chain): (&Code, &Chain),
    all_options: &[Options],
    llrs: &[T],
    shape: Shape,
) -> usize {
    let rounds = code.block_coded_bits().div_ceil(code.length()).next_power_of_two() as f64;
    let is_exact =
        size_of::<T>() < 4 && llrs.iter().all(|&llr| llr.into().abs() * rounds < 32768.0);
    // A frame that spans too many octaves for 16 bits has its outliers clipped, or its weak part lifted.
    let is_even = matches!(shape, Shape::Even | Shape::Halves | Shape::Saturated);
    let mut codewords = 0;
    for options in all_options {
        let Received { outcome, payload } = receiver.decode(code, options, llrs);
        if outcome.verdict.has_payload() {
            let (metric, total) = sums_of(chain, &Message::new(code, RNTI, payload).coded, llrs);
            let errors = [
                (f64::from(outcome.metric) - metric) / total,
                f64::from(outcome.mismatch) - metric / total,
            ];
            let is_right = match (is_exact, is_even) {
                (true, _) => outcome.metric == metric as f32 && errors[1].abs() < 1e-7,
                (false, true) => errors.iter().all(|error| error.abs() <= TOLERANCE),
                (false, false) => outcome.metric >= 0.0 && (0.0..=1.0).contains(&outcome.mismatch),
            };
            let (code, input) = (describe(code), type_name::<T>());
            assert!(
                is_right,
                "{outcome:?}, not {metric} of {total}: {code} of {input}, {shape:?}, {receiver}, {options:?}"
            );
            codewords += 1;
        }
    }
    codewords
}

#[test]
fn the_metric_and_the_mismatch_are_their_definitions() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    for (channel, a, g, es_n0) in [
        (Bch, 32, 864, -9.0),
        (Dci, 39, 108, 2.0),
        (Dci, 39, 432, -5.5),
        (Dci, 12, 1728, -13.0),
        (Uci, 12, 32, 0.0),
        (Uci, 12, 208, -6.0),
        (Uci, 12, 8192, -20.0),
        (Uci, 361, 1089, -1.0),
    ] {
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        for shape in SHAPES {
            let message = Message::random(&code, random);
            let llrs = shaped(shape, &message, es_n0, random);
            let masks = [0x33, 0xFF].map(|byte| vec![byte; message.payload.len()]);
            let [half, all] =
                masks.each_ref().map(|mask| Some(KnownBits { mask, bits: &message.payload }));
            // Where no CRC bit checks, even a frame that is beyond decoding has a codeword.
            let options = &[
                options!(adaptive: true),
                options!(strategy: CR, known: half),
                options!(strategy: CS, check_bits: 0, list_size: 2),
                options!(strategy: CS, check_bits: 0, list_size: 1, known: all),
            ];
            let floats = |scale: f32| llrs.iter().map(|llr| llr * scale).collect::<Vec<_>>();
            for receiver in &mut receivers {
                let code = (&code, &chain);
                let codewords = [
                    check_words(receiver, code, options, &to_i8(&llrs, 128.0), shape),
                    check_words(receiver, code, options, &to_i16(&llrs, 32768.0), shape),
                    check_words(receiver, code, options, &to_i16(&llrs, 1000.0), shape),
                    check_words(receiver, code, options, &floats(1e-20), shape),
                    check_words(receiver, code, options, &floats(3e30), shape),
                ];
                // Integers may round a frame to silence.
                assert!(
                    codewords[3..].iter().all(|&count| count > 0),
                    "({a},{g}) {shape:?}: {codewords:?}"
                );
            }
        }
    }
}
