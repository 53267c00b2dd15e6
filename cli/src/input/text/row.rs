//! A row of cells, and how a number is spelled.

use crate::input::message::quoted;

/// What programs write in place of a number. A frame of these must be refused, and is no title.
const GAPS: [&str; 7] = ["n/a", "na", "null", "none", "missing", "[]", "#n/a"];

/// The spellings of a number other than 0, as bits. A grouped one is like `1.234` or `1,234`.
pub(super) const WHOLE: u8 = 1;
pub(super) const GROUPED: u8 = 2;
const FRACTION: u8 = 4;

pub(super) type Label = Option<std::rc::Rc<str>>;

#[derive(Clone, PartialEq)]
pub(super) enum Cell {
    Number(f64, u8),
    Empty,
    Gap(Box<str>),
    Text(Box<str>),
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub line: usize,
    /// The last word of its label, or of its bracket's.
    pub name: Label,
    /// Whether the label stands right before it.
    pub is_labelled: bool,
    /// Whether more than spaces parts its cells.
    pub has_separators: bool,
    /// A complex number is a QPSK symbol, and fills two cells.
    pub is_complex: bool,
    pub cells: Vec<Cell>,
    /// Its two cells as one number, if they are written like `-1,25`.
    pub joined: Option<Cell>,
    /// The line of a title between it and the row of data above, or 0.
    pub title_line: usize,
}

impl Cell {
    #[inline]
    pub(super) fn number(word: &str) -> Option<Self> {
        if let Ok(whole) = word.parse::<i32>() {
            return Some(Self::Number(whole.into(), WHOLE * u8::from(whole != 0)));
        }
        // C ends a float with f.
        let value: f64 = word.parse().or_else(|_| word.trim_end_matches('f').parse()).ok()?;
        let has_three_places = matches!(word.as_bytes(), [.., b'.', _, b'0'..=b'9', _]);
        let is_grouped = has_three_places && (1.0..1e3).contains(&value.abs());
        Some(Self::Number(value, if is_grouped { GROUPED } else { FRACTION }))
    }

    pub(super) fn with_decimal_comma(word: &str) -> Option<Self> {
        let (whole, fraction) = word.split_once(',').filter(|(_, places)| !places.is_empty())?;
        whole.parse::<i32>().ok().and_then(|_| Self::number(&[whole, fraction].join(".")))
    }

    pub(super) fn word(word: &str) -> Self {
        let is_error = word.starts_with('#') && word.ends_with(['!', '?']) && !word.contains(' ');
        let is_gap = is_error || GAPS.iter().any(|gap| word.eq_ignore_ascii_case(gap));
        if is_gap { Self::Gap(word.into()) } else { Self::Text(word.into()) }
    }

    /// NumPy pads a complex number apart, as in `16. -9.j`.
    pub(super) fn imaginary(word: &str) -> Option<Self> {
        Self::number(word.strip_suffix('j').filter(|_| word.starts_with(['+', '-']))?)
    }

    /// Reads `16+13i`, `(16 - 13*I)`, `16 + j*(13)` or `(16,13)` off the start of `text`.
    pub(super) fn complex(text: &str) -> Option<([Self; 2], &str)> {
        let (real, rest) = leading_number(text.trim_start_matches('('))?;
        let (mark, rest) = rest.trim_start().split_at_checked(1)?;
        let factor = rest.trim_start().strip_prefix("j*").map(|rest| rest.trim_start_matches('('));
        let (imaginary, rest) = leading_number(factor.unwrap_or(rest.trim_start()))?;
        let rest = match mark {
            "," if text.starts_with('(') => rest.strip_prefix(')')?,
            "+" | "-" if factor.is_some() => rest,
            "+" | "-" => rest.trim_start_matches('*').strip_prefix(['i', 'j', 'I'])?,
            _ => return None,
        };
        let imaginary = if mark == "-" { -imaginary } else { imaginary };
        Some(([real, imaginary].map(|part| Self::Number(part, FRACTION)), rest))
    }

    pub(super) fn value(&self) -> Option<f64> {
        if let Self::Number(value, _) = *self { Some(value) } else { None }
    }

    /// Whether it is a number, or stands for one.
    pub(super) fn counts(&self) -> bool {
        matches!(self, Self::Number(..) | Self::Gap(_))
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    pub(super) fn text(&self) -> String {
        match self {
            Self::Text(word) | Self::Gap(word) => word.to_string(),
            _ => self.value().map_or_else(String::new, |value| value.to_string()),
        }
    }
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub(super) fn count(&self, is_one: impl Fn(&Cell) -> bool) -> usize {
        self.cells.iter().filter(|cell| is_one(cell)).count()
    }

    /// Whether it is a header like `0,1,2`, as pandas writes one.
    pub(super) fn numbers_its_columns(&self) -> bool {
        let number = |cell: &Cell| cell.value().unwrap_or(f64::NAN);
        let values = || self.cells.iter().filter(|cell| cell.counts()).map(number);
        let counts_up = values().is_sorted_by(|one, next| *one >= 0.0 && one + 1.0 == *next);
        counts_up && (values().count() > 1 || self.cells == [Cell::Empty, Cell::Number(0.0, 0)])
    }

    /// Whether it is like `soft:` alone or `llr: dropped`, which are frames if others have their label.
    pub(super) fn is_a_lost_frame(&self) -> bool {
        let is_llr = self.name.as_ref().is_some_and(|name| name.to_lowercase().contains("llr"));
        self.is_labelled && self.cells.len() <= is_llr.into() && !self.cell(0).counts()
    }

    pub(super) fn join(&mut self) {
        let Some(joined) = self.joined.take() else { return };
        (self.cells, self.has_separators) = (vec![joined], false);
    }

    /// The refusal of a cell that should have been a number.
    pub(super) fn fault(&self, column: usize) -> anyhow::Error {
        let what = match (self.cell(column).text(), self.cell(column).is_text()) {
            (word, _) if word.is_empty() => "empty; write 0 for an LLR that is not known".into(),
            (word, true) => format!("{}, not a number; see --format hex-dump", quoted(&word)),
            (word, false) => format!("{}, not a number; write 0 for a lost LLR", quoted(&word)),
        };
        anyhow::anyhow!("line {}: cell {} is {what}", self.line, column + 1)
    }
}

/// Whether cells are LLRs whatever words stand beside them: they have a frame's `length` of numbers in a
/// row, or a negative number next to another number.
pub(super) fn is_list(cells: &[Cell], length: usize) -> bool {
    let has_negative = |run: &[Cell]| run.iter().flat_map(Cell::value).any(|value| value < 0.0);
    let mut runs = cells.split(|cell| !cell.counts());
    runs.any(|run| run.len() >= length || (run.len() > 1 && has_negative(run)))
}

fn leading_number(text: &str) -> Option<(f64, &str)> {
    let length = text.bytes().take(32).take_while(|byte| b"0123456789.eE+-".contains(byte)).count();
    (1..=length).rev().find_map(|end| Some((text[..end].parse().ok()?, &text[end..])))
}
