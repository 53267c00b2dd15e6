//! The rows that an earlier run left.

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use csv::StringRecord;

use super::cell::Cell;
use super::sheet::Sheet;
use super::{LATER_SETTINGS, LLR_KINDS, RATES, SETTINGS, count_names, header, setting_names};
use crate::arguments::ChannelName;
use crate::simulation::counts::Counts;

const LOST: &str =
    "has lost digits, as when a spreadsheet saves it; restore them, or delete the row";
// The other settings are whole numbers.
const FRACTIONS: [&str; 3] = ["max_mismatch", "snr_db", "max_false_alarm"];
const WORDS: [&str; 4] = ["channel", "strategy", "precision", "snr_scale"];
const SWITCHES: [&str; 2] = ["ck_current_bit", "adaptive"];

struct Row {
    line: usize,
    /// One for each of [`setting_names`].
    settings: Vec<Cell>,
    counts: Counts,
}

#[derive(Default)]
pub(super) struct Earlier {
    rows: Vec<Row>,
    /// The line of a last row that a failed write has cut short. It is not among `rows`.
    pub cut_line: Option<usize>,
}

impl Earlier {
    /// `max_frames` is the one count that is round by design, and so is taken as `2E+05` too.
    pub(super) fn read(
        sheet: &mut Sheet,
        mut records: Vec<(usize, StringRecord)>,
        max_frames: u64,
    ) -> Result<Self> {
        let fractions: Vec<_> =
            RATES.iter().chain(&FRACTIONS).filter_map(|name| sheet.column(name)).collect();
        let has_comma = |record: &StringRecord| {
            fractions.iter().any(|&at| record.get(at).is_some_and(|cell| cell.contains(',')))
        };
        sheet.has_decimal_commas = records.iter().any(|(_, record)| has_comma(record));
        let cut = records.pop_if(|(_, record)| is_cut_short(record, sheet, max_frames));

        let read = |(line, record): &(usize, StringRecord)| {
            Row::read(*line, record, sheet, max_frames).with_context(|| format!("line {line}"))
        };
        let mut rows: Vec<_> = records.iter().map(read).collect::<Result<_>>()?;
        // This program ends no fraction with a zero. A column that does has had its places fixed.
        for (index, _) in setting_names().enumerate().filter(|(_, name)| FRACTIONS.contains(name)) {
            let decimals = || rows.iter().map(|row| row.settings[index].decimals);
            if let Some((places, _)) =
                decimals().max().filter(|_| decimals().any(|(_, is_padded)| is_padded))
            {
                for cell in rows.iter_mut().map(|row| &mut row.settings[index]) {
                    cell.doubt = cell.doubt.max(0.5 / 10_f64.powi(places as i32));
                }
            }
        }
        Ok(Self { rows, cut_line: cut.map(|(line, _)| line) })
    }

    /// The counts of the last row with these settings. Fails if only a rounded row could be it.
    pub(super) fn find(&self, settings: &[String]) -> Result<Option<&Counts>> {
        let wanted: Vec<_> = settings.iter().map(|setting| Cell::new(setting, None)).collect();
        let mut rounded = None;
        for row in self.rows.iter().rev() {
            let cells = || row.settings.iter().zip(&wanted);
            if cells().all(|(cell, wanted)| cell.may_be(wanted)) {
                match cells()
                    .zip(setting_names())
                    .find(|((cell, wanted), _)| cell.plain != wanted.plain)
                {
                    None => return Ok(Some(&row.counts)),
                    Some(difference) => rounded = Some((row.line, difference)),
                }
            }
        }
        let Some((line, ((cell, wanted), name))) = rounded else { return Ok(None) };
        bail!("line {line}: {name} {}, if it was {}, {LOST}", cell.written, wanted.written)
    }
}

/// Whether the file's last row lacks its end. Some programs save a whole file without the last line
/// end, so that alone is no proof.
fn is_cut_short(record: &StringRecord, sheet: &Sheet, max_frames: u64) -> bool {
    // A remark that somebody has typed under the table must not be deleted.
    let channel = sheet.column("channel").and_then(|column| record.get(column)).unwrap_or_default();
    let channel = channel.trim_end_matches(['\0', char::REPLACEMENT_CHARACTER]);
    let is_ours = ChannelName::value_variants().iter().any(|one| one.name().starts_with(channel));
    if !sheet.has_open_row() || !is_ours {
        return false;
    }
    let own_columns = header(LATER_SETTINGS.len());
    let last_column = own_columns.iter().filter_map(|name| sheet.column(name)).max().unwrap_or(0);
    let Some(last_cell) = record.get(last_column) else { return true };
    // UTF-16 can be cut in the middle of a character.
    if record.as_slice().ends_with(char::REPLACEMENT_CHARACTER) {
        return true;
    }
    if record.len() > last_column + 1 {
        return false;
    }
    let is_start_of = |names: [&str; 2]| {
        !names.contains(&last_cell) && names.iter().any(|name| name.starts_with(last_cell))
    };
    match &*sheet.header[last_column] {
        "llrs" => is_start_of(LLR_KINDS),
        "strict_rnti" => is_start_of(["true", "false"]),
        "stops_24" if last_cell.is_empty() => true,
        // A count that has lost a digit was at least ten times as large. Every stop is a detected error,
        // so that is possible only if enough of those are not accounted for.
        "stops_24" => {
            Row::read(0, record, sheet, max_frames).is_ok_and(|Row { counts, .. }| {
                let [.., last] = counts.stops;
                let detected = counts.errors - counts.undetected;
                let unaccounted = counts.stops.into_iter().fold(detected, u64::saturating_sub);
                (1..=unaccounted / 9).contains(&last)
            })
        }
        _ => false,
    }
}

impl Row {
    fn read(line: usize, record: &StringRecord, sheet: &Sheet, max_frames: u64) -> Result<Self> {
        let cell = |name: &str| {
            let grouping = if sheet.has_decimal_commas { '.' } else { ',' };
            let text = record.get(sheet.column(name)?)?;
            Some(Cell::new(text, (!FRACTIONS.contains(&name)).then_some(grouping)))
        };
        let count = |name: &str| {
            let Cell { written, plain, doubt, .. } =
                cell(name).with_context(|| format!("it ends before {name}"))?;
            let count: u64 =
                plain.parse().ok().with_context(|| format!("{name} {written:?} is no count"))?;
            ensure!(
                doubt < 1.0 || (name == "frames" && count == max_frames),
                "{name} {written} {LOST}"
            );
            Ok(count)
        };
        let numbers: Vec<_> = count_names().map(|name| count(&name)).collect::<Result<_>>()?;
        let [frames, errors, undetected, ref stops @ ..] = numbers[..] else {
            unreachable!("there are three totals")
        };
        ensure!(
            frames > 0 && frames >= errors && errors >= undetected,
            "its counts contradict each other"
        );

        let mut settings = Vec::new();
        for name in SETTINGS {
            let cell = cell(name).with_context(|| format!("it ends before {name}"))?;
            let is_readable = match &*cell.plain {
                _ if WORDS.contains(&name) => true,
                "true" | "false" => SWITCHES.contains(&name),
                "" => FRACTIONS.contains(&name),
                plain => plain.parse::<f64>().is_ok() && !SWITCHES.contains(&name),
            };
            ensure!(is_readable, "{:?} is no value of {name}", cell.written);
            settings.push(cell);
        }
        settings.extend(
            LATER_SETTINGS
                .map(|(name, usual)| cell(name).unwrap_or_else(|| Cell::new(usual, None))),
        );
        Ok(Self {
            line,
            settings,
            counts: Counts { frames, errors, undetected, stops: stops.try_into()? },
        })
    }
}
