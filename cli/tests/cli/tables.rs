//! A table gives each of its frames or a refusal, and never a frame that it does not hold.

use crate::samples::{LENGTH, Table, assert_all_refused, assert_refused, frames, read, transposed};

/// A line for each LLR of one frame, from its index and its value.
fn tall(header: &str, line: impl Fn(usize, f32) -> String) -> String {
    let lines = frames(1, 1.0).remove(0).into_iter().enumerate().map(|(at, llr)| line(at, llr));
    format!("{header}\n{}\n", lines.collect::<Vec<_>>().join("\n"))
}

#[test]
fn a_column_goes_by_its_name_or_its_number() {
    let text = tall("idx, Soft ,snr", |at, llr| format!("{at},{llr},12.{}", at % 7));
    for flags in ["--column soft", "--column SOFT", "--column 2", "--column 2 --order rows"] {
        assert_eq!(read(&text, flags).unwrap(), frames(1, 1.0), "{flags}");
    }
    assert_eq!(read(text.replace(" Soft ", "llr"), "").unwrap(), frames(1, 1.0));
    assert_refused(&text, "", "could be the LLRs: 2 \"soft\", 3 \"snr\"; choose with --column");
    assert_refused(&text, "--column llr", "no column \"llr\", only 1 \"idx\", 2 \"soft\"");
    assert_refused(&text, "--column 4", "no column \"4\"");
    assert_refused(&text, "--column 0", "no column \"0\"");
}

#[test]
fn columns_that_could_each_be_the_llrs_are_listed() {
    assert_all_refused([
        (tall("", |at, llr| format!("{at},{llr},12.{}", at % 7)), "could be the LLRs: 2, 3;"),
        (tall("", |at, llr| format!("{llr},-3.{}", at % 7)), "could be the LLRs: 1, 2;"),
        (tall("", |at, llr| format!("{},{llr}", 900 - at)), "could be the LLRs: 1, 2;"),
        (tall("ch1,ch2", |_, llr| format!("{llr},12")).repeat(2), "1 \"ch1\", 2 \"ch2\""),
        (tall("rx,tx", |_, llr| format!("{llr},{}", -llr)), "1 \"rx\", 2 \"tx\""),
        (tall("llr,llr_ref", |_, llr| format!("{llr},{}", -llr)), "2 \"llr_ref\""),
    ]);
}

#[test]
fn a_row_of_units_is_not_the_header() {
    let text = tall("idx,llr,snr\n-,-,-", |at, llr| format!("{at},{llr},12.{}", at % 7));
    assert_eq!(read(text, "").unwrap(), frames(1, 1.0));
}

#[test]
fn columns_go_by_the_numbers_in_their_names() {
    let (frame, bits) = (&frames(1, 1.0)[0], (0..LENGTH).rev());
    let names: String = bits.clone().map(|bit| format!("llr[{bit}],")).collect();
    let values: String = bits.map(|bit| format!("{},", frame[bit])).collect();
    assert_eq!(read(format!("{names}slot\n{values}7"), "").unwrap(), frames(1, 1.0));
}

#[test]
fn a_range_of_columns_leaves_the_others_out() {
    let rows = frames(3, 1.0);
    let line =
        |row: &Vec<f32>| format!("7,-3.5,{},1\n", format!("{row:?}").trim_matches(['[', ']']));
    let text: String = rows.iter().map(line).collect();
    assert_eq!(read(&text, "--column 3-22").unwrap(), rows);
    assert_refused(&text, "", "23 LLRs do not fill whole frames");
}

type Cells = Vec<Vec<String>>;

/// The ways to lay out frames whose values are already spelled.
fn layouts(frames: &Cells) -> Vec<(&'static str, String)> {
    let rows = |line: &dyn Fn(usize, &Vec<String>) -> String| -> String {
        frames.iter().enumerate().map(|(at, frame)| line(at, frame) + "\n").collect()
    };
    let cells = |line: &dyn Fn(usize, &String) -> String| -> String {
        frames.concat().iter().enumerate().map(|(at, cell)| line(at, cell) + "\n").collect()
    };
    let names = |count| (0..count).map(|at| format!("llr{at}")).collect::<Vec<_>>().join(",");
    let across = |bit: usize| frames.iter().map(|one| &*one[bit]).collect::<Vec<_>>().join(",");
    let columns: String = (0..LENGTH).map(|bit| across(bit) + "\n").collect();
    let wrap = |frame: &Vec<String>| -> String {
        frame.chunks(8).map(|part| format!("[PHY] llr: {}\n", part.join(" "))).collect()
    };
    vec![
        ("commas", rows(&|_, frame| frame.join(","))),
        ("semicolons", rows(&|_, frame| frame.join(";"))),
        ("spaces", rows(&|_, frame| frame.join(" "))),
        ("header", format!("{}\n{}", names(LENGTH), rows(&|_, frame| frame.join(",")))),
        ("index", rows(&|at, frame| format!("{at},{}", frame.join(",")))),
        ("names", rows(&|at, frame| format!("f{at},{}", frame.join(",")))),
        ("log", rows(&|at, frame| format!("slot {at} llr: {}", frame.join(" ")))),
        ("wrapped log", rows(&|_, frame| wrap(frame))),
        ("JSON lines", rows(&|at, frame| format!("{{\"n\":{at},\"llr\":[{}]}}", frame.join(",")))),
        ("JSON", format!("[{}]", rows(&|_, frame| format!("[{}],", frame.join(", "))))),
        ("one column", cells(&|_, cell| cell.clone())),
        ("indexed", cells(&|at, cell| format!("{},{cell}", at % LENGTH))),
        ("subscripts", cells(&|at, cell| format!("llr[{}] = {cell}", at % LENGTH))),
        ("notes", cells(&|_, cell| format!("{cell},ok"))),
        ("columns", format!("{}\n{columns}", names(frames.len()))),
    ]
}

fn spelled(table: &Table) -> Cells {
    table.iter().map(|row| row.iter().map(f32::to_string).collect()).collect()
}

#[test]
fn a_frame_that_is_missing_or_spoilt_is_never_skipped() {
    let (whole, mut faults) = (frames(3, 0.5), String::new());
    for (layout, text) in layouts(&spelled(&whole)) {
        assert_eq!(read(text, "").expect(layout), whole, "{layout}");
    }
    for gap in ["n/a", "NULL", "None", "#VALUE!", "#N/A", "-", "?", "err"] {
        for (frame, bits) in (0..3).flat_map(|at| [0..LENGTH, 0..1, 19..20].map(|bits| (at, bits)))
        {
            let mut cells = spelled(&whole);
            cells[frame][bits.clone()].fill(gap.into());
            for (layout, text) in layouts(&cells) {
                let result = read(text, "").map_err(|error| error.to_string());
                if !result.as_ref().is_err_and(|error| error.starts_with("line ")) {
                    let result = result.map(|frames| frames.len());
                    faults +=
                        &format!("{layout}, {gap} in frame {frame} at {bits:?}: {result:?}\n");
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_row_that_gives_a_reason_in_place_of_its_frame_is_refused() {
    let row = spelled(&frames(1, 1.0))[0].join(",");
    let empties = ",".repeat(LENGTH - 1);
    assert_all_refused([
        (format!("1,{row}\n2,timeout\n3,{row}"), "line 2"),
        (format!("a,{row}\nb,timeout{empties}"), "line 2"),
        (format!("a,{row}\nb,{empties}"), "line 2"),
        (format!("{row}\n{empties}\n{row}"), "line 2"),
        (format!("{row}\nn/a\n{row}"), "line 2"),
        (format!("llr: {row}\nllr: []"), "line 2"),
        (format!("{{\"llr\": null}}\n{{\"llr\": [{row}]}}"), "line 1"),
        (format!("a,{row}\nb,{row}\nTotal,{row}"), "line 3 is a total"),
    ]);
}

#[test]
fn a_frame_a_column_keeps_a_column_of_one_sign_if_it_is_asked_to() {
    let mut table = frames(2, 1.0);
    table[1].iter_mut().for_each(|llr| *llr = llr.abs());
    let lines: Vec<_> = spelled(&transposed(&table)).iter().map(|row| row.join(";")).collect();
    assert_refused(lines.join("\n"), "", "--column");
    assert_eq!(read(lines.join("\n"), "--order columns").unwrap(), table);
}

/// Each frame is a line, between its `before` and its `after`.
fn lines_of(frames: &[Vec<f32>], separator: &str, around: &[(&str, &str)]) -> String {
    let line = |(frame, (before, after)): (&Vec<f32>, &(&str, &str))| {
        let cells: Vec<_> = frame.iter().map(f32::to_string).collect();
        format!("{before}{}{after}\n", cells.join(separator))
    };
    frames.iter().zip(around.iter().cycle()).map(line).collect()
}

#[test]
fn frames_in_columns_keep_their_order_and_none_is_dropped_for_a_name() {
    let sent = frames(2, 1.0);
    let columns = |separator| lines_of(&transposed(&sent), separator, &[("", "")]);
    for header in ["slot 19,slot 0", "llr_-6dB,llr_-3dB", "llr_-2dB,llr_-1dB", "ch1,ch2"] {
        assert_eq!(read(format!("{header}\n{}", columns(",")), "").unwrap(), sent, "{header}");
    }
    assert_all_refused([
        (format!("PDCCH LLRs, cell 500\n{}", columns(",")), "several columns"),
        (format!("llr_ref,dut\n{}", columns(",")), "several columns"),
        (format!("llr1,llr1_again\n{}", columns(",")), "several columns"),
        (columns(",-,"), "line 1: cell 2 is \"-\""),
        (tall("", |at, llr| format!("0,{at},{llr}")), "could be the LLRs: 1, 3;"),
    ]);
    let swapped = [sent[1].clone(), sent[0].clone()];
    assert_eq!(read(format!("ch2,ch1\n{}", columns(",")), "").unwrap(), swapped);
    let timed = tall("", |at, llr| format!("{},{llr}", at as i32 - 9));
    assert_eq!(read(timed, "").unwrap(), frames(1, 1.0));
    assert_eq!(read(tall("0", |_, llr| llr.to_string()), "").unwrap(), frames(1, 1.0));
}

#[test]
fn no_mark_in_a_note_hides_its_frame() {
    let sent = frames(3, 1.0);
    for (separator, plain, marked) in [
        (",", ("a,", ""), ("5\" dish,", "")),
        (",", ("a,", ",b"), ("5\" dish,", ",3\" feed")),
        (",", ("first,", ""), ("#2 retx,", "")),
        (" ", ("llr: ", ""), ("tcp://radio llr: ", "")),
        (" ", ("llr: ", ""), ("PDSCH: prb=[0, 52) symb=[2, 14)\nllr: ", "")),
    ] {
        let text = lines_of(&sent, separator, &[plain, marked]);
        assert_eq!(read(&text, "").unwrap(), sent, "{text}");
    }
    let halves = frames(2, 0.5);
    let text = lines_of(&halves, ";", &[("[PHY] llr: ", ""), ("[PHY] llr: ", ";gain [dB]")]);
    assert_eq!(read(text.replace('.', ","), "").unwrap(), halves);
}

#[test]
fn a_label_of_frames_with_no_number_behind_it_is_a_lost_frame() {
    for (label, rest, cause) in
        [("llr:", " dropped", "\"dropped\""), ("llr:", "", "empty"), ("soft =", " ", "empty")]
    {
        let frame = lines_of(&frames(1, 1.0), " ", &[(&format!("{label} "), "")]);
        assert_refused(
            format!("{frame}{label}{rest}\n{frame}"),
            "",
            &format!("line 2: cell 1 is {cause}"),
        );
        assert_refused(
            format!("{label}{rest}\n{frame}"),
            "",
            &format!("line 1: cell 1 is {cause}"),
        );
    }
}
