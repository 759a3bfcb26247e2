//! The lazy DFA or the Glushkov automaton, for the match that starts at one position.
//!
//! Such a walk is an *attempt*. If it succeeds it gives both ends, and the groups too, in one pass.

use nerode_dfa::{Start, Stop, Until};
use nerode_nfa::Slot;

use super::cursor::Goal;
use super::groups;
use super::searcher::Searcher;
use crate::cache::{DfaKind, Growth};
use crate::engine::forward::{self, NO_LIMIT};
use crate::hit::{Outcome, Span};

/// The match that starts at `start`. An attempt that has reached `limit` without one is undecided.
/// Only a goal that takes any match may set a limit.
#[inline(always)]
pub(crate) fn attempt(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    start: usize,
    limit: usize,
    slots: &mut [Slot],
) -> Outcome {
    if goal == Goal::Groups {
        return match groups::attempt(searcher, start, slots) {
            Some(outcome) => outcome,
            None => span_then_groups(searcher, start, slots),
        };
    }
    let (haystack, until) = (searcher.haystack, goal.until());
    if searcher.cache.learnt.anchored.is_thrashing() {
        return with_fallback(searcher, start, limit, until, Walk::NotBegun);
    }
    {
        let (dfa, mut oracle) = searcher.walker(DfaKind::Forward);
        dfa.begin(haystack, start, Start::Anchored);
        if forward::run_inline(dfa, haystack, limit, until, &mut oracle) != Stop::Grown {
            return forward::outcome(dfa, start);
        }
    }
    with_fallback(searcher, start, limit, until, Walk::Paused)
}

/// [`attempt`] with no limit, by one of three copies that are out of line. Its pattern goes to `pattern`.
#[inline(always)]
pub(crate) fn once(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    start: usize,
    pattern: &mut usize,
    slots: &mut [Slot],
) -> Span {
    match goal {
        Goal::Any | Goal::Earliest => any(searcher, start),
        Goal::Span => Span::of(span(searcher, start).hit, pattern),
        Goal::Groups => groups(searcher, start, (pattern, &mut 0), slots),
    }
}

#[inline(never)]
fn any(searcher: &mut Searcher<'_>, start: usize) -> Span {
    let hit = attempt(searcher, Goal::Any, start, NO_LIMIT, &mut []).hit;
    hit.map_or(Span::NONE, |hit| Span { start, end: hit.end })
}

/// [`attempt`] for the span.
#[inline(never)]
pub(crate) fn span(searcher: &mut Searcher<'_>, start: usize) -> Outcome {
    attempt(searcher, Goal::Span, start, NO_LIMIT, &mut [])
}

/// [`attempt`] for the groups. Its pattern goes to `pattern` and how far it read to `reached`, so that the
/// rest is returned in registers.
#[inline(never)]
pub(crate) fn groups(
    searcher: &mut Searcher<'_>,
    start: usize,
    (pattern, reached): (&mut usize, &mut usize),
    slots: &mut [Slot],
) -> Span {
    let outcome = attempt(searcher, Goal::Groups, start, NO_LIMIT, slots);
    *reached = outcome.reached;
    Span::of(outcome.hit, pattern)
}

#[cold]
fn span_then_groups(searcher: &mut Searcher<'_>, start: usize, slots: &mut [Slot]) -> Outcome {
    let outcome = span(searcher, start);
    if let Some(hit) = outcome.hit {
        groups::of_match(searcher, Span { start, end: hit.end }, slots);
    }
    outcome
}

/// Where the forward DFA stands when a fallback is considered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Walk {
    NotBegun,
    /// It has stopped with [`Stop::Grown`].
    Paused,
}

impl Walk {
    /// How far a fallback from `start` may read. Earlier text has decided for it if the DFA has not
    /// begun, and that holds for no more than the debt.
    pub(crate) fn fallback_limit(self, growth: &Growth, start: usize, limit: usize) -> usize {
        if self == Walk::NotBegun { limit.min(start.saturating_add(growth.debt())) } else { limit }
    }
}

/// The attempt of a DFA that is thrashing or may be. If the Glushkov automaton cannot tell, the DFA
/// decides whatever that costs, and what both read counts.
#[cold]
fn with_fallback(
    searcher: &mut Searcher<'_>,
    start: usize,
    limit: usize,
    until: Until,
    mut walk: Walk,
) -> Outcome {
    let Searcher { strategy, haystack, .. } = *searcher;
    let (mut can_tell, mut read) = (true, start);
    loop {
        let walked = searcher.dfa(DfaKind::Forward).walked_between_pauses();
        let growth = &mut searcher.cache.learnt.anchored;
        if walk == Walk::Paused {
            growth.charge(walked, &strategy.policy.forward_growth);
        }
        match (growth.is_thrashing() && can_tell).then(|| strategy.glushkov()) {
            None => {}
            Some(None) => *growth = Growth::default(),
            Some(Some(glushkov)) => {
                let own_limit = walk.fallback_limit(growth, start, limit);
                let result = glushkov.anchored(haystack, start, own_limit, until);
                read = result.map_or_else(|reached| reached, |outcome| outcome.reached);
                growth.repay(read - start + 1);
                strategy.tally.add(read - start);
                match result {
                    Ok(outcome) => return outcome,
                    Err(reached) if reached >= limit => return Outcome { hit: None, reached },
                    Err(reached) => can_tell = reached >= own_limit,
                }
            }
        }
        if core::mem::replace(&mut walk, Walk::Paused) == Walk::NotBegun {
            searcher.dfa(DfaKind::Forward).begin(haystack, start, Start::Anchored);
        }
        let (dfa, mut oracle) = searcher.walker(DfaKind::Forward);
        if forward::run(dfa, haystack, limit, until, &mut oracle) != Stop::Grown {
            let Outcome { hit, reached } = forward::outcome(dfa, start);
            return Outcome { hit, reached: reached.max(read) };
        }
    }
}
