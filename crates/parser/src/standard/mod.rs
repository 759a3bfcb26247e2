//! The standard dialect: the syntax of the `regex` crate, with look-around and `(?b)`.
//!
//! What follows `(`, `[`, `{` or `\` is read character by character, because under the flag `x`
//! white space and comments may stand almost anywhere inside.

mod bracket;
mod escape;
mod group;
mod reader;

pub use escape::escape;
pub(crate) use reader::read;
