//! The paper's tables, and the page that shows them.

use std::fs;

use crate::simulate::{early_stops, number, simulate};
use crate::support::run_in;

const COUNTS: [&str; 3] = ["early-stops.csv", "error-rates.csv", "message-lengths.csv"];

#[test]
fn resuming_leaves_a_foreign_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(COUNTS[0]), "a,b\n1,2\n").unwrap();
    run_in(folder.path(), "paper --resume .").is_refused("other columns");
    assert_eq!(fs::read_to_string(folder.path().join(COUNTS[0])).unwrap(), "a,b\n1,2\n");
}

#[test]
fn table_2_comes_out_up_to_list_size_8() {
    let rows = simulate(
        "simulate --channel mother --payload-bits 32 --coded-bits 512 --es-n0 -9.5 --errors 3000 \
         --strategy ck,cr --list-size 2,4,8 --precision i16 --check-bits 0 --ck-current-bit --crc-only",
    );
    let published = [99.65, 65.69, 78.91, 19.40, 14.64, 2.28];
    assert_eq!(rows.len(), published.len());
    for (row, published) in rows.iter().zip(published) {
        let measured = 100.0 * early_stops(row) / number(row, "errors");
        assert!((measured - published).abs() < 3.0, "{measured} against {published}");
    }
}
