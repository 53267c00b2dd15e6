//! Wrong inputs that the header says a CRC cannot tell from a message.

use nrpolar::{Channel, Code, KnownBits, Precision, Rnti, Verdict};

use crate::support::{Awgn, Message, Receiver, bch, dci, random, uci};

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
