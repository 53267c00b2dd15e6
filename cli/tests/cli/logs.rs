//! The frames of [`samples`](crate::samples), as programs print them.

use crate::samples::{LENGTH, Sample, assert_all_refused, assert_refused};
use crate::samples::{binary, frames, joined, read, transposed};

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
        ("NumPy padded", format!("[{}]", each_pair(|re, im| format!("{re}. {im:+}.j ")))),
        ("NumPy complex", each_pair(|re, im| format!(" ({re:e}{im:+e}j)\n"))),
        ("hex behind offsets", dump(&i8s, 1, |at, hex, _| format!("  {at:04x}: {hex}\n"))),
        ("hexdump -C", dump(&i8s, 1, |at, hex, text| format!("{at:08x}  {hex:48}  |{text}|\n"))),
        ("xxd", xxd(&i8s)),
    ];
    let flagged = [
        ("wrapping", each(|at, llr| format!("{},{llr}\n", (at + 250) % 256)), "--column 2"),
        ("xxd -p", dump(&i8s, 16, |_, hex, _| hex + "\n"), "--format hex-dump"),
        ("unsigned", each(|_, llr| format!("{} ", llr as i16 as u16)), "--unsigned 16"),
        ("two names", each(|at, llr| format!("rx[{at}] = 5\nllr[{at}] = {llr}\n")), "--array llr"),
    ];
    let all = plain.map(|(name, text)| (name, text, "")).into_iter().chain(flagged);
    all.map(|(name, text, flags)| Sample {
        name,
        bytes: text.into(),
        flags,
        expected: rows.clone(),
    })
    .collect()
}

#[test]
fn hard_bits_are_read_with_or_without_gaps() {
    let signs: Vec<Vec<_>> =
        frames(3, 1.0).iter().map(|row| row.iter().map(|llr| llr.signum()).collect()).collect();
    for gap in ["", " ", "\n"] {
        let bits = each(|_, llr| format!("{}{gap}", u8::from(llr < 0.0)));
        assert_eq!(read(bits, "--hard-bits").unwrap(), signs);
    }
    assert_refused("0 1 2 ".repeat(LENGTH), "--hard-bits", "2.0, which --hard-bits does not take");
}

#[test]
fn logs_that_could_be_misread_are_refused() {
    let row = joined(&frames(1, 1.0), ",", "");
    let words = binary(&frames(3, 1.0), |value| (value as i16).to_le_bytes());
    assert_all_refused([
        (format!("first,,{}", row.split_once(',').unwrap().1), "line 1: cell 2 is empty"),
        (each(|at, llr| format!("rx[{at}]={llr}\nllr[{at}]={llr}\n")), "choose one with --array"),
        (dump(&words, 1, |_, hex, _| hex + "\n"), "--format hex-dump"),
        (dump(&words, 16, |_, hex, _| hex + "\n"), "--format hex-dump"),
        (format!("0000: {}\n*\n0040: ec", "ec 14 ".repeat(8)), "* stands for lines left out"),
    ]);
    let of_words = dump(&words, 1, |at, hex, _| format!("{at:04x}: {hex}\n"));
    assert_refused(of_words, "--format i16", "xxd -r");
}
