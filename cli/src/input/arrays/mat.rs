//! MAT-files of version 5, which `save` writes with `-v6` and `-v7`.
//!
//! `matfile` reads the numbers. Given a whole file it would inflate every variable, however large, and
//! fail at the first string or object. So this walks from one variable's head to the next, and hands
//! it only those that fit.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::{Choice, Description, Plan};
use crate::input::MAX_TABLE_VALUES;
use crate::input::frames::Frames;

const FILE_HEADER_BYTES: usize = 128;
/// Holds a variable's class, shape and name.
const HEAD_BYTES: u64 = 512;
const DAMAGED: &str = "the MAT-file is damaged or cut short";

// Data types and array classes, as "MAT-File Format" numbers them.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const DOUBLE: u32 = 6;
const INT8: u32 = 8;
const NUMERIC: std::ops::RangeInclusive<u32> = DOUBLE..=15;
const UNSIGNED: [u32; 4] = [9, 11, 13, 15];
const OPAQUE: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
/// Where the word with the class lies in a variable, behind two tags.
const CLASS_OFFSET: usize = 16;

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

pub(in crate::input) fn read(source: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
    let mut file = FileHeader([0; FILE_HEADER_BYTES]);
    source.read_exact(&mut file.0).context(DAMAGED)?;
    ensure!(file.0.ends_with(b"IM") || file.0.ends_with(b"MI"), "it is no MAT-file of version 5");

    let mut choice = Choice::new(frames.settings.array);
    while !source.fill_buf()?.is_empty() {
        let mut tag = [0; 8];
        source.read_exact(&mut tag).context(DAMAGED)?;
        let size = file.word(&tag[4..]).into();
        let mut stored = source.take(size);
        let mut content: Box<dyn Read> = match file.word(&tag) {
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
    let values = file.values(variable).context(DAMAGED)?;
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
    fn word(&self, bytes: &[u8]) -> u32 {
        let word = u32::from_le_bytes(*bytes.first_chunk().expect("callers check the length"));
        if self.is_big_endian() { word.swap_bytes() } else { word }
    }

    /// Cuts the next field off `bytes`. One of up to four bytes shares eight with its tag.
    fn field<'b>(&self, bytes: &mut &'b [u8]) -> Option<&'b [u8]> {
        let tag = bytes.get(..8)?;
        let (start, size) = match self.word(tag) >> 16 {
            0 => (8, self.word(&tag[4..]) as usize),
            size => (4, size as usize),
        };
        let field = bytes.get(start..)?.get(..size)?;
        *bytes = bytes.get((start + size).next_multiple_of(8)..)?;
        Some(field)
    }

    fn describe(&self, head: Vec<u8>) -> Option<(String, Variable)> {
        let fields = &mut head.get(8..)?;
        let flags = self.word(self.field(fields)?.get(..8)?);
        let class = flags & 0xFF;
        let shape = if class == OPAQUE { &[] } else { self.field(fields)? };
        let name = String::from_utf8_lossy(self.field(fields)?).into_owned();
        let description = Description {
            shape: shape.chunks_exact(4).map(|length| self.word(length) as usize).collect(),
            is_column_major: true,
            is_complex: flags & COMPLEX_FLAG != 0,
            unsigned_type: UNSIGNED
                .iter()
                .position(|&one| one == class)
                .map(|at| format!("uint{}", 8 << at)),
        };
        Some((name, Variable { bytes: head, class, description }))
    }

    /// With the parts of a complex number side by side.
    fn values(&self, Variable { mut bytes, class, .. }: Variable) -> Option<Vec<f64>> {
        // `matfile` computes with a field's size before it has checked it, and prints what it skips.
        let mut rest = &bytes[..];
        let mut fields =
            self.field(&mut rest).filter(|_| self.word(&bytes) == MATRIX && rest.is_empty())?;
        while !fields.is_empty() {
            self.field(&mut fields)?;
        }
        // `matfile` refuses class int32, and doubles stored as bytes. The class does not change a value.
        let file = [class, DOUBLE, INT8].into_iter().find_map(|class| {
            bytes[CLASS_OFFSET + if self.is_big_endian() { 3 } else { 0 }] = class as u8;
            let file = MatFile::parse(self.0.chain(&bytes[..])).ok()?;
            (file.arrays().len() == 1).then_some(file)
        })?;
        macro_rules! interleave {
            ($($class:ident)*) => {
                match file.arrays()[0].data() {
                    $(NumericData::$class { real, imag } => (0..real.len())
                        .flat_map(|at| [real].into_iter().chain(imag).map(move |part| part[at] as f64))
                        .collect(),)*
                }
            };
        }
        Some(interleave!(Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double))
    }
}
