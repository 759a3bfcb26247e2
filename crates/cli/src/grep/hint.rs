//! What to tell a user whose search may have missed because of the way a file was saved.

use std::fmt;

use super::input::Suspicion;

#[derive(Clone, Copy)]
pub enum Hint {
    /// The pattern looks for UTF-8, and the text is in a legacy code page.
    NotUtf8,
    /// The file was searched as binary data, but looks like text in a wide encoding.
    Wide(Suspicion),
    /// A multi-line pattern has `\n` where the text has CRLF.
    Crlf,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Hint::NotUtf8 => f.write_str(
                "the text is not UTF-8, so the pattern may miss its non-ASCII characters; name \
                 its code page with --encoding (such as --encoding latin1), or pass -U for bytes",
            ),
            Hint::Wide(Suspicion::Utf16(encoding)) => write!(
                f,
                "this looks like UTF-16 with no byte-order mark; --encoding {} reads it as that",
                encoding.name().to_lowercase()
            ),
            Hint::Wide(Suspicion::Utf32) => f.write_str(
                "this is UTF-32, which --encoding cannot decode; pipe it through \
                 iconv -f UTF-32 -t UTF-8",
            ),
            Hint::Crlf => f.write_str(
                r"lines end in CRLF; with --multiline, write \r?\n where the pattern has \n",
            ),
        }
    }
}
