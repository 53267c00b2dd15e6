//! Tells a line of data from a title, by its first tokens. Each habit of printing is one rule.

use super::split::Token::{self, Call, Close, Colon, Equals, LineEnd, Number, Open, Word};

/// Words and fewer numbers than this are a title. Words before as many are the label of a row.
pub(super) const FEWEST_LABELLED_NUMBERS: usize = 12;

pub(super) enum Line {
    /// Numbers, from this token on.
    Data(usize),
    /// Numbers from this token on, after a label.
    Labelled(usize),
    Title,
    /// MATLAB's `Columns 1 through 13`.
    Block,
    /// MATLAB's common factor, `1.0e+03 *`. The decoder takes any scale.
    Factor,
}

type Rule = fn(&[Token]) -> Option<Line>;

/// The first that applies decides.
const RULES: [Rule; 7] = [
    matlab_display,
    row_behind_a_tag,
    list_in_brackets,
    row_without_words,
    row_behind_a_label,
    row_before_a_note,
    row_with_a_stray_word,
];

/// For a line outside all brackets.
pub(super) fn classify(head: &[Token]) -> Line {
    RULES.iter().find_map(|rule| rule(head)).unwrap_or(Line::Title)
}

/// What stands for a title or a label in a message.
pub(super) fn first_word(head: &[Token]) -> String {
    let word = head.iter().find_map(|token| match token {
        Word(word) | Call(word) => Some(word.as_str()),
        _ => None,
    });
    word.unwrap_or(if head.contains(&Equals) { "=" } else { ":" }).into()
}

/// Where the second name is in `llr[0] = 16, llr`. With a bracket after it, it begins a line of its own.
pub(super) fn next_assignment(head: &[Token]) -> Option<usize> {
    let (name @ Word(_), before) = head.split_last()? else { return None };
    let end = before.iter().rposition(|token| !token.is_separator())?;
    let [.., first, Open('['), Number(_), Close, Equals | Colon, value] = &before[..=end] else {
        return None;
    };
    (first == name && value.is_number()).then_some(before.len())
}

fn matlab_display(head: &[Token]) -> Option<Line> {
    // Octave ends these lines with a colon.
    match head.strip_suffix(&[Colon, LineEnd]).or(head.strip_suffix(&[LineEnd])).unwrap_or(head) {
        [Word(word), Number(_)] if word == "Column" => Some(Line::Block),
        [Word(word), Number(_), Word(_), Number(_)] if word == "Columns" => Some(Line::Block),
        [Number(_), Word(word)] if word == "*" => Some(Line::Factor),
        _ => None,
    }
}

/// `[13] 16 -14 ...`, as R prints a vector.
fn row_behind_a_tag(head: &[Token]) -> Option<Line> {
    matches!(head, [Open('['), Number(_), Close, Number(_), ..]).then_some(Line::Data(3))
}

/// `llr[4] = {16, -14, ...`, but not an index, or a tag like `[PHY]` or `[0.125]`.
fn list_in_brackets(head: &[Token]) -> Option<Line> {
    let opens = |token: &Token| matches!(token, Open('[' | '{') | Call(_));
    let opens_list = |&at: &usize| {
        let is_assigned = at == 0 || matches!(head[at - 1], Equals | Colon);
        let first_inside = || head[at..].iter().find(|token| !opens(token));
        is_assigned
            && opens(&head[at])
            && !matches!(head[at + 1..], [Number(_), Close, Equals | Colon | Word(_), ..])
            && !matches!(first_inside(), Some(Word(word)) if word != "...")
    };
    let start = (0..head.len()).find(opens_list)?;
    (numbers(&head[..start]) < FEWEST_LABELLED_NUMBERS).then_some(Line::Data(start))
}

/// `16, -14, ...`
fn row_without_words(head: &[Token]) -> Option<Line> {
    last_label(head).is_none().then_some(Line::Data(0))
}

/// `[PHY] 30kHz slot 3: 16 -14 ...`
fn row_behind_a_label(head: &[Token]) -> Option<Line> {
    let (label, row) = head.split_at(last_label(head)?);
    (numbers(label) < FEWEST_LABELLED_NUMBERS && numbers(&row[1..]) >= FEWEST_LABELLED_NUMBERS)
        .then_some(Line::Labelled(label.len() + 1))
}

/// `16, -14, ..., a note of any length`, with or without a label.
fn row_before_a_note(head: &[Token]) -> Option<Line> {
    let mut start = 0;
    for stretch in head.split(is_label) {
        if numbers(stretch) >= FEWEST_LABELLED_NUMBERS {
            return Some(if start == 0 { Line::Data(0) } else { Line::Labelled(start) });
        }
        // A damaged number is no label: the next rule takes its row.
        head.get(start + stretch.len()).filter(|label| !label.is_numeric())?;
        start += stretch.len() + 1;
    }
    None
}

/// `16, -14, oops, 20, ...`, which will be refused; unlike a header such as `bit 0, bit 1, ...`.
fn row_with_a_stray_word(head: &[Token]) -> Option<Line> {
    let words =
        head.iter().filter(|token| matches!(token, Word(_) | Call(_)) && !token.is_numeric());
    let is_row = 2 * words.count() < numbers(head) && !is_assigned_one_by_one(head);
    (is_row && numbers(&head[..last_label(head)?]) >= FEWEST_LABELLED_NUMBERS)
        .then_some(Line::Data(0))
}

/// `llr[0] = 16, llr[1] = -14, ...`
fn is_assigned_one_by_one(head: &[Token]) -> bool {
    head.windows(2).filter(|pair| matches!(pair, [Close, Equals | Colon])).count() > 3
}

fn is_label(token: &Token) -> bool {
    matches!(token, Word(_) | Equals | Colon)
}

fn last_label(head: &[Token]) -> Option<usize> {
    head.iter().rposition(is_label)
}

fn numbers(tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| token.is_numeric()).count()
}
