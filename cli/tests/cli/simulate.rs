//! `nrpolar simulate`, and the statistics under it.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::Path;

use nrpolar_cli::simulation::snr::SnrList;
use nrpolar_cli::statistics::{Sample, confidence_interval, crossing};

use crate::support::{finish, program, run, run_in};

const SMALL: &str = "simulate --channel mother --payload-bits 16 --coded-bits 128";

pub type Row = HashMap<String, String>;

fn read_rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn simulate(arguments: &str) -> Vec<Row> {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), &format!("{arguments} --csv counts.csv")).succeeds();
    read_rows(&folder.path().join("counts.csv"))
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub fn early_stops(row: &Row) -> f64 {
    (1..=24).map(|bit| number(row, &format!("stops_{bit}"))).sum()
}

#[test]
fn a_seed_gives_the_same_counts_on_any_number_of_threads() {
    let table = |threads: &str, seed: u64| {
        let mut command = program(&format!("{SMALL} --es-n0 -4.5:0.5:-4 --seed {seed}"));
        finish(command.env("RAYON_NUM_THREADS", threads), b"").succeeds().stdout
    };
    assert_eq!(table("1", 1), table("5", 1));
    assert_ne!(table("1", 1), table("1", 2));
}

#[test]
fn every_strategy_sees_the_same_frames_in_any_company() {
    // With no CRC bit steering, the three are one decoder.
    let flags = format!("{SMALL} --es-n0 -5 --check-bits 24 --errors 9999 --max-frames 3001");
    let mut rows = simulate(&flags);
    rows.extend(simulate(&format!("{flags} --strategy cs")));
    assert_eq!(rows.len(), 4);
    assert!(number(&rows[0], "errors") > 50.0);
    assert!(rows.iter().all(|row| row["errors"] == rows[0]["errors"] && row["frames"] == "3001"));
}

#[test]
fn errors_are_split_into_stops_and_undetected_ones() {
    let rows = simulate(&format!("{SMALL} --es-n0 -6 --crc-only --check-bits 0 --strategy ck,cs"));
    let counts = |row| (early_stops(row), number(row, "undetected"));
    assert_eq!(counts(&rows[0]), (number(&rows[0], "errors"), 0.0));
    assert_eq!(counts(&rows[1]), (0.0, number(&rows[1], "errors")));
    assert!(number(&rows[1], "errors") >= 100.0);
}

#[test]
fn bch_has_the_published_error_rate_on_every_scale() {
    // polar-3gpp-matlab reaches 0.001 at a QPSK Es/N0 of -7.23 dB with L=8; 0.1 dB is a factor of 1.4.
    for snr in ["--es-n0 -7.23 --modulation qpsk", "--es-n0 -10.24", "--eb-n0 4.07"] {
        let rows = simulate(&format!(
            "simulate --channel bch --strategy ck --precision i16 --crc-only {snr}"
        ));
        let rate = number(&rows[0], "bler");
        assert!((0.6e-3..1.6e-3).contains(&rate), "{snr}: {rate}");
    }
}

#[test]
fn an_interrupted_run_keeps_its_finished_points() {
    let folder = tempfile::tempdir().unwrap();
    let endless = "--es-n0 -6,20 --max-frames 1000000000000 --csv counts.csv --plot curves.svg";
    let mut command = program(&format!("{SMALL} {endless}"));
    let mut child = command.current_dir(folder.path()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let first_point = lines.nth(2);
    child.kill().unwrap();
    child.wait().unwrap();

    assert!(first_point.unwrap().unwrap().contains("CK, L=8"));
    assert_eq!(read_rows(&folder.path().join("counts.csv")).len(), 3);
    let plot = std::fs::read_to_string(folder.path().join("curves.svg")).unwrap();
    assert!(plot.contains("BPSK Es/N0 (dB)") && plot.trim_end().ends_with("</svg>"));
    assert_eq!(plot.matches("<circle").count(), 2, "CK's point, and its marker in the legend");
}

#[test]
fn mistakes_are_named_before_the_work() {
    for (flags, cause) in [
        ("", "--es-n0"),
        ("--es-n0 1 --eb-n0 1", "cannot be used with"),
        ("--es-n0 -8:0:-7", "FIRST:STEP:LAST"),
        ("--es-n0 nan", "from -40 to 40"),
        ("--es-n0 1 --max-frames 0", "--max-frames"),
        ("--es-n0 1 --csv no-such-folder/x.csv", "cannot write no-such-folder/x.csv"),
        ("--es-n0 1 --plot no-such-folder/x.svg", "cannot write no-such-folder/x.svg"),
    ] {
        let refusal = run(&format!("{SMALL} {flags}"));
        refusal.is_refused(cause);
        assert_eq!(refusal.stdout, "");
    }
}

#[test]
fn a_refused_run_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("kept.svg");
    std::fs::write(&kept, "earlier work").unwrap();
    for (flags, cause) in [
        ("--plot kept.svg --csv no-such-folder/x.csv", "cannot write"),
        ("--csv kept.svg --plot no-such-folder/x.svg", "cannot write"),
        ("--csv kept.svg --plot ./kept.svg", "the same file"),
        ("--csv kept.svg --plot x.png", "end in .svg"),
    ] {
        run_in(folder.path(), &format!("{SMALL} --es-n0 1 {flags}")).is_refused(cause);
        assert_eq!(std::fs::read_to_string(&kept).unwrap(), "earlier work");
    }
}

#[test]
fn a_range_includes_its_end() {
    assert_eq!(SnrList::parse("2,-0.3:0.1:0,0").unwrap().0, [-0.3, -0.2, -0.1, 0.0, 2.0]);
}

#[test]
fn the_interval_is_wilson_s() {
    // At each end, the count lies 1.96 standard deviations from its mean.
    let (low, high) = confidence_interval(7, 1000);
    for (rate, score) in [(low, 1.96), (high, -1.96)] {
        let deviation = (1000.0 * rate * (1.0 - rate)).sqrt();
        assert!(((7.0 - 1000.0 * rate) / deviation - score).abs() < 1e-3);
    }
    assert_eq!(confidence_interval(0, 1000).0, 0.0);
}

#[test]
fn a_crossing_is_interpolated_on_the_logarithm() {
    let at = |snr, errors| Sample { snr, errors, frames: 1_000_000 };
    let estimate = crossing(&[at(0.0, 90_000), at(1.0, 10_000), at(2.0, 100)], 1e-3).unwrap();
    assert!((estimate.value - 1.5).abs() < 1e-9 && (estimate.margin - 0.0214).abs() < 1e-4);
    assert!(crossing(&[at(1.0, 10_000), at(2.0, 0)], 1e-3).is_none());
}
