//! Which columns of a table hold its LLRs. Columns are counted from 0 here, and from 1 for the user.

use anyhow::{Result, ensure};

use super::row::{Cell, Row};
use crate::input::{frames::Frames, message::listed, message::quoted, settings::Order};

const CHOOSE: &str = "choose with --column, or give --order if all are";

/// Judges by the `header` and the first `rows`. Also says if the choice is every column of numbers.
pub(super) fn choose(rows: &[Row], header: &Row, frames: &Frames) -> Result<(Vec<usize>, bool)> {
    let (settings, length) = (frames.settings, frames.length);
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let cells = |at: usize| rows.iter().map(move |row| row.cell(at));
    let values = |at: usize| cells(at).flat_map(Cell::value);
    let llrs = |at: usize| values(at).flat_map(|value| settings.llr(value));
    let has = |at: usize, sign: f64| llrs(at).any(|llr| llr * sign > 0.0);
    let has_both = |at: usize| has(at, -1.0) && has(at, 1.0);

    // A column of notes has words, and no number. An empty column counts only between others.
    let is_numeric = |&at: &usize| values(at).next().is_some() || !cells(at).any(Cell::is_text);
    let mut filled = (0..width).filter(|at| is_numeric(at) && cells(*at).any(Cell::counts));
    let first = filled.next().unwrap_or(width);
    let last = filled.next_back().unwrap_or(first);
    let numeric: Vec<_> = (first..=last).filter(is_numeric).collect();

    // A title is the header if it names each of those columns. Pandas gives its index no name.
    let has_separators = rows.iter().any(|row| row.has_separators);
    let is_named = header.has_separators == has_separators
        && (has_separators || header.cells.len() == width)
        && numeric.iter().all(|&at| at == 0 || *header.cell(at) != Cell::Empty);
    let name = |at| if is_named { header.cell(at).text().to_lowercase() } else { String::new() };
    let stem = |at| name(at).replace(|mark: char| !mark.is_alphabetic(), "");
    let entry = |&at: &usize| format!("{} {}", at + 1, quoted(&name(at))).replace(" \"\"", "");
    let list = |columns: &[usize]| listed(&columns.iter().map(entry).collect::<Vec<_>>());

    let mut columns = Vec::new();
    for wanted in settings.column.iter().map(|wanted| wanted.trim().to_lowercase()) {
        let (first, last) = wanted.split_once('-').unwrap_or((&wanted, &wanted));
        let mut found: Vec<_> = match (first.parse::<usize>(), last.parse()) {
            (Ok(first @ 1..), Ok(last)) if last <= width => (first - 1..last).collect(),
            _ => (0..width).filter(|&at| name(at) == wanted).collect(),
        };
        if found.is_empty() {
            found.extend((0..width).filter(|&at| stem(at) == wanted));
        }
        ensure!(!found.is_empty(), "it has no column {}, only {}", quoted(&wanted), list(&numeric));
        columns.extend(found);
    }
    if !columns.is_empty() {
        return Ok((columns, false));
    }

    // An index or a time rises through the first frame. A few rows can do that by chance, so the table
    // must be as tall as it is wide, or have one column more than a frame.
    let count = numeric.len();
    let varies = |at: usize| values(at).count() == rows.len() && !values(at).rev().is_sorted();
    let rises = |at: usize| varies(at) && values(at).take(length).is_sorted();
    let counts_up = |at: usize| rises(at) && (rows.len() >= length || !has(at, -1.0));
    let spare = [first, last].into_iter().find(|&at| count == length + 1 && counts_up(at));
    let is_unnamed = |at: usize| is_named && name(at).is_empty() && !has(at, -1.0);
    let is_index = |at| count > 1 && (is_unnamed(at) || (rows.len() >= count && counts_up(at)));
    columns.extend(numeric.iter().filter(|&&at| !is_index(at) && Some(at) != spare));
    if columns.len() > 1 && settings.order != Some(Order::Columns) {
        // A title can pass for a header, so only the very name prevails over other columns with both signs.
        let is_alone = columns.iter().filter(|&&at| has_both(at)).count() < 2;
        let is_meant = is_alone || has_separators && columns.iter().any(|&at| stem(at) == "llr");
        let is_llr = |at: usize| is_meant && stem(at).contains("llr");
        let is_llrs = |all: &&[_]| [columns.len(), length].contains(&all.len()) || is_llr(all[0]);
        let groups = columns.chunk_by(|&one, &next| stem(one) == stem(next)).filter(is_llrs);
        let group = <[_; 1]>::try_from(groups.collect::<Vec<_>>()).ok().filter(|_| is_named);
        let mut chosen = group.map_or(&*columns, |[group]| group).to_vec();
        let is_tall = rows.len() >= length && settings.order.is_none();
        let index = numeric.iter().copied().rfind(|&at| is_index(at));
        let counts = |at| llrs(at).any(|llr| llr != 0.0) || Some(at) < index;
        let has_one_sign = chosen.iter().any(|&at| !has_both(at) && counts(at));
        // Any one of these also fits a list that is wrapped at a fixed width, but no two do.
        let doubts = [is_tall, has_one_sign, is_named && group.is_none()].map(u8::from);
        let is_clear = doubts.iter().sum::<u8>() < 2 || [1, length].contains(&chosen.len());
        ensure!(is_clear, "several columns could be the LLRs: {}; {CHOOSE}", list(&chosen));
        // Columns that are named alike go by the numbers in their names, if those leave no gap.
        let is_no_digit = |mark: char| !mark.is_numeric() && mark != '-';
        let number = |&at: &usize| name(at).trim_matches(is_no_digit).parse::<u32>().ok();
        let ends = chosen.iter().flat_map(number).max().zip(chosen.iter().flat_map(number).min());
        let is_run = ends.is_some_and(|(last, first)| (last - first) as usize + 1 == chosen.len());
        chosen.sort_by_key(|at| number(at).filter(|_| is_run && group.is_some()));
        columns = chosen;
    }
    // A column that is named like the LLRs, or has dashes between them, is one of them without a number.
    let llr_stem = columns.first().map(|&at| stem(at)).filter(|stem| !stem.is_empty());
    let is_between = |at| columns.windows(2).any(|pair| pair[0] + 1 == at && at + 1 == pair[1]);
    let is_dash = |at| has_separators && rows[0].cell(at).text() == "-" && is_between(at);
    let is_lost = |&at: &_| (llr_stem == Some(stem(at)) || is_dash(at)) && !numeric.contains(&at);
    (0..width.max(header.cells.len())).find(is_lost).map_or(Ok(()), |at| Err(rows[0].fault(at)))?;
    Ok((columns.clone(), columns == numeric))
}
