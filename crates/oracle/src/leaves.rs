//! The classes and anchors that random patterns use, each with its meaning spelt out.

/// A class: how it is written, and what it holds among the characters that haystacks use.
#[derive(Clone, Copy, Debug)]
pub struct Class(pub &'static str, pub fn(char) -> bool);

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) const CLASSES: &[Class] = &[
    Class(".", |c| c != '\n'),
    Class("[ab]", |c| matches!(c, 'a' | 'b')),
    Class("[^a]", |c| c != 'a'),
    Class(r"\w", is_word),
    Class(r"\s", char::is_whitespace),
    Class(r"\d", |c| c.is_ascii_digit() || c == '٣'),
    Class("[a-z]", |c| c.is_ascii_lowercase()),
    Class("(?s:.)", |_| true),
    Class(r"\W", |c| !is_word(c)),
    Class(r"\S", |c| !c.is_whitespace()),
    Class("[A-Z]", |c| c.is_ascii_uppercase()),
    Class("[0-9]", |c| c.is_ascii_digit()),
    Class(r"(?-u:\w)", |c| c.is_ascii() && is_word(c)),
    Class(r"\pL", char::is_alphabetic),
    Class(r"\p{Lu}", char::is_uppercase),
    Class("[а-яé]", |c| matches!(c, 'а'..='я' | 'é')),
    Class(r"[^\x00-\x7F]", |c| !c.is_ascii()),
    Class(r"[^ \n中]", |c| !matches!(c, ' ' | '\n' | '中')),
    Class("(?R:.)", |c| !matches!(c, '\r' | '\n')),
    Class("[a&&b]", |_| false),
];

/// Ranges of bytes, for patterns that search bytes.
pub(crate) const BYTE_RANGES: &[(u8, u8)] =
    &[(0x00, 0xFF), (0xFF, 0xFF), (0x80, 0xBF), (0xC3, 0xC3), (b'b', 0xFF)];

/// An anchor: how it is written, and whether it holds between the text before and the text after.
#[derive(Clone, Copy, Debug)]
pub struct Anchor(pub &'static str, pub fn(&[u8], &[u8]) -> bool);

impl Anchor {
    /// Every anchor.
    pub const ALL: &[Anchor] = &[
        Anchor("^", |before, _| before.is_empty()),
        Anchor("$", |_, after| after.is_empty()),
        Anchor(r"\b", |b, a| (word_before(b) == Some(true)) != (word_after(a) == Some(true))),
        Anchor(r"\B", |b, a| word_before(b).is_some() && word_before(b) == word_after(a)),
        Anchor("(?m:^)", |before, _| matches!(before, [] | [.., b'\n'])),
        Anchor("(?m:$)", |_, after| matches!(after, [] | [b'\n', ..])),
        Anchor("(?mR:^)", |b, a| matches!(b, [] | [.., b'\n' | b'\r']) && !splits_crlf(b, a)),
        Anchor("(?mR:$)", |b, a| matches!(a, [] | [b'\n' | b'\r', ..]) && !splits_crlf(b, a)),
        Anchor(r"\b{start}", |b, a| word_before(b) != Some(true) && word_after(a) == Some(true)),
        Anchor(r"\b{end}", |b, a| word_before(b) == Some(true) && word_after(a) != Some(true)),
        Anchor(r"\b{start-half}", |before, _| word_before(before) == Some(false)),
        Anchor(r"\b{end-half}", |_, after| word_after(after) == Some(false)),
        Anchor(r"(?-u:\b)", |b, a| ascii_word(b.last()) != ascii_word(a.first())),
        Anchor(r"(?-u:\B)", |b, a| ascii_word(b.last()) == ascii_word(a.first())),
        Anchor(r"(?-u:\b{end})", |b, a| ascii_word(b.last()) && !ascii_word(a.first())),
    ];

    pub(crate) fn is_unicode_word(&self) -> bool {
        self.0.starts_with('\\')
    }
}

fn splits_crlf(before: &[u8], after: &[u8]) -> bool {
    before.ends_with(b"\r") && after.starts_with(b"\n")
}

fn ascii_word(byte: Option<&u8>) -> bool {
    byte.is_some_and(|&byte| byte.is_ascii() && is_word(byte.into()))
}

/// The character that `text` begins with, if it is valid.
pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// Whether a word character comes next, or `None` if invalid UTF-8 does.
fn word_after(after: &[u8]) -> Option<bool> {
    if after.is_empty() { Some(false) } else { first_char(after).map(is_word) }
}

/// Whether a word character came last, or `None` if invalid UTF-8 did.
fn word_before(before: &[u8]) -> Option<bool> {
    if before.is_empty() {
        return Some(false);
    }
    let mut tails = (1..=before.len().min(4)).map(|len| &before[before.len() - len..]);
    tails.find_map(|tail| str::from_utf8(tail).ok())?.chars().next().map(is_word)
}
