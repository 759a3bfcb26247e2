//! The public types that touch text, written once and compiled twice.
//!
//! The modules `text` and `bytes` each include this one. The parent says what `Text` is (`str` or
//! `[u8]`) and supplies the few operations in which the two differ. All searching is done on
//! bytes by [`Compiled`](crate::compiled::Compiled).

mod builder;
mod captures;
mod iter;
mod matched;
mod regex;
mod replace;
mod set;

use super::{Owned, TEXT_FIELD, Text, UTF8, append, quoted};

pub use builder::{RegexBuilder, RegexSetBuilder};
pub use captures::{Captures, SubCaptureMatches};
pub use iter::{
    CaptureMatches, Matches, SetCaptureEach, SetCaptureMatches, SetFindEach, SetFindMatches, Split,
    SplitN,
};
pub use matched::{Match, SetMatch};
pub use regex::Regex;
pub use replace::{NoExpand, Replacer, ReplacerRef};
pub use set::RegexSet;

pub(crate) use replace::template_replacers;

#[inline]
fn raw(text: &Text) -> &[u8] {
    AsRef::<[u8]>::as_ref(text)
}
