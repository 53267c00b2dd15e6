//! What the default's 8 bits cost beside `I16`, on the same frames, over cases that are drawn at random.

use nrpolar::{Channel, Code, Options, Precision};

use super::propagation::{Demapper, Fading, Interference, Propagation};
use super::random_case::{Case, Converter, KINDS};
use super::{find_operating_point, print_row};
use crate::support::{Message, Random, Receiver, random};

/// The default's errors as a multiple of those of `I16`.
const BOUND: f64 = 1.25;
/// The errors that end a case. Most frames fare alike, so a ratio is then good to about 0.04.
const ENOUGH_ERRORS: usize = 200;
const MOST_FRAMES: usize = 60_000;

/// The errors under each of the `precisions`, in one fresh frame of each of the `messages`.
fn errors<const N: usize>(
    (case, propagation): (&Case, Propagation),
    (options, precisions): (&Options, [Precision; N]),
    messages: &[Message],
    (receiver, random): (&mut Receiver, &mut Random),
) -> [usize; N] {
    let mut frames: Vec<_> =
        messages.iter().map(|sent| propagation.receive(sent, random)).collect();
    case.converter.apply(&mut frames);
    let integers = matches!(case.converter, Converter::Integers { .. }).then(|| {
        Vec::from_iter(
            frames.iter().map(|frame| Vec::from_iter(frame.iter().map(|&llr| llr as i16))),
        )
    });
    precisions.map(|precision| {
        receiver.precision = precision;
        let results = match &integers {
            Some(integers) => receiver.decode_batch(&case.code, options, integers),
            None => receiver.decode_batch(&case.code, options, &frames),
        };
        results.iter().zip(messages).filter(|(received, sent)| !received.is(sent)).count()
    })
}

/// The ratio of errors, at the Es/N0 where `I16` loses about 1% of the frames. Prints a row.
///
/// The limit on false alarms loses the same frames in both widths, which would hide a difference. So `crc_only` is
/// the harder test.
fn cost_of_8_bits(case: &mut Case, crc_only: bool, random: &mut Random) -> f64 {
    let unweighted = case.propagation.demapper == Demapper::ZeroForcing;
    let (options, receiver) = (
        &options!(list_size: case.list_size, crc_only, unweighted),
        &mut Receiver::fastest(Precision::I16),
    );
    let (code, mut propagation) = (case.code.clone(), case.propagation);
    let messages: Vec<_> = (0..50).map(|_| Message::random(&code, random)).collect();
    find_operating_point(&mut propagation, 80, |propagation| {
        errors((case, propagation), (options, [Precision::I16]), &messages, (receiver, random))[0]
    });
    case.propagation = propagation;
    let (mut frames, mut counts) = (0, [0, 0]);
    while counts[0].max(counts[1]) < ENOUGH_ERRORS && frames < MOST_FRAMES {
        let precisions = [Precision::Auto, Precision::I16];
        let more =
            errors((case, propagation), (options, precisions), &messages, (receiver, random));
        (frames, counts) = (frames + messages.len(), [counts[0] + more[0], counts[1] + more[1]]);
    }
    assert!(counts[0].max(counts[1]) >= ENOUGH_ERRORS / 4, "{case} hardly errs");
    let cost = counts[0] as f64 / counts[1] as f64;
    print_row(case, [format!("{frames} | {counts:?} | {cost:.2}")]);
    cost
}

/// Every other case of each kind is under the textbook verdict.
fn survey(cases_of_a_kind: usize, most_coded_bits: usize) {
    let (random, mut costs) = (&mut random(), KINDS.map(|_| Vec::new()));
    for turn in 0..cases_of_a_kind * KINDS.len() {
        let case = &mut Case::draw(turn, most_coded_bits, random);
        costs[turn % KINDS.len()].push(cost_of_8_bits(
            case,
            (turn / KINDS.len()).is_multiple_of(2),
            random,
        ));
    }
    for (kind, costs) in KINDS.iter().zip(&costs) {
        let (mean, worst) = (
            costs.iter().sum::<f64>() / costs.len() as f64,
            costs.iter().copied().fold(0.0, f64::max),
        );
        print_row(kind, [format!("{mean:.2} | {worst:.2}")]);
    }
    assert!(costs.iter().flatten().all(|&cost| cost <= BOUND));
}

#[test]
fn eight_bits_cost_little_in_a_few_cases_of_each_kind() {
    survey(8, 700);
}

#[test]
#[ignore = "prints a table of docs/error-rates.md"]
fn eight_bits_cost_little_in_many_cases_of_each_kind() {
    survey(60, 2000);
}

/// In these a burst, or saturation, once cost 8 bits many times the errors of 16.
#[test]
fn eight_bits_cost_little_where_strong_llrs_are_wrong() {
    let (burst, bytes) = (
        |llrs, decibels| Interference::Burst { llrs, decibels },
        Converter::Integers { bits: 8, mean: 24.0 },
    );
    let costs = [
        (Channel::Dci, 91, 432, 32, 9.0, burst(12, 26), bytes),
        (
            Channel::Dci,
            116,
            961,
            32,
            9.0,
            burst(43, 30),
            Converter::Integers { bits: 8, mean: 4.0 },
        ),
        (Channel::Dci, 60, 432, 16, 5.0, burst(16, 24), bytes),
        (
            Channel::Dci,
            118,
            528,
            32,
            7.0,
            burst(27, 23),
            Converter::Integers { bits: 6, mean: 9.0 },
        ),
        (Channel::Dci, 91, 432, 8, 9.0, burst(12, 26), bytes),
        (Channel::Uci, 84, 531, 32, -0.1, burst(24, 18), Converter::Float),
        (
            Channel::Uci,
            107,
            840,
            4,
            -3.5,
            Interference::None,
            Converter::Integers { bits: 3, mean: 12.0 },
        ),
    ]
    .map(|(channel, a, g, list_size, es_n0, interference, converter)| {
        let (code, propagation) = (
            Code::new(channel, a, g).unwrap(),
            Propagation { interference, ..Fading::Flat.at(es_n0) },
        );
        cost_of_8_bits(
            &mut Case { channel, code, list_size, propagation, converter },
            true,
            &mut random(),
        )
    });
    assert!(costs.iter().all(|&cost| cost <= BOUND), "{costs:.2?}");
}
