//! The matches that the lexer has listed and an iteration has not yet given.

use alloc::boxed::Box;

use nerode_dfa::Tokens;

use crate::hit::Hit;

/// The matches of the last block.
#[derive(Default)]
pub(crate) struct Listed {
    tokens: Option<Box<Tokens>>,
    /// The position of the block.
    base: usize,
    /// The place of the next match, and that at which none is left.
    next: usize,
    end_place: usize,
    /// Where the match before the next ended.
    given: usize,
}

impl Listed {
    /// The next match of an iteration that stands at `from`, if it is at hand.
    #[inline(always)]
    pub(crate) fn next(&mut self, from: usize) -> Option<Hit> {
        let tokens =
            self.tokens.as_deref().filter(|_| self.next < self.end_place && self.given == from)?;
        let (pattern, start, end) = tokens.next(&mut self.next);
        self.given = self.base + end;
        Some(Hit { pattern, start: self.base + start, end: self.given })
    }

    /// Lends the room for a new block.
    pub(crate) fn take(&mut self) -> Box<Tokens> {
        let mut tokens = self.tokens.take().unwrap_or_else(Tokens::new);
        tokens.clear();
        tokens
    }

    /// Takes it back, with the matches from `base` on.
    pub(crate) fn fill(&mut self, tokens: Box<Tokens>, base: usize) {
        *self =
            Listed { end_place: tokens.end(), tokens: Some(tokens), base, next: 0, given: base };
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.end_place = 0;
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.tokens.as_deref().map_or(0, size_of_val)
    }
}
