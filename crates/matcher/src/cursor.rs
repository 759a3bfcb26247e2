//! Where an iteration stands in its haystack.

use nerode_nfa::is_continuation;

use crate::budget::Budget;
use crate::plan::Plan;
use crate::runs::RunsState;
use crate::{Hit, Matcher, Tuning};

pub(crate) const HUNCHES: u8 = 3;

/// The state of one search that is not worth keeping for the next.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// No further match starts before this. It may lie past the end of the haystack.
    pub(crate) from: usize,
    /// Where the last match ended.
    pub(crate) last_end: Option<usize>,
    /// How many more attempts may fail before the sieve is asked. It reads a whole block, which a
    /// search that ends at once does not repay, nor a lexer, whose matches follow one another.
    pub(crate) hunches: u8,
    /// The landmarks allow a match to start anywhere from `from` to just before this.
    pub(crate) window_end: usize,
    pub(crate) landmarks: Budget,
    /// For trying the anchored DFA at one position after another.
    pub(crate) attempts: Budget,
    /// For the bit-parallel NFA, which cannot carry failed threads along.
    pub(crate) bits: Budget,
}

/// What can be said without a cache.
pub(crate) enum Glance {
    Nothing,
    Found(Hit),
    /// A DFA must look.
    Perhaps,
}

impl Cursor {
    #[inline(always)]
    pub(crate) fn new(matcher: &Matcher, haystack: &[u8], from: usize) -> Cursor {
        assert!(from <= haystack.len(), "the search starts past the end of the haystack");
        let budget = Budget::default();
        let mut cursor = Cursor {
            from,
            last_end: None,
            hunches: if matcher.config.tuning == Tuning::Eager { 0 } else { HUNCHES },
            window_end: 0,
            landmarks: budget,
            attempts: budget,
            bits: budget,
        };
        if from > 0 {
            cursor.align(matcher, haystack);
        }
        if matcher.config.tuning == Tuning::CarefulOnly {
            cursor.attempts.suspend(usize::MAX);
        }
        cursor
    }

    #[inline(always)]
    fn align(&mut self, matcher: &Matcher, haystack: &[u8]) {
        while matcher.config.utf8 && haystack.get(self.from).is_some_and(|&b| is_continuation(b)) {
            self.from += 1;
        }
    }

    /// Moves past `hit`, and says whether it counts: an empty match right after another does not.
    #[inline(always)]
    pub(crate) fn pass(&mut self, matcher: &Matcher, haystack: &[u8], hit: Hit) -> bool {
        let last_end = self.last_end.replace(hit.end);
        self.hunches = u8::from(last_end == Some(hit.start));
        self.from = hit.end;
        if hit.start < hit.end {
            return true;
        }
        self.from += 1;
        self.align(matcher, haystack);
        last_end != Some(hit.end)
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
        let from = self.from;
        if haystack.len().checked_sub(from).is_none_or(|left| left < matcher.shape.min_len) {
            return Glance::Nothing;
        }
        let found = match plan {
            Plan::Literals(literals) => literals.exact(haystack, from),
            Plan::Runs(class) => {
                class.find(runs, haystack, from).map(|(start, end)| (0, start, end))
            }
            Plan::FromStart if from > 0 => None,
            Plan::FromStart
                if matcher.shape.at_text_end && haystack.len() > matcher.shape.max_len =>
            {
                None
            }
            Plan::Landmarks(landmarks, _)
                if self.window_end <= from
                    && self.landmarks.allows(from)
                    && self.attempts.allows(from) =>
            {
                let Some((first, last)) = landmarks.window(haystack, from) else {
                    return Glance::Nothing;
                };
                (self.from, self.window_end) = (first, last + 1);
                return Glance::Perhaps;
            }
            _ => return Glance::Perhaps,
        };
        found.map_or(Glance::Nothing, |(pattern, start, end)| {
            Glance::Found(Hit { pattern, start, end })
        })
    }
}
