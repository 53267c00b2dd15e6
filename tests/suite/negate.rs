//! LLRs that are positive for bit 1.

use nrpolar::{KnownBits, Llr, Options};

use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{
    Awgn, LIST_SIZES, Message, Receiver, STRATEGIES, bits, corpus, describe, random,
};

fn each<T: Copy, U>(frames: &[Vec<T>], convert: impl Fn(T) -> U) -> Vec<Vec<U>> {
    frames.iter().map(|llrs| llrs.iter().copied().map(&convert).collect()).collect()
}

/// Gives how many frames had a payload.
fn assert_alike<T: Llr + Copy>(
    receiver: &mut Receiver,
    (message, options): (&Message, &Options),
    frames: &[Vec<T>],
    negative: impl Fn(T) -> T,
) -> usize {
    let expected = receiver.decode_each(message.code, options, frames);
    let negated = receiver.decode_batch(
        message.code,
        &options!(*options => negate: true),
        &each(frames, negative),
    );
    assert_eq!(negated, expected, "{} on {receiver} with {options:?}", describe(message.code));
    expected.iter().filter(|received| received.is(message)).count()
}

#[test]
fn negated_llrs_give_the_same_results_under_the_option() {
    let (random, mut receivers, mut decoded, mut sent) = (&mut random(), Receiver::all(), 0, 0);
    for turn in 0..108 {
        let (code, _) = corpus::any_code(random);
        let message = Message::random(&code, random);
        let mask = &bits::random_packed(code.payload_bits(), random);
        let options = options!(
            list_size: LIST_SIZES[turn % 6],
            strategy: STRATEGIES[turn / 6 % 3],
            known: (turn % 5 == 0).then_some(KnownBits { mask, bits: &message.payload }),
            unweighted: turn % 7 == 0,
            max_false_alarm: Some(1.0)
        );
        let floats = [-8.0, -2.0, 6.0].map(|es_n0| message.noisy(Awgn::at(es_n0), random));
        let bytes = floats.each_ref().map(|llrs| to_i8(llrs, 8.0));
        let halves = floats.each_ref().map(|llrs| to_i16(llrs, 2000.0));
        for receiver in &mut receivers {
            let call = (&message, &options);
            decoded += assert_alike(receiver, call, &bytes, |llr| -llr)
                + assert_alike(receiver, call, &halves, |llr| -llr)
                + assert_alike(receiver, call, &floats, |llr| -llr);
            sent += 9;
        }
    }
    assert!(decoded > sent / 4 && decoded < sent * 3 / 4, "{decoded} of {sent}");
}

#[test]
fn the_lowest_integers_which_have_no_negative_are_sure_zeros() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    for turn in 0..60 {
        let (code, _) = corpus::any_code(random);
        let message = Message::random(&code, random);
        let options =
            &options!(negate: true, list_size: LIST_SIZES[turn % 6], unweighted: turn % 5 == 0);
        for receiver in &mut receivers {
            let mut results =
                receiver.decode_batch(&code, options, &vec![message.clean(i8::MIN, i8::MAX); 3]);
            results.extend(receiver.decode_batch(
                &code,
                options,
                &vec![message.clean(i16::MIN, i16::MAX); 3],
            ));
            results.push(receiver.decode(&code, options, &message.clean(i8::MIN, 1)));
            results.push(receiver.decode(&code, options, &message.clean(i16::MIN, 1)));
            for received in results {
                assert!(
                    received.is(&message) && received.outcome.mismatch == 0.0,
                    "{} on {receiver}",
                    describe(&code)
                );
            }
        }
    }
}
