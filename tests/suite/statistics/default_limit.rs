//! With no option set, a list is no worse than no list: it lets no more noise through, and it loses fewer frames.

use nrpolar::{Code, Options, Precision, Rnti};

use super::noise::{Noise, SHAPES, Shape};
use super::propagation::{Fading, Interference, Propagation};
use super::{Link, capacity, clearly_exceeds, print_row};
use crate::support::{CR, CS, Message, Receiver, STRATEGIES, dci, describe, random, uci};

/// The passes that the CRC's own rate comes to in each run.
const PASSES: usize = 300;

fn no_list() -> Options<'static> {
    options!(list_size: 1, crc_only: true)
}

/// How often noise passes, as a multiple of once in 2^`bits`. Fails if that is clearly above 1.
#[track_caller]
fn share_of_the_crcs_rate(shape: Shape, code: &Code, options: &Options, bits: u32) -> String {
    let (passes, frames) = Noise::new(shape).passes(code, options, usize::MAX, PASSES << bits);
    let mean = frames as f64 / f64::from(1 << bits);
    assert!(
        !clearly_exceeds(passes.len(), mean),
        "{}, not {mean}: {shape:?} {} {options:?}",
        passes.len(),
        describe(code)
    );
    format!("{:.2}", passes.len() as f64 / mean)
}

#[test]
fn noise_of_each_kind_passes_no_more_often_than_with_no_list() {
    for (name, code, rnti, bits) in [
        ("UCI (12,64)", uci(12, 64), Rnti::One(0), 6),
        ("UCI (16,288)", uci(16, 288), Rnti::One(0), 6),
        ("UCI (32,108)", uci(32, 108), Rnti::One(0), 11),
        ("DCI (39,108), any RNTI", dci(39, 108), Rnti::Recover, 8),
    ] {
        for list_size in [8, 32] {
            let options = &options!(list_size, rnti);
            print_row(
                format!("{name} | {list_size}"),
                SHAPES.map(|shape| share_of_the_crcs_rate(shape, &code, options, bits)),
            );
        }
    }
}

#[test]
fn no_other_option_and_no_lack_of_bits_lets_more_noise_through() {
    let rntis: Vec<u16> = (0..=u16::MAX).step_by(2).collect();
    for (code, options, bits) in [
        (uci(12, 64), options!(strategy: CR, check_bits: 2), 6),
        (uci(12, 64), options!(strategy: CS, check_bits: 1, list_size: 1), 6),
        (uci(12, 64), options!(adaptive: true, list_size: 32), 6),
        (uci(12, 64), options!(precision: Precision::I16, unweighted: true), 6),
        (uci(20, 64), options!(adaptive: true, list_size: 32), 11),
        (uci(19, 28), options!(), 6),
        (uci(19, 29), options!(), 6),
        (uci(19, 32), options!(list_size: 32), 6),
        (dci(84, 108), options!(rnti: Rnti::Recover), 8),
        (dci(82, 108), options!(rnti: Rnti::Recover, strategy: CS), 8),
        (dci(39, 108), options!(rnti: Rnti::AnyOf(&rntis)), 9),
    ] {
        print_row(
            describe(&code),
            [share_of_the_crcs_rate(Shape::Gaussian, &code, &options, bits)],
        );
    }
}

#[test]
fn the_whole_list_holds_no_more_messages_in_noise() {
    let (code, noise, receiver) =
        (&uci(12, 64), &mut Noise::new(Shape::Gaussian), &mut Receiver::fastest(Precision::Auto));
    let (mut frames, mut messages) = (0, 0);
    while frames < PASSES << 6 {
        for llrs in noise.frames(code) {
            let list = receiver.decode_list(code, &options!(), llrs);
            messages += list.iter().filter(|path| path.outcome.verdict.has_payload()).count();
            frames += 1;
        }
    }
    assert!(
        messages > PASSES / 2 && !clearly_exceeds(messages, frames as f64 / 64.0),
        "{messages} in {frames}"
    );
}

/// The frames lost with no list and under the defaults, `decibels` above capacity.
fn losses(code: &Code, fading: Fading, decibels: f32) -> Vec<usize> {
    let errors = Link::over(code, fading.at(capacity(code) + decibels))
        .errors_until(&[no_list(), options!()], 1500);
    print_row(format!("{} | {fading}", describe(code)), &errors);
    errors
}

#[test]
fn with_four_bits_to_spare_the_defaults_lose_fewer_frames_than_no_list() {
    let few_to_spare =
        [dci(80, 108), dci(78, 108), uci(19, 29), uci(21, 36), uci(100, 116), uci(12, 26)];
    for code in few_to_spare.iter().chain(&[dci(39, 108), dci(39, 432), uci(12, 64), uci(32, 108)])
    {
        for (fading, decibels) in [(Fading::Flat, 3.0), (Fading::Rayleigh(4), 8.0)] {
            let errors = losses(code, fading, decibels);
            assert!(errors[1] < errors[0]);
        }
    }
}

#[test]
fn with_fewer_they_lose_no_more() {
    for code in [dci(84, 108), dci(83, 108), dci(81, 108), uci(21, 32), uci(21, 33), uci(19, 28)] {
        let errors = losses(&code, Fading::Flat, 4.0);
        assert!(errors[1] <= errors[0]);
    }
}

/// A limit that the caller gives does not clip the LLRs, which shows under the shortest CRC.
#[test]
fn under_a_burst_they_lose_fewer_than_no_list_and_than_the_same_limit_given() {
    let errors = [
        (uci(12, 64), 4, 10.0),
        (uci(32, 108), 6, 14.0),
        (uci(100, 288), 20, 16.0),
        (dci(70, 108), 4, 20.0),
        (dci(91, 432), 12, 9.0),
    ]
    .map(|(code, llrs, es_n0)| {
        let interference = Interference::Burst { llrs, decibels: 28 };
        let link = &mut Link::over(&code, Propagation { interference, ..Fading::Flat.at(es_n0) });
        let given = options!(max_false_alarm: Some(0.5_f32.powi(code.crc_bits() as i32)));
        let errors = link.errors_until(&[no_list(), options!(), given], 1000);
        print_row(describe(&code), &errors);
        assert!(errors[1] < errors[0] && errors[1] <= errors[2]);
        errors
    });
    assert!(errors[0][1] < errors[0][2]);
}

/// One path corrects a strong wrong sign now and then, which so few bits to spare cannot tell from noise.
#[test]
fn under_a_burst_a_code_with_six_bits_to_spare_loses_about_as_many_as_no_list() {
    let (code, interference) = (uci(54, 71), Interference::Burst { llrs: 3, decibels: 28 });
    let errors = Link::over(&code, Propagation { interference, ..Fading::Flat.at(20.0) })
        .errors_until(&[no_list(), options!()], 1000);
    print_row(describe(&code), &errors);
    assert!(4 * errors[1] <= 5 * errors[0]);
}

#[test]
fn a_frame_with_no_wrong_sign_is_never_refused() {
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    for code in [dci(84, 108), dci(83, 108), dci(80, 108), uci(21, 32), uci(12, 21), dci(39, 108)] {
        for (strategy, list_size) in
            STRATEGIES.into_iter().flat_map(|strategy| [(strategy, 8), (strategy, 32)])
        {
            let (message, options) =
                (Message::random(&code, random), &options!(strategy, list_size));
            let gains = Fading::Rayleigh(code.coded_bits()).gains(code.coded_bits(), random);
            let llrs: Vec<f32> = message
                .clean(1.0, -1.0)
                .iter()
                .zip(gains)
                .map(|(sign, gain)| sign * gain * gain)
                .collect();
            receiver.assert_decodes(&message, options, &llrs);
            assert!(receiver.decode_list(&code, options, &llrs)[0].is(&message));
        }
    }
}
