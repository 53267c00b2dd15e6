//! MAT-files of version 5, which `save` writes with `-v6` and `-v7`.
//!
//! A variable can be huge, or be an object. So the reader goes from one variable's head to the next, and
//! inflates only those that fit the frames.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;

use super::{Choice, Description, Plan};
use crate::input::MAX_TABLE_VALUES;
use crate::input::frames::Frames;
use crate::input::raw::{Element, Kind};

const FILE_HEADER_BYTES: usize = 128;
/// Holds a variable's class, shape and name.
const HEAD_BYTES: u64 = 512;
const DAMAGED: &str = "the MAT-file is damaged or cut short";

// Data types and array classes, as "MAT-File Format" numbers them.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const UNSIGNED: [u32; 4] = [9, 11, 13, 15];
const OPAQUE: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
/// The flags, the shape and the name come before a variable's numbers.
const FIELDS_BEFORE_NUMBERS: usize = 3;

struct FileHeader([u8; FILE_HEADER_BYTES]);

/// The inflater runs ahead as far as its input goes. This makes it meet damage at the same point,
/// however a pipe cuts the bytes.
struct FullReads<R>(R);

impl<R: Read> Read for FullReads<R> {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let mut next = self.0.by_ref().take(buffer.len() as u64);
        io::copy(&mut next, &mut buffer).map(|count| count as usize)
    }
}

/// An uncompressed variable, as far as it has been read.
struct Variable {
    bytes: Vec<u8>,
    class: u32,
    description: Description,
}

/// Version 4 has no signature. It opens with five 32-bit numbers, in either byte order, and a name.
pub(in crate::input) fn is_version_4(head: &[u8]) -> bool {
    let (numbers, name) = head.split_at(head.len().min(20));
    [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|number| {
        let numbers: Vec<_> = numbers.as_chunks().0.iter().map(|&bytes| number(bytes)).collect();
        let [kind, (1..), (1..), 0 | 1, ref name_bytes @ ..] = numbers[..] else { return false };
        // The digits of `kind` are the machine, a zero, the type of number, and the type of matrix.
        matches!([kind / 1000, kind / 100 % 10, kind / 10 % 10, kind % 10], [0..=4, 0, 0..=5, 0..=2])
            // The head of a file of short frames ends before the name does.
            && name_bytes.first().is_none_or(|&bytes| {
                let is_right = |(place, &byte): (u32, &u8)| match place == bytes {
                    true => byte == 0,
                    false => byte.is_ascii_alphanumeric() || byte == b'_',
                };
                (2..=64).contains(&bytes) && (1..=bytes).zip(name).all(is_right)
            })
    })
}

pub(in crate::input) fn read(source: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
    let mut file = FileHeader([0; FILE_HEADER_BYTES]);
    source.read_exact(&mut file.0).context(DAMAGED)?;
    ensure!(file.0.ends_with(b"IM") || file.0.ends_with(b"MI"), "it is no MAT-file of version 5");

    let mut choice = Choice::new(frames.settings.array);
    while !source.fill_buf()?.is_empty() {
        let mut tag = [0; 8];
        source.read_exact(&mut tag).context(DAMAGED)?;
        let size = file.number(&tag[4..]).into();
        let mut stored = source.take(size);
        let mut content: Box<dyn Read> = match file.number(&tag) {
            COMPRESSED => Box::new(ZlibDecoder::new(FullReads(&mut stored))),
            _ => Box::new(tag.chain(&mut stored)),
        };
        let mut head = Vec::new();
        content.by_ref().take(HEAD_BYTES).read_to_end(&mut head).ok().context(DAMAGED)?;
        let (name, variable) = file.describe(head).context(DAMAGED)?;
        // Objects keep their data in a variable without a name.
        if !name.is_empty() {
            choice.offer(&name, size, || variable.load(&mut content, frames));
        }
        drop(content);
        io::copy(&mut stored, &mut io::sink())?;
        ensure!(stored.limit() == 0, DAMAGED);
    }
    let (variable, plan) = choice.finish()?;
    let values = file.values(&variable, plan.count / plan.parts).context(DAMAGED)?;
    plan.follow(frames, |on_value| values.into_iter().try_for_each(on_value))
}

impl Variable {
    /// Reads the rest, if the variable fits the frames.
    fn load(mut self, rest: &mut dyn Read, frames: &Frames) -> Result<(Self, Plan)> {
        if !NUMERIC.contains(&self.class) {
            bail!("it is no plain array of numbers; save the LLRs as a variable of their own");
        }
        let plan = self.description.plan(frames)?;
        let count = plan.count;
        ensure!(
            count <= MAX_TABLE_VALUES,
            "its {count} values are more than the {MAX_TABLE_VALUES} that can be held; \
             write them with fwrite"
        );
        let most_bytes = 8 * count as u64 + HEAD_BYTES;
        rest.take(most_bytes).read_to_end(&mut self.bytes).ok().context(DAMAGED)?;
        Ok((self, plan))
    }
}

impl FileHeader {
    fn is_big_endian(&self) -> bool {
        self.0.ends_with(b"MI")
    }

    /// The first four of `bytes`.
    fn number(&self, bytes: &[u8]) -> u32 {
        let number = u32::from_le_bytes(*bytes.first_chunk().expect("callers check the length"));
        if self.is_big_endian() { number.swap_bytes() } else { number }
    }

    /// Cuts the next field off `bytes`, and returns its data type and its contents. A field of up to
    /// four bytes shares eight with its tag.
    fn typed_field<'b>(&self, bytes: &mut &'b [u8]) -> Option<(u32, &'b [u8])> {
        let tag = bytes.get(..8)?;
        let (start, size) = match self.number(tag) >> 16 {
            0 => (8, self.number(&tag[4..]) as usize),
            size => (4, size as usize),
        };
        let field = bytes.get(start..)?.get(..size)?;
        *bytes = bytes.get((start + size).next_multiple_of(8)..)?;
        Some((self.number(tag) & 0xFFFF, field))
    }

    fn field<'b>(&self, bytes: &mut &'b [u8]) -> Option<&'b [u8]> {
        self.typed_field(bytes).map(|(_, field)| field)
    }

    fn describe(&self, head: Vec<u8>) -> Option<(String, Variable)> {
        let fields = &mut head.get(8..)?;
        let flags = self.number(self.field(fields)?.get(..8)?);
        let class = flags & 0xFF;
        let shape = if class == OPAQUE { &[] } else { self.field(fields)? };
        let name = String::from_utf8_lossy(self.field(fields)?).into_owned();
        let description = Description {
            shape: shape.chunks_exact(4).map(|length| self.number(length) as usize).collect(),
            is_column_major: true,
            is_complex: flags & COMPLEX_FLAG != 0,
            unsigned_type: UNSIGNED
                .iter()
                .position(|&one| one == class)
                .map(|at| format!("uint{}", 8 << at)),
        };
        Some((name, Variable { bytes: head, class, description }))
    }

    /// The variable's `count` elements, with the parts of a complex number side by side.
    fn values(&self, variable: &Variable, count: usize) -> Option<Vec<f64>> {
        let rest = &mut &variable.bytes[..];
        let Some((MATRIX, mut fields)) = self.typed_field(rest).filter(|_| rest.is_empty()) else {
            return None;
        };
        (0..FIELDS_BEFORE_NUMBERS).try_for_each(|_| self.field(&mut fields).map(drop))?;
        // A writer may store each part in any type that holds its values, whatever the variable's class.
        let mut parts = Vec::new();
        for _ in 0..=u8::from(variable.description.is_complex) {
            let (data_type, bytes) = self.typed_field(&mut fields)?;
            let element = self.element(data_type).filter(|one| bytes.len() == count * one.bytes)?;
            parts.push((element, bytes));
        }
        let parts_at = |at: usize| {
            parts.iter().map(move |(one, bytes)| one.value(&bytes[at * one.bytes..][..one.bytes]))
        };
        Some((0..count).flat_map(parts_at).collect())
    }

    fn element(&self, data_type: u32) -> Option<Element> {
        let (kind, bytes) = match data_type {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        Some(Element { kind, bytes, is_big_endian: self.is_big_endian() })
    }
}
