//! NumPy's `.npy` files.
//!
//! The header is a Python literal, but that of a plain array has three flat fields. Picking them out
//! takes bounded time and memory on any input, which a parser of the whole language would not.

use std::io::BufRead;

use anyhow::{Context, Result, bail, ensure};

use super::raw::{self, Element};
use super::{Frames, MAX_TABLE_VALUES, Order};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy's own limit.
const MAX_HEADER_BYTES: usize = 10_000;

struct Header {
    element: Element,
    is_fortran_order: bool,
    /// Without the dimensions of length 1.
    shape: Vec<usize>,
}

pub(super) fn read(
    source: &mut dyn BufRead,
    order: Option<Order>,
    frames: &mut Frames,
) -> Result<()> {
    let Header { element, is_fortran_order, shape } = read_header(source)?;
    let count = shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length));
    let count = count.context("the array's shape is impossibly large")?;
    frames.check_count(count)?;

    // The length of the stored rows, if the frames run across them.
    let transposed_width = match shape[..] {
        [] | [_] => None,
        [rows, columns] => {
            let is_by_column = choose_order(rows, columns, order, frames)? == Order::Columns;
            let stored_width = if is_fortran_order { rows } else { columns };
            (is_by_column != is_fortran_order).then_some(stored_width)
        }
        [.., last]
            if last == frames.length && !is_fortran_order && order != Some(Order::Columns) =>
        {
            None
        }
        _ => bail!("the array's shape is {shape:?}; reshape it to (frames, {})", frames.length),
    };
    ensure!(
        transposed_width.is_none() || count <= MAX_TABLE_VALUES,
        "the frames are interleaved, and {count} values are more than the {MAX_TABLE_VALUES} that \
         can be held; save a C-ordered array with a frame a row"
    );

    let (mut table, mut found) = (Vec::new(), 0);
    raw::read(source, element, |llr| {
        found += 1;
        ensure!(found <= count, "there is more after the array's {count} values");
        if transposed_width.is_none() {
            return frames.push(llr);
        }
        table.push(llr);
        Ok(())
    })?;
    ensure!(found == count, "the array is cut short: it has {found} of {count} values");
    match transposed_width {
        Some(width) if count > 0 => frames.push_transposed(&table, width),
        _ => Ok(()),
    }
}

fn choose_order(
    rows: usize,
    columns: usize,
    order: Option<Order>,
    frames: &mut Frames,
) -> Result<Order> {
    let length = frames.length;
    Ok(match order {
        Some(order) => order,
        None if columns == length && rows == length => {
            let assumption = "the square array was read as a frame a row; see --order columns";
            frames.assumptions.push(assumption.into());
            Order::Rows
        }
        None if columns == length => Order::Rows,
        None if rows == length => Order::Columns,
        None => bail!(
            "the array is {rows} by {columns}, but a frame has {length} LLRs; --order reads it anyway"
        ),
    })
}

fn read_header(source: &mut dyn BufRead) -> Result<Header> {
    let mut take = |count: usize| {
        let mut bytes = vec![0; count];
        source.read_exact(&mut bytes).map(|()| bytes).context("the .npy header is cut short")
    };
    let length_bytes = match take(MAGIC.len() + 2)?.strip_prefix(MAGIC) {
        Some([1, _]) => 2,
        Some([2 | 3, _]) => 4,
        Some([major, ..]) => bail!("version {major} of .npy is unknown"),
        _ => bail!("it does not begin as a .npy file does"),
    };
    let length = take(length_bytes)?.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
    ensure!(length <= MAX_HEADER_BYTES, "a .npy header of {length} bytes is too long");
    let mut text = String::from_utf8_lossy(&take(length)?).replace('"', "'");
    text.retain(|character| !character.is_whitespace());

    let field = |start: &str, ends: &[char]| {
        let value = text.split_once(start).and_then(|(_, rest)| rest.split_once(ends));
        value.map(|(value, _)| value).context("the .npy header is not that of a plain array")
    };
    let lengths = field("'shape':(", &[')'])?.split_terminator(',').map(str::parse);
    let mut shape: Vec<_> = lengths.collect::<Result<_, _>>().context("the array's shape")?;
    shape.retain(|&length| length != 1);
    let is_fortran_order = match field("'fortran_order':", &[',', '}'])? {
        "True" => true,
        "False" => false,
        other => bail!("the array's fortran_order is {other:?}"),
    };
    Ok(Header { element: element(field("'descr':'", &['\''])?)?, is_fortran_order, shape })
}

fn element(description: &str) -> Result<Element> {
    let (is_float, bytes) = match description.trim_start_matches(['<', '>', '|', '=']) {
        "i1" => (false, 1),
        "i2" => (false, 2),
        "i4" => (false, 4),
        "i8" => (false, 8),
        "f4" => (true, 4),
        "f8" => (true, 8),
        _ => bail!(
            "the array's type is {description:?}; LLRs are signed integers, float32 or float64"
        ),
    };
    Ok(Element { bytes, is_float, is_big_endian: description.starts_with('>') })
}
