//! What the options for a real receiver save or cost, in block errors on the same frames.

use nrpolar::{BitLayout, Code, KnownBits, Precision, Rnti};
use rand::seq::index::sample;

use super::propagation::Fading;
use super::{Link, print_row};
use crate::support::{CK, CS, PRECISIONS, RNTI, Receiver, STRATEGIES, bch, bits, dci, random, uci};

#[test]
fn more_rntis_cost_no_errors() {
    let code = dci(39, 216);
    let watched = Rnti::AnyOf(&[0xFFFF, 0xFFFE, 0x0017, RNTI]);
    for strategy in STRATEGIES {
        let rivals = [options!(strategy), options!(strategy, rnti: watched)];
        let errors = Link::new(&code, -4.0).errors_until(&rivals, 1000);
        print_row(format!("{strategy:?}: one RNTI, four"), &errors);
        assert!(100 * errors[1] <= 102 * errors[0]);
    }
}

#[test]
fn adaptive_costs_no_errors() {
    for (code, es_n0, strategy) in
        [(bch(), -11.5, CK), (dci(39, 216), -4.0, CS), (uci(32, 108), -3.0, CK)]
    {
        let rivals = [options!(strategy), options!(strategy, adaptive: true)];
        let errors = Link::new(&code, es_n0).errors_until(&rivals, 1000);
        print_row("fixed, adaptive", &errors);
        assert!(100 * errors[1] <= 102 * errors[0]);
    }
}

#[test]
fn adaptive_at_list_size_32_makes_about_a_quarter_of_the_errors_of_list_size_8() {
    let code = Code::mother(512, 32, 24).unwrap();
    let rivals =
        [options!(crc_only: true), options!(list_size: 32, adaptive: true, crc_only: true)];
    let errors = Link::new(&code, -8.5).errors_until(&rivals, 600);
    print_row("list size 8, adaptive 32", &errors);
    assert!(100 * errors[1] <= 30 * errors[0]);
}

#[test]
fn sparing_noise_the_long_list_keeps_three_quarters_of_the_frames_that_it_rescues() {
    for (code, es_n0) in [
        (bch(), -11.3),
        (dci(39, 108), -0.3),
        (dci(39, 432), -7.6),
        (dci(80, 864), -8.6),
        (uci(100, 256), -2.0),
        (dci(57, 216), -3.0),
        (dci(44, 1728), -13.4),
        (uci(40, 960), -11.8),
    ] {
        let rivals = [options!(), options!(list_size: 32), options!(list_size: 32, adaptive: true)];
        let errors = Link::new(&code, es_n0).errors_until(&rivals, 1000);
        print_row("list size 8, 32, adaptive 32", &errors);
        assert!(4 * (errors[0] - errors[2]) >= 3 * (errors[0] - errors[1]));
    }
}

/// Where the list rarely errs, a short check would pass more wrong codewords of list size 1 than that.
#[test]
fn adaptive_costs_no_errors_under_a_short_check() {
    for (code, es_n0, rnti) in
        [(uci(12, 64), -3.0, Rnti::One(0)), (dci(39, 108), 1.0, Rnti::Recover)]
    {
        let rivals = [options!(rnti), options!(rnti, adaptive: true)];
        let errors = Link::new(&code, es_n0).count_errors(&rivals, usize::MAX, 100_000);
        assert!(errors[0] > 20 && errors[1] == errors[0], "{errors:?}");
    }
}

/// Hard decisions make wrong LLRs look sure, and fading hides how strong a frame is.
#[test]
fn adaptive_passes_no_more_wrong_payloads_under_a_short_check() {
    let mut receiver = Receiver::fastest(Precision::Auto);
    for (code, rnti, es_n0) in [
        (uci(12, 32), Rnti::One(0), 0.0),
        (uci(19, 216), Rnti::One(0), -8.0),
        (dci(39, 108), Rnti::Recover, 0.0),
    ] {
        for (fading, decibels_more, is_hard) in [
            (Fading::Flat, 0.0, false),
            (Fading::Flat, 2.0, true),
            (Fading::Rayleigh(4), 4.0, false),
        ] {
            let (mut link, mut wrong) =
                (Link::over(&code, fading.at(es_n0 + decibels_more)), [0; 2]);
            while link.frames < 30_000 {
                let mut batch = link.send();
                for sample in batch.samples.iter_mut().flatten().filter(|_| is_hard) {
                    *sample = sample.signum();
                }
                for (wrong, adaptive) in wrong.iter_mut().zip([false, true]) {
                    let options = options!(rnti, adaptive);
                    let results = receiver.decode_batch(&code, &options, &batch.samples);
                    let lost = results.iter().filter(|each| !each.outcome.verdict.has_payload());
                    *wrong += batch.errors(&results) - lost.count();
                }
            }
            print_row("wrong payloads: fixed, adaptive", wrong);
            assert!(wrong[0] > 0 && wrong[1] <= wrong[0], "{wrong:?}");
        }
    }
}

/// Block errors without and with a half of the payload known, another half in each frame.
fn errors_with_half_known(
    code: &Code,
    es_n0: f32,
    receiver: &mut Receiver,
    layout: BitLayout,
) -> [usize; 2] {
    let (mut link, random, a) = (Link::new(code, es_n0), &mut random(), code.payload_bits());
    let in_layout =
        |bits: Vec<u8>| if layout == BitLayout::Packed { bits::pack(&bits) } else { bits };
    let mut errors = [0; 2];
    while errors[0] < 400 {
        let batch = link.send();
        errors[0] += batch.errors(&receiver.decode_batch(code, &options!(), &batch.samples));
        for (message, llrs) in batch.messages.iter().zip(&batch.samples) {
            let mut mask = vec![0; a];
            sample(random, a, a / 2).into_iter().for_each(|bit| mask[bit] = 1);
            let sent = message.payload_bits();
            let values = sent.iter().zip(&mask).map(|(bit, known)| bit & known).collect();
            let known = Some(KnownBits { mask: &in_layout(mask), bits: &in_layout(values) });
            let received = receiver.decode(code, &options!(known, layout), llrs);
            let has_payload = received.outcome.verdict.has_payload();
            errors[1] += usize::from(!has_payload || received.payload != in_layout(sent));
        }
    }
    errors
}

#[test]
fn knowing_half_of_the_payload_leaves_at_most_a_third_of_the_errors() {
    for (name, code, es_n0) in [
        ("BCH", bch(), -11.5),
        ("UCI with parity checks", uci(19, 215), -9.0),
        ("UCI of two blocks", uci(361, 1089), -3.3),
    ] {
        for (precision, layout) in
            PRECISIONS.into_iter().zip([BitLayout::Unpacked, BitLayout::Packed])
        {
            let errors =
                errors_with_half_known(&code, es_n0, &mut Receiver::fastest(precision), layout);
            print_row(format!("{name}, {precision:?}: none known, half"), errors);
            assert!(3 * errors[1] <= errors[0]);
        }
    }
}

#[test]
fn a_short_dci_gains_from_its_padding() {
    let [short, full] = [4, 12]
        .map(|a| Link::new(&dci(a, 108), -4.5).count_errors(&[options!()], usize::MAX, 10_000)[0]);
    print_row("DCI of 4 bits, of 12", [short, full]);
    assert!(full > 200 && 2 * short < full);
}

#[test]
fn recovering_the_rnti_reports_the_right_one() {
    let code = dci(39, 432);
    let (mut link, mut receiver) = (Link::new(&code, -5.5), Receiver::fastest(Precision::Auto));
    let mut wrong = 0;
    while link.frames < 10_000 {
        let batch = link.send();
        let results = receiver.decode_batch(&code, &options!(rnti: Rnti::Recover), &batch.samples);
        let pairs = results.iter().zip(&batch.messages);
        wrong += pairs.filter(|(got, sent)| !got.is(sent) || got.outcome.rnti != RNTI).count();
    }
    println!("{wrong} wrong in {}", link.frames);
    assert!(100 * wrong < link.frames);
}
