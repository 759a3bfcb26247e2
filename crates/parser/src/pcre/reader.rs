//! The loop over a pattern's signs, text and repeats.

use core::mem;

use nerode_runtime::HashMap;

use super::flags::Flags;
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::cursor::{Cursor, count, split_at_sign};
use crate::scopes::Scopes;
use crate::{Options, ends};

pub(super) struct Reader<'p, B> {
    pub(super) cursor: Cursor<'p>,
    pub(super) builder: B,
    pub(super) flags: Flags,
    pub(super) saved: Scopes<Flags>,
    /// The first group of each name.
    pub(super) names: HashMap<&'p str, u32>,
    /// Whether the search is over bytes with Unicode off from the start: PCRE2 without its UTF mode.
    starts_as_bytes: bool,
}

pub(crate) fn read(pattern: &str, options: &Options, builder: impl Build) -> Result<(), Fault> {
    let mut reader = Reader {
        cursor: Cursor::new(pattern),
        builder,
        flags: Flags { options: options.clone(), ..Flags::default() },
        saved: Scopes::new(),
        names: HashMap::default(),
        starts_as_bytes: !options.unicode && !options.utf8,
    };
    reader.settings()?;
    reader.items()
}

/// White space for the flag `x`.
fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
}

pub(super) fn is_blank(c: char) -> bool {
    c == ' ' || c == '\t'
}

/// Reads what follows `{`, if it is a count. Any other brace is text.
#[inline]
pub(super) fn counts(cursor: &mut Cursor<'_>) -> Result<Option<(u32, Option<u32>)>, Cause> {
    let mut ahead = *cursor;
    let inside = ahead.take_while(|c| c.is_ascii_digit() || c == ',' || is_blank(c));
    let (min, max) = split_at_sign(inside, ",").unwrap_or((inside, inside));
    let (min, max) = (min.trim_ascii(), max.trim_ascii());
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if !(ahead.eat("}") && is_number(min) && is_number(max)) || min.is_empty() && max.is_empty() {
        return Ok(None);
    }
    *cursor = ahead;
    Ok(Some((count(min)?.unwrap_or(0), count(max)?)))
}

impl<B: Build> Reader<'_, B> {
    /// Whether the pattern is read byte by byte, so that `é+` repeats the last byte of `é`.
    pub(super) fn is_bytewise(&self) -> bool {
        self.starts_as_bytes && !self.flags.options.unicode
    }

    fn items(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_ignored()?;
            let start = self.cursor.at;
            let Some(first) = self.cursor.take() else { return Ok(()) };
            self.step(first, start)?;
            self.builder.check_size(start)?;
        }
    }

    fn step(&mut self, first: char, start: usize) -> Result<(), Fault> {
        let options = &self.flags.options;
        let done = match first {
            '(' => return self.open(start),
            ')' => return self.close(start),
            '|' => return self.builder.end_branch(),
            '[' => return self.bracket(start),
            '&' if self.flags.boolean => return self.builder.end_operand(start..start + 1),
            '~' if self.flags.boolean => return self.open_complement(start),
            '\\' => return self.escaped_item(start),
            '*' => return self.repeat(first, start, 0, None),
            '+' => return self.repeat(first, start, 1, None),
            '?' => return self.repeat(first, start, 0, Some(1)),
            '{' => match counts(&mut self.cursor) {
                Ok(Some((min, max))) => return self.repeat(first, start, min, max),
                other => other.map(|_| self.text("{")),
            },
            '.' => self.builder.leaves.dot(options).map(|dot| self.builder.class(dot, 0)),
            _ => {
                self.anchor_or_text(first, start);
                Ok(())
            }
        };
        done.map_err(|cause| self.cursor.blame(start, cause))
    }

    fn anchor_or_text(&mut self, first: char, start: usize) {
        let options = &self.flags.options;
        match (first, options.multi_line) {
            ('^', false) => self.builder.anchor(options.caret()),
            ('^', true) => self.builder.assertion(ends::start_of_a_line(options.caret())),
            ('$', false) => self.before_final_break(),
            ('$', true) => self.builder.anchor(options.dollar()),
            _ => {
                if !options.ignore_whitespace {
                    self.cursor.take_text(|byte| br"\.+*?()|[{^$&~".contains(&byte));
                }
                self.text(self.cursor.since(start));
            }
        }
    }

    pub(super) fn before_final_break(&mut self) {
        let Options { line_terminator, crlf, .. } = self.flags.options;
        self.builder.assertion(ends::before_final_break(line_terminator, crlf));
    }

    #[inline(never)]
    pub(super) fn text(&mut self, text: &str) {
        match self.is_bytewise() {
            true => self.builder.bytes(text, &self.flags.options),
            false => self.builder.text(text, self.flags.options.case()),
        }
    }

    /// Skips what does not even come between an item and its repeat: comments, empty quotations
    /// and, under the flag `x`, white space.
    #[inline(never)]
    pub(super) fn skip_ignored(&mut self) -> Result<(), Fault> {
        let (spaced, bytewise) = (self.flags.options.ignore_whitespace, self.is_bytewise());
        let terminator = char::from(self.flags.options.line_terminator);
        let cursor = &mut self.cursor;
        loop {
            let start = cursor.at;
            if cursor.eat("(?#") {
                cursor.take_while(|c| c != ')');
                cursor.take().ok_or(Cause::CommentUnclosed.at(start..start + 3))?;
            } else if spaced && cursor.eat("#") {
                cursor.take_while(|c| c != '\n' && c != terminator);
                cursor.take();
            } else if !(cursor.eat(r"\E") || cursor.eat(r"\Q\E"))
                && cursor
                    .take_if(|c| spaced && is_space(c) && (c.is_ascii() || !bytewise))
                    .is_none()
            {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        sign: char,
        start: usize,
        min: u32,
        max: Option<u32>,
    ) -> Result<(), Fault> {
        let span = start..self.cursor.at;
        if !self.builder.can_repeat() {
            return Err(Cause::NothingToRepeat(sign).at(span));
        }
        self.skip_ignored()?;
        let done = if self.cursor.eat("+") {
            self.builder.repeat(min, max, true).and_then(|()| self.builder.make_atomic())
        } else {
            let greedy = self.cursor.eat("?") == self.flags.options.swap_greed;
            self.builder.repeat(min, max, greedy)
        };
        done.map_err(|cause| cause.at(span))
    }

    /// Reads `group`, which defines the escape that begins at `start`, as if it stood there.
    #[inline(never)]
    pub(super) fn expand(&mut self, group: &'static str, start: usize) -> Result<(), Fault> {
        let Options { unicode, utf8, .. } = self.flags.options;
        let options = Options { unicode, utf8, ignore_whitespace: true, ..Options::default() };
        let flags = mem::replace(&mut self.flags, Flags { options, ..Flags::default() });
        let cursor = mem::replace(&mut self.cursor, Cursor::new(group));
        let done = self.items();
        (self.flags, self.cursor) = (flags, cursor);
        done.map_err(|fault| cursor.blame(start, fault.cause))
    }
}
