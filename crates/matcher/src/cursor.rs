//! Where an iteration stands in its haystack.

use nerode_nfa::is_continuation;

use crate::engine::runs::RunsState;
use crate::plan::Plan;
use crate::{Hit, Matcher};

/// The two ends of a match, or none. Unlike an `Option<Hit>` it is returned in registers: copying
/// one out of memory that was just written stalls the processor for as long as a short search takes.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    pub(crate) const NONE: Span = Span { start: usize::MAX, end: 0 };

    #[inline(always)]
    pub(crate) fn is_none(self) -> bool {
        self.start == Span::NONE.start
    }
}

/// The position of one search.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// No further match starts before this. It may lie past the end of the haystack.
    pub(crate) from: usize,
    /// Where the last match ended, or `usize::MAX`.
    pub(crate) last_end: usize,
    /// The landmarks allow a match to start anywhere from `from` to just before this.
    pub(crate) window_end: usize,
    /// The pattern of the last [`Span`].
    pattern: usize,
}

/// What can be said without a cache.
pub(crate) enum Glance {
    Sure(Span),
    /// A DFA must look.
    Perhaps,
}

impl Cursor {
    #[inline(always)]
    pub(crate) fn new(matcher: &Matcher, haystack: &[u8], from: usize) -> Cursor {
        assert!(from <= haystack.len() + 1, "the search starts past the end of the haystack");
        let mut cursor = Cursor { from, last_end: usize::MAX, window_end: 0, pattern: 0 };
        if from > 0 {
            cursor.align(matcher, haystack);
        }
        cursor
    }

    #[inline(always)]
    fn align(&mut self, matcher: &Matcher, haystack: &[u8]) {
        while matcher.config.utf8 && haystack.get(self.from).is_some_and(|&b| is_continuation(b)) {
            self.from += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn span(&mut self, hit: Option<Hit>) -> Span {
        let Some(Hit { pattern, start, end }) = hit else { return Span::NONE };
        self.pattern = pattern;
        Span { start, end }
    }

    /// The inverse of the last call of [`span`](Cursor::span).
    #[inline(always)]
    pub(crate) fn hit(&self, span: Span) -> Option<Hit> {
        (!span.is_none()).then_some(Hit { pattern: self.pattern, start: span.start, end: span.end })
    }

    /// Moves past a match, and says whether it counts: an empty match right after another does not.
    #[inline(always)]
    pub(crate) fn pass(
        &mut self,
        matcher: &Matcher,
        haystack: &[u8],
        start: usize,
        end: usize,
    ) -> bool {
        let last_end = std::mem::replace(&mut self.last_end, end);
        self.from = end;
        if start < end {
            return true;
        }
        self.from += 1;
        self.align(matcher, haystack);
        last_end != end
    }

    /// Passes the next match and gives it, if the run engine has it at hand.
    #[inline(always)]
    pub(crate) fn take_listed(&mut self, runs: &mut RunsState) -> Option<Span> {
        let (start, end) = runs.take_listed()?;
        (self.from, self.last_end) = (end, end);
        Some(Span { start, end })
    }

    /// Runs the part of the plan that needs no DFA.
    #[inline(always)]
    pub(crate) fn glance(
        &mut self,
        matcher: &Matcher,
        plan: &Plan,
        runs: &mut RunsState,
        haystack: &[u8],
    ) -> Glance {
        let (from, shape) = (self.from, &matcher.shape);
        if haystack.len().checked_sub(from).is_none_or(|left| left < shape.min_len) {
            return Glance::Sure(Span::NONE);
        }
        Glance::Sure(match plan {
            Plan::Literals(literals) => {
                let found = literals.exact(haystack, from);
                self.span(found.map(|(pattern, start, end)| Hit { pattern, start, end }))
            }
            Plan::Runs(class) => {
                let found = class.find(runs, haystack, from);
                found.map_or(Span::NONE, |(start, end)| Span { start, end })
            }
            Plan::FromStart(first)
                if from > 0
                    || shape.at_text_end && haystack.len() > shape.max_len
                    || haystack.first().is_some_and(|&byte| !first.contains(byte)) =>
            {
                Span::NONE
            }
            // Most searches of short lines end here, at the first window.
            Plan::Landmarks(landmarks, _) if self.window_end == 0 => {
                let Some((first, last)) = landmarks.window(haystack, from) else {
                    return Glance::Sure(Span::NONE);
                };
                (self.from, self.window_end) = (first, last + 1);
                return Glance::Perhaps;
            }
            _ => return Glance::Perhaps,
        })
    }
}
