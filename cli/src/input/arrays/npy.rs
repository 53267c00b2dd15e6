//! NumPy's `.npy` files. `npyz` reads the header, and the values stream as raw numbers.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, Endianness, NpyHeader, TypeChar};

use super::{Description, Plan};
use crate::input::frames::Frames;
use crate::input::quoted;
use crate::input::raw::{Element, Kind, Unpacker};

pub(in crate::input) const SIGNATURE: &[u8] = b"\x93NUMPY";
/// NumPy's own limit.
const MAX_HEADER_BYTES: usize = 10_000;
const NOT_PLAIN: &str = "the .npy header is not that of a plain array";

/// An array whose header has been read, and fits the frames.
pub(super) struct Array {
    element: Element,
    plan: Plan,
}

pub(in crate::input) fn read(source: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
    Array::open(source, frames)?.read(source, frames)
}

impl Array {
    pub(super) fn open(source: &mut dyn Read, frames: &Frames) -> Result<Self> {
        let header =
            NpyHeader::from_reader(&bounded_header(source)?[..]).ok().context(NOT_PLAIN)?;
        let DType::Plain(number) = header.dtype() else { bail!(NOT_PLAIN) };
        let (kind, bytes) = match (number.type_char(), number.size_field() as usize) {
            (TypeChar::Int, bytes) => (Kind::Signed, bytes),
            (TypeChar::Uint | TypeChar::Bool, bytes) => (Kind::Unsigned, bytes),
            (TypeChar::Float, bytes @ (4 | 8)) => (Kind::Float, bytes),
            (TypeChar::Complex, bytes @ (8 | 16)) => (Kind::Float, bytes / 2),
            _ => bail!(
                "the array's type is {}; save it as integers, float32, float64 or complex",
                quoted(&number.to_string())
            ),
        };
        let description = Description {
            shape: header.shape().iter().map(|&length| length as usize).collect(),
            is_column_major: header.order() == npyz::Order::Fortran,
            is_complex: number.type_char() == TypeChar::Complex,
            unsigned_type: (kind == Kind::Unsigned).then(|| number.to_string()),
        };
        let is_big_endian = number.endianness() == Endianness::Big;
        Ok(Self {
            element: Element { kind, bytes, is_big_endian },
            plan: description.plan(frames)?,
        })
    }

    pub(super) fn read(&self, values: &mut dyn BufRead, frames: &mut Frames) -> Result<()> {
        self.plan
            .follow(frames, |on_value| Unpacker::new(self.element).read(values, on_value).map(drop))
    }
}

/// The header's bytes, if `npyz` can be trusted with them: it allocates what the length claims, takes
/// exponential time over nested brackets, and multiplies the shape without a check.
fn bounded_header(source: &mut dyn Read) -> Result<Vec<u8>> {
    let mut take = |count: usize| {
        let mut bytes = vec![0; count];
        source.read_exact(&mut bytes).map(|()| bytes).context("the .npy header is cut short")
    };
    let start = take(SIGNATURE.len() + 2)?;
    let length_bytes = match start.strip_prefix(SIGNATURE) {
        Some([1, _]) => take(2)?,
        Some([2 | 3, _]) => take(4)?,
        Some([major, ..]) => bail!("version {major} of .npy is unknown"),
        _ => bail!("it does not begin as a .npy file does"),
    };
    let length = length_bytes.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
    ensure!(length <= MAX_HEADER_BYTES, "a .npy header of {length} bytes is too long");
    let mut text = take(length)?;
    blank_python_2_marks(&mut text);

    // A plain array has the braces of its dictionary and the parentheses of its shape.
    ensure!(text.iter().filter(|byte| b"([{".contains(byte)).count() <= 2, NOT_PLAIN);
    let shape = String::from_utf8_lossy(&text);
    let shape = shape.split(['(', '[', ')', ']']).nth(1).context(NOT_PLAIN)?;
    let mut elements = 1_usize;
    for length in shape.split(',').map(str::trim).filter(|length| !length.is_empty()) {
        let length: usize = length.parse().context("the array's shape")?;
        let product = elements.checked_mul(length.max(1));
        elements = product.context("the array's shape is impossibly large")?;
    }
    Ok([start, length_bytes, text].concat())
}

/// Python 2 writes a long integer as `128L` and a Unicode string as `u'descr'`. NumPy still reads both.
fn blank_python_2_marks(header: &mut [u8]) {
    for at in 1..header.len() {
        match [header[at - 1], header[at]] {
            [b'0'..=b'9', b'L' | b'l'] => header[at] = b' ',
            [b'u', b'\''] => header[at - 1] = b' ',
            _ => {}
        }
    }
}
