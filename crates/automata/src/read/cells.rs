//! From a line of a table to its cells, and from a cell to marks and names.
//!
//! A separator does not count inside braces, brackets or quotes, so `q0,{q0,q1},-` has three cells
//! whether or not a spreadsheet has quoted the second.

use std::borrow::Cow;

use nerode_parser::textbook::{is_empty_set, is_empty_string};

use crate::Symbols;
use crate::spelling::{is_visible, only_char, parse_class};

/// What to tell someone whose heading or label is no symbol.
pub(super) const SYMBOLS: &str = "a symbol is one character, `ε`, or a class such as `[a-z]`";

/// The last two are what Word makes of a typed `-->`.
const ARROWS: &[&str] = &["->", "-->", "→", "=>", ">", "⟶", "⇒", "➔", "–>", "—>", "🡪", "\u{F0E0}"];
pub(super) const BARS: [char; 4] = ['|', '│', '┃', '║'];
const STARS: [&str; 6] = ["*", r"\*", "∗", "★", "<-", "←"];
const BOTH_WAYS: [&str; 2] = ["<->", "↔"];
const NOTHING: &[&str] =
    &["", "{}", "[]", "-", "--", "---", "–", "—", "−", "phi", "empty", "none", "null", "undefined"];

/// What parts the cells of a table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// Each of these characters, so a cell may be empty.
    Mark(char),
    /// Any run of white space.
    Blanks,
    /// White space, with a rule of bars drawn between some columns.
    Ruled,
}

impl Separator {
    /// In the order in which they are tried.
    pub const ALL: [Separator; 6] = [
        Self::Mark('|'),
        Self::Mark('\t'),
        Self::Mark(';'),
        Self::Mark(','),
        Self::Blanks,
        Self::Ruled,
    ];

    pub fn occurs_in(self, line: &str) -> bool {
        match self {
            Separator::Mark(_) => self.split(line).len() > 1,
            Separator::Blanks => true,
            Separator::Ruled => line.contains(BARS),
        }
    }

    /// The cells of a line, trimmed, and without a spreadsheet's quotes or Markdown's emphasis.
    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        match self {
            Separator::Blanks | Separator::Ruled => {
                let is_bar = |c| self == Separator::Ruled && BARS.contains(&c);
                let cells = split_outside(line, |c| c.is_whitespace() || is_bar(c));
                cells.into_iter().filter(|cell| !cell.is_empty()).map(Cow::from).collect()
            }
            Separator::Mark(mark) => {
                split_outside(line, |c| c == mark).into_iter().map(unwrapped).collect()
            }
        }
    }
}

fn unwrapped(cell: &str) -> Cow<'_, str> {
    let inside = |mark| cell.strip_prefix(mark)?.strip_suffix(mark).map(str::trim);
    if let Some(text) = inside("\"") {
        return text.replace("\"\"", "\"").into();
    }
    let emphasised = ["**", "`", "$"].into_iter().find_map(inside);
    emphasised.filter(|text| !text.is_empty()).unwrap_or(cell).into()
}

/// Splits at the separators that no bracket or quote encloses, and trims the pieces.
fn split_outside(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut pieces, mut from, mut at) = (Vec::new(), 0, 0);
    // An opener that is never closed is a symbol. Looking for one closer in vain is enough.
    let mut closers_left = true;
    // A round bracket encloses only where it opens a name, as in `*(p, q)`.
    let mut in_name = false;
    while let Some(next) = text[at..].chars().next() {
        let mut length = next.len_utf8();
        let opens_pair = next == '('
            && !in_name
            && text[at + 1..].starts_with(|c: char| c.is_alphanumeric() || "{[(".contains(c));
        in_name =
            !is_separator(next) && !next.is_whitespace() && (in_name || next.is_alphanumeric());
        if is_separator(next) {
            pieces.push(text[from..at].trim());
            from = at + length;
        } else if closers_left && (opens_pair || matches!(next, '{' | '[' | '"')) {
            let enclosed = enclosed_length(&text[at..]);
            closers_left = enclosed.is_some();
            length = enclosed.unwrap_or(length);
        } else if next == '\\' && text[at + 1..].starts_with(['|', '[', '{', '"', '\\']) {
            length += 1;
        }
        at += length;
    }
    pieces.push(text[from..].trim());
    pieces
}

/// The length of `text` up to and with the closer of its first character.
fn enclosed_length(text: &str) -> Option<usize> {
    let open = text.as_bytes()[0];
    let (mut depth, mut quoted) = (0_usize, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (open, byte) {
            (_, b'\\') => _ = bytes.next(),
            (b'{' | b'"', b'"') => quoted = !quoted,
            _ if quoted => {}
            (b'{', b'{') | (b'[', b'[') | (b'(', b'(') => depth += 1,
            (b'{', b'}') | (b'[', b']') | (b'(', b')') => depth -= 1,
            _ => {}
        }
        if depth == 0 && !quoted {
            return Some(at + 1);
        }
    }
    None
}

/// The marks in front of a state's name.
#[derive(Clone, Copy, Default)]
pub(super) struct RowMarks {
    pub start: bool,
    pub accepting: bool,
}

impl RowMarks {
    /// Notes the marks of `cell`, and gives what is left of it.
    pub fn strip<'a>(&mut self, cell: &'a str) -> &'a str {
        let mut rest = self.strip_front(cell);
        if let Some(at) = rest.rfind(" (").filter(|_| rest.ends_with(')'))
            && self.strip_words(&rest[at..]).is_some()
        {
            rest = rest[..at].trim_end();
        }
        while let Some(before) = rest.strip_suffix('*') {
            (self.accepting, rest) = (true, before.trim_end());
        }
        rest
    }

    /// Notes the marks if a text begins with them as words, such as ` (start, final)`, and gives
    /// what follows.
    pub fn strip_words<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (inside, after) = text.strip_prefix(" (")?.split_once(')')?;
        let (mut start, mut accepting) = (false, false);
        for word in inside.split([' ', ',', '/']) {
            match word.to_ascii_lowercase().as_str() {
                "start" | "initial" => start = true,
                "final" | "accept" | "accepting" => accepting = true,
                "" | "and" | "state" => {}
                _ => return None,
            }
        }
        (self.start, self.accepting) = (self.start || start, self.accepting || accepting);
        (start || accepting).then_some(after)
    }

    /// Notes the marks at the start of a text, and gives what follows them.
    pub fn strip_front<'a>(&mut self, text: &'a str) -> &'a str {
        // A spreadsheet needs an apostrophe to take `->` as text.
        let mut rest =
            text.strip_prefix('\'').filter(|rest| rest.starts_with("->")).unwrap_or(text);
        loop {
            let after = |marks: &[&str]| marks.iter().find_map(|mark| rest.strip_prefix(mark));
            if let Some(after) = after(ARROWS) {
                (self.start, rest) = (true, after.trim_start());
            } else if let Some(after) = after(&BOTH_WAYS) {
                (self.start, self.accepting, rest) = (true, true, after.trim_start());
            } else if let Some(name) = rest.strip_prefix("**").and_then(|r| r.strip_suffix("**")) {
                rest = name;
            } else if let Some(after) = after(&STARS) {
                (self.accepting, rest) = (true, after.trim_start());
            } else {
                return rest;
            }
        }
    }
}

/// Whether a cell says that there is no move.
pub(super) fn is_nothing(cell: &str) -> bool {
    NOTHING.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || only_char(cell).is_some_and(is_empty_set)
}

/// The pieces of a text between its commas and semicolons.
pub(super) fn split_list(text: &str) -> Vec<&str> {
    let mut pieces = split_outside(text, |c| c == ',' || c == ';');
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// The pieces of a text between its blanks.
pub(super) fn split_words(text: &str) -> Vec<&str> {
    let mut words = split_outside(text, char::is_whitespace);
    words.retain(|word| !word.is_empty());
    words
}

/// What a text holds, if one pair of brackets of these kinds encloses all of it.
fn enclosed<'a>(text: &'a str, openers: &[char]) -> Option<&'a str> {
    (text.starts_with(openers) && enclosed_length(text) == Some(text.len()))
        .then(|| &text[1..text.len() - 1])
}

/// The names in `{q0,q1}`, `[q0, q1]` or `q0,q1`, as they are written.
pub(super) fn members(cell: &str) -> Vec<&str> {
    split_list(enclosed(cell, &['{', '[']).unwrap_or(cell))
}

/// The names in `(p, q)`.
pub(super) fn pair(cell: &str) -> Option<Vec<&str>> {
    enclosed(cell, &['(']).map(split_list)
}

/// The name that is meant by a written one, which may be a JSON string.
pub(super) fn name(written: &str) -> Cow<'_, str> {
    let quoted = written.starts_with('"').then(|| serde_json::from_str::<String>(written).ok());
    quoted.flatten().map_or(written.into(), Cow::from)
}

/// Whether a name reads back from a table without quotes. The name of a subset, such as
/// `{q0,q1}`, does if `subsets` is set, which is safe where no cell is a set of states.
pub(crate) fn is_plain_name(name: &str, subsets: bool) -> bool {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return true;
    }
    let plain = |c: char| is_visible(c) && !c.is_whitespace() && !"\"\\|;[]#`$".contains(c);
    if !name.chars().all(plain) {
        return false;
    }
    if name.starts_with('{') {
        return subsets && enclosed_length(name) == Some(name.len());
    }
    let opens_well = name.starts_with(char::is_alphanumeric);
    opens_well && !name.contains([',', '{', '}', '*']) && !is_nothing(name)
}

/// Whether a line is blank, a comment, a code fence or a rule.
pub(super) fn is_decoration(line: &str) -> bool {
    // A spreadsheet quotes a comment. A row that we write for such a name is indented.
    let (is_quoted_comment, line) = (line.starts_with("\"# "), line.trim());
    let is_rule = line.chars().all(|c| "-=_+|: \t".contains(c) || ('─'..='╿').contains(&c))
        && ["--", "==", "__", "──", "━━", "══", "|-", ":-"].iter().any(|run| line.contains(run));
    line.is_empty()
        || is_rule
        || is_quoted_comment
        || ["#", "//", "```"].iter().any(|c| line.starts_with(c))
}

/// Whether a cell is what people write above the states' names.
pub(super) fn is_corner(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let is_slashed = cell.chars().count() > 2 && cell.contains(['/', '\\']);
    ["δ", "∆", "q", "delta", "state", "states"].contains(&cell.as_str())
        || (is_slashed && cell.starts_with(char::is_alphabetic))
}

/// The symbols of a column, or `None` for ε.
pub(super) type Column = Option<Symbols>;

/// Whether a cell of the header stands for the empty string.
pub(crate) fn is_epsilon(cell: &str) -> bool {
    let words = ["eps", "epsilon", "lambda", r"\epsilon", r"\varepsilon", r"\lambda", "\"\"", "''"];
    only_char(cell).is_some_and(is_empty_string)
        || words.iter().any(|w| w.eq_ignore_ascii_case(cell))
}

/// The symbol in a heading such as `Input 0`, `Next state on a`, `x = 0` or `δ(q, a)`.
pub(super) fn named_input(cell: &str) -> Option<&str> {
    if let Some(call) = cell.strip_prefix("δ").or(cell.strip_prefix("delta")) {
        return Some(pair(call.trim_start())?[..].split_last().filter(|(_, r)| r.len() == 1)?.0);
    }
    let (words, symbol) = cell.rsplit_once([' ', '='])?;
    let word = words.trim_end_matches([' ', '=', ':']).rsplit(' ').next()?.to_lowercase();
    let is_variable = cell.contains('=') && ["x", "w"].contains(&&*word);
    (is_variable || ["input", "on", "symbol"].contains(&&*word)).then_some(symbol)
}

/// The symbols that a heading or a label stands for, if it is one.
pub(super) fn read_column(cell: &str) -> Option<Column> {
    if is_epsilon(cell) {
        return Some(None);
    }
    let item = |item: &str| match item.trim().chars().collect::<Vec<_>>()[..] {
        [symbol] if !is_epsilon(item.trim()) => Some(symbol..=symbol),
        [low, '-', high] if low < high => Some(low..=high),
        _ => None,
    };
    let symbols = match only_char(&name(cell)) {
        Some(symbol) => Some(symbol.into()),
        None if cell.starts_with(['[', '\\']) => parse_class(cell),
        None => cell.split(',').map(item).collect(),
    };
    symbols.map(Some)
}
