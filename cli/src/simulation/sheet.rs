//! The CSV file's cells, in whatever dialect a spreadsheet has left them. They stay bytes, so that a user's
//! notes are kept in any code page.

use std::io::{Read, Write};
use std::{fs, path::Path};

use anyhow::{Context, Result};
use clap::ValueEnum;
use csv::{ByteRecord, ReaderBuilder, Terminator, WriterBuilder};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::row::{BLER_COLUMN, Row, columns};
use crate::arguments::ChannelName;

#[derive(Default)]
pub(super) struct Sheet {
    records: Vec<ByteRecord>,
    /// Where each of the [`columns`] stands.
    pub places: Vec<usize>,
    /// That of a last row which a failed write of version 0.1 has cut short. The row is left out.
    pub cut_line: Option<u64>,
    width: usize,
    delimiter: u8,
    has_returns: bool,
    has_byte_order_mark: bool,
}

impl Sheet {
    /// Adds the columns that the file lacks, after all of the user's own.
    pub(super) fn read(path: &Path) -> Result<Self> {
        let (bytes, mut text) = (fs::read(path)?, Vec::new());
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.utf8_passthru(true).strip_bom(true).build(&*bytes).read_to_end(&mut text)?;
        if text.trim_ascii().is_empty() {
            text = columns().map(|(name, _)| name).collect::<Vec<_>>().join(",").into();
        }
        let table = |&delimiter: &u8| {
            let mut reader = ReaderBuilder::new();
            reader.delimiter(delimiter).has_headers(false).flexible(true);
            let records: Vec<_> = reader.from_reader(&*text).byte_records().flatten().collect();
            let header = records.iter().find(|one| column(one, "bler_low").is_some())?.clone();
            Some((Self { records, delimiter, ..Self::default() }, header))
        };
        let (mut sheet, header) = b",;\t".iter().find_map(table).context("it has other columns")?;
        sheet.has_returns = text.contains(&b'\r');
        sheet.has_byte_order_mark = matches!(*bytes, [0xEF, 0xBB, ..] | [0xFE | 0xFF, ..]);

        let width = sheet.records.iter().map(ByteRecord::len).max().unwrap_or(0);
        let (mut names, mut usuals) = (Vec::new(), Vec::new());
        for (name, usual) in columns() {
            let place = column(&header, &name);
            sheet.places.push(place.unwrap_or(width + names.len()));
            if place.is_none() {
                usuals.push(usual.with_context(|| format!("it has other columns, and no {name}"))?);
                names.push(name);
            }
        }
        let last = sheet.places.iter().filter(|&&at| at < width).max().copied().unwrap_or(0);
        let is_open = !text.ends_with(b"\n") && !text.ends_with(b"\r");
        let cut =
            sheet.records.pop_if(|one| is_open && is_ours(one, &sheet.places) && one.len() <= last);
        sheet.cut_line = cut.and_then(|record| Some(record.position()?.line()));
        for record in &mut sheet.records {
            let padding = vec![""; width - record.len()];
            if *record == header {
                record.extend(padding.into_iter().chain(names.iter().map(|name| &**name)));
            } else if is_ours(record, &sheet.places) {
                record.extend([padding, usuals.clone()].concat());
            }
        }
        Ok(Self { width: width + names.len(), ..sheet })
    }

    pub(super) fn rows_of_counts(&self) -> impl Iterator<Item = &ByteRecord> {
        self.records.iter().filter(|record| is_ours(record, &self.places))
    }

    /// Adds the row in the order of the sheet's columns, and with its decimal mark.
    pub(super) fn add(&mut self, row: &Row) -> Result<()> {
        let mut writer = WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.serialize(row)?;
        let line = String::from_utf8(writer.into_inner()?)?;
        let rates = self.rows_of_counts().flat_map(|record| &record[self.places[BLER_COLUMN]]);
        let mark = if rates.copied().any(|byte| byte == b',') { "," } else { "." };
        let mut cells = vec![String::new(); self.width];
        for (&at, cell) in self.places.iter().zip(line.trim_end().split(',')) {
            cells[at] = cell.trim_end_matches(".0").replace('.', mark);
        }
        self.records.push(cells.into());
        Ok(())
    }

    /// Writes a new file and renames it, so that no row is ever cut short.
    pub(super) fn write(&self, path: &Path) -> Result<()> {
        let path = path.canonicalize()?;
        let mut file = tempfile::NamedTempFile::new_in(path.parent().context("it has no folder")?)?;
        file.write_all(if self.has_byte_order_mark { "\u{FEFF}" } else { "" }.as_bytes())?;
        let line_end = if self.has_returns { Terminator::CRLF } else { Terminator::Any(b'\n') };
        let mut dialect = WriterBuilder::new();
        dialect.delimiter(self.delimiter).terminator(line_end).flexible(true);
        let mut writer = dialect.from_writer(file);
        self.records.iter().try_for_each(|record| writer.write_byte_record(record))?;
        let file = writer.into_inner()?;
        file.as_file().set_permissions(path.metadata()?.permissions())?;
        file.as_file().sync_all()?;
        Ok(file.persist(path).map(drop)?)
    }
}

fn column(header: &ByteRecord, name: &str) -> Option<usize> {
    let words = |cell: &[u8]| String::from_utf8_lossy(cell).trim().to_lowercase().replace(' ', "_");
    header.iter().position(|cell| words(cell) == name)
}

/// A row of counts names a channel. Any other is the user's own.
fn is_ours(record: &ByteRecord, places: &[usize]) -> bool {
    let channel = String::from_utf8_lossy(record.get(places[0]).unwrap_or_default());
    ChannelName::from_str(channel.trim(), true).is_ok()
}

/// A cell as this program would have spelled it. `None` is a whole number that has lost digits, as in
/// `4.23E+04`, unless it is the one that is `round` by design.
pub(super) fn plain(cell: &[u8], is_whole: bool, round: u64) -> Option<String> {
    const TRUE: [&str; 7] = ["wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant"];
    const FALSE: [&str; 6] = ["falsch", "faux", "falso", "onwaar", "falskt", "usann"];
    let text = String::from_utf8_lossy(cell).trim().to_lowercase().replace('\u{2212}', "-");
    if TRUE.contains(&&*text) || FALSE.contains(&&*text) {
        return Some(TRUE.contains(&&*text).to_string());
    }
    let groups = text.split(['.', ',', '\'', ' ', '\u{A0}', '\u{202F}']);
    let number = text.replace(',', ".");
    let is_grouped = groups.clone().skip(1).all(|group| group.len() == 3);
    match (groups.collect::<String>().parse::<u64>(), number.parse::<f64>()) {
        (Ok(whole), _) if is_whole && is_grouped => Some(whole.to_string()),
        (_, Ok(value)) if is_whole => {
            let digits = number.split_once('e').map(|(all, _)| all.replace('.', "").len());
            let is_sure = digits.is_none_or(|digits| digits >= value.to_string().len());
            (is_sure || value == round as f64).then(|| value.to_string())
        }
        _ => Some(number),
    }
}
