//! Parentheses: every kind of group, and the mentions of one that are written in them.

use core::mem;

use super::reader::Reader;
use super::verbs::spelled_out;
use crate::builder::Build;
use crate::captures::Purpose;
use crate::cause::{Cause, Fault};
use crate::cursor::{decimal, is_among, is_in_name, split_at_sign};
use crate::wrap::Wrap;

/// The version of PCRE2 whose manual is followed, for `(?(VERSION>=10.4)…)`.
const VERSION: (u32, u32) = (10, 46);

impl<'p, B: Build> Reader<'p, B> {
    /// Reads what follows `(`.
    #[inline(never)]
    pub(super) fn open(&mut self, start: usize) -> Result<(), Fault> {
        if self.cursor.eat("?[") {
            return self.set_expression(start);
        }
        if self.cursor.eat("?(") {
            return self.conditional(start);
        }
        match self.opener(start).map_err(|cause| self.cursor.blame(start, cause))? {
            Opener::Group(wrap) => self.builder.open(wrap, start..self.cursor.at),
            Opener::Item => Ok(()),
            Opener::Flags => {
                let flags = self.flags.changed(&mut self.cursor, start)?;
                if self.cursor.take() == Some(':') {
                    self.builder.open(Wrap::Nothing, start..self.cursor.at)?;
                } else {
                    self.builder.directive();
                }
                self.saved.enter(self.builder.open_groups(), mem::replace(&mut self.flags, flags));
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn opener(&mut self, start: usize) -> Result<Opener, Cause> {
        if let Some(wrap) = self.around_or_atomic() {
            return Ok(Opener::Group(wrap));
        }
        if self.cursor.rest().strip_prefix('*').is_some_and(|rest| !rest.starts_with(')')) {
            return self.verb().map(|()| Opener::Item);
        }
        if !self.cursor.eat("?") {
            let wrap =
                if self.flags.only_named { Wrap::Nothing } else { self.capture(None, start)? };
            return Ok(Opener::Group(wrap));
        }
        if self.cursor.eat("|") {
            return Ok(Opener::Group(Wrap::BranchReset(self.builder.captures.count)));
        }
        if self.cursor.eat("*") || self.cursor.eat("<*") {
            return Err(Cause::Unsupported("a non-atomic look-around"));
        }
        for (opener, closer) in [("<", '>'), ("P<", '>'), ("'", '\'')] {
            if self.cursor.eat(opener) {
                let name = self.name(closer)?;
                return self.capture(Some(name), start).map(Opener::Group);
            }
        }
        if self.cursor.eat("C") {
            self.callout()?;
            self.builder.directive();
            return Ok(Opener::Item);
        }
        let (name, purpose) = match self.cursor.rest().as_bytes() {
            _ if self.cursor.eat("R)") => ("0", Purpose::Call),
            _ if self.cursor.eat("P=") => {
                (self.cursor.take_name(')')?, Purpose::Reference(self.flags.options.case()))
            }
            _ if self.cursor.eat("P>") || self.cursor.eat("&") => {
                (self.cursor.take_name(')')?, Purpose::Call)
            }
            [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => {
                (self.cursor.take_name(')')?, Purpose::Call)
            }
            _ => return Ok(Opener::Flags),
        };
        self.builder.mention(name, purpose, start..self.cursor.at).map(|()| Opener::Item)
    }

    /// After `(`, reads the opener of a look-around or an atomic group, in either spelling.
    #[inline(never)]
    fn around_or_atomic(&mut self) -> Option<Wrap> {
        let mut ahead = self.cursor;
        let wrap = match ahead.take()? {
            '?' if ahead.eat(">") => Wrap::Atomic,
            '?' => {
                let (_, side, negated) = Wrap::AROUNDS.into_iter().find(|a| ahead.eat(a.0))?;
                Wrap::Around(side, negated)
            }
            '*' => spelled_out(ahead.take_while(is_in_name)).filter(|_| ahead.eat(":"))?,
            _ => return None,
        };
        self.cursor = ahead;
        Some(wrap)
    }

    #[inline(never)]
    fn capture(&mut self, name: Option<&'p str>, start: usize) -> Result<Wrap, Cause> {
        let number = self.builder.captures.count + 1;
        let first = name.map_or(number, |name| *self.names.get_or_insert_with(name, || number));
        let known = self.builder.captures.names.get(number as usize - 1).and_then(Option::as_deref);
        if first != number && known != name && !self.flags.shared_names {
            return Err(Cause::PcreNameTaken);
        }
        self.builder.capture(name, start..self.cursor.at)
    }

    /// Reads the name of a group that opens, and `closer`.
    #[inline(never)]
    fn name(&mut self, closer: char) -> Result<&'p str, Cause> {
        let name = self.cursor.take_while(is_in_name);
        match self.cursor.take() {
            None => Err(Cause::GroupUnclosed),
            Some(c) if c == closer && name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                Ok(name)
            }
            Some(_) => Err(Cause::NameInvalid),
        }
    }

    /// Skips what follows `(?C`. With no function to call, a callout does nothing.
    #[inline(never)]
    fn callout(&mut self) -> Result<(), Cause> {
        if let Some(opener) = self.cursor.take_if(|c| is_among(c, "`'\"^%#${")) {
            let closer = if opener == '{' { '}' } else { opener };
            loop {
                self.cursor.take_while(|c| c != closer);
                self.cursor.take().ok_or(Cause::GroupUnclosed)?;
                if self.cursor.take_if(|c| c == closer).is_none() {
                    break;
                }
            }
        } else {
            self.cursor.take_while(|c| c.is_ascii_digit());
        }
        self.cursor.eat(")").then_some(()).ok_or(Cause::GroupUnclosed)
    }

    /// Reads what follows `(?(`.
    #[inline(never)]
    fn conditional(&mut self, start: usize) -> Result<(), Fault> {
        if self.cursor.eat("DEFINE)") {
            return self.builder.open(Wrap::Definitions, start..self.cursor.at);
        }
        self.builder.open(Wrap::Conditional, start..self.cursor.at)?;
        let mut condition = self.cursor.at - 1;
        if self.cursor.rest().starts_with(['?', '*']) {
            // Comments and a callout may come before the look-around.
            self.cursor.at = condition;
            self.skip_ignored()?;
            if self.cursor.eat("(?C") {
                self.callout().map_err(|cause| self.cursor.blame(condition, cause))?;
                self.skip_ignored()?;
            }
            condition = self.cursor.at;
            return match self.cursor.eat("(").then(|| self.around_or_atomic()).flatten() {
                Some(Wrap::Around(side, negated)) => {
                    self.builder.open(Wrap::Condition(side, negated), condition..self.cursor.at)
                }
                _ => Err(self.cursor.blame(condition, Cause::ConditionMalformed)),
            };
        }
        self.condition(condition).map_err(|cause| self.cursor.blame(condition, cause))
    }

    /// Reads a condition that is no look-around, and its `)`.
    #[inline(never)]
    fn condition(&mut self, start: usize) -> Result<(), Cause> {
        let text = self.cursor.take_while(|c| c != ')');
        self.cursor.take().ok_or(Cause::GroupUnclosed)?;
        if let Some(holds) = text.strip_prefix("VERSION").and_then(compare_version) {
            self.builder.constant_condition(holds);
            return Ok(());
        }
        let asks_for_call = text.strip_prefix('R').is_some_and(|rest| {
            rest.starts_with('&') || rest.bytes().all(|byte| byte.is_ascii_digit())
        });
        if asks_for_call && self.names.get(&text).is_none() {
            return Err(Cause::Unsupported("a condition on recursion"));
        }
        let quoted = |opener, closer| text.strip_prefix(opener)?.strip_suffix(closer);
        let name = quoted('<', '>').or(quoted('\'', '\'')).unwrap_or(text);
        self.builder.group_condition(name, start..self.cursor.at)
    }

    /// Reads what follows the operator `~`. Its parentheses do not capture, and may set flags.
    #[inline(never)]
    pub(super) fn open_complement(&mut self, start: usize) -> Result<(), Fault> {
        let options = self.flags.options.clone();
        if options.utf8 && !options.unicode {
            return Err(self.cursor.blame(start, Cause::InvalidUtf8));
        }
        self.skip_ignored()?;
        let mut flags = self.cursor.eat("(").then(|| self.flags.clone());
        if flags.is_some() && self.cursor.eat("?") {
            flags =
                self.flags.changed(&mut self.cursor, start).ok().filter(|_| self.cursor.eat(":"));
        }
        let flags = flags.ok_or(Cause::ComplementWithoutGroup.at(start..start + 1))?;
        self.builder.open(Wrap::Complement(options.unit()), start..self.cursor.at)?;
        self.saved.enter(self.builder.open_groups(), mem::replace(&mut self.flags, flags));
        Ok(())
    }

    #[inline(never)]
    pub(super) fn close(&mut self, start: usize) -> Result<(), Fault> {
        self.saved.leave(self.builder.open_groups(), &mut self.flags);
        self.builder.close(start..self.cursor.at)
    }
}

/// What a parenthesis turns out to begin.
enum Opener {
    Group(Wrap),
    /// Something complete, which has been read.
    Item,
    Flags,
}

/// Whether `test`, such as `>=10.4`, holds of [`VERSION`]. One digit after the point counts tens.
#[inline]
fn compare_version(test: &str) -> Option<bool> {
    let (sign, number) = split_at_sign(test, "=")?;
    let (major, minor) = split_at_sign(number, ".").unwrap_or((number, "0"));
    let scale = if minor.len() == 1 { 10 } else { 1 };
    let asked = (decimal(major)?, scale * decimal(minor)?);
    match sign {
        ">" => Some(VERSION >= asked),
        "" => Some(VERSION == asked),
        _ => None,
    }
}
