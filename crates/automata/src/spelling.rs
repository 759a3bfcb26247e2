//! How characters, classes and strings are spelt for a person, so that they read back unchanged.
//!
//! The letters that are not `a` make several hundred ranges. Written against a class with a name,
//! they are `[\p{L}--a]`.

use std::fmt::{self, Write};
use std::sync::LazyLock;

use nerode_parser::{Expr, Options};

use crate::Symbols;

/// The classes that are written by name.
static NAMED: LazyLock<Vec<(String, Symbols)>> = LazyLock::new(|| {
    let properties = "L Lu Ll M N P S Z C Alphabetic Uppercase Lowercase Emoji Latin Greek \
        Cyrillic Arabic Hebrew Devanagari Thai Han Hiragana Katakana Hangul";
    let properties = properties.split(' ').map(|name| format!(r"\p{{{name}}}"));
    let names = [r"\w", r"\d", r"\s"].map(String::from).into_iter().chain(properties);
    names.filter_map(|name| parse_class(&name).map(|set| (name, set))).collect()
});

/// The characters that `pattern` matches, if it is a single character or class.
pub(crate) fn parse_class(pattern: &str) -> Option<Symbols> {
    match &nerode_parser::parse(pattern, &Options::default()).ok()?.expr {
        Expr::Class(class) => Some(Symbols::from_code_points(class.ranges().iter().copied())),
        Expr::Literal(bytes) => only_char(str::from_utf8(bytes).ok()?).map(Symbols::from),
        _ => None,
    }
}

/// The character of a text that has exactly one.
pub(crate) fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

/// Whether a character shows as itself. A space does; other blanks and combining marks do not.
pub(crate) fn is_visible(symbol: char) -> bool {
    matches!(symbol, '\\' | '\'' | '"') || symbol.escape_debug().len() == 1
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&class(self))
    }
}

impl fmt::Debug for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A pattern for one member of `set`.
pub(crate) fn class(set: &Symbols) -> String {
    if let Some(symbol) = set.single() {
        return escaped(symbol, r"\.+*?()|[]{}^$");
    }
    let others = set.complement();
    match (set.is_empty(), others.is_empty()) {
        (true, _) => return r"[^\s\S]".to_owned(),
        (_, true) => return r"[\s\S]".to_owned(),
        _ if others.single() == Some('\n') => return ".".to_owned(),
        _ => {}
    }
    let (members, missing) = (items(set), items(&others));
    let is_name = |text: &str| text.len() > 1 && text.starts_with('\\') && is_named(text);
    if is_name(&members) || (members.len() <= missing.len() && is_one_bracket(&members)) {
        members
    } else if is_name(&missing) {
        missing[..2].to_uppercase() + &missing[2..]
    } else if members.len() <= missing.len() {
        format!("[{members}]")
    } else {
        format!("[^{missing}]")
    }
}

fn is_named(text: &str) -> bool {
    text[1..].starts_with(['w', 'd', 's', 'p']) && NAMED.iter().any(|(name, _)| name == text)
}

/// Whether `items` is a single difference, which brings its own brackets.
fn is_one_bracket(items: &str) -> bool {
    let plain_end = items.ends_with(']') && !items.ends_with(r"\]");
    items.starts_with('[') && plain_end && items.matches('[').count() == 1
}

/// What goes between the brackets of a class.
fn items(set: &Symbols) -> String {
    let count = |set: &Symbols| set.ranges().len();
    if set.ranges().filter(|range| !range.end().is_ascii()).count() > 4 {
        let splits = NAMED.iter().map(|(name, named)| (name, named.minus(set), set.minus(named)));
        let best = splits.min_by_key(|(_, surplus, rest)| count(surplus) + count(rest));
        match best.filter(|(_, surplus, rest)| count(surplus) + count(rest) + 3 < count(set)) {
            Some((name, surplus, rest)) if surplus.is_empty() => return items(&rest) + name,
            Some((name, surplus, rest)) => {
                return format!("{}[{name}--{}]", items(&rest), items(&surplus));
            }
            None => {}
        }
    }
    let item = |symbol| escaped(symbol, r"\[]^-&~:");
    let ranges = set.ranges().map(|range| match range.size_hint().0 {
        ..=3 => range.map(item).collect(),
        _ => format!("{}-{}", item(*range.start()), item(*range.end())),
    });
    ranges.collect()
}

/// A character in pattern syntax, with a backslash if it is one of `special`.
pub(crate) fn escaped(symbol: char, special: &str) -> String {
    match symbol {
        '\n' | '\r' | '\t' => symbol.escape_debug().to_string(),
        _ if special.contains(symbol) => format!(r"\{symbol}"),
        _ if is_visible(symbol) => symbol.to_string(),
        '\0'..='\u{FF}' => format!(r"\x{:02X}", u32::from(symbol)),
        _ => format!(r"\x{{{:X}}}", u32::from(symbol)),
    }
}

/// A text with its invisible characters written as escapes.
pub(crate) fn visible(text: &str) -> String {
    text.chars().map(|symbol| escaped(symbol, "")).collect()
}

/// A piece of a file or a pattern, cut short and made visible for a message.
pub(crate) fn cite(text: &str) -> String {
    let head: String = text.chars().take(40).collect();
    let more = if head.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", visible(&head))
}

/// Writes a string so that a person sees every character: in double quotes, with JSON's escapes
/// for quotes, backslashes and whatever is invisible.
///
/// ```
/// assert_eq!(nerode_automata::quote("é\u{a0}\n"), r#""é\u00a0\n""#);
/// ```
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for symbol in text.chars() {
        match symbol {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(symbol.escape_debug()),
            _ if is_visible(symbol) => quoted.push(symbol),
            _ => {
                for unit in symbol.encode_utf16(&mut [0; 2]) {
                    let _ = write!(quoted, r"\u{unit:04x}");
                }
            }
        }
    }
    quoted + "\""
}

/// The label of an arrow in a picture: `0,1`, `a-z`, `\w`, or `Σ` for all of a large alphabet.
pub(crate) fn caption(set: &Symbols, alphabet: &Symbols) -> String {
    if set == alphabet && set.len() > 1000 {
        return "Σ".to_owned();
    }
    if set.len() > 1000 || set.ranges().len() > 8 {
        return match class(set).as_str() {
            "." => r"[^\n]".to_owned(),
            class => class.to_owned(),
        };
    }
    let item = |symbol| match symbol {
        // Bare, these would be lost to the eye, or be taken for a separator or a sign.
        ' ' | ',' | '.' | ':' | ';' | '`' | '·' | '-' | '_' | 'ε' | 'Σ' => format!("'{symbol}'"),
        '\'' => "\"'\"".to_owned(),
        _ => escaped(symbol, ""),
    };
    let ranges = set.ranges().flat_map(|range| match range.size_hint().0 {
        ..=3 => range.map(item).collect(),
        _ => vec![format!("{}-{}", item(*range.start()), item(*range.end()))],
    });
    ranges.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_keep_their_usual_spelling() {
        let usual = r"\w \D \s . [\s\S] [^\s\S] [a-z] [^01] \p{Greek} \P{L} [\w--a] [\-.\w] \.";
        for pattern in usual.split(' ').chain([r"[\w--\d]", r"[^@\s]", r"[^\d\s]"]) {
            let spelt = class(&parse_class(pattern).unwrap());
            assert_eq!(spelt.replace(r"\s\d", r"\d\s"), pattern);
        }
    }

    #[test]
    fn every_class_reads_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..if nerode_runtime::is_thorough() { 300 } else { 30 } {
            let mut set: Symbols = (0..rng.usize(..6)).map(|_| rng.char('\0'..='\u{A1}')).collect();
            for _ in 0..rng.usize(..3) {
                let named = &NAMED[rng.usize(..NAMED.len())].1;
                set = if rng.bool() { named.union(&set) } else { named.minus(&set) };
            }
            set = if rng.bool() { set.complement() } else { set };
            assert!(parse_class(&class(&set)) == Some(set.clone()), "{set}");
        }
    }
}
