//! How an array's shape makes frames of its values.

use anyhow::{Context, Result, bail, ensure};

use crate::input::{frames::Frames, settings::MAX_TABLE_VALUES, settings::Order};

/// What a header says of an array.
pub(super) struct Description {
    pub shape: Vec<usize>,
    pub is_column_major: bool,
    /// The LLRs of an element: two if it is complex.
    pub parts: usize,
    pub is_unsigned: bool,
}

pub(super) struct Plan {
    /// The LLRs in all.
    pub count: usize,
    parts: usize,
    /// The LLRs of a stored row, if the frames run across the rows.
    pub transposed_width: Option<usize>,
}

impl Description {
    /// Fails if the array does not fit the frames.
    pub(super) fn plan(&self, frames: &mut Frames) -> Result<Plan> {
        let (parts, length, settings) = (self.parts, frames.length, frames.settings);
        let has_signs = !self.is_unsigned || settings.hard_bits || settings.unsigned.is_some();
        ensure!(has_signs, "its type is unsigned; see --hard-bits and --unsigned");
        let count = self.shape.iter().try_fold(parts, |count, &length| count.checked_mul(length));
        let count = count.filter(|&count| count > 0).context("it is empty or impossibly large")?;
        frames.check_count(count, None)?;

        let is_frame = |elements: usize| elements * parts == length;
        let shape: Vec<_> = self.shape.iter().copied().filter(|&length| length != 1).collect();
        let is_by_column = match (&shape[..], settings.order) {
            ([] | [_], _) => self.is_column_major,
            ([_, _], Some(order)) => order == Order::Columns,
            (&[.., last], None | Some(Order::Rows)) if is_frame(last) => false,
            (&[first, ..], None | Some(Order::Columns)) if is_frame(first) => true,
            ([high, wide], _) => bail!("it is {high} by {wide}, but E is {length}; see --order"),
            _ => !self.is_column_major,
        };
        if settings.order.is_none() && shape.len() == 2 && shape[0] == shape[1] {
            frames.note = Some("the square array was read by rows; see --order");
        }
        let is_transposed = is_by_column != self.is_column_major;
        let is_held = !is_transposed || (shape.len() == 2 && count <= MAX_TABLE_VALUES);
        ensure!(is_held, "its frames are interleaved in more than can be held; save a frame a row");
        let transposed_width = is_transposed.then(|| parts * shape[usize::from(is_by_column)]);
        Ok(Plan { count, parts, transposed_width })
    }
}

impl Plan {
    /// Takes values in the order in which they are stored.
    pub(super) fn push(&self, table: &[f64], frames: &mut Frames) -> Result<()> {
        let (parts, width) = (self.parts, self.transposed_width.unwrap_or(self.parts));
        let cells = |first| table[first..].chunks(parts).step_by(width / parts);
        let mut values = (0..width).step_by(parts).flat_map(cells).flatten();
        values.try_for_each(|&value| frames.push(value, None))
    }
}
