//! A frame has one result: on every backend and CPU, alone or in a batch, whatever came before it.

use std::collections::HashMap;

use nrpolar::{Backend, Code, Precision, Rnti, Verdict};
use rand::SeedableRng;

use crate::support::receiver::backends;
use crate::support::{
    Awgn, CK, Message, PRECISIONS, Random, Received, Receiver, bch, corpus, dci, random, uci,
};

/// Changes with any change to the gain, the shortcuts or the order of ties, and then is refreshed.
const CORPUS_DIGEST: u64 = 0xBB7F_BADB_381C_6801;

#[test]
fn every_backend_and_every_batch_gives_the_results_of_single_portable_calls() {
    let mut portable = Receiver::new(Backend::Portable, Precision::Auto);
    let mut all: Vec<_> =
        backends().map(|backend| Receiver::new(backend, Precision::Auto)).collect();
    let mut verdicts = HashMap::new();
    for case in corpus::cases(30, random()) {
        let options = &case.options();
        let expected = case.decode_each(&mut portable, options);
        for receiver in &mut all {
            assert_eq!(case.decode_batch(receiver, options), expected, "{receiver}, batch: {case}");
        }
        let list = case.decode_list(&mut portable, options);
        for receiver in &mut all[1..] {
            assert_eq!(case.decode_list(receiver, options), list, "{receiver}, list: {case}");
            assert_eq!(case.decode_each(receiver, options), expected, "{receiver}: {case}");
        }
        for Received { outcome, .. } in expected {
            *verdicts.entry(outcome.verdict).or_insert(0) += 1;
        }
    }
    assert!(verdicts.len() == 4 && verdicts.values().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn a_seeded_corpus_has_the_same_digest_on_every_cpu() {
    let mut receiver = Receiver::fastest(Precision::Auto);
    // FNV-1a.
    let mut digest = 0xCBF2_9CE4_8422_2325_u64;
    for (index, case) in corpus::cases(12, Random::seed_from_u64(38_212)).enumerate() {
        let mut options = case.options();
        // The automatic precision must not depend on the CPU either.
        if index % 5 == 0 {
            options.precision = Precision::Auto;
        }
        let list = case.decode_list(&mut receiver, &options);
        for Received { outcome, payload } in
            case.decode_batch(&mut receiver, &options).into_iter().chain(list)
        {
            let fields = [
                outcome.verdict as u32,
                outcome.rnti.into(),
                outcome.crc,
                outcome.stop_crc_bit,
                outcome.mismatch.to_bits(),
                outcome.false_alarm.to_bits(),
            ];
            for byte in fields.into_iter().flat_map(u32::to_le_bytes).chain(payload) {
                digest = (digest ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
            }
        }
    }
    assert!(digest == CORPUS_DIGEST, "the results changed: CORPUS_DIGEST is now {digest:#018X}");
}

#[test]
fn the_papers_ck_rule_changes_only_where_a_frame_stops() {
    let (mut receiver, mut moved) = (Receiver::fastest(Precision::Auto), 0);
    for case in corpus::cases(10, random()) {
        let [usual, papers] = [false, true].map(|ck_current_bit| {
            case.decode_batch(&mut receiver, &options!(case.options() => ck_current_bit))
        });
        for (usual, mut papers) in usual.into_iter().zip(papers) {
            moved += usize::from(usual != papers);
            if case.options().list_size > 1 {
                papers.outcome.stop_crc_bit = usual.outcome.stop_crc_bit;
            }
            assert_eq!(usual, papers, "{case}");
        }
    }
    assert!(moved > 50, "{moved}");
}

fn has_rnti(code: &Code) -> bool {
    let sent =
        |rnti| Message::new(code, rnti, vec![0; code.payload_bits().div_ceil(8)]).clean(1_i8, -1);
    sent(0) != sent(1)
}

/// The one path may be given up, and is searched in 16 bits where the frame's list would be.
#[test]
fn adaptive_gives_one_paths_message_or_the_result_of_the_first_list_that_decodes() {
    let mut receiver = Receiver::fastest(Precision::Auto);
    for case in corpus::cases(10, random()).filter(|case| case.options().list_size > 1) {
        // Under the defaults, a frame that looks like noise would not get as far as the long list.
        let list = options!(case.options() => adaptive: false, crc_only: true);
        let recovers = has_rnti(&case.code) && matches!(list.rnti, Rnti::Recover);
        let checks_enough = case.code.crc_bits() > 6 && !recovers;
        let first_tries = if checks_enough {
            options!(list => strategy: CK, ck_current_bit: false)
        } else {
            list
        };

        let mut of_lists = case.decode_each(&mut receiver, &list);
        if checks_enough && list.list_size > 8 {
            let shorter = case.decode_each(&mut receiver, &options!(first_tries => list_size: 8));
            for (result, shorter) in of_lists.iter_mut().zip(shorter) {
                if shorter.outcome.verdict.has_payload() {
                    *result = shorter;
                }
            }
        }
        let of_one_path = [list.precision, Precision::I16].map(|precision| {
            let options = options!(first_tries => list_size: 1);
            case.decode_each(&mut Receiver::fastest(precision), &options)
        });

        let adaptive = case.decode_batch(&mut receiver, &options!(list => adaptive: true));
        for (at, result) in adaptive.iter().enumerate() {
            let is_one_paths = result.outcome.verdict.has_payload()
                && of_one_path.iter().any(|results| results[at] == *result);
            assert!(is_one_paths || *result == of_lists[at], "frame {at} of {case}");
        }
    }
}

#[test]
fn adaptive_falls_back_on_the_list_alone_and_in_a_batch() {
    let (code, random) = (bch(), &mut random());
    let messages: Vec<_> = (0..60).map(|_| Message::random(&code, random)).collect();
    let frames: Vec<_> = messages.iter().map(|sent| sent.noisy(Awgn::at(-11.5), random)).collect();
    for mut receiver in Receiver::all() {
        let quick = receiver.decode_each(&code, &options!(list_size: 1), &frames);
        let list = receiver.decode_each(&code, &options!(), &frames);
        let batch = receiver.decode_batch(&code, &options!(adaptive: true), &frames);
        let is_saved = |&at: &usize| !quick[at].is(&messages[at]) && list[at].is(&messages[at]);
        let saved: Vec<usize> = (0..frames.len()).filter(is_saved).collect();
        assert!(!saved.is_empty(), "no frame needed the list");
        for at in saved {
            assert!(batch[at].is(&messages[at]), "{receiver}");
            receiver.assert_decodes(&messages[at], &options!(adaptive: true), &frames[at]);
        }
    }
}

#[test]
fn a_used_decoder_gives_what_a_fresh_one_gives() {
    let random = &mut random();
    let sequence = [
        (dci(39, 108), 3.0),
        (bch(), -9.0),
        (uci(12, 208), -7.0),
        (uci(1013, 2000), -30.0),
        (dci(39, 108), 3.0),
    ];
    for backend in backends() {
        for (precision, list_size) in PRECISIONS.into_iter().flat_map(|p| [(p, 1), (p, 8), (p, 32)])
        {
            let (mut used, options) = (Receiver::new(backend, precision), options!(list_size));
            let mut verdicts = Vec::new();
            for (code, es_n0) in &sequence {
                let llrs = Message::random(code, random).noisy(Awgn::at(*es_n0), random);
                let fresh = Receiver::new(backend, precision).decode(code, &options, &llrs);
                assert_eq!(used.decode(code, &options, &llrs), fresh, "{used}");
                verdicts.push(fresh.outcome.verdict);
            }
            assert!(verdicts.contains(&Verdict::Decoded) && verdicts.contains(&Verdict::CrcFailed));
        }
    }
}

/// Such a block leaves its row for a 16-bit search, and its frame must keep what its other block found.
#[test]
fn blocks_with_a_sure_part_and_a_weak_one_decode_in_a_batch_as_alone() {
    let (code, random) = (uci(361, 1089), &mut random());
    let messages: Vec<_> = (0..12).map(|_| Message::random(&code, random)).collect();
    let frame = |(index, message): (usize, &Message)| {
        let (mut llrs, sure) = (message.noisy(Awgn::at(0.0), random), message.clean(1e4, -1e4));
        for block in (0..2).filter(|block| (index % 3 + 1) >> block & 1 == 1 && index != 4) {
            let part = 544 * block..544 * block + 300;
            llrs[part.clone()].copy_from_slice(&sure[part]);
        }
        llrs
    };
    let frames: Vec<_> = messages.iter().enumerate().map(frame).collect();
    let options = options!(max_false_alarm: Some(1.0));
    for mut receiver in Receiver::all() {
        let batch = receiver.decode_batch(&code, &options, &frames);
        assert_eq!(batch, receiver.decode_each(&code, &options, &frames), "{receiver}");
        assert!(
            batch.iter().zip(&messages).all(|(received, sent)| received.is(sent)),
            "{receiver}"
        );
    }
}
