//! The flags that say what a match is.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use nerode::Dialect;

use super::numbers::memory_size;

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
    /// PCRE2's syntax, as far as it is regular
    #[arg(short = 'P', long)]
    pub perl_regexp: bool,
}

impl SyntaxFlags {
    pub fn dialect(&self) -> Dialect {
        match self {
            _ if self.extended_regexp => Dialect::Extended,
            _ if self.basic_regexp => Dialect::Basic,
            _ if self.fixed_strings => Dialect::Fixed,
            _ if self.perl_regexp => Dialect::Pcre,
            _ => Dialect::Standard,
        }
    }

    /// Whether the longest match is the one that counts.
    pub fn is_posix(&self) -> bool {
        self.extended_regexp || self.basic_regexp || self.fixed_strings
    }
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
    /// With --multiline, let . match a line end
    #[arg(long)]
    pub multiline_dotall: bool,
    /// Give up on a file in which a multi-line match may need more than BYTES
    #[arg(long, value_name = "BYTES", default_value_t = 12 << 20, value_parser = memory_size)]
    pub multiline_limit: usize,
    /// Match bytes, with ASCII classes and case, as grep does in the C locale
    #[arg(long, alias = "no-pcre2-unicode")]
    pub no_unicode: bool,
    /// Refuse patterns that compile to more than BYTES
    #[arg(long, alias = "regex-size-limit", value_name = "BYTES", value_parser = memory_size)]
    pub size_limit: Option<usize>,
    /// Let each thread's tables take about BYTES
    #[arg(long, value_name = "BYTES", value_parser = memory_size)]
    pub dfa_size_limit: Option<usize>,
    /// The syntax, by ripgrep's names: pcre2 is -P, and auto is -P where the default refuses
    #[arg(long, value_name = "NAME", value_enum)]
    pub engine: Option<EngineChoice>,
    #[arg(long, hide = true)]
    pcre2: bool,
    #[arg(long, hide = true)]
    auto_hybrid_regex: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum EngineChoice {
    Default,
    Pcre2,
    Auto,
}
