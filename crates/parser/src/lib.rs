//! Pattern text in any dialect to one expression tree.
//!
//! Each dialect is a loop over the text that drives one tree builder. Only trees of bounded depth
//! are walked by recursion, so no pattern can overflow the stack.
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

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

#[macro_use]
extern crate alloc;

mod allowance;
mod builder;
mod captures;
mod case;
mod cause;
mod class;
mod conditional;
mod cursor;
mod ends;
mod error;
mod expr;
mod inside;
mod leaves;
mod lines;
mod link;
mod node;
mod options;
mod pattern;
mod pcre;
mod posix;
pub mod python;
mod ranges;
mod reader;
mod row;
mod rule;
mod scopes;
mod simplify;
mod stacks;
mod standard;
#[cfg(feature = "textbook")]
pub mod textbook;
mod unicode;
mod wrap;

pub use case::Case;
pub use class::{Class, Unit};
pub use error::{Error, Remedy};
pub use expr::{Anchor, Around, Boundary, Descendants, Expr, Group, Repeat, Restricted, Side};
pub use options::{Dialect, Options};
pub use pattern::Pattern;
pub use reader::Reader;
pub use rule::{Rule, Variable};
pub use standard::escape;
pub use unicode::{cases, perl_class};

use nerode_runtime::Outlined;

use builder::Builder;
use cause::{Cause, Fault};

/// Parses patterns under one set of options. They share their equal classes, and the size limit.
#[derive(Debug)]
pub struct Parser {
    options: Options,
    reader: Reader,
    builder: Outlined<Builder>,
}

impl Parser {
    /// Makes a parser. This allocates nothing.
    #[inline]
    pub fn new(options: &Options) -> Parser {
        Parser::with_reader(options, Reader::of(options.dialect))
    }

    /// The same, given the `reader` of the options' dialect. Nothing here then names the others.
    pub fn with_reader(options: &Options, reader: Reader) -> Parser {
        Parser { options: options.clone(), reader, builder: Builder::new(options).into() }
    }

    /// Parses one pattern.
    pub fn parse(&mut self, pattern: &str) -> Result<Pattern, Error> {
        self.read(pattern).map_err(|fault| {
            self.builder.clear();
            Error::new(pattern, fault)
        })
    }

    fn read(&mut self, pattern: &str) -> Result<Pattern, Fault> {
        let Parser { options, reader, builder } = self;
        let limit = options.length_limit;
        if pattern.len() > limit {
            return Err(Cause::TooLong(limit).at(limit..limit));
        }
        (reader.0)(pattern, options, builder)?;
        builder.finish(pattern.len())
    }
}

/// Parses one pattern.
#[inline]
pub fn parse(pattern: &str, options: &Options) -> Result<Pattern, Error> {
    Parser::new(options).parse(pattern)
}

/// Parses a pattern for an automaton over the characters of `alphabet`. A back-reference then has to
/// remember only those, so `(.).*\1` is small if the alphabet is.
#[inline]
pub fn parse_over(pattern: &str, options: &Options, alphabet: Class) -> Result<Pattern, Error> {
    let mut parser = Parser::new(options);
    parser.builder.alphabet = Some(alphabet);
    parser.parse(pattern)
}

/// The first repeat in `pattern`, read in the standard dialect, that PCRE would take for possessive.
///
/// ```
/// use nerode_parser::{Options, possessive_lookalike};
///
/// assert_eq!(possessive_lookalike(r"\d{1,3}+", &Options::default()), Some(2..8));
/// assert_eq!(possessive_lookalike(r"[*+]\++", &Options::default()), None);
/// ```
#[inline]
pub fn possessive_lookalike(pattern: &str, options: &Options) -> Option<core::ops::Range<usize>> {
    let mut builder = Builder::new(options);
    let found = standard::read(pattern, options, &mut builder);
    builder.clear();
    found.ok()?
}
