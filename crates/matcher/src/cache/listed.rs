//! The matches that the lexer or a batch of attempts has listed and an iteration has not yet given.

use alloc::boxed::Box;

use nerode_dfa::Tokens;

use crate::hit::Hit;

/// The matches of the last block. The cursor of their iteration has already passed them.
#[derive(Default)]
pub(crate) struct Listed {
    tokens: Option<Box<Tokens>>,
    /// The position of the block.
    base: usize,
    /// The place of the next match, and that at which none is left.
    next: usize,
    end_place: usize,
}

#[inline(always)]
fn hit(base: usize, (pattern, start, end): (usize, usize, usize)) -> Hit {
    Hit { pattern, start: base + start, end: base + end }
}

impl Listed {
    /// The next match, if it is at hand.
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<Hit> {
        let tokens = self.tokens.as_deref().filter(|_| self.next < self.end_place)?;
        Some(hit(self.base, tokens.next(&mut self.next)))
    }

    /// Passes those that start before `at`.
    #[inline]
    pub(crate) fn skip_to(&mut self, at: usize) {
        let mut place = self.next;
        while self.next().is_some_and(|hit| hit.start < at) {
            place = self.next;
        }
        self.next = place;
    }

    /// Takes all that are at hand, in a loop that keeps its place in a register.
    #[inline(always)]
    pub(crate) fn fold<B>(&mut self, init: B, fold: impl FnMut(B, Hit) -> B) -> B {
        let (base, next) = (self.base, core::mem::replace(&mut self.next, self.end_place));
        match self.tokens.as_deref().filter(|_| next < self.end_place) {
            Some(tokens) => tokens.rest(next).map(|token| hit(base, token)).fold(init, fold),
            None => init,
        }
    }

    /// Lends the room for a new block.
    pub(crate) fn take(&mut self) -> Box<Tokens> {
        let mut tokens = self.tokens.take().unwrap_or_else(Tokens::new);
        tokens.clear();
        tokens
    }

    /// Takes it back, with the matches from `base` on.
    pub(crate) fn fill(&mut self, tokens: Box<Tokens>, base: usize) {
        *self = Listed { end_place: tokens.end(), tokens: Some(tokens), base, next: 0 };
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.end_place = 0;
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        self.tokens.as_deref().map_or(0, size_of_val)
    }
}
