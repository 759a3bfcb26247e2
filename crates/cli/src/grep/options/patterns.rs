//! Gathers the patterns from arguments and files.

use std::ffi::OsString;

use nerode::Dialect;

use super::flags::{EngineChoice, Flags};
use crate::grep::input::{Reading, read_list};

/// Some patterns, one a line, as UTF-8 wherever their encoding is known.
pub struct Patterns {
    lists: Vec<List>,
}

/// The patterns of one argument or file.
struct List {
    /// The file, or `None` for an argument.
    origin: Option<String>,
    text: Vec<u8>,
    /// Whether a newline parts two patterns.
    split: bool,
}

impl Patterns {
    /// The main patterns.
    pub fn gather(flags: &Flags, reading: &Reading) -> anyhow::Result<Patterns> {
        let mut patterns = Patterns::of_arguments(&flags.matching.regexp, flags, reading);
        for path in &flags.matching.file {
            let mut text = read_list(path, reading.decoding)?;
            if !text.is_empty() {
                text.pop_if(|last| *last == b'\n');
                let origin = Some(path.display().to_string());
                patterns.lists.push(List { origin, text, split: true });
            }
        }
        Ok(patterns)
    }

    pub fn of_arguments(arguments: &[OsString], flags: &Flags, reading: &Reading) -> Patterns {
        let list = |argument: &OsString| List {
            origin: None,
            text: reading.decoding.unless_utf8(argument.as_encoded_bytes().to_vec()),
            split: !flags.matching.multiline,
        };
        Patterns { lists: arguments.iter().map(list).collect() }
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.lists.iter().flat_map(List::lines)
    }

    /// The text of each argument and file.
    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.lists.iter().map(|list| &list.text[..])
    }

    /// Whether any pattern holds one of `parts`.
    pub fn holds(&self, parts: &[&str]) -> bool {
        let holds = |text, part: &str| memchr::memmem::find(text, part.as_bytes()).is_some();
        self.texts().any(|text| parts.iter().any(|part| holds(text, part)))
    }

    /// The file and line of the first pattern that passes `test`, if that came from a file.
    pub fn place_of(&self, test: impl Fn(&[u8]) -> bool) -> Option<String> {
        let found = |list| Some((list, List::lines(list).position(&test)?));
        let (list, index) = self.lists.iter().find_map(found)?;
        list.place(index)
    }

    /// The file and line of the first blank line among the patterns of a file.
    pub fn blank_line(&self) -> Option<String> {
        let mut lists = self.lists.iter().filter(|list| !list.text.is_empty());
        lists.find_map(|list| list.place(list.lines().position(<[u8]>::is_empty)?))
    }

    /// Whether there is no pattern to match, or only the empty one to fail.
    pub fn select_nothing(&self, flags: &Flags) -> bool {
        let matching = &flags.matching;
        if !matching.invert_match {
            return self.lists.is_empty();
        }
        let only_empty = self.lines().all(<[u8]>::is_empty);
        !self.lists.is_empty() && only_empty && !matching.line_regexp && !matching.word_regexp
    }
}

impl List {
    fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.text.split(|&byte| self.split && byte == b'\n')
    }

    fn place(&self, index: usize) -> Option<String> {
        self.origin.as_ref().map(|file| format!("{file}:{}", index + 1))
    }
}

/// The dialect that the flags choose.
pub fn dialect(flags: &Flags) -> Dialect {
    match (flags.syntax.dialect(), flags.matching.engine) {
        (Dialect::Standard, Some(EngineChoice::Pcre2)) => Dialect::Pcre,
        (dialect, _) => dialect,
    }
}

pub fn is_perl_like(dialect: Dialect) -> bool {
    matches!(dialect, Dialect::Standard | Dialect::Pcre)
}
