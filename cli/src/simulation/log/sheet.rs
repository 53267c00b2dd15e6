//! A CSV file in whatever dialect a spreadsheet has left it, so that rows can be added in the same.

use anyhow::{Context, Result, ensure};
use csv::{ReaderBuilder, StringRecord, Terminator, Trim, WriterBuilder};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

pub(super) struct Sheet {
    pub header: Vec<String>,
    pub has_decimal_commas: bool,
    delimiter: u8,
    has_carriage_returns: bool,
    encoding: &'static Encoding,
    lacks_last_line_end: bool,
    /// Where the last row starts, in bytes, if it has no line end and so may have been cut short.
    open_row_start: Option<u64>,
}

impl Sheet {
    pub(super) fn new(header: Vec<String>) -> Self {
        Self {
            header,
            has_decimal_commas: false,
            delimiter: b',',
            has_carriage_returns: false,
            encoding: UTF_8,
            lacks_last_line_end: false,
            open_row_start: None,
        }
    }

    /// With the rows that are not blank, and their lines. The header is the first line to hold every
    /// name of `required`.
    pub(super) fn parse(
        bytes: &[u8],
        required: &[String],
    ) -> Result<(Self, Vec<(usize, StringRecord)>)> {
        let (text, encoding, _) = UTF_8.decode(bytes);
        let has_carriage_returns = text.contains('\r');
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let is_header = |row: &StringRecord| {
            required.iter().all(|name| row.iter().any(|cell| cell.eq_ignore_ascii_case(name)))
        };
        let table = |delimiter| {
            let mut reader = ReaderBuilder::new();
            reader.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
            let rows = reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
            let mut rows = rows.skip_while(|row| !is_header(row));
            Some((delimiter, rows.next()?, rows))
        };
        let (delimiter, header, rows) =
            DELIMITERS.into_iter().find_map(table).context("it has other columns")?;
        let is_data =
            |row: &StringRecord| row.iter().any(|cell| !cell.is_empty()) && !is_header(row);
        let line_of = |row: &StringRecord| row.position().map_or(0, |at| at.line() as usize);
        let rows: Vec<_> = rows.collect();
        let lacks_last_line_end = !text.ends_with('\n');
        let has_open_row = lacks_last_line_end && rows.last().is_some_and(is_data);
        let rows = rows.into_iter().filter(is_data).map(|row| (line_of(&row), row)).collect();

        let header: Vec<_> = header.iter().map(str::to_lowercase).collect();
        for name in required {
            ensure!(
                header.iter().filter(|other| *other == name).count() == 1,
                "it has two columns {name}"
            );
        }
        let sheet = Self {
            header,
            has_decimal_commas: false,
            delimiter,
            has_carriage_returns,
            encoding,
            lacks_last_line_end,
            open_row_start: has_open_row.then(|| last_line_start(bytes, encoding)),
        };
        Ok((sheet, rows))
    }

    pub(super) fn column(&self, name: &str) -> Option<usize> {
        self.header.iter().position(|other| other == name)
    }

    pub(super) fn has_open_row(&self) -> bool {
        self.open_row_start.is_some()
    }

    /// Gives up a last row that has no line end, and returns the file's length without it, in bytes.
    pub(super) fn drop_open_row(&mut self) -> Option<u64> {
        self.open_row_start.take().inspect(|_| self.lacks_last_line_end = false)
    }

    /// The bytes that add these rows to the file.
    pub(super) fn addition(&mut self, rows: &[Vec<String>]) -> Result<Vec<u8>> {
        let (terminator, line_end) = match self.has_carriage_returns {
            true => (Terminator::CRLF, "\r\n"),
            false => (Terminator::Any(b'\n'), "\n"),
        };
        let start = if std::mem::take(&mut self.lacks_last_line_end) { line_end } else { "" };
        let mut writer = WriterBuilder::new()
            .delimiter(self.delimiter)
            .terminator(terminator)
            .from_writer(Vec::from(start));
        let mark = if self.has_decimal_commas { "," } else { "." };
        for row in rows {
            writer.write_record(row.iter().map(|cell| cell.replace('.', mark)))?;
        }
        Ok(encode(&String::from_utf8(writer.into_inner()?)?, self.encoding))
    }
}

fn encode(text: &str, encoding: &Encoding) -> Vec<u8> {
    match encoding {
        _ if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    }
}

fn last_line_start(bytes: &[u8], encoding: &Encoding) -> u64 {
    let ends = ["\n", "\r"].map(|end| encode(end, encoding));
    let unit_bytes = ends[0].len();
    let last = bytes.chunks(unit_bytes).rposition(|unit| ends.iter().any(|end| end == unit));
    last.map_or(0, |last| (last + 1) * unit_bytes) as u64
}
