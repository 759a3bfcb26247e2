//! How a pattern is to be read.

use crate::{Anchor, Boundary, Case, Rule, Unit};

/// A syntax for patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// That of the `regex` crate, with look-around and `(?b)`.
    #[default]
    Standard,
    /// The standard one with `\K` and `\Q…\E`.
    Perl,
    /// That of PCRE2.
    Pcre,
    /// That of Python's `re`.
    Python,
    /// POSIX basic expressions, as GNU grep reads them.
    Basic,
    /// POSIX extended expressions, as GNU grep reads them.
    Extended,
    /// Every character stands for itself.
    Fixed,
    /// The notation of automata courses.
    #[cfg(feature = "textbook")]
    Textbook,
}

impl Dialect {
    /// How an empty round ends a loop, if the dialect is a backtracking engine's. In those, a group
    /// under `{0}` also keeps its number and name.
    pub(crate) fn loop_rule(self) -> Option<Rule> {
        match self {
            Dialect::Pcre => Some(Rule::EmptyRoundIsLast),
            Dialect::Python => Some(Rule::EmptyOptionalRoundIsLast),
            _ => None,
        }
    }
}

/// The dialect, the flags that a pattern starts with, and the limits.
///
/// The defaults are those of `regex::Regex`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The syntax.
    pub dialect: Dialect,
    /// The flag `i`: letters match in either case.
    pub case_insensitive: bool,
    /// The flag `m`: `^` and `$` hold at the ends of each line.
    pub multi_line: bool,
    /// The flag `s`: `.` matches a line terminator too.
    pub dot_matches_new_line: bool,
    /// The flag `R`: CR, LF and CRLF end a line.
    pub crlf: bool,
    /// The byte that ends a line when `crlf` is off.
    pub line_terminator: u8,
    /// The flag `U`: repeats are lazy unless `?` follows.
    pub swap_greed: bool,
    /// The flag `x`: white space and `#` comments are skipped.
    pub ignore_whitespace: bool,
    /// The flag `u`: classes hold characters, not bytes.
    pub unicode: bool,
    /// Whether to refuse a pattern that can match invalid UTF-8.
    pub utf8: bool,
    /// Whether `\141` is an octal escape.
    pub octal: bool,
    /// Whether a character up to U+00FF in a POSIX pattern is that byte, when `unicode` is off.
    pub latin1: bool,
    /// How deep groups, repeats, sequences, alternations and bracket classes may nest.
    pub nest_limit: u32,
    /// The most bytes in a pattern.
    pub length_limit: usize,
    /// Bounds the memory and the work of parsing, in proportion.
    pub size_limit: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            dialect: Dialect::Standard,
            case_insensitive: false,
            multi_line: false,
            dot_matches_new_line: false,
            crlf: false,
            line_terminator: b'\n',
            swap_greed: false,
            ignore_whitespace: false,
            unicode: true,
            utf8: true,
            octal: false,
            latin1: false,
            nest_limit: 250,
            length_limit: 16 << 20,
            size_limit: 64 << 20,
        }
    }
}

impl Options {
    pub(crate) fn case(&self) -> Case {
        match (self.case_insensitive, self.unicode) {
            (false, _) => Case::Exact,
            (true, false) => Case::FoldAscii,
            (true, true) => Case::FoldUnicode,
        }
    }

    /// Whether `c` in a POSIX pattern is one character or byte of the text, and not several.
    pub(crate) fn is_one_unit(&self, c: char) -> bool {
        self.unicode || c.is_ascii() || (self.latin1 && u8::try_from(c).is_ok())
    }

    pub(crate) fn unit(&self) -> Unit {
        if self.unicode { Unit::Char } else { Unit::Byte }
    }

    /// With Unicode off, the bytes that a character of the pattern stands for.
    pub(crate) fn bytes_of(&self, c: char) -> impl Iterator<Item = u8> + use<> {
        let mut bytes = [c as u8; 4];
        let length = if self.is_one_unit(c) { 1 } else { c.encode_utf8(&mut bytes).len() };
        bytes.into_iter().take(length)
    }

    /// What `^` means.
    pub(crate) fn caret(&self) -> Anchor {
        match (self.multi_line, self.crlf) {
            (false, _) => Anchor::TextStart,
            (true, false) => Anchor::LineStart(self.line_terminator),
            (true, true) => Anchor::CrlfStart,
        }
    }

    /// What `$` means.
    pub(crate) fn dollar(&self) -> Anchor {
        match (self.multi_line, self.crlf) {
            (false, _) => Anchor::TextEnd,
            (true, false) => Anchor::LineEnd(self.line_terminator),
            (true, true) => Anchor::CrlfEnd,
        }
    }

    pub(crate) fn boundary(&self, kind: Boundary) -> Anchor {
        if self.unicode { Anchor::UnicodeWord(kind) } else { Anchor::AsciiWord(kind) }
    }
}
