//! The search for every match.

use core::fmt;

use nerode_nfa::Slot;

use super::matcher::{Matcher, with_ends};
use crate::hit::{Hit, Span};
use crate::strategy::cursor::Goal;
use crate::strategy::iteration::Iteration;

impl Matcher {
    /// Every match from `at` on. The whole iteration takes time linear in the haystack.
    #[inline]
    pub fn search<'m, 'h>(&'m self, haystack: &'h [u8], at: usize) -> Search<'m, 'h> {
        Search {
            matcher: self,
            iteration: Iteration::new(&self.strategy, &self.pool, haystack, at),
        }
    }
}

/// An iteration over the matches in a haystack.
pub struct Search<'m, 'h> {
    matcher: &'m Matcher,
    iteration: Iteration<'m, 'h>,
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
    #[inline(never)]
    fn next_span(&mut self) -> Span {
        self.iteration.advance(Goal::Span, &mut [], self.matcher)
    }

    fn next_groups(&mut self, slots: &mut [Slot]) -> Span {
        if self.matcher.goal(slots) == Goal::Groups {
            return with_ends(self.iteration.advance(Goal::Groups, slots, self.matcher), slots);
        }
        slots.fill(Slot::NONE);
        with_ends(self.iteration.take_listed().unwrap_or_else(|| self.next_span()), slots)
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
        let span = self.iteration.take_listed().unwrap_or_else(|| self.next_span());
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
