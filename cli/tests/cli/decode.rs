//! `nrpolar decode`, from its flags to its exit status.

use std::io::Write;

use nrpolar::BchPayload;
use serde_json::{Value, json};

use crate::support::{DCI, Run, encoded, feed, line_of, program, run, run_in, shared, with_noise};

const DECODED: &str = "frame 1: decoded payload=c0ffee1234 rnti=0x4601 mismatch=0.0000 metric=0\n";

fn dci(format: &str) -> Run {
    run(&format!("encode {DCI} --rnti 0x4601 --format {format} c0ffee1234")).succeeds()
}

fn decode(flags: &str, input: impl AsRef<[u8]>) -> Run {
    feed(&format!("decode {DCI} {flags}"), input)
}

fn changed(text: &str, change: impl Fn(usize, i32) -> i32) -> String {
    let llrs = text.split_whitespace().enumerate();
    llrs.map(|(bit, llr)| format!("{}\n", change(bit, llr.parse().unwrap()))).collect()
}

#[test]
fn it_reads_what_encode_writes_from_a_pipe_or_a_named_file() {
    let folder = tempfile::tempdir().unwrap();
    for format in ["text", "i8", "i16", "f32"] {
        let bytes = dci(format).bytes;
        let piped = decode(&format!("--rnti 0x4601 --format {format}"), &bytes);
        assert_eq!(piped.succeeds().stdout, DECODED);
        std::fs::write(folder.path().join(format!("llrs.{format}")), bytes).unwrap();
        let named = run_in(folder.path(), &format!("decode {DCI} --rnti 17921 llrs.{format}"));
        assert_eq!(named.succeeds().stdout, DECODED);
    }
}

#[test]
fn every_channel_makes_the_round_trip() {
    let long = "5a".repeat(45);
    for (code, payload) in [
        ("bch", "30a397b4"),
        ("psbch --coded-bits 1782", "30a397b4"),
        ("uci --payload-bits 12 --coded-bits 33", "abc0"),
        ("uci --payload-bits 360 --coded-bits 1089", &long),
        ("sci1 --payload-bits 24 --coded-bits 216", "123456"),
        ("sci2 --payload-bits 24 --coded-bits 216", "123456"),
        ("plain-downlink --payload-bits 44 --coded-bits 150", "90bec77780c0"),
        ("mother --payload-bits 24 --coded-bits 64 --crc-bits 11", "123456"),
    ] {
        let llrs = run(&format!("encode --channel {code} {payload}")).succeeds().stdout;
        let line = feed(&format!("decode --channel {code}"), llrs).succeeds().stdout;
        assert_eq!(line, format!("frame 1: decoded payload={payload} mismatch=0.0000 metric=0\n"));
    }
}

#[test]
fn the_exit_status_tells_a_failed_frame_from_bad_input() {
    let good = dci("text").stdout;
    let silence = "0 ".repeat(432);
    let mixed = decode("--rnti 0x4601", format!("{good}{silence}"));
    assert_eq!((mixed.status, mixed.stdout), (1, format!("{DECODED}frame 2: no-signal\n")));
    assert_eq!(mixed.stderr, "1 of 2 frames did not decode\n");

    let other_user = decode("--rnti 0x1234", &good);
    assert_eq!(other_user.status, 1);
    assert!(other_user.stdout.starts_with("frame 1: crc-failed"));
    assert!(!other_user.stdout.contains("negation"));
    decode("--rnti 0x4601", format!("{good}5"))
        .is_refused("line 2: 1 LLRs do not fill whole frames of 432");
}

#[test]
fn the_opposite_sign_is_pointed_out() {
    let negated = changed(&dci("text").stdout, |_, llr| -llr);
    let plain = decode("--rnti 0x4601", &negated);
    assert_eq!(plain.status, 1);
    assert!(plain.stdout.ends_with("(its negation decodes: try --negate)\n"));
    assert_eq!(decode("--rnti 0x4601 --negate", &negated).succeeds().stdout, DECODED);
    assert!(decode("--rnti 0x4601 --negate", dci("text").stdout).stdout.contains("leave out"));
}

#[test]
fn a_raw_format_goes_by_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let llrs = encoded(&format!("{DCI} --rnti 0x4601 c0ffee1234"));
    let bytes = |spell: fn(&f32) -> Vec<u8>| llrs.iter().flat_map(spell).collect::<Vec<_>>();
    for (name, bytes) in [
        ("llrs.i32", bytes(|&llr| (llr as i32).to_le_bytes().into())),
        ("llrs.f64", bytes(|&llr| f64::from(llr).to_le_bytes().into())),
        ("symbols.fc32", bytes(|llr| llr.to_le_bytes().into())),
    ] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        assert_eq!(
            run_in(folder.path(), &format!("decode {DCI} --rnti 0x4601 {name}")).succeeds().stdout,
            DECODED
        );
    }
}

#[test]
fn json_has_the_frame_number_and_the_mib() {
    let llrs = run("encode --channel bch 30a397b4").stdout;
    let line = feed("decode --channel bch --cell-id 500 --json", llrs).succeeds().stdout;
    let block = BchPayload::unpack([0x30, 0xA3, 0x97, 0xB4], 500, 8).unwrap();
    let expected = json!({
        "frame": 1, "verdict": "decoded", "payload": "30a397b4", "rnti": null, "mismatch": 0.0, "metric": 0,
        "stop_crc_bit": null, "negation_decodes": false, "frame_number": 978,
        "mib": hex::encode(block.mib), "half_frame": u8::from(block.half_frame),
        "k_ssb_msb": u8::from(block.k_ssb_msb), "reserved_bits": block.reserved_bits,
    });
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap(), expected);
}

#[test]
fn the_options_reach_the_decoder() {
    let clean = dci("text").stdout;
    for flags in ["any", "0xffff,0x4601", "0x4601 --adaptive --backend portable --list-size 32"] {
        assert_eq!(decode(&format!("--rnti {flags}"), &clean).succeeds().stdout, DECODED);
    }
    let unchecked = decode("--rnti 0x4601 --strategy cs --check-bits 0", &clean).succeeds();
    assert!(unchecked.stdout.starts_with("frame 1: unchecked payload=c0ffee1234"));

    // 26 of the 432 signs are wrong.
    let noisy = changed(&clean, |bit, llr| if bit % 17 == 5 { -llr } else { llr });
    let line = decode("--rnti 0x4601", &noisy).succeeds().stdout;
    assert!(line.ends_with(" mismatch=0.0602 metric=520\n"), "{line}");
    assert_eq!(decode("--rnti 0x4601 --json", &noisy).reports()[0]["metric"], 520);

    let known = "--rnti 0x4601 --known-mask ff00000000 --known-bits";
    assert_eq!(decode(&format!("{known} c000000000"), &clean).succeeds().stdout, DECODED);
    assert_eq!(decode(&format!("{known} c100000000"), &clean).status, 1);
}

#[test]
fn a_refusal_names_its_cause() {
    let code = "--channel dci --coded-bits 108 --rnti 0x4601";
    let clean = run(&format!("encode {code} --payload-bits 39 c0ffee1234")).stdout;
    let noisy = changed(&clean, |bit, llr| if bit % 40 == 5 { -llr } else { llr });
    for (flags, cause) in [
        ("39 --max-false-alarm 1e-30", "false-alarm"),
        ("20,39 --max-false-alarm 1e-30", "false-alarm"),
        ("20", "crc"),
    ] {
        let command = format!("decode {code} --payload-bits {flags}");
        let line = feed(&command, &noisy).stdout;
        assert!(line.starts_with("frame 1: crc-failed"), "{line}");
        assert_eq!(line.contains(&format!(" refusal={cause}")), cause != "crc", "{line}");
        assert_eq!(feed(&format!("{command} --json"), &noisy).reports()[0]["refusal"], cause);
    }
}

#[test]
fn a_neighbour_s_dcis_are_refused_by_default_and_by_the_strict_flag() {
    let clean = encoded(&format!("{DCI} --rnti 0x4601 c0ffee1234"));
    let frames: String =
        (0..600).map(|seed| line_of(with_noise(clean.clone(), 36.0, seed))).collect();
    let [none, usual, strict] = ["--crc-only", "", "--crc-only --strict-rnti"].map(|flag| {
        let lines = decode(&format!("--rnti 0xc601 {flag}"), &frames).stdout;
        lines.matches(" refusal=other-rnti").count()
    });
    assert!(none == 0 && 0 < usual && usual <= strict, "{none}, {usual} and {strict}");
}

#[test]
fn the_reserved_bits_are_printed_where_the_block_index_leaves_any() {
    for (max_blocks, reserved_bits) in
        [(4, Some(2)), (8, Some(3)), (10, Some(1)), (20, None), (64, None)]
    {
        let block = BchPayload { reserved_bits: reserved_bits.unwrap_or(0), ..Default::default() };
        let payload = hex::encode(block.pack(7, max_blocks).unwrap());
        let llrs = run(&format!("encode --channel bch {payload}")).stdout;
        let command = format!("decode --channel bch --cell-id 7 --max-blocks {max_blocks}");
        let line = feed(&command, &llrs).succeeds().stdout;
        let printed =
            line.split_once(" reserved_bits=").map(|(_, rest)| rest[..1].parse().unwrap());
        assert_eq!(printed, reserved_bits, "{line}");
        let report = &feed(&format!("{command} --json"), &llrs).reports()[0];
        assert_eq!(report["reserved_bits"], json!(reserved_bits));
    }
}

#[test]
fn mistakes_are_named() {
    let clean = dci("text").stdout;
    for (flags, cause) in [
        ("", "DCI needs --rnti"),
        ("--rnti 70000", "from 0 to 65535"),
        ("--rnti 1 --list-size 3", "1, 2, 4, 8, 16 or 32"),
        ("--rnti 1 --max-false-alarm 0", "1 stands for no limit"),
        ("--rnti 1 --max-false-alarm 1e-60", "1 stands for no limit"),
        ("--rnti 1 --cell-id 5", "for BCH alone"),
        ("--rnti 1 --crc-bits 11", "for --channel mother alone"),
        ("--rnti 1 no-such-file", "cannot open no-such-file"),
    ] {
        decode(flags, &clean).is_refused(cause);
    }
    run("decode --channel bch --strict-rnti").is_refused("--strict-rnti is for DCI alone");
    run("decode --channel bch --cell-id 1008").is_refused("0 to 1007");
    run("decode --channel uci --coded-bits 64").is_refused("needs --payload-bits");
    decode("--rnti 1", changed(&clean, |_, llr| i32::from(llr < 0))).is_refused("hard bits");
    decode("--rnti 1", dci("i8").bytes).is_refused("--format");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_one_endless_line() {
    let frame = dci("text").stdout.replace('\n', " ");
    let mut command = program(&format!("decode {DCI} --rnti 0x4601 --list-size 1"));
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    let (mut stdin, status) = (child.stdin.take().unwrap(), format!("/proc/{}/status", child.id()));
    let mut peak_kib_after = |frames| -> u64 {
        (0..frames).for_each(|_| stdin.write_all(frame.as_bytes()).unwrap());
        let status = std::fs::read_to_string(&status).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let (first, second) = (peak_kib_after(11_000), peak_kib_after(11_000));
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert!(second - first < 1024, "{first} KiB grew to {second}");
}

#[test]
fn captures_of_a_real_receiver_decode_or_are_rejected() {
    let Some(captures) = shared("captures/captures.txt") else { return };
    let cases: Vec<_> = captures.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(cases.len(), 129);
    for case in cases {
        let fields: Vec<_> = case.splitn(7, ' ').collect();
        let [name, channel, payload_bits, coded_bits, rnti, payload, llrs] = fields[..] else {
            panic!("{case}")
        };
        let code =
            format!("--channel {channel} --payload-bits {payload_bits} --coded-bits {coded_bits}");
        let rnti = if channel == "dci" { format!("--rnti {rnti}") } else { String::new() };
        let run = feed(&format!("decode --json {code} {rnti}"), llrs);
        let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
        assert_eq!(report["payload"].as_str().unwrap_or("-"), payload, "{name}");
        assert_eq!(run.status, i32::from(payload == "-"), "{name}");
    }
}
