//! Pattern text in any dialect to one expression tree.
//!
//! Each dialect is a loop over the text that drives one tree builder. Nothing recurses, so no
//! pattern can overflow the stack.
//!
//! ```
//! use nerode_parser::{Expr, Options, parse};
//!
//! let pattern = parse("ab(?:c){1}", &Options::default())?;
//! assert_eq!(pattern.expr, Expr::Literal(b"abc"[..].into()));
//! # Ok::<(), nerode_parser::Error>(())
//! ```
//!
//! This crate is internal to nerode and has no stable interface. Use `nerode` or
//! `nerode-automata`.

#![forbid(unsafe_code)]

mod allowance;
mod builder;
mod cause;
mod class;
mod cursor;
mod error;
mod expr;
mod leaves;
mod lines;
mod node;
mod options;
mod pattern;
mod posix;
mod ranges;
mod standard;
pub mod textbook;
mod unicode;

pub use class::{Class, Unit};
pub use error::Error;
pub use expr::{Anchor, Around, Boundary, Expr, Group, Repeat, Side};
pub use options::{Dialect, Options};
pub use pattern::Pattern;
pub use standard::escape;

use builder::Builder;
use cause::{Cause, Fault};

/// Parses patterns under one set of options. They share their equal classes, and the size limit.
#[derive(Debug)]
pub struct Parser {
    options: Options,
    builder: Builder,
}

impl Parser {
    /// Makes a parser. This allocates nothing.
    pub fn new(options: &Options) -> Parser {
        Parser { options: options.clone(), builder: Builder::new(options) }
    }

    /// Parses one pattern.
    pub fn parse(&mut self, pattern: &str) -> Result<Pattern, Error> {
        self.read(pattern).map_err(|fault| {
            self.builder.clear();
            Error::new(pattern, fault)
        })
    }

    fn read(&mut self, pattern: &str) -> Result<Pattern, Fault> {
        let Parser { options, builder } = self;
        let limit = options.length_limit;
        if pattern.len() > limit {
            return Err(Cause::TooLong(limit).at(limit..limit));
        }
        match options.dialect {
            Dialect::Fixed => builder.text(pattern, options.case()),
            Dialect::Standard | Dialect::Perl => standard::read(pattern, options, builder)?,
            Dialect::Basic | Dialect::Extended => posix::read(pattern, options, builder)?,
            Dialect::Textbook => textbook::read(pattern, options, builder)?,
        }
        builder.finish(pattern.len())
    }
}

/// Parses one pattern.
pub fn parse(pattern: &str, options: &Options) -> Result<Pattern, Error> {
    Parser::new(options).parse(pattern)
}
