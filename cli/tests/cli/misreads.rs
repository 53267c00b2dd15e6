//! What is not LLRs never becomes a message in silence, and a true all-zero word still decodes.

use serde_json::Value;

use crate::support::{Run, encoded, feed, line_of, run_in, shared_path, with_noise};

const BCH: &str = "decode --channel bch --cell-id 500";
const PAYLOAD: &str = "30a397b4";

type Change = fn(f32) -> f32;

/// Whole LLRs around ±20.
fn noisy(payload: &str, deviation: f32, seed: u64) -> Vec<f32> {
    with_noise(encoded(&format!("--channel bch {payload}")), deviation, seed)
}

fn changed(change: Change) -> String {
    line_of(noisy(PAYLOAD, 5.0, 1).into_iter().map(change))
}

#[track_caller]
fn assert_gives(run: Run, payload: &str) {
    let stdout = run.succeeds().stdout;
    assert!(stdout.starts_with(&format!("frame 1: decoded payload={payload} ")), "{stdout}");
    assert_eq!(stdout.lines().count(), 1);
}

#[test]
fn lost_signs_are_refused_with_a_flag_that_works() {
    let cases: [(Change, _); 4] = [
        (|llr| llr.rem_euclid(256.0), "--unsigned 8"),
        (|llr| if llr < 0.0 { 129.0 } else { 127.0 }, "--unsigned 8"),
        (|llr| llr.rem_euclid(65536.0), "--unsigned 16"),
        (|llr| f32::from(llr < 0.0), "--hard-bits"),
    ];
    for (change, flag) in cases {
        let refusal = feed(BCH, changed(change));
        refusal.is_refused(&format!("try {flag}"));
        assert_eq!(refusal.stdout, "");
        assert_gives(feed(&format!("{BCH} {flag}"), changed(change)), PAYLOAD);
    }
}

#[test]
fn other_numbers_than_llrs_are_refused_with_the_cause() {
    let cases: [(Change, _); 4] = [
        (|llr| if llr < 0.0 { f32::NAN } else { llr }, "seems to have become NaN"),
        (|llr| llr + 128.0, "subtract their middle"),
        (|llr| 1.0 / (1.0 + (llr / 8.0).exp()), "like probabilities"),
        (|llr| llr.max(0.0), "has no negative LLR"),
    ];
    for (change, cause) in cases {
        feed(BCH, changed(change)).is_refused(cause);
    }
    let llrs = noisy(PAYLOAD, 5.0, 1);
    let counted = (100..).zip(&llrs).flat_map(|(count, &llr)| [count as f32, llr]);
    feed(BCH, line_of(counted)).is_refused("frame 1 holds a counter");
    let counter = line_of(llrs.into_iter().chain((0..864).map(|count| count as f32)));
    feed(BCH, counter).is_refused("frame 2 holds a counter");
}

#[test]
fn raw_numbers_of_another_type_are_refused_with_the_right_one() {
    let llrs = noisy(PAYLOAD, 5.0, 1);
    let bytes = |spell: fn(&f32) -> Vec<u8>| llrs.iter().flat_map(spell).collect::<Vec<_>>();
    let integers = bytes(|&llr| (llr as i32).to_le_bytes().into());
    for (bytes, right, wrong) in [
        (bytes(|&llr| (llr as i16).to_le_bytes().into()), "i16", &["text", "i8", "f32"][..]),
        (integers.clone(), "i32", &["text", "i8", "i16", "f32", "f64"]),
        (bytes(|&llr| f64::from(llr).to_le_bytes().into()), "f64", &["text", "f32"]),
    ] {
        assert_gives(feed(&format!("{BCH} --format {right}"), &bytes), PAYLOAD);
        for wrong in wrong {
            feed(&format!("{BCH} --format {wrong}"), &bytes)
                .is_refused(&format!("try --format {right}"));
        }
    }
    // Silence at the start hides the type.
    let late = [vec![0; integers.len()], integers].concat();
    feed(&format!("{BCH} --format f32"), late).is_refused("try --format i32");
}

#[test]
fn what_cannot_be_told_from_the_zero_word_carries_a_warning_in_every_form() {
    let cases: [(Change, _, _); 4] = [
        (f32::abs, "", "no negative LLR"),
        (|llr| -llr.abs(), "--negate", "no positive LLR"),
        (|_| 500.0, "", "one value throughout"),
        (|llr| (llr / 14.0).ln(), "", "NaN for many LLRs"),
    ];
    for (change, flags, warning) in cases {
        let input = changed(change).repeat(2);
        let text = feed(&format!("{BCH} {flags}"), &input).succeeds();
        assert!(text.stderr.starts_with("warning: frame 1 has "), "{}", text.stderr);
        assert_eq!(text.stdout.matches(warning).count(), 2, "{}", text.stdout);
        for line in feed(&format!("{BCH} {flags} --json"), &input).stdout.lines() {
            let report: Value = serde_json::from_str(line).unwrap();
            assert!(report["warning"].as_str().unwrap().contains(warning), "{line}");
        }
    }
}

#[test]
fn a_true_zero_word_decodes_at_any_noise_and_scale() {
    for (deviation, has_both_signs) in
        [(0.0, false), (1.0, false), (4.0, false), (12.0, true), (30.0, true)]
    {
        // Around 128, the values would wrap if they were unsigned bytes.
        let scaled = |(seed, scale)| {
            noisy("00000000", deviation, seed)
                .into_iter()
                .map(move |llr| (llr * scale as f32).round())
        };
        let frames: String = (0..).zip([1.0, 6.4, 10.0, 1638.0]).map(scaled).map(line_of).collect();
        let run = feed(BCH, frames).succeeds();
        assert_eq!(run.stdout.matches("decoded payload=00000000").count(), 4);
        assert_eq!(run.stderr.is_empty(), has_both_signs, "{}", run.stderr);
    }
    let mut clean = noisy("00000000", 0.0, 0);
    assert_eq!(feed(BCH, line_of(clean.clone())).succeeds().stderr, "");
    clean[..216].fill(f32::NAN);
    assert_gives(feed(BCH, line_of(clean)), "00000000");
}

#[test]
fn files_as_users_have_them_give_their_right_results() {
    let Some(folder) = shared_path("inputs") else { return };
    let dci = "decode --channel dci --payload-bits 39 --coded-bits 108 --rnti 0x4601";
    for (file_and_flags, result) in [
        ("bch_int32.bin --format i32", Ok(PAYLOAD)),
        ("bch_int32.bin --format f32", Err("--format i32")),
        ("bch_unsigned.txt", Err("--unsigned 8")),
        ("bch_time_column.csv", Ok(PAYLOAD)),
        ("bch_nan_for_negative.txt", Err("NaN")),
        ("dci_float64.bin", Err("--format f64")),
        ("dci_hard_bits.txt", Err("--hard-bits")),
        ("dci_empty_first_cell.csv", Err("cell 2 is empty")),
    ]
    .into_iter()
    .chain(
        [
            "dci_good.txt",
            "dci_oai_complex.m",
            "dci_indexed.txt",
            "dci_hex_dump.txt",
            "dci_colour_log.txt",
            "dci_octave_int8.txt",
            "dci_column_note.csv",
            "dci_note_column.csv",
            "dci_float64.bin --format f64",
            "dci_hard_bits.txt --hard-bits",
        ]
        .map(|file| (file, Ok("c0ffee1234"))),
    ) {
        let command = if file_and_flags.starts_with("bch") { BCH } else { dci };
        let run = run_in(&folder, &format!("{command} {file_and_flags}"));
        match result {
            Ok(payload) => assert_gives(run, payload),
            Err(cause) => run.is_refused(cause),
        }
    }
}
