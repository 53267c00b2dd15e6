//! The files of `../shared/faults`, each of which once gave a wrong result.

use crate::support::{feed, line_of, run_in, shared, shared_path};

#[test]
fn frames_that_were_misread_give_their_right_results() {
    let Some(folder) = shared_path("faults") else { return };
    let neighbour =
        "dci_neighbour.txt --payload-bits 39 --coded-bits 432 --negate --unweighted --strict-rnti";
    let wrong_size = "dci_wrong_size.txt --payload-bits 41,46 --coded-bits 216";
    let tie = "dci_size_tie.txt --payload-bits 36,39 --coded-bits 432";
    let scrambled = "dci_scrambled_by_rnti.txt --payload-bits 51 --coded-bits 216 --scrambled --scrambling-id 40001";
    let after_8 = "--payload-bits 40,46 --coded-bits 1728";
    let dcis: [(&str, &str, i32, &[&str]); 13] = [
        (neighbour, "0x4601", 0, &["rnti=0x4601"]),
        (neighbour, "0xc601", 1, &["refusal=other-rnti"]),
        (wrong_size, "0x4608", 0, &["payload_bits=46 rnti=0x4608"]),
        (wrong_size, "0x4604,0x4608", 0, &["payload_bits=46 rnti=0x4608"]),
        (wrong_size, "any", 0, &["payload_bits=46 rnti=0x4608"]),
        (wrong_size, "0x4604", 1, &["crc-failed"]),
        (&format!("{wrong_size} --list-size 32"), "0x4604", 1, &["refusal=other-rnti"]),
        (tie, "any", 0, &[" ambiguous ", "payload=4bc7a00000 payload_bits=39 rnti=0x2887"]),
        (tie, "0x97c8,0x2887", 0, &[" ambiguous ", "rnti=0x2887"]),
        (scrambled, "any", 1, &["scrambled by its RNTI"]),
        (scrambled, "0xc0de", 0, &["payload=89c0e611278be0"]),
        (
            &format!("dci_level_8_then_noise.txt {after_8}"),
            "15442",
            0,
            &["=7f5c233a0a ", "level=8"],
        ),
        (
            &format!("dci_level_8_then_another.txt {after_8}"),
            "15443",
            0,
            &["=24fbde1f2f6c ", "level=8"],
        ),
    ];
    let index_24 = "bch bch_index_24.txt --cell-id 500 --max-blocks 20";
    let others: [(String, i32, &[&str]); 4] = [
        (
            "uci uci_22_bits.i8 --payload-bits 22,23 --coded-bits 128".into(),
            0,
            &["=a3d03c ", " ambiguous "],
        ),
        (
            "plain-downlink plain_downlink.txt --payload-bits 44 --coded-bits 150".into(),
            0,
            &["=90bec77780c0 "],
        ),
        (index_24.into(), 1, &["refusal=block-index"]),
        (format!("{index_24} --combine 0"), 1, &["refusal=block-index"]),
    ];
    let dcis = dcis
        .map(|(file, rnti, status, parts)| (format!("dci {file} --rnti {rnti}"), status, parts));
    for (arguments, status, parts) in dcis.into_iter().chain(others) {
        let run = run_in(&folder, &format!("decode --channel {arguments}"));
        let has_its_parts = parts.iter().all(|part| run.stdout.contains(part));
        assert!(run.status == status && has_its_parts, "{arguments}: {}{}", run.stdout, run.stderr);
        assert_eq!(run.stdout.contains("(also "), parts.contains(&" ambiguous "), "{}", run.stdout);
    }
}

#[test]
fn files_that_gave_invented_or_dropped_frames_give_one_payload_or_the_cause() {
    let Some(folder) = shared_path("faults") else { return };
    let uci = |file, payload_bits, coded_bits| {
        format!("uci {file} --payload-bits {payload_bits} --coded-bits {coded_bits}")
    };
    for (arguments, result) in [
        (uci("uci_named_columns.csv", 16, 64), Ok("beef")),
        (uci("uci_named_columns.csv --column llr", 16, 64), Ok("beef")),
        (uci("uci_missing_frame.csv", 24, 64), Err("line 2: ")),
        (uci("uci_missing_frame.json", 24, 64), Err("line 1: ")),
        (uci("uci_wrapped_log.txt", 16, 64), Ok("beef")),
        (uci("uci_binary_words.txt", 24, 128), Err("no negative value")),
        (uci("uci_12_read_as_14.txt", 12, 64), Ok("11b0")),
        ("bch bch_3mhz_1_block.txt".into(), Err("not sent must be given as 0")),
    ] {
        let run = run_in(&folder, &format!("decode --json --channel {arguments}"));
        match result {
            Ok(payload) => assert_eq!(run.succeeds().payloads(), [payload], "{arguments}"),
            Err(cause) => run.is_refused(cause),
        }
    }
    let both_sizes = "uci uci_12_read_as_14.txt --payload-bits 12,14 --coded-bits 64";
    assert!(
        run_in(&folder, &format!("decode --channel {both_sizes}")).stdout.contains("ambiguous")
    );
}

#[test]
fn repeated_slots_decode_only_as_their_sum() {
    let Some(slots) = shared("faults/uci_repeated_4_slots.txt") else { return };
    let command = "decode --json --channel uci --payload-bits 20 --coded-bits 120";
    assert_eq!(feed(command, &slots).payloads(), ["-"; 4]);
    let llrs: Vec<f32> = slots.split_whitespace().map(|llr| llr.parse().unwrap()).collect();
    let sums = (0..120).map(|bit| llrs[bit..].iter().step_by(120).sum());
    assert_eq!(feed(command, line_of(sums)).payloads(), ["87a260"]);
}

#[test]
fn files_that_were_misread_give_their_payloads_or_the_cause() {
    let Some(folder) = shared_path("faults") else { return };
    let decode = |file| {
        run_in(
            &folder,
            &format!("decode --json --channel uci --payload-bits 32 --coded-bits 128 {file}"),
        )
    };
    for file in ["uci_doubles_as_singles.mat", "uci_mixed_complex.mat", "uci_python_2.npy"] {
        let payloads = decode(file).succeeds().payloads();
        assert_eq!(payloads, ["c0ffee12", "12345678", "deadbeef"], "{file}");
    }
    decode("uci_big_endian.f32").is_refused("byte order");
    assert!(decode("uci_big_endian.f32 --big-endian").succeeds().stdout.contains("deadbeef"));
    decode("uci_version_4.mat").is_refused("version 4");
}
