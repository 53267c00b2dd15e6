//! `.npz` and `.mat` files, written here from their formats' descriptions.

use std::io::{Cursor, Write};

use flate2::write::ZlibEncoder;
use nrpolar_cli::input::{Meaning, Settings};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::reading::assert_refused;
use crate::samples::{SETTINGS, Sample, binary, frames, npy, read, transposed, wrapped};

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
    let by_name = Settings { array: Some("llr"), ..SETTINGS };
    let (stored, deflated) = (CompressionMethod::Stored, CompressionMethod::Deflated);
    [
        ("npz", npz(stored, &[("arr_0.npy", &array)]), SETTINGS),
        (
            "npz of several",
            npz(deflated, &[("snr.npy", &snr), ("llr.npy", &array), ("bits.npy", &bits)]),
            SETTINGS,
        ),
        ("npz by name", npz(stored, &[("rival.npy", &other), ("llr.npy", &array)]), by_name),
        ("mat", mat(&[&llr]), SETTINGS),
        ("mat compressed", mat(&[&compressed(&note), &compressed(&llr)]), SETTINGS),
        ("mat by name", mat(&[&rival, &llr]), by_name),
        (
            "mat rows",
            mat(&[&variable("x", DOUBLE, [3, 20], &[&doubles(&transposed(&rows))])]),
            SETTINGS,
        ),
        ("mat stored small", mat(&[&variable("x", DOUBLE_AS_INT16, [60, 1], &[&i16s])]), SETTINGS),
        ("mat int32", mat(&[&variable("x", INT32, [1, 60], &[&i32s])]), SETTINGS),
        ("mat complex", mat(&[&variable("x", DOUBLE, [10, 3], &[&real, &imaginary])]), SETTINGS),
        (
            "mat unsigned",
            mat(&[&variable("x", UINT8, [60, 1], &[&i8s])]),
            Settings { meaning: Meaning::Unsigned(8), ..SETTINGS },
        ),
    ]
    .map(|(name, bytes, settings)| Sample { name, bytes, settings, expected: rows.clone() })
    .into()
}

#[test]
fn several_arrays_that_fit_are_named() {
    let array = npy("|i1", false, "(20,)", &[7; 20]);
    let [first, second] = ["rx", "tx"].map(|name| variable(name, INT8, [20, 1], &[&[7; 20]]));
    let archive = npz(CompressionMethod::Stored, &[("rx.npy", &array), ("tx.npy", &array)]);
    for bytes in [archive, mat(&[&first, &second])] {
        assert_refused(
            &bytes,
            SETTINGS,
            "several arrays fit: \"rx\", \"tx\"; choose one with --array",
        );
        assert_refused(
            &bytes,
            Settings { array: Some("llr"), ..SETTINGS },
            "no array \"llr\", only \"rx\"",
        );
        assert_refused(
            &bytes,
            Settings { frame_length: 21, ..SETTINGS },
            "none of \"rx\", \"tx\" fits",
        );
    }
}

#[test]
fn other_versions_are_told_how_to_save_again() {
    assert_refused(format!("{:512}\u{89}HDF", "MATLAB 7.3 MAT-file"), SETTINGS, "'-v7'");
    let sheet = npz(CompressionMethod::Deflated, &[("xl/workbook.xml", b"<workbook/>")]);
    assert_refused(sheet, SETTINGS, ".xlsx");
}

#[test]
fn absurd_sizes_are_refused_from_the_header() {
    let zeros = vec![0; 1 << 20];
    let huge = variable("x", INT8, [20, 1 << 27], &[&zeros]);
    assert_refused(mat(&[&compressed(&huge)]), SETTINGS, "more than the 4194304 that can be held");
    // The shape is modest, and the data claims to be long, or is.
    let mut lying = variable("x", INT8, [20, 1], &[&[7; 20]]);
    lying[60..64].copy_from_slice(&u32::MAX.to_le_bytes());
    for variable in [lying, compressed(&variable("x", INT8, [20, 1], &[&zeros]))] {
        assert_refused(mat(&[&variable]), SETTINGS, "damaged");
    }
    for (shape, cause) in [("(20, 100000000000)", "that can be held"), ("(20,)", "there is more")] {
        let array = npy("|i1", false, shape, &zeros);
        assert_refused(npz(CompressionMethod::Deflated, &[("x.npy", &array)]), SETTINGS, cause);
    }
}

#[test]
fn no_archive_that_is_cut_short_passes_for_whole() {
    for Sample { name, bytes, settings, .. } in samples() {
        assert!((0..bytes.len()).all(|end| read(&bytes[..end], settings).is_err()), "{name}");
    }
}
