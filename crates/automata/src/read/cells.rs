//! From a line of a table to its cells, and from a cell to marks and names.
//!
//! A separator does not count inside braces, brackets or quotes, so `q0,{q0,q1},-` has three cells
//! whether or not a spreadsheet has quoted the second.

use std::borrow::Cow;

use crate::spelling::is_visible;

/// The last two are what Word makes of a typed `-->`.
const ARROWS: &[&str] = &["->", "-->", "→", "=>", ">", "⟶", "⇒", "➔", "–>", "—>", "🡪", "\u{F0E0}"];
pub(super) const BARS: [char; 4] = ['|', '│', '┃', '║'];
const STARS: [&str; 6] = ["*", r"\*", "∗", "★", "<-", "←"];
const BOTH_WAYS: [&str; 2] = ["<->", "↔"];
const NOTHING: &[&str] =
    &["", "{}", "∅", "-", "--", "–", "—", "−", "Ø", "ø", "φ", "ϕ", "Φ", "⌀", "𝜙", "𝜑"];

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
    while let Some(next) = text[at..].chars().next() {
        let mut length = next.len_utf8();
        if is_separator(next) {
            pieces.push(text[from..at].trim());
            from = at + length;
        } else if closers_left && matches!(next, '{' | '[' | '"') {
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
            (b'{', b'{') | (b'[', b'[') => depth += 1,
            (b'{', b'}') | (b'[', b']') => depth -= 1,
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
pub(super) struct Marks {
    pub start: bool,
    pub accepting: bool,
}

impl Marks {
    /// Notes the marks of `cell`, and gives what is left of it.
    pub fn strip<'a>(&mut self, cell: &'a str) -> &'a str {
        // A spreadsheet needs an apostrophe to take `->` as text.
        let mut rest =
            cell.strip_prefix('\'').filter(|rest| rest.starts_with("->")).unwrap_or(cell);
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
            } else if let Some(before) = rest.strip_suffix('*') {
                (self.accepting, rest) = (true, before.trim_end());
            } else {
                return rest;
            }
        }
    }
}

/// Whether a cell says that there is no move.
pub(super) fn is_nothing(cell: &str) -> bool {
    NOTHING.contains(&cell)
}

/// The names in `{q0,q1}`, `{q0 q1}` or `q0,q1`, as they are written.
pub(super) fn members(cell: &str) -> Vec<&str> {
    let braced = cell.starts_with('{') && enclosed_length(cell) == Some(cell.len());
    let list = if braced { &cell[1..cell.len() - 1] } else { cell };
    let mut names = split_outside(list, |c| c == ',' || c == ';');
    names.retain(|name| !name.is_empty());
    names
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
