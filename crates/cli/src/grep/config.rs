//! What a search is asked to do, with no trace of the flags that asked for it.

use super::hint::Advice;
use super::input::Reading;
use super::lead::PlainString;
use super::matcher::Matcher;
use super::ordered::Threads;
use super::print::Style;
use super::walk::Scope;

/// Everything that a search is asked to do.
pub struct Config {
    pub matcher: Matcher,
    pub plain_string: Option<PlainString>,
    pub scope: Scope,
    pub reading: Reading,
    pub report: Report,
    pub style: Style,
    pub threads: Threads,
    pub advice: Advice,
}

/// What is told about each input.
pub struct Report {
    pub mode: Mode,
    /// Whether the inputs are named and not searched.
    pub only_lists: bool,
    /// The number of selected lines after which an input is left.
    pub limit: u64,
    /// Lines of context before a selected line.
    pub before: usize,
    /// Lines of context after a selected line.
    pub after: usize,
    /// Whether the lines before the first selected one are context too.
    pub passes_all: bool,
    /// Whether binary files are searched in a directory that is otherwise filtered.
    pub walks_binary: bool,
    /// Whether an input that turns out to be binary is left at once.
    pub skip_binary: bool,
    /// Whether to count matches and time the search.
    pub stats: bool,
    /// Whether to name the files that cannot be read.
    pub messages: bool,
}

impl Report {
    /// Whether what follows the last selected line of standard input is left for the next reader.
    pub fn leaves_rest(&self) -> bool {
        matches!(self.mode, Mode::Lines | Mode::Count | Mode::CountMatches)
    }

    pub fn has_context(&self) -> bool {
        self.before > 0 || self.after > 0
    }

    /// Whether the matches in each selected line are counted.
    pub fn counts_matches(&self) -> bool {
        self.stats || self.mode == Mode::CountMatches
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Lines,
    Count,
    CountMatches,
    FilesWithMatch,
    FilesWithoutMatch,
    Quiet,
}
