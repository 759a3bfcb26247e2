//! Following the plan to the next match.
//!
//! A search has two halves. [`try_without_dfa`] needs no cache, and settles most searches of short
//! lines. What it leaves open goes to [`finish`].

use nerode_dfa::{Start, Until};
use nerode_nfa::{Preference, Query, Slot};

use super::cursor::{Cursor, Goal};
use super::plan::{Plan, Strategy};
use super::searcher::Searcher;
use super::tuning::Plans;
use super::{anchored, attempts, costs, groups, literal_scan, unanchored};
use crate::cache::DfaKind;
use crate::engine::forward::{self, NO_LIMIT};
use crate::engine::pike_vm;
use crate::engine::runs::RunsState;
use crate::hit::{Hit, Outcome, Span};
use crate::prefilter::literals::Literals;

/// Runs the part of the plan that needs no DFA. Gives the next match, or that there is none, if
/// that settles it. Groups are still to be found.
#[inline(always)]
pub(crate) fn try_without_dfa(
    strategy: &Strategy,
    plan: &Plan,
    goal: Goal,
    haystack: &[u8],
    cursor: &mut Cursor,
    runs: &mut RunsState,
) -> Option<Span> {
    let (from, facts) = (cursor.from, &strategy.facts);
    if haystack.len().checked_sub(from).is_none_or(|left| left < facts.min_len) {
        return Some(Span::NONE);
    }
    match plan {
        Plan::Literals(literals) if from >= cursor.candidates_end => {
            literal_scan::next_match(strategy, literals, haystack, cursor)
        }
        Plan::Runs(class) => {
            let found = match goal.takes_any() {
                true => class.earliest_end(haystack, from).map(|end| (from, end)),
                false => class.find(runs, haystack, from),
            };
            strategy.tally.add_scan(from, found.map_or(haystack.len(), |(_, end)| end));
            Some(found.map_or(Span::NONE, |(start, end)| Span { start, end }))
        }
        Plan::FromStart(first) => {
            (from > 0 || !facts.may_match_from_start(first, haystack)).then_some(Span::NONE)
        }
        Plan::NearLiterals(literals, _) if cursor.candidates_end == 0 => {
            (!literal_scan::next_candidates(strategy, literals, haystack, cursor))
                .then_some(Span::NONE)
        }
        _ => None,
    }
}

/// Does what [`try_without_dfa`] left to do: finds the match, or the groups of one that it `found`.
#[inline(always)]
pub(crate) fn finish(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    goal: Goal,
    cursor: &mut Cursor,
    found: Option<Span>,
    slots: &mut [Slot],
) -> Span {
    if goal == Goal::Groups {
        slots.fill(Slot::NONE);
        if let Some(span) = found {
            groups::of_match(searcher, span, slots);
            return span;
        }
    }
    match plan {
        Plan::FromStart(_) => anchored::once(searcher, goal, 0, &mut cursor.pattern, slots),
        Plan::NearLiterals(..) | Plan::Sieve(_) | Plan::Unfiltered => match goal {
            Goal::Any | Goal::Earliest => any_by_attempts(searcher, plan, goal, cursor),
            Goal::Span => span_by_attempts(searcher, plan, cursor),
            Goal::Groups => groups_by_attempts(searcher, plan, cursor, slots),
        },
        _ => by_other_plans(searcher, plan, goal, cursor, slots),
    }
}

// Each kind of walk has the loop of attempts to itself, so that it tests nothing for the others.

#[inline(never)]
fn any_by_attempts(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    goal: Goal,
    cursor: &mut Cursor,
) -> Span {
    let goal = if goal == Goal::Earliest { Goal::Earliest } else { Goal::Any };
    attempts::search(searcher, plan, goal, cursor, &mut [])
}

#[inline(never)]
fn span_by_attempts(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) -> Span {
    attempts::search(searcher, plan, Goal::Span, cursor, &mut [])
}

#[inline(never)]
fn groups_by_attempts(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    attempts::search(searcher, plan, Goal::Groups, cursor, slots)
}

#[inline(never)]
fn by_other_plans(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    goal: Goal,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    let Searcher { strategy, haystack, .. } = *searcher;
    match plan {
        Plan::FromEnd => from_end(searcher, goal, cursor, slots),
        Plan::Literals(literals) => literals_by_dfa(searcher, literals, goal, cursor, slots),
        Plan::PikeVm => {
            let (from, preference) =
                (searcher.origin(cursor.from), strategy.automata.semantics.preference);
            cursor.span(reference(searcher, from, false, preference, slots))
        }
        _ => unanchored::search(searcher, goal, cursor, haystack.len() + 1, slots),
    }
}

/// Goes on where the scan for patterns that are nothing but `literals` has stopped.
#[inline(never)]
fn literals_by_dfa(
    searcher: &mut Searcher<'_>,
    literals: &Literals,
    goal: Goal,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    let Searcher { strategy, haystack, .. } = *searcher;
    // Where matches are dense, a few attempts find the next, and walk a trie that has few states.
    let near = haystack.len().min(cursor.from + costs::SHORT_READ);
    while literals.count() > strategy.policy.many_literals && cursor.from < near {
        let start = strategy.automata.alphabet.align(haystack, cursor.from);
        let Outcome { hit, reached } = anchored::span(searcher, start);
        if hit.is_some() {
            let span = cursor.span(hit);
            if goal == Goal::Groups {
                groups::of_match(searcher, span, slots);
            }
            return span;
        }
        cursor.from = haystack.len().min(start + 1);
        if reached > start + costs::SHORT_READ {
            break;
        }
    }
    loop {
        if !literal_scan::beats_dfa(strategy, &mut searcher.cache.learnt, cursor) {
            let starts_end = cursor.candidates_end.min(haystack.len() + 1);
            let span = unanchored::search(searcher, goal, cursor, starts_end, slots);
            if !span.is_none() || cursor.from > haystack.len() {
                return span;
            }
        }
        if let Some(span) = literal_scan::next_match(strategy, literals, haystack, cursor) {
            if goal == Goal::Groups && !span.is_none() {
                groups::of_match(searcher, span, slots);
            }
            return span;
        }
    }
}

/// Every match ends with the text, so the first is the longest that the reversal finds.
#[inline(always)]
fn from_end(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    let end = searcher.haystack.len();
    let Some(start) = unanchored::walk_back(searcher, cursor.from, end, goal.until()) else {
        return Span::NONE;
    };
    match goal {
        Goal::Any | Goal::Earliest => Span { start: cursor.from, end },
        Goal::Span if searcher.strategy.facts.patterns == 1 => Span { start, end },
        Goal::Span | Goal::Groups => {
            anchored::once(searcher, goal, start, &mut cursor.pattern, slots)
        }
    }
}

/// The first position at which a match ends, given what a search for [`Goal::Earliest`] `found`.
pub(crate) fn earliest_end(searcher: &mut Searcher<'_>, cursor: &mut Cursor, found: Span) -> usize {
    cursor.from = found.start;
    unanchored::search(searcher, Goal::Earliest, cursor, NO_LIMIT, &mut []).end
}

/// Whether the end of what a search for [`Goal::Earliest`] `found` will do. It is the earliest, or for
/// rules that are searched apart, no later than that of the first match.
#[inline]
pub(crate) fn is_earliest(strategy: &Strategy, plan: &Plan, found: Span) -> bool {
    matches!(plan, Plan::Runs(_) | Plan::FromStart(_) | Plan::FromEnd | Plan::Rules)
        || found.end - found.start == strategy.facts.min_len
}

/// The match that starts exactly at `at`. The slots are blank.
#[inline(always)]
pub(crate) fn at(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    at: usize,
    slots: &mut [Slot],
) -> Option<Hit> {
    let strategy = searcher.strategy;
    match strategy.policy.plans {
        Plans::PikeVm => {
            reference(searcher, at, true, strategy.automata.semantics.preference, slots)
        }
        _ => {
            let mut pattern = 0;
            anchored::once(searcher, goal, at, &mut pattern, slots).hit(pattern)
        }
    }
}

/// The match of the whole haystack from `at` on. The slots are blank.
#[inline(always)]
pub(crate) fn whole(
    searcher: &mut Searcher<'_>,
    goal: Goal,
    at: usize,
    slots: &mut [Slot],
) -> Option<Hit> {
    let haystack = searcher.haystack;
    match searcher.strategy.policy.plans {
        Plans::PikeVm => reference(searcher, at, true, Preference::Whole, slots),
        _ if goal == Goal::Groups => groups::of_whole(searcher, at, slots),
        _ => {
            let (dfa, mut oracle) = searcher.walker(DfaKind::Whole);
            dfa.begin(haystack, at, Start::Anchored);
            forward::run(dfa, haystack, NO_LIMIT, Until::Over, &mut oracle);
            forward::outcome(dfa, at).hit
        }
    }
}

/// The plain search that tests hold all others equal to.
#[cold]
fn reference(
    searcher: &mut Searcher<'_>,
    from: usize,
    anchored: bool,
    preference: Preference,
    slots: &mut [Slot],
) -> Option<Hit> {
    let (automata, haystack) = (&searcher.strategy.automata, searcher.haystack);
    let query = Query { haystack, from, to: haystack.len(), anchored, preference };
    super::around_groups::complete(searcher, slots, &|searcher, slots| {
        let oracle = &mut |around, at| pike_vm::answer(automata, haystack, around, at);
        searcher
            .with_pike_vm(|simulation, _| pike_vm::run(automata, simulation, query, oracle, slots))
    })
}
