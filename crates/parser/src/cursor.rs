//! A place in a pattern, from which to take characters.

use crate::cause::{Cause, Fault};

/// Whether a group's name may hold `c`.
pub(crate) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '[' | ']')
}

// The standard library's searches and conversions of text are inlined at each use, and are long. The
// next three functions hold one copy of each.

/// Whether `c` is a character of `text`.
#[inline(never)]
pub(crate) fn is_among(c: char, text: &str) -> bool {
    text.chars().any(|other| other == c)
}

/// The text before the first `sign`, which is ASCII and not empty, and the text after it.
#[inline(never)]
pub(crate) fn split_at_sign<'t>(text: &'t str, sign: &str) -> Option<(&'t str, &'t str)> {
    let at = (0..text.len()).find(|&at| text.as_bytes()[at..].starts_with(sign.as_bytes()))?;
    Some((&text[..at], &text[at + sign.len()..]))
}

/// The value of a decimal number.
#[inline(never)]
pub(crate) fn decimal(digits: &str) -> Option<u32> {
    digits.parse().ok()
}

/// The count that `digits` spell, if there are any.
pub(crate) fn count(digits: &str) -> Result<Option<u32>, Cause> {
    match decimal(digits) {
        None if !digits.is_empty() => Err(Cause::CountTooBig(u32::MAX)),
        count => Ok(count),
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'p> {
    pattern: &'p str,
    /// The offset of the next byte.
    pub(crate) at: usize,
}

impl<'p> Cursor<'p> {
    pub(crate) fn new(pattern: &'p str) -> Cursor<'p> {
        Cursor { pattern, at: 0 }
    }

    #[inline(never)]
    pub(crate) fn rest(&self) -> &'p str {
        &self.pattern[self.at..]
    }

    /// The text from `start` up to here.
    #[inline(never)]
    pub(crate) fn since(&self, start: usize) -> &'p str {
        &self.pattern[start..self.at]
    }

    /// Blames the text from `start` up to here.
    pub(crate) fn blame(&self, start: usize, cause: Cause) -> Fault {
        cause.at(start..self.at)
    }

    /// Takes the text before the next byte that `is_sign`, which must hold only of ASCII.
    #[inline]
    pub(crate) fn take_text(&mut self, is_sign: impl Fn(u8) -> bool) -> &'p str {
        let start = self.at;
        self.at += self.rest().bytes().take_while(|&byte| !is_sign(byte)).count();
        self.since(start)
    }

    pub(crate) fn peek(&self) -> Option<char> {
        match self.pattern.as_bytes().get(self.at) {
            Some(&byte @ ..0x80) => Some(byte.into()),
            _ => self.peek_wide(),
        }
    }

    #[inline(never)]
    fn peek_wide(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline(never)]
    pub(crate) fn take(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    pub(crate) fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        let mut ahead = *self;
        let c = ahead.take()?;
        if !is_wanted(c) {
            return None;
        }
        self.at = ahead.at;
        Some(c)
    }

    pub(crate) fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'p str {
        self.take_while_dyn(&is_wanted)
    }

    #[inline(never)]
    fn take_while_dyn(&mut self, is_wanted: &dyn Fn(char) -> bool) -> &'p str {
        let start = self.at;
        while self.take_if(is_wanted).is_some() {}
        self.since(start)
    }

    /// Takes at most `most` digits. Gives their value and their number.
    #[inline(never)]
    pub(crate) fn take_digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let (mut value, mut count) = (0u32, 0);
        while count < most
            && let Some(digit) = self.peek().and_then(|c| c.to_digit(radix))
        {
            value = value.saturating_mul(radix).saturating_add(digit);
            (count, self.at) = (count + 1, self.at + 1);
        }
        (value, count)
    }

    /// After `\Q`, takes the text and the `\E`, if there is one, and gives the text.
    #[inline(never)]
    pub(crate) fn take_quotation(&mut self) -> &'p str {
        let text = split_at_sign(self.rest(), r"\E").map_or(self.rest(), |(text, _)| text);
        self.at += text.len();
        self.eat(r"\E");
        text
    }

    /// Takes the name or number of a group, and `closer`. Within braces, blanks may surround it.
    #[inline(never)]
    pub(crate) fn take_name(&mut self, closer: char) -> Result<&'p str, Cause> {
        let is_padding = |c| closer == '}' && (c == ' ' || c == '\t');
        self.take_while(is_padding);
        let name = self.take_while(|c| is_in_name(c) || c == '+' || c == '-');
        self.take_while(is_padding);
        self.take_if(|c| c == closer).map(|_| name).ok_or(Cause::MentionMalformed)
    }

    /// After `\g` or `\k`, takes `{name}`, `<name>`, `'name'` or, if it `may_be_bare`, a number.
    #[inline(never)]
    pub(crate) fn take_mention(&mut self, may_be_bare: bool) -> Result<&'p str, Cause> {
        let start = self.at;
        match self.take().ok_or(Cause::MentionMalformed)? {
            '{' => self.take_name('}'),
            '<' => self.take_name('>'),
            '\'' => self.take_name('\''),
            '+' | '-' | '0'..='9' if may_be_bare => {
                self.take_while(|c| c.is_ascii_digit());
                Ok(self.since(start))
            }
            _ => Err(Cause::MentionMalformed),
        }
    }

    /// Takes `text` if it comes next.
    #[inline]
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let end = self.at + text.len();
        let found = self.pattern.as_bytes().get(self.at..end) == Some(text.as_bytes());
        if found {
            self.at = end;
        }
        found
    }
}
