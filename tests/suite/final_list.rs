//! The whole final list, of 5G's codes and of any others.

use std::collections::HashSet;

use nrpolar::{
    Backend, BitLayout, Channel, Code, Decoder, Error, Options, Outcome, Precision, Verdict,
};
use rand::Rng;

use crate::reference::{Chain, ReferenceDecoder};
use crate::support::receiver::backends;
use crate::support::transmitter::to_i8;
use crate::support::{
    Awgn, CR, LIST_SIZES, Message, RNTI, Random, Received, Receiver, STRATEGIES, corpus, custom,
    dci, random, uci,
};

/// A path's payload and its CRC bits as sent.
fn bits_of(path: &Received) -> (Vec<u8>, u32) {
    (path.payload.clone(), path.outcome.crc ^ u32::from(path.outcome.rnti))
}

fn options_of(turn: usize) -> Options<'static> {
    options!(
        list_size: LIST_SIZES[turn % 6],
        strategy: STRATEGIES[turn / 6 % 3],
        check_bits: [0, 4, 21][turn / 18 % 3],
        layout: BitLayout::Unpacked,
        crc_only: true
    )
}

/// Holds `I16` on every backend to the reference decoder, on a frame near the threshold. Its LLRs are whole numbers,
/// with which both are exact. Says whether it could: a tie may rightly be broken either way, and
/// 16 bits end at some hundreds of nats, which only a hopeless path pays.
fn agrees_with_the_reference(
    code: &Code,
    chain: &Chain,
    options: Options,
    name: &str,
    random: &mut Random,
) -> bool {
    let rate = code.block_bits() as f32 / code.coded_bits() as f32;
    let es_n0 = 10.0 * rate.log10() + random.random_range(0.0..8.0);
    let samples = Message::random(code, random).noisy(Awgn::at(es_n0), random);
    let mean = samples.iter().map(|sample| sample.abs()).sum::<f32>() / samples.len() as f32;
    // With a 0 among them, a code without frozen bits would have too few LLRs to count as a signal.
    let bytes: Vec<i8> = to_i8(&samples, 24.0 / mean)
        .into_iter()
        .map(|llr| if llr == 0 { 1 } else { llr })
        .collect();
    let llrs: Vec<f32> = bytes.iter().map(|&llr| llr.into()).collect();
    let Some(expected) = ReferenceDecoder::new(chain, options).list(&llrs) else { return false };
    let total: f32 = chain.recover(&llrs).iter().map(|sum| sum.abs()).sum();
    // A little above the mean magnitude at which a code of this rate can just be decoded.
    let mother_rate = code.block_bits() as f32 / code.length().min(code.coded_bits()) as f32;
    let mean_nats = (0.6 + 2.5 * mother_rate / (1.0 - mother_rate)).min(12.0);
    if expected.iter().any(|path| path.metric / total * code.length() as f32 * mean_nats > 250.0) {
        return false;
    }

    for mut receiver in backends().map(|backend| Receiver::new(backend, Precision::I16)) {
        let context = format!("{name} on {receiver} with {options:?}");
        let list = receiver.decode_list(code, &options, &bytes);
        assert_eq!(list.len(), expected.len(), "{context}");
        for (path, at_this_rank) in list.iter().zip(&expected) {
            let bits = bits_of(path);
            let same = expected.iter().find(|same| (&same.payload, same.crc) == (&bits.0, bits.1));
            let same = same
                .unwrap_or_else(|| panic!("{path:?} is not the reference decoder's: {context}"));
            assert_eq!([path.outcome.metric, same.metric], [at_this_rank.metric; 2], "{context}");
            assert!((path.outcome.mismatch - same.metric / total).abs() < 1e-4, "{context}");
            assert_eq!(path.outcome.verdict.has_payload(), same.is_valid, "{context}");
        }

        let alone = receiver.decode(code, &options, &bytes);
        let best = list.iter().find(|path| path.outcome.verdict.has_payload());
        match best {
            Some(best) => assert!(
                list.contains(&alone) && alone.outcome.mismatch == best.outcome.mismatch,
                "{context}"
            ),
            None => assert_eq!(alone.outcome.verdict, Verdict::CrcFailed, "{context}"),
        }
    }
    true
}

#[test]
fn in_16_bits_the_list_is_the_reference_decoders() {
    let sizes = [
        (Channel::Bch, 32, 864),
        (Channel::Dci, 7, 108),
        (Channel::Dci, 39, 108),
        (Channel::Dci, 39, 216),
        (Channel::Sci2, 35, 300),
        (Channel::Uci, 12, 64),
        (Channel::Uci, 19, 250),
        (Channel::Uci, 32, 108),
    ];
    let random = &mut random();
    for (channel, a, g) in sizes {
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        let name = &format!("{channel:?} ({a},{g})");
        let compared = (0..108).filter(|&turn| {
            agrees_with_the_reference(&code, &chain, options_of(turn), name, random)
        });
        let compared = compared.count();
        println!("{name}: {compared} of 108 frames compared");
        assert!(compared > 27, "{name}");
    }
}

#[test]
fn in_16_bits_the_list_of_any_set_is_the_reference_decoders() {
    let (random, mut compared) = (&mut random(), [0; 6]);
    for turn in 0..1620 {
        let (set, crc_bits) = custom::any_set([32, 64, 64, 128, 1024][turn % 5], random);
        let (code, chain) = (Code::custom(&set, crc_bits).unwrap(), Chain::custom(&set, crc_bits));
        let name = &custom::describe(&set, crc_bits);
        compared[turn % 6] +=
            usize::from(agrees_with_the_reference(&code, &chain, options_of(turn), name, random));
    }
    println!("by list size, {compared:?} of 270 sets compared");
    assert!(compared.iter().all(|&count| count > 20));
}

#[test]
fn any_list_has_distinct_paths_with_the_best_first() {
    let (mut receiver, mut paths) = (Receiver::fastest(Precision::Auto), 0);
    for case in corpus::cases(20, random()) {
        let list = case.decode_list(&mut receiver, &case.options());
        assert_eq!(list.iter().map(bits_of).collect::<HashSet<_>>().len(), list.len(), "{case}");
        assert!(list.is_sorted_by(|a, b| a.outcome.mismatch <= b.outcome.mismatch), "{case}");
        let plain = options!(case.options() => adaptive: false, ck_current_bit: false);
        assert_eq!(case.decode_list(&mut receiver, &plain), list, "{case}");
        paths += list.len();
    }
    assert!(paths > 3000, "{paths}");
}

#[test]
fn an_outer_check_finds_messages_that_the_best_path_loses() {
    let set: Vec<bool> = (0..128_u32).map(|row| row.count_ones() >= 4).collect();
    let (code, random) = (Code::custom(&set, 0).unwrap(), &mut random());
    for mut receiver in Receiver::all() {
        let (mut first, mut anywhere) = (0, 0);
        for _ in 0..300 {
            let message = Message::random(&code, random);
            let list = receiver.decode_list(
                &code,
                &options!(list_size: 32),
                &message.noisy(Awgn::at(-2.0), random),
            );
            assert!(
                list.len() == 32
                    && list.iter().all(|path| path.outcome.verdict == Verdict::Unchecked)
            );
            first += usize::from(list[0].is(&message));
            anywhere += usize::from(list.iter().any(|path| path.is(&message)));
        }
        assert!(first > 150 && anywhere > first, "{first} and {anywhere} on {receiver}");
    }
}

#[test]
fn a_list_is_as_long_as_the_code_and_the_frame_allow() {
    let two_bits: Vec<bool> = (0..32).map(|position| position == 0 || position == 31).collect();
    let (tiny, code, random) = (Code::custom(&two_bits, 0).unwrap(), dci(39, 432), &mut random());
    let message = Message::random(&code, random);
    for mut receiver in Receiver::all() {
        assert_eq!(receiver.decode_list(&tiny, &options!(), &[-100_i8; 32]).len(), 4);
        assert_eq!(receiver.decode_list(&code, &options!(), &[0_i8; 432]), []);
        for list_size in LIST_SIZES {
            // However far behind they are, and though none has a valid CRC.
            let list =
                receiver.decode_list(&code, &options!(list_size), &message.clean(127_i8, -127));
            assert!(
                list.len() == list_size && list[0].is(&message) && list[0].outcome.rnti == RNTI
            );
            let noise = message.noisy(Awgn::at(-40.0), random);
            let list = receiver.decode_list(&code, &options!(list_size), &noise);
            assert!(
                list.len() == list_size && list.iter().all(|path| path.outcome.stop_crc_bit > 0)
            );
        }
        let papers = options!(strategy: CR, check_bits: 0, list_size: 1);
        assert_eq!(
            receiver.decode_list(&code, &papers, &message.noisy(Awgn::at(-40.0), random)),
            []
        );
    }
}

#[test]
fn a_wrong_call_gets_its_error() {
    let mut decoder = Decoder::new(8, Backend::Auto).unwrap();
    let mut error = |code: &Code, llrs: usize, bytes: usize, payloads: usize, outcomes: usize| {
        let mut room = vec![vec![0; bytes]; payloads];
        let payloads = &mut room.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>();
        let outcomes = &mut vec![Outcome::default(); outcomes];
        decoder.decode_list(code, &options!(), &vec![1_i8; llrs], payloads, outcomes).err()
    };
    let code = &dci(39, 108);
    assert_eq!(error(code, 108, 5, 9, 10), None);
    assert_eq!(error(code, 107, 5, 8, 8), Some(Error::LlrCount));
    assert_eq!(error(code, 108, 4, 8, 8), Some(Error::PayloadBuffer));
    assert_eq!(error(code, 108, 5, 7, 8), Some(Error::BatchLengths));
    assert_eq!(error(code, 108, 5, 8, 7), Some(Error::BatchLengths));
    assert_eq!(error(&uci(360, 1088), 1088, 45, 8, 8), Some(Error::ListOfTwoBlocks));
}
