//! The searches for one answer.

use nerode_nfa::{Slot, Symbol, is_continuation, unfinished_char};
use nerode_parser::Unit;

use super::matcher::{Matcher, with_ends};
use crate::cache::DfaKind;
use crate::engine::runs::RunsState;
use crate::engine::viable::is_viable;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::plan::Plan;
use crate::strategy::searcher::Searcher;
use crate::strategy::{overlapping, search};

/// In every method, text before `at` is context, and `at` past the end of the haystack panics,
/// except that an unanchored search from just one past it finds nothing, as in the `regex` crate.
/// Group `g` of the pattern that matched goes to `slots[2 * g]` and `slots[2 * g + 1]`. If nothing
/// matches, the slots mean nothing.
impl Matcher {
    /// Whether there is a match.
    pub fn is_match(&self, haystack: &[u8], at: usize) -> bool {
        let mut cursor = self.cursor(haystack, at);
        self.strategy.facts.always_matches && at <= haystack.len()
            || !self.first(Goal::Any, haystack, &mut cursor, &mut []).is_none()
    }

    /// The first position at which a match ends.
    pub fn earliest_end(&self, haystack: &[u8], at: usize) -> Option<usize> {
        let (strategy, mut cursor) = (&self.strategy, self.cursor(haystack, at));
        let plan = strategy.plan(haystack.len().saturating_sub(cursor.from));
        let found = self.first_by(plan, Goal::Earliest, haystack, &mut cursor, &mut []);
        if found.is_none() || search::is_earliest(strategy, plan, found) {
            return cursor.hit(found).map(|hit| hit.end);
        }
        let searcher = &mut Searcher { strategy, cache: &mut self.lease(), haystack };
        Some(search::earliest_end(searcher, &mut cursor, found))
    }

    /// The first match.
    #[inline]
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<Hit> {
        let mut cursor = self.cursor(haystack, at);
        let span = self.first_span(haystack, &mut cursor);
        cursor.hit(span)
    }

    /// The first match, with its groups.
    #[inline]
    pub fn captures(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        let mut cursor = self.cursor(haystack, at);
        let span = self.first_groups(haystack, &mut cursor, slots);
        cursor.hit(span)
    }

    #[inline(never)]
    fn first_span(&self, haystack: &[u8], cursor: &mut Cursor) -> Span {
        self.first(Goal::Span, haystack, cursor, &mut [])
    }

    fn first_groups(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut [Slot]) -> Span {
        if self.wants_groups(slots) {
            return with_ends(self.first(Goal::Groups, haystack, cursor, slots), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.first_span(haystack, cursor), slots)
    }

    #[inline(always)]
    fn first(&self, goal: Goal, haystack: &[u8], cursor: &mut Cursor, slots: &mut [Slot]) -> Span {
        let plan = self.strategy.plan(haystack.len().saturating_sub(cursor.from));
        self.first_by(plan, goal, haystack, cursor, slots)
    }

    #[inline(always)]
    fn first_by(
        &self,
        plan: &Plan,
        goal: Goal,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut [Slot],
    ) -> Span {
        let strategy = &self.strategy;
        match search::try_without_dfa(
            strategy,
            plan,
            goal,
            haystack,
            cursor,
            &mut RunsState::default(),
        ) {
            Some(span) if goal != Goal::Groups || span.is_none() => span,
            found => {
                let searcher = &mut Searcher { strategy, cache: &mut self.lease(), haystack };
                search::finish(searcher, plan, goal, cursor, found, slots)
            }
        }
    }

    /// The match that starts exactly at `at`.
    pub fn anchored(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        assert!(at <= haystack.len(), "the search starts past the end of the haystack");
        let inside = haystack.get(at).is_some_and(|&byte| is_continuation(byte));
        if inside && self.strategy.automata.semantics.utf8 {
            return None;
        }
        self.in_place(haystack, slots, |searcher, goal, slots| {
            search::at(searcher, goal, at, slots)
        })
    }

    /// The match of the whole haystack.
    pub fn whole(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        self.in_place(haystack, slots, search::whole)
    }

    /// Runs a search whose start is given, for the groups if `slots` ask for them.
    #[inline(always)]
    fn in_place(
        &self,
        haystack: &[u8],
        slots: &mut [Slot],
        search: impl FnOnce(&mut Searcher<'_>, Goal, &mut [Slot]) -> Option<Hit>,
    ) -> Option<Hit> {
        slots.fill(Slot::NONE);
        let goal = if self.wants_groups(slots) { Goal::Groups } else { Goal::Span };
        let searcher =
            &mut Searcher { strategy: &self.strategy, cache: &mut self.lease(), haystack };
        let hit = search(searcher, goal, slots)?;
        with_ends(Span { start: hit.start, end: hit.end }, slots);
        Some(hit)
    }

    /// Sets the entries of `matched` whose patterns match from `at` on. Says whether any does.
    pub fn which(&self, haystack: &[u8], at: usize, matched: &mut [bool]) -> bool {
        overlapping::which(&self.strategy, &self.pool, haystack, self.cursor(haystack, at), matched)
    }

    /// Whether the haystack, with or without more input after it, can match as a whole.
    ///
    /// The answer is exact, except that a look-around of more than one symbol whose outcome depends
    /// on the missing input is assumed to come out well.
    pub fn is_viable_prefix(&self, haystack: &[u8]) -> bool {
        let (strategy, automata) = (&self.strategy, &self.strategy.automata);
        let unfinished =
            unfinished_char(haystack).filter(|_| automata.alphabet.unit() == Unit::Char);
        let haystack = &haystack[..unfinished.as_ref().map_or(haystack.len(), |(start, _)| *start)];
        let next: Option<Vec<Symbol>> = unfinished.map(|(_, chars)| {
            let overlaps = |&(low, high, _): &(u32, u32, Symbol)| {
                low <= *chars.end() && *chars.start() <= high
            };
            automata.alphabet.ranges().filter(overlaps).map(|(_, _, symbol)| symbol).collect()
        });
        let searcher = &mut Searcher { strategy, cache: &mut self.lease(), haystack };
        searcher.cache.known.open = true;
        let viable = searcher.with_dfa(DfaKind::Viable, |dfa, oracle| {
            is_viable(automata, dfa, haystack, next, oracle)
        });
        searcher.cache.known.open = false;
        viable
    }
}
