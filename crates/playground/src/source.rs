//! An input of the page: a pattern in some dialect, or the text of an automaton.

use std::ops::Range;

use nerode::{Regex, RegexBuilder};
use nerode_automata::{Automaton, Builder, Error, Notation, NoteKind, Symbols};
use nerode_parser::Options;
use serde::Deserialize;

use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Dialect {
    Standard,
    Pcre,
    Perl,
    Extended,
    Basic,
    Fixed,
    Textbook,
    Automaton,
}

#[derive(Clone, PartialEq, Deserialize)]
pub struct Source {
    text: String,
    dialect: Dialect,
    /// Inline flags, such as `im`, for a dialect that has them.
    flags: String,
    /// The symbols of Σ, or none for the default.
    alphabet: String,
    /// Whether a pattern stands for the strings that contain a match.
    search: bool,
}

impl Source {
    /// The dialect as the toolbox, the library and the parser name it, if all three have it.
    fn dialects(&self) -> Option<(Notation, nerode::Dialect, nerode_parser::Dialect)> {
        use {nerode::Dialect as Library, nerode_parser::Dialect as Parser};
        Some(match self.dialect {
            Dialect::Standard => (Notation::Standard, Library::Standard, Parser::Standard),
            Dialect::Pcre => (Notation::Pcre, Library::Pcre, Parser::Pcre),
            Dialect::Perl => (Notation::Perl, Library::Perl, Parser::Perl),
            Dialect::Extended => (Notation::Extended, Library::Extended, Parser::Extended),
            Dialect::Basic => (Notation::Basic, Library::Basic, Parser::Basic),
            Dialect::Fixed => (Notation::Fixed, Library::Fixed, Parser::Fixed),
            Dialect::Textbook | Dialect::Automaton => return None,
        })
    }

    /// The text behind its flags.
    fn pattern(&self) -> String {
        match self.flags.as_str() {
            "" => self.text.clone(),
            flags => format!("(?{flags}){}", self.text),
        }
    }

    /// A fault at a place in [`pattern`](Source::pattern).
    fn fault(&self, span: Option<Range<usize>>, report: &str) -> Failure {
        let shift = |at: usize| at.saturating_sub(self.pattern().len() - self.text.len());
        Failure::within(&self.text, span.map(|span| shift(span.start)..shift(span.end)), report)
    }

    /// The bytes that an error is about: its place in a pattern, or its line of a file.
    fn place(&self, error: &Error) -> Option<Range<usize>> {
        error.span().or_else(|| {
            let mut lines = self.text.split_inclusive('\n');
            let start = lines.by_ref().take(error.line()? - 1).map(str::len).sum();
            Some(start..start + lines.next().map_or(0, |line| line.trim_end().len()))
        })
    }

    /// The automaton. `shared` holds the symbols of another that it is to be compared with.
    pub fn automaton(&self, shared: &Symbols) -> Result<Automaton, Failure> {
        let notation = self.dialects().map_or(Notation::Textbook, |(notation, ..)| notation);
        let mut builder =
            Builder::new().notation(notation).search(self.search).shared_symbols(shared.clone());
        if !self.alphabet.is_empty() {
            builder = builder.alphabet(self.alphabet.chars().collect());
        }
        let automaton = match self.dialect {
            Dialect::Automaton => builder.read(self.text.as_bytes()),
            _ => builder.pattern(&self.pattern()),
        };
        automaton.map_err(|error| self.fault(self.place(&error), &error.to_string()))
    }

    /// The compiled pattern, and the notes on it. A textbook expression or an automaton is first
    /// written as a pattern, which takes the longest match, since a language prefers no branch.
    pub fn regex(&self) -> Result<(Regex, Vec<String>), Failure> {
        let Some((_, dialect, for_parser)) = self.dialects() else {
            let whole = Source { search: false, ..self.clone() }.automaton(&Symbols::default())?;
            let pattern = whole.to_pattern(Notation::Standard)?;
            let regex = RegexBuilder::new(&pattern).leftmost_longest(true).build();
            return Ok((regex.map_err(Failure::new)?, notes(&whole)));
        };
        let pattern = self.pattern();
        let is_posix = matches!(self.dialect, Dialect::Extended | Dialect::Basic);
        let regex = RegexBuilder::new(&pattern).dialect(dialect).leftmost_longest(is_posix).build();
        regex.map(|regex| (regex, Vec::new())).map_err(|error| {
            // The library reports in words alone, and the parser knows the place.
            let options = Options { dialect: for_parser, ..Options::default() };
            let span = nerode_parser::parse(&pattern, &options).err().map(|error| error.span());
            self.fault(span, &error.to_string())
        })
    }
}

/// An automaton's notes, each with the control of the page that would mend it.
pub fn notes(automaton: &Automaton) -> Vec<String> {
    let advised = |note: &nerode_automata::Note| match note.kind() {
        NoteKind::CourseNotation => format!("{note}; for course notation, choose Textbook"),
        NoteKind::AlphabetWanted => format!("{note}; the field Σ names others"),
        _ => note.to_string(),
    };
    automaton.notes().iter().map(advised).collect()
}
