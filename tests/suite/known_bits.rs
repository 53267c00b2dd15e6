//! Payload bits that the receiver already knows. What they save is under `statistics`.

use nrpolar::{BitLayout, KnownBits, Precision, Verdict};

use crate::support::{Message, Receiver, STRATEGIES, bch, bits, corpus, dci, random, uci};

#[test]
fn right_known_bits_change_nothing_on_a_clean_frame() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    // With padding, shortening, parity-check bits, and two blocks without and with a filler.
    let codes = [bch(), dci(7, 108), dci(39, 108), uci(19, 215), uci(360, 1088), uci(1013, 1087)];
    for code in codes {
        let (message, a) = (Message::random(&code, random), code.payload_bits());
        let llrs = message.clean(1_i8, -1);
        let plain = receivers[0].assert_decodes(&message, &options!(), &llrs).outcome;

        for mask in [vec![0; a], bits::unpack(&bits::random_packed(a, random), a), vec![1; a]] {
            // Where the mask is 0 the value is wrong, and must not be read.
            let values: Vec<u8> = message
                .payload_bits()
                .iter()
                .zip(&mask)
                .map(|(bit, known)| bit ^ known ^ 1)
                .collect();
            let packed = (bits::pack(&mask), bits::pack(&values));
            for (layout, (mask, bits)) in
                [(BitLayout::Packed, &packed), (BitLayout::Unpacked, &(mask, values))]
            {
                let known = Some(KnownBits { mask, bits });
                for (receiver, strategy) in
                    (0..receivers.len()).flat_map(|r| STRATEGIES.map(|s| (r, s)))
                {
                    let options = options!(known, layout, strategy);
                    assert_eq!(
                        receivers[receiver].assert_decodes(&message, &options, &llrs).outcome,
                        plain
                    );
                }
            }
        }
    }
}

#[test]
fn any_one_wrong_known_bit_fails_the_frame() {
    let code = bch();
    let message = Message::random(&code, &mut random());
    let wrong: Vec<u8> = message.payload.iter().map(|byte| !byte).collect();
    for mut receiver in Receiver::all() {
        for bit in 0..32 {
            let mask = &(1_u32 << bit).to_be_bytes();
            let options = options!(known: Some(KnownBits { mask, bits: &wrong }));
            receiver.assert_rejects(&code, &options, &message.clean(9_i8, -9), Verdict::CrcFailed);
        }
    }
}

#[test]
fn a_payload_never_contradicts_a_known_bit() {
    let (mut receiver, mut payloads) = (Receiver::fastest(Precision::Auto), 0);
    for case in corpus::cases(20, random()) {
        let Some(KnownBits { mask, bits }) = case.options().known else { continue };
        for received in case.decode_batch(&mut receiver, &case.options()) {
            if received.outcome.verdict.has_payload() {
                let differences = received.payload.iter().zip(bits).map(|(got, known)| got ^ known);
                assert!(differences.zip(mask).all(|(differs, mask)| differs & mask == 0), "{case}");
                payloads += 1;
            }
        }
    }
    assert!(payloads > 100);
}
