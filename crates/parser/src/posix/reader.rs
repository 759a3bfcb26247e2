//! The loop over a pattern's signs, and all but bracket expressions.

use super::locale;
use crate::builder::Build;
use crate::captures::Purpose;
use crate::cause::{Cause, Fault};
use crate::cursor::{Cursor, decimal, is_among};
use crate::{Anchor, Boundary, Dialect, Options};

/// `RE_DUP_MAX` in the GNU C library.
const COUNT_LIMIT: u32 = 32767;

/// Operators with a backslash in a basic expression, and without one in an extended expression.
const OPERATORS: &str = "()|+?{";

/// What came last, which decides whether `^` and the repeats are operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum After {
    BranchStart,
    /// Anchors, and nothing else in this branch.
    LeadingAnchor,
    Anchor,
    Item,
}

pub(super) struct Reader<'p, B> {
    pub(super) cursor: Cursor<'p>,
    pub(super) options: &'p Options,
    pub(super) builder: B,
    is_basic: bool,
    after: After,
}

pub(crate) fn read(pattern: &str, options: &Options, builder: impl Build) -> Result<(), Fault> {
    let (cursor, is_basic) = (Cursor::new(pattern), options.dialect == Dialect::Basic);
    let mut reader = Reader { cursor, options, builder, is_basic, after: After::BranchStart };
    loop {
        let start = reader.cursor.at;
        let Some(first) = reader.cursor.take() else { return Ok(()) };
        reader.after = reader.step(first, start)?;
        reader.builder.check_size(start)?;
    }
}

impl<B: Build> Reader<'_, B> {
    fn step(&mut self, first: char, start: usize) -> Result<After, Fault> {
        let is_escaped = first == '\\' && self.cursor.take_if(|c| is_among(c, OPERATORS)).is_some();
        let after = match first {
            _ if is_escaped || is_among(first, OPERATORS) => {
                let sign = self.cursor.since(self.cursor.at - 1);
                if is_escaped == self.is_basic {
                    return self.operator(sign, start);
                }
                Ok(self.text(sign))
            }
            '*' => self.repeat("*"),
            '\\' => self.escape(),
            '[' => self.bracket(),
            '.' => self.builder.leaves.dot(self.options).map(|dot| {
                self.builder.class(dot, 0);
                After::Item
            }),
            '^' if !self.is_basic || self.after == After::BranchStart => {
                Ok(self.anchor(self.options.caret()))
            }
            '$' if !self.is_basic || self.is_at_basic_branch_end() => {
                Ok(self.anchor(self.options.dollar()))
            }
            _ => {
                self.cursor.take_text(|byte| br"\.*[^$()|+?{".contains(&byte));
                Ok(self.text(self.cursor.since(start)))
            }
        };
        after.map_err(|cause| self.cursor.blame(start, cause))
    }

    fn is_at_basic_branch_end(&self) -> bool {
        matches!(self.cursor.rest().as_bytes(), [] | [b'\\', b')' | b'|', ..])
    }

    fn operator(&mut self, sign: &str, start: usize) -> Result<After, Fault> {
        let span = start..self.cursor.at;
        match sign {
            "(" => {
                let wrap = self
                    .builder
                    .capture(None, span.clone())
                    .map_err(|cause| cause.at(span.clone()))?;
                self.builder.open(wrap, span).map(|()| After::BranchStart)
            }
            ")" if !self.is_basic && self.builder.open_groups() == 0 => Ok(self.text(sign)),
            ")" => self.builder.close(span).map(|()| After::Item),
            "|" => self.builder.end_branch().map(|()| After::BranchStart),
            _ => self.repeat(sign).map_err(|cause| self.cursor.blame(start, cause)),
        }
    }

    fn text(&mut self, text: &str) -> After {
        match self.options.unicode || self.options.utf8 {
            true => self.builder.text(text, self.options.case()),
            false => self.builder.bytes(text, self.options),
        }
        After::Item
    }

    fn anchor(&mut self, anchor: Anchor) -> After {
        self.builder.anchor(anchor);
        if self.is_leading() { After::LeadingAnchor } else { After::Anchor }
    }

    fn is_leading(&self) -> bool {
        matches!(self.after, After::BranchStart | After::LeadingAnchor)
    }

    /// With nothing before it, a repeat is text in a basic expression and is skipped in an
    /// extended one.
    fn repeat(&mut self, sign: &str) -> Result<After, Cause> {
        let counts = match sign {
            _ if self.is_basic && self.is_leading() => None,
            "*" => Some((0, None)),
            "+" => Some((1, None)),
            "?" => Some((0, Some(1))),
            _ => self.interval()?,
        };
        let Some((min, max)) = counts else { return Ok(self.text(sign)) };
        self.builder.repeat(min, max, true)?;
        Ok(if self.is_basic { After::Item } else { self.after })
    }

    /// Reads what follows `{`. In an extended expression, what looks nothing like a count is text.
    fn interval(&mut self) -> Result<Option<(u32, Option<u32>)>, Cause> {
        let mut ahead = self.cursor;
        let min = number(&mut ahead);
        let has_comma = ahead.eat(",");
        let max = if has_comma { number(&mut ahead) } else { min };
        let is_closed = ahead.eat(if self.is_basic { r"\}" } else { "}" });
        let is_count = is_closed && (has_comma || min.is_some());
        let min = min.unwrap_or(0);
        let is_valid = is_count && max.is_none_or(|max| min <= max);
        let is_meant = self.after == After::Item && (is_closed || ahead.peek() == Some(','));
        if !(is_valid || is_meant || self.is_basic) {
            return Ok(None);
        }
        self.cursor = ahead;
        match is_count {
            true if max.unwrap_or(min) > COUNT_LIMIT => Err(Cause::CountTooBig(COUNT_LIMIT)),
            true => Ok(Some((min, max))),
            false if self.is_basic => Err(Cause::IntervalMalformed),
            false => Err(Cause::CountMalformed),
        }
    }

    /// Reads what follows `\`.
    fn escape(&mut self) -> Result<After, Cause> {
        let start = self.cursor.at;
        let anchor = match self.cursor.take().ok_or(Cause::TrailingBackslash)? {
            '`' => Anchor::TextStart,
            '\'' => Anchor::TextEnd,
            '<' => self.options.boundary(Boundary::Start),
            '>' => self.options.boundary(Boundary::End),
            'b' => self.options.boundary(Boundary::Either),
            'B' => self.options.boundary(Boundary::Neither),
            digit @ '1'..='9' => {
                let (number, purpose) =
                    (self.cursor.since(start), Purpose::Reference(self.options.case()));
                self.builder.check_closed(u32::from(digit) - u32::from('0'))?;
                self.builder.mention(number, purpose, start - 1..self.cursor.at)?;
                return Ok(After::Item);
            }
            letter @ ('s' | 'S' | 'w' | 'W') => {
                let ranges = locale::shorthand(letter.to_ascii_lowercase(), self.options.unit());
                return self.class(ranges, letter.is_ascii_uppercase());
            }
            _ => return Ok(self.text(self.cursor.since(start))),
        };
        Ok(self.anchor(anchor))
    }
}

/// Reads a number, if there is one. One too large for the type is above the limit anyway.
#[inline]
fn number(cursor: &mut Cursor<'_>) -> Option<u32> {
    let digits = cursor.take_while(|c| c.is_ascii_digit());
    (!digits.is_empty()).then(|| decimal(digits).unwrap_or(u32::MAX))
}
