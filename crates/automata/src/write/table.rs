//! The transition table.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use crate::columns::Columns;
use crate::read::{is_epsilon, is_plain_name};
use crate::spelling::{self, is_visible};
use crate::{Automaton, Error, Symbols, quote};

/// A longer cell does not widen its column.
const WIDEST: usize = 60;

impl Automaton {
    /// The cells of the transition table, row by row: the header, and then each state. A row's
    /// first cell is the state's name, after three characters that hold its marks `->` and `*`.
    ///
    /// ```
    /// let dfa = nerode_automata::Builder::new().read(&b"a b\n->*p p -"[..])?;
    /// assert_eq!(dfa.table_rows()?.nth(1).unwrap(), ["->*p", "p", "-"]);
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn table_rows(&self) -> Result<impl Iterator<Item = Vec<String>> + Clone, Error> {
        rows(self)
    }
}

impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Vec::new();
        match write(self, &mut table) {
            Ok(()) => f.write_str(&String::from_utf8_lossy(&table)),
            Err(error) => error.fmt(f),
        }
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Automaton(\n{self})")
    }
}

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> Result<(), Error> {
    Ok(align(rows(automaton)?).try_for_each(|line| writeln!(out, "{line}"))?)
}

fn rows(automaton: &Automaton) -> Result<impl Iterator<Item = Vec<String>> + Clone, Error> {
    let columns = Rc::new(Columns::shown(&[automaton])?);
    let spans = columns.spans(automaton);
    let single = automaton.is_deterministic();
    let spell =
        |name| if is_plain_name(name, single) { Cow::from(name) } else { quote(name).into() };
    let names: Vec<_> = automaton.names.iter().map(|name| spell(name.as_str())).collect();
    let epsilon = automaton.has_epsilon();
    let mut header = vec!["   state".to_owned()];
    header.extend(columns.sets.iter().map(heading).chain(epsilon.then(|| "ε".to_owned())));
    let row = move |state: usize| {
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
    Ok([header].into_iter().chain((0..automaton.state_count()).map(row)))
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
