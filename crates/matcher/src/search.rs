//! The searches that a caller can ask for.

use std::fmt;

use nerode_dfa::{Start, Stop};
use nerode_nfa::{Preference, Slot, is_continuation};

use crate::cache::{Cache, Role};
use crate::cursor::{Cursor, Glance, Span};
use crate::engine::runs::RunsState;
use crate::hunt::{ANY, GROUPS, Hunt, SPAN};
use crate::plan::Plan;
use crate::pool::Guard;
use crate::{Hit, Matcher, Tuning};

/// Writes the ends of a match to the first two slots.
#[inline(always)]
fn with_ends(span: Span, slots: &mut [Slot]) -> Span {
    for (slot, at) in slots.iter_mut().zip([span.start, span.end]) {
        *slot = Slot::at(at);
    }
    span
}

/// In every method, text before `at` is context, and `at` past the end of the haystack panics,
/// except that an unanchored search from just one past it finds nothing, as in the `regex` crate.
/// Group `g` of the pattern that matched goes to `slots[2 * g]` and `slots[2 * g + 1]`. If nothing
/// matches, the slots mean nothing.
impl Matcher {
    /// Whether there is a match.
    pub fn is_match(&self, haystack: &[u8], at: usize) -> bool {
        let mut cursor = Cursor::new(self, haystack, at);
        self.shape.always_matches && at <= haystack.len()
            || !self.first::<ANY>(haystack, &mut cursor, &mut []).is_none()
    }

    /// The first position at which a match ends.
    pub fn earliest_end(&self, haystack: &[u8], at: usize) -> Option<usize> {
        if self.shape.is_fixed() {
            return Some(self.find(haystack, at)?.end);
        }
        let mut cursor = Cursor::new(self, haystack, at);
        let some = self.first::<ANY>(haystack, &mut cursor, &mut []);
        cursor.from = cursor.hit(some)?.start;
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        hunt.cache.budgets.bits.suspend(usize::MAX);
        let earliest = hunt.seek::<ANY>(&mut cursor, haystack.len() + 1, &mut []);
        Some(cursor.hit(earliest)?.end)
    }

    /// The first match.
    #[inline]
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<Hit> {
        let mut cursor = Cursor::new(self, haystack, at);
        let span = self.first_span(haystack, &mut cursor);
        cursor.hit(span)
    }

    /// The first match, with its groups.
    #[inline]
    pub fn captures(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        let mut cursor = Cursor::new(self, haystack, at);
        let span = self.first_groups(haystack, &mut cursor, slots);
        cursor.hit(span)
    }

    fn first_span(&self, haystack: &[u8], cursor: &mut Cursor) -> Span {
        self.first::<SPAN>(haystack, cursor, &mut [])
    }

    fn first_groups(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut [Slot]) -> Span {
        if self.wants_groups(slots) {
            return with_ends(self.first::<GROUPS>(haystack, cursor, slots), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.first_span(haystack, cursor), slots)
    }

    #[inline(always)]
    fn wants_groups(&self, slots: &[Slot]) -> bool {
        self.shape.has_groups && slots.len() > 2
    }

    #[inline(always)]
    fn first<const GOAL: u8>(
        &self,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut [Slot],
    ) -> Span {
        let plan = self.plan(haystack.len().saturating_sub(cursor.from));
        match cursor.glance(self, plan, &mut RunsState::default(), haystack) {
            Glance::Sure(span) if GOAL != GROUPS || span.is_none() => span,
            glance => Hunt { matcher: self, cache: &mut self.cache(), haystack }
                .finish::<GOAL>(plan, cursor, glance, slots),
        }
    }

    /// The match that starts exactly at `at`.
    pub fn anchored(&self, haystack: &[u8], at: usize, slots: &mut [Slot]) -> Option<Hit> {
        if self.config.utf8 && haystack[at..].first().is_some_and(|&byte| is_continuation(byte)) {
            return None;
        }
        assert!(at <= haystack.len(), "the search starts past the end of the haystack");
        slots.fill(Slot::NONE);
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        let hit = match self.config.tuning {
            Tuning::Reference => hunt.simulate(at, true, self.preference(), slots),
            _ if self.wants_groups(slots) => hunt.attempt::<GROUPS>(at, slots).0,
            _ => hunt.attempt::<SPAN>(at, slots).0,
        };
        hit.inspect(|hit| _ = with_ends(Span { start: hit.start, end: hit.end }, slots))
    }

    /// The match of the whole haystack.
    pub fn whole(&self, haystack: &[u8], slots: &mut [Slot]) -> Option<Hit> {
        slots.fill(Slot::NONE);
        let end = haystack.len();
        let mut hunt = Hunt { matcher: self, cache: &mut self.cache(), haystack };
        let hit = match self.config.tuning {
            Tuning::Reference => hunt.simulate(0, true, Preference::Whole, slots),
            _ if self.wants_groups(slots) => match hunt.tagged(Role::WholeTagged, 0, end, slots) {
                Some((hit, _)) => hit,
                None => hunt.simulate_groups(0, end, Preference::Whole, slots),
            },
            _ => {
                let Cache { dfas, probes, .. } = hunt.cache;
                let dfa = dfas.get(self, Role::Whole);
                let oracle = &mut |around, at| probes.answer(haystack, around, at);
                dfa.begin(haystack, 0, Start::Anchored);
                if dfa.run::<false>(haystack, end, oracle) == Stop::Bound {
                    dfa.step::<false>(haystack, oracle);
                }
                dfa.mark().map(|end| Hit { pattern: dfa.pattern().index(), start: 0, end })
            }
        };
        hit.inspect(|hit| _ = with_ends(Span { start: hit.start, end: hit.end }, slots))
    }

    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        let cursor = Cursor::new(self, haystack, at);
        let plan = self.plan(haystack.len().saturating_sub(at));
        Search { matcher: self, plan, haystack, cursor, runs: RunsState::default(), cache: None }
    }
}

impl Hunt<'_> {
    /// Does what a [glance](Cursor::glance) left to do: find the match, or the groups of a sure one.
    #[inline(always)]
    pub(crate) fn finish<const GOAL: u8>(
        &mut self,
        plan: &Plan,
        cursor: &mut Cursor,
        glance: Glance,
        slots: &mut [Slot],
    ) -> Span {
        if GOAL == GROUPS {
            slots.fill(Slot::NONE);
            if let Glance::Sure(span) = glance {
                self.groups_of(span, slots);
                return span;
            }
        }
        self.next::<GOAL>(plan, cursor, slots)
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    plan: &'m Plan,
    haystack: &'h [u8],
    cursor: Cursor,
    runs: RunsState,
    /// Taken when first needed, and then held: it remembers what was learnt of this haystack.
    cache: Option<Guard<'m, Cache>>,
}

impl Search<'_, '_> {
    /// The next match, with its groups.
    #[inline]
    pub fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let span = self.next_groups(slots);
        self.cursor.hit(span)
    }

    fn next_span(&mut self) -> Span {
        self.advance::<SPAN>(&mut [])
    }

    fn next_groups(&mut self, slots: &mut [Slot]) -> Span {
        if self.matcher.wants_groups(slots) {
            return with_ends(self.advance::<GROUPS>(slots), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.next_span(), slots)
    }

    #[inline(always)]
    fn advance<const GOAL: u8>(&mut self, slots: &mut [Slot]) -> Span {
        let Search { matcher, plan, haystack, ref mut cursor, ref mut runs, ref mut cache } = *self;
        loop {
            let span = match cursor.glance(matcher, plan, runs, haystack) {
                Glance::Sure(span) if GOAL != GROUPS || span.is_none() => span,
                glance => {
                    let cache = cache.get_or_insert_with(|| matcher.cache());
                    Hunt { matcher, cache, haystack }.finish::<GOAL>(plan, cursor, glance, slots)
                }
            };
            if span.is_none() {
                cursor.from = usize::MAX;
                return span;
            }
            if cursor.pass(matcher, haystack, span.start, span.end) {
                return span;
            }
        }
    }

    /// How many bytes the DFAs of this search's cache have read, in this search and before it.
    pub fn steps(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.steps())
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
