//! Numbers in binary.

use std::io::BufRead;

use anyhow::{Result, ensure};

use super::settings::Format::{self, F32, F64, I8, I16, I32};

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

    #[inline]
    pub(super) fn value(self, bytes: &[u8]) -> f64 {
        let bits: u64 = match *bytes {
            [a] => a.into(),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            _ => u64::from_le_bytes(bytes.try_into().expect("no other width exists")),
        };
        let unused = 64 - 8 * self.bytes;
        let bits = if self.is_big_endian { bits.swap_bytes() >> unused } else { bits };
        match self.kind {
            Kind::Signed => ((bits << unused) as i64 >> unused) as f64,
            Kind::Unsigned => bits as f64,
            Kind::Float if self.bytes == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
        }
    }

    /// Hands on each number of `source` as soon as its bytes are there.
    pub(super) fn read(
        self,
        source: &mut dyn BufRead,
        mut on_value: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        let (mut held, mut total, width) = (Vec::new(), 0, self.bytes);
        while let bytes @ [_, ..] = source.fill_buf()? {
            let count = bytes.len();
            held.extend_from_slice(bytes);
            source.consume(count);
            total += count;
            held.chunks_exact(width).try_for_each(|number| on_value(self.value(number)))?;
            held.drain(..held.len() - total % width);
        }
        ensure!(held.is_empty(), "{total} bytes do not fill whole numbers of {width} bytes");
        Ok(())
    }
}
