//! One move to a statement: `δ(p, a) = {p, q}`, `(p, a, q)`, `p -a-> q`, `p -> q : a`, `p a q`.

use super::cells::{self, RowMarks, Separator};
use super::declarations::is_delta;
use crate::error::offset;

const HEADS: [&str; 6] = ["->", "→", "⟶", "=>", "⇒", "↦"];
const SHAFTS: [char; 5] = ['-', '–', '—', '─', '−'];

/// A move as it is written. The label may list symbols, and the target may be a set.
#[derive(Clone, Copy)]
pub(super) struct Move<'a> {
    pub line: usize,
    pub from: &'a str,
    pub label: &'a str,
    pub to: &'a str,
}

/// Whether a text has a sign that only a move or a declaration would have.
pub(super) fn has_sign(text: &str) -> bool {
    text.contains('=') || HEADS.iter().any(|head| text.contains(head))
}

/// Whether a text begins as a use of δ does.
pub(super) fn opens_call(text: &str) -> bool {
    text.split_once('(').is_some_and(|(name, _)| name.is_empty() || is_delta(name.trim()))
}

/// The moves of a text that is nothing but uses of δ and triples in brackets.
pub(super) fn calls(line: usize, text: &str) -> Option<Vec<Move<'_>>> {
    let is_gap = |c: char| c.is_whitespace() || ",;.".contains(c);
    let mut rest = text;
    // The moves may be the members of a set: `δ = {(p, a, q), …}`.
    if let Some((_, set)) = text.split_once(['=', ':']).filter(|(name, _)| is_delta(name.trim())) {
        let set = set.trim();
        rest = set.strip_prefix('{').and_then(|set| set.strip_suffix('}')).unwrap_or(set).trim();
    }
    let (mut moves, mut chained) = (Vec::new(), Vec::new());
    while !rest.is_empty() {
        let open = rest.find('(').filter(|_| opens_call(rest))?;
        let (inside, after) = split_bracket(&rest[open..])?;
        let arguments = cells::split_list(inside);
        let value = ["=", ":=", ":", "∋"]
            .iter()
            .chain(&HEADS)
            .filter_map(|sign| after.trim_start().strip_prefix(sign).map(str::trim_start));
        rest = match (value.min_by_key(|value| value.len()), &arguments[..]) {
            (Some(value), &[from, _, ..]) => {
                let label = inside[offset(inside, from) + from.len()..].trim_start()[1..].trim();
                chained.push((from, label));
                let (to, next) = value.split_at(next_call(value));
                let to = to.trim_end_matches(is_gap).trim_end_matches(" and").trim_end_matches(',');
                // In `δ(p, a) = δ(p, b) = q` the target is still to come.
                if !to.is_empty() {
                    moves.extend(chained.drain(..).map(|(from, label)| Move {
                        line,
                        from,
                        label,
                        to,
                    }));
                }
                next
            }
            (None, &[from, label, to]) => {
                moves.push(Move { line, from, label, to });
                after.trim_start_matches(is_gap)
            }
            (None, &[pair, to]) => {
                let &[from, label] = &cells::pair(pair)?[..] else { return None };
                moves.push(Move { line, from, label, to });
                after.trim_start_matches(is_gap)
            }
            _ => return None,
        };
    }
    (chained.is_empty() && !moves.is_empty()).then_some(moves)
}

/// What the round bracket at the start of a text holds, and what follows it. A bracket that stands
/// alone after a comma is a symbol.
fn split_bracket(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    for (at, bracket) in text.match_indices(['(', ')']) {
        let (before, after) = (text[..at].trim_end(), text[at + 1..].trim_start());
        if !(before.ends_with(',') && after.starts_with([')', ','])) {
            depth += if bracket == "(" { 1 } else { -1 };
        }
        if depth == 0 {
            return Some((&text[1..at], &text[at + 1..]));
        }
    }
    None
}

/// Where the next use of δ begins in what follows an equals sign. A bracket with no sign after it
/// is a state's name, such as `(p, q)`.
fn next_call(text: &str) -> usize {
    let signs = text
        .char_indices()
        .filter(|&(at, c)| c == '=' || HEADS.iter().any(|head| text[at..].starts_with(head)));
    let Some(sign) = signs.map(|(at, _)| at).next() else { return text.len() };
    let mut depth = 0;
    let is_opening = |c| {
        depth += i32::from(c == ')') - i32::from(c == '(');
        c == '(' && depth == 0
    };
    let Some(open) = text[..sign].rfind(is_opening) else { return text.len() };
    let before = text[..open].trim_end();
    let name = before.rsplit([' ', '\t', ',', ';', '}']).next().unwrap_or("");
    if is_delta(name) && before.len() + 1 >= open { before.len() - name.len() } else { open }
}

/// The move of a statement that is drawn as an arrow.
pub(super) fn arrow(line: usize, statement: &str) -> Option<Move<'_>> {
    let marked = offset(statement, RowMarks::default().strip_front(statement));
    let find = |text: &str| HEADS.iter().filter_map(|h| Some((text.find(h)?, h.len()))).min();
    let (head, length) = find(&statement[marked..])?;
    let left = statement[..marked + head].trim_end_matches(SHAFTS).trim_end();
    let right = statement[marked + head + length..].trim();
    let after_marks = |at: Option<usize>| at.map(|at| left.split_at(marked + at));
    let unmarked = left.get(marked..)?;
    let spaced_shaft =
        unmarked.match_indices(SHAFTS).find(|(at, _)| unmarked[..*at].ends_with(' '));
    let (from, label, to) = if let Some((from, label)) = after_marks(spaced_shaft.map(|(at, _)| at))
    {
        (from, label.trim_start_matches(SHAFTS), right)
    } else if let Some((head, length)) = find(right) {
        (left, &right[..head], &right[head + length..])
    } else if let Some((to, label)) = trailing_label(right) {
        (left, label, to)
    } else if let Some((from, label)) = after_marks(unmarked.find(SHAFTS)) {
        (from, label.trim_start_matches(SHAFTS), right)
    } else {
        let first = *cells::split_words(cells::split_list(unmarked).first()?).first()?;
        let (from, label) = after_marks(Some(offset(unmarked, first) + first.len()))?;
        let label = label.trim_start().strip_prefix(',').unwrap_or(label).trim();
        match right.split_once([' ', ',']) {
            Some((to, last)) if label.is_empty() => (from, last, to),
            _ => (from, label.strip_prefix("on ").unwrap_or(label), right),
        }
    };
    let label = label.trim();
    let label = label.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(label);
    let (from, to) = (from.trim(), to.trim());
    // The row `| -> p | q | r |` of a table has an arrow too, with no name before it.
    let is_name = from.contains(char::is_alphanumeric) || from.contains(['{', '[', '∅']);
    (is_name && !label.is_empty() && !to.is_empty()).then_some(Move { line, from, label, to })
}

/// Parts `q : a`, `q on a`, `q (a)` or `q [a]` into the target and the label.
fn trailing_label(text: &str) -> Option<(&str, &str)> {
    let parted = [":", " on ", " with ", " via "].iter().find_map(|sign| text.split_once(sign));
    parted.or_else(|| {
        let (to, label) = text.split_once(" (").or_else(|| text.split_once(" ["))?;
        let label = label.strip_suffix([')', ']'])?;
        Some((to, label.strip_prefix("label=").unwrap_or(label))).filter(|_| !to.ends_with(','))
    })
}

/// The three cells of a line of an edge list, with any marks still on the first.
pub(super) fn triple(text: &str) -> Option<[String; 3]> {
    let separators = Separator::ALL.into_iter().filter(|separator| separator.occurs_in(text));
    separators.map(|separator| separator.split(text)).find_map(|cells| {
        let mut joined: Vec<String> = Vec::new();
        for cell in cells.iter().filter(|cell| !cell.is_empty()) {
            let is_marks = |cell: &str| RowMarks::default().strip(cell).is_empty();
            match &mut joined[..] {
                [first] if is_marks(first) => *first += cell,
                _ => joined.push(cell.to_string()),
            }
        }
        // Commas that part the symbols of `p a,b,c q` leave a space in the first cell.
        let is_name = |cell: &str| cells::split_words(RowMarks::default().strip(cell)).len() == 1;
        let is_header = || column_order(&joined).is_some();
        let is_whole = joined.first().is_some_and(|first| is_name(first)) || is_header();
        joined.try_into().ok().filter(|_| is_whole)
    })
}

/// How to take the three cells of a move from a line under this heading, if it has further columns
/// such as one for remarks.
pub(super) fn among_more(heading: &str) -> Option<impl Fn(&str) -> Option<[String; 3]> + use<>> {
    let split = |separator: Separator, line: &str| {
        Vec::from_iter(separator.split(line).into_iter().map(String::from))
    };
    let mut marks = Separator::ALL.into_iter().filter(|each| matches!(each, Separator::Mark(_)));
    let (separator, order) = marks.find_map(|separator| {
        let cells = split(separator, heading);
        let is_wide = cells.iter().filter(|cell| !cell.is_empty()).count() > 3;
        Some((separator, column_order(&cells).filter(|_| is_wide)?))
    })?;
    Some(move |line: &str| {
        let cells = split(separator, line);
        let [from, label, to] = order.map(|at| cells.get(at).filter(|c| !c.is_empty()).cloned());
        Some([from?, label?, to?])
    })
}

/// The columns of the source, the label and the target, if these cells are headings that name them.
pub(super) fn column_order(cells: &[String]) -> Option<[usize; 3]> {
    let headings: [&[&str]; 3] = [
        &["from", "source", "src", "state", "current", "present", "origin"],
        &["symbol", "input", "label", "on", "read", "char", "character", "letter"],
        &["to", "target", "dst", "dest", "destination", "next", "new"],
    ];
    let first_word = |cell: &String| cell.split([' ', '_']).next().unwrap_or("").to_lowercase();
    let column = |words: &[&str]| cells.iter().position(|cell| words.contains(&&*first_word(cell)));
    Some([column(headings[0])?, column(headings[1])?, column(headings[2])?])
}
