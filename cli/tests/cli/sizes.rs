//! A frame that passes at several sizes or aggregation levels gives the one that was sent, or says
//! that it cannot tell.

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::support::{encoded, feed, line_of, with_noise};

/// As arguments of `encode`.
fn random_payloads(count: usize, bits: usize) -> Vec<String> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut payload = |_| {
        let value = random.random::<u64>() >> (64 - bits) << (64 - bits);
        hex::encode(&value.to_be_bytes()[..bits.div_ceil(8)])
    };
    (0..count).map(&mut payload).collect()
}

fn frames(arguments: &str, payloads: &[String], length: usize, deviation: f32) -> String {
    let llrs = with_noise(encoded(&format!("{arguments} {}", payloads.join(" "))), deviation, 1);
    llrs.chunks(length).map(|frame| line_of(frame.to_vec())).collect()
}

/// The first reading of a frame, and those after `also`.
fn readings(report: &Value) -> impl Iterator<Item = &Value> {
    [report].into_iter().chain(report["also"].as_array().into_iter().flatten())
}

#[test]
fn uci_that_is_valid_at_two_sizes_is_ambiguous() {
    // Every codeword of 31 bits in 200 is also one of 32 bits.
    let code = "--channel uci --coded-bits 200 --payload-bits";
    let input = frames(&format!("{code} 31"), &random_payloads(20, 31), 200, 12.0);
    let lines = feed(&format!("decode {code} 31,32"), &input).succeeds().stdout;
    assert_eq!(lines.matches(" ambiguous (also payload=").count(), 20, "{lines}");
    for report in feed(&format!("decode --json {code} 31,32"), &input).reports() {
        let sizes: Vec<_> = readings(&report).map(|one| one["payload_bits"].as_u64()).collect();
        assert_eq!((&report["ambiguous"], sizes), (&true.into(), vec![Some(31), Some(32)]));
    }
    assert!(!feed(&format!("decode {code} 31"), &input).succeeds().stdout.contains("ambiguous"));
}

#[test]
fn recovered_llrs_can_be_ambiguous_too() {
    // Any frame of one sign is the all-zero codeword, which is valid UCI at every size.
    let command = "decode --channel uci --coded-bits 128 --payload-bits 30,32 --recovered";
    assert!(feed(command, "20 ".repeat(128)).succeeds().stdout.contains(" ambiguous (also "));
}

#[test]
fn a_dci_is_taken_for_another_size_only_where_both_fit_alike() {
    let code = "--channel dci --coded-bits 216";
    let payloads = random_payloads(400, 44);
    for deviation in [0.0, 12.0] {
        let input =
            frames(&format!("{code} --payload-bits 44 --rnti 0x1234"), &payloads, 216, deviation);
        let decode = |flags: &str| feed(&format!("decode --json {code} {flags}"), &input).reports();
        let reports = decode("--payload-bits 39:48 --rnti any");
        for (report, payload) in reports.iter().zip(&payloads) {
            let is_sent = |one: &Value| one["payload"] == **payload && one["payload_bits"] == 44;
            let is_listed = report["ambiguous"] == true && readings(report).any(is_sent);
            assert!(is_sent(report) || is_listed, "{report}");
        }
        let ambiguous = reports.iter().filter(|report| report["ambiguous"] == true).count();
        assert!(ambiguous < 20, "{ambiguous}");

        // Each of these passes at a wrong size, for an RNTI that it was not sent to.
        let wrong = decode("--payload-bits 39:43 --rnti any");
        let mut refused = 0;
        for ((report, frame), for_any) in wrong.iter().zip(input.lines()).zip(&reports) {
            let Some(rnti) = report["rnti"].as_u64() else { continue };
            let command = format!("decode --json {code} --payload-bits 39:44 --rnti {rnti}");
            let report = &feed(&command, frame).reports()[0];
            refused += usize::from(report["refusal"] == "other-rnti");
            let is_a_tie = for_any["ambiguous"] == true;
            assert!(report["payload"].is_null() || is_a_tie || rnti == 0x1234, "{report}");
        }
        assert!(refused > 10, "{refused}");
    }
}

#[test]
fn trying_other_sizes_costs_a_weak_dci_next_to_nothing() {
    let code = "--channel dci --coded-bits 108 --rnti 0x1234";
    let payloads = random_payloads(400, 39);
    let input = frames(&format!("{code} --payload-bits 39"), &payloads, 108, 16.0);
    let [alone, among_many] = ["39", "20:70"].map(|sizes| {
        let reports =
            feed(&format!("decode --json {code} --payload-bits {sizes}"), &input).reports();
        // The search marks a DCI that another size explains as well for any RNTI, listed or not.
        let ambiguous = reports.iter().filter(|report| report["ambiguous"] == true).count();
        assert!(ambiguous < 20, "{ambiguous}");
        reports.iter().zip(&payloads).filter(|(one, payload)| one["payload"] == **payload).count()
    });
    assert!((200..390).contains(&alone) && among_many + 4 >= alone, "{alone} and {among_many}");
}

#[test]
fn a_dci_of_level_8_is_named_when_it_is_read_as_level_16() {
    let dci = |coded_bits: usize, rest: &str| {
        encoded(&format!("--channel dci --payload-bits 39 --coded-bits {coded_bits} --rnti {rest}"))
    };
    let level_8 = dci(864, "7 c0ffee1234");
    let other_user: Vec<_> = dci(864, "8 123456789a").iter().map(|llr| llr / 2.0).collect();
    for (llrs, level) in [
        ([&level_8[..], &[0.0; 864]].concat(), Some(8)),
        ([level_8, other_user].concat(), Some(8)),
        (dci(1728, "7 c0ffee1234"), None),
    ] {
        let input: String = [0.0, 10.0, 40.0]
            .map(|deviation| line_of(with_noise(llrs.clone(), deviation, 1)))
            .concat();
        let command = "decode --channel dci --payload-bits 39 --coded-bits 1728 --rnti 7";
        let lines = feed(command, &input).succeeds().stdout;
        assert_eq!(lines.matches(" level=8 ").count(), level.map_or(0, |_| 3), "{lines}");
        for report in feed(&format!("{command} --json"), &input).reports() {
            assert_eq!(
                (&report["payload"], report["level"].as_u64()),
                (&"c0ffee1234".into(), level)
            );
        }
    }
}
