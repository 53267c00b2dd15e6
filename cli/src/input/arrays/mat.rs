//! MAT-files of version 5, which `save` writes with `-v6` and `-v7`.
//!
//! A variable can be huge, or be an object. So the reader goes from one variable's head to the next, and
//! inflates only those that fit the frames.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, ensure};
use flate2::read::ZlibDecoder;

use super::{choice::Choice, plan::Description, plan::Plan};
use crate::input::{frames::Frames, raw::Element, raw::Kind, settings::MAX_TABLE_VALUES};

/// Holds a variable's class, shape and name.
const HEAD_BYTES: u64 = 512;
const NOT_NUMBERS: &str = "it is no plain array; save the LLRs as a variable of their own";
const DAMAGED: &str = "the MAT-file is damaged or cut short";

// Data types and array classes, as "MAT-File Format" numbers them.
const COMPRESSED: u32 = 15;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const UNSIGNED: [u32; 4] = [9, 11, 13, 15];
const OPAQUE: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;

struct MatFile {
    is_big_endian: bool,
}

/// Version 4 has no signature, but opens with its type, its shape, and whether it is complex.
pub fn is_version_4(head: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|number| {
        let numbers: Vec<_> = head.as_chunks().0.iter().map(|&bytes| number(bytes)).collect();
        matches!(numbers[..], [0..=52 | 1000..=1052, (1..), (1..), 0 | 1, ..])
            && head.get(20).is_none_or(u8::is_ascii_alphabetic)
    })
}

pub fn read(source: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
    let mut header = [0; 128];
    source.read_exact(&mut header).context(DAMAGED)?;
    let file = MatFile { is_big_endian: header.ends_with(b"MI") };
    ensure!(file.is_big_endian || header.ends_with(b"IM"), "it is no MAT-file of version 5");
    let mut choice = Choice::new(frames.settings.array.as_deref());
    while !source.fill_buf()?.is_empty() {
        let mut tag = [0; 8];
        source.read_exact(&mut tag).context(DAMAGED)?;
        let size = file.number(&tag[4..]).into();
        // The inflater runs ahead as far as its input goes, which must not depend on how a pipe cuts it.
        let (mut stored, mut start) = (source.take(size), Vec::new());
        stored.by_ref().take(8 * HEAD_BYTES).read_to_end(&mut start)?;
        let mut content: Box<dyn Read> = match file.number(&tag) {
            COMPRESSED => Box::new(ZlibDecoder::new(start.chain(&mut stored))),
            _ => Box::new(tag.chain(&start[..]).chain(&mut stored)),
        };
        let mut head = Vec::new();
        content.by_ref().take(HEAD_BYTES).read_to_end(&mut head).ok().context(DAMAGED)?;
        let (name, array) = file.describe(&head).context(DAMAGED)?;
        // Objects keep their data in a variable without a name.
        if !name.is_empty() {
            choice.offer(&name, size, || {
                let plan @ Plan { count, .. } = array.context(NOT_NUMBERS)?.plan(frames)?;
                ensure!(count <= MAX_TABLE_VALUES, "only {MAX_TABLE_VALUES} values can be held");
                let mut rest = content.by_ref().take(8 * count as u64 + HEAD_BYTES);
                rest.read_to_end(&mut head).ok().context(DAMAGED)?;
                Ok((head, plan))
            });
        }
        drop(content);
        io::copy(&mut stored, &mut io::sink())?;
        ensure!(stored.limit() == 0, DAMAGED);
    }
    let (bytes, plan) = choice.finish()?;
    plan.push(&file.values(&bytes, plan.count).context(DAMAGED)?, frames)
}

impl MatFile {
    /// The first four of `bytes`.
    fn number(&self, bytes: &[u8]) -> u32 {
        let number = u32::from_le_bytes(*bytes.first_chunk().expect("callers check the length"));
        if self.is_big_endian { number.swap_bytes() } else { number }
    }

    /// Cuts the next field off `bytes`, and returns its data type and its contents. A field of up to
    /// four bytes shares eight with its tag.
    fn field<'b>(&self, bytes: &mut &'b [u8]) -> Option<(u32, &'b [u8])> {
        let tag = bytes.get(..8)?;
        let (start, size) = match self.number(tag) >> 16 {
            0 => (8, self.number(&tag[4..]) as usize),
            size => (4, size as usize),
        };
        let field = bytes.get(start..)?.get(..size)?;
        *bytes = bytes.get((start + size).next_multiple_of(8)..)?;
        Some((self.number(tag) & 0xFFFF, field))
    }

    /// The variable's name and, if it is numeric, its description.
    fn describe(&self, head: &[u8]) -> Option<(String, Option<Description>)> {
        let fields = &mut head.get(8..)?;
        let flags = self.number(self.field(fields)?.1.get(..8)?);
        let (class, parts) = (flags & 0xFF, 1 + usize::from(flags & COMPLEX_FLAG != 0));
        let shape = if class == OPAQUE { &[] } else { self.field(fields)?.1 };
        let shape = shape.chunks_exact(4).map(|length| self.number(length) as usize).collect();
        let is_unsigned = UNSIGNED.contains(&class);
        let array = Description { shape, is_column_major: true, parts, is_unsigned };
        let name = String::from_utf8_lossy(self.field(fields)?.1).into_owned();
        Some((name, NUMERIC.contains(&class).then_some(array)))
    }

    /// A variable's `count` values, with the parts of a complex number side by side.
    fn values(&self, mut bytes: &[u8], count: usize) -> Option<Vec<f64>> {
        let (_, mut fields) = self.field(&mut bytes).filter(|_| bytes.is_empty())?;
        // The flags, the shape and the name come first. Each part may then have any type that holds it.
        let parts: Vec<_> = std::iter::from_fn(|| self.field(&mut fields)).skip(3).collect();
        let mut values = vec![0.0; count];
        for (first, &(data_type, bytes)) in parts.iter().enumerate() {
            let fits = |element: &Element| bytes.len() * parts.len() == count * element.bytes;
            let element = self.element(data_type).filter(fits)?;
            let places = values.iter_mut().skip(first).step_by(parts.len());
            places.zip(element.values(bytes.into())).for_each(|(place, value)| *place = value);
        }
        (!parts.is_empty()).then_some(values)
    }

    fn element(&self, data_type: u32) -> Option<Element> {
        let (kind, bytes) = match data_type {
            1 | 3 | 5 => (Kind::Signed, 1 << (data_type / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (data_type / 2 - 1)),
            7 | 9 => (Kind::Float, if data_type == 7 { 4 } else { 8 }),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        Some(Element { kind, bytes, is_big_endian: self.is_big_endian })
    }
}
