//! Hard decisions and clipped LLRs, whose wrong values are as strong as their right ones.

use nrpolar::{Code, Options, Precision};

use super::comparison::least_es_n0;
use super::{BATCH, Link, print_row};
use crate::support::transmitter::to_i8;
use crate::support::{LIST_SIZES, Message, RNTI, Receiver, bits, dci, describe, uci};

/// The errors of `I8` as a multiple of those of `I16`.
const BOUND: f64 = 1.25;
/// A ratio then has a standard deviation of about 3%.
const ENOUGH_ERRORS: usize = 300;

/// The next frames of a link, as bytes of which `percent` are saturated, and their messages.
fn clipped<'c>(link: &mut Link<'c>, percent: usize) -> (Vec<Vec<i8>>, Vec<Message<'c>>) {
    let batch = link.send();
    let mut magnitudes: Vec<f32> = batch.samples[..10].concat().iter().map(|y| y.abs()).collect();
    let rank = magnitudes.len() * (100 - percent) / 100;
    let level = *magnitudes.select_nth_unstable_by(rank, f32::total_cmp).1;
    let amplitude = if percent == 100 { 1e30 } else { 127.0 / level };
    let frames = batch.samples.iter().map(|samples| to_i8(samples, amplitude)).collect();
    (frames, batch.messages)
}

fn errors(code: &Code, options: &Options, frames: &[Vec<i8>], messages: &[Message]) -> usize {
    let options = &options!(*options => crc_only: true);
    let results = Receiver::fastest(options.precision).decode_batch(code, options, frames);
    results.iter().zip(messages).filter(|(received, sent)| !received.is(sent)).count()
}

/// The Es/N0 at which about 3% of the frames are lost.
fn threshold(code: &Code, list_size: usize, percent: usize) -> f32 {
    least_es_n0(-12.0..12.0, 0.1, |es_n0| {
        let (frames, messages) = clipped(&mut Link::new(code, es_n0), percent);
        errors(code, &options!(list_size, precision: Precision::I16), &frames, &messages)
            <= BATCH / 25
    })
}

fn cost_of_8_bits(code: &Code, list_size: usize, percent: usize, es_n0: f32) -> f64 {
    let [narrow, wide] =
        [Precision::I8, Precision::I16].map(|precision| options!(list_size, precision));
    let (mut link, mut counts) = (Link::new(code, es_n0), [0, 0]);
    while counts[1] < ENOUGH_ERRORS {
        let (frames, messages) = clipped(&mut link, percent);
        counts[0] += errors(code, &narrow, &frames, &messages);
        counts[1] += errors(code, &wide, &frames, &messages);
    }
    let row = format!("{list_size} | {percent}% | {es_n0:.1} | {} | {counts:?}", link.frames);
    print_row(describe(code), [row]);
    counts[0] as f64 / counts[1] as f64
}

/// Each code meets every list size, and the shares of saturated LLRs take turns.
#[test]
fn eight_bits_cost_little_at_any_rate_and_list_size() {
    let codes = [uci(450, 512), uci(150, 200), dci(70, 108), dci(39, 108), dci(39, 432)];
    let mut costs = Vec::new();
    for (first, code) in codes.iter().enumerate() {
        let percents = [100, 50, 85].into_iter().cycle().skip(first);
        let cases = LIST_SIZES.into_iter().zip(percents);
        costs.extend(cases.map(|(list_size, percent)| {
            cost_of_8_bits(code, list_size, percent, threshold(code, list_size, percent))
        }));
    }
    assert!(costs.iter().all(|&cost| cost <= BOUND), "{costs:.2?}");
}

/// Sums that saturate can leave a floor of errors, which shows only where few frames are lost.
#[test]
fn eight_bits_leave_no_floor_on_long_codes() {
    let cases = [
        (uci(189, 450), 8, 85, -0.5),
        (uci(241, 524), 32, 85, -0.4),
        (uci(293, 1326), 16, 85, -4.0), // Some LLRs are repeated
    ];
    let costs = cases
        .map(|(code, list_size, percent, es_n0)| cost_of_8_bits(&code, list_size, percent, es_n0));
    assert!(costs.iter().all(|&cost| cost <= BOUND), "{costs:.2?}");
}

#[test]
fn six_sure_errors_at_a_high_rate_are_corrected() {
    let code = uci(850, 1020);
    let payload = bits::pack(&bits::unpack(&[0x5A; 107], 850));
    let message = Message::new(&code, RNTI, payload);
    let mut llrs = message.clean(127_i8, -127);
    for at in [15, 217, 587, 625, 880, 899] {
        llrs[at] = -llrs[at];
    }
    for mut receiver in Receiver::all() {
        for list_size in LIST_SIZES {
            receiver.assert_decodes(&message, &options!(list_size), &llrs);
        }
    }
}
