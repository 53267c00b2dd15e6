//! Why a frame is refused, and where the guard against a neighbour's DCI draws its line.

use nrpolar::{Code, Options, Precision, Refusal, Rnti, Verdict};

use crate::support::transmitter::to_i16;
use crate::support::{Awgn, Message, RNTI, Random, Receiver, dci, random, shared, uci};

/// The nearest codeword to `message` that is valid for another RNTI, and that RNTI.
fn neighbour_of<'c>(message: &Message<'c>) -> (Message<'c>, u16) {
    let (code, options) = (message.code, options!(list_size: 32, rnti: Rnti::Recover));
    let list =
        Receiver::fastest(Precision::I16).decode_list(code, &options, &message.clean(9_i8, -9));
    let is_foreign =
        |outcome: nrpolar::Outcome| outcome.verdict.has_payload() && outcome.rnti != RNTI;
    let nearest = list.into_iter().find(|path| is_foreign(path.outcome)).unwrap();
    (Message::new(code, nearest.outcome.rnti, nearest.payload), nearest.outcome.rnti)
}

fn differing_bits(one: &Message, other: &Message) -> Vec<usize> {
    (0..one.coded.len()).filter(|&bit| one.coded[bit] != other.coded[bit]).collect()
}

#[test]
fn each_refusal_has_its_reason() {
    let (code, random) = (&dci(39, 432), &mut random());
    let message = Message::random(code, random);
    let (llrs, silence) = (message.noisy(Awgn::at(-4.0), random), vec![0.0; 432]);
    let noise: Vec<f32> = (0..432).map(|_| Awgn::at(0.0).noise(random)).collect();
    // With a far greater lead, the neighbour's codeword need not be in the list at all.
    let (contested, neighbour) = frame_with_a_lead(code, -5.5, (8.0, true), random);
    let (tight, theirs) =
        (options!(max_false_alarm: Some(1e-40)), options!(rnti: Rnti::One(neighbour)));
    let cases: [(Options, &[f32], _, _); 6] = [
        (options!(), &llrs, Verdict::Decoded, None),
        (options!(), &silence, Verdict::NoSignal, None),
        (options!(), &noise, Verdict::CrcFailed, Some(Refusal::Crc)),
        (
            options!(theirs => list_size: 32),
            &contested,
            Verdict::CrcFailed,
            Some(Refusal::OtherRnti),
        ),
        (tight, &llrs, Verdict::CrcFailed, Some(Refusal::FalseAlarm)),
        // Where two reasons hold, the first is given.
        (
            options!(tight => list_size: 32, rnti: theirs.rnti),
            &contested,
            Verdict::CrcFailed,
            Some(Refusal::OtherRnti),
        ),
    ];
    for mut receiver in Receiver::all() {
        for (options, llrs, verdict, refusal) in cases {
            let alone = receiver.decode(code, &options, llrs);
            assert_eq!(
                (alone.outcome.verdict, alone.outcome.refusal),
                (verdict, refusal),
                "{receiver}: {options:?}"
            );
            assert_eq!(alone.outcome.stop_crc_bit != 0, refusal == Some(Refusal::Crc));
            assert_eq!(
                receiver.decode_batch(code, &options, &[llrs; 5]),
                [(); 5].map(|()| alone.clone())
            );
        }
    }
}

/// A base station tells silence from a bad frame by this.
#[test]
fn noise_that_passes_the_crc_of_a_uci_is_refused_as_a_false_alarm() {
    let (code, random, mut receiver) =
        (uci(12, 64), &mut random(), Receiver::fastest(Precision::Auto));
    let mut passed = 0;
    for _ in 0..400 {
        let noise: Vec<f32> = (0..64).map(|_| Awgn::at(0.0).noise(random)).collect();
        let passes =
            receiver.decode(&code, &options!(crc_only: true), &noise).outcome.verdict.has_payload();
        let limited = receiver.decode(&code, &options!(max_false_alarm: Some(1e-9)), &noise);
        assert_eq!(
            limited.outcome.refusal,
            Some(if passes { Refusal::FalseAlarm } else { Refusal::Crc })
        );
        passed += usize::from(passes);
    }
    assert!(passed > 10);
}

/// True LLRs of a random DCI, except that it leads its nearest neighbour by just `nats`. The LLRs in which the
/// two differ are of the mean magnitude, or if they `have_faded` just large enough. Also gives the neighbour's RNTI.
fn frame_with_a_lead(
    code: &Code,
    es_n0: f32,
    (nats, have_faded): (f32, bool),
    random: &mut Random,
) -> (Vec<f32>, u16) {
    let message = Message::random(code, random);
    let (neighbour, rnti) = neighbour_of(&message);
    let nats_per_unit = 4.0 * 10_f32.powf(es_n0 / 10.0);
    let mut llrs: Vec<f32> =
        message.noisy(Awgn::at(es_n0), random).iter().map(|y| y * nats_per_unit).collect();
    let differing = differing_bits(&message, &neighbour);
    let signs = message.clean(1.0, -1.0);
    let magnitude = if have_faded { 0.0 } else { nats_per_unit };
    for (&bit, side) in differing.iter().zip([magnitude, -magnitude].into_iter().cycle()) {
        llrs[bit] = signs[bit] * (side + nats / differing.len() as f32);
    }
    (llrs, rnti)
}

#[test]
fn the_margin_is_a_few_nats_at_any_scale_but_0_in_a_fade_or_if_strict() {
    let (random, mut receivers) = (&mut random(), Receiver::all());
    for (a, e, es_n0) in [(39, 216, -1.0), (39, 432, -4.0), (44, 432, -3.5), (39, 1728, -10.0)] {
        let code = &dci(a, e);
        for (nats, have_faded, strict_rnti, is_refused) in [
            (2.0, false, false, false),
            (12.0, false, false, true),
            (2.0, true, false, true),
            (2.0, false, true, true),
        ] {
            let (llrs, rnti) = frame_with_a_lead(code, es_n0, (nats, have_faded), random);
            let options = &options!(strict_rnti, list_size: 32, rnti: Rnti::One(rnti));
            let expected = is_refused.then_some(Refusal::OtherRnti);
            for receiver in &mut receivers {
                let tiny: Vec<f32> = llrs.iter().map(|llr| llr * 1e-30).collect();
                let refusals = [
                    receiver.decode(code, options, &llrs).outcome.refusal,
                    receiver.decode(code, options, &tiny).outcome.refusal,
                    receiver.decode(code, options, &to_i16(&llrs, 300.0)).outcome.refusal,
                ];
                assert_eq!(
                    refusals, [expected; 3],
                    "({a},{e}) at {nats} nats on {receiver}: {options:?}"
                );
            }
        }
    }
}

/// The impulse outweighs all the other bits that tell the DCI from its neighbour, so that the neighbour
/// heads the list. A far larger one can push the DCI out of a 16-bit list, where no guard is asked.
#[test]
fn an_impulse_does_not_turn_the_guard_against_the_owner() {
    let (code, random, mut receivers) = (&dci(39, 432), &mut random(), Receiver::all());
    let message = Message::random(code, random);
    let (neighbour, rnti) = neighbour_of(&message);
    let differing = differing_bits(&message, &neighbour);
    for &hit in &differing {
        let mut llrs = message.noisy(Awgn::at(10.0), random);
        llrs[hit] = neighbour.clean(1.3, -1.3)[hit] * differing.len() as f32;
        let best =
            Receiver::fastest(Precision::I16).decode(code, &options!(rnti: Rnti::Recover), &llrs);
        assert_eq!(best.outcome.rnti, rnti);
        for receiver in &mut receivers {
            for strict_rnti in [false, true] {
                receiver.assert_decodes(&message, &options!(strict_rnti, list_size: 32), &llrs);
            }
        }
    }
}

#[test]
fn a_weak_dci_out_of_srsran_passes_for_its_owner_alone_if_strict() {
    let Some(rows) = shared::rows("faults/dci_neighbour.txt") else { return };
    let llrs: Vec<i8> = rows[0].iter().map(|llr| llr.parse().unwrap()).collect();
    let (code, mut receiver) = (dci(39, 432), Receiver::fastest(Precision::Auto));
    let strict = options!(negate: true, unweighted: true, strict_rnti: true);
    let mut outcome_for =
        |rnti| receiver.decode(&code, &options!(strict => rnti: Rnti::One(rnti)), &llrs).outcome;
    assert_eq!(outcome_for(0xC601).refusal, Some(Refusal::OtherRnti));
    let takers: Vec<u16> =
        (0..=u16::MAX).filter(|&rnti| outcome_for(rnti).verdict.has_payload()).collect();
    assert_eq!(takers, [0x4601]);
}
