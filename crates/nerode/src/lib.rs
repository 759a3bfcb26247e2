//! Regular expressions that search in time linear in the text, whatever the pattern.
//!
//! ```
//! use nerode::Regex;
//!
//! let reading = Regex::new(r"(?<probe>\w+)=(?<celsius>-?\d+)")?;
//! let log = "roof=-4 cellar=11";
//!
//! assert_eq!(reading.find_iter(log).count(), 2);
//! assert_eq!(&reading.captures(log).unwrap()["celsius"], "-4");
//! assert_eq!(reading.replace_all(log, "$celsius°C ($probe)"), "-4°C (roof) 11°C (cellar)");
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! The names, signatures, syntax and results are those of the `regex` crate, so a program can
//! switch by changing one line of its manifest. [`Regex`] searches `str`, [`bytes::Regex`] any
//! bytes, and [`RegexSet`] many patterns in one pass. Offsets always count bytes.
//!
//! # Beyond the `regex` crate
//!
//! | Need | Use |
//! |---|---|
//! | Look-around of any length | `(?=…)`, `(?!…)`, `(?<=…)`, `(?<!…)` |
//! | Intersection and complement | `A&B` and `~(A)` after the flag `(?b)` |
//! | The longest match, as in POSIX | [`RegexBuilder::leftmost_longest`] |
//! | Where the patterns of a set match | [`RegexSet::find_iter`] |
//! | A rule file: the first rule that matches, or every match of each | [`RegexSet::captures_by_priority`], [`RegexSet::find_each`] |
//! | A lexer's next token | [`RegexSet::find_anchored`], [`Regex::find_anchored`] |
//! | Validating a field, even half typed | [`Regex::is_whole_match`], [`Regex::could_match`] |
//! | Input that does not fit in memory | [`bytes::Regex::find_iter_reader`], [`bytes::Stream`] |
//! | The syntax and rules of grep | [`Dialect`], [`RegexBuilder::within_lines`] |
//!
//! ```
//! use nerode::Regex;
//!
//! let price = Regex::new(r"(?<=€)\d+")?;
//! assert_eq!(price.find("3 for €10").unwrap().as_str(), "10");
//!
//! let name_but_no_keyword = Regex::new(r"(?b)[a-z]+&~(if|else)")?;
//! assert!(name_but_no_keyword.is_whole_match("elsewhere"));
//! assert!(!name_but_no_keyword.is_whole_match("else"));
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! # Cost
//!
//! For a given pattern, every search takes time linear in the text, and so does a whole
//! iteration, replacement or split. Tables are built as searches need them and then kept, so
//! compile a pattern once: store the [`Regex`], or write it with [`regex!`]. One `Regex` serves
//! any number of threads, and its clones share their tables.
//!
//! # Without the standard library
//!
//! With `default-features = false, features = ["no-std"]` the crate needs only `core` and `alloc`.
//! Everything is there but the searches of an `io::Read`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

#[macro_use]
extern crate alloc;

use alloc::string::String;

pub mod bytes;
mod compiled;
mod dialect;
mod error;
mod groups;
mod set_matches;
mod settings;
mod template;
mod text;

pub use dialect::Dialect;
pub use error::{Error, SetError};
pub use groups::{CaptureLocations, CaptureNames, Locations};
#[doc(hidden)]
pub use nerode_runtime::OnceLock as __OnceLock;
pub use set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use text::surface::*;

#[cfg(feature = "internal-tuning")]
#[doc(hidden)]
pub use nerode_matcher::Tuning;

/// Returns a pattern that matches exactly `pattern`, taken as plain text.
///
/// ```
/// assert_eq!(nerode::escape("1+1 (approx.)"), r"1\+1 \(approx\.\)");
/// ```
pub fn escape(pattern: &str) -> String {
    nerode_parser::escape(pattern)
}

/// A `&'static` [`Regex`] for a literal pattern, compiled when it is first reached.
///
/// # Panics
///
/// If the pattern does not compile.
///
/// ```
/// fn is_colour(text: &str) -> bool {
///     nerode::regex!("#[0-9a-f]{6}").is_whole_match(text)
/// }
/// assert!(is_colour("#ff8800"));
/// ```
#[macro_export]
macro_rules! regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`] for a literal pattern, compiled when it is first reached.
///
/// # Panics
///
/// If the pattern does not compile.
///
/// ```
/// assert!(nerode::bytes::regex!(r"(?-u)^\x89PNG").is_match(b"\x89PNG\r\n"));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($regex:ty, $pattern:literal) => {{
        static COMPILED: $crate::__OnceLock<$regex> = $crate::__OnceLock::new();
        COMPILED.get_or_init(|| <$regex>::new($pattern).expect("invalid regex pattern"))
    }};
}
