//! Why a pattern did not compile.

use std::fmt;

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

impl std::error::Error for Error {}
