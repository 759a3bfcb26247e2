//! A place in a pattern, from which to take characters.

use crate::cause::{Cause, Fault};

/// Whether a group's name may hold `c`.
pub(crate) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_.[]".contains(c)
}

/// The count that `digits` spell, if there are any.
pub(crate) fn count(digits: &str) -> Result<Option<u32>, Cause> {
    (!digits.is_empty())
        .then(|| digits.parse().map_err(|_| Cause::CountTooBig(u32::MAX)))
        .transpose()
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

    pub(crate) fn rest(&self) -> &'p str {
        &self.pattern[self.at..]
    }

    /// The text from `start` up to here.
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
        self.rest().chars().next()
    }

    pub(crate) fn take(&mut self) -> Option<char> {
        self.take_if(|_| true)
    }

    pub(crate) fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        let c = self.peek().filter(|&c| is_wanted(c))?;
        self.at += c.len_utf8();
        Some(c)
    }

    pub(crate) fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'p str {
        let start = self.at;
        while self.take_if(&is_wanted).is_some() {}
        self.since(start)
    }

    /// Takes at most `most` digits. Gives their value and their number.
    pub(crate) fn take_digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let digits = core::iter::from_fn(|| self.take_if(|c| c.is_digit(radix))).take(most);
        digits.filter_map(|digit| digit.to_digit(radix)).fold((0, 0), |(value, count), digit| {
            (value.saturating_mul(radix).saturating_add(digit), count + 1)
        })
    }

    /// After `\Q`, takes the text and the `\E`, if there is one, and gives the text.
    pub(crate) fn take_quotation(&mut self) -> &'p str {
        let text = self.rest().split_once(r"\E").map_or(self.rest(), |(text, _)| text);
        self.at += text.len();
        self.eat(r"\E");
        text
    }

    /// Takes the name or number of a group, and `closer`. Within braces, blanks may surround it.
    pub(crate) fn take_name(&mut self, closer: char) -> Result<&'p str, Cause> {
        let is_padding = |c| closer == '}' && (c == ' ' || c == '\t');
        self.take_while(is_padding);
        let name = self.take_while(|c| is_in_name(c) || c == '+' || c == '-');
        self.take_while(is_padding);
        self.take_if(|c| c == closer).map(|_| name).ok_or(Cause::MentionMalformed)
    }

    /// After `\g` or `\k`, takes `{name}`, `<name>`, `'name'` or, if it `may_be_bare`, a number.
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
        let found = self.pattern.as_bytes()[self.at..].starts_with(text.as_bytes());
        self.at += if found { text.len() } else { 0 };
        found
    }
}
