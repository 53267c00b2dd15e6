//! Pieces of the input, made short enough for a message.

/// More names than this would bury a message.
const MOST_NAMES_SHOWN: usize = 6;

pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(30).collect::<String>())
}

pub(super) fn listed(names: &[String]) -> String {
    let shown = names[..names.len().min(MOST_NAMES_SHOWN)].join(", ");
    if names.len() > MOST_NAMES_SHOWN { format!("{shown} and more") } else { shown }
}
