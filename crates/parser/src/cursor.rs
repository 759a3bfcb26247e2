//! A place in a pattern, from which to take characters.

use crate::cause::{Cause, Fault};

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

    /// Takes `text` if it comes next.
    #[inline]
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.pattern.as_bytes()[self.at..].starts_with(text.as_bytes());
        self.at += if found { text.len() } else { 0 };
        found
    }
}
