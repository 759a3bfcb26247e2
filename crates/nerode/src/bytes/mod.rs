//! Searching bytes that need not be UTF-8, in memory or as a stream.
//!
//! The types here are those of the crate's root with `[u8]` in place of `str`, and they share
//! their documentation, whose examples use `str`. Two things differ:
//!
//! - With Unicode switched off by `(?-u)`, a pattern may match any byte: `\xFF` is that byte and
//!   `.` is any byte but a line end. With Unicode on, classes and `.` match only valid UTF-8.
//! - An empty match may fall inside a character.
//!
//! ```
//! use nerode::bytes::Regex;
//!
//! let jpeg_marker = Regex::new(r"(?-u)\xFF[\xC0-\xFE]")?;
//! let starts: Vec<_> = jpeg_marker.find_iter(b"\xFF\xD8..\xFF\xD9").map(|m| m.start()).collect();
//! assert_eq!(starts, [0, 4]);
//! # Ok::<(), nerode::Error>(())
//! ```

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt::{self, Write};

#[cfg(any(feature = "std", not(feature = "no-std")))]
mod reader;
mod stream;
#[allow(clippy::duplicate_mod, reason = "one source gives both flavours")]
#[path = "../surface/mod.rs"]
mod surface;

#[doc(inline)]
pub use crate::__bytes_regex as regex;
pub use crate::groups::{CaptureLocations, CaptureNames, Locations};
pub use crate::set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
#[cfg(any(feature = "std", not(feature = "no-std")))]
pub use reader::ReaderMatches;
pub use stream::{Stream, StreamError, StreamMatch};
pub use surface::*;

type Text = [u8];
type Owned = Vec<u8>;

const UTF8: bool = false;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "bytes";

#[inline]
fn append(to: &mut Vec<u8>, text: &[u8]) {
    to.extend_from_slice(text);
}

fn quoted(text: &[u8]) -> impl fmt::Debug {
    Quoted(text)
}

/// Shows bytes as a string, with escapes for whatever is not UTF-8.
struct Quoted<'a>(&'a [u8]);

impl fmt::Debug for Quoted<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            chunk.valid().chars().try_for_each(|c| write!(f, "{}", c.escape_debug()))?;
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_char('"')
    }
}

impl<'h> Match<'h> {
    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<'h> SetMatch<'h> {
    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        Match::from(*self).text()
    }
}

template_replacers! {
    [] &[u8],
    [const N: usize] [u8; N],
    [const N: usize] &[u8; N],
    [] Vec<u8>,
    [] &Vec<u8>,
    ['a] Cow<'a, [u8]>,
    ['a] &'a Cow<'a, [u8]>,
}
