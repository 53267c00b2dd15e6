//! Every way to save LLRs gives the very values, or an error that names the cause.

use std::io::{self, Read};

use nrpolar_cli::input::settings::MAX_TABLE_VALUES;

use crate::samples::{self, LENGTH, assert_all_refused, assert_refused};
use crate::samples::{frames, joined, npy, read, stream, transposed, wrapped};

#[test]
fn every_form_gives_the_same_frames() {
    let faults =
        samples::all().into_iter().filter_map(|sample| match read(&sample.bytes, sample.flags) {
            Ok(frames) if frames == sample.expected => None,
            other => Some(format!("{}: {other:?}\n", sample.name)),
        });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn long_files_are_read_like_short_ones() {
    let rows = frames(2000, 0.25);
    let decimal_commas = joined(&rows, ";", "\r\n").replace('.', ",").replace('-', "\u{2212}");
    let utf_16 =
        format!("\u{FEFF}{decimal_commas}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        joined(&wrapped(&rows, 1), "", "\n").into(),
        joined(&wrapped(&rows, 7), " ", "\n").into(),
        joined(&transposed(&rows), ",", "\n").into(),
        joined(&rows, ",", ",").into(),
        decimal_commas.into_bytes(),
        utf_16,
    ] {
        assert!(read(&bytes, "").unwrap() == rows);
    }
}

#[test]
fn a_square_table_is_read_by_rows_and_says_so() {
    let rows = frames(LENGTH, 1.0);
    let text = joined(&rows, " ", "\n");
    let note = stream(text.as_bytes(), "", &mut |_, _| Ok(())).unwrap().unwrap();
    assert!(note.contains("see --order"), "{note}");
    assert_eq!(read(text.as_bytes(), "").unwrap(), rows);
    assert_eq!(read(text.as_bytes(), "--order columns").unwrap(), transposed(&rows));
}

#[test]
fn rows_of_several_frames_are_read_and_say_so() {
    let text = joined(&wrapped(&frames(4, 1.0), 2 * LENGTH), " ", "\n");
    let note = stream(text.as_bytes(), "", &mut |_, _| Ok(())).unwrap().unwrap();
    assert!(note.contains("see --order"), "{note}");
    assert_eq!(read(text.as_bytes(), "").unwrap(), frames(4, 1.0));
}

#[test]
fn pandas_may_write_a_single_frame() {
    let (frame, names) = (frames(1, 1.0), vec![(0..LENGTH).map(|bit| bit as f32).collect()]);
    let text = format!(",{}\n0,{}\n", joined(&names, ",", ""), joined(&frame, ",", ""));
    assert_eq!(read(text.as_bytes(), "").unwrap(), frame);
}

#[test]
fn infinities_and_nan_reach_the_decoder() {
    let text = format!("Inf -inf NaN {}", "2 ".repeat(LENGTH - 3));
    let frame = &read(text.as_bytes(), "").unwrap()[0];
    assert_eq!(frame[..2], [f32::INFINITY, f32::NEG_INFINITY]);
    assert!(frame[2].is_nan());
}

#[test]
fn bad_text_is_refused_with_its_line() {
    let row = joined(&frames(1, 1.0), ",", "");
    let most = row.rsplit_once(',').unwrap().0;
    assert_all_refused([
        (String::new(), "empty"),
        (" \n# nothing\n".into(), "no LLRs"),
        (format!("{row}\r\n{most},1x\r\n"), "line 2: cell 20 is \"1x\""),
        (format!("{row}\n\n4,,{most}"), "line 3: cell 2 is empty"),
        (format!("{row}\n{most}\n{row},4"), "line 2: 19 LLRs do not fill whole frames of 20"),
        (format!("{row}\n{most}"), "line 2: 19 LLRs do not fill whole frames of 20"),
        (format!("{row},7\n").repeat(LENGTH + 2), "choose with --column"),
        (format!("0\n{}", joined(&frames(3, 1.0), "\n", "\n")), "61 LLRs do not fill"),
        (format!("about 3\n{}", most.replace(',', "\n")), "line 1 was taken for a title"),
        ("title\n3\n-4\nn/a\n5".into(), "line 4: cell 1 is \"n/a\""),
        (format!("{most},(7)"), "line 1: cell 20 is \"(7)\""),
        (format!("{row}\n#DIV/0!,{most}"), "line 2: cell 1 is \"#DIV/0!\""),
        (format!("a,b\nn/a,{most}"), "line 2: cell 1 is \"n/a\""),
        (format!("{row}\n{}", "7-,".repeat(LENGTH)), "line 2: cell 20 is \"7-\""),
        (format!("{most},\"1,234\""), "line 1: a number like 1,234"),
        (format!("{most},7-"), "line 1: cell 20 is \"7-\""),
        ("{0x14, 0xec}".into(), "no LLRs; see --format"),
        ("[1 -2 3 ... 4 5 6]".into(), "line 1: \"...\" stands for values that were left out"),
        ("Columns 1 through 2\n1 -2\n3 4\n".into(), "line 3: MATLAB has cut"),
        (most.replace(',', ";") + ";1,234", "could be thousands"),
        (most.replace(',', "\n") + "\n1.234", "could be thousands"),
        (format!("{row}\n/* {row}"), "a comment is still open"),
        (format!("[{row},\n"), "a bracket or a comment is still open"),
        ("\x14\x14".into(), "need --format"),
        ("PK\x03\x04".into(), ".xlsx"),
    ]);
}

#[test]
fn bad_binary_files_are_refused() {
    let raw = "--format i16";
    assert_refused([7; 41], raw, "41 bytes do not fill whole numbers of 2 bytes");
    assert_refused([7; 50], raw, "25 LLRs do not fill whole frames of 20");
    for (bytes, cause) in [
        (npy("|i1", false, "(40,)", &[7; 30]), "30 of 40 values"),
        (npy("|i1", false, "(20,)", &[7; 30]), "more after the array's values"),
        (npy("|i1", false, "(21,)", &[7; 21]), "21 LLRs do not fill whole frames of 20"),
        (npy("|i1", false, "(4, 10)", &[7; 40]), "4 by 10, but E is 20"),
        (npy("|u1", false, "(20,)", &[7; 20]), "its type is unsigned"),
        (npy("<U2", false, "(20,)", &[7; 160]), "\"<U2\""),
        (npy("|i1", false, "(20, 4000000)", &[]), "a frame a row"),
        (npy("|i1", false, "(4000000000, 4000000000, 20)", &[]), "impossibly large"),
        (b"\x93NUMPY\x02\0\xFF\xFF\xFF\xFF".into(), "too long"),
        (b"\x93NUMPY\x01".into(), "cut short"),
    ] {
        assert_refused(bytes, "", cause);
    }
}

#[test]
fn an_endless_token_is_refused_after_a_few_reads() {
    let mut digits = io::repeat(b'7').take(1 << 30);
    let error = stream(&mut digits, "", &mut |_, _| Ok(())).unwrap_err();
    assert!(error.to_string().starts_with("line 1: a word is too long"), "{error}");
    assert!((1 << 30) - digits.limit() < 1 << 17);
}

#[test]
fn columns_too_large_to_hold_are_refused() {
    let row = "3 ".repeat(MAX_TABLE_VALUES / 16 + 1) + "\n";
    assert_refused(row.repeat(LENGTH), "", "line 16: columns are held whole");
}
