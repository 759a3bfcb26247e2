//! The searches that the engine offers.

use alloc::string::{String, ToString};

use nerode_parser::Expr;
use nerode_simd::{Cpu, Level};

use super::pattern::{RunPattern, UNBOUNDED};
use super::scan::{Scan, is_sparse, next_byte};
use super::state::RunsState;
use crate::classify::past_trailing;

/// Finds the matches of a pattern that is one run of a class.
#[derive(Debug)]
pub struct Runs {
    pattern: RunPattern,
    utf8: bool,
}

impl Runs {
    /// The engine for `pattern`, if it has the form. With `utf8`, no match splits a character.
    pub fn new(pattern: &Expr, utf8: bool) -> Option<Runs> {
        Runs::with_level(pattern, utf8, Level::detect())
    }

    pub(super) fn with_level(pattern: &Expr, utf8: bool, level: Level) -> Option<Runs> {
        Some(Runs { pattern: RunPattern::of(pattern, Cpu::new(level))?, utf8 })
    }

    /// The leftmost-first match at or after `from`, which is at most `hay.len()`.
    ///
    /// `state` must be fresh, or come from calls on this haystack.
    #[inline(always)]
    pub fn find(&self, state: &mut RunsState, hay: &[u8], from: usize) -> Option<(usize, usize)> {
        let mut from = from;
        if self.pattern.min == 0 {
            from = if self.utf8 { past_trailing(hay, from) } else { from };
            if !self.pattern.rest().begins(&hay[from..]) {
                return Some((from, from));
            }
        }
        if let Some((start, end)) = state.peek()
            && (state.given <= from && from <= start)
        {
            (state.given, state.next) = (end, state.next + 1);
            return Some((start, end));
        }
        match &self.pattern {
            RunPattern {
                min: 1, max: 1, left: None, right: None, first_byte: Some(byte), ..
            } if is_sparse(state, from) => next_byte(byte, state, hay, from),
            _ => self.scan(state, hay, from, false),
        }
    }

    /// The first position at which a match that starts at or after `from` ends.
    ///
    /// A run is followed only as far as it must be to match.
    pub fn earliest_end(&self, hay: &[u8], from: usize) -> Option<usize> {
        if self.pattern.min == 0 {
            return Some(if self.utf8 { past_trailing(hay, from) } else { from });
        }
        self.scan(&mut RunsState::default(), hay, from, true).map(|(_, end)| end)
    }

    #[inline(never)]
    fn scan(
        &self,
        state: &mut RunsState,
        hay: &[u8],
        from: usize,
        earliest: bool,
    ) -> Option<(usize, usize)> {
        self.pattern.classifier.cpu().run(Scan {
            pattern: &self.pattern,
            state,
            hay,
            from,
            earliest,
        })
    }

    /// What the engine does, in plain words.
    #[inline]
    pub fn describe(&self) -> String {
        let RunPattern { min, max, .. } = self.pattern;
        let count = match max {
            UNBOUNDED => format!("{min} or more"),
            _ if min == max => min.to_string(),
            _ => format!("{min} to {max}"),
        };
        let classes =
            if self.pattern.classifier.classes().len() > 1 { "two classes" } else { "a class" };
        let edges = match (self.pattern.left, self.pattern.right) {
            (None, None) => "",
            (Some(_), None) => " at the start of a word",
            (None, Some(_)) => " at the end of a word",
            (Some(_), Some(_)) => " that are whole words",
        };
        format!("runs of {count} members of {classes}{edges}, read off bit masks")
    }

    /// The bytes on the heap.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.pattern.classifier.memory_usage()
    }
}
