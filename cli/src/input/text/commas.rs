//! Whether commas separate numbers or mark their decimals, as told by the start of the text.

use anyhow::{Result, bail};

use super::lines::FEWEST_LABELLED_NUMBERS;
use super::split::{begins_like_a_number, parse_number};

/// A run of characters that nothing but a comma could split.
struct Field<'a> {
    line: usize,
    text: &'a str,
    /// Then its commas separate nothing.
    is_quoted: bool,
}

impl Field<'_> {
    /// Its parts, where commas separate.
    fn cells(&self) -> impl Iterator<Item = Self> {
        let texts = self.text.split(|character| character == ',' && !self.is_quoted);
        texts.map(|text| Self { text, ..*self })
    }
}

/// Whether a comma between digits is a decimal mark. Refuses text that could mean two things.
pub(super) fn are_decimal(sample: &str) -> Result<bool> {
    let fields = fields(sample);
    let with_commas = || fields.iter().filter(|field| !field.is_quoted && field.text.contains(','));
    let is_list = |field: &Field| {
        parse_number(field.text).is_none()
            && field.text.split(',').all(|part| parse_number(part).is_some())
    };
    if with_commas().any(is_list) {
        let cells: Vec<_> = fields.iter().flat_map(Field::cells).collect();
        return refuse_thousands(&cells).map(|()| false);
    }
    refuse_thousands(&fields)?;

    let Some(first) = with_commas().find(|field| parse_number(field.text).is_some()) else {
        return Ok(false);
    };
    // LLRs come in both signs, so a second column would have shown a minus after a comma.
    let is_one_a_line = fields.windows(2).all(|pair| pair[0].line != pair[1].line);
    if is_one_a_line && !fields.iter().any(|field| field.text.starts_with('-')) {
        let Field { line, text, .. } = first;
        bail!("line {line}: {text} could be one number or two; use decimal points or semicolons");
    }
    Ok(true)
}

/// The fields that begin like numbers, outside comments and titles.
fn fields(sample: &str) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    for (line, text) in (1..).zip(sample.lines()) {
        let text = text.split(['#', '%', '/']).next().unwrap_or(text);
        let before = fields.len();
        for (is_quoted, part) in [false, true].into_iter().cycle().zip(text.split('"')) {
            let texts =
                part.split(|c| " ;|'()[]{}=:".contains(c)).map(|text| text.trim_matches(','));
            let texts = texts.filter(|text| begins_like_a_number(text) || text.contains(','));
            fields.extend(texts.map(|text| Field { line, text, is_quoted }));
        }
        let is_title = text.trim_start_matches([' ', '"']).starts_with(char::is_alphabetic)
            && fields.len() - before < FEWEST_LABELLED_NUMBERS;
        if is_title {
            fields.truncate(before);
        }
    }
    fields
}

/// Refuses numbers such as 1,234 beside plain ones such as 987, unless a fraction shows elsewhere.
fn refuse_thousands(fields: &[Field]) -> Result<()> {
    let has_digits = |text: &str, fewest| {
        (fewest..=3).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_grouped = |field: &Field| {
        let parts = field.text.trim_start_matches(['+', '-']).split_once([',', '.']);
        parts.is_some_and(|(thousands, units)| {
            has_digits(thousands, 1) && !thousands.starts_with('0') && has_digits(units, 3)
        })
    };
    // An index column has hundreds too, but no negative ones.
    let is_negative_hundreds =
        |field: &Field| field.text.strip_prefix('-').is_some_and(|digits| has_digits(digits, 3));
    let marked = || fields.iter().filter(|field| field.text.contains([',', '.']));
    if let Some(Field { line, text, .. }) = marked().next()
        && marked().all(is_grouped)
        && fields.iter().any(is_negative_hundreds)
    {
        bail!("line {line}: {text} could be thousands or a fraction; save without digit grouping");
    }
    Ok(())
}
