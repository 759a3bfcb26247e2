//! The tagged DFA or the Pike VM, for capture groups.
//!
//! In every function here the slots are blank, and there are at least two.

use nerode_dfa::Stop;
use nerode_nfa::{Preference, Query, Slot};

use super::searcher::Searcher;
use super::{around_groups, costs};
use crate::cache::{DfaKind, Growth, Learnt};
use crate::engine::{forward, pike_vm};
use crate::hit::{Hit, Outcome, Span};

/// The account of one of the two tagged DFAs.
#[inline(always)]
fn growth(learnt: &mut Learnt, kind: DfaKind) -> &mut Growth {
    if kind == DfaKind::Tagged { &mut learnt.tagged } else { &mut learnt.whole_tagged }
}

/// The match that starts at `start`, with its groups, unless the tagged DFA is thrashing or
/// a look-around has groups.
#[inline(always)]
pub(crate) fn attempt(
    searcher: &mut Searcher<'_>,
    start: usize,
    slots: &mut [Slot],
) -> Option<Outcome> {
    attempt_within(searcher, Span { start, end: searcher.haystack.len() }, slots)
}

/// The same, for a walk that stops at the end of `span`.
#[inline(always)]
pub(crate) fn attempt_within(
    searcher: &mut Searcher<'_>,
    span: Span,
    slots: &mut [Slot],
) -> Option<Outcome> {
    if searcher.cache.learnt.tagged.is_thrashing()
        || searcher.strategy.automata.around_groups.is_some()
    {
        return None;
    }
    by_dfa(searcher, DfaKind::Tagged, span, slots)
}

/// Fills in the groups of a match that is known.
pub(crate) fn of_match(searcher: &mut Searcher<'_>, span: Span, slots: &mut [Slot]) {
    around_groups::complete(searcher, slots, &|searcher, slots| {
        within(searcher, DfaKind::Tagged, span, slots)
    });
}

/// The match of the whole haystack from `start` on, with its groups.
pub(crate) fn of_whole(
    searcher: &mut Searcher<'_>,
    start: usize,
    slots: &mut [Slot],
) -> Option<Hit> {
    let span = Span { start, end: searcher.haystack.len() };
    around_groups::complete(searcher, slots, &|searcher, slots| {
        within(searcher, DfaKind::WholeTagged, span, slots)
    })
}

/// The match that starts with `span` and ends within it.
#[inline(never)]
fn within(
    searcher: &mut Searcher<'_>,
    kind: DfaKind,
    span: Span,
    slots: &mut [Slot],
) -> Option<Hit> {
    // A span that would repay the whole debt is worth another trial of the DFA.
    let growth = growth(&mut searcher.cache.learnt, kind);
    growth.repay(span.end - span.start + 1);
    if !growth.is_thrashing()
        && let Some(outcome) = by_dfa(searcher, kind, span, slots)
    {
        return outcome.hit;
    }
    by_pike_vm(searcher, kind, span, slots)
}

/// Gives `None`, and leaves the slots blank, if the DFA is given up.
#[inline(always)]
fn by_dfa(
    searcher: &mut Searcher<'_>,
    kind: DfaKind,
    span: Span,
    slots: &mut [Slot],
) -> Option<Outcome> {
    let (haystack, rates) = (searcher.haystack, searcher.strategy.policy.tagged_growth.as_ref()?);
    let mut begun = false;
    loop {
        let (stop, walked) = {
            let (dfa, mut oracle) = searcher.walker(kind);
            if !core::mem::replace(&mut begun, true) {
                dfa.begin_tagged(haystack, span.start, span.end);
            }
            match dfa.finish_tagged(haystack, span.end, &mut oracle, slots) {
                stop @ (Stop::Grown | Stop::TooBig) => (stop, dfa.walked_between_pauses()),
                _ => return Some(forward::tagged_outcome(dfa, span.start, slots)),
            }
        };
        let growth = growth(&mut searcher.cache.learnt, kind);
        match stop {
            Stop::Grown => growth.charge(walked, rates),
            _ => growth.suspend(rates.most_debt),
        }
        if growth.is_thrashing() {
            slots.fill(Slot::NONE);
            return None;
        }
    }
}

#[cold]
fn by_pike_vm(
    searcher: &mut Searcher<'_>,
    kind: DfaKind,
    span: Span,
    slots: &mut [Slot],
) -> Option<Hit> {
    let Searcher { strategy, haystack, .. } = *searcher;
    let automata = &strategy.automata;
    let preference =
        if kind == DfaKind::Tagged { automata.semantics.preference } else { Preference::Whole };
    let query = Query { haystack, from: span.start, to: span.end, anchored: true, preference };
    let copies = slots.len() * automata.nfa.states().len() <= strategy.policy.copied_slots;
    let hit = searcher.with_pike_vm(|simulation, oracle| match copies {
        true => pike_vm::run(automata, simulation, query, oracle, slots),
        false => pike_vm::run_and_retrace(automata, query, oracle, slots),
    })?;
    strategy.tally.add(costs::PIKE_VM_BYTE * (hit.end - hit.start));
    Some(hit)
}
