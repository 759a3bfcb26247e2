//! The search for every match.

use alloc::boxed::Box;
use core::fmt;

use nerode_nfa::Slot;

use super::matcher::{Matcher, with_ends};
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Span};
use crate::strategy::cursor::Goal;
use crate::strategy::groups;
use crate::strategy::iteration::Iteration;
use crate::strategy::searcher::Searcher;

impl Matcher {
    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        Search {
            matcher: self,
            iteration: Iteration::new(&self.strategy, &self.pool, haystack, at),
            advancing: None,
        }
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    iteration: Iteration<'m, 'h>,
    advancing: Option<Box<Advancing<'m, 'h>>>,
}

/// The matches that consume text, which Python tries after an empty one. Trying the pattern anew at
/// each such place would be quadratic, as for `|a*b` on `aaa…`, so a second iteration runs alongside.
struct Advancing<'m, 'h> {
    search: Search<'m, 'h>,
    /// The last match that it has found.
    ahead: Span,
    /// Where the last match of the main iteration was, if that was empty.
    empty_at: Option<usize>,
}

/// Matches in turn.
pub trait Matches: Iterator<Item = Hit> {
    /// The next match, with its groups as in [`Matcher::captures`].
    fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit>;
}

impl Matches for Search<'_, '_> {
    #[inline]
    fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let span = self.next_groups(slots);
        self.iteration.cursor.hit(span)
    }
}

impl Search<'_, '_> {
    #[inline(always)]
    fn take_span(&mut self) -> Span {
        self.iteration.take_listed().unwrap_or_else(|| self.next_span())
    }

    /// The next match, when none is at hand.
    #[inline(never)]
    fn next_span(&mut self) -> Span {
        if self.matcher.has_adjacent_empty {
            return self.next_as_python(Goal::Span, &mut []);
        }
        self.iteration.advance(Goal::Span, &mut [], self.matcher)
    }

    #[inline(never)]
    fn next_as_python(&mut self, goal: Goal, slots: &mut [Slot]) -> Span {
        let Search { matcher, iteration, advancing } = self;
        if let Some(Advancing { search, ahead, empty_at }) = advancing.as_deref_mut()
            && let Some(at) = empty_at.take()
        {
            while ahead.start < at {
                *ahead = search.take_span();
            }
            if ahead.start == at {
                (iteration.cursor.from, iteration.runs) = (ahead.end, RunsState::default());
                search.groups_of(at, ahead.end, slots);
                return *ahead;
            }
        }
        iteration.cursor.last_end = usize::MAX;
        let span = iteration.advance(goal, slots, *matcher);
        iteration.runs.keep_adjacent_empty();
        if let Some(consuming) = matcher.advancing().filter(|_| span.start == span.end) {
            let begin = || {
                let mut search = consuming.search(iteration.haystack, span.start);
                Box::new(Advancing { ahead: search.take_span(), search, empty_at: None })
            };
            advancing.get_or_insert_with(begin).empty_at = Some(span.start);
        }
        span
    }

    /// Passes the matches that start before `at`. None of them may go on past it.
    #[inline]
    pub fn skip_to(&mut self, at: usize) {
        if let Some(advancing) = &mut self.advancing {
            advancing.empty_at = advancing.empty_at.filter(|&empty| empty >= at);
        }
        let Iteration { cursor, runs, lease, .. } = &mut self.iteration;
        runs.skip_to(at);
        lease.iter_mut().for_each(|cache| cache.known.listed.skip_to(at));
        cursor.from = cursor.from.max(at);
    }

    /// Finds the groups of a match in this haystack that is known by other means, as from a stream.
    pub fn groups_of(&mut self, start: usize, end: usize, slots: &mut [Slot]) {
        let (Search { matcher, iteration, .. }, span) = (self, Span { start, end });
        slots.fill(Slot::NONE);
        if matcher.goal(slots) == Goal::Groups {
            let cache = iteration.lease.get_or_insert_with(|| matcher.lease());
            let searcher = &mut Searcher::new(&matcher.strategy, cache, iteration.haystack);
            groups::of_match(searcher, span, slots);
        }
        with_ends(span, slots);
    }

    fn next_groups(&mut self, slots: &mut [Slot]) -> Span {
        if self.matcher.goal(slots) == Goal::Groups {
            if self.matcher.has_adjacent_empty {
                return with_ends(self.next_as_python(Goal::Groups, slots), slots);
            }
            return with_ends(self.iteration.advance(Goal::Groups, slots, self.matcher), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.take_span(), slots)
    }

    /// As [`Matcher::steps`], with the tables that this search holds.
    pub fn steps(&self) -> usize {
        let walked = self.iteration.lease.as_ref().map_or(0, |cache| cache.tables.walked());
        self.matcher.steps_beside(walked)
    }
}

impl Iterator for Search<'_, '_> {
    type Item = Hit;

    #[inline(always)]
    fn next(&mut self) -> Option<Hit> {
        let span = self.take_span();
        self.iteration.cursor.hit(span)
    }

    #[inline]
    fn count(mut self) -> usize {
        let mut count = 0;
        while self.next().is_some() {
            count += 1;
            let Iteration { cursor, runs, .. } = &mut self.iteration;
            if let Some((listed, end)) = runs.count_listed() {
                (cursor.from, cursor.last_end) = (end, end);
                count += listed;
            }
            count = self.iteration.fold_listed(count, |count, _| count + 1);
        }
        count
    }

    #[inline]
    fn fold<B, F: FnMut(B, Hit) -> B>(mut self, mut so_far: B, mut fold: F) -> B {
        while let Some(hit) = self.next() {
            so_far = fold(so_far, hit);
            so_far = self.iteration.fold_listed(so_far, &mut fold);
        }
        so_far
    }
}

impl fmt::Debug for Search<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("from", &self.iteration.cursor.from).finish_non_exhaustive()
    }
}
