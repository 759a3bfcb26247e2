//! The flags as the user typed them. [`super::Config`] is what they mean.

use std::ffi::OsString;
use std::num::{IntErrorKind, ParseIntError};
use std::path::PathBuf;

use clap::{ArgAction, Args, ValueEnum};

const AFTER_HELP: &str = "\
The exit code is 0 if a line was selected, 1 if none was, and 2 after an error.
Colours follow GREP_COLORS, and NO_COLOR switches --color=auto off.";

/// Print the lines that match a pattern
///
/// With no PATH, standard input is searched, or the current directory if standard input is a
/// terminal. A directory is searched recursively, skipping ignored, hidden and binary files;
/// -r searches all of them.
#[derive(Args)]
#[command(
    version,
    args_override_self = true,
    infer_long_args = true,
    disable_help_flag = true,
    after_help = AFTER_HELP,
    override_usage = "nerode grep [OPTIONS] PATTERN [PATH]...\n       \
                      nerode grep [OPTIONS] -e PATTERN... [PATH]...\n       \
                      nerode grep [OPTIONS] -f FILE... [PATH]..."
)]
pub struct Flags {
    /// The pattern, unless -e or -f gives it; then files and directories (- is standard input)
    #[arg(value_name = "PATTERN|PATH", value_hint = clap::ValueHint::AnyPath)]
    pub operands: Vec<OsString>,
    /// Print this help
    #[arg(long, action = ArgAction::HelpShort)]
    help: Option<bool>,
    #[command(flatten, next_help_heading = "Syntax (the library's, unless one of these is given)")]
    pub syntax: SyntaxFlags,
    #[command(flatten, next_help_heading = "Matching")]
    pub matching: MatchFlags,
    #[command(flatten, next_help_heading = "What to print")]
    pub report: ReportFlags,
    #[command(flatten, next_help_heading = "How to print it")]
    pub layout: LayoutFlags,
    #[command(flatten, next_help_heading = "Which files")]
    pub files: FileFlags,
    #[command(flatten, next_help_heading = "How to read them")]
    pub reading: ReadFlags,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct SyntaxFlags {
    /// POSIX extended syntax with GNU's extensions, leftmost-longest
    #[arg(short = 'E', long)]
    pub extended_regexp: bool,
    /// POSIX basic syntax with GNU's extensions, leftmost-longest
    #[arg(short = 'G', long)]
    pub basic_regexp: bool,
    /// Patterns are plain strings
    #[arg(short = 'F', long, alias = "fixed-regexp")]
    pub fixed_strings: bool,
    /// The library's syntax with \K and \Q...\E
    #[arg(short = 'P', long)]
    pub perl_regexp: bool,
}

#[derive(Args)]
pub struct MatchFlags {
    /// Search for PATTERN; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN")]
    pub regexp: Vec<OsString>,
    /// Take patterns from FILE, one a line
    #[arg(short, long)]
    pub file: Vec<PathBuf>,
    /// Keep only the lines that also match PATTERN
    #[arg(long, value_name = "PATTERN")]
    pub and: Vec<OsString>,
    /// Drop the lines that match PATTERN
    #[arg(long, value_name = "PATTERN")]
    pub not: Vec<OsString>,
    /// Ignore case
    #[arg(short, short_alias = 'y', long, overrides_with_all = ["smart_case", "no_ignore_case"])]
    pub ignore_case: bool,
    /// Ignore case unless the pattern holds a capital letter
    #[arg(short = 'S', long, overrides_with = "no_ignore_case")]
    pub smart_case: bool,
    /// Respect case (the default)
    #[arg(long, alias = "case-sensitive")]
    no_ignore_case: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    pub line_regexp: bool,
    /// Let a match span lines
    #[arg(long)]
    pub multiline: bool,
    /// Give up on a file in which a multi-line match may need more than BYTES
    #[arg(long, value_name = "BYTES", default_value_t = 12 << 20)]
    pub multiline_limit: usize,
    /// Match bytes, with ASCII classes and case, as grep does in the C locale
    #[arg(long)]
    pub no_unicode: bool,
    /// Refuse patterns that compile to more than BYTES
    #[arg(long, value_name = "BYTES")]
    pub size_limit: Option<usize>,
}

#[derive(Args)]
pub struct ReportFlags {
    /// Print the number of selected lines in each file
    #[arg(short, long)]
    pub count: bool,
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
    /// Print TEXT between groups of context, in place of --
    #[arg(long, value_name = "TEXT", overrides_with = "no_group_separator")]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long)]
    pub no_group_separator: bool,
    /// Print FILE:LINE:COLUMN:TEXT for every match
    #[arg(long)]
    pub vimgrep: bool,
    /// Print JSON Lines in ripgrep's schema
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "files_without_match"])]
    pub json: bool,
    /// Write results as soon as they are found
    #[arg(long)]
    pub line_buffered: bool,
}

#[derive(Args)]
pub struct FileFlags {
    /// Search every file under each directory, ignored, hidden or binary
    #[arg(short, long)]
    pub recursive: bool,
    /// As -r, and follow symbolic links
    #[arg(short = 'R', long)]
    pub dereference_recursive: bool,
    /// What to do with a directory
    #[arg(short, long, value_name = "ACTION", value_enum, overrides_with = "recursive")]
    pub directories: Option<DirectoryAction>,
    /// What to do with devices, pipes and sockets [default: read those that are named]
    #[arg(short = 'D', long, value_name = "ACTION", value_enum)]
    pub devices: Option<DeviceAction>,
    /// Search only the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<String>,
    /// Skip the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Read globs for --exclude from FILE
    #[arg(long, value_name = "FILE")]
    pub exclude_from: Vec<PathBuf>,
    /// Skip the directories whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub exclude_dir: Vec<String>,
    /// Search only the paths that match GLOB, in .gitignore syntax; !GLOB skips them
    #[arg(short, long)]
    pub glob: Vec<String>,
    /// Search only files of TYPE, such as rust or py
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    pub types: Vec<String>,
    /// Skip files of TYPE
    #[arg(long, value_name = "TYPE")]
    pub type_not: Vec<String>,
    /// List the file types and their globs
    #[arg(long)]
    pub type_list: bool,
    /// Search hidden files and directories too
    #[arg(long)]
    pub hidden: bool,
    /// Search what .gitignore, .ignore and .rgignore exclude too
    #[arg(long)]
    pub no_ignore: bool,
    /// Follow symbolic links in directories
    #[arg(long)]
    pub follow: bool,
    /// Search files in ascending order of KEY
    #[arg(long, value_name = "KEY", value_enum, overrides_with = "sortr")]
    pub sort: Option<SortKey>,
    /// Search files in descending order of KEY
    #[arg(long, value_name = "KEY", value_enum)]
    pub sortr: Option<SortKey>,
}

#[derive(Args)]
pub struct ReadFlags {
    /// Treat binary files as text
    #[arg(short = 'a', long, overrides_with_all = ["skip_binary", "binary_files"])]
    pub text: bool,
    /// Treat binary files as having no match
    #[arg(short = 'I', overrides_with = "binary_files")]
    pub skip_binary: bool,
    /// How to treat a file that holds a NUL byte
    #[arg(long, value_name = "TYPE", value_enum)]
    pub binary_files: Option<BinaryFiles>,
    /// Lines end in a NUL byte, not a newline
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Decode files with no byte-order mark from NAME, such as latin1, shift_jis or utf-16le
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Take the bytes as they are: no decoding, and CR is an ordinary character
    #[arg(short = 'U', long, conflicts_with = "encoding")]
    pub binary: bool,
    /// Search on NUM threads [default: one a core, at most 12]
    #[arg(short = 'j', long, value_name = "NUM")]
    pub threads: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DirectoryAction {
    Read,
    Recurse,
    Skip,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DeviceAction {
    Read,
    Skip,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SortKey {
    None,
    Path,
    Modified,
    Accessed,
    Created,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

/// Reads a number of lines. One too large to hold means all of them, as it does to GNU grep.
fn line_count(text: &str) -> Result<usize, ParseIntError> {
    match text.parse::<usize>() {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        count => count,
    }
}
