//! Numbers in binary.

use std::io::BufRead;

use anyhow::{Result, ensure};

use super::settings::Format::{self, F32, F64, I8, I16, I32};

type OnValues<'a> = &'a mut dyn FnMut(&[f64]) -> Result<()>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// A type of number, of 1, 2, 4 or 8 bytes.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub kind: Kind,
    pub bytes: usize,
    pub is_big_endian: bool,
}

impl Element {
    /// That of a raw format.
    pub(super) fn of(format: Format) -> Option<Self> {
        let at = [I8, I16, I32, F32, F64].iter().position(|&raw| raw == format)?;
        let kind = if matches!(format, F32 | F64) { Kind::Float } else { Kind::Signed };
        Some(Self { kind, bytes: [1, 2, 4, 4, 8][at], is_big_endian: false })
    }

    pub(super) fn values(self, mut bytes: Vec<u8>) -> Vec<f64> {
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.bytes).for_each(<[u8]>::reverse);
        }
        match (self.kind, self.bytes) {
            (Kind::Float, 4) => each(&bytes, |one| f32::from_le_bytes(one).into()),
            (Kind::Float, _) => each(&bytes, f64::from_le_bytes),
            (Kind::Signed, 1) => each(&bytes, |one| i8::from_le_bytes(one).into()),
            (Kind::Signed, 2) => each(&bytes, |one| i16::from_le_bytes(one).into()),
            (Kind::Signed, 4) => each(&bytes, |one| i32::from_le_bytes(one).into()),
            (Kind::Signed, _) => each(&bytes, |one| i64::from_le_bytes(one) as f64),
            (Kind::Unsigned, width) => bytes.chunks_exact(width).map(unsigned).collect(),
        }
    }

    /// Hands on the numbers of `source` as soon as their bytes are there.
    pub(super) fn read(self, source: &mut dyn BufRead, on_values: OnValues) -> Result<()> {
        let (mut held, mut total, width) = (Vec::new(), 0, self.bytes);
        while let bytes @ [_, ..] = source.fill_buf()? {
            let (mut whole, count) = ([&held, bytes].concat(), bytes.len());
            source.consume(count);
            total += count;
            held = whole.split_off(whole.len() - total % width);
            on_values(&self.values(whole))?;
        }
        ensure!(held.is_empty(), "{total} bytes do not fill whole numbers of {width} bytes");
        Ok(())
    }
}

fn each<const N: usize>(bytes: &[u8], value: impl Fn([u8; N]) -> f64) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(value).collect()
}

pub(super) fn unsigned(bytes: &[u8]) -> f64 {
    bytes.iter().rfold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte))
}
