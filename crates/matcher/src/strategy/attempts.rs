//! Attempts at one start after another, or an unanchored walk.
//!
//! The cheap way to search is to [attempt](anchored) a match at each of the [starts] that a prefilter
//! leaves. Attempts can read the same text again and again, so their waste is
//! [budgeted](crate::cache::Budget), and they give way to one [unanchored] walk over a whole stretch of starts.

use nerode_nfa::Slot;

use super::cursor::{Cursor, Goal};
use super::plan::Plan;
use super::searcher::Searcher;
use super::{anchored, batch, costs, starts, turns, unanchored};
use crate::cache::{Cache, DfaKind, Known};
use crate::engine::forward::NO_LIMIT;
use crate::hit::{Outcome, Span};

/// The first match that starts at or after the cursor.
#[inline(always)]
pub(crate) fn search(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    goal: Goal,
    cursor: &mut Cursor,
    slots: &mut [Slot],
) -> Span {
    let (length, origin) = (searcher.haystack.len(), cursor.from);
    let last_start = length - searcher.strategy.facts.min_len;
    let mut has_failed = false;
    while cursor.from <= last_start {
        let attempts = &searcher.cache.known.waste.attempts;
        let starts_end = if attempts.allows(cursor.from) {
            let Some(start) =
                starts::next(searcher, plan, cursor).filter(|&start| start <= last_start)
            else {
                break;
            };
            if goal.takes_any() && is_short(searcher, cursor, start) {
                cursor.from = start;
                NO_LIMIT
            } else {
                let reach = goal.reach(searcher.strategy.policy);
                let limit = reach.saturating_add(start + (start - origin));
                let Outcome { hit, reached } =
                    anchored::attempt(searcher, goal, start, limit, slots);
                if let Some(hit) = hit {
                    if reached > hit.end + costs::SHORT_READ {
                        charge(searcher, plan, cursor, hit.end, reached);
                    } else if start - origin < costs::THICK_HITS {
                        starts::blame(searcher, plan, hit.end, costs::HIT, false);
                    }
                    // A lexer's matches follow one another, and it gains nothing from the sieve.
                    let waste = &mut searcher.cache.known.waste;
                    waste.sieve_after = Some(waste.failures + usize::from(start == origin));
                    return cursor.span(Some(hit));
                } else if reached < limit {
                    fail(searcher, plan, cursor, start, reached);
                    let is_quick = goal != Goal::Groups || reached < start + costs::SHORT_READ;
                    if core::mem::replace(&mut has_failed, true)
                        && is_quick
                        && batch::suits(searcher, cursor)
                    {
                        pass_failures(searcher, plan, goal, cursor, start);
                    }
                    continue;
                }
                cursor.from = start;
                reached
            }
        } else {
            attempts.resumes()
        };
        let span = unanchored::search(searcher, goal, cursor, starts_end.min(length + 1), slots);
        if !span.is_none() {
            return span;
        }
    }
    Span::NONE
}

/// Whether one unanchored walk from `start` is the quickest way to learn if there is any match.
#[inline(always)]
fn is_short(searcher: &Searcher<'_>, cursor: &Cursor, start: usize) -> bool {
    let pinpointed = cursor.candidates_end == start + 1
        && searcher.cache.known.waste.failures < costs::FAILURES_ON_SHORT_TEXT;
    searcher.haystack.len() - start <= costs::SHORT_TEXT && !pinpointed
}

/// Passes the next starts that fail, in a [batch], after an attempt at `failed`.
#[inline(never)]
fn pass_failures(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    goal: Goal,
    cursor: &mut Cursor,
    failed: usize,
) {
    let haystack = searcher.haystack;
    // The tagged DFA has made that attempt, so the forward one has yet to learn its moves.
    if goal == Goal::Groups
        && searcher.dfa(DfaKind::Forward).preview(haystack, failed, costs::SHORT_READ).is_none()
    {
        anchored::span(searcher, failed);
    }
    batch::attempt(searcher, plan, cursor, turns::end(searcher.strategy, cursor), None);
}

/// Moves the cursor past an attempt at `start` that failed after reading up to `reached`.
#[inline(always)]
fn fail(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    cursor: &mut Cursor,
    start: usize,
    reached: usize,
) {
    cursor.from = match plan {
        Plan::NearLiterals(_, first_byte) | Plan::Sieve(first_byte) => {
            first_byte.after_failure(searcher.haystack, start)
        }
        _ => start + 1,
    };
    charge(searcher, plan, cursor, cursor.from - 1, reached.max(cursor.from - 1));
    if reached > start + costs::SHORT_READ && cursor.from + 2 < cursor.candidates_end {
        // As in `.{0,80}foo\d`, the other starts before this literal may read as far.
        searcher.cache.known.waste.attempts.suspend(cursor.candidates_end);
    }
}

/// Books the text from `at` to `reached` as read in vain.
#[inline(always)]
fn charge(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &Cursor, at: usize, reached: usize) {
    let (strategy, left) = (searcher.strategy, searcher.haystack.len().saturating_sub(at));
    let mut cost = costs::ATTEMPT + reached - at;
    // One hit may have many starts, and is booked with the last.
    let hit = if at + 1 >= cursor.candidates_end { costs::HIT } else { 0 };
    starts::blame(searcher, plan, at, hit + cost.min(costs::MOST_BLAME), true);
    let Cache { known: Known { waste, .. }, learnt, .. } = searcher.cache;
    waste.failures += 1;
    if matches!(plan, Plan::Unfiltered) {
        cost = cost.div_ceil(costs::COLD_WALK);
    } else if learnt.unanchored.is_thrashing() && strategy.glushkov().is_none() {
        // Attempts are then the fallback of the unanchored walk.
        cost = cost.div_ceil(costs::COLD_WALK);
        learnt.unanchored.repay(cost);
    }
    let candidates = cursor.candidates_end.saturating_sub(at).min(costs::MOST_CANDIDATES);
    let overdraft = costs::ATTEMPT_OVERDRAFT.min(left / costs::BYTES_LEFT_PER_OVERDRAFT);
    waste.attempts.charge(
        at,
        reached,
        cost,
        overdraft + costs::OVERDRAFT_PER_CANDIDATE * candidates,
    );
}
