//! The syntax and meaning of Python's `re`, as of version 3.11.
//!
//! With Unicode off, a pattern over bytes is one of Python's `bytes` patterns, and a pattern over
//! text has the flag `re.ASCII`.

mod bracket;
mod characters;
mod escape;
mod group;
mod reader;

pub(crate) use reader::read;
