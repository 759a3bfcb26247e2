//! How results look.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::hyperlink::LinkFormat;
use super::json;
use super::palette::Palette;
use super::width::Width;
use crate::grep::stats::Stats;
use crate::grep::walk::{Input, Origin};

pub struct Style {
    pub format: Format,
    pub coloured: bool,
    pub palette: Palette,
    pub links: Option<LinkFormat>,
    /// Whether to print file names. `None`: for the files found in a directory.
    pub names: Option<bool>,
    /// Whether to print line numbers. `None`: under a heading on a terminal.
    pub numbers: Option<bool>,
    pub column: bool,
    pub offsets: bool,
    pub only_matching: bool,
    /// Whether a line with no match is printed whole even then.
    pub passes_all: bool,
    pub replaces: bool,
    pub null_after_name: bool,
    /// Whether numbers are padded and a tab follows them, so that the lines are aligned.
    pub initial_tab: bool,
    /// Whether a count of zero is printed even for a file in a filtered directory.
    pub zero_counts: bool,
    pub width: Width,
    pub invalid_lines: InvalidLines,
    /// What stands between lines that are not neighbours in their input.
    pub group_separator: Option<Vec<u8>>,
    /// What follows each field before a selected line, and before a line of context.
    pub match_separator: Vec<u8>,
    pub context_separator: Vec<u8>,
    /// What is printed for the system's separator in paths.
    pub path_separator: Option<u8>,
    pub terminator: u8,
    /// The name of standard input.
    pub label: PathBuf,
    pub terminal: bool,
    pub line_buffered: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Plain,
    Headings,
    Vimgrep,
    Json,
}

/// What becomes of a line that is not UTF-8. To GNU grep in a UTF-8 locale it is binary data.
#[derive(Clone, Copy, PartialEq)]
pub enum InvalidLines {
    Printed,
    Reported,
    Dropped,
}

impl Style {
    /// Whether the output depends on where in a line the matches lie.
    pub fn shows_matches(&self) -> bool {
        self.coloured || self.uses_main_matches()
    }

    /// Whether matches are more to the output than places to colour.
    pub(super) fn uses_main_matches(&self) -> bool {
        self.only_matching || self.replaces || self.column || self.format == Format::Json
    }

    pub fn name_of<'a>(&'a self, input: &'a Input) -> &'a Path {
        if input.origin == Origin::Stdin { &self.label } else { &input.path }
    }

    /// The text that ends a search with `--stats` or `--json`.
    pub fn totals(&self, stats: &Stats, total: Duration) -> String {
        if self.format == Format::Json { json::summary(stats, total) } else { stats.table(total) }
    }

    /// The line between two groups of context, if there is to be one.
    pub(super) fn separator_line(&self) -> Vec<u8> {
        let colour = &self.palette.separator;
        let line = |text: &Vec<u8>| [&colour.start[..], text, colour.end, b"\n"].concat();
        self.group_separator.as_ref().map(line).unwrap_or_default()
    }
}
