//! The flags that say what is printed, and how.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::numbers::line_count;

#[derive(Args)]
pub struct ReportFlags {
    /// Print the number of selected lines in each file
    #[arg(short, long)]
    pub count: bool,
    /// Print the number of matches in each file
    #[arg(long, overrides_with = "count")]
    pub count_matches: bool,
    /// Print a count of 0 too, for a file in a directory
    #[arg(long)]
    pub include_zero: bool,
    /// Print the names of the files that would be searched; all operands are paths
    #[arg(long = "files")]
    pub list_files: bool,
    /// Print the names of the files with a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    pub files_with_matches: bool,
    /// Print the names of the files with no selected line
    #[arg(short = 'L', long)]
    pub files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, alias = "silent")]
    pub quiet: bool,
    /// Stop reading a file after NUM selected lines
    #[arg(short, long, value_name = "NUM")]
    pub max_count: Option<i128>,
    /// Print each match on a line of its own
    #[arg(short, long)]
    pub only_matching: bool,
    /// Print TEXT in place of each match; $1 and ${name} stand for groups
    #[arg(long, value_name = "TEXT")]
    pub replace: Option<OsString>,
    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM", value_parser = line_count)]
    pub after_context: Option<usize>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM", value_parser = line_count)]
    pub before_context: Option<usize>,
    /// Print NUM lines before and after; -NUM means the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = line_count)]
    pub context: Option<usize>,
    /// Print the lines that are not selected too
    #[arg(long, alias = "passthrough")]
    #[arg(overrides_with_all = ["after_context", "before_context", "context"])]
    pub passthru: bool,
    /// Say nothing about files that are missing or unreadable
    #[arg(short = 's', long)]
    pub no_messages: bool,
    /// End with totals of matches, files, bytes and time
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
pub struct LayoutFlags {
    /// Print line numbers
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    pub line_number: bool,
    /// Print no line numbers, even under headings
    #[arg(short = 'N', long)]
    pub no_line_number: bool,
    /// Print byte offsets
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Print the line number and the byte column of the first match
    #[arg(long)]
    pub column: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names before lines and counts
    #[arg(short = 'h', long)]
    pub no_filename: bool,
    /// Call standard input LABEL
    #[arg(long)]
    pub label: Option<PathBuf>,
    /// End each file name with a NUL byte
    #[arg(short = 'Z', long)]
    pub null: bool,
    /// Print a file's name once, above its lines (the default on a terminal)
    #[arg(long, overrides_with = "no_heading")]
    pub heading: bool,
    /// Print a file's name on each of its lines
    #[arg(long)]
    pub no_heading: bool,
    /// When to use colour
    #[arg(long, alias = "colour", value_name = "WHEN", value_enum, ignore_case = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub color: Option<When>,
    /// Change one of ripgrep's colours, as in match:fg:blue or path:none, and use those
    #[arg(long, value_name = "SPEC")]
    pub colors: Vec<String>,
    /// The same as --color=always --heading --line-number
    #[arg(short, long)]
    pretty: bool,
    /// With colour, make names into links: default, vscode and so on, or a URL with {path}
    #[arg(long, value_name = "FORMAT")]
    pub hyperlink_format: Option<String>,
    /// Leave out the lines of more than NUM bytes
    #[arg(short = 'M', long, value_name = "NUM")]
    pub max_columns: Option<usize>,
    /// Show the start of each line that --max-columns leaves out
    #[arg(long)]
    pub max_columns_preview: bool,
    /// Drop the white space at the start of each line
    #[arg(long)]
    pub trim: bool,
    /// Align the lines with a tab (-T through a link named grep)
    #[arg(long)]
    pub initial_tab: bool,
    /// Print BYTE between the components of a path
    #[arg(long, value_name = "BYTE")]
    pub path_separator: Option<String>,
    /// Print TEXT after the fields of a selected line, in place of :
    #[arg(long, value_name = "TEXT")]
    pub field_match_separator: Option<String>,
    /// Print TEXT after the fields of a line of context, in place of -
    #[arg(long, value_name = "TEXT")]
    pub field_context_separator: Option<String>,
    /// As --group-separator, but with escapes such as \t and \x00
    #[arg(long, value_name = "TEXT")]
    #[arg(overrides_with_all = ["group_separator", "no_group_separator"])]
    pub context_separator: Option<String>,
    /// Print TEXT between groups of context, in place of --
    #[arg(long, value_name = "TEXT", overrides_with = "no_group_separator")]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long, alias = "no-context-separator")]
    pub no_group_separator: bool,
    /// Print FILE:LINE:COLUMN:TEXT for every match
    #[arg(long)]
    pub vimgrep: bool,
    /// Print JSON Lines in ripgrep's schema
    #[arg(long, conflicts_with_all = ["count", "count_matches"])]
    #[arg(conflicts_with_all = ["files_with_matches", "files_without_match"])]
    pub json: bool,
    /// Write results as soon as they are found
    #[arg(long)]
    pub line_buffered: bool,
    #[arg(long, hide = true, overrides_with = "line_buffered")]
    pub block_buffered: bool,
    #[arg(long, hide = true)]
    unix_byte_offsets: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    /// Always, in ripgrep's colours
    Ansi,
    #[value(aliases = ["no", "none"])]
    Never,
}
