//! A CSV file of version 1 resumes whole, also after a spreadsheet has saved it.

use std::fs;

use crate::support::{Run, run_in};

/// Written by version 1 with [`COMMAND`] and `--es-n0 0,0.25,4`.
const SAVED: &str = include_str!("../data/counts-version-1.csv");
const COMMAND: &str = "simulate --channel dci --payload-bits 39 --coded-bits 108 --strategy ck,cs \
    --max-mismatch 0.15 --adaptive --max-frames 200000 --csv counts.csv";

/// The run, and the file after it.
fn resume(file: impl AsRef<[u8]>, flags: &str) -> (Run, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counts.csv");
    fs::write(&path, file).unwrap();
    (run_in(folder.path(), &format!("{COMMAND} --resume {flags}")), fs::read(path).unwrap())
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    SAVED.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn a_file_of_version_1_gives_its_own_counts() {
    let (run, file) = resume(SAVED, "--es-n0 0,0.25,4");
    assert_eq!(file, SAVED.as_bytes());
    let table = run.succeeds().stdout;
    let rows: Vec<Vec<_>> =
        table.lines().skip(2).map(|row| row.split_whitespace().collect()).collect();
    let counts: Vec<_> = rows.iter().map(|row| format!("{}/{}", row[4], row[3])).collect();
    assert_eq!(
        counts,
        ["176/18432", "107/18432", "164/42304", "102/42304", "0/200000", "0/200000"]
    );
    assert_eq!(rows[0][10..12], ["2:26", "3:36"]);
}

#[test]
fn a_plain_run_writes_the_columns_of_version_1() {
    let (_, file) = resume("", "--es-n0 -3");
    assert_eq!(String::from_utf8(file).unwrap().lines().next(), SAVED.lines().next());
}

#[test]
fn a_file_that_a_spreadsheet_has_saved_resumes_and_grows() {
    let excel = SAVED
        .replace("false", "FALSE")
        .replace("true", "TRUE")
        .replace("e-", "E-0")
        .replace('\n', "\r\n");
    let german = excel
        .replace(',', ";")
        .replace('.', ",")
        .replace("FALSE", "FALSCH")
        .replace("TRUE", "WAHR");
    let unicode = format!("\u{FEFF}{}", excel.replace(',', "\t"));
    let expected = resume(SAVED, "--es-n0 -3,0,0.25,4").0.succeeds().stdout;
    for (name, file) in [
        ("Excel", format!("\u{FEFF}{excel}").into_bytes()),
        ("German", german.replace(";200000;", ";200.000;").into()),
        ("UTF-16", unicode.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("quoted", each_line(|line| format!("\"{}\"", line.replace(',', "\",\""))).into()),
        ("grouped", SAVED.replace(",18432,", ",\"18,432\",").into()),
        (
            "floats",
            SAVED
                .replace("N0,0,", "N0,0.0,")
                .replace(",200000,", ",2e+05,")
                .replace(",176,", ",176.0,")
                .into(),
        ),
        ("no last line end", SAVED.trim_end().into()),
        ("title and empty rows", format!("sep=,\n{SAVED},,,\n\n").into()),
        ("added columns", each_line(|line| format!("note,{line},,")).into()),
    ] {
        let (run, grown) = resume(&file, "--es-n0 -3,0,0.25,4");
        assert_eq!(run.stdout, expected, "{name}: {}", run.stderr);
        let added = grown.strip_prefix(&file[..]).expect(name);
        assert_eq!(
            added.iter().filter(|&&byte| byte == b'N').count(),
            2,
            "{name}: only -3 dB is new"
        );
        let (again, unchanged) = resume(&grown, "--es-n0 -3,0,0.25,4");
        assert_eq!((again.stdout, unchanged), (expected.clone(), grown), "{name}");
    }
}

#[test]
fn lost_digits_are_named_and_the_file_is_left_as_it_was() {
    let seed = "--seed 12345678901234567890";
    let with_seed = |seed| SAVED.replace("N0,0,1,", &format!("N0,0,{seed},"));
    for (file, flags, cause) in [
        (SAVED.replace(",42304,", ",4.23E+04,"), "", "line 4: frames 4.23E+04 has lost digits"),
        (
            SAVED.replace(",0.25,", ",0.3,").replace("N0,0,", "N0,0.0,"),
            "",
            "line 4: snr_db 0.3, if it was 0.25, has lost digits",
        ),
        (
            with_seed("1.23457E+19"),
            seed,
            "line 2: seed 1.23457E+19, if it was 12345678901234567890, has lost",
        ),
        (with_seed("12345678901234500000"), seed, "line 2: seed 12345678901234500000, if it was"),
        (SAVED.replace(",0.25,", ",25-Jan,"), "", "line 4: \"25-Jan\" is no value of snr_db"),
        (SAVED[..SAVED.len() - 21].into(), "", "line 7: it ends before stops_15"),
        (SAVED.into(), "--fading-blocks 2", "no columns for fading"),
    ] {
        let (run, after) = resume(&file, &format!("--es-n0 -3,0,0.25,4 {flags}"));
        run.is_refused(cause);
        assert_eq!(after, file.as_bytes());
    }
}

#[test]
fn a_point_of_another_channel_is_not_taken_for_finished() {
    let (_, fading) = resume("", "--es-n0 -3 --fading-blocks 2");
    assert_eq!(resume(&fading, "--es-n0 -3 --fading-blocks 2").1, fading);
    for other in [
        "",
        "--fading-blocks 3",
        "--fading-blocks 2 --llrs zero-forcing",
        "--fading-blocks 2 --unweighted",
    ] {
        let (_, both) = resume(&fading, &format!("--es-n0 -3 {other}"));
        assert_eq!(String::from_utf8(both).unwrap().lines().count(), 5, "{other}");
    }
}
