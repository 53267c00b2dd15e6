//! Buffers and options: what is refused, and what is left untouched.

use nrpolar::{Backend, BitLayout, Decoder, Error, KnownBits, Options, Outcome, Rnti, Verdict};

use crate::support::receiver::backends;
use crate::support::{LIST_SIZES, Message, RNTI, Receiver, bits, dci, random, uci};

const UNTOUCHED: u8 = 0xA5;

#[test]
fn the_first_bit_is_the_top_bit_and_padding_is_zeros() {
    let code = uci(20, 64);
    let mut unpacked = [0; 20];
    unpacked[0] = 1;
    let mut coded = vec![0; 64];
    code.encode(0, BitLayout::Unpacked, &unpacked, &mut coded).unwrap();
    let message = Message { code: &code, payload: vec![0x80, 0, 0], coded };
    for mut receiver in Receiver::all() {
        receiver.assert_decodes(&message, &options!(), &message.clean(9_i8, -9));
    }
}

#[test]
fn surplus_room_is_not_touched_and_input_padding_is_ignored() {
    let (mut decoder, random) = (Decoder::new(8, Backend::Auto).unwrap(), &mut random());
    for code in [dci(3, 108), dci(39, 109), uci(361, 1089), uci(1013, 1087)] {
        let message = Message::random(&code, random);
        let mut dirty = [&message.payload[..], &[0xFF]].concat();
        dirty[message.payload.len() - 1] |= 0xFF >> (code.payload_bits() % 8);
        let unpacked = [message.payload_bits(), vec![0xFF]].concat();

        for (layout, payload) in [(BitLayout::Packed, dirty), (BitLayout::Unpacked, unpacked)] {
            let mut expected = match layout {
                BitLayout::Packed => bits::pack(&message.coded),
                BitLayout::Unpacked => message.coded.clone(),
            };
            expected.extend([UNTOUCHED; 70]);
            let mut coded = vec![UNTOUCHED; expected.len()];
            code.encode(RNTI, layout, &payload, &mut coded).unwrap();
            assert_eq!(coded, expected);

            for (amplitude, verdict) in [(9_i8, Verdict::Decoded), (0, Verdict::NoSignal)] {
                let (llrs, used) = (message.clean(amplitude, -amplitude), payload.len() - 1);
                let mut output = vec![UNTOUCHED; used + 70];
                let outcome = decoder.decode(&code, &options!(layout), &llrs, &mut output);
                assert_eq!(outcome.unwrap().verdict, verdict);
                assert_eq!(output[used..], [UNTOUCHED; 70]);
            }
        }
    }
}

#[test]
fn a_refused_encode_writes_nothing() {
    let code = dci(39, 108);
    for (layout, payload, room, error) in [
        (BitLayout::Packed, &[0; 4][..], 14, Error::PayloadBuffer),
        (BitLayout::Packed, &[0; 5], 13, Error::CodedBuffer),
        (BitLayout::Unpacked, &[0; 38], 108, Error::PayloadBuffer),
        (BitLayout::Unpacked, &[0; 39], 107, Error::CodedBuffer),
        (BitLayout::Unpacked, &[2; 39], 108, Error::BitValue),
    ] {
        let mut coded = vec![UNTOUCHED; room];
        assert_eq!(code.encode(0, layout, payload, &mut coded), Err(error));
        assert_eq!(coded, vec![UNTOUCHED; room]);
    }
}

#[test]
fn a_refused_decode_writes_nothing() {
    let code = dci(39, 108);
    let message = Message::random(&code, &mut random());
    let good = message.clean(9_i8, -9);
    let mut decoder = Decoder::new(8, Backend::Auto).unwrap();
    // The fault is in the second frame, so the first shows whether the call had begun.
    let mut refusal = |options: Options, llrs: &[i8], room: usize, outcome_count: usize| {
        let (mut first, mut second) = ([UNTOUCHED; 39], vec![UNTOUCHED; room]);
        let mut outcomes = vec![Outcome::default(); outcome_count];
        let payloads: &mut [&mut [u8]] = &mut [&mut first, &mut second];
        let result = decoder.decode_batch(&code, &options, &[&good, llrs], payloads, &mut outcomes);
        assert!(first.iter().chain(&second).all(|&byte| byte == UNTOUCHED));
        assert!(outcomes.iter().all(|&outcome| outcome == Outcome::default()));
        result.unwrap_err()
    };

    assert_eq!(refusal(options!(), &good[1..], 5, 2), Error::LlrCount);
    assert_eq!(refusal(options!(), &[9; 109], 5, 2), Error::LlrCount);
    assert_eq!(refusal(options!(), &good, 4, 2), Error::PayloadBuffer);
    assert_eq!(refusal(options!(layout: BitLayout::Unpacked), &good, 38, 2), Error::PayloadBuffer);
    assert_eq!(refusal(options!(), &good, 5, 1), Error::BatchLengths);

    let known = |mask, bits| Some(KnownBits { mask, bits });
    for (options, error) in [
        (options!(list_size: 0), Error::ListSize),
        (options!(list_size: 3), Error::ListSize),
        (options!(list_size: 64), Error::ListSize),
        (options!(list_size: 16), Error::ListExceedsDecoder),
        (options!(rnti: Rnti::AnyOf(&[])), Error::NoRnti),
        (options!(known: known(&[0; 4], &[0; 5])), Error::PayloadBuffer),
        (options!(known: known(&[0; 5], &[0; 4])), Error::PayloadBuffer),
        (options!(known: known(&[2; 39], &[0; 39]), layout: BitLayout::Unpacked), Error::BitValue),
    ] {
        assert_eq!(refusal(options, &good, 39, 2), error, "{options:?}");
    }
}

#[test]
fn a_decoder_works_in_the_callers_memory_at_any_alignment() {
    let code = uci(1012, 1087);
    let message = Message::random(&code, &mut random());
    let llrs = message.clean(9_i8, -9);
    for (list_size, offset) in LIST_SIZES.into_iter().zip([0, 1, 7, 16, 33, 63]) {
        let size = Decoder::memory_size(list_size).unwrap();
        for backend in backends() {
            let memory = &mut vec![UNTOUCHED; offset + size][offset..];
            let too_small = Decoder::in_memory(&mut memory[1..], list_size, backend);
            assert_eq!(too_small.err(), Some(Error::MemorySize));

            let mut decoder = Decoder::in_memory(memory, list_size, backend).unwrap();
            assert_eq!((decoder.backend(), decoder.max_list_size()), (backend, list_size));
            let mut payloads = vec![vec![0; message.payload.len()]; 9];
            let mut outputs: Vec<_> = payloads.iter_mut().map(Vec::as_mut_slice).collect();
            let (options, outcomes) = (options!(list_size), &mut [Outcome::default(); 9]);
            decoder.decode_batch(&code, &options, &[&llrs[..]; 9], &mut outputs, outcomes).unwrap();
            assert!(payloads.iter().all(|payload| *payload == message.payload));
        }
    }
}
