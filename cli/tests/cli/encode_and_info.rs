//! `nrpolar encode` and `nrpolar info`.

use nrpolar::{BitLayout, Channel, Code};

use crate::simulate::{number, simulate};
use crate::support::{DCI, run};

#[test]
fn encode_writes_the_library_s_bits() {
    let mut coded = [0; 432 / 8];
    let code = Code::new(Channel::Dci, 39, 432).unwrap();
    code.encode(0x4601, BitLayout::Packed, &[0xC0, 0xFF, 0xEE, 0x12, 0x34], &mut coded).unwrap();
    let lines = run(&format!("encode {DCI} --rnti 0x4601 --format hex c0ffee1234 0xC0FFEE1234"));
    assert_eq!(lines.succeeds().stdout, format!("{}\n", hex::encode(coded)).repeat(2));
}

#[test]
fn a_bad_payload_is_refused_before_anything_is_written() {
    for (payload, cause) in [
        ("c0ffee", "6 hex digits, but 39 bits take 10"),
        ("c0ffee1235", "starts at the top bit"),
        ("c0ffee123g", "'g'"),
    ] {
        let refusal = run(&format!("encode {DCI} --rnti 1 c0ffee1234 {payload}"));
        refusal.is_refused(cause);
        assert_eq!(refusal.stdout, "");
    }
}

#[test]
fn info_draws_figure_3_of_the_paper() {
    let text = run("info --channel mother --payload-bits 32 --coded-bits 512").succeeds().stdout;
    let rows = text.split("\n\n").nth(1).unwrap().lines();
    let cells: Vec<_> = rows.flat_map(|row| row.split_whitespace().skip(1)).collect();
    let positions = |symbol| (0..512).filter(|&at| cells[at] == symbol).collect::<Vec<_>>();
    let crc: Vec<_> = [446, 478, 487].into_iter().chain(490..=495).chain(497..=511).collect();
    assert_eq!(positions("C"), crc);
    assert_eq!(positions("#")[..5], [247, 253, 254, 255, 367]);
    assert_eq!(positions(".").len(), 512 - 56);
    assert!(text.starts_with("PC(512,56)\n") && text.contains("24, 3 before the last payload bit"));
}

#[test]
fn info_names_the_rate_matching_and_what_the_standard_forbids() {
    assert!(run(&format!("info {DCI}")).succeeds().stdout.contains("puncturing of 80 bits"));
    run("info --channel dci --payload-bits 140 --coded-bits 108").is_refused("too few coded bits");
}

#[test]
fn the_plain_downlink_is_the_bch_s_chain_at_any_size() {
    let coded =
        |code| run(&format!("encode --format hex --channel {code} 30a397b4")).succeeds().stdout;
    assert_eq!(coded("plain-downlink --payload-bits 32 --coded-bits 864"), coded("bch"));
    let code = "--channel plain-downlink --payload-bits 44 --coded-bits 150";
    assert!(
        run(&format!("info {code}")).succeeds().stdout.starts_with("PLAIN-DOWNLINK (44,150)\n")
    );
    run(&format!("encode {code} --rnti 1 90bec77780c0")).is_refused("--rnti is for DCI alone");

    let rows = simulate(&format!("simulate {code} --strategy ck --es-n0 -8,4 --max-frames 200"));
    assert_eq!(rows[0]["channel"], "plain-downlink");
    assert!(number(&rows[0], "errors") > 150.0 && number(&rows[1], "errors") == 0.0);
}
