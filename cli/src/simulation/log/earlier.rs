//! The rows that an earlier run left.

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;

use super::cell::Cell;
use super::sheet::Sheet;
use super::{LATER_SETTINGS, RATES, SETTINGS, count_names, setting_names};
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
pub(super) struct Earlier(Vec<Row>);

impl Earlier {
    /// `max_frames` is the one count that is round by design, and so is taken as `2E+05` too.
    pub(super) fn read(
        sheet: &mut Sheet,
        records: &[(usize, StringRecord)],
        max_frames: u64,
    ) -> Result<Self> {
        let fractions: Vec<_> =
            RATES.iter().chain(&FRACTIONS).filter_map(|name| sheet.column(name)).collect();
        let has_comma = |record: &StringRecord| {
            fractions.iter().any(|&at| record.get(at).is_some_and(|cell| cell.contains(',')))
        };
        sheet.has_decimal_commas = records.iter().any(|(_, record)| has_comma(record));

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
        Ok(Self(rows))
    }

    /// The counts of the last row with these settings. Fails if only a rounded row could be it.
    pub(super) fn find(&self, settings: &[String]) -> Result<Option<&Counts>> {
        let wanted: Vec<_> = settings.iter().map(|setting| Cell::new(setting, None)).collect();
        let mut rounded = None;
        for row in self.0.iter().rev() {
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
