//! Finding the next match with the DFA.
//!
//! The cheap way is to *attempt*: a scan names the next place where a match may start, and the
//! anchored DFA runs from there. Success gives both ends, and the groups too, in one pass.
//!
//! Attempts can read the same text again and again, so their waste is [budgeted](crate::budget).
//! The careful way is to [*seek*](crate::seek): one walk covers all starts in a stretch.
//!
//! Scans only ever rule starts out, and starts are tried in order, so no scan can change the answer.

use nerode_dfa::{Start, Stop};
use nerode_nfa::Slot;

use crate::budget::Budget;
use crate::cache::{Cache, Role};
use crate::cursor::{Cursor, Span};
use crate::plan::Plan;
use crate::{Hit, Matcher};

// What a caller wants to know.
/// Only whether there is a match. The hit starts at or before one, and its other fields are void.
pub(crate) const ANY: u8 = 0;
pub(crate) const SPAN: u8 = 1;
/// The span, and the groups in slots that must be blank.
pub(crate) const GROUPS: u8 = 2;

/// What an attempt costs beside the bytes it reads, in bytes that seeking would cover meanwhile.
const ATTEMPT_COST: usize = 8;
const ATTEMPT_OVERDRAFT: usize = 96;
/// How many times faster than the DFA the sieve is.
const SIEVE_ADVANTAGE: usize = 12;
const LANDMARK_OVERDRAFT: usize = 4096;
/// Reading this far past a match is no waste, and a failure this long ends a window's attempts.
pub(crate) const SHORT_READ: usize = 16;
/// Up to this length, asking whether there is a match is quickest done by seeking.
const SHORT_TEXT: usize = 128;

/// One search of one haystack.
pub(crate) struct Hunt<'a> {
    pub(crate) matcher: &'a Matcher,
    pub(crate) cache: &'a mut Cache,
    pub(crate) haystack: &'a [u8],
}

/// What a walk found, and how far it read.
pub(crate) type Outcome = (Option<Hit>, usize);

impl Hunt<'_> {
    /// The first match that starts at or after the cursor.
    #[inline(always)]
    pub(crate) fn next<const GOAL: u8>(
        &mut self,
        plan: &Plan,
        cursor: &mut Cursor,
        slots: &mut [Slot],
    ) -> Span {
        match plan {
            Plan::FromStart(_) => self.at_start::<GOAL>(cursor, slots),
            Plan::FromEnd => self.back_from_end::<GOAL>(cursor, slots),
            Plan::Reference => {
                cursor.span(self.simulate(cursor.from, false, self.matcher.preference(), slots))
            }
            _ => self.scan::<GOAL>(plan, cursor, slots),
        }
    }

    #[inline(never)]
    fn at_start<const GOAL: u8>(&mut self, cursor: &mut Cursor, slots: &mut [Slot]) -> Span {
        cursor.span(self.attempt::<GOAL>(0, slots).0)
    }

    #[inline(never)]
    fn scan<const GOAL: u8>(
        &mut self,
        plan: &Plan,
        cursor: &mut Cursor,
        slots: &mut [Slot],
    ) -> Span {
        let (length, origin) = (self.haystack.len(), cursor.from);
        let last_start = length - self.matcher.shape.min_len;
        while cursor.from <= last_start {
            if !self.cache.budgets.attempts.allows(cursor.from) {
                let until = self.cache.budgets.attempts.resumes().min(length + 1);
                let span = self.seek::<GOAL>(cursor, until, slots);
                if !span.is_none() {
                    return span;
                }
                continue;
            }
            let Some(start) = self.candidate(plan, cursor).filter(|&start| start <= last_start)
            else {
                break;
            };
            let pinpointed = cursor.window_end == start + 1 && self.cache.budgets.hunches > 1;
            if GOAL == ANY && length - start <= SHORT_TEXT && !pinpointed {
                cursor.from = start;
                return self.seek::<GOAL>(cursor, length + 1, slots);
            }
            let (hit, reached) = self.attempt::<GOAL>(start, slots);
            if let Some(hit) = hit {
                if reached > hit.end + SHORT_READ {
                    self.charge(plan, cursor, hit.end, reached);
                }
                self.cache.budgets.hunches = usize::from(start == origin);
                return cursor.span(Some(hit));
            }
            cursor.from = match plan {
                Plan::Landmarks(_, starts) | Plan::Sieve(starts) => {
                    starts.after_failure(self.haystack, start)
                }
                _ => start + 1,
            };
            self.charge(plan, cursor, cursor.from - 1, reached.max(cursor.from - 1));
            if reached > start + SHORT_READ && cursor.from + 2 < cursor.window_end {
                // As in `.{0,80}foo\d`, the other starts before this landmark may read as far.
                self.cache.budgets.attempts.suspend(cursor.window_end);
            }
        }
        Span::NONE
    }

    /// The next position that the scans cannot rule out.
    #[inline(always)]
    fn candidate(&mut self, plan: &Plan, cursor: &mut Cursor) -> Option<usize> {
        let haystack = self.haystack;
        let Cache { budgets, sieve: marks, .. } = self.cache;
        match plan {
            Plan::Landmarks(landmarks, starts) if budgets.landmarks.allows(cursor.from) => loop {
                if cursor.from >= cursor.window_end {
                    let (first, last) = landmarks.window(haystack, cursor.from)?;
                    (cursor.from, cursor.window_end) = (first, last + 1);
                }
                cursor.from = starts.next(haystack, cursor.from);
                if cursor.from < cursor.window_end {
                    return Some(cursor.from);
                }
            },
            Plan::Landmarks(_, starts) | Plan::Sieve(starts) => {
                if budgets.hunches == 0
                    && let Some(sieve) = self.matcher.sieve(haystack.len() - cursor.from)
                {
                    return sieve.next(marks, haystack, cursor.from);
                }
                Some(starts.next(haystack, cursor.from))
            }
            _ => Some(cursor.from),
        }
    }

    /// Books the text from `at` to `reached` as read in vain.
    #[inline(always)]
    fn charge(&mut self, plan: &Plan, cursor: &Cursor, at: usize, reached: usize) {
        let Cache { budgets, thrashing, .. } = self.cache;
        let mut cost = ATTEMPT_COST + reached - at;
        budgets.hunches = budgets.hunches.saturating_sub(1);
        if matches!(plan, Plan::Landmarks(..)) && budgets.landmarks.allows(at) {
            // What fails only after a long read would mostly get through the sieve as well.
            let blame = cost.min(4 * SHORT_READ) * SIEVE_ADVANTAGE;
            budgets.landmarks.charge(at, at, blame, LANDMARK_OVERDRAFT);
            if !budgets.landmarks.allows(at)
                && self.matcher.sieve(self.haystack.len() - at).is_none()
            {
                budgets.landmarks = Budget::default();
            }
        }
        // Seeking is far slower than usual while its states are still to be made.
        if matches!(plan, Plan::Tables) || thrashing.seeking && self.matcher.bits().is_none() {
            cost = cost.div_ceil(SHORT_READ);
        }
        let window = cursor.window_end.saturating_sub(at).min(LANDMARK_OVERDRAFT);
        let overdraft = ATTEMPT_OVERDRAFT.min(self.haystack.len().saturating_sub(at) / 4);
        budgets.attempts.charge(at, reached, cost, overdraft + 4 * window);
    }

    /// The match that starts at `start`.
    #[inline(always)]
    pub(crate) fn attempt<const GOAL: u8>(&mut self, start: usize, slots: &mut [Slot]) -> Outcome {
        if GOAL == GROUPS {
            let outcome = self.tagged(Role::Tagged, start, self.haystack.len(), slots);
            return outcome.unwrap_or_else(|| self.attempt_then_groups(start, slots));
        }
        if self.cache.thrashing.anchored {
            return self.attempt_bits::<GOAL>(start, false);
        }
        self.cache.forward.begin(self.haystack, start, Start::Anchored);
        self.walk_anchored::<GOAL>(start).unwrap_or_else(|| {
            self.cache.thrashing.anchored = self.matcher.bits().is_some();
            self.attempt_bits::<GOAL>(start, true)
        })
    }

    /// Goes on with the walk that began at `start`. Gives `None` if it pauses because it thrashes.
    #[inline(always)]
    fn walk_anchored<const GOAL: u8>(&mut self, start: usize) -> Option<Outcome> {
        let haystack = self.haystack;
        let Cache { forward, probes, .. } = self.cache;
        let oracle = &mut |around, at| probes.answer(haystack, around, at);
        let mut stop = match GOAL {
            ANY => forward.run_to_match::<false>(haystack, haystack.len(), oracle),
            _ => forward.run::<false>(haystack, haystack.len(), oracle),
        };
        if stop == Stop::Bound {
            stop = forward.step::<false>(haystack, oracle);
        }
        if stop == Stop::Thrashing {
            return None;
        }
        let pattern = || if GOAL == ANY { 0 } else { forward.pattern().index() };
        Some((forward.mark().map(|end| Hit { pattern: pattern(), start, end }), forward.at()))
    }

    #[inline(never)]
    pub(crate) fn attempt_span(&mut self, start: usize) -> Outcome {
        self.attempt::<SPAN>(start, &mut [])
    }

    #[cold]
    fn attempt_then_groups(&mut self, start: usize, slots: &mut [Slot]) -> Outcome {
        let (hit, reached) = self.attempt_span(start);
        (hit.inspect(|hit| self.groups_of(Span { start, end: hit.end }, slots)), reached)
    }

    /// An attempt by the bit-parallel NFA. If that cannot tell, the DFA decides, in a walk that may
    /// have `begun`, and what both read counts.
    #[cold]
    pub(crate) fn attempt_bits<const GOAL: u8>(&mut self, start: usize, begun: bool) -> Outcome {
        let Hunt { matcher, haystack, .. } = *self;
        let result = (matcher.bits()).map_or(Err(start), |bits| {
            bits.attempt(&matcher.alphabet, haystack, start, GOAL == ANY)
        });
        let (Ok((_, read)) | Err(read)) = result;
        self.cache.bit_steps = self.cache.bit_steps.wrapping_add(read - start);
        if let Ok(outcome) = result {
            return outcome;
        }
        if !begun {
            self.cache.forward.begin(haystack, start, Start::Anchored);
        }
        loop {
            if let Some((hit, reached)) = self.walk_anchored::<GOAL>(start) {
                return (hit, reached.max(read));
            }
        }
    }

    /// Every match ends with the text, so the first is the longest that the reversal finds.
    #[inline(never)]
    fn back_from_end<const GOAL: u8>(&mut self, cursor: &mut Cursor, slots: &mut [Slot]) -> Span {
        let end = self.haystack.len();
        let Some(start) = self.walk_back(cursor.from, end) else { return Span::NONE };
        match GOAL {
            GROUPS => cursor.span(self.attempt::<GROUPS>(start, slots).0),
            SPAN if self.matcher.shape.patterns > 1 => cursor.span(self.attempt_span(start).0),
            _ => Span { start, end },
        }
    }
}
