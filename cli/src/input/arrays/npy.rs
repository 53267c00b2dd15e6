//! NumPy's `.npy` files. `npyz` reads the header, and the values stream as raw numbers.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, Endianness, NpyHeader, TypeChar};

use super::plan::{Description, Plan};
use crate::input::{frames::Frames, message::quoted, raw::Element, raw::Kind, raw::unsigned};

/// NumPy's own limit.
const MAX_HEADER_BYTES: usize = 10_000;
const NOT_PLAIN: &str = "the .npy header is not that of a plain array";

pub fn read(source: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
    let (element, plan @ Plan { count, .. }) = open(source, frames)?;
    let (mut found, mut table) = (0, Vec::new());
    element.read(source, &mut |values| {
        let within = &values[..values.len().min(count - found)];
        found += values.len();
        table.extend(plan.transposed_width.iter().flat_map(|_| within));
        frames.extend(if table.is_empty() { within } else { &[] })?;
        (found <= count).then_some(()).context("there is more after the array's values")
    })?;
    ensure!(found == count, "the array is cut short: it has {found} of {count} values");
    plan.push(&table, frames)
}

/// Reads the header. Fails if the array does not fit the frames.
pub(super) fn open(source: &mut dyn Read, frames: &mut Frames) -> Result<(Element, Plan)> {
    let header = NpyHeader::from_reader(&bounded_header(source)?[..]).ok().context(NOT_PLAIN)?;
    let DType::Plain(number) = header.dtype() else { bail!(NOT_PLAIN) };
    let (kind, bytes, parts) = match (number.type_char(), number.size_field() as usize) {
        (TypeChar::Int, bytes) => (Kind::Signed, bytes, 1),
        (TypeChar::Uint | TypeChar::Bool, bytes) => (Kind::Unsigned, bytes, 1),
        (TypeChar::Float, bytes @ (4 | 8)) => (Kind::Float, bytes, 1),
        (TypeChar::Complex, bytes @ (8 | 16)) => (Kind::Float, bytes / 2, 2),
        _ => bail!("its type is {}; save it as float32", quoted(&number.to_string())),
    };
    let shape = header.shape().iter().map(|&length| length as usize).collect();
    let is_column_major = header.order() == npyz::Order::Fortran;
    let array = Description { shape, is_column_major, parts, is_unsigned: kind == Kind::Unsigned };
    let is_big_endian = number.endianness() == Endianness::Big;
    Ok((Element { kind, bytes, is_big_endian }, array.plan(frames)?))
}

/// The header's bytes, if `npyz` can be trusted with them: it allocates what the length claims, takes
/// exponential time over nested brackets, and multiplies the shape without a check.
fn bounded_header(source: &mut dyn Read) -> Result<Vec<u8>> {
    let mut take = |count: usize| {
        let mut bytes = vec![0; count];
        source.read_exact(&mut bytes).map(|()| bytes).context("the .npy header is cut short")
    };
    // The signature's six bytes, and the version.
    let start = take(8)?;
    let length_bytes = take(if start[6] == 1 { 2 } else { 4 })?;
    let length = unsigned(&length_bytes) as usize;
    ensure!(length <= MAX_HEADER_BYTES, "the .npy header is too long, or it is no .npy file");
    let mut text = take(length)?;
    // Python 2 writes a long integer as `128L` and a Unicode string as `u'descr'`.
    for at in 1..text.len() {
        if let [b'0'..=b'9', mark @ b'L'] | [mark @ b'u', b'\''] = &mut text[at - 1..=at] {
            *mark = b' ';
        }
    }
    // A plain array has the braces of its dictionary and the parentheses of its shape.
    ensure!(text.iter().filter(|byte| b"([{".contains(byte)).count() <= 2, NOT_PLAIN);
    let shape = String::from_utf8_lossy(&text);
    let shape = shape.split(['(', '[', ')', ']']).nth(1).context(NOT_PLAIN)?;
    let mut lengths = shape.split(',').map(str::trim).filter(|length| !length.is_empty());
    let times = |all: usize, one: &str| all.checked_mul(one.parse::<usize>().ok()?.max(1));
    lengths.try_fold(1, times).context("the array's shape is damaged or impossibly large")?;
    Ok([start, length_bytes, text].concat())
}
