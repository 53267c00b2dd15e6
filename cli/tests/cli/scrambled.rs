//! `decode --scrambled`, against the Gold sequence as TS 38.211 writes it.

use serde_json::Value;

use crate::support::{DCI, encoded, feed, line_of, run};

const BCH: &str = "--channel bch 30a397b4";

fn gold(c_init: u32, length: usize) -> Vec<u32> {
    let bits_of = |value: u32| (0..31).map(|bit| value >> bit & 1).collect::<Vec<_>>();
    let (mut x1, mut x2) = (bits_of(1), bits_of(c_init));
    for n in 0..1600 + length {
        x1.push((x1[n + 3] + x1[n]) % 2);
        x2.push((x2[n + 3] + x2[n + 2] + x2[n + 1] + x2[n]) % 2);
    }
    (0..length).map(|n| (x1[n + 1600] + x2[n + 1600]) % 2).collect()
}

pub fn scrambled(llrs: Vec<f32>, c_init: u32, block: usize) -> String {
    let sequence = gold(c_init, (block + 1) * llrs.len()).split_off(block * llrs.len());
    line_of(llrs.into_iter().zip(sequence).map(|(llr, bit)| if bit == 1 { -llr } else { llr }))
}

#[test]
fn the_sequence_is_that_of_py3gpp() {
    for (c_init, first, bits) in
        [(500, 0, 0x1FB4_9843), (500, 5 * 864, 0x9475_D5A4), (0x7FFF_FFFF, 0, 0xFD0B_F38E)]
    {
        assert_eq!(
            gold(c_init, first + 32)[first..].iter().fold(0, |word, bit| word << 1 | bit),
            bits
        );
    }
}

#[test]
fn bch_reports_the_block_that_decodes() {
    let frames: String = (0..8).map(|block| scrambled(encoded(BCH), 500, block)).collect();
    let command = "decode --channel bch --cell-id 500 --scrambled --json";
    let indices = |flags| -> Vec<Option<u64>> {
        let stdout = feed(&format!("{command} {flags}"), &frames).stdout;
        stdout
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["block_index"].as_u64())
            .collect()
    };
    assert_eq!(indices(""), (0..8).map(Some).collect::<Vec<_>>());
    assert_eq!(
        indices("--max-blocks 4"),
        (0..8).map(|block| (block < 4).then_some(block)).collect::<Vec<_>>()
    );
}

#[test]
fn the_payload_gives_the_top_of_the_block_index() {
    for (max_blocks, block_index) in [(10, 9), (20, 19), (64, 45)] {
        let block = nrpolar::BchPayload { block_index, k_ssb_msb: true, ..Default::default() };
        let llrs =
            encoded(&format!("--channel bch {}", hex::encode(block.pack(7, max_blocks).unwrap())));
        let command = format!("decode --channel bch --cell-id 7 --max-blocks {max_blocks}");
        let plain = feed(&command, line_of(llrs.clone())).succeeds().stdout;
        assert!(
            plain.ends_with(&format!(" block_index={} metric=0\n", block_index & !7)),
            "{plain}"
        );
        assert_eq!(plain.contains("k_ssb_msb=1"), max_blocks < 64);
        let line = feed(
            &format!("{command} --scrambled"),
            scrambled(llrs, 7, usize::from(block_index % 8)),
        )
        .succeeds()
        .stdout;
        assert!(line.ends_with(&format!(" block_index={block_index} metric=0\n")), "{line}");
    }
}

#[test]
fn a_block_index_that_is_not_below_l_max_is_refused_and_the_run_goes_on() {
    let payload = |block_index, max_blocks| {
        let block = nrpolar::BchPayload { block_index, ..Default::default() };
        u32::from_be_bytes(block.pack(7, max_blocks).unwrap())
    };
    let llrs = |payload: u32| encoded(&format!("--channel bch {payload:08x}"));
    // The bits of the index are not scrambled, so those of 8 and of 16 add up to 24.
    let index_24 = line_of(llrs(payload(8, 20) ^ payload(16, 20) ^ payload(0, 20)));
    let index_16 = line_of(llrs(payload(16, 20)));
    let sent = |max_blocks, top, low| scrambled(llrs(payload(top, max_blocks)), 7, low);
    for (flags, bad, good) in [
        ("20", &index_24, &index_16),
        ("20 --combine 0", &index_24, &index_16),
        ("20 --scrambled", &sent(20, 16, 4), &sent(20, 16, 3)),
        ("10 --scrambled", &sent(10, 8, 2), &sent(10, 8, 1)),
    ] {
        let command = format!("decode --json --channel bch --cell-id 7 --max-blocks {flags}");
        let run = feed(&command, format!("{bad}{good}"));
        let [bad, good] = &run.reports()[..] else { panic!("{flags}: {}", run.stderr) };
        assert_eq!(
            (run.status, &bad["refusal"], &bad["payload"]),
            (1, &"block-index".into(), &Value::Null)
        );
        assert_eq!(good["verdict"], "decoded");
    }
}

#[test]
fn any_rnti_is_told_that_a_user_s_own_scrambling_needs_the_rnti() {
    let sent = |c_init| scrambled(encoded(&format!("{DCI} --rnti 0xc601 c0ffee1234")), c_init, 0);
    let (common, own) = (sent(77), sent(0x4601_0000 + 77));
    let decode = |flags: &str, input| {
        feed(&format!("decode {DCI} --scrambled --max-false-alarm 1e-9 {flags}"), input)
    };
    let any = "--rnti any --scrambling-id 77";
    assert!(decode(any, &own).stdout.contains("scrambled by its RNTI too"));
    let report = &decode(&format!("{any} --json"), &own).reports()[0];
    assert!(
        report["advice"].as_str().unwrap().contains("list the RNTIs in --rnti, or give --c-init")
    );
    for (flags, input) in [
        (any, &common),
        ("--rnti 5,0xc601 --scrambling-id 77", &own),
        ("--rnti any --c-init 0x4601004d", &own),
    ] {
        let line = decode(flags, input).succeeds().stdout;
        assert!(line.contains("rnti=0xc601") && !line.contains('('), "{line}");
    }
    assert!(decode("--rnti any --cell-id 77", &own).stderr.contains("scrambled by its RNTI too"));
    assert!(!decode("--rnti 5 --scrambling-id 77", &own).stdout.contains("RNTI"));
}

#[test]
fn each_channel_makes_its_sequence_from_its_identities() {
    let sizes = "--payload-bits 32 --coded-bits 1782";
    for (code, identities, c_init) in [
        ("dci --rnti 0xc601", "--cell-id 500", 500),
        ("dci --rnti 0xc601", "--scrambling-id 77", 0x4601_0000 + 77),
        ("dci --rnti 0xc601", "--scrambling-id 77", 77),
        ("uci", "--rnti 0xc601 --cell-id 500", 0xC601 * 32768 + 500),
        ("uci", "--rnti 9 --scrambling-id 1023", 9 * 32768 + 1023),
        ("psbch", "--scrambling-id 671", 671),
        ("sci1", "", 1010),
        ("sci2", "--scrambling-id 65535", 65535 * 32768 + 1010),
    ] {
        let sizes =
            if code.starts_with("dci") { "--payload-bits 32 --coded-bits 216" } else { sizes };
        let llrs = scrambled(encoded(&format!("--channel {code} {sizes} c0ffee12")), c_init, 0);
        for flags in [identities, &format!("--c-init {c_init}")] {
            let line = feed(&format!("decode --channel {code} {sizes} --scrambled {flags}"), &llrs)
                .succeeds()
                .stdout;
            assert!(
                line.contains("payload=c0ffee12 ")
                    && line.ends_with(&format!(" c_init={c_init:#x} metric=0\n")),
                "{line}"
            );
        }
    }
}

#[test]
fn a_failed_bch_is_told_what_would_decode_it() {
    let negated = encoded(BCH).into_iter().map(|llr| -llr).collect();
    let (sent, negated) = (scrambled(encoded(BCH), 500, 3), scrambled(negated, 500, 3));
    for (flags, input, advice) in [
        ("--cell-id 500", &sent, "it decodes descrambled: try --scrambled"),
        ("", &sent, "it decodes descrambled: try --scrambled --cell-id 500"),
        ("--cell-id 500", &negated, "it decodes descrambled: try --scrambled, and try --negate"),
        (
            "--cell-id 500 --scrambled",
            &line_of(encoded(BCH)),
            "it decodes as it is: leave out --scrambled",
        ),
    ] {
        let text = feed(&format!("decode --channel bch {flags}"), input);
        assert_eq!(text.status, 1);
        assert!(text.stdout.ends_with(&format!("({advice})\n")), "{}", text.stdout);
        let json = feed(&format!("decode --channel bch {flags} --json"), input).stdout;
        assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["advice"], advice);
    }
    assert!(!feed("decode --channel bch --cell-id 501", sent).stdout.contains('('));
}

#[test]
fn a_missing_identity_is_named() {
    run("decode --channel bch --scrambled").is_refused("needs --cell-id");
    run(&format!("decode {DCI} --rnti 1 --scrambled")).is_refused("--cell-id or --scrambling-id");
    run(&format!("decode {DCI} --rnti 1 --scrambled --c-init 0x80000000")).is_refused("0x7fffffff");
    run("decode --channel uci --payload-bits 20 --coded-bits 64 --scrambled --cell-id 1")
        .is_refused("--rnti");
}
