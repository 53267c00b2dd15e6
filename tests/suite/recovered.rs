//! LLRs whose rate recovery the caller did; here, the reference chain. `vectors` has noiseless ones.

use nrpolar::{Backend, Channel, Code, Decoder, Error, RateMatching, Rnti, Verdict};
use rand::Rng;

use crate::reference::Chain;
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{
    Awgn, LIST_SIZES, Message, Receiver, STRATEGIES, bits, corpus, describe, random, shared, uci,
};

/// Says for each line of a file whether it came out right, and fails if a wrong message passes.
fn decode_captures(name: &str, receiver: &mut Receiver) -> Option<Vec<bool>> {
    let decode = |row: &Vec<String>| {
        let [name, channel, a, g, rnti, payload, llrs @ ..] = &row[..] else { panic!("{row:?}") };
        let channel = if channel == "bch" { Channel::Bch } else { Channel::Dci };
        let (a, g) = (a.parse().unwrap(), g.parse().unwrap());
        let llrs: Vec<f32> = llrs.iter().map(|llr| llr.parse().unwrap()).collect();
        let recovered = Chain::new(channel, a, g).recover_frame(&llrs, f32::INFINITY);
        let options = options!(recovered: true, rnti: Rnti::One(rnti.parse().unwrap()));
        let received = receiver.decode(&Code::new(channel, a, g).unwrap(), &options, &recovered);
        if received.outcome.verdict != Verdict::Decoded {
            return payload == "-";
        }
        assert!(payload != "-" && received.payload == bits::from_hex(payload), "{name}");
        true
    };
    Some(shared::rows(name)?.iter().map(decode).collect())
}

#[test]
fn recovered_captures_decode_and_other_candidates_fail() {
    for receiver in &mut Receiver::all() {
        for (name, lines) in [("captures/captures.txt", 129), ("captures/captures_float.txt", 2)] {
            let Some(are_right) = decode_captures(name, receiver) else { return };
            assert_eq!(are_right, vec![true; lines], "{name} on {receiver}");
        }
    }
}

#[test]
fn any_code_gives_the_results_of_its_own_rate_recovery() {
    let (random, mut receivers, mut verdicts) = (&mut random(), Receiver::all(), Vec::new());
    for turn in 0..180 {
        let (code, chain) = corpus::any_code(random);
        let rate = (code.blocks() * code.block_bits()) as f32 / code.coded_bits() as f32;
        let frames: Vec<Vec<i8>> = (0..5_u8)
            .map(|step| {
                let channel = Awgn::at(10.0 * rate.log10() + 2.0 * f32::from(step) - 3.0);
                to_i8(&Message::random(&code, random).noisy(channel, random), 4.0)
            })
            .collect();
        let recover = |llrs: &Vec<i8>| {
            let llrs: Vec<f32> = llrs.iter().map(|&llr| llr.into()).collect();
            to_i16(&chain.recover_frame(&llrs, 0.0), 1.0)
        };
        let recovered: Vec<_> = frames.iter().map(recover).collect();
        let options = options!(strategy: STRATEGIES[turn / 6 % 3], list_size: LIST_SIZES[turn % 6]);
        for receiver in &mut receivers {
            let expected = receiver.decode_each(&code, &options, &frames);
            let batch =
                receiver.decode_batch(&code, &options!(options => recovered: true), &recovered);
            assert_eq!(batch, expected, "{} on {receiver}", describe(&code));
            verdicts.extend(expected.iter().map(|received| received.outcome.verdict));
        }
    }
    for verdict in [Verdict::Decoded, Verdict::CrcFailed] {
        assert!(5 * verdicts.iter().filter(|&&other| other == verdict).count() > verdicts.len());
    }
}

#[test]
fn what_stands_at_a_shortened_position_is_ignored() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    let sizes = [(Channel::Dci, 39, 108), (Channel::Sci2, 60, 150), (Channel::Uci, 1013, 1500)];
    for (channel, a, g) in sizes {
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        assert_eq!(code.rate_matching(), RateMatching::Shortening);
        let message = Message::random(&code, random);
        let samples = message.noisy(Awgn::at(5.0), random);
        for (receiver, mode) in
            (0..receivers.len()).flat_map(|at| (0..4).map(move |mode| (at, mode)))
        {
            let (receiver, negate, unweighted) =
                (&mut receivers[receiver], mode % 2 == 1, mode >= 2);
            let options =
                &options!(recovered: true, max_false_alarm: Some(1.0), negate, unweighted);
            let llrs: Vec<f32> =
                samples.iter().map(|&llr| if negate { -llr } else { llr }).collect();
            let mut outcomes = |at_shortened: f32, llrs: &[f32]| {
                let recovered = chain.recover_frame(llrs, at_shortened);
                [
                    receiver.decode(&code, options, &to_i8(&recovered, 20.0)),
                    receiver.decode(&code, options, &to_i16(&recovered, 5000.0)),
                    receiver.decode(&code, options, &recovered),
                ]
            };
            let expected = outcomes(0.0, &llrs);
            assert!(expected.iter().all(|received| received.is(&message)));
            for junk in [f32::INFINITY, f32::NEG_INFINITY, f32::NAN, random.random_range(-2.0..2.0)]
            {
                assert_eq!(outcomes(junk, &llrs), expected, "{} with {junk}", describe(&code));
                let silent = outcomes(junk, &vec![0.0; g]);
                assert!(
                    silent.iter().all(|received| received.outcome.verdict == Verdict::NoSignal)
                );
            }
        }
    }
}

#[test]
fn a_recovered_frame_has_the_mother_length_for_each_block() {
    let (code, mut decoder) = (uci(400, 1500), Decoder::new(8, Backend::Auto).unwrap());
    let mut decode = |count: usize| {
        decoder.decode(&code, &options!(recovered: true), &vec![0_i8; count], &mut [0; 50]).err()
    };
    assert_eq!([1500, 1024, 2047, 2049].map(&mut decode), [Some(Error::LlrCount); 4]);
    assert_eq!(decode(2048), None);
}
