//! A CSV file of each stored version resumes whole, also after a spreadsheet has saved it.

use std::fs;

use crate::support::{Run, run_in};

/// Files of 44, 48 and 49 columns. Version 0.1 wrote them with [`COMMAND`], `--es-n0 0,0.25,4` and these
/// flags, less `--crc-only`.
const STORED: [(&str, &str); 3] = [
    (include_str!("../data/counts-version-1.csv"), "--crc-only"),
    (include_str!("../data/counts-version-2.csv"), "--max-false-alarm 1e-9 --unweighted"),
    (include_str!("../data/counts-version-3.csv"), "--crc-only --strict-rnti"),
];
const SAVED: &str = STORED[0].0;
/// The first program that had a CSV file wrote it, with `--max-mismatch 0.15`.
const WITH_MAX_MISMATCH: &str = include_str!("../data/counts-max-mismatch.csv");
const COMMAND: &str = "simulate --channel dci --payload-bits 39 --coded-bits 108 --strategy ck,cs \
    --adaptive --max-frames 4000 --csv counts.csv";

/// The run, and the file after it.
fn resume(file: impl AsRef<[u8]>, flags: &str) -> (Run, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counts.csv");
    fs::write(&path, file).unwrap();
    let run = run_in(folder.path(), &format!("{COMMAND} --resume {flags}"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    (run, String::from_utf8_lossy(&fs::read(path).unwrap()).into())
}

fn each_line(file: &str, change: impl Fn(&str) -> String) -> String {
    file.lines().map(|line| change(line) + "\n").collect()
}

/// Every line of `old` begins a line of `new`, in order, and `added` more follow.
#[track_caller]
fn assert_grew(old: &str, new: &str, added: usize) {
    assert!(old.lines().zip(new.lines()).all(|(old, new)| new.starts_with(old)), "{new}");
    assert_eq!(new.lines().count(), old.lines().count() + added, "{new}");
}

#[test]
fn each_version_gives_its_own_counts_and_keeps_every_cell() {
    for (stored, flags) in STORED {
        let noted = each_line(stored, |line| format!("größe,{line},\"a, b\",,007"));
        for file in [stored, &noted] {
            let (run, unchanged) = resume(file, &format!("--es-n0 0,0.25,4 {flags}"));
            assert_eq!(unchanged, file);
            let table = run.succeeds().stdout;
            assert_eq!(table.lines().count(), 8);
            for (shown, row) in table.lines().skip(2).zip(stored.lines().skip(1)) {
                let frames_and_errors: Vec<_> = shown.split_whitespace().skip(3).take(2).collect();
                assert_eq!(frames_and_errors, row.split(',').collect::<Vec<_>>()[17..19]);
            }

            let more = format!("--es-n0 -3,0,0.25,4 {flags}");
            let (run, grown) = resume(file, &more);
            assert_grew(file, &grown, 2);
            let (again, unchanged) = resume(&grown, &more);
            assert_eq!((again.stdout, unchanged), (run.succeeds().stdout, grown.clone()));
            let mut rows = csv::Reader::from_reader(grown.as_bytes()).into_records();
            assert!(rows.all(|row| row.is_ok()), "the rows differ in length: {grown}");
        }
    }
}

#[test]
fn a_row_without_a_limit_is_never_taken_for_one_under_the_default_limit() {
    let (_, grown) = resume(SAVED, "--es-n0 0");
    assert_grew(SAVED, &grown, 2);
    assert_eq!(grown.matches(",default,false,0,weighted,false,false\n").count(), 2);
    assert_eq!(grown.matches(",,false,0,weighted,false,\n").count(), 6);
    for flags in ["", "--crc-only", "--max-false-alarm 1"] {
        assert_eq!(resume(&grown, &format!("--es-n0 0 {flags}")).1, grown);
    }
}

#[test]
fn a_row_with_a_limit_on_the_mismatch_is_kept_and_not_used() {
    assert_grew(WITH_MAX_MISMATCH, &resume(WITH_MAX_MISMATCH, "--es-n0 0 --crc-only").1, 2);
    let without = WITH_MAX_MISMATCH.replace(",0.15,", ",,");
    let (run, file) = resume(&without, "--es-n0 0,0.25,4 --crc-only");
    assert!(run.succeeds().stdout.contains(" 42304 ") && file == without);
}

#[test]
fn a_new_file_begins_with_the_columns_of_the_earlier_ones() {
    let (_, file) = resume("", "--es-n0 -3");
    assert!(STORED.iter().all(|(stored, _)| file.starts_with(stored.lines().next().unwrap())));
    assert!(file.contains("\ndci,39,108,24,ck,8,auto,21,false,true,,BPSK Es/N0,-3,1,"), "{file}");
}

#[test]
fn a_point_of_other_settings_is_not_taken_for_finished() {
    let (_, fading) = resume("", "--es-n0 -3 --fading-blocks 2");
    assert_eq!(resume(&fading, "--es-n0 -3 --fading-blocks 2").1, fading);
    assert_grew(&fading, &resume(&fading, "--es-n0 -3").1, 2);
    for other in [
        "--llrs zero-forcing",
        "--unweighted",
        "--strict-rnti",
        "--crc-only",
        "--max-false-alarm 1",
        "--seed 2",
    ] {
        assert_grew(
            &fading,
            &resume(&fading, &format!("--es-n0 -3 --fading-blocks 2 {other}")).1,
            2,
        );
    }
}

#[test]
fn a_file_that_a_spreadsheet_has_saved_resumes_and_grows() {
    let excel = SAVED.replace("false", "FALSE").replace("true", "TRUE").replace("e-", "E-0");
    let excel = excel.replace('\n', "\r\n");
    let german = excel.replace(',', ";").replace('.', ",").replace(";4000;", ";4.000;");
    let unicode = format!("\u{FEFF}{}", excel.replace(',', "\t"));
    let flags = "--es-n0 -3,0,0.25,4 --crc-only";
    let expected = resume(SAVED, flags).0.succeeds().stdout;
    for (name, file) in [
        ("Excel", format!("\u{FEFF}{excel}").into_bytes()),
        ("German", german.replace("FALSE", "FALSCH").replace("TRUE", "WAHR").into()),
        ("UTF-16", unicode.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("quoted", each_line(SAVED, |line| format!("\"{}\"", line.replace(',', "\",\""))).into()),
        ("grouped", SAVED.replace(",4000,", ",\"4,000\",").into()),
        ("floats", SAVED.replace("N0,0,", "N0,0.0,").replace(",4000,", ",4e+03,").into()),
        ("no last line end", SAVED.trim_end().into()),
        ("titles and remarks", format!("sep=,\n{SAVED},,,\n\nrun on Monday").into()),
        (
            "reversed",
            each_line(SAVED, |line| line.rsplit(',').collect::<Vec<_>>().join(",")).into(),
        ),
    ] {
        let (run, grown) = resume(&file, flags);
        assert_eq!(run.stdout, expected, "{name}: {}", run.stderr);
        assert_eq!(grown.matches("Es/N0").count(), 8, "{name}: only -3 dB is new");
        assert_eq!(grown.contains("run on Monday"), name == "titles and remarks");
        assert_eq!(grown.contains("e-1;"), name == "German");
        let (again, unchanged) = resume(&grown, flags);
        assert_eq!((again.stdout, unchanged), (expected.clone(), grown), "{name}");
    }
}

#[test]
fn a_spoilt_cell_is_named_and_the_file_is_left_as_it_was() {
    for (file, cause) in [
        (SAVED.replace(",4000,", ",4.2E+03,"), "line 2: frames 4.2E+03 has lost digits"),
        (SAVED.replace("N0,0,1,", "N0,0,1.23457E+19,"), "line 2: seed 1.23457E+19 has lost"),
        (SAVED.replace(",0.25,", ",25-Jan,"), "line 4: \"25-Jan\" is no value of snr_db"),
        (format!("{}\n", &SAVED[..SAVED.len() - 21]), "line 7: \"\" is no value of stops_15"),
        (SAVED.replace(",4000,0,0,", ",4000,0,1,"), "line 6: its counts contradict"),
        (SAVED.replace(",seed,", ",sown,"), "other columns, and no seed"),
    ] {
        let (run, after) = resume(&file, "--es-n0 -3,0,0.25,4 --crc-only");
        run.is_refused(cause);
        assert_eq!(after, file);
    }
}

#[test]
fn a_row_that_an_earlier_version_cut_short_goes_only_when_another_is_added() {
    let cut = &SAVED[..SAVED.len() - 21];
    let (run, file) = resume(cut, "--es-n0 0 --crc-only");
    assert!(run.succeeds().stderr.contains("line 7 was cut short"));
    assert_eq!(file, cut);
    assert_grew(cut.rsplit_once('\n').unwrap().0, &resume(cut, "--es-n0 -3 --crc-only").1, 2);
}
