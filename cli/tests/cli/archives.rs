//! `.npz` and `.mat` files, written here from their formats' descriptions.

use std::io::{Cursor, Write};

use flate2::write::ZlibEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::samples::{Sample, assert_refused, binary, frames, npy, read, transposed, wrapped};

// A class, and the data type that holds it.
const TEXT: (u32, u32) = (4, 16);
const DOUBLE: (u32, u32) = (6, 9);
const DOUBLE_AS_INT16: (u32, u32) = (6, 3);
const INT8: (u32, u32) = (8, 1);
const UINT8: (u32, u32) = (9, 2);
const INT32: (u32, u32) = (12, 5);

pub fn npz(method: CompressionMethod, arrays: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        let options = SimpleFileOptions::default().compression_method(method);
        archive.start_file(*name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn element(data_type: u32, bytes: &[u8]) -> Vec<u8> {
    let padding = vec![0; bytes.len().next_multiple_of(8) - bytes.len()];
    [&data_type.to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), bytes, &padding].concat()
}

/// `parts` is the real one, and perhaps the imaginary.
fn variable(
    name: &str,
    (class, data_type): (u32, u32),
    shape: [u32; 2],
    parts: &[&[u8]],
) -> Vec<u8> {
    let flags = u64::from(class) | if parts.len() == 2 { 0x800 } else { 0 };
    let mut fields = vec![
        element(6, &flags.to_le_bytes()),
        element(5, shape.map(u32::to_le_bytes).as_flattened()),
        element(1, name.as_bytes()),
    ];
    fields.extend(parts.iter().map(|part| element(data_type, part)));
    element(14, &fields.concat())
}

fn compressed(variable: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(variable).unwrap();
    let bytes = encoder.finish().unwrap();
    element(15, &bytes)[..8 + bytes.len()].into()
}

fn mat(variables: &[&[u8]]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").as_bytes(), &variables.concat()].concat()
}

pub fn samples() -> Vec<Sample> {
    let rows = frames(3, 1.0);
    let i8s = binary(&rows, |value| (value as i8).to_le_bytes());
    let i16s = binary(&rows, |value| (value as i16).to_le_bytes());
    let i32s = binary(&rows, |value| (value as i32).to_le_bytes());
    let doubles = |table: &Vec<Vec<f32>>| binary(table, |value| f64::from(value).to_le_bytes());
    let parts = transposed(&wrapped(&rows, 2));
    let [real, imaginary] = [0, 1].map(|part| doubles(&vec![parts[part].clone()]));

    let (array, other) = (npy("|i1", false, "(3, 20)", &i8s), npy("|i1", false, "(20,)", &[7; 20]));
    let (snr, bits) = (npy("<f8", false, "()", &[0; 8]), npy("|u1", false, "(20,)", &[1; 20]));
    let llr = variable("llr", DOUBLE, [20, 3], &[&doubles(&rows)]);
    let note = variable("note", TEXT, [1, 20], &[&[b'x'; 20]]);
    let rival = variable("rival", INT8, [20, 1], &[&[7; 20]]);
    let by_name = "--array llr";
    let (stored, deflated) = (CompressionMethod::Stored, CompressionMethod::Deflated);
    [
        ("npz", npz(stored, &[("arr_0.npy", &array)]), ""),
        (
            "npz of several",
            npz(deflated, &[("snr.npy", &snr), ("llr.npy", &array), ("bits.npy", &bits)]),
            "",
        ),
        ("npz by name", npz(stored, &[("rival.npy", &other), ("llr.npy", &array)]), by_name),
        ("mat", mat(&[&llr]), ""),
        ("mat compressed", mat(&[&compressed(&note), &compressed(&llr)]), ""),
        ("mat by name", mat(&[&rival, &llr]), by_name),
        ("mat rows", mat(&[&variable("x", DOUBLE, [3, 20], &[&doubles(&transposed(&rows))])]), ""),
        ("mat stored small", mat(&[&variable("x", DOUBLE_AS_INT16, [60, 1], &[&i16s])]), ""),
        ("mat int32", mat(&[&variable("x", INT32, [1, 60], &[&i32s])]), ""),
        ("mat complex", mat(&[&variable("x", DOUBLE, [10, 3], &[&real, &imaginary])]), ""),
        ("mat unsigned", mat(&[&variable("x", UINT8, [60, 1], &[&i8s])]), "--unsigned 8"),
    ]
    .map(|(name, bytes, flags)| Sample { name, bytes, flags, expected: rows.clone() })
    .into()
}

#[test]
fn several_arrays_that_fit_are_named() {
    let array = npy("|i1", false, "(20,)", &[7; 20]);
    let [first, second] = ["rx", "tx"].map(|name| variable(name, INT8, [20, 1], &[&[7; 20]]));
    let archive = npz(CompressionMethod::Stored, &[("rx.npy", &array), ("tx.npy", &array)]);
    for bytes in [archive, mat(&[&first, &second])] {
        assert_refused(&bytes, "", "several arrays fit: \"rx\", \"tx\"; choose one with --array");
        assert_refused(&bytes, "--array llr", "no array \"llr\", only \"rx\"");
        assert_refused(&bytes, "--length 21", "none of \"rx\", \"tx\" fits");
    }
}

/// A complex matrix of class double, 10 by 3, whose parts each have a data type and a width in bytes.
fn complex_mat(parts: [(u32, usize); 2], is_big_endian: bool) -> Vec<u8> {
    let ordered = |mut bytes: Vec<u8>| {
        if is_big_endian {
            bytes.reverse();
        }
        bytes
    };
    let numbers = |values: &[u32]| -> Vec<u8> {
        values.iter().flat_map(|value| ordered(value.to_le_bytes().into())).collect()
    };
    let field = |data_type: u32, bytes: Vec<u8>| {
        [numbers(&[data_type, bytes.len() as u32]), element(0, &bytes).split_off(8)].concat()
    };
    let mut fields =
        [field(6, numbers(&[0x806, 0])), field(5, numbers(&[10, 3])), field(1, b"x".into())]
            .concat();
    for ((data_type, width), values) in parts.into_iter().zip(complex_parts(parts)) {
        let stored = |value: f32| match data_type {
            7 => value.to_le_bytes().into(),
            9 => f64::from(value).to_le_bytes().into(),
            _ => (value as i64).to_le_bytes()[..width].into(),
        };
        fields.extend(field(data_type, values.into_iter().map(stored).flat_map(ordered).collect()));
    }
    let version_and_order = [vec![0, 1], b"IM".into()].map(ordered).concat();
    [&mat(&[])[..124], &version_and_order, &field(14, fields)].concat()
}

/// An unsigned type gets values up to 198, which would be negative if their byte were read as signed.
fn complex_parts(parts: [(u32, usize); 2]) -> Vec<Vec<f32>> {
    let mut values = transposed(&wrapped(&frames(3, 1.0), 2));
    for (values, _) in
        values.iter_mut().zip(parts).filter(|(_, part)| [2, 4, 6, 13].contains(&part.0))
    {
        values.iter_mut().for_each(|value| *value += 99.0);
    }
    values
}

#[test]
fn each_part_of_a_variable_may_be_stored_in_any_type_and_byte_order() {
    let types = [(1, 1), (2, 1), (3, 2), (4, 2), (5, 4), (6, 4), (7, 4), (9, 8), (12, 8), (13, 8)];
    for parts in types.into_iter().flat_map(|real| types.map(|imaginary| [real, imaginary])) {
        let expected = wrapped(&transposed(&complex_parts(parts)), 20);
        for is_big_endian in [false, true] {
            let found = read(complex_mat(parts, is_big_endian), "");
            assert_eq!(found.unwrap(), expected, "{parts:?}, big-endian: {is_big_endian}");
        }
    }
    assert_refused(complex_mat([(1, 1), (3, 1)], false), "", "damaged");
}

#[test]
fn version_4_is_named_whatever_it_holds() {
    let little: fn(u32) -> [u8; 4] = u32::to_le_bytes;
    for (kind, is_complex, bytes) in [(0, 0, little), (30, 1, little), (1010, 0, u32::to_be_bytes)]
    {
        let header = [kind, 20, 3, is_complex, 7].map(bytes).concat();
        let file = [&header[..], b"rx_llr\0", &[0x41; 480]].concat();
        for flags in ["--length 18", "--format mat", "--length 60"] {
            assert_refused(&file, flags, "a MAT-file of version 4; load it");
        }
    }
    // Raw integers can begin with the same numbers, but do not go on with a name.
    let integers = [0, 20, 3, 0, 7, -5].repeat(10).into_iter().flat_map(i32::to_le_bytes);
    assert_refused(integers.collect::<Vec<_>>(), "--length 60", "--format i32");
}

#[test]
fn other_versions_are_told_how_to_save_again() {
    assert_refused(format!("{:512}\u{89}HDF", "MATLAB 7.3 MAT-file"), "", "'-v7'");
    let sheet = npz(CompressionMethod::Deflated, &[("xl/workbook.xml", b"<workbook/>")]);
    assert_refused(sheet, "", ".xlsx");
}

#[test]
fn absurd_sizes_are_refused_from_the_header() {
    let zeros = vec![0; 1 << 20];
    let huge = variable("x", INT8, [20, 1 << 27], &[&zeros]);
    assert_refused(mat(&[&compressed(&huge)]), "", "only 4194304 values can be held");
    // The shape is modest, and the data claims to be long, or is.
    let mut lying = variable("x", INT8, [20, 1], &[&[7; 20]]);
    lying[60..64].copy_from_slice(&u32::MAX.to_le_bytes());
    for variable in [lying, compressed(&variable("x", INT8, [20, 1], &[&zeros]))] {
        assert_refused(mat(&[&variable]), "", "damaged");
    }
    for (shape, cause) in [("(20, 100000000000)", "can be held"), ("(20,)", "there is more")] {
        let array = npy("|i1", false, shape, &zeros);
        assert_refused(npz(CompressionMethod::Deflated, &[("x.npy", &array)]), "", cause);
    }
}

#[test]
fn no_archive_that_is_cut_short_passes_for_whole() {
    for Sample { name, bytes, flags, .. } in samples() {
        assert!((0..bytes.len()).all(|end| read(&bytes[..end], flags).is_err()), "{name}");
    }
}
