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

impl Matcher {
    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline(always)]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        Search { matcher: self, haystack, at: Some(at), progress: None }
    }

    #[inline(always)]
    fn iteration<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Iteration<'m, 'h> {
        Iteration::new(&self.strategy, &self.pool, haystack, at)
    }

    /// The next match of an `iteration` that has none at hand.
    #[inline(never)]
    fn advance(&self, iteration: &mut Iteration<'_, '_>) -> Span {
        iteration.advance(Goal::Span, &mut [], self)
    }

    /// The same with its groups, which may be of a match at hand.
    #[inline(never)]
    fn advance_groups(&self, iteration: &mut Iteration<'_, '_>, slots: &mut [Slot]) -> Span {
        with_ends(iteration.advance(Goal::Groups, slots, self), slots)
    }

    fn groups_of(&self, iteration: &mut Iteration<'_, '_>, span: Span, slots: &mut [Slot]) {
        slots.fill(Slot::NONE);
        if self.goal(slots) == Goal::Groups {
            groups::of_match(&mut iteration.searcher(), span, slots);
        }
        with_ends(span, slots);
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    haystack: &'h [u8],
    /// Where it begins, until the gate has been asked.
    at: Option<usize>,
    /// Set up in place, if the gate lets the search pass. Moving it takes longer than asking that.
    progress: Option<UnderWay<'m, 'h>>,
}

struct UnderWay<'m, 'h> {
    iteration: Iteration<'m, 'h>,
    advancing: Option<Box<Advancing<'m, 'h>>>,
}

/// The matches that consume text, which Python tries after an empty one. Trying the pattern anew at
/// each such place would be quadratic, as for `|a*b` on `aaa…`, so a second iteration runs alongside.
struct Advancing<'m, 'h> {
    iteration: Iteration<'m, 'h>,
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

impl<'m> UnderWay<'m, '_> {
    #[inline(always)]
    fn next_span(&mut self, matcher: &'m Matcher) -> Span {
        match self.iteration.take_listed() {
            Some(span) => span,
            None if self.iteration.cursor.is_over() => Span::NONE,
            None if matcher.has_adjacent_empty => self.next_as_python(matcher, Goal::Span, &mut []),
            None => matcher.advance(&mut self.iteration),
        }
    }

    #[inline]
    fn next_groups(&mut self, matcher: &'m Matcher, slots: &mut [Slot]) -> Span {
        let span = if matcher.goal(slots) != Goal::Groups {
            slots.fill(Slot::NONE);
            self.next_span(matcher)
        } else if matcher.has_adjacent_empty {
            self.next_as_python(matcher, Goal::Groups, slots)
        } else {
            return matcher.advance_groups(&mut self.iteration, slots);
        };
        with_ends(span, slots)
    }

    #[inline(never)]
    fn next_as_python(&mut self, matcher: &'m Matcher, goal: Goal, slots: &mut [Slot]) -> Span {
        let UnderWay { iteration, advancing } = self;
        let next = |second: &mut Iteration<'_, '_>, consuming: &Matcher| {
            second.take_listed().unwrap_or_else(|| consuming.advance(second))
        };
        if let Some(Advancing { iteration: second, ahead, empty_at }) = advancing.as_deref_mut()
            && let (Some(at), Some(consuming)) = (empty_at.take(), matcher.advancing())
        {
            while ahead.start < at {
                *ahead = next(second, consuming);
            }
            if ahead.start == at {
                (iteration.cursor.from, iteration.runs) = (ahead.end, RunsState::default());
                consuming.groups_of(second, *ahead, slots);
                return *ahead;
            }
        }
        iteration.cursor.last_end = usize::MAX;
        let span = match goal {
            Goal::Groups => matcher.advance_groups(iteration, slots),
            _ => matcher.advance(iteration),
        };
        iteration.runs.keep_adjacent_empty();
        if let Some(consuming) = matcher.advancing().filter(|_| span.start == span.end) {
            let begin = || {
                let mut second = consuming.iteration(iteration.haystack, span.start);
                Box::new(Advancing {
                    ahead: next(&mut second, consuming),
                    iteration: second,
                    empty_at: None,
                })
            };
            advancing.get_or_insert_with(begin).empty_at = Some(span.start);
        }
        span
    }
}

impl Matches for Search<'_, '_> {
    #[inline]
    fn next_captures(&mut self, slots: &mut [Slot]) -> Option<Hit> {
        let (matcher, progress) = self.under_way()?;
        let span = progress.next_groups(matcher, slots);
        progress.iteration.cursor.hit(span)
    }
}

impl<'m, 'h> Search<'m, 'h> {
    /// Whether the one match that there can be is to be found by a single search, which sets up less.
    #[inline(always)]
    fn is_single(&self) -> bool {
        self.progress.is_none() && self.matcher.has_one_match
    }

    #[inline(always)]
    fn single(&mut self) -> Option<Hit> {
        self.matcher.find(self.haystack, self.at.take()?)
    }

    /// The matcher and the progress, unless the gate has told that there is no match.
    #[inline(always)]
    fn under_way(&mut self) -> Option<(&'m Matcher, &mut UnderWay<'m, 'h>)> {
        if self.progress.is_none() {
            let at = self
                .at
                .take()
                .filter(|&at| !self.matcher.strategy.is_turned_away(self.haystack, at))?;
            self.begin(at);
        }
        Some((self.matcher, self.progress.as_mut()?))
    }

    #[inline(never)]
    fn begin(&mut self, at: usize) {
        let Search { matcher, haystack, .. } = *self;
        self.progress.get_or_insert_with(|| UnderWay {
            iteration: matcher.iteration(haystack, at),
            advancing: None,
        });
    }

    /// Passes the matches that start before `at`. None of them may go on past it.
    #[inline]
    pub fn skip_to(&mut self, at: usize) {
        let Some((_, UnderWay { iteration, advancing })) = self.under_way() else { return };
        if let Some(advancing) = advancing {
            advancing.empty_at = advancing.empty_at.filter(|&empty| empty >= at);
        }
        let Iteration { cursor, runs, lease, .. } = iteration;
        runs.skip_to(at);
        lease.iter_mut().for_each(|cache| cache.known.listed.skip_to(at));
        cursor.from = cursor.from.max(at);
    }

    /// Finds the groups of a match in this haystack that is known by other means, as from a stream.
    #[inline]
    pub fn groups_of(&mut self, start: usize, end: usize, slots: &mut [Slot]) {
        if self.progress.is_none() {
            let at = self.at.take().unwrap_or(self.haystack.len() + 1);
            self.begin(at);
        }
        if let Some((matcher, progress)) = self.under_way() {
            matcher.groups_of(&mut progress.iteration, Span { start, end }, slots);
        }
    }

    /// As [`Matcher::steps`], with the tables that this search holds.
    #[inline]
    pub fn steps(&self) -> usize {
        let cache = self.progress.as_ref().and_then(|progress| progress.iteration.lease.as_ref());
        self.matcher.steps_beside(cache.map_or(0, |cache| cache.tables.walked()))
    }
}

impl Iterator for Search<'_, '_> {
    type Item = Hit;

    #[inline(always)]
    fn next(&mut self) -> Option<Hit> {
        if self.is_single() {
            return self.single();
        }
        let (matcher, progress) = self.under_way()?;
        let span = progress.next_span(matcher);
        progress.iteration.cursor.hit(span)
    }

    #[inline]
    fn count(mut self) -> usize {
        if self.is_single() {
            return self.single().is_some().into();
        }
        let (Some((matcher, progress)), mut count) = (self.under_way(), 0) else { return 0 };
        while !progress.next_span(matcher).is_none() {
            count += 1;
            let Iteration { cursor, runs, .. } = &mut progress.iteration;
            if let Some((listed, end)) = runs.count_listed() {
                (cursor.from, cursor.last_end) = (end, end);
                count += listed;
            }
            count = progress.iteration.fold_listed(count, |count, _| count + 1);
        }
        count
    }

    #[inline]
    fn fold<B, F: FnMut(B, Hit) -> B>(mut self, mut so_far: B, mut fold: F) -> B {
        if self.is_single() {
            return self.single().into_iter().fold(so_far, fold);
        }
        let Some((matcher, progress)) = self.under_way() else { return so_far };
        loop {
            let span = progress.next_span(matcher);
            let Some(hit) = progress.iteration.cursor.hit(span) else { return so_far };
            so_far = fold(so_far, hit);
            so_far = progress.iteration.fold_listed(so_far, &mut fold);
        }
    }
}

impl fmt::Debug for Search<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let from = self.progress.as_ref().map(|progress| progress.iteration.cursor.from);
        f.debug_struct("Search").field("from", &from).finish_non_exhaustive()
    }
}
