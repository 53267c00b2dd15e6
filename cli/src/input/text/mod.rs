//! LLRs as text, by one grammar for tables, logs and source code. The [`scanner`] cuts lines into
//! [`row`]s of cells, the [`sieve`] tells data from titles, and the [`table`] makes frames of the data.

mod columns;
mod row;
mod scanner;
mod sieve;
mod table;
mod titles;

use super::{frames::Frames, lines::Lines};

pub(super) fn read(mut lines: Lines, frames: &mut Frames) -> anyhow::Result<()> {
    let (mut scanner, mut sieve) = (scanner::Scanner::new(frames.length), sieve::Sieve::default());
    while let Some((line, text, ends_line)) = lines.next()? {
        // Hard bits need no gaps between them.
        let is_bits = frames.settings.hard_bits && text.bytes().all(|byte| b"01 ".contains(&byte));
        let text = if is_bits { text.replace("", " ") } else { text };
        scanner.scan(line, &text, ends_line)?.try_for_each(|row| sieve.take(row, frames))?;
    }
    scanner.finish()?.try_for_each(|row| sieve.take(row, frames))?;
    sieve.finish(frames)
}
