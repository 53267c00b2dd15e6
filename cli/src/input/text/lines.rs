//! Tells a line of data from a title, by its first tokens.

use super::tokens::{Token, begins_like_a_number};

/// Words and fewer numbers than this are a title. Words before as many are the label of a row.
pub(super) const FEWEST_LABELLED_NUMBERS: usize = 12;

pub(super) enum Line {
    /// Numbers, from this token on.
    Data(usize),
    /// Numbers from this token on, after a label with this word.
    Labelled(usize, String),
    /// No data, but this word.
    Title(String),
    /// MATLAB's `Columns 1 through 13`.
    Block,
    /// MATLAB's common factor, `1.0e+03 *`. The decoder takes any scale.
    Factor,
}

/// For a line outside all brackets.
pub(super) fn classify(head: &[Token]) -> Line {
    use Token::{Colon, Equals, LineEnd, Number, Word};

    // Octave ends these lines with a colon.
    match head.strip_suffix(&[Colon, LineEnd]).or(head.strip_suffix(&[LineEnd])).unwrap_or(head) {
        [Word(word), Number(_)] if word == "Column" => return Line::Block,
        [Word(word), Number(_), Word(_), Number(_)] if word == "Columns" => return Line::Block,
        [Number(_), Word(word)] if word == "*" => return Line::Factor,
        _ => {}
    }
    if let Some(start) = (0..head.len()).find(|&at| opens_list(head, at))
        && numbers(&head[..start]) < FEWEST_LABELLED_NUMBERS
    {
        return Line::Data(start);
    }

    let is_label = |token: &Token| matches!(token, Word(_) | Equals | Colon);
    let Some(last) = head.iter().rposition(is_label) else { return Line::Data(0) };
    let word = head.iter().find_map(|token| match token {
        Word(word) => Some(word.clone()),
        _ => None,
    });
    let word = word.unwrap_or_else(|| if head[last] == Colon { ":" } else { "=" }.into());
    if numbers(&head[..last]) >= FEWEST_LABELLED_NUMBERS {
        // A header such as `bit 0, bit 1`, or else a row whose stray word will be refused.
        let words = head.iter().filter(|token| matches!(token, Word(_)) && !is_numeric(token));
        if 2 * words.count() >= numbers(head) { Line::Title(word) } else { Line::Data(0) }
    } else if numbers(&head[last + 1..]) >= FEWEST_LABELLED_NUMBERS {
        Line::Labelled(last + 1, word)
    } else {
        Line::Title(word)
    }
}

/// Whether a list of values opens here, as in `llr[4] = {`, and not an index or a tag like `[PHY]`.
fn opens_list(head: &[Token], at: usize) -> bool {
    let opens = |token: &Token| matches!(token, Token::Open('[' | '{') | Token::Call);
    let is_assigned = at == 0 || matches!(head[at - 1], Token::Equals | Token::Colon);
    let first_inside = || head[at..].iter().find(|token| !opens(token));
    is_assigned
        && opens(&head[at])
        && !matches!(first_inside(), Some(Token::Word(word)) if word != "...")
}

/// A number, or what was meant as one.
fn is_numeric(token: &Token) -> bool {
    match token {
        Token::Word(word) => begins_like_a_number(word),
        _ => matches!(token, Token::Number(_)),
    }
}

fn numbers(tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| is_numeric(token)).count()
}
