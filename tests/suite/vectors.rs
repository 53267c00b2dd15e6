//! Payloads with their coded bits: R. Maunder's polar-3gpp-matlab vectors, sidelink vectors from two
//! open stacks, and known answers of our own for those who lack them.

use nrpolar::Channel::{Bch, Dci, Psbch, Sci1, Sci2, Uci};
use nrpolar::{BitLayout, Code, Rnti};

use crate::reference::Chain;
use crate::support::{Message, PRECISIONS, Receiver, bits, shared};

fn check(row: &[String]) {
    let [channel, a, g, rnti, payload, coded] = row else { panic!("bad row {row:?}") };
    let name = format!("{channel} ({a},{g}) {payload}");
    let channel = match channel.as_str() {
        "bch" => Bch,
        "dci" => Dci,
        "uci" => Uci,
        "psbch" => Psbch,
        "sci1" => Sci1,
        "sci2" => Sci2,
        other => panic!("unknown channel {other}"),
    };
    let (a, g, rnti) = (a.parse().unwrap(), g.parse().unwrap(), rnti.parse().unwrap());
    let (payload, coded) = (bits::from_hex(payload), bits::from_hex(coded));
    let code = Code::new(channel, a, g).unwrap();

    let mut packed = vec![0xFF; coded.len()];
    code.encode(rnti, BitLayout::Packed, &payload, &mut packed).unwrap();
    assert_eq!(packed, coded, "{name}, packed");
    let message = Message::new(&code, rnti, payload);
    assert_eq!(message.coded, bits::unpack(&coded, g), "{name}, unpacked");
    let chain = Chain::new(channel, a, g);
    let by_reference = chain.encode(&message.payload_bits(), rnti);
    assert_eq!(by_reference, message.coded, "{name}, by the reference chain");

    let options = options!(rnti: Rnti::One(rnti));
    for mut receiver in PRECISIONS.map(Receiver::fastest) {
        receiver.assert_decodes(&message, &options, &message.clean(1_i8, -1));
        receiver.assert_decodes(&message, &options, &message.clean(i8::MAX, i8::MIN));
        receiver.assert_decodes(&message, &options, &message.clean(i16::MAX, i16::MIN));
        receiver.assert_decodes(&message, &options, &message.clean(f32::MAX, f32::MIN));
        for at_shortened in [0.0, f32::INFINITY] {
            let recovered = chain.recover_frame(&message.clean(1.0, -1.0), at_shortened);
            receiver.assert_decodes(&message, &options!(options => recovered: true), &recovered);
        }
    }
}

#[test]
fn known_answers_encode_and_decode() {
    let rows = shared::parse(include_str!("known_answers.txt"));
    assert_eq!(rows.len(), 12);
    rows.iter().for_each(|row| check(row));
}

#[test]
fn outside_vectors_encode_and_decode() {
    let Some(rows) = shared::rows("vectors/encode.txt") else { return };
    assert_eq!(rows.len(), 624);
    rows.iter().for_each(|row| check(row));
}

#[test]
fn sidelink_vectors_encode_and_decode() {
    let Some(rows) = shared::rows("vectors/sidelink.txt") else { return };
    assert_eq!(rows.len(), 82);
    rows.iter().for_each(|row| check(row));
}
