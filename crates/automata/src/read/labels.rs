//! The labels of JFLAP's arrows, and what students mean by them.
//!
//! JFLAP reads a label as a string, so `0,1` is three symbols in a row and `λ` is a Greek letter.
//! Version 7 reads any label that holds `[` as a range, from the character after the bracket to the
//! second after that. We read as JFLAP does, and add a note where its author may have meant more.

use nerode_parser::textbook::{is_empty_set, is_empty_string};

use super::cells::is_epsilon;
use crate::spelling::{cite, only_char, parse_class};
use crate::{Note, NoteKind, Symbols, lookalikes};

/// The range that version 7 takes a label for.
///
/// Where the label is too short for one, JFLAP fails, and we take the string. Release 0.1 wrote a
/// bracket in that way, and ends that XML cannot hold as `[\x{0}-\x{8}]`.
pub(super) fn range(label: &str) -> Option<Symbols> {
    match label.split_once('[')?.1.chars().collect::<Vec<_>>()[..] {
        ['\\', 'x', '{', .., '}', ']'] => parse_class(label),
        [low, _, high, ..] => Some([low..=high].into_iter().collect()),
        _ => None,
    }
}

/// The note on a label that was read as `range`, or as a string if there is none.
pub(super) fn note(label: &str, range: Option<&Symbols>) -> Option<Note> {
    let symbols: Vec<char> = label.chars().collect();
    let is_sign =
        only_char(label).is_some_and(|sign| is_empty_string(sign) || "€ℇє".contains(sign));
    let reading = match range {
        Some(set) if set.is_empty() => "a range with nothing in it".to_owned(),
        Some(_) if matches!(symbols[..], ['[', _, '-', _, ']'] | ['[', '\\', 'x', ..]) => {
            return None;
        }
        Some(set) => format!("the one range {}", cite(&set.to_string())),
        None if symbols.len() == 1 => "a symbol".to_owned(),
        None => format!("a string of {} symbols", symbols.len()),
    };
    let inner = symbols.get(1..symbols.len().saturating_sub(1)).unwrap_or_default();
    let variant = only_char(label).and_then(lookalikes::variant);
    let advice = if range.is_some() {
        "a range is written as `[0-9]`, and each needs an arrow of its own"
    } else if is_sign || is_epsilon(label.trim()) || label == " " {
        "for the empty string, leave the label empty"
    } else if only_char(label).is_some_and(is_empty_set) {
        "for no move, leave the arrow out"
    } else if label == "Σ" {
        "for any symbol, give each an arrow"
    } else if label.contains("..") || inner.iter().any(|c| "-–…".contains(*c)) {
        "a range is written as `[0-9]`"
    } else if inner.iter().any(|c| ",;|+/ ∪".contains(*c))
        || label.len() > 1 && label.ends_with(',')
    {
        "for a choice, give each symbol an arrow of its own"
    } else if symbols.len() > 1 && label.trim() != label {
        "it has a space at one end"
    } else if symbols.len() > 1 && symbols.iter().any(|&c| "*()".contains(c) || is_empty_string(c))
    {
        "a label cannot be an expression"
    } else {
        variant.as_deref()?
    };
    let text =
        format!("the label {} is read as JFLAP reads it, as {reading}; {advice}", cite(label));
    Some(Note::new(NoteKind::Lookalike, text))
}
