//! The searches for one answer.

use alloc::vec::Vec;

use nerode_nfa::{Slot, Symbol, is_continuation, unfinished_char};
use nerode_parser::Unit;

use super::matcher::{Matcher, with_ends};
use crate::cache::DfaKind;
use crate::engine::viable::is_viable;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::{Cursor, Goal};
use crate::strategy::searcher::Searcher;
use crate::strategy::{iteration, search};

/// In every method, text before `at` is context, and `at` past the end of the haystack panics,
/// except that an unanchored search from just one past it finds nothing, as in the `regex` crate.
/// Group `g` of the pattern that matched goes to `slots[2 * g]` and `slots[2 * g + 1]`. If nothing
/// matches, the slots mean nothing.
impl Matcher {
    /// Whether there is a match.
    #[inline]
    pub fn is_match(&self, haystack: &[u8], at: usize) -> bool {
        self.strategy.ask_gate(haystack, at).unwrap_or_else(|| self.is_match_by_plan(haystack, at))
    }

    #[inline(never)]
    fn is_match_by_plan(&self, haystack: &[u8], at: usize) -> bool {
        self.strategy.facts.always_matches && at <= haystack.len()
            || !self.first(Goal::Any, haystack, at, &mut 0, &mut []).is_none()
    }

    /// The first position at which a match ends. For patterns that are searched apart it may be a
    /// later one, but not past the end of the first match.
    #[inline]
    pub fn earliest_end(&self, haystack: &[u8], at: usize) -> Option<usize> {
        let strategy = &self.strategy;
        let mut cursor = Cursor::new(haystack, at, strategy.automata.semantics.utf8);
        let plan = strategy.plan(haystack.len().saturating_sub(at));
        let found = iteration::first(
            (strategy, &self.pool),
            plan,
            Goal::Earliest,
            haystack,
            &mut cursor,
            &mut [],
            self,
        );
        if found.is_none() || search::is_earliest(strategy, plan, found) {
            return (!found.is_none()).then_some(found.end);
        }
        Some(search::earliest_end(
            &mut Searcher::new(strategy, &mut self.lease(), haystack),
            &mut cursor,
            found,
        ))
    }

    /// The first match.
    #[inline]
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<Hit> {
        if self.strategy.is_turned_away(haystack, at) {
            return None;
        }
        let mut pattern = 0;
        self.first_span(haystack, at, &mut pattern).hit(pattern)
    }

    /// The first match, with its groups.
    #[inline]
    pub fn captures(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        if haystack.len().checked_sub(at).is_some_and(|left| left < self.strategy.facts.min_len)
            || self.strategy.is_turned_away(haystack, at)
        {
            return None;
        }
        let mut pattern = 0;
        self.first_groups(haystack, at, &mut pattern, slots).hit(pattern)
    }

    #[inline(never)]
    fn first_span(&self, haystack: &[u8], at: usize, pattern: &mut usize) -> Span {
        self.first(Goal::Span, haystack, at, pattern, &mut [])
    }

    fn first_groups(
        &self,
        haystack: &[u8],
        at: usize,
        pattern: &mut usize,
        slots: &mut [Slot],
    ) -> Span {
        if self.goal(slots) == Goal::Groups {
            return with_ends(self.first(Goal::Groups, haystack, at, pattern, slots), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.first_span(haystack, at, pattern), slots)
    }

    #[inline(always)]
    fn first(
        &self,
        goal: Goal,
        haystack: &[u8],
        at: usize,
        pattern: &mut usize,
        slots: &mut [Slot],
    ) -> Span {
        iteration::find((&self.strategy, &self.pool), goal, (haystack, at), pattern, slots, self)
    }

    /// The match that starts exactly at `at`.
    #[inline]
    pub fn anchored(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        assert!(at <= haystack.len(), "the search starts past the end of the haystack");
        let inside = haystack.get(at).is_some_and(|&byte| is_continuation(byte));
        if inside && self.strategy.automata.semantics.utf8 || !self.may_start(haystack, at) {
            return None;
        }
        self.attempt(haystack, at, slots)
    }

    fn attempt(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        self.in_place(haystack, slots, |searcher, goal, slots| {
            search::at(searcher, goal, at, slots)
        })
    }

    /// The match of the whole haystack.
    pub fn whole(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        self.whole_from(haystack, 0, slots)
    }

    /// The match of all of the haystack from `at` on, which lies between characters.
    pub fn whole_from(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        assert!(at <= haystack.len(), "the search starts past the end of the haystack");
        self.in_place(haystack, slots, |searcher, goal, slots| {
            search::whole(searcher, goal, at, slots)
        })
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
        let goal = self.goal(slots);
        let mut lease = self.lease();
        let searcher = &mut Searcher::new(&self.strategy, &mut lease, haystack);
        let hit = search(searcher, goal, slots)?;
        with_ends(Span { start: hit.start, end: hit.end }, slots);
        Some(hit)
    }

    /// Whether the haystack, with or without more input after it, can match as a whole.
    ///
    /// The answer is exact, except that a look-around of more than one symbol whose outcome depends
    /// on the missing input is assumed to come out well.
    #[inline]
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
        let mut lease = self.lease();
        lease.known.open = true;
        let viable = {
            let mut searcher = Searcher::growing(strategy, &mut lease, haystack);
            let (dfa, mut oracle) = searcher.walker(DfaKind::Viable);
            is_viable(automata, dfa, haystack, next, &mut oracle)
        };
        lease.known.open = false;
        viable
    }
}
