//! Parentheses: groups, their names, conditions and flags.

use core::mem;

use super::reader::{After, Flags, Reader};
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::cursor::{is_among, split_at_sign};
use crate::wrap::Wrap;

impl<'p, B: Build> Reader<'p, B> {
    /// Reads what follows `(`.
    #[inline(never)]
    pub(super) fn open(&mut self, start: usize) -> Result<After, Fault> {
        let after = if self.cursor.eat("?#") {
            self.skip_past(')')
                .and_then(|closed| closed.then_some(self.after).ok_or(Cause::CommentUnclosed))
        } else if self.cursor.eat("?P=") {
            self.name(')')
                .and_then(|name| self.reference(name, self.names.get(&name).copied(), start))
        } else {
            return self.open_group(start);
        };
        after.map_err(|cause| self.cursor.blame(start, cause))
    }

    #[inline(never)]
    fn open_group(&mut self, start: usize) -> Result<After, Fault> {
        let wrap = self.wrap(start).map_err(|cause| self.cursor.blame(start, cause))?;
        let Some(wrap) = wrap else { return self.set_flags(start) };
        self.builder.open(wrap, start..self.cursor.at)?;
        if wrap == Wrap::Conditional {
            let start = self.cursor.at;
            self.condition().map_err(|cause| self.cursor.blame(start, cause))?;
        }
        Ok(After::NothingRepeatable)
    }

    /// Reads the opener of a group, unless it has flags.
    #[inline(never)]
    fn wrap(&mut self, start: usize) -> Result<Option<Wrap>, Cause> {
        if !self.cursor.eat("?") {
            return self.builder.capture(None, start..self.cursor.at).map(Some);
        }
        if self.cursor.eat("P<") {
            let name = self.name('>')?;
            let number = self.builder.captures.count + 1;
            if *self.names.get_or_insert_with(name, || number) != number {
                return Err(Cause::NameTaken);
            }
            return self.builder.capture(Some(name), start..self.cursor.at).map(Some);
        }
        if let Some((_, side, negated)) = Wrap::AROUNDS.into_iter().find(|a| self.cursor.eat(a.0)) {
            return Ok(Some(Wrap::Around(side, negated)));
        }
        let others = [(":", Wrap::Nothing), (">", Wrap::Atomic), ("(", Wrap::Conditional)];
        Ok(others.iter().find(|(sign, _)| self.cursor.eat(sign)).map(|&(_, wrap)| wrap))
    }

    /// Reads an identifier and `closer`.
    #[inline(never)]
    fn name(&mut self, closer: char) -> Result<&'p str, Cause> {
        let name = self.cursor.take_while(|c| c.is_alphanumeric() || c == '_');
        let is_closed = self.cursor.take().ok_or(Cause::GroupUnclosed)? == closer;
        let is_name = name.starts_with(|c: char| !c.is_numeric());
        if is_closed && is_name { Ok(name) } else { Err(Cause::PythonNameInvalid) }
    }

    /// Reads the number of a group, or the name of an earlier one, and `)`.
    fn condition(&mut self) -> Result<(), Cause> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let mut name = ahead.take_while(|c| c.is_ascii_digit());
        if !name.is_empty() && ahead.eat(")") {
            self.cursor = ahead;
        } else {
            name = self.name(')')?;
            self.names.get(&name).ok_or(Cause::GroupUnknown)?;
        }
        self.builder.group_condition(name, start..self.cursor.at)
    }

    /// Reads the flags after `(?`, which are for a group or, at its start, for the whole pattern.
    #[inline(never)]
    fn set_flags(&mut self, start: usize) -> Result<After, Fault> {
        let (flags, is_global) =
            self.changed_flags().map_err(|cause| self.cursor.blame(start, cause))?;
        if !is_global {
            self.builder.open(Wrap::Nothing, start..self.cursor.at)?;
        } else if self.after != After::PatternStart {
            return Err(self.cursor.blame(start, Cause::FlagsNotFirst));
        } else {
            let group = self.cursor.since(start);
            self.global.push_str(&group["(?".len()..group.len() - ")".len()]);
        }
        self.saved.enter(self.builder.open_groups(), mem::replace(&mut self.flags, flags));
        Ok(if is_global { After::PatternStart } else { After::NothingRepeatable })
    }

    /// Reads flags and `:` or `)`. Gives what they ask for, and whether that is for the whole pattern.
    fn changed_flags(&mut self) -> Result<(Flags, bool), Cause> {
        let (mut flags, first) = (self.flags.clone(), self.cursor.at);
        loop {
            let seen = self.cursor.since(first);
            let (on, turned_on) =
                split_at_sign(seen, "-").map_or((true, ""), |(set, _)| (false, set));
            match self.cursor.take().ok_or(Cause::GroupUnclosed)? {
                ')' | ':' if seen.is_empty() || seen.ends_with('-') => {
                    return Err(Cause::FlagMissing);
                }
                ')' if !on => return Err(Cause::FlagsNotFirst),
                end @ (')' | ':') => return Ok((flags, end == ')')),
                letter if is_among(letter, turned_on) => {
                    return Err(Cause::FlagRepeated);
                }
                '-' if on => {}
                'i' => flags.options.case_insensitive = on,
                'm' => flags.options.multi_line = on,
                's' => flags.options.dot_matches_new_line = on,
                'x' => flags.options.ignore_whitespace = on,
                'a' if on && !is_among('u', seen) => flags.ascii = true,
                'u' if on && !is_among('a', seen) && flags.options.unicode => flags.ascii = false,
                'L' => return Err(Cause::Unsupported("matching by the locale, the flag `L`,")),
                _ => return Err(Cause::PythonGroupUnknown),
            }
            if seen.len() > MOST_FLAGS {
                return Err(Cause::FlagRepeated);
            }
        }
    }

    pub(super) fn close(&mut self, start: usize) -> Result<(), Fault> {
        self.saved.leave(self.builder.open_groups(), &mut self.flags);
        self.builder.close(start..self.cursor.at)
    }
}

/// A flag may be repeated, but each is compared with those before it, so their number is bounded.
const MOST_FLAGS: usize = 64;
