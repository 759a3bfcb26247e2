//! Compiled patterns, and the caches of the threads that search with them.

use std::fmt;

use nerode_nfa::Slot;
use nerode_parser::Pattern;

use super::compile::compile;
use super::config::{BuildError, Config};
use crate::cache::{Cache, Lease, Pool};
use crate::hit::Span;
use crate::strategy::cursor::Cursor;
use crate::strategy::plan::Strategy;

/// A set of compiled patterns.
pub struct Matcher {
    pub(crate) strategy: Strategy,
    pub(super) pool: Pool<Cache>,
}

impl Matcher {
    /// Compiles patterns. Of two matches that tie, the earlier pattern's wins.
    pub fn new(patterns: Vec<Pattern>, config: &Config) -> Result<Matcher, BuildError> {
        Ok(Matcher { strategy: compile(patterns, config)?, pool: Pool::new() })
    }

    /// The work done so far, in steps of a DFA: by the calling thread's tables and, where debug
    /// assertions are on, by all prefilters, checks of literals and fallbacks.
    pub fn steps(&self) -> usize {
        self.strategy.tally.steps().wrapping_add(self.lease().tables.walked())
    }

    /// The calling thread's cache, ready for a new haystack.
    #[inline(always)]
    pub(super) fn lease(&self) -> Lease<'_> {
        Lease::new(&self.pool, &self.strategy.automata)
    }

    /// A search of `haystack` from `at`.
    #[inline(always)]
    pub(super) fn cursor(&self, haystack: &[u8], at: usize) -> Cursor {
        Cursor::new(haystack, at, self.strategy.automata.semantics.utf8)
    }

    /// Whether `slots` ask for more than the ends of a match.
    #[inline(always)]
    pub(super) fn wants_groups(&self, slots: &[Slot]) -> bool {
        self.strategy.facts.has_groups && slots.len() > 2
    }
}

/// Writes the ends of a match to the first two slots.
#[inline(always)]
pub(super) fn with_ends(span: Span, slots: &mut [Slot]) -> Span {
    for (slot, at) in slots.iter_mut().zip([span.start, span.end]) {
        *slot = Slot::at(at);
    }
    span
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher").field(&self.strategy.automata.semantics).finish_non_exhaustive()
    }
}
