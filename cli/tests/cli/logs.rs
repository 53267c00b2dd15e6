//! The frames of [`samples`](crate::samples), as programs print them.

use nrpolar_cli::input::{Format, Meaning, Settings};

use crate::reading::assert_refused;
use crate::samples::{LENGTH, SETTINGS, Sample, binary, frames, joined, read, transposed};

/// A piece for each LLR, from its index and its value.
fn each(piece: impl Fn(usize, f32) -> String) -> String {
    frames(3, 1.0).concat().into_iter().enumerate().map(|(at, llr)| piece(at, llr)).collect()
}

/// A piece for each QPSK symbol.
fn each_pair(piece: impl Fn(f32, f32) -> String) -> String {
    frames(3, 1.0).concat().chunks(2).map(|pair| piece(pair[0], pair[1])).collect()
}

/// A line for each frame, from its index and its values.
fn each_row(line: impl Fn(usize, String) -> String) -> String {
    joined(&frames(3, 1.0), ",", "\n")
        .lines()
        .enumerate()
        .map(|(at, row)| line(at, row.into()))
        .collect()
}

/// A line for each 16 bytes, from their offset, their hex and their characters.
fn dump(bytes: &[u8], group: usize, line: impl Fn(usize, String, String) -> String) -> String {
    let shown = |&byte: &u8| if byte.is_ascii_graphic() { byte as char } else { '.' };
    let lines = bytes.chunks(16).enumerate().map(|(at, bytes)| {
        let cells: Vec<_> = bytes.chunks(group).map(hex::encode).collect();
        line(16 * at, cells.join(" "), bytes.iter().map(shown).collect())
    });
    lines.collect()
}

pub fn samples() -> Vec<Sample> {
    let rows = frames(3, 1.0);
    let i8s = binary(&rows, |value| (value as i8).to_le_bytes());
    let i16s = binary(&rows, |value| (value as i16).to_le_bytes());
    let xxd = |bytes| dump(bytes, 2, |at, hex, text| format!("{at:08x}: {hex:40} {text}\n"));
    let octave = "# Created by Octave\n# name: snr\n# type: scalar\n3\n\n# name: llr\n# type:";
    let times: Vec<_> = (100..100 + LENGTH).map(|time| time.to_string()).collect();
    let plain = [
        ("indexed", each(|at, llr| format!("llr[{}] = {llr}\n", at % LENGTH))),
        ("indexed in a log", each(|at, llr| format!("[PHY] 12:00:01 slot 3 llr({at})={llr};\n"))),
        ("indexed on one line", each(|at, llr| format!("llr[{at}]={llr}, "))),
        ("colours", each_row(|_, row| format!("\x1B[1;32mllr = [{row}]\x1B[0m\n"))),
        ("notes after", each(|_, llr| format!("{llr},ok\n"))),
        ("notes before", each(|_, llr| format!("ok,{llr}\n"))),
        ("some notes after", each(|at, llr| format!("{llr},{}\n", ["", "too weak"][at % 2]))),
        ("some notes before", each(|at, llr| format!("{},{llr}\n", ["weak", ""][at % 2]))),
        ("a note a row", each_row(|at, row| format!("{row},slot {at} was fine\n"))),
        (
            "sample counter",
            format!("sample,llr\n{}", each(|at, llr| format!("{},{llr}\n", at + 100))),
        ),
        ("counter that wraps", each(|at, llr| format!("{},{llr}\n", (at + 250) % 256))),
        ("countdown", each(|at, llr| format!("{},{llr}\n", 900 - at))),
        ("slot and bit", each(|at, llr| format!("{},{},{llr}\n", 7 + at / LENGTH, at % LENGTH))),
        ("seconds after", each(|at, llr| format!("{llr},{:.5}\n", 0.5 + at as f64 / 3e4))),
        ("time of day", each(|at, llr| format!("2025-03-01T12:00:{at:02}.5,{llr}\n"))),
        ("a time a row", each_row(|at, row| format!("{}.5,{row}\n", 1000 + at))),
        ("a time after each row", each_row(|at, row| format!("{row},{}.5\n", 1000 + at))),
        ("times above", format!("{}\n{}", times.join(","), joined(&rows, ",", "\n"))),
        (
            "Octave integers",
            format!(
                "{octave} int8 matrix\n# ndims: 2\n 20 3\n{}",
                each(|_, llr| format!("  {llr}\n"))
            ),
        ),
        (
            "Octave reals",
            format!(
                "{octave} matrix\n# rows: 20\n# columns: 3\n{}",
                joined(&transposed(&rows), " ", "\n")
            ),
        ),
        (
            "Octave complex",
            format!(
                "{octave} complex matrix\n# rows: 30\n# columns: 1\n{}",
                each_pair(|re, im| format!(" ({re},{im})\n"))
            ),
        ),
        ("j times", format!("llr = [{}];", each_pair(|re, im| format!("{re} + j*({im})\n")))),
        ("C complex", each_pair(|re, im| format!("{re}{im:+}*I,"))),
        ("MATLAB complex", each_pair(|re, im| format!("{re}{im:+}i,"))),
        (
            "spaced complex",
            each_pair(|re, im| {
                format!("{re} {} {}i\n", if im < 0.0 { '-' } else { '+' }, im.abs())
            }),
        ),
        ("NumPy complex", each_pair(|re, im| format!(" ({re:e}{im:+e}j)\n"))),
        ("hex behind offsets", dump(&i8s, 1, |at, hex, _| format!("  {at:04x}: {hex}\n"))),
        ("hexdump -C", dump(&i8s, 1, |at, hex, text| format!("{at:08x}  {hex:48}  |{text}|\n"))),
        ("xxd", xxd(&i8s)),
    ];
    let with_format = |format| Settings { format: Some(format), ..SETTINGS };
    let flagged = [
        ("xxd of words", xxd(&i16s), with_format(Format::I16)),
        ("xxd -p", dump(&i8s, 16, |_, hex, _| hex + "\n"), with_format(Format::HexDump)),
        (
            "unsigned",
            each(|_, llr| format!("{} ", llr as i16 as u16)),
            Settings { meaning: Meaning::Unsigned(16), ..SETTINGS },
        ),
        (
            "two names",
            each(|at, llr| format!("rx[{at}] = 5\nllr[{at}] = {llr}\n")),
            Settings { array: Some("llr"), ..SETTINGS },
        ),
    ];
    let all = plain.map(|(name, text)| (name, text, SETTINGS)).into_iter().chain(flagged);
    all.map(|(name, text, settings)| Sample {
        name,
        bytes: text.into(),
        settings,
        expected: rows.clone(),
    })
    .collect()
}

#[test]
fn hard_bits_are_read_with_or_without_gaps() {
    let signs: Vec<Vec<_>> =
        frames(3, 1.0).iter().map(|row| row.iter().map(|llr| llr.signum()).collect()).collect();
    let settings = Settings { meaning: Meaning::HardBits, ..SETTINGS };
    for gap in ["", " ", "\n"] {
        let bits = each(|_, llr| format!("{}{gap}", u8::from(llr < 0.0)));
        assert_eq!(read(bits.as_bytes(), settings).unwrap(), signs);
    }
    assert_refused("0 1 2 ".repeat(LENGTH), settings, "--hard-bits takes only 0 and 1");
}

#[test]
fn logs_that_could_be_misread_are_refused() {
    let row = joined(&frames(1, 1.0), ",", "");
    let words = binary(&frames(3, 1.0), |value| (value as i16).to_le_bytes());
    for (text, cause) in [
        (format!("first,,{}", row.split_once(',').unwrap().1), "line 1: cell 2 is empty"),
        (each(|at, llr| format!("rx[{at}] = 5\nllr[{at}] = {llr}\n")), "choose one with --array"),
        (dump(&words, 1, |at, hex, _| format!("{at:04x}: {hex}\n")), "try --format i16"),
        (format!("0000: {}\n*\n0040: ec", "ec 14 ".repeat(8)), "* stands for lines left out"),
    ] {
        assert_refused(text, SETTINGS, cause);
    }
}
