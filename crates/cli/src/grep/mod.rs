//! `nerode grep`: prints the lines of files that match a pattern.
//!
//! Each stage has its own module, and data flows one way:
//!
//! | Module | Turns | Into |
//! |---|---|---|
//! | [`options`] | the command line | a [`config`] |
//! | [`walk`] | operands | inputs |
//! | [`input`], [`split`], [`multiline`] | an input | blocks of whole, decoded lines |
//! | [`scan`], [`lead`], [`matcher`] | a block, on any thread | its selected lines |
//! | [`report`] | those, in order | the lines to print, with context |
//! | [`print`](mod@print) | a line | text or JSON |
//! | [`output`] | the text of many threads | standard output, in order |
//! | [`hint`] | a search that may have missed | what to type instead |

mod config;
mod hint;
mod input;
mod lead;
mod matcher;
mod multiline;
mod options;
mod ordered;
mod output;
mod pattern;
mod print;
mod report;
mod run;
mod scan;
mod search;
mod split;
mod stats;
mod system;
#[cfg(test)]
mod tests;
mod trial;
mod walk;

pub use self::options::{Flags, SyntaxFlags};
pub use self::run::run;
