//! The standard dialect: the syntax of the `regex` crate, with look-around and `(?b)`.
//!
//! The tokens give the structure. What follows `(`, `[`, `{` or `\` is read character by character,
//! because under the flag `x` white space and comments may stand almost anywhere inside.

mod bracket;
mod escape;
mod group;

use std::collections::HashSet;

use logos::Logos;

use crate::Options;
use crate::builder::Builder;
use crate::cause::{Cause, Fault};
use crate::cursor::Cursor;

pub use escape::escape;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
enum Token {
    #[regex(br"[^\\.+*?()|\[{^$#&~]+")]
    Text,
    #[token(b"\\")]
    Backslash,
    #[token(b".")]
    Dot,
    #[token(b"+")]
    Plus,
    #[token(b"*")]
    Star,
    #[token(b"?")]
    Question,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b"|")]
    Bar,
    #[token(b"[")]
    Bracket,
    #[token(b"{")]
    Brace,
    #[token(b"^")]
    Caret,
    #[token(b"$")]
    Dollar,
    #[token(b"#")]
    Hash,
    #[token(b"&")]
    Ampersand,
    #[token(b"~")]
    Tilde,
}

/// The flags in force, which a group restores when it closes.
#[derive(Clone, Debug)]
struct Scope {
    options: Options,
    /// The flag `b`: `&` and `~` are operators.
    boolean: bool,
}

struct Reader<'p, 'b> {
    cursor: Cursor<'p>,
    builder: &'b mut Builder,
    scope: Scope,
    /// The scopes to go back to, each with the number of open groups at which it was left.
    saved: Vec<(usize, Scope)>,
    names: HashSet<&'p str>,
}

pub(crate) fn read(pattern: &str, options: &Options, builder: &mut Builder) -> Result<(), Fault> {
    let mut reader = Reader {
        cursor: Cursor::new(pattern),
        builder,
        scope: Scope { options: options.clone(), boolean: false },
        saved: Vec::new(),
        names: HashSet::new(),
    };
    loop {
        let start = reader.cursor.at;
        let Some(token) = reader.cursor.token() else { return Ok(()) };
        reader.step(token, start)?;
        reader.builder.check_size(start)?;
    }
}

impl Reader<'_, '_> {
    fn step(&mut self, token: Token, start: usize) -> Result<(), Fault> {
        let options = &self.scope.options;
        match token {
            Token::Backslash => self.escaped_item(start)?,
            Token::Dot => {
                let dot = self.builder.leaves.dot(options);
                self.builder.class(dot.map_err(|cause| self.cursor.blame(start, cause))?, 0);
            }
            Token::Plus | Token::Star | Token::Question | Token::Brace => {
                self.repeat(token, start)?
            }
            Token::Open => self.open(start)?,
            Token::Close => self.close(start)?,
            Token::Bar => self.builder.end_branch()?,
            Token::Bracket => self.bracket(start)?,
            Token::Caret => self.builder.anchor(options.caret()),
            Token::Dollar => self.builder.anchor(options.dollar()),
            Token::Ampersand if self.scope.boolean => self.builder.end_operand(start..start + 1)?,
            Token::Tilde if self.scope.boolean => self.open_complement(start)?,
            Token::Hash if options.ignore_whitespace => _ = self.cursor.take_while(|c| c != '\n'),
            Token::Text if options.ignore_whitespace => {
                for word in self.cursor.since(start).split_whitespace() {
                    self.builder.text(word, options.case());
                }
            }
            Token::Text | Token::Hash | Token::Ampersand | Token::Tilde => {
                self.builder.text(self.cursor.since(start), options.case());
            }
        }
        Ok(())
    }

    /// Under the flag `x`, skips white space and comments.
    fn skip_space(&mut self) {
        while self.scope.options.ignore_whitespace {
            self.cursor.take_while(char::is_whitespace);
            if !self.cursor.eat("#") {
                break;
            }
            self.cursor.take_while(|c| c != '\n');
        }
    }

    /// Takes the next character that the flag `x` does not skip, if it is wanted.
    fn take_spaced(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        self.skip_space();
        self.cursor.take_if(is_wanted)
    }

    fn repeat(&mut self, token: Token, start: usize) -> Result<(), Fault> {
        if !self.builder.can_repeat() {
            let operator = char::from(self.cursor.since(start).as_bytes()[0]);
            return Err(self.cursor.blame(start, Cause::NothingToRepeat(operator)));
        }
        let (min, max) = match token {
            Token::Plus => (1, None),
            Token::Star => (0, None),
            Token::Question => (0, Some(1)),
            _ => self.counts().map_err(|cause| self.cursor.blame(start, cause))?,
        };
        let end = self.cursor.at;
        if token == Token::Brace {
            self.skip_space();
        }
        let greedy = self.cursor.eat("?") == self.scope.options.swap_greed;
        self.builder.repeat(min, max, greedy).map_err(|cause| cause.at(start..end))
    }

    /// Reads what follows `{`.
    fn counts(&mut self) -> Result<(u32, Option<u32>), Cause> {
        let min = self.count()?;
        let max = if self.cursor.eat(",") {
            self.skip_space();
            match self.cursor.peek() {
                Some('}') => None,
                _ => Some(self.count()?.ok_or(Cause::CountMalformed)?),
            }
        } else {
            min
        };
        match (min, max, self.cursor.eat("}")) {
            (Some(min), _, true) => Ok((min, max)),
            (None, Some(_), true) => Err(Cause::CountWithoutMinimum),
            _ => Err(Cause::CountMalformed),
        }
    }

    /// Reads a number, if there is one. White space may surround it even without the flag `x`.
    fn count(&mut self) -> Result<Option<u32>, Cause> {
        self.cursor.take_while(char::is_whitespace);
        let mut count = None;
        while let Some(digit) = self.take_spaced(|c| c.is_ascii_digit()) {
            let tens = count.unwrap_or(0u32).checked_mul(10);
            let sum = tens.and_then(|tens| tens.checked_add(u32::from(digit) - u32::from('0')));
            count = Some(sum.ok_or(Cause::CountTooBig(u32::MAX))?);
        }
        self.cursor.take_while(char::is_whitespace);
        Ok(count)
    }
}
