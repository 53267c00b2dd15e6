//! Wrong inputs that the manual says a CRC cannot tell from a message.

use nrpolar::{BchPayload, Channel, Code, KnownBits, Precision, Rnti, Verdict};

use crate::support::{Awgn, Message, RNTI, Receiver, bch, dci, random, uci};

#[test]
fn constant_input_is_the_zero_message_where_the_crc_starts_from_zeros() {
    let options = &options!(max_false_alarm: Some(1e-6));
    for mut receiver in Receiver::all() {
        for code in [bch(), Code::new(Channel::Psbch, 32, 1782).unwrap(), uci(12, 64), uci(20, 64)]
        {
            let zeros = Message::new(&code, 0, vec![0; code.payload_bits().div_ceil(8)]);
            receiver.assert_decodes(&zeros, options, &vec![85_i8; code.coded_bits()]);
        }
        receiver.assert_rejects(&dci(39, 432), options, &[85_i8; 432], Verdict::CrcFailed);
    }
}

#[test]
fn stuck_input_is_a_dci_for_one_rnti_at_a_few_sizes() {
    let (mut receiver, mut passes) = (Receiver::fastest(Precision::Auto), [0; 2]);
    for code in (12..=140).flat_map(|payload_bits| [216, 432].map(|e| dci(payload_bits, e))) {
        for (passes, signs) in passes.iter_mut().zip([[85_i8, 85], [85, -85]]) {
            let llrs = signs.repeat(code.coded_bits() / 2);
            let outcome = receiver.decode(&code, &options!(rnti: Rnti::Recover), &llrs).outcome;
            *passes += usize::from(outcome.verdict.has_payload());
        }
    }
    println!("{passes:?} of 258 sizes");
    assert!(passes.iter().all(|count| (1..258 / 10).contains(count)));
}

#[test]
fn a_dci_can_pass_at_a_neighbouring_size_when_any_rnti_will_do() {
    let (random, mut receiver, mut passed) = (&mut random(), Receiver::fastest(Precision::Auto), 0);
    let options = &options!(rnti: Rnti::Recover, max_false_alarm: Some(1e-9));
    for payload_bits in 20..100 {
        let (sent, assumed) = (dci(payload_bits, 432), dci(payload_bits + 1, 432));
        for _ in 0..50 {
            let llrs = Message::random(&sent, random).noisy(Awgn::at(3.0), random);
            passed += usize::from(
                receiver.decode(&assumed, options, &llrs).outcome.verdict.has_payload(),
            );
        }
    }
    println!("{passed} of 4000 passed");
    assert!(passed > 0);
}

#[test]
fn short_uci_often_passes_though_it_contradicts_a_known_bit() {
    const FRAMES: usize = 1000;
    let (code, random, mut receiver) =
        (uci(12, 64), &mut random(), Receiver::fastest(Precision::Auto));
    let mut passes = |turn: &usize| {
        let message = Message::random(&code, random);
        let (mask, wrong) =
            (&(0x8000_u16 >> (turn % 12)).to_be_bytes(), &[0, 1].map(|at| !message.payload[at]));
        let options = options!(known: Some(KnownBits { mask, bits: wrong }));
        receiver
            .decode(&code, &options, &message.noisy(Awgn::at(3.0), random))
            .outcome
            .verdict
            .has_payload()
    };
    let passed = (0..FRAMES).filter(&mut passes).count();
    println!("{passed} of {FRAMES} passed");
    assert!(passed > FRAMES / 50 && passed < FRAMES / 4);
}

/// The share of 400 frames of `sent` at this Es/N0 that pass as `assumed`.
fn share_passing_as(sent: &Code, assumed: &Code, es_n0: f32) -> f64 {
    let (random, mut receiver) = (&mut random(), Receiver::fastest(Precision::Auto));
    let passes = |_: &usize| {
        let llrs = Message::random(sent, random).noisy(Awgn::at(es_n0), random);
        receiver.decode(assumed, &options!(), &llrs).outcome.verdict.has_payload()
    };
    (0..400).filter(passes).count() as f64 / 400.0
}

#[test]
fn uci_can_pass_when_it_is_read_seven_bits_too_long() {
    let share = share_passing_as(&uci(12, 234), &uci(19, 234), 10.0);
    println!("{share} passed");
    assert!(share > 3.0 / 64.0);
}

/// Where the longer code's extra position comes first, it holds a 0, which a CRC from zeros ignores.
#[test]
fn uci_can_pass_when_it_is_read_one_bit_too_long_or_too_short() {
    let (short, long) = (uci(22, 128), uci(23, 128));
    assert_eq!(share_passing_as(&short, &long, 10.0), 1.0);
    assert!((0.35..0.65).contains(&share_passing_as(&long, &short, 10.0)));

    let message = Message::new(&short, 0, vec![0xC5, 0x3A, 0x94]);
    let shifted = Message::new(&long, 0, vec![0x62, 0x9D, 0x4A]);
    let options = &options!(max_false_alarm: Some(1e-9));
    Receiver::fastest(Precision::Auto).assert_decodes(&shifted, options, &message.clean(9_i8, -9));
}

#[test]
fn a_dci_can_pass_at_another_size_for_a_single_rnti() {
    let (random, mut receiver, mut passed) = (&mut random(), Receiver::fastest(Precision::Auto), 0);
    let (sent, assumed) = (dci(46, 216), dci(41, 216));
    for _ in 0..4000 {
        let llrs = Message::random(&sent, random).clean(9_i8, -9);
        let best = receiver.decode(&assumed, &options!(rnti: Rnti::Recover), &llrs).outcome;
        let outcome =
            receiver.decode(&assumed, &options!(rnti: Rnti::One(best.rnti)), &llrs).outcome;
        passed += usize::from(outcome.verdict.has_payload());
    }
    println!("{passed} of 4000 passed");
    assert!(passed > 0);
}

#[test]
fn a_dci_of_level_8_passes_as_level_16_and_the_reverse() {
    let (random, mut receiver) = (&mut random(), Receiver::fastest(Precision::Auto));
    let (level_8, level_16, channel) = (dci(40, 864), dci(40, 1728), Awgn::at(0.0));
    let options = &options!(max_false_alarm: Some(1e-9));
    let short = Message::random(&level_8, random);
    let long = Message::new(&level_16, RNTI, short.payload.clone());
    receiver.assert_decodes(&short, options, &long.noisy(channel, random)[..864]);
    let mut llrs = short.noisy(channel, random);
    llrs.resize_with(1728, || channel.noise(random));
    receiver.assert_decodes(&long, options, &llrs);
}

#[test]
fn near_the_threshold_a_recovered_rnti_is_sometimes_wrong_whatever_the_limit() {
    const FRAMES: usize = 4000;
    let (code, random, mut receiver) =
        (dci(39, 432), &mut random(), Receiver::fastest(Precision::Auto));
    let options = &options!(rnti: Rnti::Recover, max_false_alarm: Some(1e-6));
    let is_wrong = |_: &usize| {
        let message = Message::random(&code, random);
        let got = receiver.decode(&code, options, &message.noisy(Awgn::at(-7.3), random));
        got.outcome.verdict.has_payload() && !(got.is(&message) && got.outcome.rnti == RNTI)
    };
    let wrong = (0..FRAMES).filter(is_wrong).count();
    println!("{wrong} of {FRAMES} were wrong");
    assert!(wrong > FRAMES / 500 && wrong < FRAMES / 50);
}

#[test]
fn noise_with_an_offset_is_often_the_all_zero_bch() {
    const FRAMES: usize = 400;
    let (code, random, mut receiver) = (bch(), &mut random(), Receiver::fastest(Precision::Auto));
    // At this Es/N0 the noise has a standard deviation of 1.
    let (noise, zeros) = (Awgn::at(-3.01), Message::new(&code, 0, vec![0; 4]));
    let passes = |_: &usize| {
        let llrs: Vec<f32> = (0..864).map(|_| 0.3 + noise.noise(random)).collect();
        receiver.decode(&code, &options!(), &llrs).is(&zeros)
    };
    let passed = (0..FRAMES).filter(passes).count();
    println!("{passed} of {FRAMES} passed");
    assert!(passed > FRAMES / 4 && passed < 3 * FRAMES / 5);
}

#[test]
fn bursts_of_different_candidate_indices_combine_to_the_commoner_one() {
    let (code, cell_id, max_blocks, offsets) = (bch(), 500, 10, [0, 2, 4, 6]);
    let contents = |block_index, offset: u16| BchPayload {
        mib: [0x12, 0x34, 0x56],
        frame_number: 80 + offset,
        half_frame: false,
        block_index,
        k_ssb_msb: false,
        reserved_bits: 0,
    };
    let bursts = [(1, 0), (9, 2), (9, 4), (9, 6)].map(|(block_index, offset)| {
        let payload = contents(block_index, offset).pack(cell_id, max_blocks).unwrap();
        Message::new(&code, 0, payload.into()).clean(9_i8, -9)
    });
    let (bursts, mut receiver) =
        (bursts.each_ref().map(Vec::as_slice), Receiver::fastest(Precision::Auto));
    let combined =
        receiver.decoder.combine_bch(&options!(), cell_id, max_blocks, &bursts, &offsets);
    // The payload carries only the bit of the index that tells 9 from 1.
    assert_eq!(combined.unwrap().0.map(|first| first.block_index), Some(8));
}
