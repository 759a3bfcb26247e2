//! The careful search: one forward walk finds where the leftmost match ends, and one backward
//! walk where it starts.
//!
//! The backward walk never passes the end of the previous match, and the forward walk carries the
//! threads that are known to fail, so a whole iteration is linear by construction.

use nerode_dfa::{Start, Stop};
use nerode_nfa::{Answer, Slot};

use crate::Hit;
use crate::cache::{Cache, Role};
use crate::cursor::{Cursor, Span};
use crate::hunt::{ANY, GROUPS, Hunt, Outcome, SHORT_READ, SPAN};

impl Hunt<'_> {
    /// The first match that starts from the cursor to just before `until`. If there is none, the
    /// cursor moves to `until`.
    #[inline(never)]
    pub(crate) fn seek<const GOAL: u8>(
        &mut self,
        cursor: &mut Cursor,
        until: usize,
        slots: &mut [Slot],
    ) -> Span {
        let from = self.seek_origin(cursor.from);
        cursor.from = until;
        let mut begun = false;
        let (hit, reached) = loop {
            if self.cache.thrashing.seeking
                && let Some(outcome) = self.seek_bits(GOAL, from, until)
            {
                break outcome;
            }
            if !std::mem::replace(&mut begun, true) {
                self.cache.forward.begin(self.haystack, from, Start::Seeking);
            }
            if self.walk_forward::<GOAL>(until, false) != Stop::Thrashing {
                break (self.conclude::<GOAL>(from), self.cache.forward.at());
            }
            self.cache.thrashing.seeking = true;
        };
        if reached > hit.map_or(until, |hit| hit.end) + SHORT_READ {
            self.cache.budgets.attempts.suspend(reached + 1);
        }
        let span = cursor.span(hit);
        if GOAL == GROUPS && !span.is_none() {
            self.groups_of(span, slots);
        }
        span
    }

    /// A walk begun inside a character would take it for invalid bytes, and so misjudge `\b` after
    /// it. No match is skipped: a pattern that asserts and can match there has bytes for its alphabet.
    #[inline(always)]
    pub(crate) fn seek_origin(&self, from: usize) -> usize {
        if self.matcher.shape.asserts {
            self.matcher.alphabet.align(self.haystack, from)
        } else {
            from
        }
    }

    /// Walks on, seeking before `until`, until the match is certain. If the text is `open`, stops
    /// with [`Stop::Bound`] at its end. After any stop but `Over` it can be called again.
    #[inline(always)]
    pub(crate) fn walk_forward<const GOAL: u8>(&mut self, until: usize, open: bool) -> Stop {
        let haystack = self.haystack;
        let Cache { forward, probes, .. } = self.cache;
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        loop {
            let mut bound = haystack.len();
            if forward.at() < until {
                bound = bound.min(until);
            } else if !forward.stop_seeking() {
                return Stop::Over;
            }
            match forward.failed_at() {
                Some(failed) if failed > forward.at() => bound = bound.min(failed),
                Some(_) if !forward.doom_failed() => return Stop::Over,
                _ => {}
            }
            let stop = match GOAL {
                _ if forward.at() < haystack.len() && GOAL == ANY => {
                    forward.run_to_match::<false>(haystack, bound, oracle)
                }
                _ if forward.at() < haystack.len() => forward.run::<false>(haystack, bound, oracle),
                _ if open => return Stop::Bound,
                _ => forward.step::<false>(haystack, oracle),
            };
            if stop != Stop::Bound {
                return stop;
            }
        }
    }

    /// The match of a forward walk that began at `from` and is over.
    #[inline(always)]
    pub(crate) fn conclude<const GOAL: u8>(&mut self, from: usize) -> Option<Hit> {
        let forward = &mut self.cache.forward;
        let end = forward.mark()?;
        if GOAL == ANY {
            return Some(Hit { pattern: 0, start: from, end });
        }
        let pattern = forward.pattern().index();
        forward.remember_failed(end + forward.read::<false>(self.haystack, end).1);
        Some(Hit { pattern, start: self.start_of(from, end), end })
    }

    /// Where the leftmost match that ends at `end` starts, given that there is one from `from` on.
    #[inline(always)]
    pub(crate) fn start_of(&mut self, from: usize, end: usize) -> usize {
        let shape = &self.matcher.shape;
        if shape.is_fixed() || end - from == shape.min_len {
            return end - shape.min_len;
        }
        self.walk_back(from, end).unwrap_or(from)
    }

    /// The first position from `from` on where a match that ends at `end` starts.
    #[inline(never)]
    pub(crate) fn walk_back(&mut self, from: usize, end: usize) -> Option<usize> {
        let haystack = self.haystack;
        // Inside a character only an empty match can start.
        let floor = self.matcher.alphabet.align(haystack, from).min(end);
        let Cache { dfas, probes, .. } = self.cache;
        let backward = dfas.get(self.matcher, Role::Backward);
        // Had an unknown answer lain on the path of an earlier start, the forward walk would have
        // waited for it. So any answer will do.
        let oracle = &mut |around, at| match probes.answer(haystack, around, at) {
            Answer::Unknown => Answer::No,
            answer => answer,
        };
        backward.begin(haystack, end, Start::Anchored);
        if backward.run::<true>(haystack, floor, oracle) == Stop::Bound {
            backward.step::<true>(haystack, oracle);
        }
        backward.mark()
    }

    #[cold]
    fn seek_bits(&mut self, goal: u8, from: usize, until: usize) -> Option<Outcome> {
        let bits = self.matcher.bits().filter(|_| self.cache.budgets.bits.allows(from))?;
        let (hit, reached) =
            bits.seek(&self.matcher.alphabet, self.haystack, from..until, goal == ANY);
        self.cache.bit_steps = self.cache.bit_steps.wrapping_add(reached - from);
        let outcome = match hit {
            Some(start) if goal == ANY => (Some(Hit { pattern: 0, start, end: start }), reached),
            Some(start) => (self.attempt_bits::<SPAN>(start, false).0, reached),
            None => (None, reached),
        };
        let end = outcome.0.map_or(until, |hit| hit.end).min(reached);
        self.cache.budgets.bits.charge(end, reached, (reached - end) / SHORT_READ, 8 * SHORT_READ);
        Some(outcome)
    }
}
