//! Arrays that state their own type and shape, alone ([`npy`]) or by name ([`npz`], [`mat`]).

pub(super) mod mat;
pub(super) mod npy;
pub(super) mod npz;

use anyhow::{Context, Result, bail, ensure};

use super::frames::Frames;
use super::{MAX_TABLE_VALUES, Meaning, Order, quoted};

/// More names than this would bury a message.
const MOST_NAMES_SHOWN: usize = 6;

/// What a header says of an array.
struct Description {
    shape: Vec<usize>,
    is_column_major: bool,
    is_complex: bool,
    /// The name of its type, if that has no sign.
    unsigned_type: Option<String>,
}

/// How an array's values become frames.
struct Plan {
    /// The LLRs in all.
    count: usize,
    /// The LLRs of an element: two if it is complex.
    parts: usize,
    /// The LLRs of a stored row, if the frames run across the rows.
    transposed_width: Option<usize>,
    is_ambiguous: bool,
}

impl Description {
    /// Fails if the array does not fit the frames.
    fn plan(&self, frames: &Frames) -> Result<Plan> {
        if let (Some(name), Meaning::Llrs) = (&self.unsigned_type, frames.settings.meaning) {
            bail!(
                "its type {name:?} is unsigned, but LLRs have a sign; see --hard-bits and --unsigned"
            );
        }
        let parts = 1 + usize::from(self.is_complex);
        let count = self.shape.iter().try_fold(parts, |count, &length| count.checked_mul(length));
        let count = count.context("the array's shape is impossibly large")?;
        ensure!(count > 0, "the array is empty");
        frames.check_count(count)?;

        let (length, order) = (frames.length, frames.settings.order);
        let is_frame = |elements: usize| elements * parts == length;
        let shape: Vec<_> = self.shape.iter().copied().filter(|&length| length != 1).collect();
        let mut plan = Plan { count, parts, transposed_width: None, is_ambiguous: false };
        match shape[..] {
            [] | [_] => {}
            [rows, columns] => {
                let is_by_column = match order {
                    Some(order) => order == Order::Columns,
                    None if is_frame(columns) => false,
                    None if is_frame(rows) => true,
                    None => bail!(
                        "the array is {rows} by {columns}, but a frame has {length} LLRs; \
                         --order reads it anyway"
                    ),
                };
                let stored_width = parts * if self.is_column_major { rows } else { columns };
                plan.transposed_width =
                    (is_by_column != self.is_column_major).then_some(stored_width);
                plan.is_ambiguous = order.is_none() && rows == columns;
            }
            [.., last]
                if is_frame(last) && !self.is_column_major && order != Some(Order::Columns) => {}
            [first, ..]
                if is_frame(first) && self.is_column_major && order != Some(Order::Rows) => {}
            _ => {
                bail!("the array has {} dimensions; reshape it to (frames, {length})", shape.len())
            }
        }
        ensure!(
            plan.transposed_width.is_none() || count <= MAX_TABLE_VALUES,
            "the frames are interleaved, and {count} values are more than the {MAX_TABLE_VALUES} \
             that can be held; save a C-ordered array with a frame a row"
        );
        Ok(plan)
    }
}

impl Plan {
    /// Takes the values that `read` gives to its argument, in the order in which they are stored.
    fn follow(
        &self,
        frames: &mut Frames,
        read: impl FnOnce(&mut dyn FnMut(f64) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let count = self.count;
        if self.is_ambiguous {
            let assumption = "the square array was read as a frame a row; see --order columns";
            frames.assumptions.push(assumption.into());
        }
        if self.parts == 2 {
            frames.assume_qpsk();
        }
        let (mut table, mut found) = (Vec::new(), 0);
        read(&mut |value| {
            found += 1;
            ensure!(found <= count, "there is more after the array's {count} values");
            if self.transposed_width.is_none() {
                return frames.push(value);
            }
            table.push(value);
            Ok(())
        })?;
        ensure!(found == count, "the array is cut short: it has {found} of {count} values");
        self.transposed_width.map_or(Ok(()), |width| frames.push_columns(&table, width, self.parts))
    }
}

/// Picks one of a file's named arrays: the one asked for, or else the only one that fits.
struct Choice<'a, T> {
    wanted: Option<&'a str>,
    chosen: Option<T>,
    fitting: Vec<String>,
    others: Vec<String>,
    /// Why the largest of the others does not fit, and its size.
    misfit: Option<(u64, anyhow::Error)>,
}

impl<'a, T> Choice<'a, T> {
    fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, chosen: None, fitting: Vec::new(), others: Vec::new(), misfit: None }
    }

    /// `open` fails if the array does not fit.
    fn offer(&mut self, name: &str, size: u64, open: impl FnOnce() -> Result<T>) {
        if self.wanted.is_some_and(|wanted| wanted != name) {
            return self.others.push(quoted(name));
        }
        match open() {
            Ok(array) => {
                self.fitting.push(quoted(name));
                self.chosen.get_or_insert(array);
            }
            Err(error) => {
                self.others.push(quoted(name));
                if self.misfit.as_ref().is_none_or(|(largest, _)| size > *largest) {
                    self.misfit = Some((size, error.context(quoted(name))));
                }
            }
        }
    }

    fn finish(self) -> Result<T> {
        let (fitting, others) = (listed(&self.fitting), listed(&self.others));
        ensure!(self.fitting.len() < 2, "several arrays fit: {fitting}; choose one with --array");
        match (self.chosen, self.misfit, self.wanted) {
            (Some(array), ..) => Ok(array),
            (_, Some((_, error)), None) if self.others.len() > 1 => {
                Err(error.context(format!("none of {others} fits")))
            }
            (_, Some((_, error)), _) => Err(error),
            (.., Some(wanted)) => bail!("it has no array {}, only {others}", quoted(wanted)),
            _ => bail!("it holds no array"),
        }
    }
}

fn listed(names: &[String]) -> String {
    let shown = names[..names.len().min(MOST_NAMES_SHOWN)].join(", ");
    match names.len().saturating_sub(MOST_NAMES_SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
