//! The notation of automata courses: `(0+1)*1Σ^9`, `¬(Σ*aaΣ*) ∩ (ab)*`.
//!
//! From tightest to loosest: `*` and `^n`, `¬`, concatenation, `∩`, union. The prefix `¬` opens a
//! group that closes by itself after one item and its powers.

use std::ops::Range;

use logos::Logos;

use crate::builder::{Builder, Wrap};
use crate::cause::{Cause, Fault};
use crate::{Class, Options, Unit};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    #[regex(r"[+∪|]")]
    Union,
    #[token("∩")]
    Intersect,
    #[regex(r"[∘·⋅◦•]")]
    Then,
    #[token("¬")]
    Not,
    #[regex(r"\^?[*∗]")]
    Star,
    #[regex(r"\^\+|⁺")]
    Plus,
    #[regex(r"\^ *[0-9]*|\^ *\{ *[0-9]+ *\}|[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,12}")]
    Power,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[εϵλ]")]
    EmptyString,
    #[regex("[∅φϕ]")]
    EmptySet,
    #[regex("[Σ∑]")]
    AnySymbol,
    #[regex(r"[\[\]{}]")]
    Bracket,
    #[token("\\")]
    Backslash,
    #[regex(r"(?s)\\?.", priority = 0)]
    Symbol,
}

/// The tokens, without white space.
fn tokens(pattern: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    Token::lexer(pattern)
        .spanned()
        .filter(|(_, span)| !pattern[span.clone()].starts_with(char::is_whitespace))
        .map(|(token, span)| (token.expect("the tokens cover every input"), span))
}

/// The symbols written in a textbook expression, in order and with repeats.
///
/// The tree does not keep them all: that of `a + Σ` is one class.
///
/// ```
/// assert!(nerode_parser::textbook_symbols("(a + Σ)^2 b").eq(['a', 'b']));
/// ```
pub fn textbook_symbols(pattern: &str) -> impl Iterator<Item = char> {
    let symbols = tokens(pattern).filter(|(token, _)| *token == Token::Symbol);
    symbols.filter_map(|(_, span)| pattern[span].chars().next_back())
}

struct Reader<'b> {
    options: &'b Options,
    builder: &'b mut Builder,
    /// For each open group, whether `¬` opened it.
    is_negation: Vec<bool>,
    /// Whether an expression has just ended.
    has_operand: bool,
}

pub(crate) fn read(pattern: &str, options: &Options, builder: &mut Builder) -> Result<(), Fault> {
    let mut reader = Reader { options, builder, is_negation: Vec::new(), has_operand: false };
    for (token, span) in tokens(pattern) {
        reader.builder.check_size(span.start)?;
        reader.step(token, &pattern[span.clone()], span)?;
    }
    let end = pattern.len()..pattern.len();
    if !reader.has_operand {
        return Err(Cause::ExpressionMissing.at(end));
    }
    reader.close_negations(end)
}

impl Reader<'_> {
    fn step(&mut self, token: Token, text: &str, span: Range<usize>) -> Result<(), Fault> {
        use Token::*;
        let is_postfix = matches!(token, Star | Plus | Power);
        if !self.has_operand && (is_postfix || matches!(token, Union | Intersect | Then | Close)) {
            return Err(Cause::ExpressionMissing.at(span));
        }
        if self.has_operand && !is_postfix {
            self.close_negations(span.clone())?;
        }
        self.has_operand = !matches!(token, Union | Intersect | Then | Not | Open);
        match token {
            Union => self.builder.end_branch()?,
            Intersect => self.builder.end_operand(span)?,
            Then => {}
            Not | Open => {
                let wrap = if token == Not { Wrap::Complement(Unit::Char) } else { Wrap::Nothing };
                self.builder.open(wrap, span)?;
                self.is_negation.push(token == Not);
            }
            Close => {
                self.builder.close(span)?;
                self.is_negation.pop();
            }
            Star | Plus | Power => self.repeat(token, text).map_err(|cause| cause.at(span))?,
            EmptyString => self.builder.empty(),
            EmptySet => self.builder.class(Class::new(Unit::Char, []), 0),
            AnySymbol => self.builder.class(Class::any(Unit::Char), 0),
            Symbol => {
                self.builder.text(text.strip_prefix('\\').unwrap_or(text), self.options.case())
            }
            Bracket => return Err(Cause::NotTextbook.at(span)),
            Backslash => return Err(Cause::TrailingBackslash.at(span)),
        }
        Ok(())
    }

    fn close_negations(&mut self, span: Range<usize>) -> Result<(), Fault> {
        while self.is_negation.pop_if(|is_negation| *is_negation).is_some() {
            self.builder.close(span.clone())?;
        }
        Ok(())
    }

    fn repeat(&mut self, token: Token, text: &str) -> Result<(), Cause> {
        if token != Token::Power {
            return self.builder.repeat(u32::from(token == Token::Plus), None, true);
        }
        let superscript = |c| SUPERSCRIPTS.iter().position(|&digit| digit == c).map(|at| at as u32);
        let mut digits = text.chars().filter_map(|c| c.to_digit(10).or(superscript(c)));
        let first = digits.next().ok_or(Cause::PowerMalformed)?;
        let count =
            digits.try_fold(first, |count, digit| count.checked_mul(10)?.checked_add(digit));
        let count = count.ok_or(Cause::CountTooBig(u32::MAX))?;
        self.builder.repeat(count, Some(count), true)
    }
}
