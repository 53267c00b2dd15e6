//! Complex numbers as people print them: `16+13i`, `(16+13j)`, `16 + j*(13)`, `16+1i*13`, `(16,13)`.

use std::sync::LazyLock;

use regex_lite::Regex;

/// No spelling of two doubles is longer.
pub(super) const MAX_BYTES: usize = 128;

static AT_START: LazyLock<Regex> = LazyLock::new(|| pattern("^"));
static ANYWHERE: LazyLock<Regex> = LazyLock::new(|| pattern(""));

/// Whichever way it matches, the groups that take part are the real part, a sign and the imaginary part.
fn pattern(anchor: &str) -> Regex {
    let number = r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)";
    let unit_first = format!(r"(?:1[ij] *\*|[ij] *\*?) *(?:\( *{number} *\)|{number})");
    let unit_last = format!(r"{number}(?: *\* *1?)?[ij]\b");
    let sum = format!(r"{number} *([+-]) *(?:{unit_first}|{unit_last})");
    let any = format!(r"(?i){anchor}(?:{sum}|\( *{sum} *\)|\({number}(,){number}\))");
    Regex::new(&any).expect("the pattern is well-formed")
}

pub(super) fn occur_in(sample: &str) -> bool {
    sample
        .lines()
        .filter(|line| line.contains(['i', 'j', 'I', 'J', '(']))
        .any(|line| ANYWHERE.is_match(line))
}

/// The number with which `text` begins, and its length in bytes.
pub(super) fn parse(text: &str) -> Option<([f64; 2], usize)> {
    let groups = AT_START.captures(text)?;
    let groups: Vec<_> = groups.iter().flatten().map(|group| group.as_str()).collect();
    let [whole, real, sign, imaginary] = groups[..] else { return None };
    let imaginary: f64 = imaginary.parse().ok()?;
    Some(([real.parse().ok()?, if sign == "-" { -imaginary } else { imaginary }], whole.len()))
}
