//! Where one path proves that the list would agree, the list is skipped, and no bit of a result changes.

use nrpolar::{Channel, Code, KnownBits, Precision, Rnti};
use rand::prelude::*;
use rand_distr::Exp1;

use crate::support::bits::random_packed;
use crate::support::transmitter::to_i8;
use crate::support::{Awgn, Message, RNTI, Random, Receiver, STRATEGIES, describe, random};

fn any_code(random: &mut Random) -> Code {
    let channel =
        *[Channel::Dci, Channel::Uci, Channel::Uci, Channel::Sci2].choose(random).unwrap();
    let payload_bits = if random.random_bool(0.3) {
        random.random_range(12..20)
    } else {
        random.random_range(12..=140)
    };
    let coded_bits = (payload_bits + 27) as f32 * random.random_range(0.0..2.3_f32).exp();
    if random.random_bool(0.1) {
        // Frozen words between and after the unknown ones, which no 5G code has.
        let chosen: Vec<bool> = (0..256_u32)
            .map(|at| {
                (at % 48 > 17 && at < 224 && random.random_bool(0.3)) || (40..48).contains(&at)
            })
            .collect();
        return Code::custom(&chosen, 6).unwrap();
    }
    Code::new(channel, payload_bits, coded_bits as usize).unwrap()
}

/// From the threshold to far above it, flat or faded, from a few steps to saturated, some with sure errors.
fn any_frame(message: &Message, random: &mut Random) -> Vec<i8> {
    let code = message.code;
    let rate = code.block_bits() as f32 / code.coded_bits() as f32;
    let es_n0 = 10.0 * ((4_f32.powf(rate) - 1.0) / 2.0).log10() + random.random_range(1.0..9.0);
    let mut samples = message.noisy(Awgn::at(es_n0), random);
    if random.random() {
        for run in samples.chunks_mut(code.coded_bits().div_ceil(4)) {
            let power: f32 = random.sample(Exp1);
            run.iter_mut().for_each(|sample| *sample *= power + 0.1);
        }
    }
    for _ in 0..random.random_range(0..3) {
        *samples.choose_mut(random).unwrap() *= -4.0;
    }
    to_i8(&samples, *[1.0, 10.0, 300.0].choose(random).unwrap())
}

/// A decoder whose proofs have failed lately tries hardly any, and one whose proofs have held tries each.
/// Both must give the same. Longer lists are also held against the whole list, which takes no shortcut.
#[test]
fn a_proven_path_gives_the_very_result_of_the_list() {
    let (receiver, random) = (&mut Receiver::fastest(Precision::Auto), &mut random());
    let (listing, easy) =
        (&mut Receiver::fastest(Precision::Auto), &Code::mother(32, 4, 11).unwrap());
    let (clean, noise) = (vec![[20_i8; 32]; 16], vec![[-20_i8; 32]; 16]);
    let (mut decoded, mut listed, mut missing) = (0, 0, 0);
    for _ in 0..if cfg!(target_arch = "x86_64") { 3000 } else { 150 } {
        let code = &any_code(random);
        let message = Message::random(code, random);
        let mask = random_packed(code.payload_bits(), random);
        let options = options!(
            strategy: *STRATEGIES.choose(random).unwrap(),
            list_size: *[2, 4, 8, 8, 32].choose(random).unwrap(),
            check_bits: *[0, 3, 16, 21].choose(random).unwrap(),
            rnti: *[Rnti::One(RNTI), Rnti::AnyOf(&[1, RNTI]), Rnti::Recover].choose(random).unwrap(),
            strict_rnti: random.random(),
            known: random.random_bool(0.2).then_some(KnownBits { mask: &mask, bits: &message.payload }),
            max_false_alarm: Some(1e-3)
        );
        let frames: Vec<Vec<i8>> = (0..7).map(|_| any_frame(&message, random)).collect();
        receiver.decode_batch(easy, &options!(), &clean);
        listing.decode_batch(easy, &options!(), &noise);
        let lone = receiver.decode_each(code, &options, &frames);
        assert_eq!(
            lone,
            listing.decode_batch(code, &options, &frames),
            "{} {options:?}",
            describe(code)
        );
        for (lone, llrs) in
            lone.iter().zip(&frames).filter(|(lone, _)| lone.outcome.verdict.has_payload())
        {
            decoded += 1;
            if options.list_size == 32 && lone.is(&message) {
                missing += usize::from(!receiver.decode_list(code, &options, llrs).contains(lone));
                listed += 1;
            }
        }
    }
    assert!(decoded > 300 && listed > 50, "{decoded} {listed}");
    // A frame without a proof is searched within the list's reach. The whole list has no such limit, so
    // among paths that tie it can keep others.
    assert!(500 * missing <= listed, "{missing} of {listed}");
}
