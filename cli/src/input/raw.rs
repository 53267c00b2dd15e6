//! Numbers in binary.

use std::io::BufRead;

use anyhow::{Result, ensure};

/// A type of number.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub bytes: usize,
    pub is_float: bool,
    pub is_big_endian: bool,
}

impl Element {
    pub(super) const I8: Self = Self { bytes: 1, is_float: false, is_big_endian: false };
    pub(super) const I16: Self = Self { bytes: 2, ..Self::I8 };
    pub(super) const F32: Self = Self { bytes: 4, is_float: true, ..Self::I8 };

    /// The value of a number that fills the top bytes of `word`.
    fn value(self, word: u64) -> f32 {
        match (self.is_float, self.bytes) {
            (true, 4) => f32::from_bits((word >> 32) as u32),
            (true, _) => f64::from_bits(word) as f32,
            (false, bytes) => (word as i64 >> (64 - 8 * bytes)) as f32,
        }
    }
}

/// Reads to the end of `source`.
pub(super) fn read(
    source: &mut dyn BufRead,
    element: Element,
    mut on_value: impl FnMut(f32) -> Result<()>,
) -> Result<()> {
    let (mut word, mut filled, mut total) = (0_u64, 0, 0);
    while let bytes @ [_, ..] = source.fill_buf()? {
        for &byte in bytes {
            let place = if element.is_big_endian { 7 - filled } else { 8 - element.bytes + filled };
            word |= u64::from(byte) << (8 * place);
            filled += 1;
            if filled == element.bytes {
                on_value(element.value(word))?;
                (word, filled) = (0, 0);
            }
        }
        let count = bytes.len();
        source.consume(count);
        total += count;
    }
    ensure!(filled == 0, "{total} bytes do not fill whole numbers of {} bytes", element.bytes);
    Ok(())
}
