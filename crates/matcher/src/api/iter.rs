//! The search for every match.

use std::fmt;

use nerode_nfa::Slot;

use super::matcher::{Matcher, with_ends};
use crate::cache::Lease;
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::plan::Plan;
use crate::strategy::search;
use crate::strategy::searcher::Searcher;

impl Matcher {
    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        let cursor = self.cursor(haystack, at);
        let plan = self.strategy.plan(haystack.len().saturating_sub(at));
        Search { matcher: self, plan, haystack, cursor, runs: RunsState::default(), lease: None }
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    plan: &'m Plan,
    haystack: &'h [u8],
    cursor: Cursor,
    runs: RunsState,
    /// Taken when first needed, and then held, since it has what is known of this haystack.
    lease: Option<Lease<'m>>,
}

impl Search<'_, '_> {
    /// The next match, with its groups.
    #[inline]
    pub fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let span = self.next_groups(slots);
        self.cursor.hit(span)
    }

    #[inline(never)]
    fn next_span(&mut self) -> Span {
        self.advance(Goal::Span, &mut [])
    }

    fn next_groups(&mut self, slots: &mut [Slot]) -> Span {
        if self.matcher.wants_groups(slots) {
            return with_ends(self.advance(Goal::Groups, slots), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.next_span(), slots)
    }

    #[inline(always)]
    fn advance(&mut self, goal: Goal, slots: &mut [Slot]) -> Span {
        let Search { matcher, plan, haystack, ref mut cursor, ref mut runs, ref mut lease } = *self;
        let strategy = &matcher.strategy;
        loop {
            let span = match search::try_without_dfa(strategy, plan, goal, haystack, cursor, runs) {
                Some(span) if goal != Goal::Groups || span.is_none() => span,
                found => {
                    let cache = lease.get_or_insert_with(|| matcher.lease());
                    search::finish(
                        &mut Searcher { strategy, cache, haystack },
                        plan,
                        goal,
                        cursor,
                        found,
                        slots,
                    )
                }
            };
            if span.is_none() {
                cursor.from = usize::MAX;
                return span;
            }
            if cursor.pass(haystack, span, strategy.automata.semantics.utf8) {
                return span;
            }
        }
    }

    /// As [`Matcher::steps`], with the tables that this search holds.
    pub fn steps(&self) -> usize {
        let walked = self.lease.as_ref().map_or(0, |cache| cache.tables.walked());
        self.matcher.strategy.tally.steps().wrapping_add(walked)
    }
}

impl Iterator for Search<'_, '_> {
    type Item = Hit;

    #[inline(always)]
    fn next(&mut self) -> Option<Hit> {
        let span = self.cursor.take_listed(&mut self.runs).unwrap_or_else(|| self.next_span());
        self.cursor.hit(span)
    }

    #[inline]
    fn count(mut self) -> usize {
        let mut count = 0;
        while self.next().is_some() {
            count += 1;
            if let Some((listed, end)) = self.runs.count_listed() {
                (self.cursor.from, self.cursor.last_end) = (end, end);
                count += listed;
            }
        }
        count
    }
}

impl fmt::Debug for Search<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("from", &self.cursor.from).finish_non_exhaustive()
    }
}
