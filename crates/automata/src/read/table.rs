//! Transition tables, as people type them.
//!
//! The row with the start arrow is the one line that cannot be a title, so it shows which
//! separators are possible and how wide the table is. The header is looked for above it.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cells::{self, Column, RowMarks, Separator, is_corner, is_decoration, read_column};
use super::names::Names;
use crate::automaton::Draft;
use crate::limits::Limits;
use crate::slips::looks_like_epsilon;
use crate::spelling::cite;
use crate::{Automaton, Error, Note, NoteKind, Symbols, lookalikes};

/// An exercise has no more symbols than this. In a larger alphabet, `e` is just a letter.
const FEW_SYMBOLS: usize = 4;

const NO_START: &str = "there is no start state; put `->` before the name of one";

/// The states that lines beside the table name as starts and as accepting, each with its line.
#[derive(Default)]
pub(super) struct Declared<'a> {
    pub starts: Vec<(usize, &'a str)>,
    pub accepting: Vec<(usize, &'a str)>,
}

/// A line that holds something.
struct Line<'a> {
    number: usize,
    cells: Vec<Cow<'a, str>>,
}

/// A line read as the row of a state.
struct Row<'a> {
    number: usize,
    marks: RowMarks,
    /// The name, as it is written.
    name: &'a str,
    /// The index of the name among the line's cells.
    indent: usize,
    cells: &'a [Cow<'a, str>],
}

pub(super) fn read(text: &str, declared: &Declared, limits: &Limits) -> Result<Automaton, Error> {
    let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| !is_decoration(line)).collect();
    let Some(&(first, _)) = lines.first() else {
        return Err(Error::at(1, "the file holds no automaton"));
    };
    let opens_with = |line: &str, name| {
        line.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(name)
    };
    let is_declared = |line| declared.starts.iter().any(|&(_, name)| opens_with(line, name));
    let start = lines.iter().rfind(|(_, line)| has_arrow(line) || is_declared(line));
    let Some(&(_, start)) = start else {
        if let Some(&(line, name)) = declared.starts.first() {
            return Err(Error::at(line, unknown_state(name)));
        }
        let line = lines.get(1).map_or(first, |&(number, _)| number);
        return Err(Error::at(line, NO_START));
    };
    let mut faults = Vec::new();
    for separator in Separator::ALL.into_iter().filter(|separator| separator.occurs_in(start)) {
        let split = split(&lines, separator);
        let mut rows: Vec<_> = split.iter().map(Row::new).collect();
        for &(_, name) in &declared.starts {
            // A header whose first symbol is the start state's name stands above that row.
            rows.iter_mut()
                .rfind(|row| row.name == name)
                .into_iter()
                .for_each(|row| row.marks.start = true);
        }
        let header = find_header(&split, &rows, separator);
        let has_header = header.is_ok();
        match header
            .and_then(|(top, columns)| read_rows(&rows[top + 1..], &columns, declared, limits))
        {
            Err(error) if error.line().is_some() => faults.push((has_header, error)),
            settled => return settled,
        }
    }
    // The separator that got furthest is the one that was meant.
    let furthest =
        faults.into_iter().rev().max_by_key(|(has_header, error)| (*has_header, error.line()));
    Err(furthest.expect("blanks are always tried").1)
}

pub(super) fn has_arrow(line: &str) -> bool {
    let mut marks = RowMarks::default();
    let is_lead = |c: char| c.is_whitespace() || cells::BARS.contains(&c) || ",;\"*`$".contains(c);
    marks.strip(line.trim_start_matches(is_lead));
    marks.start
        || line
            .match_indices(" (")
            .any(|(at, _)| marks.strip_words(&line[at..]).is_some() && marks.start)
}

/// The cells of the lines, less the rows and columns that a spreadsheet has left empty.
fn split<'a>(lines: &[(usize, &'a str)], separator: Separator) -> Vec<Line<'a>> {
    let lines = lines.iter().map(|&(number, line)| Line { number, cells: separator.split(line) });
    let mut lines: Vec<_> = lines.filter(|line| line.cells.iter().any(|c| !c.is_empty())).collect();
    let mut used = vec![false; lines.iter().map(|line| line.cells.len()).max().unwrap_or(0)];
    for line in &lines {
        used.iter_mut().zip(&line.cells).for_each(|(used, cell)| *used |= !cell.is_empty());
    }
    // A header without a corner is one cell short, so its cells are not over their columns.
    let width = used.len();
    let is_ragged = lines.iter().any(|line| line.cells.len() + 1 == width);
    for line in lines.iter_mut().filter(|_| !is_ragged) {
        let mut used = used.iter();
        line.cells.retain(|_| used.next() == Some(&true));
    }
    lines
}

fn read_rows(
    rows: &[Row],
    columns: &[Column],
    declared: &Declared,
    limits: &Limits,
) -> Result<Automaton, Error> {
    limits.check(rows.len())?;

    let mut draft = Draft::new(limits);
    let labels: Vec<_> = columns.iter().map(|set| set.as_ref().map(|s| draft.label(s))).collect();
    let names = add_states(rows, &mut draft)?;
    let find = |&(line, name)| names.find(name).ok_or_else(|| Error::at(line, unknown_state(name)));
    for state in &declared.starts {
        draft.start(find(state)?);
    }
    for state in &declared.accepting {
        draft.accept(find(state)?);
    }
    // Some tables star an accepting state wherever it stands.
    let marked_again = |cell: &str| {
        let mut marks = RowMarks::default();
        let state = names.find(marks.strip(cell))?;
        (marks.accepting && !marks.start && rows[state].marks.accepting).then(|| vec![state])
    };
    for (from, row) in rows.iter().enumerate() {
        let extra = row.cells.get(labels.len()..).map(|rest| rest.iter().find(|c| !c.is_empty()));
        if extra.is_none_or(|extra| extra.is_some_and(|cell| !cell.starts_with('#'))) {
            let (name, cells, symbols) = (cite(row.name), row.cells.len(), labels.len());
            let plural = if cells == 1 { "" } else { "s" };
            let cause = format!("the row of {name} has {cells} cell{plural} after the name");
            return Err(Error::at(row.number, format!("{cause}, and the header has {symbols}")));
        }
        for (cell, &label) in row.cells.iter().zip(&labels) {
            let targets = names.targets(cell).or_else(|name| marked_again(cell).ok_or(name));
            for to in targets.map_err(|name| Error::at(row.number, unknown_state(name)))? {
                draft.edge(from, label, to);
            }
        }
    }
    let alphabet = columns.iter().flatten().flat_map(Symbols::ranges).collect();
    let automaton = draft.finish(alphabet);
    Ok(Automaton { notes: Vec::from_iter(lookalike(&automaton)), ..automaton })
}

impl<'a> Row<'a> {
    fn new(line: &'a Line<'a>) -> Row<'a> {
        let mut marks = RowMarks::default();
        let mut names = line.cells.iter().map(|cell| marks.strip(cell)).enumerate();
        let (indent, name) = names.find(|(_, name)| !name.is_empty()).unwrap_or((0, ""));
        Row { number: line.number, marks, name, indent, cells: &line.cells[indent + 1..] }
    }
}

/// Finds the header among the lines, and reads it.
///
/// `Table 1` and the row `1 2 3` can both pass for a header, so a line is preferred if it has the
/// table's width, and then if its corner is empty or a word such as `state`.
fn find_header(
    lines: &[Line],
    rows: &[Row],
    separator: Separator,
) -> Result<(usize, Vec<Column>), Error> {
    let first = lines.first().map_or(1, |line| line.number);
    let Some(start) = rows.iter().rposition(|row| row.marks.start) else {
        return Err(Error::at(first, NO_START));
    };
    let is_marked = |row: &Row| row.marks.start || row.marks.accepting;
    let fits = |row: &Row| row.cells.len() == rows[start].cells.len();
    let marked = (1..start).find(|&at| is_marked(&rows[at]) && fits(&rows[at])).unwrap_or(start);
    let candidates = lines[..marked].iter().enumerate().take(100).filter_map(|(index, line)| {
        let (corner, cells) = split_header(line, &rows[start], separator);
        let columns = read_header(cells).map_err(|cause| Error::at(line.number, cause));
        let named = corner.iter().any(|cell| is_corner(cell));
        let clear = named || corner.iter().all(|cell| cell.is_empty());
        let filled = rows[start].cells.iter().rposition(|c| !c.is_empty() && !c.starts_with('#'));
        let wide = cells.len() >= filled.map_or(0, |last| last + 1);
        let rank = match (columns.is_ok() && (named || !cells.is_empty()), wide) {
            (true, true) if clear => (0, index),
            (false, true) if named && corner.len() == 1 => (1, index),
            (true, true) => (2, index),
            (true, false) => (3, marked - index),
            _ => (4, marked - index),
        };
        (rank.0 < 4 || columns.is_err()).then_some((rank, index, columns))
    });
    match candidates.min_by_key(|&(rank, ..)| rank) {
        Some((_, index, columns)) => Ok((index, columns?)),
        None => {
            Err(Error::at(rows[marked].number, "a header of symbols must come before this row"))
        }
    }
}

/// Parts a header into its corner and the cells that head columns.
fn split_header<'a>(
    line: &'a Line<'a>,
    row: &Row,
    separator: Separator,
) -> (&'a [Cow<'a, str>], &'a [Cow<'a, str>]) {
    let filled = line.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let cells = &line.cells[..filled];
    let is_symbol = |cell: &str| read_column(cell).is_some();
    let corner = if !matches!(separator, Separator::Mark(_)) {
        let words = cells.iter().take_while(|cell| !is_symbol(cell)).count();
        let spare = cells.len().saturating_sub(row.cells.len());
        let letter = spare > 0 && is_corner(&cells[0]);
        words.min(spare.max(1)).max(usize::from(letter))
    } else {
        let shifted = line.cells.len() == row.indent + row.cells.len()
            && cells.get(row.indent).is_some_and(|cell| is_symbol(cell) && !is_corner(cell));
        row.indent + usize::from(!shifted)
    };
    cells.split_at(corner.min(cells.len()))
}

fn read_header(cells: &[Cow<str>]) -> Result<Vec<Column>, String> {
    let mut columns = Vec::new();
    let mut seen = HashMap::new();
    for cell in cells {
        let Some(column) = read_column(cell).or_else(|| read_column(cells::named_input(cell)?))
        else {
            let hint = cells::SYMBOLS;
            return Err(format!("{} in the header is not a symbol; {hint}", cite(cell)));
        };
        if seen.insert(column.clone(), ()).is_some() {
            return Err(format!("the header has two columns for {}", cite(cell)));
        }
        columns.push(column);
    }
    Ok(columns)
}

/// Adds a state for each row.
fn add_states<'a>(rows: &[Row<'a>], draft: &mut Draft) -> Result<Names<'a>, Error> {
    let mut names = Names::default();
    for row in rows {
        if row.name.is_empty() {
            return Err(Error::at(row.number, "the row has no state's name"));
        }
        let state = draft.state(cells::name(row.name).into_owned(), row.marks.accepting);
        if let Some(earlier) = names.add(row.name, state) {
            let (name, line) = (cite(row.name), rows[earlier].number);
            return Err(Error::at(row.number, format!("{name} already has a row, on line {line}")));
        }
        if row.marks.start {
            draft.start(state);
        }
    }
    Ok(names)
}

/// The note on a symbol such as the full-width `０`, or `e`, which some books use for the empty string.
pub(super) fn lookalike(automaton: &Automaton) -> Option<Note> {
    let (sigma, labels) = (automaton.alphabet(), automaton.labels.iter());
    let mut singles = labels.filter_map(Symbols::single);
    if let Some((symbol, advice)) = singles.clone().find_map(|s| Some((s, lookalikes::variant(s)?)))
    {
        let text = format!("`{symbol}` is taken as a symbol; {advice}");
        return Some(Note::new(NoteKind::Lookalike, text));
    }
    let symbol = singles.find(|&symbol| sigma.len() > 1 && looks_like_epsilon(symbol, sigma))?;
    // An author who writes ε elsewhere knows how to.
    let is_doubtful = !automaton.has_epsilon() && sigma.len() <= FEW_SYMBOLS;
    let text = format!("`{symbol}` is taken as a symbol; for the empty string, write ε");
    is_doubtful.then(|| Note::new(NoteKind::Lookalike, text))
}

fn unknown_state(name: &str) -> String {
    if name.starts_with('{') && !name.ends_with('}') {
        format!("the set {} has no closing brace", cite(name))
    } else {
        format!("the state {} has no row", cite(name))
    }
}
