//! The transition table.

use std::borrow::Cow;
use std::io::Write;

use unicode_width::UnicodeWidthStr;

use crate::columns::Columns;
use crate::read::{is_epsilon, is_plain_name};
use crate::spelling::{self, is_visible};
use crate::{Automaton, Error, Symbols, quote};

/// A longer cell does not widen its column.
const WIDEST: usize = 60;

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> Result<(), Error> {
    let columns = Columns::shown(automaton)?;
    let spans = columns.spans(automaton);
    let single = automaton.is_deterministic();
    let spell =
        |name| if is_plain_name(name, single) { Cow::from(name) } else { quote(name).into() };
    let names: Vec<_> = automaton.names.iter().map(|name| spell(name.as_str())).collect();
    let epsilon = automaton.has_epsilon();
    let row = |state: usize| {
        let mut targets = columns.targets(&spans, automaton, state);
        targets.truncate(columns.sets.len() + usize::from(epsilon));
        let cells = targets.iter().map(|targets| match targets[..] {
            [] if single => "-".to_owned(),
            [target] if single => names[target].to_string(),
            _ => {
                format!("{{{}}}", targets.iter().map(|&t| &*names[t]).collect::<Vec<_>>().join(","))
            }
        });
        let start = if automaton.is_start(state) { "->" } else { "  " };
        let accepting = if automaton.accepting[state] { '*' } else { ' ' };
        [format!("{start}{accepting}{}", names[state])].into_iter().chain(cells).collect()
    };
    let mut header = vec!["   state".to_owned()];
    header.extend(columns.sets.iter().map(heading).chain(epsilon.then(|| "ε".to_owned())));
    let rows = [header].into_iter().chain((0..names.len()).map(row));
    Ok(align(rows).try_for_each(|line| writeln!(out, "{line}"))?)
}

/// The heading of a column, which must be one word that no reader takes for a mark or for ε.
pub(crate) fn heading(set: &Symbols) -> String {
    match set.single() {
        Some(' ') => r"\x20".to_owned(),
        Some(symbol) if is_epsilon(&symbol.to_string()) => format!("[{symbol}]"),
        Some(symbol @ ('"' | ',' | ';' | '|')) => format!("[{symbol}]"),
        Some(symbol) if is_visible(symbol) && !r"\[]{}".contains(symbol) => symbol.to_string(),
        _ => match spelling::class(set) {
            class if class == "." => r"[^\n]".to_owned(),
            class => class.replace(' ', r"\x20"),
        },
    }
}

/// Sets rows in columns. The rows are made twice, so that they need not be held.
pub(crate) fn align(
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> impl Iterator<Item = String> {
    let mut widths = Vec::new();
    for row in rows.clone() {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = cell.width().min(WIDEST).max(*width);
        }
    }
    rows.map(move |row| {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            line += cell;
            line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + 2));
        }
        line.truncate(line.trim_end_matches(' ').len());
        line
    })
}
