//! Whose DCI is accepted: one RNTI, several, or any; and never a neighbour's.

use nrpolar::{Channel, Rnti, Verdict};

use crate::reference::{Chain, ReferenceDecoder};
use crate::support::corpus::WATCHED_RNTIS;
use crate::support::{
    Awgn, CK, CR, CS, LIST_SIZES, Message, RNTI, Receiver, STRATEGIES, bch, dci, random, uci,
};

fn neighbours() -> [u16; 16] {
    std::array::from_fn(|bit| RNTI ^ 1 << bit)
}

#[test]
fn the_crc_is_reported_with_its_ones_prefix_and_without_its_mask() {
    let code = dci(39, 432);
    let message = Message::new(&code, RNTI, vec![0; 5]);
    for mut receiver in Receiver::all() {
        for rnti in [Rnti::One(RNTI), Rnti::AnyOf(&WATCHED_RNTIS), Rnti::Recover] {
            let received =
                receiver.assert_decodes(&message, &options!(rnti), &message.clean(9_i8, -9));
            assert_eq!(received.outcome.crc, 0xCE_D075);
        }
    }
}

#[test]
fn one_call_finds_and_reports_the_rnti() {
    let (code, random) = (dci(39, 432), &mut random());
    let message = Message::random(&code, random);
    let llrs = message.noisy(Awgn::at(0.0), random);
    // The neighbours' codewords may pass too, but the best path wins.
    let crowd = [&neighbours()[..], &[RNTI]].concat();
    let choices =
        [Rnti::AnyOf(&[RNTI]), Rnti::AnyOf(&[0xFFFF, RNTI]), Rnti::AnyOf(&crowd), Rnti::Recover];
    for mut receiver in Receiver::all() {
        for (strategy, list_size) in STRATEGIES.into_iter().flat_map(|s| LIST_SIZES.map(|l| (s, l)))
        {
            let options = options!(strategy, list_size);
            for rnti in choices {
                let outcome =
                    receiver.assert_decodes(&message, &options!(options => rnti), &llrs).outcome;
                assert_eq!(outcome.rnti, RNTI);
            }
            let others = options!(options => rnti: Rnti::AnyOf(&[0xFFFF, 0xFFFE, 0x0017]));
            receiver.assert_rejects(&code, &others, &llrs, Verdict::CrcFailed);
        }
    }
}

#[test]
fn only_one_rnti_and_no_check_bits_leave_a_payload_unchecked() {
    let code = dci(39, 432);
    let message = Message::random(&code, &mut random());
    for mut receiver in Receiver::all() {
        for (strategy, rnti, verdict) in [
            (CK, Rnti::One(RNTI), Verdict::Decoded),
            (CR, Rnti::One(RNTI), Verdict::Unchecked),
            (CS, Rnti::One(RNTI), Verdict::Unchecked),
            (CS, Rnti::AnyOf(&WATCHED_RNTIS), Verdict::Decoded),
            (CS, Rnti::Recover, Verdict::Decoded),
        ] {
            let options = options!(strategy, rnti, check_bits: 0);
            let received = receiver.decode(&code, &options, &message.clean(9_i8, -9));
            assert!(received.is(&message) && received.outcome.verdict == verdict, "{options:?}");
        }
    }
}

#[test]
fn a_strong_dci_for_a_neighbour_is_refused() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    let mut thefts_without_a_guard = 0;
    for (e, list_size) in [(216, 8), (216, 32), (432, 8), (432, 32)] {
        let (code, chain) = (dci(39, e), Chain::new(Channel::Dci, 39, e));
        for neighbour in neighbours() {
            let llrs = Message::random(&code, random).noisy(Awgn::at(20.0), random);
            let (options, two) =
                (options!(list_size, rnti: Rnti::One(neighbour)), [0xFFFF, neighbour]);
            thefts_without_a_guard +=
                usize::from(ReferenceDecoder::new(&chain, options).decode(&llrs).is_ok());
            for receiver in &mut receivers {
                for options in [
                    options,
                    options!(options => strategy: CR),
                    options!(options => strategy: CS),
                    options!(options => strategy: CR, check_bits: 16),
                    options!(options => strategy: CS, check_bits: 16),
                    options!(options => adaptive: true),
                    options!(options => rnti: Rnti::AnyOf(&two)),
                ] {
                    receiver.assert_rejects(&code, &options, &llrs, Verdict::CrcFailed);
                }
            }
        }
    }
    assert!(thefts_without_a_guard > 0, "these frames never needed the guard");
}

#[test]
fn a_negated_dci_is_valid_for_the_rnti_whose_last_bit_differs() {
    let code = dci(39, 432);
    let message = Message::random(&code, &mut random());
    for mut receiver in Receiver::all() {
        let options = options!(rnti: Rnti::One(RNTI ^ 1));
        receiver.assert_decodes(&message, &options, &message.clean(-9_i8, 9));
    }
}

#[test]
fn other_channels_ignore_the_rnti() {
    let mut receiver = Receiver::fastest(Default::default());
    for code in [bch(), uci(20, 64)] {
        let message = Message::random(&code, &mut random());
        for rnti in [Rnti::One(7), Rnti::AnyOf(&[]), Rnti::AnyOf(&[7, 8]), Rnti::Recover] {
            let options = options!(rnti, list_size: 1);
            assert_eq!(
                receiver.assert_decodes(&message, &options, &message.clean(9_i8, -9)).outcome.rnti,
                0
            );
            receiver.assert_rejects(&code, &options, &message.clean(-9_i8, 9), Verdict::CrcFailed);
        }
    }
}
