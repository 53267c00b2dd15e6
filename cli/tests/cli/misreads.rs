//! What is not LLRs never becomes a message, and a true all-zero word still decodes.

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
        refusal.is_refused(flag.split(' ').next().unwrap());
        assert_eq!(refusal.stdout, "");
        assert_gives(feed(&format!("{BCH} {flag}"), changed(change)), PAYLOAD);
    }
}

#[test]
fn a_frame_of_one_sign_is_refused_with_its_line_and_the_flag_that_accepts_it() {
    let cases: [(Change, _); 8] = [
        (|llr| if llr < 0.0 { f32::NAN } else { llr }, ""),
        (|llr| (llr / 14.0).ln(), ""),
        (|llr| llr + 128.0, ""),
        (|llr| 1.0 / (1.0 + (llr / 8.0).exp()), ""),
        (|llr| llr.max(0.0), ""),
        (|llr| if llr < 0.0 { 1_110_111.0 } else { 110.0 }, ""),
        (|_| 500.0, ""),
        (|llr| -llr.abs(), "--negate"),
    ];
    for (change, flags) in cases {
        let input = format!("# a comment\n{}", changed(change));
        let refusal = feed(&format!("{BCH} {flags}"), &input);
        refusal.is_refused("line 2: frame 1: ");
        refusal.is_refused("--allow-one-sign");
        assert_eq!(refusal.stdout, "");
        assert_gives(feed(&format!("{BCH} {flags} --allow-one-sign"), &input), "00000000");
    }
}

#[test]
fn a_counter_among_the_llrs_gives_no_message() {
    let code = "--channel uci --payload-bits 16 --coded-bits 64";
    let llrs = (100..).zip(encoded(&format!("{code} beef")));
    let line = line_of(llrs.flat_map(|(count, llr)| [count as f32, llr]));
    feed(&format!("decode {code}"), line).is_refused("frame 1: it holds a counter");
}

#[test]
fn raw_numbers_of_another_type_or_byte_order_give_no_other_message() {
    let llrs = noisy(PAYLOAD, 5.0, 1);
    let bytes = |spell: fn(&f32) -> Vec<u8>| llrs.iter().flat_map(spell).collect::<Vec<_>>();
    let files = [
        ("i16", bytes(|&llr| (llr as i16).to_le_bytes().into())),
        ("i32", bytes(|&llr| (llr as i32).to_le_bytes().into())),
        ("f32", bytes(|&llr| (llr / 7.0).to_le_bytes().into())),
        ("f64", bytes(|&llr| f64::from(llr).to_le_bytes().into())),
        ("i16 --big-endian", bytes(|&llr| (llr as i16 * 23).to_be_bytes().into())),
        ("f32 --big-endian", bytes(|&llr| llr.to_be_bytes().into())),
        ("f32 --big-endian", bytes(|&llr| (llr / 7.0).to_be_bytes().into())),
        ("f64 --big-endian", bytes(|&llr| (f64::from(llr) / 7.0).to_be_bytes().into())),
    ];
    for (right, bytes) in files {
        assert_gives(feed(&format!("{BCH} --format {right}"), &bytes), PAYLOAD);
        for wrong in ["text", "i8", "i16", "i32", "f32", "f64"] {
            // Floats read as integers of their width keep their signs, and may decode.
            let run = feed(&format!("{BCH} --format {wrong}"), &bytes);
            let is_right = run.stdout.lines().count() == 1 && run.stdout.contains(PAYLOAD);
            let is_told = run.status > 0 && run.stderr.contains("--format");
            assert!(is_right || is_told, "{right} as {wrong}: {}{}", run.stdout, run.stderr);
        }
    }
}

#[test]
fn a_true_zero_word_needs_no_flag_as_it_is_encoded_or_with_a_wrong_sign() {
    for deviation in [0.0, 12.0, 30.0] {
        assert_gives(feed(BCH, line_of(noisy("00000000", deviation, 1))), "00000000");
    }
}

#[test]
fn a_count_that_fills_no_frame_is_told_the_usual_causes() {
    let refusal = feed(BCH, line_of(noisy(PAYLOAD, 5.0, 1).into_iter().take(432)));
    for cause in ["432 LLRs", "--recovered", "not sent must be given as 0"] {
        refusal.is_refused(cause);
    }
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
