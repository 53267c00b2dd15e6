//! The share of a frame that disagrees with its decoded codeword, and the limit on it.

use std::any::type_name;

use nrpolar::Channel::{Bch, Dci, Uci};
use nrpolar::{Code, KnownBits, Llr, Options, Precision, Verdict};
use rand::Rng;

use crate::reference::Chain;
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{
    Awgn, CR, CS, Message, RNTI, Random, Received, Receiver, corpus, dci, describe, random, uci,
};

const TOLERANCE: f64 = 0.005;

/// The definition: after rate recovery, over all blocks, the disagreeing magnitude over the total.
fn mismatch_of<T: Copy + Into<f64>>(chain: &Chain, coded: &[u8], llrs: &[T]) -> f64 {
    let sums = chain.agreements(coded, llrs);
    let disagreeing: f64 = sums.iter().map(|sum| (-sum).max(0.0)).sum();
    disagreeing / sums.iter().map(|sum| sum.abs()).sum::<f64>()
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
    let mut codewords = 0;
    for options in all_options {
        let Received { outcome, payload } = receiver.decode(code, options, llrs);
        if outcome.verdict.has_payload() {
            let expected = mismatch_of(chain, &Message::new(code, RNTI, payload).coded, llrs);
            assert!(
                (f64::from(outcome.mismatch) - expected).abs() <= TOLERANCE,
                "{}, not {expected}: {} of {}, {shape:?}, on {receiver} with {options:?}",
                outcome.mismatch,
                describe(code),
                type_name::<T>(),
            );
            codewords += 1;
        }
    }
    codewords
}

#[test]
fn mismatch_is_its_definition_on_any_frame() {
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

#[test]
fn a_limit_is_exact_to_the_last_digit() {
    let random = &mut random();
    for (code, es_n0) in [(dci(39, 432), -4.0), (uci(361, 1089), 0.0)] {
        let message = Message::random(&code, random);
        let llrs = message.noisy(Awgn::at(es_n0), random);
        for mut receiver in Receiver::all() {
            let free = receiver.assert_decodes(&message, &options!(), &llrs);
            let at_limit = options!(max_mismatch: Some(free.mismatch));
            assert_eq!(receiver.assert_decodes(&message, &at_limit, &llrs), free);
            let below = options!(max_mismatch: Some(free.mismatch.next_down()));
            receiver.assert_rejects(&code, &below, &llrs, Verdict::CrcFailed);

            let perfect_only = options!(max_mismatch: Some(0.0));
            receiver.assert_decodes(&message, &perfect_only, &message.clean(9_i8, -9));
        }
    }
}

#[test]
fn a_limit_rejects_the_frames_above_it_and_changes_no_other() {
    let mut receiver = Receiver::fastest(Precision::Auto);
    let (mut kept, mut rejected) = (0, 0);
    for case in corpus::cases(20, random()) {
        let Some(limit) = case.options().max_mismatch else { continue };
        let options = options!(case.options() => adaptive: false);
        let free = case.decode_batch(&mut receiver, &options!(options => max_mismatch: None));
        for (limited, free) in case.decode_batch(&mut receiver, &options).into_iter().zip(free) {
            if !free.outcome.verdict.has_payload() {
                assert_eq!(limited.outcome.verdict, free.outcome.verdict, "{case}");
            } else if free.outcome.mismatch <= limit {
                assert_eq!(limited, free, "{case}");
                kept += 1;
            } else {
                assert_eq!(limited.outcome.verdict, Verdict::CrcFailed, "{case}");
                rejected += 1;
            }
        }
    }
    assert!(kept > 30 && rejected > 30, "{kept} kept, {rejected} rejected");
}
