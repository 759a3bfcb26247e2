//! The lazy DFA or the Glushkov automaton, for the first match among many starts.
//!
//! One forward walk finds where the leftmost match ends, and one backward walk where it starts. The
//! backward walk never passes the end of the previous match, and the forward walk carries the threads
//! that are known to fail, so a whole iteration is linear by construction.

use core::ops::Range;

use nerode_dfa::{Start, Stop, Until};
use nerode_nfa::Slot;

use super::anchored::{self, Walk};
use super::cursor::{Cursor, Goal};
use super::searcher::Searcher;
use super::{costs, groups};
use crate::cache::DfaKind;
use crate::engine::backward;
use crate::engine::forward::{self, NO_LIMIT};
use crate::hit::{Hit, Outcome, Span};

/// The first match that starts from the cursor to just before `starts_end`, or with a goal that
/// takes any match, the first to end. If there is none, the cursor moves past those starts.
#[inline(always)]
pub(crate) fn search(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    cursor: &mut Cursor,
    starts_end: usize,
    slots: &mut [Slot],
) -> Span {
    if goal.takes_any() {
        return any(searcher, goal, cursor, starts_end);
    }
    let span = span(searcher, cursor, starts_end);
    if goal == Goal::Groups && !span.is_none() {
        groups::of_match(searcher, span, slots);
    }
    span
}

#[inline(never)]
fn any(searcher: &mut Searcher<'_>, goal: Goal, cursor: &mut Cursor, starts_end: usize) -> Span {
    let (from, mut starts_end) = (searcher.origin(cursor.from), starts_end);
    loop {
        // While `a.*z|b` reads on from an `a`, a `b` beyond the starts would have settled the matter.
        let share = starts_end.saturating_sub(from) / costs::WIDENING;
        let reach = goal.reach(searcher.strategy.policy);
        let limit = starts_end.max(from).saturating_add(share).saturating_add(reach);
        let outcome = first_among(searcher, from..starts_end, limit, Until::NextMatch);
        if outcome.hit.is_some() || outcome.reached < limit {
            return pass(searcher, cursor, outcome, starts_end);
        }
        starts_end = from.saturating_add((limit - from).saturating_mul(costs::WIDENING));
    }
}

#[inline(never)]
fn span(searcher: &mut Searcher<'_>, cursor: &mut Cursor, starts_end: usize) -> Span {
    let starts = searcher.origin(cursor.from)..starts_end;
    let outcome = first_among(searcher, starts, NO_LIMIT, Until::Over);
    pass(searcher, cursor, outcome, starts_end)
}

/// Moves the cursor past the starts that a walk has tried, and gives its match.
#[inline(always)]
fn pass(
    searcher: &mut Searcher<'_>,
    cursor: &mut Cursor,
    Outcome { hit, reached }: Outcome,
    starts_end: usize,
) -> Span {
    cursor.from = starts_end;
    if reached > hit.map_or(starts_end, |hit| hit.end).saturating_add(costs::SHORT_READ) {
        searcher.cache.known.waste.attempts.suspend(reached + 1);
    }
    cursor.span(hit)
}

/// One walk from `starts`, which is undecided if it reaches `limit` without a match.
#[inline(always)]
pub(crate) fn first_among(
    searcher: &mut Searcher<'_>,
    starts: Range<usize>,
    limit: usize,
    until: Until,
) -> Outcome {
    let (haystack, mut walk) = (searcher.haystack, Walk::NotBegun);
    loop {
        if searcher.cache.learnt.unanchored.is_thrashing()
            && let Some(outcome) = by_glushkov(searcher, starts.clone(), limit, until, walk)
        {
            return outcome;
        }
        let stop = {
            let (dfa, mut oracle) = searcher.walker(DfaKind::Forward);
            if walk == Walk::NotBegun {
                dfa.begin(haystack, starts.start, Start::Unanchored);
            }
            forward::run_unanchored(dfa, haystack, starts.end, limit, until, &mut oracle)
        };
        let dfa = searcher.dfa(DfaKind::Forward);
        match (stop, until) {
            (Stop::Grown, _) => {
                let (walked, rates) =
                    (dfa.walked_between_pauses(), &searcher.strategy.policy.forward_growth);
                searcher.cache.learnt.unanchored.charge(walked, rates);
                walk = Walk::Paused;
            }
            (_, Until::NextMatch) => return forward::outcome(dfa, starts.start),
            (_, Until::Over) => {
                let reached = dfa.at();
                return Outcome { hit: conclude(searcher, starts.start), reached };
            }
        }
    }
}

/// The match of a forward walk that began at `from` and is over.
#[inline(always)]
pub(crate) fn conclude(searcher: &mut Searcher<'_>, from: usize) -> Option<Hit> {
    let haystack = searcher.haystack;
    let dfa = searcher.dfa(DfaKind::Forward);
    let Hit { pattern, end, .. } = forward::outcome(dfa, from).hit?;
    dfa.remember_failed(haystack);
    Some(Hit { pattern, start: start_of(searcher, from, end), end })
}

/// Where the leftmost match that ends at `end` starts, given that there is one from `from` on.
#[inline(always)]
pub(crate) fn start_of(searcher: &mut Searcher<'_>, from: usize, end: usize) -> usize {
    let facts = &searcher.strategy.facts;
    if facts.is_fixed() || end - from == facts.min_len {
        return end - facts.min_len;
    }
    walk_back(searcher, from, end, Until::Over).unwrap_or(from)
}

/// The first position from `from` on where a match that ends at `end` starts, or with
/// [`Until::NextMatch`] the last.
#[inline(never)]
pub(crate) fn walk_back(
    searcher: &mut Searcher<'_>,
    from: usize,
    end: usize,
    until: Until,
) -> Option<usize> {
    let haystack = searcher.haystack;
    // Inside a character only an empty match can start.
    let floor = searcher.strategy.automata.alphabet.align(haystack, from).min(end);
    let (dfa, mut oracle) = searcher.walker(DfaKind::Backward);
    backward::start(dfa, haystack, floor, end, until, &mut oracle)
}

/// Gives `None` if the DFA must do after all.
#[cold]
fn by_glushkov(
    searcher: &mut Searcher<'_>,
    starts: Range<usize>,
    limit: usize,
    until: Until,
    walk: Walk,
) -> Option<Outcome> {
    let (strategy, haystack, from) = (searcher.strategy, searcher.haystack, starts.start);
    let glushkov =
        strategy.glushkov().filter(|_| searcher.cache.known.waste.glushkov.allows(from))?;
    let growth = &mut searcher.cache.learnt.unanchored;
    let own_limit = walk.fallback_limit(growth, from, limit);
    let result = match until {
        Until::NextMatch => glushkov.first_end(haystack, starts.clone(), own_limit),
        Until::Over => glushkov.first_start(haystack, starts.clone(), own_limit),
    };
    let (Ok((_, read)) | Err(read)) = result;
    growth.repay(read - from + 1);
    strategy.tally.add(read - from);
    let outcome = match result {
        Err(_) if read < limit => return None,
        Err(_) | Ok((None, _)) => Outcome { hit: None, reached: read },
        Ok((Some(end), _)) if until == Until::NextMatch => {
            Outcome { hit: Some(Hit { pattern: 0, start: from, end }), reached: read }
        }
        Ok((Some(start), _)) => {
            let Outcome { hit, reached } = anchored::span(searcher, start);
            Outcome { hit, reached: reached.max(read) }
        }
    };
    let end = outcome.hit.map_or(starts.end, |hit| hit.end).min(outcome.reached);
    let waste = (outcome.reached - end) / costs::GLUSHKOV_BYTES_PER_WASTE;
    searcher.cache.known.waste.glushkov.charge(
        end,
        outcome.reached,
        waste,
        costs::GLUSHKOV_OVERDRAFT,
    );
    Some(outcome)
}
