//! Which format a file is in. `<` opens JFLAP's XML, `{"` opens JSON, and anything else is text as
//! a person writes it.

use super::{cells, jflap, json, latex, table, tuple};
use crate::limits::Limits;
use crate::{Automaton, Error, Note, NoteKind, note};

/// Reads a decoded file.
pub(super) fn parse(text: &str, limits: &Limits) -> Result<Automaton, Error> {
    let text = with_plain_line_ends(text);
    let opening = text.lines().position(|line| !cells::is_decoration(line)).unwrap_or(0);
    let opening = text.splitn(opening + 1, '\n').last().unwrap_or("").trim_start();
    let is_xml = ["<?", "<structure"].iter().any(|tag| opening.starts_with(tag))
        || (opening.starts_with('<') && !text.lines().any(table::has_arrow));
    let mut automaton = if is_xml {
        jflap::read(&text, limits)?
    } else if opening.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        json::read(&text, limits)?
    } else {
        handwritten(&text, limits)?
    };
    limits.check(automaton.state_count())?;
    if let Some(note) = emptiness(&automaton) {
        note::add(&mut automaton.notes, note);
    }
    Ok(automaton)
}

/// The text without the marks at its two ends, and with a line feed after each line.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads a table, a five-tuple or an edge list, any of which may be in LaTeX.
///
/// The text is first tried as the table that it may be to the letter, since one that we wrote can
/// have a column for `$` or `=`. The other readings follow only if that fails, or if it
/// accepts nothing and is not ours: then a title may have been `F = {q}`.
fn handwritten(text: &str, limits: &Limits) -> Result<Automaton, Error> {
    let literal = table::read(text, &table::Declared::default(), limits);
    let is_ours = text
        .lines()
        .find(|line| !cells::is_decoration(line))
        .is_some_and(|header| header.starts_with("   state"));
    if literal.as_ref().is_ok_and(|table| is_ours || table.finals().next().is_some()) {
        return literal;
    }
    let plain = latex::plain(text);
    let other = tuple::read(plain.as_deref().unwrap_or(text), limits)
        .or_else(|| Some(table::read(plain.as_deref()?, &table::Declared::default(), limits)));
    match (literal, other) {
        (Ok(_), Some(Ok(other))) if other.finals().next().is_some() => Ok(other),
        (Err(_), Some(other)) => other,
        (literal, _) => literal,
    }
}

fn emptiness(automaton: &Automaton) -> Option<Note> {
    let reached = automaton.reachable();
    let text = match automaton.finals().next() {
        None => "no state is marked as accepting, so no string is accepted",
        Some(_) if automaton.finals().any(|state| reached[state]) => return None,
        Some(_) => "no accepting state can be reached from the start, so no string is accepted",
    };
    Some(Note::new(NoteKind::Marking, text))
}
