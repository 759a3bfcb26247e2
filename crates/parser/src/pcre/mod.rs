//! The syntax of PCRE2, as its pattern manual gives it for version 10.45 and later.
//!
//! Where PCRE2 refuses a pattern that the standard dialect reads, such as `\u00E9` or `(?b)`, it has
//! its standard meaning.

mod bracket;
mod escape;
mod flags;
mod group;
mod reader;
mod set_expression;
mod verbs;

pub(crate) use reader::read;
