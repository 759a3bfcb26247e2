//! An exact engine for a pattern that is one run of a class, such as `\w+` or `\b[a-z]{8,13}\b`.
//!
//! No automaton is stepped. The class's mask over a block of text holds every match in it:
//!
//! ```text
//! text     to be or not
//! [a-z]    11.11.11.111
//! starts   1..1..1..1..
//! ends     ..1..1..1...1
//! ```
//!
//! The bits of both rows are listed and kept between calls, so a match costs
//! two loads and no branch on the text.

mod batch;
mod scan;
mod shape;
mod single;
#[cfg(test)]
mod tests;

use nerode_parser::Expr;
use nerode_simd::{Level, Runner};

use crate::classify::past_trailing;
use batch::{Batch, ROOM};
use scan::Scan;
use shape::{Shape, UNBOUNDED};

/// Finds the matches of a pattern that is one run of a class.
#[derive(Debug)]
pub struct Runs {
    shape: Shape,
    utf8: bool,
    runner: Runner,
}

/// What [`Runs`] has read ahead in one haystack. It knows nothing of empty matches.
#[derive(Default)]
pub struct RunsState {
    /// The end of the last match given. The state holds the matches that follow it.
    given: usize,
    /// Taken once runs prove to be close together, so that a new state costs next to nothing.
    batch: Option<Box<Batch>>,
    /// The position that the offsets in `batch` count from.
    base: usize,
    /// The index in `batch` of the next match.
    next: usize,
    /// The matches in `batch`.
    count: usize,
    /// The widest gap between two of those that cannot hold an empty match that counts.
    gap: usize,
    /// No match starts between those and this position.
    resume: usize,
    /// How many runs in a row were near the one before.
    near: usize,
    /// The bytes in the last block.
    size: usize,
}

impl RunsState {
    /// The next match of an iteration that has gone on from the end of each match, if it is at
    /// hand. It is not empty, and only an empty match right after the last can lie before it.
    #[inline(always)]
    pub fn take_listed(&mut self) -> Option<(usize, usize)> {
        let (start, end) = self.peek().filter(|&(start, _)| start - self.given <= self.gap)?;
        (self.given, self.next) = (end, self.next + 1);
        Some((start, end))
    }

    /// Passes over all that [`take_listed`](Self::take_listed) would give, if they need no look.
    /// Gives their number and the end of the last.
    #[inline]
    pub fn count_listed(&mut self) -> Option<(usize, usize)> {
        let passed = self.count.checked_sub(self.next + 1).filter(|_| self.gap == usize::MAX)?;
        self.next += passed;
        Some((passed + 1, self.take_listed()?.1))
    }

    /// The end of the match that [`take_listed`](Self::take_listed) would give, or 0.
    #[inline(always)]
    pub fn listed_end(&self) -> usize {
        self.peek().map_or(0, |(_, end)| end)
    }

    /// The next match in the batch.
    #[inline(always)]
    fn peek(&self) -> Option<(usize, usize)> {
        let batch = self.batch.as_deref().filter(|_| self.next < self.count)?;
        let (start, end) = (batch.starts[self.next % ROOM], batch.ends[self.next % ROOM]);
        Some((self.base + usize::from(start), self.base + usize::from(end)))
    }
}

impl Drop for RunsState {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(batch) = self.batch.take() {
            batch.give_back();
        }
    }
}

impl Runs {
    /// The engine for `pattern`, if it has the form. With `utf8`, no match splits a character.
    pub fn new(pattern: &Expr, utf8: bool) -> Option<Runs> {
        Runs::with_level(pattern, utf8, Level::detect())
    }

    fn with_level(pattern: &Expr, utf8: bool, level: Level) -> Option<Runs> {
        Some(Runs { shape: Shape::of(pattern)?, utf8, runner: Runner::new(level) })
    }

    /// The leftmost-first match at or after `from`, which is at most `hay.len()`.
    ///
    /// `state` must be fresh, or come from calls on this haystack.
    #[inline(always)]
    pub fn find(&self, state: &mut RunsState, hay: &[u8], from: usize) -> Option<(usize, usize)> {
        let mut from = from;
        if self.shape.min == 0 {
            from = if self.utf8 { past_trailing(hay, from) } else { from };
            if !self.shape.rest().begins(&hay[from..]) {
                return Some((from, from));
            }
        }
        if let Some((start, end)) = state.peek()
            && (state.given <= from && from <= start)
        {
            (state.given, state.next) = (end, state.next + 1);
            return Some((start, end));
        }
        self.runner.run(Scan { shape: &self.shape, state, hay, from, earliest: false })
    }

    /// The first position at which a match that starts at or after `from` ends.
    ///
    /// A run is followed only as far as it must be to match.
    pub fn earliest_end(&self, hay: &[u8], from: usize) -> Option<usize> {
        if self.shape.min == 0 {
            return Some(if self.utf8 { past_trailing(hay, from) } else { from });
        }
        let state = &mut RunsState::default();
        let found = self.runner.run(Scan { shape: &self.shape, state, hay, from, earliest: true });
        found.map(|(_, end)| end)
    }

    /// What the engine does, in plain words.
    pub fn describe(&self) -> String {
        let Shape { min, max, .. } = self.shape;
        let count = match max {
            UNBOUNDED => format!("{min} or more"),
            _ if min == max => min.to_string(),
            _ => format!("{min} to {max}"),
        };
        let classes = if self.shape.classes().len() > 1 { "two classes" } else { "a class" };
        let edges = match (self.shape.left, self.shape.right) {
            (None, None) => "",
            (Some(_), None) => " at the start of a word",
            (None, Some(_)) => " at the end of a word",
            (Some(_), Some(_)) => " that are whole words",
        };
        format!("runs of {count} members of {classes}{edges}, read off bit masks")
    }

    /// The bytes on the heap.
    pub fn memory_usage(&self) -> usize {
        self.shape.classes().iter().map(|class| class.memory_usage()).sum()
    }
}
