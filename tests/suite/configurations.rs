//! What a code says about itself, and which codes the standard forbids.

use nrpolar::Channel::{Bch, Dci, PlainDownlink, Psbch, Sci1, Sci2, Uci};
use nrpolar::Error::{CrcBits, MotherLength, PayloadBits, TooFewCodedBits, TooManyCodedBits};
use nrpolar::RateMatching::{Puncturing, Repetition, Shortening};
use nrpolar::{Code, Role};

use crate::reference::interleave_coded_bits;
use crate::support::{Message, RNTI, Receiver, bch, dci, describe, random, uci};

fn positions(code: &Code, roles: &[Role]) -> Vec<usize> {
    code.roles().enumerate().filter(|(_, role)| roles.contains(role)).map(|(at, _)| at).collect()
}

#[test]
fn pbch_has_the_positions_of_figure_3_of_the_paper() {
    // The figure is a grid 32 wide; these are its rows 7 and 11 to 15.
    let rows: [(usize, &[usize]); 6] = [
        (7, &[23, 29, 30, 31]),
        (11, &[15, 23, 27, 29, 30, 31]),
        (12, &[31]),
        (13, &[15, 23, 25, 27, 28, 29, 30, 31]),
        (14, &[15, 21, 22, 23, 25, 26, 27, 28, 29, 30, 31]),
        (15, &[3, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15]),
    ];
    let cells = rows.iter().flat_map(|&(row, columns)| columns.iter().map(move |at| 32 * row + at));
    let information: Vec<usize> = cells.chain(497..512).collect();
    let crc: Vec<usize> = [446, 478, 487].into_iter().chain(490..496).chain(497..512).collect();
    for code in [Code::mother(512, 32, 24).unwrap(), bch()] {
        assert_eq!(positions(&code, &[Role::Payload, Role::Crc]), information);
        assert_eq!(positions(&code, &[Role::Crc]), crc);
    }
}

#[test]
fn the_third_parity_check_moves_to_the_lightest_row() {
    for (code, expected) in [
        (uci(12, 207), [190, 221, 235]),
        (uci(12, 208), [190, 221, 252]),
        (uci(19, 214), [189, 242, 244]),
        (uci(19, 215), [242, 244, 248]),
    ] {
        assert_eq!(positions(&code, &[Role::ParityCheck]), expected);
        assert_round_trips_everywhere(&code);
    }
}

#[test]
fn sizes_on_both_sides_of_each_rule() {
    for (code, blocks, n, k, e, rate_matching) in [
        (bch(), 1, 512, 56, 864, Repetition),
        (dci(23, 108), 1, 128, 47, 108, Puncturing),
        (dci(24, 108), 1, 128, 48, 108, Shortening),
        (dci(40, 864), 1, 512, 64, 864, Repetition),
        (dci(41, 864), 1, 512, 65, 864, Repetition),
        (dci(104, 864), 1, 512, 128, 864, Repetition),
        (dci(105, 864), 1, 512, 129, 864, Repetition),
        (dci(140, 864), 1, 512, 164, 864, Repetition),
        (uci(12, 32), 1, 32, 18, 32, Repetition),
        (uci(20, 72), 1, 64, 31, 72, Repetition),
        (uci(20, 73), 1, 128, 31, 73, Puncturing),
        (uci(24, 80), 1, 128, 35, 80, Puncturing),
        (uci(25, 80), 1, 128, 36, 80, Shortening),
        (uci(359, 1088), 1, 1024, 370, 1088, Repetition),
        (uci(360, 1087), 1, 1024, 371, 1087, Repetition),
        (uci(360, 1088), 2, 512, 191, 544, Repetition),
        (uci(361, 1089), 2, 512, 192, 544, Repetition),
        (uci(1012, 1087), 1, 1024, 1023, 1087, Repetition),
        (uci(1013, 1087), 2, 1024, 518, 543, Shortening),
    ] {
        let sizes = (code.blocks(), code.length(), code.block_bits(), code.block_coded_bits());
        let expected = ((blocks, n, k, e), rate_matching);
        assert_eq!((sizes, code.rate_matching()), expected, "{}", describe(&code));
        assert_round_trips_everywhere(&code);
    }
}

fn assert_round_trips_everywhere(code: &Code) {
    let message = Message::random(code, &mut random());
    for mut receiver in Receiver::all() {
        receiver.assert_decodes(&message, &options!(), &message.clean(1_i8, -1));
    }
}

#[test]
fn a_short_dci_is_a_12_bit_one_that_ends_in_zeros() {
    let (full, random) = (dci(12, 108), &mut random());
    for a in 1..=11 {
        let code = dci(a, 108);
        assert_eq!((code.payload_bits(), code.block_bits()), (a, 36));
        assert_eq!(positions(&code, &[Role::Padding]).len(), 12 - a);
        let message = Message::random(&code, random);
        let mut padded = message.payload.clone();
        padded.resize(2, 0);
        assert_eq!(message.coded, Message::new(&full, RNTI, padded).coded);
        assert_round_trips_everywhere(&code);
    }
}

#[test]
fn a_forbidden_size_gets_the_error_that_names_it() {
    // Channel, A, and the fewest and the most coded bits.
    for (channel, a, fewest, most) in [
        (Bch, 32, 864, 864),
        (Psbch, 32, 1386, 1782),
        (Dci, 1, 36, 8192),
        (Dci, 12, 36, 8192),
        (Dci, 140, 164, 8192),
        (Sci1, 12, 36, 8192),
        (Sci2, 140, 164, 4096),
        (PlainDownlink, 12, 36, 8192),
        (PlainDownlink, 140, 164, 8192),
        (Uci, 12, 21, 8192),
        (Uci, 19, 28, 8192),
        (Uci, 20, 31, 8192),
        (Uci, 359, 370, 8192),
        (Uci, 360, 371, 16385),
        (Uci, 1012, 1023, 16385),
        (Uci, 1013, 1036, 16385),
        (Uci, 1706, 1728, 16385),
    ] {
        for g in extremes().chain([108, fewest - 1, fewest, most, most + 1]) {
            let expected = match g {
                _ if g < fewest => Some(TooFewCodedBits),
                _ if g > most => Some(TooManyCodedBits),
                _ => None,
            };
            assert_eq!(Code::new(channel, a, g).err(), expected, "{channel:?} ({a},{g})");
        }
    }
    assert!((1387..1782).all(|g| Code::new(Psbch, 32, g).is_err()));
}

#[test]
fn a_forbidden_payload_is_named_whatever_the_coded_bits() {
    for (channel, fewest, most) in [
        (Bch, 32, 32),
        (Psbch, 32, 32),
        (Dci, 1, 140),
        (Sci1, 12, 140),
        (Sci2, 12, 140),
        (PlainDownlink, 12, 140),
        (Uci, 12, 1706),
    ] {
        let sizes = extremes().chain([fewest - 1, most + 1]);
        for a in sizes.filter(|a| !(fewest..=most).contains(a)) {
            for g in [0, 864, 1782, 16384, usize::MAX] {
                assert_eq!(Code::new(channel, a, g).err(), Some(PayloadBits), "{channel:?} {a}");
            }
        }
    }
}

#[test]
fn a_forbidden_mother_code_gets_the_error_that_names_it() {
    for number in extremes() {
        let is_length = [32, 64, 128, 256, 512, 1024].contains(&number);
        assert_eq!(Code::mother(number, 4, 6).err(), (!is_length).then_some(MotherLength));
        assert_eq!(Code::mother(512, 4, number).err(), Some(CrcBits));
        let is_payload = (1..=140).contains(&number);
        assert_eq!(Code::mother(512, number, 24).err(), (!is_payload).then_some(PayloadBits));
        let too_long = (number > 501).then_some(TooFewCodedBits);
        assert_eq!(Code::mother(512, number.max(1), 11).err(), too_long);
    }
    assert_eq!(Code::mother(512, 141, 24).err(), Some(PayloadBits));
    assert_eq!(Code::mother(32, 9, 24).err(), Some(TooFewCodedBits));
}

/// Numbers around every power of two, where a narrower integer would wrap.
fn extremes() -> impl Iterator<Item = usize> {
    (0..usize::BITS).flat_map(|power| (1 << power) - 1..=(1 << power) + 1).chain([usize::MAX])
}

#[test]
fn a_rebuilt_code_keeps_nothing_of_the_last() {
    let sizes = [(Uci, 1705, 16385), (Dci, 3, 40), (Uci, 12, 208), (Sci2, 140, 170), (Uci, 20, 31)];
    let (mut receiver, random) = (Receiver::fastest(Default::default()), &mut random());
    let mut code = bch();
    for (before, (channel, a, g)) in sizes.into_iter().flat_map(|one| sizes.map(|two| (one, two))) {
        code.rebuild(before.0, before.1, before.2).unwrap();
        code.rebuild(channel, a, g).unwrap();
        assert_eq!(code.rebuild(Dci, 140, 108), Err(TooFewCodedBits));

        let fresh = Code::new(channel, a, g).unwrap();
        assert!(code.roles().eq(fresh.roles()));
        let message = Message::random(&code, random);
        assert_eq!(message.coded, Message::new(&fresh, RNTI, message.payload.clone()).coded);
        receiver.assert_decodes(&message, &options!(), &message.clean(1_i8, -1));
    }
}

/// No outside vectors exist for sidelink, so it is tied to the channels that have them.
#[test]
fn sidelink_is_made_of_the_blocks_of_the_other_channels() {
    let (broadcast, random) = (bch(), &mut random());
    for g in [1386, 1782] {
        let code = Code::new(Psbch, 32, g).unwrap();
        let message = Message::random(&code, random);
        let bch_bits = Message::new(&broadcast, 0, message.payload).coded;
        assert!(message.coded.iter().eq(bch_bits[..512].iter().cycle().take(g)));
    }
    for (a, g) in [(12, 36), (28, 180), (35, 288), (140, 4096)] {
        let (first, second) = (Code::new(Sci1, a, g).unwrap(), Code::new(Sci2, a, g).unwrap());
        let message = Message::random(&first, random);
        assert_eq!(message.coded, Message::new(&dci(a, g), 0, message.payload.clone()).coded);
        let second_stage = Message::new(&second, RNTI, message.payload).coded;
        assert_eq!(second_stage, interleave_coded_bits(&message.coded));
    }
}

#[test]
fn the_plain_downlink_is_the_chain_of_the_bch() {
    let (broadcast, plain) = (bch(), Code::new(PlainDownlink, 32, 864).unwrap());
    let message = Message::random(&broadcast, &mut random());
    assert_eq!(Message::new(&plain, RNTI, message.payload).coded, message.coded);
}

#[test]
fn a_frame_made_by_the_chain_of_matlabs_example_decodes_as_the_plain_downlink() {
    let Some(rows) = crate::support::shared::rows("faults/plain_downlink.txt") else { return };
    let llrs: Vec<i8> = rows[0].iter().map(|llr| llr.parse().unwrap()).collect();
    let (code, mut payload) = (Code::new(PlainDownlink, 44, 150).unwrap(), [0; 6]);
    let mut receiver = Receiver::fastest(Default::default());
    let outcome = receiver.decoder.decode(&code, &options!(), &llrs, &mut payload).unwrap();
    assert_eq!(outcome.verdict, nrpolar::Verdict::Decoded);
    assert_eq!(payload, [0x90, 0xBE, 0xC7, 0x77, 0x80, 0xC0]);
}
