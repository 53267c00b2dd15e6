//! Several bursts of the BCH, decoded together. What that gains is under `statistics`.

use nrpolar::{
    BchPayload, BitLayout, Channel, Decoder, Error, KnownBits, Options, Outcome, Precision, Rnti,
    Verdict,
};
use rand::Rng;

use crate::reference::{Chain, scrambled_bch_payload};
use crate::support::broadcast::{Broadcast, USUAL_OFFSETS, noise};
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{
    CR, CS, LIST_SIZES, Message, Receiver, STRATEGIES, bch, bits, random, shared,
};

const FOUR: &[u16] = &[0, 2, 4, 6];
const UNEVEN: &[u16] = &[0, 1, 7, 530];

/// An Es/N0 at which this many bursts together all but never fail, and one of four nearly always does.
fn safe_es_n0(bursts: usize) -> f32 {
    -7.5 - 10.0 * (bursts as f32).log10()
}

fn each<T>(bursts: &[Vec<f32>], mut convert: impl FnMut(&[f32]) -> Vec<T>) -> Vec<Vec<T>> {
    bursts.iter().map(|burst| convert(burst)).collect()
}

fn scaled(burst: &[f32], factor: f32) -> Vec<f32> {
    burst.iter().map(|llr| llr * factor).collect()
}

#[test]
fn weak_bursts_decode_together_from_every_frame_number() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    for frame_number in 0..1024 {
        let sent = Broadcast::new(&code, frame_number, FOUR, random);
        let bursts = each(&sent.noisy(safe_es_n0(4), random), |burst| to_i8(burst, 8.0));
        assert_eq!(sent.combine(receiver, &options!(), &bursts).0, Some(sent.first));
    }
}

#[test]
fn any_number_of_bursts_at_any_spacing_gives_one_result_on_every_backend() {
    let (code, random, mut receivers) = (bch(), &mut random(), Receiver::all());
    for turn in 0..96 {
        let (count, longest) = (1 + turn % 16, [3, 40, u16::MAX][turn % 3]);
        let mut offsets: Vec<u16> = (0..count).map(|_| random.random_range(0..=longest)).collect();
        offsets[0] = 0;
        let first =
            if turn % 5 == 0 { 1023 - turn as u16 % 7 } else { random.random_range(0..1024) };
        let sent = Broadcast::new(&code, first, &offsets, random);
        let samples = sent.noisy(safe_es_n0(count), random);
        let options = &options!(strategy: STRATEGIES[turn / 16 % 3], max_false_alarm: Some(1.0));
        let results: Vec<_> = receivers
            .iter_mut()
            .map(|receiver| match turn / 3 % 3 {
                0 => sent.combine(receiver, options, &each(&samples, |burst| to_i8(burst, 6.0))),
                1 => {
                    sent.combine(receiver, options, &each(&samples, |burst| to_i16(burst, 1500.0)))
                }
                _ => sent.combine(receiver, options, &samples),
            })
            .collect();
        for (at, result) in results.iter().enumerate() {
            assert_eq!(result.0, Some(sent.first), "{offsets:?} on {}", receivers[at]);
            // The receivers alternate between the precisions.
            assert_eq!(*result, results[at % 2], "{offsets:?} on {}", receivers[at]);
        }
    }
}

/// Every wrong guess then decodes too, with a valid CRC, to a wrong frame number.
#[test]
fn a_lone_strong_burst_gives_the_first_ones_frame_number() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    for frame_number in 0..1024 {
        let offsets = if frame_number % 7 == 0 { UNEVEN } else { FOUR };
        let (sent, heard) =
            (Broadcast::new(&code, frame_number, offsets, random), random.random_range(0..4));
        let mut bursts = vec![vec![0_i8; 864]; 4];
        bursts[heard] = sent.bursts[heard].clean(i8::MAX, i8::MIN);
        assert_eq!(
            sent.combine(receiver, &options!(), &bursts).0,
            Some(sent.first),
            "burst {heard}"
        );
    }
}

/// Two recordings each of two cells, made at different times. The last is 3.5 dB weaker than the
/// others, so it adds only 1.5 dB.
#[test]
fn captured_bursts_decode_together_under_added_noise() {
    const TRIALS: usize = 500;
    let Some(rows) = shared::rows("captures/captures.txt") else { return };
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    let pairs = [
        (500, ["srs_si6old_bch", "srs_si6_bch"], [556, 784]),
        (4, ["dal_pci4_bch", "dal_pci4b_bch"], [640, 34]),
    ];
    for (cell_id, names, [first, second]) in pairs {
        let captured = names.map(|name| {
            let row = rows.iter().find(|row| row[0] == name).unwrap();
            let llrs: Vec<f32> = row[6..].iter().map(|llr| llr.parse().unwrap()).collect();
            scaled(&llrs, 864.0 / llrs.iter().map(|llr| llr.abs()).sum::<f32>())
        });
        let (offsets, mut decoded) = ([0, (second + 1024 - first) % 1024], [0; 2]);
        for _ in 0..TRIALS {
            let noisy = each(&captured, |llrs| {
                llrs.iter().zip(noise(-13.5, random)).map(|(llr, noise)| llr + noise).collect()
            });
            let bursts = [&noisy[0][..], &noisy[1]];
            for (count, decoded) in (1..).zip(&mut decoded) {
                let combined = receiver.decoder.combine_bch(
                    &options!(),
                    cell_id,
                    8,
                    &bursts[..count],
                    &offsets[..count],
                );
                if let Some(contents) = combined.unwrap().0 {
                    assert_eq!(contents.frame_number, first);
                    *decoded += 1;
                }
            }
        }
        let [alone, together] = decoded.map(|decoded| TRIALS - decoded);
        assert!(alone > TRIALS / 3 && 2 * together < alone, "{names:?}: {alone}, {together} lost");
    }
}

#[test]
fn one_burst_equals_a_decode_and_an_unpack() {
    let (code, random, mut decoded) = (bch(), &mut random(), 0);
    for mut receiver in Receiver::all() {
        for turn in 0..72 {
            let sent = Broadcast::new(&code, random.random_range(0..1024), &[0], random);
            let bursts = each(&sent.noisy(-12.0, random), |burst| to_i8(burst, 12.0));
            let options = options!(
                strategy: STRATEGIES[turn % 3],
                list_size: LIST_SIZES[turn / 3 % 6],
                check_bits: [21, 0][turn / 18 % 2],
                max_false_alarm: [None, Some(1.0)][turn / 36]
            );
            let alone = receiver.decode(&code, &options, &bursts[0]);
            let unpacked = BchPayload::unpack(
                alone.payload.try_into().unwrap(),
                sent.cell_id,
                sent.max_blocks,
            );
            let (contents, outcome) = sent.combine(&mut receiver, &options, &bursts);
            if alone.outcome.verdict.has_payload() && unpacked.is_err() {
                // Its block index is not below L_max.
                assert_eq!((contents, outcome.verdict), (None, Verdict::CrcFailed));
                continue;
            }
            let expected =
                (unpacked.ok().filter(|_| alone.outcome.verdict.has_payload()), alone.outcome);
            assert_eq!((contents, outcome), expected);
            decoded += usize::from(expected.0 == Some(sent.first));
        }
    }
    assert!(decoded > 30);
}

#[test]
fn the_outcome_is_that_of_the_sum_with_the_guesses_counted() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    let measure = options!(max_false_alarm: Some(1.0));
    for (offsets, guesses) in [(&[0, 0, 0, 0][..], 1.0), (&[0, 2], 10.0), (FOUR, 22.0)] {
        let sent = Broadcast::new(&code, random.random_range(0..1024), offsets, random);
        let receive = |_| {
            let samples = sent.noisy(safe_es_n0(offsets.len()) - 2.0, random);
            let (bursts, mut sum) = (each(&samples, |burst| to_i8(burst, 8.0)), vec![0_i16; 864]);
            for (llrs, message) in bursts.iter().zip(&sent.bursts) {
                for (at, &llr) in llrs.iter().enumerate() {
                    sum[at] += i16::from(llr)
                        * if message.coded[at] == sent.bursts[0].coded[at] { 1 } else { -1 };
                }
            }
            (bursts, receiver.assert_decodes(&sent.bursts[0], &measure, &sum).outcome)
        };
        // A figure that is held at the least that is reported shows no factor.
        let is_exact = |(_, known): &(_, Outcome)| known.false_alarm > f32::MIN_POSITIVE;
        let (bursts, known) = (0..10).map(receive).find(is_exact).unwrap();
        let (_, outcome) = sent.combine(receiver, &measure, &bursts);
        assert_eq!((outcome.verdict, outcome.crc), (Verdict::Decoded, known.crc));
        assert_eq!((outcome.metric, outcome.mismatch), (known.metric, known.mismatch));
        let ratio = outcome.false_alarm / known.false_alarm / guesses;
        assert!((0.7..1.4).contains(&ratio), "{outcome:?} {known:?}");

        assert_eq!(sent.combine(receiver, &options!(), &bursts).1.false_alarm, 0.0);
        for (factor, passes) in [(1.01, true), (0.99, false)] {
            let options = options!(max_false_alarm: Some(factor * outcome.false_alarm));
            let (contents, outcome) = sent.combine(receiver, &options, &bursts);
            assert_eq!(contents, passes.then_some(sent.first));
            assert_eq!(outcome.verdict, if passes { Verdict::Decoded } else { Verdict::CrcFailed });
        }
    }
}

#[test]
fn bursts_keep_their_weights_at_any_scale() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    for turn in 0..40 {
        // Two bursts carry the message. Were the faint others brought to their level, they would drown it.
        let sent = Broadcast::new(&code, random.random_range(0..1024), &USUAL_OFFSETS, random);
        let es_n0 = safe_es_n0(2);
        let mut bursts = sent.noisy(es_n0, random);
        for (_, burst) in bursts.iter_mut().enumerate().filter(|(at, _)| at % 8 != turn % 8) {
            *burst = scaled(&noise(es_n0, random), [0.05, 1e-9][turn % 2]);
        }
        let expected = sent.combine(receiver, &options!(), &bursts);
        assert_eq!(expected.0, Some(sent.first));
        for factor in [2_f32.powi(-80), 2_f32.powi(120)] {
            let (contents, mut outcome) = expected;
            outcome.metric *= factor;
            assert_eq!(
                sent.combine(receiver, &options!(), &each(&bursts, |burst| scaled(burst, factor))),
                (contents, outcome)
            );
        }
        assert_eq!(
            sent.combine(receiver, &options!(), &each(&bursts, |burst| to_i8(burst, 16.0))).0,
            expected.0
        );
        assert_eq!(
            sent.combine(receiver, &options!(), &each(&bursts, |burst| to_i16(burst, 4e3))).0,
            expected.0
        );
    }
}

#[test]
fn extreme_values_neither_overflow_nor_flatten_the_rest() {
    let (code, random) = (bch(), &mut random());
    for receiver in &mut Receiver::all() {
        for count in [2, 3, 4, 5, 8, 9, 16] {
            let sent = Broadcast::new(
                &code,
                random.random_range(0..1024),
                &USUAL_OFFSETS[..count],
                random,
            );
            macro_rules! assert_fits {
                ($(($zero:expr, $one:expr)),*) => {$(
                    let bursts: Vec<_> = sent.bursts.iter().map(|burst| burst.clean($zero, $one)).collect();
                    let (contents, outcome) = sent.combine(receiver, &options!(), &bursts);
                    assert_eq!((contents, outcome.mismatch), (Some(sent.first), 0.0), "{count} of {}", $one);
                )*};
            }
            assert_fits!((1_i8, -1), (i8::MAX, i8::MIN), (1_i16, -1), (i16::MAX, i16::MIN));
            assert_fits!(
                (f32::MAX, f32::MIN),
                (f32::INFINITY, f32::NEG_INFINITY),
                (1e-42_f32, -1e-42)
            );

            // The last burst is a few sure bits and nothing else.
            let mut bursts = sent.noisy(safe_es_n0(count - 1), random);
            bursts[count - 1].fill(0.0);
            for (llrs, burst) in bursts.iter_mut().zip(&sent.bursts) {
                for at in (0..864).step_by(100) {
                    (llrs[at], llrs[at + 1]) =
                        ([f32::INFINITY, -1e30][usize::from(burst.coded[at])], f32::NAN);
                }
            }
            assert_eq!(sent.combine(receiver, &options!(), &bursts).0, Some(sent.first), "{count}");
        }
    }
}

#[test]
fn silence_and_noise_give_their_verdicts() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    let sent = Broadcast::new(&code, 0, FOUR, random);
    for nothing in [0.0, f32::NAN] {
        let silence = vec![vec![nothing; 864]; 4];
        assert_eq!(sent.combine(receiver, &options!(), &silence), (None, Outcome::default()));
    }
    let bursts: Vec<_> = (0..4).map(|_| noise(0.0, random)).collect();
    let (contents, Outcome { verdict, crc, mismatch, stop_crc_bit, .. }) =
        sent.combine(receiver, &options!(), &bursts);
    assert_eq!((contents, verdict, crc, mismatch), (None, Verdict::CrcFailed, 0, 1.0));
    assert!((1..=24).contains(&stop_crc_bit));
}

#[test]
fn the_options_apply_to_the_bursts() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    let chain = Chain::new(Channel::Bch, 32, 864);
    for _ in 0..20 {
        let sent = Broadcast::new(&code, random.random_range(0..1024), FOUR, random);
        let samples = sent.noisy(safe_es_n0(4), random);
        let plain = sent.combine(receiver, &options!(), &samples);
        let negated = each(&samples, |burst| scaled(burst, -1.0));
        assert_eq!(sent.combine(receiver, &options!(negate: true), &negated), plain);
        let recovered = each(&samples, |burst| chain.recover(burst));
        assert_eq!(
            sent.combine(receiver, &options!(recovered: true), &recovered).0,
            Some(sent.first)
        );
        for options in
            [options!(adaptive: true), options!(ck_current_bit: true), options!(list_size: 32)]
        {
            assert_eq!(sent.combine(receiver, &options, &samples), plain);
        }

        let (mask, right) = (&[1; 32], &bits::unpack(&sent.bursts[0].payload, 32));
        let knowing =
            |bits| options!(known: Some(KnownBits { mask, bits }), layout: BitLayout::Unpacked);
        assert_eq!(sent.combine(receiver, &knowing(right), &samples).0, Some(sent.first));
        let second = &bits::unpack(&sent.bursts[1].payload, 32);
        let (contents, _) = sent.combine(
            receiver,
            &options!(knowing(second) => max_false_alarm: Some(1e-6)),
            &samples,
        );
        assert_eq!(contents, None);

        // Zero forcing: a tenth of the LLRs, and all of one burst, are amplified noise.
        let mut forced = sent.noisy(-7.0, random);
        for llr in forced.iter_mut().flat_map(|burst| burst.iter_mut().step_by(10)) {
            *llr = random.random_range(-200.0..200.0);
        }
        forced[1] = scaled(&noise(-7.0, random), 20.0);
        assert_eq!(sent.combine(receiver, &options!(), &forced).0, None);
        assert_eq!(
            sent.combine(receiver, &options!(unweighted: true), &forced).0,
            Some(sent.first)
        );
    }
}

#[test]
fn a_wrong_call_gets_its_error() {
    let mut decoder = Decoder::new(8, nrpolar::Backend::Auto).unwrap();
    let (burst, short): (&[i8], &[i8]) = (&[0; 864], &[0; 512]);
    let mut error = |options: Options, cell: (u16, u32), bursts: &[&[i8]], offsets: &[u16]| {
        decoder.combine_bch(&options, cell.0, cell.1, bursts, offsets).unwrap_err()
    };
    let (plain, cell) = (options!(), (1, 8));
    assert_eq!(error(plain, cell, &[], &[]), Error::BurstCount);
    assert_eq!(error(plain, cell, &[burst; 17], &[0; 17]), Error::BurstCount);
    assert_eq!(error(plain, cell, &[burst; 2], &[0]), Error::BurstCount);
    assert_eq!(error(plain, cell, &[burst, short], &[0, 2]), Error::LlrCount);
    for strategy in [CR, CS] {
        assert_eq!(
            error(options!(strategy, check_bits: 0), cell, &[burst; 2], &[0, 2]),
            Error::CombiningOption
        );
    }
    for count in 1..=2 {
        let (bursts, offsets) = (&[burst; 2][..count], &FOUR[..count]);
        assert_eq!(error(plain, cell, bursts, &FOUR[1..=count]), Error::FirstOffset);
        assert_eq!(error(plain, (1008, 8), bursts, offsets), Error::CellId);
        assert_eq!(error(plain, (1, 16), bursts, offsets), Error::MaxBlocks);
        for (options, expected) in [
            (options!(recovered: true), Error::LlrCount),
            (options!(rnti: Rnti::Recover), Error::CombiningOption),
            (options!(rnti: Rnti::AnyOf(&[1, 2])), Error::CombiningOption),
            (options!(list_size: 16), Error::ListExceedsDecoder),
            (options!(max_false_alarm: Some(1.5)), Error::FalseAlarmLimit),
        ] {
            assert_eq!(error(options, cell, bursts, offsets), expected);
        }
    }
}

#[test]
fn a_decoder_in_memory_of_any_alignment_combines() {
    let (code, random) = (bch(), &mut random());
    let sent = Broadcast::new(&code, 1022, &USUAL_OFFSETS, random);
    let samples = sent.noisy(safe_es_n0(16), random);
    let bursts: Vec<&[f32]> = samples.iter().map(Vec::as_slice).collect();
    let size = Decoder::memory_size(8).unwrap();
    let mut memory = vec![0xA5; size + 64];
    for start in 0..64 {
        let mut decoder =
            Decoder::in_memory(&mut memory[start..][..size], 8, nrpolar::Backend::Auto).unwrap();
        let combined = decoder.combine_bch(
            &options!(),
            sent.cell_id,
            sent.max_blocks,
            &bursts,
            &USUAL_OFFSETS,
        );
        assert_eq!(combined.unwrap().0, Some(sent.first));
    }
}

#[test]
fn a_block_index_that_is_not_below_l_max_is_no_message() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    for offsets in [&FOUR[..1], FOUR] {
        let mut sent = Broadcast::new(&code, 300, offsets, random);
        sent.max_blocks = 20;
        for (burst, offset) in sent.bursts.iter_mut().zip(offsets) {
            let fields = BchPayload { frame_number: 300 + offset, block_index: 24, ..sent.first };
            let payload = bits::pack(&scrambled_bch_payload(&fields, sent.cell_id, 20));
            *burst = Message::new(&code, 0, payload);
        }
        let options = &options!(max_false_alarm: Some(1.0));
        let (contents, outcome) = sent.combine(receiver, options, &sent.noisy(0.0, random));
        assert_eq!((contents, outcome.verdict), (None, Verdict::CrcFailed));
        assert_eq!((outcome.crc, outcome.mismatch, outcome.false_alarm), (0, 1.0, 1.0));
    }
}
