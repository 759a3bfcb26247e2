//! Automaton files. The content tells the format: `<` opens JFLAP's XML, `{"` opens JSON, and
//! anything else is a transition table.

mod cells;
mod encoding;
mod jflap;
mod json;
mod table;

pub(crate) use cells::is_plain_name;
pub(crate) use encoding::read;
pub(crate) use table::is_epsilon;

use crate::limits::Limits;
use crate::{Automaton, Error};

/// Reads a decoded file.
fn parse(text: &str, limits: &Limits) -> Result<Automaton, Error> {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let opening = text.lines().position(|line| !table::is_decoration(line)).unwrap_or(0);
    let opening = text.splitn(opening + 1, '\n').last().unwrap_or("").trim_start();
    let is_xml = ["<?", "<structure"].iter().any(|tag| opening.starts_with(tag))
        || (opening.starts_with('<') && !text.lines().any(table::has_arrow));
    let automaton = if is_xml {
        jflap::read(&text, limits)?
    } else if opening.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        json::read(&text, limits)?
    } else {
        table::read(&text, limits)?
    };
    limits.check(automaton.state_count())?;
    Ok(automaton)
}

/// The number of the line that holds the byte at `offset`.
fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A piece of a file, cut short and made visible for a message.
fn cite(text: &str) -> String {
    let head: String = text.chars().take(40).collect();
    let more = if head.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", crate::spelling::visible(&head))
}
