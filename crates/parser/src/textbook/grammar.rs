//! From tokens to the tree.
//!
//! From tightest to loosest: `*` and `^n`, `¬`, concatenation, `∩`, union and difference from left
//! to right, and the comma of a set. The prefix `¬` opens a group that closes by itself after one
//! item and its powers.
//!
//! `A+B−C` is built as `(A+B)∩¬(C)`. The builder cannot open a group behind it, so a first pass
//! counts the differences of each bracket, and as many groups are opened at its start.

use alloc::vec::Vec;
use core::ops::Range;

use nerode_runtime::HashMap;

use super::tokens::{Bracket, Listed, Token, Tokens};
use crate::builder::Builder;
use crate::cause::{Cause, Fault};
use crate::wrap::Wrap;
use crate::{Class, Error, Options, Pattern, Unit};

/// Parses an expression over an alphabet that may list some of the signs.
pub fn parse(pattern: &str, listed: Listed) -> Result<Pattern, Error> {
    let options = Options::default();
    let (mut builder, limit) = (Builder::new(&options), options.length_limit);
    let read = match pattern.len() > limit {
        true => Err(Cause::TooLong(limit).at(limit..limit)),
        false => read_over(pattern, listed, &options, &mut builder),
    };
    read.and_then(|()| builder.finish(pattern.len())).map_err(|fault| Error::new(pattern, fault))
}

pub(crate) fn read(pattern: &str, options: &Options, builder: &mut Builder) -> Result<(), Fault> {
    read_over(pattern, &|_| false, options, builder)
}

fn read_over(
    pattern: &str,
    listed: Listed,
    options: &Options,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let differences = count_differences(Tokens::new(pattern, listed));
    let mut reader = Reader { options, builder, differences, open: Vec::new(), has_operand: false };
    reader.open_minuends(0..0)?;
    for (token, span) in Tokens::new(pattern, listed) {
        reader.builder.check_size(span.start)?;
        reader.step(token, span)?;
    }
    let end = pattern.len()..pattern.len();
    if !reader.has_operand {
        return Err(Cause::ExpressionMissing.at(end));
    }
    reader.close_all(Opener::Negation, &end)?;
    reader.close_all(Opener::Subtrahend, &end)?;
    reader.open.pop().map_or(Ok(()), |(_, span)| Err(Cause::BracketMismatched.at(span)))
}

/// The number of differences in each bracket and each member of a set, by where it begins.
fn count_differences(tokens: Tokens) -> HashMap<usize, usize> {
    let (mut counts, mut starts) = (HashMap::default(), vec![0]);
    for (token, span) in tokens {
        if matches!(token, Token::Close | Token::Comma) {
            starts.pop();
        }
        match (token, starts.last()) {
            (Token::Open(_) | Token::Comma, _) => starts.push(span.end),
            (Token::Difference, Some(&start)) => *counts.get_or_insert_with(start, || 0) += 1,
            _ => {}
        }
    }
    counts
}

/// Why a group is open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opener {
    Bracket,
    Negation,
    Minuend,
    Subtrahend,
}

struct Reader<'b> {
    options: &'b Options,
    builder: &'b mut Builder,
    differences: HashMap<usize, usize>,
    /// The open groups, each with the place of its sign.
    open: Vec<(Opener, Range<usize>)>,
    /// Whether an expression has just ended.
    has_operand: bool,
}

impl Reader<'_> {
    fn step(&mut self, token: Token, span: Range<usize>) -> Result<(), Fault> {
        use Token::*;
        let is_postfix = matches!(token, Repeat(..));
        let is_infix = matches!(token, Union | Difference | Intersect | Then | Comma);
        if !self.has_operand && (is_postfix || is_infix || token == Close) {
            return Err(Cause::ExpressionMissing.at(span));
        }
        if self.has_operand && !is_postfix {
            self.close_all(Opener::Negation, &span)?;
        }
        if matches!(token, Union | Difference | Comma | Close) {
            self.close_all(Opener::Subtrahend, &span)?;
        }
        self.has_operand = !is_infix && !matches!(token, Not | Open(_));
        let complement = Wrap::Complement(Unit::Char);
        match token {
            Union => self.builder.end_branch()?,
            Comma => {
                self.builder.end_branch()?;
                self.open_minuends(span)?;
            }
            Difference => {
                self.close(&span)?;
                self.builder.end_operand(span.clone())?;
                self.open(Opener::Subtrahend, complement, span)?;
            }
            Intersect => self.builder.end_operand(span)?,
            Then => {}
            Not => self.open(Opener::Negation, complement, span)?,
            Open(bracket) => {
                let wrap = if bracket == Bracket::Barred { complement } else { Wrap::Nothing };
                self.open(Opener::Bracket, wrap, span.clone())?;
                self.open_minuends(span)?;
            }
            Close => self.close(&span)?,
            Repeat(min, max) => {
                self.builder.repeat(min, max, true).map_err(|cause| cause.at(span))?;
            }
            EmptyString => self.builder.empty(),
            EmptySet => self.builder.class(Class::new(Unit::Char, []), 0),
            AnySymbol => self.builder.class(Class::any(Unit::Char), 0),
            Symbol(symbol) => self.builder.char(symbol, self.options.case()),
            Faulty(cause) => return Err(cause.at(span)),
        }
        Ok(())
    }

    fn open(&mut self, opener: Opener, wrap: Wrap, span: Range<usize>) -> Result<(), Fault> {
        self.open.push((opener, span.clone()));
        self.builder.open(wrap, span)
    }

    /// Opens a group for each difference in what begins after `span`.
    fn open_minuends(&mut self, span: Range<usize>) -> Result<(), Fault> {
        let count = self.differences.get(&span.end).copied().unwrap_or(0);
        (0..count).try_for_each(|_| self.open(Opener::Minuend, Wrap::Nothing, span.clone()))
    }

    fn close(&mut self, span: &Range<usize>) -> Result<(), Fault> {
        self.open.pop();
        self.builder.close(span.clone())
    }

    /// Closes the innermost groups for as long as they are of this kind.
    fn close_all(&mut self, opener: Opener, span: &Range<usize>) -> Result<(), Fault> {
        while self.open.last().is_some_and(|(last, _)| *last == opener) {
            self.close(span)?;
        }
        Ok(())
    }
}
