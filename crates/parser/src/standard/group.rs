//! Parentheses: captures, names, flags, look-around and complement.

use super::reader::{Reader, Scope};
use crate::captures::Purpose;
use crate::cause::{Cause, Fault};
use crate::cursor::{is_among, is_in_name};
use crate::wrap::Wrap;

impl<'p> Reader<'p, '_> {
    /// Reads what follows `(`.
    #[inline(never)]
    pub(super) fn open(&mut self, start: usize) -> Result<(), Fault> {
        if self.take_spaced(|c| c == '?').is_none() {
            return self.open_capture(None, start..start + 1);
        }
        if self.cursor.eat(":") {
            return self.builder.open(Wrap::Nothing, start..self.cursor.at);
        }
        if let Some((_, side, negated)) = Wrap::AROUNDS.into_iter().find(|a| self.cursor.eat(a.0)) {
            return self.builder.open(Wrap::Around(side, negated), start..self.cursor.at);
        }
        if self.cursor.eat(">") {
            return self.builder.open(Wrap::Atomic, start..self.cursor.at);
        }
        if self.cursor.eat("P=") {
            let purpose = Purpose::Reference(self.scope.options.case());
            let name = self.cursor.take_name(')');
            let done =
                name.and_then(|name| self.builder.mention(name, purpose, start..self.cursor.at));
            return done.map_err(|cause| self.cursor.blame(start, cause));
        }
        if self.cursor.eat("P<") || self.cursor.eat("<") {
            let name = self.name()?;
            return self.open_capture(Some(name), start..self.cursor.at);
        }
        if let Some(cause) = unsupported(self.cursor.rest()) {
            return Err(cause.at(start..self.cursor.at + 1));
        }
        let scope = self.flags(start)?;
        if self.cursor.take() == Some(':') {
            self.builder.open(Wrap::Nothing, start..self.cursor.at)?;
        } else {
            self.builder.directive();
        }
        self.enter(scope);
        Ok(())
    }

    /// Reads what follows the operator `~`. Its parentheses do not capture, and may set flags.
    #[inline(never)]
    pub(super) fn open_complement(&mut self, start: usize) -> Result<(), Fault> {
        let options = &self.scope.options;
        if options.utf8 && !options.unicode {
            return Err(self.cursor.blame(start, Cause::InvalidUtf8));
        }
        let wrap = Wrap::Complement(options.unit());
        let no_group = Cause::ComplementWithoutGroup.at(start..start + 1);
        if self.take_spaced(|c| c == '(').is_none() {
            return Err(no_group);
        }
        self.builder.open(wrap, start..self.cursor.at)?;
        if self.take_spaced(|c| c == '?').is_some() && !self.cursor.eat(":") {
            match self.flags(start) {
                Ok(scope) if self.cursor.eat(":") => self.enter(scope),
                _ => return Err(no_group),
            }
        }
        Ok(())
    }

    pub(super) fn close(&mut self, start: usize) -> Result<(), Fault> {
        self.saved.leave(self.builder.open_groups(), &mut self.scope);
        self.builder.close(start..self.cursor.at)
    }

    /// Puts `scope` in force until the innermost group closes.
    fn enter(&mut self, scope: Scope) {
        self.saved.enter(self.builder.open_groups(), core::mem::replace(&mut self.scope, scope));
    }

    fn open_capture(
        &mut self,
        name: Option<&str>,
        opener: core::ops::Range<usize>,
    ) -> Result<(), Fault> {
        let wrap =
            self.builder.capture(name, opener.clone()).map_err(|cause| cause.at(opener.clone()))?;
        self.builder.open(wrap, opener)
    }

    /// Reads a group's name and its `>`.
    #[inline(never)]
    fn name(&mut self) -> Result<&'p str, Fault> {
        let start = self.cursor.at;
        if self.cursor.take_if(|c| c.is_alphabetic() || c == '_').is_some() {
            self.cursor.take_while(is_in_name);
        }
        let (name, end) = (self.cursor.since(start), self.cursor.at);
        match self.cursor.take() {
            None => Err(Cause::NameUnclosed.at(start..end)),
            Some('>') if !name.is_empty() => {
                self.names.insert(name).then_some(name).ok_or(Cause::NameTaken.at(start..end))
            }
            Some(_) => Err(self.cursor.blame(end, Cause::NameInvalid)),
        }
    }

    /// Reads flags up to `:` or `)`, and gives the scope that they ask for.
    #[inline(never)]
    fn flags(&mut self, opener: usize) -> Result<Scope, Fault> {
        let mut scope = self.scope.clone();
        let first = self.cursor.at;
        loop {
            let (at, seen) = (self.cursor.at, self.cursor.since(first));
            let Some(letter) = self.cursor.take_if(|c| c != ':' && c != ')') else {
                return match self.cursor.peek() {
                    None => Err(self.cursor.blame(opener, Cause::GroupUnclosed)),
                    _ if seen.is_empty() || seen.ends_with('-') => {
                        Err(Cause::FlagMissing.at(at..at))
                    }
                    _ => Ok(scope),
                };
            };
            if is_among(letter, seen) {
                return Err(self.cursor.blame(at, Cause::FlagRepeated));
            }
            if letter != '-' {
                let flag = scope.flag(letter).ok_or(self.cursor.blame(at, Cause::FlagUnknown))?;
                *flag = !is_among('-', seen);
            }
        }
    }
}

impl Scope {
    fn flag(&mut self, letter: char) -> Option<&mut bool> {
        Some(match letter {
            'i' => &mut self.options.case_insensitive,
            'm' => &mut self.options.multi_line,
            's' => &mut self.options.dot_matches_new_line,
            'R' => &mut self.options.crlf,
            'U' => &mut self.options.swap_greed,
            'u' => &mut self.options.unicode,
            'x' => &mut self.options.ignore_whitespace,
            'b' => &mut self.boolean,
            _ => return None,
        })
    }
}

/// Recognises, from what follows `(?`, the groups that only the PCRE dialect has.
fn unsupported(rest: &str) -> Option<Cause> {
    Some(match rest.as_bytes() {
        [b'#', ..] => Cause::InlineComment,
        [b'P', b'>', ..] | [b'&' | b'0'..=b'9', ..] => {
            Cause::GroupUnsupported("recursive groups and calls to a group")
        }
        [b'(', ..] => Cause::GroupUnsupported("conditional groups"),
        [b'|', ..] => Cause::GroupUnsupported("branch-reset groups"),
        [b'\'', ..] => Cause::GroupUnsupported("names in quotes"),
        _ => return None,
    })
}
