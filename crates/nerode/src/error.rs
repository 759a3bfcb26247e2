//! Why a pattern did not compile.

use alloc::string::String;
use core::fmt;

/// Why a pattern did not compile.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is malformed, too long, nested too deeply, or asks for something that has no
    /// linear-time meaning. The text shows the place and the cause.
    Syntax(String),
    /// The compiled pattern would pass the size limit, which this holds in bytes. See
    /// [`RegexBuilder::size_limit`](crate::RegexBuilder::size_limit).
    CompiledTooBig(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(report) => f.write_str(report),
            Error::CompiledTooBig(limit) => {
                write!(f, "the compiled pattern exceeds the size limit of {limit} bytes")
            }
        }
    }
}

/// `unwrap` prints this form, so a syntax report keeps its lines and the caret its place.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(report) => write!(f, "Syntax(\n{report}\n)"),
            Error::CompiledTooBig(limit) => write!(f, "CompiledTooBig({limit})"),
        }
    }
}

impl core::error::Error for Error {}

/// Why a set did not compile, and which of its patterns is at fault. See
/// [`RegexSetBuilder::build_or_blame`](crate::RegexSetBuilder::build_or_blame).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetError {
    pattern: Option<usize>,
    error: Error,
}

impl SetError {
    pub(crate) fn new(pattern: Option<usize>, error: Error) -> SetError {
        SetError { pattern, error }
    }

    /// The index of the pattern at fault, or `None` if only the patterns together pass a limit.
    pub fn pattern(&self) -> Option<usize> {
        self.pattern
    }

    /// What is wrong.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl fmt::Display for SetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.pattern {
            Some(pattern) => write!(f, "pattern {pattern} of the set: {}", self.error),
            None => self.error.fmt(f),
        }
    }
}

impl core::error::Error for SetError {}
