//! What can go wrong.

use std::ops::Range;
use std::{fmt, io};

use nerode_parser::Remedy;

/// A failure. It displays as a message for a person, with the cause and the place.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    line: Option<usize>,
    span: Option<Range<usize>>,
    cause: String,
    remedy: Option<Remedy>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A pattern does not parse.
    Pattern,
    /// A file is faulty, or holds something other than a finite automaton.
    File,
    /// A file's encoding is in doubt. See [`Builder::encoding`](crate::Builder::encoding).
    Encoding,
    /// A file is larger than [`Builder::max_file_size`](crate::Builder::max_file_size).
    FileTooLarge,
    /// The work needs more than [`Builder::max_states`](crate::Builder::max_states) allows.
    TooManyStates,
    /// The answer is too large for the form that was asked for.
    Unwritable,
    /// Reading or writing failed.
    Io(io::ErrorKind),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Error {
        Error { kind, line: None, span: None, cause: cause.to_string(), remedy: None }
    }

    /// A fault on a line of a file.
    pub(crate) fn at(line: usize, cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::File, cause).on_line(line)
    }

    pub(crate) fn on_line(self, line: usize) -> Error {
        Error { line: Some(line), ..self }
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the file that is at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// For the `nerode` command, and no part of the stable interface.
    #[doc(hidden)]
    pub fn internal_remedy(&self) -> Option<Remedy> {
        self.remedy
    }

    pub(crate) fn in_pattern(error: nerode_parser::Error) -> Error {
        let (span, remedy) = (Some(error.span()), error.remedy());
        Error { span, remedy, ..Error::new(ErrorKind::Pattern, error) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::new(ErrorKind::Io(error.kind()), error)
    }
}

/// The number of the line that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Where a slice of a text begins in it.
pub(crate) fn offset(text: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - text.as_ptr().addr()
}
