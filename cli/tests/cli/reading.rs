//! Every way to save LLRs gives the very values, or an error that names the cause.

use std::io::{self, Read};

use nrpolar_cli::input::{Format, MAX_TABLE_VALUES, Order, Settings, read_frames};
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::samples::{
    self, LENGTH, SETTINGS, binary, frames, joined, npy, read, transposed, wrapped,
};

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, settings: Settings, cause: &str) {
    let error = format!("{:#}", read(bytes.as_ref(), settings).expect_err(cause));
    assert!(error.contains(cause), "{cause:?} is not in {error:?}");
}

#[test]
fn every_form_gives_the_same_frames() {
    let faults = samples::all().into_iter().filter_map(|sample| {
        match read(&sample.bytes, sample.settings) {
            Ok(frames) if frames == sample.expected => None,
            other => Some(format!("{}: {other:?}", sample.name)),
        }
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn long_files_are_read_like_short_ones() {
    let rows = frames(2000, 0.25);
    let decimal_commas = joined(&rows, ";", "\r\n").replace('.', ",").replace('-', "\u{2212}");
    let utf_16 = decimal_commas.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        joined(&wrapped(&rows, 1), "", "\n").into(),
        joined(&wrapped(&rows, 7), " ", "\n").into(),
        joined(&transposed(&rows), ",", "\n").into(),
        joined(&rows, ",", ",").into(),
        decimal_commas.into_bytes(),
        utf_16,
    ] {
        assert!(read(&bytes, SETTINGS).unwrap() == rows);
    }
}

#[test]
fn a_square_table_is_read_by_rows_and_says_so() {
    let rows = frames(LENGTH, 1.0);
    let text = joined(&rows, " ", "\n");
    let assumptions = read_frames(text.as_bytes(), SETTINGS, &mut |_| Ok(())).unwrap();
    assert_eq!(assumptions, ["the table from line 1 was read as a frame a row; see --order"]);
    assert_eq!(read(text.as_bytes(), SETTINGS).unwrap(), rows);
    let by_columns = Settings { order: Some(Order::Columns), ..SETTINGS };
    assert_eq!(read(text.as_bytes(), by_columns).unwrap(), transposed(&rows));
}

#[test]
fn rows_of_several_frames_are_read_and_say_so() {
    let text = joined(&wrapped(&frames(4, 1.0), 2 * LENGTH), " ", "\n");
    let assumptions = read_frames(text.as_bytes(), SETTINGS, &mut |_| Ok(())).unwrap();
    assert!(assumptions[0].contains("2 frames of 20 a row"), "{assumptions:?}");
    assert_eq!(read(text.as_bytes(), SETTINGS).unwrap(), frames(4, 1.0));
}

#[test]
fn pandas_may_write_a_single_frame() {
    let (frame, names) = (frames(1, 1.0), vec![(0..LENGTH).map(|bit| bit as f32).collect()]);
    let text = format!(",{}\n0,{}\n", joined(&names, ",", ""), joined(&frame, ",", ""));
    assert_eq!(read(text.as_bytes(), SETTINGS).unwrap(), frame);
}

#[test]
fn infinities_and_nan_reach_the_decoder() {
    let text = format!("Inf -inf NaN {}", "2 ".repeat(LENGTH - 3));
    let frame = &read(text.as_bytes(), SETTINGS).unwrap()[0];
    assert_eq!(frame[..2], [f32::INFINITY, f32::NEG_INFINITY]);
    assert!(frame[2].is_nan());
}

#[test]
fn bad_text_is_refused_with_its_line() {
    let row = joined(&frames(1, 1.0), ",", "");
    let most = row.rsplit_once(',').unwrap().0;
    for (text, cause) in [
        (String::new(), "empty"),
        (" \n# nothing\n".into(), "no LLRs"),
        (format!("{row}\r\n{most},1x\r\n"), "line 2: \"1x\" is not a decimal number"),
        (format!("{row}\n\n4,,{most}"), "line 3: a field is empty"),
        (format!("{row}\n{most}\n{row},4"), "line 2 has 19 numbers, but the first row has 20"),
        (format!("{row}\n{most}"), "39 LLRs do not fill whole frames of 20"),
        (format!("{row},7\n").repeat(LENGTH + 2), "line 1 has 21 LLRs, but a frame has 20"),
        (format!("0\n{}", joined(&frames(3, 1.0), "\n", "\n")), "if the 0 on line 1 is a header"),
        ("title\n3\n-4\nn/a\n5".into(), "line 4: \"n/a\""),
        (format!("{most},(7)"), "line 1: (7) could be negative"),
        (format!("{row}\n#DIV/0!,{most}"), "line 2: #DIV/0! is a spreadsheet's error"),
        (format!("a,b\nn/a,{most}"), "\"n/a\" on line 2 was taken for a title"),
        (format!("{row}\n{}", "7-,".repeat(LENGTH)), "line 2: \"7-\""),
        ("-987,-5,\"1,234\"".into(), "line 1: 1,234 could be thousands"),
        (format!("{most},7-"), "line 1: \"7-\""),
        ("{0x14, 0xec}".into(), "line 1: \"0x14\""),
        ("[1 -2 3 ... 4 5 6]".into(), "line 1: \"...\" stands for values that were left out"),
        ("Columns 1 through 2\n1 -2\n3 4\n".into(), "line 3: MATLAB has cut"),
        ("20,25\n".repeat(LENGTH), "line 1: 20,25 could be one number or two"),
        ("-987;1,234;5".into(), "line 1: 1,234 could be thousands"),
        ("-987\n1.234\n5".into(), "line 2: 1.234 could be thousands"),
        (format!("{row}\n/* {row}"), "line 2: the comment never ends"),
        (format!("[{row},\n"), "a bracket is still open"),
        ("\x14\x14".into(), "need --format"),
        ("PK\x03\x04".into(), ".xlsx"),
    ] {
        assert_refused(text, SETTINGS, cause);
    }
}

#[test]
fn bad_binary_files_are_refused() {
    let raw = Settings { format: Some(Format::I16), ..SETTINGS };
    assert_refused([7; 41], raw, "41 bytes do not fill whole numbers of 2 bytes");
    assert_refused([7; 50], raw, "25 LLRs do not fill whole frames of 20");
    for (bytes, cause) in [
        (npy("|i1", false, "(40,)", &[7; 30]), "30 of 40 values"),
        (npy("|i1", false, "(20,)", &[7; 30]), "more after the array's 20 values"),
        (npy("|i1", false, "(21,)", &[7; 21]), "21 LLRs do not fill whole frames of 20"),
        (npy("|i1", false, "(4, 10)", &[7; 40]), "4 by 10, but a frame has 20"),
        (npy("|u1", false, "(20,)", &[7; 20]), "\"|u1\""),
        (npy("<U2", false, "(20,)", &[7; 160]), "\"<U2\""),
        (npy("|i1", false, "(20, 4000000)", &[]), "a frame a row"),
        (npy("|i1", false, "(4000000000, 4000000000, 20)", &[]), "impossibly large"),
        (b"\x93NUMPY\x02\0\xFF\xFF\xFF\xFF".into(), "too long"),
        (b"\x93NUMPY\x01".into(), "cut short"),
    ] {
        assert_refused(bytes, SETTINGS, cause);
    }
}

#[test]
fn sparse_raw_numbers_are_not_taken_for_another_type() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..3000 {
        let (length, density) = ([32, 108, 216][round % 3], [0.1, 0.3, 0.6][round / 3 % 3]);
        let mut llr =
            |_| if random.random_bool(density) { random.random_range(-2..=2) as f32 } else { 0.0 };
        let frame = vec![(0..length).map(&mut llr).collect()];
        for (format, bytes) in [
            (Format::I8, binary(&frame, |llr| (llr as i8).to_le_bytes())),
            (Format::I16, binary(&frame, |llr| (llr as i16).to_le_bytes())),
            (Format::F32, binary(&frame, f32::to_le_bytes)),
        ] {
            let settings = Settings { frame_length: length, format: Some(format), ..SETTINGS };
            assert_eq!(read(&bytes, settings).unwrap(), frame);
        }
    }
}

#[test]
fn floats_with_every_other_one_erased_are_not_taken_for_doubles() {
    let frame = vec![[0.0, 20.0, 0.0, -17.0].repeat(27)];
    let settings = Settings { frame_length: 108, format: Some(Format::F32), ..SETTINGS };
    assert_eq!(read(&binary(&frame, f32::to_le_bytes), settings).unwrap(), frame);
}

#[test]
fn an_endless_token_is_refused_after_a_few_reads() {
    let mut digits = io::repeat(b'7').take(1 << 30);
    let error = read_frames(&mut digits, SETTINGS, &mut |_| Ok(())).unwrap_err();
    assert!(error.to_string().starts_with("line 1: a token of more than"), "{error}");
    assert!((1 << 30) - digits.limit() < 1 << 17);
}

#[test]
fn columns_too_large_to_hold_are_refused() {
    let row = "3 ".repeat(MAX_TABLE_VALUES / 16 + 1) + "\n";
    assert_refused(row.repeat(LENGTH), SETTINGS, "line 16: a frame a column must be held whole");
}
