//! The syntax and meaning of Python's `re`, as of version 3.11.
//!
//! With Unicode off, a pattern over bytes is one of Python's `bytes` patterns, and a pattern over
//! text has the flag `re.ASCII`.

mod advancing;
mod bracket;
mod characters;
mod escape;
mod group;
mod leaves;
mod reader;
mod subject;

pub use advancing::UnreadReference;
pub use reader::parse;
pub(crate) use reader::read;
pub use subject::{Repertoire, STAND_INS, SURROGATES, Subject, Tables};
