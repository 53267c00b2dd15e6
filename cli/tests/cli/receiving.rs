//! What `decode` does for a real receiver: unknown sizes, false alarms, unweighted LLRs and bursts.

use nrpolar::BchPayload;
use serde_json::Value;

use crate::scrambled::scrambled;
use crate::support::{DCI, encoded, feed, line_of, run, shared, with_noise};

#[test]
fn a_range_finds_the_size() {
    let llrs = line_of(encoded(
        "--channel dci --payload-bits 39 --coded-bits 108 --rnti 0x4601 c0ffee1234",
    ));
    let decode = |sizes| {
        feed(
            &format!("decode --channel dci --coded-bits 108 --rnti 0x4601 --payload-bits {sizes}"),
            &llrs,
        )
    };
    for sizes in ["37,39,41", "30:39", "39-50", "12,20..140"] {
        let line = decode(sizes).succeeds().stdout;
        assert!(
            line.starts_with("frame 1: decoded payload=c0ffee1234 payload_bits=39 rnti=0x4601 "),
            "{line}"
        );
    }
    assert_eq!(decode("40:50").stdout, "frame 1: crc-failed\n");
    decode("39,141").is_refused("141 payload bits");
    decode("50:40").is_refused("rising ranges");
    run("info --channel dci --coded-bits 108 --payload-bits 39,40").is_refused("only decode");
}

#[test]
fn of_sizes_that_pass_the_least_false_alarm_comes_first() {
    // A short DCI is padded with zeros to 12 bits, so each of these sizes gives the same codeword.
    let code = "--channel dci --coded-bits 108 --rnti 7 --payload-bits";
    let llrs = line_of(encoded(&format!("{code} 10 abc")));
    let report = &feed(&format!("decode --json {code} 12,10,11"), &llrs).reports()[0];
    let found = [report, &report["also"][0], &report["also"][1]];
    assert_eq!(found.map(|one| one["payload_bits"].as_u64().unwrap()), [10, 11, 12]);
    let [least, next, _] = found.map(|one| one["false_alarm"].as_f64().unwrap());
    assert!((1.8..2.2).contains(&(next / least)), "{least} and {next}");
    assert_eq!(
        feed(&format!("decode {code} 10:12"), &llrs).stdout.matches("(also payload=abc0 ").count(),
        2
    );

    let alone = &feed(&format!("decode --json {code} 10 --max-false-alarm 1"), &llrs).reports()[0];
    let tries = least / alone["false_alarm"].as_f64().unwrap();
    assert!((2.7..3.3).contains(&tries), "{tries}");
}

#[test]
fn the_limit_holds_over_all_sizes_and_shows_its_figure() {
    let noise: String =
        (0..1000).map(|seed| line_of(with_noise(vec![0.0; 108], 20.0, seed))).collect();
    let figures = |flags| -> Vec<f64> {
        let command =
            "decode --json --channel dci --coded-bits 108 --payload-bits 30:49 --rnti any";
        let reports = feed(&format!("{command} {flags}"), &noise).reports();
        reports.iter().filter_map(|report| report["false_alarm"].as_f64()).collect()
    };
    assert!(figures("--crc-only").len() > 200);
    let limited = figures("--max-false-alarm 2^-5");
    assert!((1..=2000 / 32).contains(&limited.len()), "{}", limited.len());
    assert!(limited.iter().all(|&figure| figure > 0.0 && figure < 0.032), "{limited:?}");
    run(&format!("decode {DCI} --rnti 1 --max-false-alarm 2")).is_refused("from 0 to 1");

    let Some(silence) = shared("inputs/dci_near_silence.txt") else { return };
    let command =
        "decode --channel dci --payload-bits 41 --coded-bits 108 --rnti any --max-false-alarm 1e-3";
    assert_eq!(feed(command, silence).status, 1);
}

#[test]
fn unweighted_keeps_amplified_noise_from_deciding() {
    let mut llrs = encoded(&format!("{DCI} --rnti 0x4601 c0ffee1234"));
    llrs[..144].copy_from_slice(&with_noise(vec![0.0; 144], 400.0, 1));
    let decode = |flag| feed(&format!("decode {DCI} --rnti 0x4601 {flag}"), line_of(llrs.clone()));
    assert_eq!(decode("").status, 1);
    assert!(decode("--unweighted").succeeds().stdout.contains("payload=c0ffee1234"));
}

#[test]
fn recovered_llrs_are_in_codeword_order() {
    // Table 5.4.1.1-1 of TS 38.212. The BCH sends all 512 bits in this order, and then repeats.
    const SUB_BLOCKS: [usize; 32] = [
        0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24,
        25, 26, 28, 27, 29, 30, 31,
    ];
    let mut recovered = vec![0.0; 512];
    for (at, llr) in encoded("--channel bch 30a397b4").into_iter().enumerate() {
        recovered[SUB_BLOCKS[at / 16 % 32] * 16 + at % 16] += llr;
    }
    let line = feed("decode --channel bch --recovered", line_of(recovered)).succeeds().stdout;
    assert_eq!(line, "frame 1: decoded payload=30a397b4 mismatch=0.0000 metric=0\n");
    run("decode --channel uci --coded-bits 1000 --payload-bits 20,200 --recovered")
        .is_refused("one mother code length");
}

#[test]
fn bursts_that_fail_alone_decode_together() {
    // At an Es/N0 of -15.6 dB.
    let burst = |(index, offset): (usize, u16)| {
        let block = BchPayload {
            mib: [0x01, 0xF0, 0x04],
            frame_number: (1020 + offset) % 1024,
            ..Default::default()
        };
        let clean = encoded(&format!("--channel bch {}", hex::encode(block.pack(500, 8).unwrap())));
        with_noise(clean, 85.0, index as u64)
    };
    let bursts: Vec<_> = [0, 2, 4, 6, 8, 10, 12, 14].into_iter().enumerate().map(burst).collect();
    let plain: String = bursts.iter().cloned().map(line_of).collect();
    let sent: String = bursts.into_iter().map(|llrs| scrambled(llrs, 500, 6)).collect();
    let decode =
        |flags, input| feed(&format!("decode --json --channel bch --cell-id 500 {flags}"), input);
    assert!(decode("", &plain).stdout.matches("crc-failed").count() >= 6);

    for (flags, input, block_index) in
        [("--combine 0,2,4,6", &plain, None), ("--combine 0,2,4,6 --scrambled", &sent, Some(6))]
    {
        let fields = |report: &Value| {
            ["frame", "frame_number", "bursts", "block_index"].map(|name| report[name].as_u64())
        };
        let found: Vec<_> = decode(flags, input).succeeds().reports().iter().map(fields).collect();
        assert_eq!(
            found,
            [[Some(1), Some(1020), Some(4), block_index], [Some(5), Some(4), Some(4), block_index]]
        );
    }
    decode("--combine 0,2,4", &plain).is_refused("8 frames do not fill whole groups of 3");
    decode("--combine 2,4", &plain).is_refused("the first must be 0");
}
