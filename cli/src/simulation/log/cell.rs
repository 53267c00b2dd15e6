//! A value of the CSV file, however a spreadsheet has spelled it, and how many of its digits are sure.

/// A spreadsheet keeps so many digits of a number, and makes the rest zeros.
const KEPT_DIGITS: usize = 15;
const TRUE: [&str; 8] = ["true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant"];
const FALSE: [&str; 7] = ["false", "falsch", "faux", "falso", "onwaar", "falskt", "usann"];

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub written: String,
    /// Equal for equal values.
    pub plain: String,
    /// How far it may be from the number that it was saved from.
    pub doubt: f64,
    /// The digits after its decimal mark, and whether the last is a zero.
    pub decimals: (usize, bool),
}

impl Cell {
    /// `grouping` is the mark that may stand between thousands.
    pub(super) fn new(written: &str, grouping: Option<char>) -> Self {
        let text = written.to_lowercase();
        let mut cell =
            Self { written: written.into(), plain: text.clone(), doubt: 0.0, decimals: (0, false) };
        let number = ungrouped(&text.replace('\u{2212}', "-"), grouping).replace(',', ".");
        if TRUE.contains(&&*text) || FALSE.contains(&&*text) {
            cell.plain = TRUE.contains(&&*text).to_string();
        } else if let Ok(value) = number.parse::<f64>() {
            let (mantissa, exponent) = number
                .split_once('e')
                .map_or((&*number, None), |(m, e)| (m, e.parse::<i32>().ok()));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            cell.plain = match whole.parse::<u64>() {
                Ok(whole) if exponent.is_none() && fraction.bytes().all(|digit| digit == b'0') => {
                    whole.to_string()
                }
                _ => (value + 0.0).to_string(),
            };
            match exponent {
                Some(exponent) if value != 0.0 => {
                    cell.doubt = 0.5 * 10_f64.powi(exponent.saturating_sub(fraction.len() as i32));
                }
                _ if whole.get(KEPT_DIGITS..).is_some_and(|rest| rest.parse() == Ok(0_u64)) => {
                    cell.doubt = 10_f64.powi((whole.len() - KEPT_DIGITS) as i32);
                }
                _ => cell.decimals = (fraction.len(), fraction.ends_with('0')),
            }
        }
        cell
    }

    /// Whether this is `wanted`, or could have been before digits were lost.
    pub(super) fn may_be(&self, wanted: &Self) -> bool {
        let numbers = self.plain.parse::<f64>().ok().zip(wanted.plain.parse::<f64>().ok());
        // A tie, such as 0.25 saved as 0.3, must not fall to the error of floats.
        let is_near = |(one, other): (f64, f64)| (one - other).abs() < 1.001 * self.doubt;
        self.plain == wanted.plain || numbers.is_some_and(is_near)
    }
}

fn ungrouped(text: &str, grouping: Option<char>) -> String {
    let is_mark =
        |mark: char| Some(mark) == grouping || mark.is_whitespace() || "'\u{2019}".contains(mark);
    let is_group =
        |group: &str| group.find(|digit: char| !digit.is_ascii_digit()).unwrap_or(group.len()) == 3;
    if text.split(is_mark).skip(1).all(is_group) { text.replace(is_mark, "") } else { text.into() }
}
