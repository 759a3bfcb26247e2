//! Forward walks of a lazy DFA, anchored and unanchored.
//!
//! Each goes on with a walk that the caller has begun, and can be called again after any stop but
//! `Over`. A walk stops with [`Stop::Bound`] at its `limit`. If that lies past the end of the
//! haystack, as [`NO_LIMIT`] does, it reads the edge instead.

use nerode_dfa::{Lazy, Oracle, Stop, Until};
use nerode_nfa::Slot;

use crate::hit::{Hit, Outcome};

/// The limit of a walk that may read all of the haystack and its edge.
pub(crate) const NO_LIMIT: usize = usize::MAX;

/// Walks on with the threads that there are, and in an unanchored walk those that begin on the way.
#[inline(always)]
pub(crate) fn run(
    dfa: &mut Lazy,
    haystack: &[u8],
    limit: usize,
    until: Until,
    oracle: Oracle<'_>,
) -> Stop {
    if limit > haystack.len() {
        dfa.finish(haystack, haystack.len(), until, oracle)
    } else {
        dfa.run(haystack, limit, until, oracle)
    }
}

/// [`run`], compiled into the caller.
#[inline(always)]
pub(crate) fn run_inline(
    dfa: &mut Lazy,
    haystack: &[u8],
    limit: usize,
    until: Until,
    oracle: Oracle<'_>,
) -> Stop {
    dfa.run_inline(haystack, limit.min(haystack.len()), until, limit > haystack.len(), oracle)
}

/// Walks on unanchored, but begins no thread from `starts_end` on. It takes up the threads that
/// failed in the last walk when it comes to them, which makes a whole iteration linear.
#[inline(always)]
pub(crate) fn run_unanchored(
    dfa: &mut Lazy,
    haystack: &[u8],
    starts_end: usize,
    limit: usize,
    until: Until,
    oracle: Oracle<'_>,
) -> Stop {
    loop {
        let mut pause = limit;
        if dfa.at() < starts_end {
            pause = pause.min(starts_end);
        } else if !dfa.anchor() {
            return Stop::Over;
        }
        match dfa.failed_at() {
            Some(failed) if failed > dfa.at() => pause = pause.min(failed),
            Some(_) if !dfa.carry_failed() => return Stop::Over,
            _ => {}
        }
        if dfa.at() >= limit {
            return Stop::Bound;
        }
        match run_inline(dfa, haystack, pause, until, oracle) {
            Stop::Bound => {}
            stop => return stop,
        }
    }
}

/// The last match of a walk that began at `start`.
#[inline(always)]
pub(crate) fn outcome(dfa: &Lazy, start: usize) -> Outcome {
    let hit = dfa.mark().map(|end| Hit { pattern: dfa.pattern().index(), start, end });
    Outcome { hit, reached: dfa.at() }
}

/// The same for a tagged walk, whose groups it completes in `slots`. There are at least two.
#[inline(always)]
pub(crate) fn tagged_outcome(dfa: &mut Lazy, start: usize, slots: &mut [Slot]) -> Outcome {
    let pattern = dfa.groups(slots);
    let hit = pattern.and_then(|id| Some(Hit { pattern: id.index(), start, end: slots[1].get()? }));
    Outcome { hit, reached: dfa.at() }
}
