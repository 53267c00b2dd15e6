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
        (format!("{}\n", &SAVED[..SAVED.len() - 21]), "", "line 7: it ends before stops_15"),
        (format!("{SAVED}run on Monday"), "", "line 8: it ends before frames"),
        (SAVED.into(), "--fading-blocks 2", "no columns for fading"),
        (SAVED.into(), "--strict-rnti", "no columns for --strict-rnti"),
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

#[test]
fn the_strict_flag_adds_a_column_only_to_files_that_need_it() {
    let text = |file: &str, flags| String::from_utf8(resume(file, flags).1).unwrap();
    let version_2 = text("", "--es-n0 -3 --unweighted");
    assert!(version_2.contains(",stops_24,max_false_alarm,unweighted,fading_blocks,llrs\n"));
    let strict = text("", "--es-n0 -3 --strict-rnti");
    assert!(strict.contains(",llrs,strict_rnti\n") && strict.ends_with(",true\n"), "{strict}");
    assert_eq!(text(&strict, "--es-n0 -3 --strict-rnti"), strict);
    assert_eq!(text(&strict, "--es-n0 -3").lines().count(), 5);
}

#[test]
fn a_file_that_a_failed_write_has_cut_short_ends_as_if_it_had_not_been() {
    let command = "simulate --channel uci --payload-bits 20 --coded-bits 64 --strategy ck,cs \
        --es-n0 -6,-5 --max-frames 64 --csv counts.csv --resume";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counts.csv");
    for flags in ["", "--fading-blocks 2"] {
        let resume = |file: &[u8]| {
            fs::write(&path, file).unwrap();
            let table = run_in(folder.path(), &format!("{command} {flags}")).succeeds().stdout;
            (table, String::from_utf8(fs::read(&path).unwrap()).unwrap())
        };
        let (table, whole) = resume(b"");
        // Every cut in the last 12 bytes of each row, and a sample of the others.
        let is_near_line_end = |end: usize| whole[end..].bytes().take(12).any(|byte| byte == b'\n');
        for end in (1..whole.len() - 1).filter(|&end| end % 17 == 0 || is_near_line_end(end)) {
            assert_eq!(resume(&whole.as_bytes()[..end]), (table.clone(), whole.clone()), "{end}");
        }
    }
}

#[test]
fn a_row_that_was_cut_short_goes_only_when_another_is_added() {
    let (_, whole) = resume("", "--es-n0 -3");
    let whole = String::from_utf8(whole).unwrap();
    let utf_16 = |text: &str| -> Vec<u8> {
        let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    for lost_bytes in [5, 6, 41] {
        let whole = utf_16(&whole);
        let (run, file) = resume(&whole[..whole.len() - lost_bytes], "--es-n0 -3");
        assert!(run.succeeds().stderr.contains("line 3 was cut short"));
        assert_eq!(file, whole);
    }
    let cut = &SAVED[..SAVED.len() - 21];
    let (run, file) = resume(cut, "--es-n0 0");
    assert!(run.succeeds().stderr.contains("line 7 was cut short"));
    assert_eq!(file, cut.as_bytes());
}

#[test]
fn a_last_count_is_doubted_only_if_it_can_have_lost_a_digit() {
    let header = SAVED.lines().next().unwrap();
    let settings = "dci,39,108,24,ck,8,auto,21,false,true,0.15,BPSK Es/N0,0,1,0,0,0";
    for (last_count, is_doubted) in [(1, true), (12, true), (13, false), (120, false), (0, false)] {
        let file = format!("{header}\n{settings},2048,120,0,{}{last_count}", "0,".repeat(23));
        let (run, _) = resume(file, "--es-n0 -3");
        assert_eq!(run.succeeds().stderr.contains("cut short"), is_doubted, "{last_count}");
    }
}
