//! An automaton as a definition gives it: the parts of the five-tuple, and δ as a list of moves or
//! as a table.
//!
//! Each line is a declaration, some moves, or something else. The lines that are something else
//! are the table, or else the bare triples of an edge list, or else prose. Prose is passed over only
//! where it names no state, so a move with a slip in it is refused and not lost.

use std::collections::HashSet;

use super::cells;
use super::declarations::{Declarations, Part, Value, is_delta, members, parts};
use super::definition::Definition;
use super::moves::{self, Move};
use crate::error::offset;
use crate::limits::Limits;
use crate::{Automaton, Error, Note, NoteKind, note};

/// A heading is looked for under no more lines than this.
const MOST_TITLES: usize = 100;

/// Reads the text, unless nothing in it is a declaration or a move.
pub(super) fn read(text: &str, limits: &Limits) -> Option<Result<Automaton, Error>> {
    let lines = logical_lines(text);
    let mut sorted = Sorted::default();
    lines.iter().for_each(|(number, line)| sorted.add(*number, line));
    sorted.take_unsigned();
    let Sorted { declarations, mut moves, others, first, has_heading } = sorted;
    let is_declared = !declarations.is_empty();
    let [states, alphabet, starts, accepting] = match declarations.settle() {
        Ok(values) => values,
        Err(error) => return Some(Err(error)),
    };
    let definition = Definition { states, alphabet, starts, accepting, limits };
    if !moves.is_empty() {
        // A title such as `NFA -> DFA, part 2` does not make a list of the table under it.
        let is_list = is_declared || moves.len() >= others.len();
        return is_list.then(|| definition.with_moves(&moves, &others, first));
    }
    if others.is_empty() && !definition.states.is_empty() && !definition.starts.is_empty() {
        return Some(definition.with_moves(&[], &[], first));
    }
    let table = match is_declared.then(|| definition.with_table(text, &others)) {
        Some(Ok(automaton)) => return Some(Ok(automaton)),
        failed => failed,
    };
    let (mut triples, mut prose) = (Vec::new(), Vec::new());
    let among_more = others.iter().take(MOST_TITLES).find_map(|line| moves::among_more(line.1));
    for (number, line) in others {
        match among_more.as_ref().map_or_else(|| moves::triple(line), |cells| cells(line)) {
            Some(cells) => triples.push((number, cells)),
            None => prose.push((number, line)),
        }
    }
    // A line of nothing but symbols is the header of a table, and the fault lies with that.
    let is_header = |&(_, line): &Value| {
        let mut cells = line.split(|c: char| c.is_whitespace() || ",;|".contains(c));
        cells.all(|cell| cell.is_empty() || cells::read_column(cell).is_some())
    };
    if prose
        .first()
        .is_some_and(|line| is_header(line) && triples.first().is_none_or(|row| line.0 < row.0))
    {
        return table;
    }
    let Some(in_doubt) = definition.edge_list(&triples, &mut moves) else { return table };
    let first = first.unwrap_or(usize::MAX).min(moves[0].line);
    let mut list = definition.with_moves(&moves, &prose, Some(first));
    if let Ok(automaton) = &mut list
        && in_doubt
    {
        let text = "each line is taken as a state, a symbol and the next state, in that order";
        note::add(&mut automaton.notes, Note::new(NoteKind::Lookalike, text));
    }
    (is_declared || has_heading || list.is_ok()).then_some(list)
}

/// The lines that hold something, without bullets and remarks. A set may run on over several.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    let (mut lines, mut open): (Vec<(usize, String)>, isize) = (Vec::new(), 0);
    let is_empty =
        |line: &str| cells::is_decoration(line) || line.chars().all(|c| ",; \t".contains(c));
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !is_empty(line)) {
        let remarks = ["  # ", " // ", "\t#"].iter().filter_map(|sign| line.find(sign));
        let line = line[..remarks.min().unwrap_or(line.len())].trim();
        let line = &without_emphasis(line);
        let depth =
            line.matches(['{', '(']).count() as isize - line.matches(['}', ')']).count() as isize;
        let closes = depth < 0 && !line.contains('=');
        match lines.last_mut() {
            Some((_, last)) if is_continued(last, line) => {
                *last += line;
                open = depth;
            }
            Some((_, last)) if open > 0 && (last.ends_with([',', '{', '(']) || closes) => {
                *last += line;
                open += depth;
            }
            _ => {
                lines.push((number, line.to_owned()));
                open = if line.contains(['=', ':']) { depth } else { 0 };
            }
        }
    }
    lines
}

/// Whether a line such as `Final states:` names a part and leaves its value to the line `next`.
fn is_continued(line: &str, next: &str) -> bool {
    let Some(key) = line.strip_suffix([':', '=']).map(str::trim) else { return false };
    let is_list = next.contains([',', '{']) || !next.contains(char::is_whitespace);
    // No state need accept, so what follows may well be the first move.
    let may_be_move = parts(key).contains(&Part::Accepting) && moves::triple(next).is_some();
    !parts(key).is_empty()
        && is_list
        && !may_be_move
        && !moves::has_sign(next)
        && !next.contains(':')
}

/// The lines of a file, by what they are.
#[derive(Default)]
struct Sorted<'a> {
    declarations: Declarations<'a>,
    moves: Vec<Move<'a>>,
    others: Vec<Value<'a>>,
    /// The first line that is understood. What stands above it is a title.
    first: Option<usize>,
    /// Whether a line such as `from,symbol,to` has come, under which an arrow only marks a start.
    has_heading: bool,
}

impl<'a> Sorted<'a> {
    fn add(&mut self, number: usize, line: &'a str) {
        let text = without_bullet(line);
        let text = ["where ", "with ", "and "].iter().fold(text, |t, w| t.trim_start_matches(w));
        let text = text.trim_end_matches(" and").trim_end_matches([',', ';', '.']).trim_end();
        // `δ: Q × Σ → Q` says nothing that we need.
        if text.split_once(':').is_some_and(|(name, kind)| {
            is_delta(name.trim()) && (kind.contains('×') || kind.contains(" x "))
        }) {
            return;
        }
        let (mut understood, mut strays) = (false, Vec::new());
        if let Some(moves) = moves::calls(number, text) {
            self.moves.extend(moves);
            understood = true;
        } else {
            for statement in statements(text) {
                if self.declarations.take(number, statement) {
                    understood = true;
                } else if let Some(moves) = moves::calls(number, statement).or_else(|| {
                    Some(vec![moves::arrow(number, statement).filter(|_| !self.has_heading)?])
                }) {
                    self.moves.extend(moves);
                    understood = true;
                } else {
                    strays.push((number, statement));
                }
            }
        }
        if !understood && !self.has_heading && self.others.len() < MOST_TITLES {
            self.has_heading = moves::among_more(line).is_some()
                || moves::triple(line).is_some_and(|t| moves::column_order(&t).is_some());
        }
        self.first = self.first.or(understood.then_some(number));
        self.others.extend(if understood { strays } else { vec![(number, line)] });
    }

    /// Takes the lines such as `accept q r`, unless the word is a state that some move leads to or
    /// the corner of a table.
    fn take_unsigned(&mut self) {
        let is_gap = |c: char| c.is_whitespace() || c == ',' || c == ';';
        let ends: HashSet<_> =
            self.others.iter().filter_map(|l| l.1.rsplit(is_gap).next()).collect();
        let has_alphabet = self.others.iter().any(|l| l.1.to_lowercase().starts_with("alphabet"));
        let has_start = !self.declarations.is_empty();
        self.others.retain(|&(number, line)| {
            let Some((key, value)) = line.split_once(is_gap) else { return true };
            let value = value.trim_matches(is_gap);
            let is_move = ends.contains(key) || (has_start && members(value).len() == 2);
            let is_corner = !has_alphabet && ["states", "inputs"].contains(&&*key.to_lowercase());
            is_move || is_corner || !self.declarations.take_unsigned(number, key, value)
        });
    }
}

/// A line without Markdown's marks for bold and for code.
fn without_emphasis(line: &str) -> String {
    let is_paired = |line: &str, mark| line.matches(mark).count().is_multiple_of(2);
    let strip =
        |line: String, mark| if is_paired(&line, mark) { line.replace(mark, "") } else { line };
    ["**", "`"].into_iter().fold(line.to_owned(), strip)
}

fn without_bullet(line: &str) -> &str {
    let Some((first, rest)) = line.split_once(' ') else { return line };
    let number = first.strip_suffix(['.', ')']).is_some_and(|n| n.parse::<u8>().is_ok());
    let is_starred = first == "*" && rest.contains(['=', ':']) && !rest.contains("->");
    if number || is_starred || ["-", "•", "◦", "–"].contains(&first) {
        rest.trim()
    } else {
        line
    }
}

/// Cuts a line at each comma or semicolon that has a whole statement before it and one after.
fn statements(text: &str) -> Vec<&str> {
    let is_whole = |text: &str| {
        moves::has_sign(text) || [":", " is ", " are "].iter().any(|sign| text.contains(sign))
    };
    let offset = |piece| offset(text, piece);
    let (mut starts, mut has_sign) = (vec![0], false);
    for piece in cells::split_list(text) {
        let follows_semicolon = text[..offset(piece)].trim_end().ends_with(';');
        if has_sign && (is_whole(piece) || (follows_semicolon && is_whole(&text[offset(piece)..])))
        {
            starts.push(offset(piece));
            has_sign = false;
        }
        has_sign |= is_whole(piece);
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let trim = |(&start, end): (&usize, usize)| {
        text[start..end].trim_start_matches("and ").trim_end().trim_end_matches([',', ';']).trim()
    };
    starts.iter().zip(ends).map(trim).collect()
}
