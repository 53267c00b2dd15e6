//! The same three frames, saved in the many ways that people save them.

use std::io::Read;

use anyhow::Result;
use clap::Parser;
use nrpolar_cli::input::settings::Settings;
use nrpolar_cli::input::{OnFrame, read_frames};

pub const LENGTH: usize = 20;

pub type Table = Vec<Vec<f32>>;

pub struct Sample {
    pub name: &'static str,
    pub bytes: Vec<u8>,
    pub flags: &'static str,
    pub expected: Table,
}

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    settings: Settings,
    #[arg(long, default_value_t = LENGTH)]
    length: usize,
}

/// Takes the input flags of `decode`, and `--length` for frames of another length. Returns the reader's note.
pub fn stream(source: impl Read, flags: &str, on_frame: OnFrame) -> Result<Option<&'static str>> {
    let flags = Flags::try_parse_from([""].into_iter().chain(flags.split_whitespace())).unwrap();
    read_frames((source, None), flags.length, &flags.settings, on_frame)
}

pub fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<Table> {
    let mut frames = Vec::new();
    stream(bytes.as_ref(), flags, &mut |frame, _| {
        frames.push(frame.to_vec());
        Ok(())
    })?;
    Ok(frames)
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, flags: &str, cause: &str) {
    let error = format!("{:#}", read(bytes, flags).expect_err(cause));
    assert!(error.contains(cause), "{cause:?} is not in {error:?}");
}

/// Checks each text and its cause, and reports all that fail at once.
#[track_caller]
pub fn assert_all_refused(cases: impl IntoIterator<Item = (String, &'static str)>) {
    let faults = cases.into_iter().filter_map(|(text, cause)| match read(&text, "") {
        Err(error) if format!("{error:#}").contains(cause) => None,
        other => Some(format!("{cause}: {:?}\n", other.map_err(|error| error.to_string()))),
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Distinct values of both signs, in steps of `step`.
pub fn frames(count: usize, step: f32) -> Table {
    let value = |index: usize| ((index * 37 + 5) % 199) as f32 * step - 99.0 * step;
    (0..count).map(|frame| (0..LENGTH).map(|bit| value(frame * LENGTH + bit)).collect()).collect()
}

pub fn transposed(table: &Table) -> Table {
    (0..table[0].len()).map(|column| table.iter().map(|row| row[column]).collect()).collect()
}

pub fn joined(table: &Table, within: &str, between: &str) -> String {
    spelled(table, within, between, |value| value.to_string())
}

fn spelled(table: &Table, within: &str, between: &str, spell: fn(&f32) -> String) -> String {
    let row = |row: &Vec<f32>| row.iter().map(spell).collect::<Vec<_>>().join(within);
    table.iter().map(row).collect::<Vec<_>>().join(between)
}

pub fn wrapped(table: &Table, width: usize) -> Table {
    table.concat().chunks(width).map(<[f32]>::to_vec).collect()
}

fn numbered(table: &Table) -> Table {
    (0..).zip(table).map(|(index, row)| [&[index as f32], &row[..]].concat()).collect()
}

pub fn npy(description: &str, is_fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran_order { "True" } else { "False" };
    let fields =
        format!("{{'descr': '{description}', 'fortran_order': {order}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{fields:117}\n").as_bytes(), data].concat()
}

pub fn binary<const N: usize>(table: &Table, bytes: fn(f32) -> [u8; N]) -> Vec<u8> {
    table.concat().into_iter().flat_map(bytes).collect()
}

pub fn all() -> Vec<Sample> {
    [text_samples(), binary_samples(), crate::logs::samples(), crate::archives::samples()]
        .into_iter()
        .flatten()
        .collect()
}

fn text_samples() -> Vec<Sample> {
    let rows = frames(3, 0.25);
    let (columns, column) = (transposed(&rows), wrapped(&rows, 1));
    let (csv, lines) = (joined(&rows, ",", "\n"), joined(&rows, " ", "\n"));
    let german = |table, within| joined(table, within, "\r\n").replace('.', ",");
    let header = |name: fn(usize) -> String| (0..LENGTH).map(name).collect::<Vec<_>>().join(",");
    let blocks = (1..).step_by(12).zip(wrapped(&rows, 12)).map(|(first, block)| {
        let values = joined(&vec![block], "   ", "");
        format!("  Columns {first} through {}\n\n   {values}\n\n", first + 11)
    });
    let matlab_display: String = blocks.collect();
    let broken_rows = rows.iter().map(|row| joined(&wrapped(&vec![row.clone()], 7), " ", "\n  "));
    let quoted = |value: &f32| format!("\"{value}\"").replace('.', ",");

    let texts = [
        ("spaces", lines.clone()),
        ("commas", format!("{csv}\n")),
        ("tabs and CR LF", joined(&rows, "\t", "\r\n")),
        ("bars and CR", joined(&rows, " | ", "\r")),
        ("trailing separators", joined(&rows, ";", ";;\n;;;\n")),
        ("one line", joined(&rows, ", ", ", ")),
        ("one column", joined(&column, "", "\n")),
        ("wrapped", joined(&wrapped(&rows, 8), " ", "\n")),
        ("a frame a column", joined(&columns, ",", "\n")),
        ("blank lines", format!("\n\n{}\n \n", joined(&rows, " ", "\n\n"))),
        ("byte-order mark", format!("\u{FEFF}{csv}")),
        ("typographic minus", lines.replace('-', "\u{2212}").replace(' ', "\u{A0}")),
        ("exponents", spelled(&rows, " ", "\n", |value| format!("{value:+.6E}"))),
        ("titles", format!("Slot 7, 2025-03-01 12:00 (run 2)\nA = 39, E = 20\nsep=,\n{csv}\nEnd")),
        ("comments", format!("# 1 2 3\n% it's (4\n{}", joined(&rows, " ", " // 5,6\n"))),
        ("a title a frame", format!("Frame 0\n{}", joined(&rows, " ", "\nFrame 1\n"))),
        ("log labels", format!("[PHY] slot 3: {}", joined(&rows, " ", "\n[PHY] slot 4: "))),
        ("header", format!("{}\n{csv}", header(|bit| format!("llr{bit}")))),
        ("header with spaces", format!("{}\n{csv}", header(|bit| format!("bit {bit}")))),
        ("units", format!("{}\n(dB)\n-----\n{csv}", header(|bit| format!("v{bit}")))),
        ("column header", format!("ue1,ue2,ue3\n{}", joined(&columns, ",", "\n"))),
        ("pandas rows", {
            format!(",{}\n{}", header(|bit| bit.to_string()), joined(&numbered(&rows), ",", "\n"))
        }),
        ("pandas columns", format!(",0,1,2\n{}", joined(&numbered(&columns), ",", "\n"))),
        ("pandas without index", format!("0,1,2\n{}", joined(&columns, ",", "\n"))),
        ("pandas series", format!(",0\n{}", joined(&numbered(&column), ",", "\n"))),
        ("index and value", format!("n,llr\n{}", joined(&numbered(&column), ",", "\n"))),
        ("decimal commas", german(&rows, ";")),
        ("decimal commas and tabs", german(&columns, "\t")),
        ("decimal commas in one column", german(&column, "")),
        ("quoted decimal commas", spelled(&rows, ",", "\n", quoted)),
        ("C array", {
            let values = spelled(&wrapped(&rows, 3), ", ", ",\n  ", |value| format!("{value:?}f"));
            format!("/* 3\n frames */\nstatic const float llr[3 * 20] = {{\n  {values}\n}};\n")
        }),
        ("C matrix", format!("float x[3][20] =\n{{{{{}}}}};", joined(&rows, ",", "},\n{"))),
        ("MATLAB literal", format!("llr = [ ...\n{}];", joined(&rows, " ", "; ...\n"))),
        ("MATLAB columns", format!("llr = [{}];", joined(&columns, ",", ";"))),
        ("Python columns", format!("[[{}]]", joined(&columns, ", ", "], ["))),
        ("Python tuple", format!("({})", joined(&rows, ", ", ", "))),
        ("JSON", format!("{{\"llrs\": [[{}]]}}", joined(&rows, ",", "],["))),
        ("indented JSON", {
            format!("{{\n  \"llrs\": [\n    {}\n  ]\n}}", joined(&column, "", ",\n    "))
        }),
        ("Octave display", {
            let block = |line: &str| if line.contains("Columns") { ":\n" } else { "\n" };
            matlab_display.lines().flat_map(|line| [line, block(line)]).collect()
        }),
        ("MATLAB display", format!("llr =\n\n  1.0e+03 *\n\n{matlab_display}")),
        ("NumPy print", format!("[[{}]]", broken_rows.collect::<Vec<_>>().join("]\n ["))),
        ("NumPy repr", {
            let values = joined(&rows, ", ", "],\n       [");
            format!("array([[{values}]],\n      shape=(3, 20), dtype=float32)")
        }),
        ("NumPy scalars", {
            format!("[{}]", spelled(&rows, ", ", ", ", |value| format!("np.float32({value})")))
        }),
    ];
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded = [
        ("UTF-16", utf_16(&format!("\u{FEFF}Größe\r\n{csv}"), u16::to_le_bytes)),
        ("UTF-16, big-endian", utf_16(&format!("\u{FEFF}{csv}"), u16::to_be_bytes)),
        ("Windows-1252", [b"Gr\xF6\xDFe\r\n", csv.as_bytes(), b"\x1A"].concat()),
    ];
    let files = texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(encoded);
    files.map(|(name, bytes)| Sample { name, bytes, flags: "", expected: rows.clone() }).collect()
}

/// Makes `u'fortran_order'` of the second key, as Python 2 can.
fn with_unicode_key(mut npy: Vec<u8>) -> Vec<u8> {
    let space = npy.windows(3).position(|bytes| bytes == b" 'f").unwrap();
    npy[space] = b'u';
    npy
}

fn binary_samples() -> Vec<Sample> {
    let rows = frames(3, 1.0);
    let i8s = binary(&rows, |value| (value as i8).to_le_bytes());
    let i16s = binary(&rows, |value| (value as i16).to_le_bytes());
    let f32s = binary(&rows, f32::to_le_bytes);
    let big_i32s = binary(&rows, |value| (value as i32).to_be_bytes());
    let i64s = binary(&rows, |value| (value as i64).to_le_bytes());
    let across = binary(&transposed(&rows), |value| f64::from(value).to_le_bytes());
    let by_rows = "--order rows";
    [
        ("npy vector", npy("|i1", false, "(60,)", &i8s), ""),
        ("npy rows", npy("<f4", false, "(3, 20)", &f32s), ""),
        ("npy big-endian", npy(">i4", false, "(3, 1, 20)", &big_i32s), ""),
        ("npy int64", npy("<i8", false, "(60, 1)", &i64s), ""),
        ("npy columns", npy("<f8", false, "(20, 3)", &across), ""),
        ("npy Fortran rows", npy("<f8", true, "(3, 20)", &across), ""),
        ("npy Fortran columns", npy("<i2", true, "(20, 3)", &i16s), ""),
        ("npy pairs", npy("<i2", false, "(30, 2)", &i16s), by_rows),
        ("text as tall as a frame", joined(&wrapped(&rows, 3), " ", "\n").into(), by_rows),
        ("npy of Python 2", npy("<f4", false, "(3L, 20L)", &f32s), ""),
        ("npy with a Unicode key", with_unicode_key(npy("<i2", false, "(60L,)", &i16s)), ""),
        ("npy complex", npy("<c8", false, "(3, 10)", &f32s), ""),
        ("npy complex columns", npy("<c8", true, "(10, 3)", &f32s), ""),
        ("raw i32", binary(&rows, |value| (value as i32).to_le_bytes()), "--format i32"),
        ("raw f64", binary(&rows, |value| f64::from(value).to_le_bytes()), "--format f64"),
        ("raw big-endian", big_i32s, "--format i32 --big-endian"),
        ("raw i8", i8s, "--format i8"),
        ("raw i16", i16s, "--format i16"),
        ("raw f32", f32s, "--format f32"),
    ]
    .map(|(name, bytes, flags)| Sample { name, bytes, flags, expected: rows.clone() })
    .into()
}
