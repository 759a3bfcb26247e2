//! An exact engine for a pattern that is one run of a class, such as `\w+` or `\b[a-z]{8,13}\b`.
//!
//! No automaton is stepped. The class's mask over 64 bytes holds every match in them:
//!
//! ```text
//! text     to be or not
//! [a-z]    11.11.11.111
//! starts   1..1..1..1..
//! ends     ..1..1..1...1
//! ```
//!
//! Both rows are kept between calls, so a match costs two bit scans and no branch on the text.

mod scan;
mod shape;
#[cfg(test)]
mod tests;

use nerode_parser::Expr;
use nerode_simd::{Level, Runner};

use crate::window::past_trailing;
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
#[derive(Clone, Copy, Debug, Default)]
pub struct RunsState {
    /// The end of the last match given. The state holds the matches that follow it.
    given: usize,
    /// The position of bit 0 of the masks.
    base: usize,
    starts: u64,
    ends: u64,
    /// Where to read on when the masks are used up.
    resume: usize,
    /// Whether the unit before `resume` fails the left boundary.
    blocked: bool,
}

impl RunsState {
    /// Takes the first match out of the masks, which must hold one.
    #[inline(always)]
    fn take(&mut self) -> (usize, usize) {
        let start = self.base + self.starts.trailing_zeros() as usize;
        self.given = self.base + self.ends.trailing_zeros() as usize;
        self.starts &= self.starts - 1;
        self.ends &= self.ends.wrapping_sub(1);
        (start, self.given)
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
            if !self.shape.rest.begins(&hay[from..]) {
                return Some((from, from));
            }
        }
        let next = state.base + state.starts.trailing_zeros() as usize;
        if state.starts != 0 && state.given <= from && from <= next {
            return Some(state.take());
        }
        self.runner.run(Scan { shape: &self.shape, state, hay, from })
    }

    /// What the engine does, in plain words.
    pub fn describe(&self) -> String {
        let Shape { min, max, .. } = self.shape;
        let count = match max {
            UNBOUNDED => format!("{min} or more"),
            _ if min == max => min.to_string(),
            _ => format!("{min} to {max}"),
        };
        let classes = if self.shape.first.is_some() { "two classes" } else { "a class" };
        let edges = match (self.shape.left, self.shape.right) {
            (None, None) => "",
            (Some(_), None) => " at the start of a word",
            (None, Some(_)) => " at the end of a word",
            (Some(_), Some(_)) => " that are whole words",
        };
        format!("runs of {count} members of {classes}{edges}, read off masks of 64 bytes")
    }

    /// The bytes on the heap.
    pub fn memory_usage(&self) -> usize {
        let classes = self.shape.first.iter().chain([&self.shape.rest]);
        classes.map(|class| class.memory_usage()).sum()
    }
}
