//! The whole command line.

use std::ffi::OsString;

use clap::{ArgAction, Args};

use super::files::{FileFlags, IgnoreFlags, ReadFlags};
use super::matching::{MatchFlags, SyntaxFlags};
use super::printing::{LayoutFlags, ReportFlags};

const AFTER_HELP: &str = "\
The exit code is 0 if a line was selected, 1 if none was, and 2 after an error.
Colours follow GREP_COLORS, and NO_COLOR switches --color=auto off.
NERODE_CONFIG_PATH names a file of default flags, one a line. --no-SWITCH undoes --SWITCH.
Called through a link named grep, egrep or fgrep, the command is GNU grep.";

/// Print the lines that match a pattern
///
/// With no PATH, standard input is searched, or the current directory if standard input is a
/// terminal. A directory is searched recursively, skipping ignored, hidden and binary files;
/// -r searches all of them.
#[derive(Args)]
#[command(
    version,
    disable_version_flag = true,
    args_override_self = true,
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
    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version)]
    version: Option<bool>,
    /// Leave out the default flags in the file that NERODE_CONFIG_PATH names
    #[arg(long)]
    no_config: bool,
    /// Whether the command stands in for GNU grep.
    #[arg(skip)]
    pub as_gnu: bool,
    /// Whether the pattern was the first operand.
    #[arg(skip)]
    pub has_bare_pattern: bool,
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
    #[command(flatten, next_help_heading = "Which ignore rules")]
    pub ignores: IgnoreFlags,
    #[command(flatten, next_help_heading = "How to read them")]
    pub reading: ReadFlags,
}
