//! POSIX basic and extended expressions, with GNU's extensions.
//!
//! The two differ in whether `( ) | + ? {` are operators with a backslash or without one. Where
//! POSIX leaves a pattern undefined, it means what it does to GNU grep.

mod bracket;
mod locale;
mod reader;

pub(crate) use reader::read;
