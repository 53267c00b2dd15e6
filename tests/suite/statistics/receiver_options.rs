//! What the options for a real receiver save or cost, in block errors on the same frames.

use nrpolar::{BitLayout, Code, KnownBits, Precision, Rnti};
use rand::seq::index::sample;

use super::{Link, print_row};
use crate::support::{
    CK, CS, PRECISIONS, RNTI, Receiver, STRATEGIES, bch, bits, dci, describe, random, uci,
};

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

/// Where the list rarely errs, a short check would pass more wrong words of list size 1 than that.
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
fn no_strong_dci_is_stolen_from_a_neighbour() {
    for (code, list_size) in
        [216, 432].into_iter().flat_map(|e| [(dci(39, e), 8), (dci(39, e), 32)])
    {
        let batch = Link::new(&code, 20.0).send();
        for (precision, strategy) in PRECISIONS.into_iter().flat_map(|p| STRATEGIES.map(|s| (p, s)))
        {
            let mut receiver = Receiver::fastest(precision);
            for bit in 0..16 {
                let options = options!(strategy, list_size, rnti: Rnti::One(RNTI ^ 1 << bit));
                let results = receiver.decode_batch(&code, &options, &batch.samples);
                let is_stolen =
                    results.iter().any(|received| received.outcome.verdict.has_payload());
                assert!(!is_stolen, "{receiver} with {options:?}");
            }
        }
    }
}

/// With no guard, the likeliest of the 16 neighbours takes over half of these frames at length 432.
#[test]
fn few_weak_dcis_are_stolen_from_a_neighbour() {
    for (code, es_n0) in [(dci(12, 108), -1.4), (dci(39, 216), -2.0), (dci(39, 432), -5.3)] {
        let share = Link::new(&code, es_n0).most_stolen(2000);
        println!("{}: {share}", describe(&code));
        assert!(share < 0.01);
    }
}

#[test]
fn the_guard_refuses_few_of_the_right_dcis() {
    for (code, es_n0) in [
        (dci(12, 108), -3.4),
        (dci(39, 108), 0.0),
        (dci(39, 216), -4.0),
        (dci(140, 216), 2.0),
        (dci(39, 432), -7.3),
        (dci(12, 864), -13.0),
    ] {
        let (mut link, mut receiver) =
            (Link::new(&code, es_n0), Receiver::fastest(Precision::Auto));
        let (mut errors, mut refusals) = (0, 0);
        while errors < 3000 {
            let batch = link.send();
            let results = receiver.decode_batch(&code, &options!(), &batch.samples);
            errors += batch.errors(&results);
            // Every other failure has a CRC bit to report.
            let outcomes = results.iter().map(|received| received.outcome);
            refusals +=
                outcomes.filter(|it| !it.verdict.has_payload() && it.stop_crc_bit == 0).count();
        }
        print_row(format!("{}: errors, of them refusals", describe(&code)), [errors, refusals]);
        assert!(100 * refusals <= 2 * errors);
    }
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
