//! Which prefilter names the starts, and whether they are tried one by one.
//!
//! The cheap way to search is to [attempt](anchored) a match at each start that a prefilter
//! leaves. Attempts can read the same text again and again, so their waste is
//! [budgeted](crate::cache::Budget). Literals, or rare first bytes, that hit too often give way to the sieve, and attempts to
//! one [unanchored] walk over a whole stretch of starts.

use nerode_nfa::Slot;

use super::cursor::{Cursor, Goal};
use super::plan::Plan;
use super::searcher::Searcher;
use super::{anchored, costs, literal_scan, turns, unanchored};
use crate::cache::{Budget, Cache, Known};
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
    while cursor.from <= last_start {
        let attempts = &searcher.cache.known.waste.attempts;
        let starts_end = if attempts.allows(cursor.from) {
            let Some(start) =
                candidate(searcher, plan, cursor).filter(|&start| start <= last_start)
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
                        blame_literals(searcher, plan, hit.end, costs::HIT, false);
                    }
                    // A lexer's matches follow one another, and it gains nothing from the sieve.
                    let waste = &mut searcher.cache.known.waste;
                    waste.sieve_after = Some(waste.failures + usize::from(start == origin));
                    return cursor.span(Some(hit));
                } else if reached < limit {
                    fail(searcher, plan, cursor, start, reached);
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

/// The next position that the prefilters cannot rule out.
#[inline(always)]
fn candidate(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) -> Option<usize> {
    let Searcher { strategy, haystack, .. } = *searcher;
    let known = &mut searcher.cache.known;
    match plan {
        Plan::NearLiterals(literals, first_byte) if known.waste.literals.allows(cursor.from) => {
            loop {
                if cursor.from >= cursor.candidates_end
                    && !literal_scan::next_candidates(strategy, literals, haystack, cursor)
                {
                    return None;
                }
                cursor.from = first_byte.next(haystack, cursor.from);
                if cursor.from < cursor.candidates_end {
                    return Some(cursor.from);
                }
            }
        }
        Plan::NearLiterals(_, first_byte) | Plan::Sieve(first_byte) => {
            let sieve_after =
                known.waste.sieve_after.unwrap_or(strategy.policy.failures_before_sieve);
            loop {
                let end = turns::end(strategy, cursor);
                let pays = first_byte.rate < costs::RARE_FIRST_BYTE
                    && known.waste.literals.allows(cursor.from);
                let sieve = (known.waste.failures >= sieve_after && !pays)
                    .then(|| strategy.sieve(haystack.len() - cursor.from))
                    .flatten();
                let start = match sieve {
                    Some(sieve) => sieve.next(&mut known.sieve, haystack, cursor.from, end),
                    None => Some(first_byte.next(haystack, cursor.from)),
                };
                strategy.tally.add_scan(cursor.from, start.unwrap_or(haystack.len()));
                cursor.from = start?;
                if cursor.from < end {
                    return start;
                } else if !turns::skip(
                    strategy,
                    haystack,
                    cursor,
                    cursor.from,
                    sieve.map_or(costs::SIEVED_BYTE, |sieve| sieve.cost),
                ) {
                    return None;
                }
            }
        }
        _ => Some(cursor.from),
    }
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

/// Books the `steps` that a hit at `at` has cost, against what the sieve would have taken.
#[inline(always)]
fn blame_literals(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    at: usize,
    steps: usize,
    has_failed: bool,
) {
    let (strategy, budget) = (searcher.strategy, &mut searcher.cache.known.waste.literals);
    let has_hits = match plan {
        Plan::Sieve(first_byte) => first_byte.rate < costs::RARE_FIRST_BYTE,
        plan => matches!(plan, Plan::NearLiterals(..)),
    };
    if !has_hits || !budget.allows(at) {
        return;
    }
    let pace = match strategy.sieve_made() {
        None => (costs::CYCLES_PER_STEP as f32 / costs::SIEVED_BYTE) as usize,
        Some(Some(sieve)) if has_failed || !sieve.is_rough => {
            sieve.bytes_in(costs::CYCLES_PER_STEP)
        }
        Some(_) => return,
    };
    budget.charge(at, at, steps * pace, costs::LITERAL_OVERDRAFT);
    if !budget.allows(at) && strategy.sieve(searcher.haystack.len().saturating_sub(at)).is_none() {
        *budget = Budget::default();
    }
}

/// Books the text from `at` to `reached` as read in vain.
#[inline(always)]
fn charge(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &Cursor, at: usize, reached: usize) {
    let (strategy, left) = (searcher.strategy, searcher.haystack.len().saturating_sub(at));
    let mut cost = costs::ATTEMPT + reached - at;
    // One hit may have many starts, and is booked with the last.
    let hit = if at + 1 >= cursor.candidates_end { costs::HIT } else { 0 };
    blame_literals(searcher, plan, at, hit + cost.min(costs::MOST_BLAME), true);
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
