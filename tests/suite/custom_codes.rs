//! Codes on the caller's own positions.

use nrpolar::{BitLayout, Code, Error, Precision, Verdict};
use rand::Rng;

use crate::reference::{Chain, ReferenceDecoder};
use crate::support::receiver::backends;
use crate::support::{
    Awgn, LIST_SIZES, Message, Receiver, STRATEGIES, bits, custom, random, shared,
};

#[test]
fn any_set_encodes_as_the_reference_and_decodes_without_noise() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    let lone = |at: usize| ((0..32).map(|position| position == at).collect(), 0);
    let mut sets = vec![(vec![true; 1024], 0), (vec![true; 1024], 24), lone(0), lone(31)];
    sets.extend((0..300).map(|_| custom::any_set(1024, random)));
    for ((is_information, crc_bits), list_size) in
        sets.into_iter().zip(LIST_SIZES.into_iter().cycle())
    {
        let name = custom::describe(&is_information, crc_bits);
        let code = Code::custom(&is_information, crc_bits).unwrap();
        let chain = Chain::custom(&is_information, crc_bits);
        assert_eq!((code.payload_bits(), code.crc_bits()), (chain.payload_bits, crc_bits));
        assert!(code.roles().eq(chain.roles()), "{name}");
        let message = Message::random(&code, random);
        assert_eq!(message.coded, chain.encode(&message.payload_bits(), 0), "{name}");

        let verdict = if crc_bits == 0 { Verdict::Unchecked } else { Verdict::Decoded };
        for receiver in &mut receivers {
            let received = receiver.decode(&code, &options!(list_size), &message.clean(9_i8, -9));
            let context = format!("{name} on {receiver} at list size {list_size}");
            assert_eq!(
                (received.outcome.verdict, received.outcome.mismatch),
                (verdict, 0.0),
                "{context}"
            );
            assert_eq!(received.payload, message.payload, "{context}");
        }
    }
}

/// On floats, so both precisions round. `final_list` holds `I16` to the reference decoder's very list.
#[test]
fn in_noise_any_set_loses_the_frames_that_the_reference_loses() {
    const FRAMES: usize = 1800;
    let (random, mut receivers) = (&mut random(), Receiver::all());
    let (mut reference_lost, mut differing) = (0, vec![0; receivers.len()]);
    for turn in 0..FRAMES {
        let (set, crc_bits) = custom::any_set([64, 128, 128, 256, 1024][turn % 5], random);
        let (code, chain) = (Code::custom(&set, crc_bits).unwrap(), Chain::custom(&set, crc_bits));
        let options = options!(list_size: LIST_SIZES[turn % 6], strategy: STRATEGIES[turn / 6 % 3], check_bits: 6, crc_only: true);
        let message = Message::random(&code, random);
        let llrs = message.noisy(Awgn::at(random.random_range(-2.0..8.0)), random);
        let is_right =
            ReferenceDecoder::new(&chain, options).decode(&llrs) == Ok(message.payload_bits());
        reference_lost += usize::from(!is_right);
        for (receiver, differing) in receivers.iter_mut().zip(&mut differing) {
            *differing +=
                usize::from(receiver.decode(&code, &options, &llrs).is(&message) != is_right);
        }
    }
    println!(
        "the reference decoder lost {reference_lost} of {FRAMES}; the receivers differed on {differing:?}"
    );
    assert!(reference_lost > FRAMES / 10 && reference_lost < FRAMES / 2);
    for (receiver, differing) in receivers.iter().zip(differing) {
        let most = reference_lost / if receiver.precision == Precision::I16 { 50 } else { 10 };
        assert!(differing <= most, "{differing} on {receiver}");
    }
}

#[test]
fn outside_codes_decode_as_successive_cancellation_does() {
    let Some(rows) = shared::rows("vectors/custom_codes.txt") else { return };
    assert_eq!(rows.len(), 20);
    let digits = |text: &str| text.bytes().map(|digit| digit - b'0').collect::<Vec<_>>();
    let options = options!(list_size: 1, layout: BitLayout::Unpacked);
    for (line, row) in rows.iter().enumerate() {
        let is_information: Vec<bool> = digits(&row[0]).iter().map(|&digit| digit == 1).collect();
        let code = Code::custom(&is_information, 0).unwrap();
        let llrs: Vec<f32> = row[2..].iter().map(|llr| llr.parse().unwrap()).collect();
        for mut receiver in backends().map(|backend| Receiver::new(backend, Precision::I16)) {
            let received = receiver.decode(&code, &options, &llrs);
            assert_eq!(received.outcome.verdict, Verdict::Unchecked);
            assert_eq!(
                bits::pack(&received.payload),
                bits::pack(&digits(&row[1])),
                "frame {line} on {receiver}"
            );
        }
    }
}

#[test]
fn a_set_that_cannot_work_gets_its_own_error() {
    let first = |count: usize| (0..64).map(|position| position < count).collect::<Vec<_>>();
    for length in [0, 16, 48, 2048] {
        assert_eq!(Code::custom(&vec![true; length], 0).unwrap_err(), Error::MotherLength);
    }
    assert_eq!(Code::custom(&first(40), 16).unwrap_err(), Error::CrcBits);
    assert_eq!(Code::mother(64, 8, 0).unwrap_err(), Error::CrcBits);
    for crc_bits in [0, 6, 11, 24] {
        assert_eq!(Code::custom(&first(0), crc_bits).unwrap_err(), Error::NoInformation);
        for count in 1..=crc_bits {
            assert_eq!(Code::custom(&first(count), crc_bits).unwrap_err(), Error::NoRoomForCrc);
        }
        assert_eq!(Code::custom(&first(crc_bits + 1), crc_bits).unwrap().payload_bits(), 1);
    }
}
