//! Another user's DCI: whom it passes for, and what the guard against that costs.

use std::collections::BTreeSet;

use nrpolar::{Code, Options, Precision, Rnti};

use super::{Link, operating_points, print_row};
use crate::support::transmitter::to_i8;
use crate::support::{
    Awgn, Message, PRECISIONS, RNTI, Random, Received, Receiver, STRATEGIES, dci, describe, random,
};

/// Sizes at which a near codeword with another payload is valid for a distant RNTI.
const EXPOSED_SIZES: [(usize, usize); 4] = [(76, 108), (57, 108), (27, 108), (87, 216)];

/// Every size that fits, at aggregation levels 1, 2 and 4. Those under 12 bits are padded to 12.
fn all_sizes() -> impl Iterator<Item = (usize, usize)> {
    [108, 216, 432].into_iter().flat_map(|e| (12..=140.min(e - 24)).map(move |a| (a, e)))
}

fn guarded_options() -> impl Iterator<Item = Options<'static>> {
    STRATEGIES
        .into_iter()
        .flat_map(|strategy| [8, 32].map(|list_size| options!(strategy, list_size)))
}

/// A DCI for [`RNTI`], at an Es/N0 of 12, 20 or 60 dB. At the last, all its LLRs are equally large.
fn strong_dci<'c>(code: &'c Code, index: usize, random: &mut Random) -> (Message<'c>, Vec<i8>) {
    let message = Message::random(code, random);
    let llrs = to_i8(&message.noisy(Awgn::at([12.0, 20.0, 60.0][index % 3]), random), 40.0);
    (message, llrs)
}

/// The words of the longest list that are valid for other RNTIs. No guard acts when all are watched.
fn foreign_words(receiver: &mut Receiver, code: &Code, llrs: &[i8]) -> Vec<Received> {
    let mut list = receiver.decode_list(code, &options!(list_size: 32, rnti: Rnti::Recover), llrs);
    list.retain(|word| word.outcome.verdict.has_payload() && word.outcome.rnti != RNTI);
    list
}

#[track_caller]
fn assert_refused(receiver: &mut Receiver, code: &Code, options: Options, rnti: Rnti, llrs: &[i8]) {
    let outcome = receiver.decode(code, &options!(options => rnti), llrs).outcome;
    assert!(
        !outcome.verdict.has_payload(),
        "{} passed for {:#06x} on {receiver} with {options:?}",
        describe(code),
        outcome.rnti
    );
}

/// A call for each RNTI takes too long. So one call watches all the others, and each that has a word
/// in the list gets a call of its own.
#[test]
fn a_strong_dci_of_any_size_passes_for_no_other_rnti() {
    let others: Vec<u16> = (0..=u16::MAX).filter(|&rnti| rnti != RNTI).collect();
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    let (mut candidates, mut sizes_with_another_payload) = (0, BTreeSet::new());
    for size in all_sizes() {
        let code = &dci(size.0, size.1);
        for index in 0..if EXPOSED_SIZES.contains(&size) { 120 } else { 12 } {
            receiver.precision = PRECISIONS[index % 2];
            let (message, llrs) = strong_dci(code, index, random);
            let words = foreign_words(receiver, code, &llrs);
            candidates += words.len();
            if words.iter().any(|word| !word.is(&message)) {
                sizes_with_another_payload.insert(size);
            }
            for options in guarded_options() {
                receiver.assert_decodes(&message, &options, &llrs);
                assert_refused(receiver, code, options, Rnti::AnyOf(&others), &llrs);
                for word in &words {
                    assert_refused(receiver, code, options, Rnti::One(word.outcome.rnti), &llrs);
                }
            }
        }
    }
    let (sizes, exposed) = (all_sizes().count(), sizes_with_another_payload.len());
    print_row("sizes, those with another payload, words refused", [sizes, exposed, candidates]);
    assert!(EXPOSED_SIZES.iter().all(|size| sizes_with_another_payload.contains(size)));
}

/// Of 30 frames of each size, it takes the one whose list has the most words for others.
#[test]
#[ignore = "takes minutes"]
fn each_of_the_other_rntis_in_a_call_of_its_own() {
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    for (a, e) in EXPOSED_SIZES.into_iter().chain(all_sizes().step_by(10)) {
        let code = &dci(a, e);
        let frames = (0..30).map(|index| strong_dci(code, index, random));
        let risk = |(message, llrs): &(Message, Vec<i8>)| {
            let words = foreign_words(receiver, code, llrs);
            (words.iter().filter(|word| !word.is(message)).count(), words.len())
        };
        let (_, llrs) = frames.max_by_key(risk).unwrap();
        for options in guarded_options() {
            for rnti in (0..=u16::MAX).filter(|&rnti| rnti != RNTI) {
                assert_refused(receiver, code, options, Rnti::One(rnti), &llrs);
            }
        }
        println!("{}: passed for none", describe(code));
    }
}

/// The largest share of `frames` DCIs that an RNTI one bit away accepts.
fn most_stolen(code: &Code, es_n0: f32, frames: usize) -> f64 {
    let (mut link, mut receiver) = (Link::new(code, es_n0), Receiver::fastest(Precision::Auto));
    let mut thefts = [0; 16];
    while link.frames < frames {
        let batch = link.send();
        for (bit, thefts) in thefts.iter_mut().enumerate() {
            let options = options!(rnti: Rnti::One(RNTI ^ 1 << bit));
            let results = receiver.decode_batch(code, &options, &batch.samples);
            *thefts += results.iter().filter(|got| got.outcome.verdict.has_payload()).count();
        }
    }
    thefts.into_iter().max().unwrap() as f64 / link.frames as f64
}

#[test]
fn no_strong_dci_is_stolen_from_a_neighbour() {
    for (code, list_size) in
        [216, 432].into_iter().flat_map(|e| [(dci(39, e), 8), (dci(39, e), 32)])
    {
        let batch = Link::new(&code, 20.0).send();
        for (precision, strategy) in PRECISIONS.into_iter().flat_map(|p| STRATEGIES.map(|s| (p, s)))
        {
            let mut receiver = Receiver::fastest(precision);
            for bit in 0..16 {
                let options = options!(strategy, list_size, rnti: Rnti::One(RNTI ^ 1 << bit));
                let results = receiver.decode_batch(&code, &options, &batch.samples);
                let is_stolen =
                    results.iter().any(|received| received.outcome.verdict.has_payload());
                assert!(!is_stolen, "{receiver} with {options:?}");
            }
        }
    }
}

/// With no guard, the likeliest of the 16 neighbours takes over half of these frames at length 432.
#[test]
fn few_weak_dcis_are_stolen_from_a_neighbour() {
    for (code, es_n0) in [(dci(12, 108), -1.4), (dci(39, 216), -2.0), (dci(39, 432), -5.3)] {
        let share = most_stolen(&code, es_n0, 2000);
        println!("{}: {share}", describe(&code));
        assert!(share < 0.01);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn thefts_near_the_threshold() {
    for (name, code, es_n0) in
        operating_points().into_iter().filter(|point| point.0.starts_with("DCI"))
    {
        let shares =
            [0.0, 2.0, 4.0, 6.0].map(|margin| 100.0 * most_stolen(&code, es_n0 + margin, 20_000));
        print_row(name, shares.map(|share| format!("{share:.2}%")));
        assert!(shares[3] <= shares[0]);
    }
}

/// The block errors that the guard adds, in percent of those that there would be without it.
fn cost_of_the_guard(code: &Code, es_n0: f32, list_size: usize, enough: usize) -> f64 {
    let (mut link, mut receiver) = (Link::new(code, es_n0), Receiver::fastest(Precision::Auto));
    let (options, mut lost, mut refused) = (options!(list_size), 0, 0);
    while lost < enough {
        let batch = link.send();
        let results = receiver.decode_batch(code, &options, &batch.samples);
        for ((received, sent), llrs) in results.iter().zip(&batch.messages).zip(&batch.samples) {
            if !received.is(sent) {
                // Every failure but the guard's has a CRC bit to report.
                let is_valid = |word: &Received| word.outcome.stop_crc_bit == 0;
                let is_refused = is_valid(received) && {
                    let best =
                        receiver.decode_list(code, &options, llrs).into_iter().find(is_valid);
                    best.is_some_and(|word| word.payload == sent.payload)
                };
                *if is_refused { &mut refused } else { &mut lost } += 1;
            }
        }
    }
    let (rate, cost) = (lost as f64 / link.frames as f64, refused as f64 / lost as f64);
    let name = format!("DCI ({},{})", code.payload_bits(), code.coded_bits());
    print_row(
        name,
        [format!("{list_size} | {es_n0} | {:.1}% | {:.1}%", 100.0 * rate, 100.0 * cost)],
    );
    100.0 * cost
}

#[test]
fn the_guard_refuses_few_of_the_right_dcis() {
    for (code, es_n0) in [
        (dci(12, 108), -3.4),
        (dci(39, 108), 0.0),
        (dci(39, 216), -4.0),
        (dci(140, 216), 2.0),
        (dci(39, 432), -7.3),
        (dci(12, 864), -13.0),
    ] {
        assert!(cost_of_the_guard(&code, es_n0, 8, 3000) <= 2.0);
    }
}

/// At a rate near 1 one wrong bit is another codeword, which is often valid for some RNTI.
#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn the_guard_costs_most_at_the_highest_rates() {
    for (list_size, less) in [(8, 0.0), (32, 0.5)] {
        let costs = [(12, -3.4), (39, 0.0), (57, 2.0), (76, 4.5)]
            .map(|(a, es_n0)| cost_of_the_guard(&dci(a, 108), es_n0 - less, list_size, 2000));
        assert!(costs[3] > costs[1]);
    }
}
