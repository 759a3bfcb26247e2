//! The `str` flavour of the public types: what [`surface`] needs to know, and what only it has.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

#[path = "surface/mod.rs"]
pub(crate) mod surface;

use surface::{Match, SetMatch, template_replacers};

type Text = str;
type Owned = String;

const UTF8: bool = true;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "string";

#[inline]
fn append(to: &mut String, text: &str) {
    to.push_str(text);
}

fn quoted(text: &str) -> impl fmt::Debug {
    text
}

impl<'h> Match<'h> {
    /// The text that matched.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> SetMatch<'h> {
    /// The text that matched.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        Match::from(*self).text()
    }
}

template_replacers! {
    [] &str,
    [] String,
    [] &String,
    ['a] Cow<'a, str>,
    ['a] &'a Cow<'a, str>,
}
