//! Literals, the first byte or the sieve, to name the starts of attempts.
//!
//! A scan for literals or for rare first bytes is the fastest between its hits, and pays for each hit. So
//! the hits are [budgeted](crate::cache::Budget) against what the sieve would have taken.

use super::cursor::Cursor;
use super::plan::{Plan, Strategy};
use super::searcher::Searcher;
use super::{costs, literal_scan, turns};
use crate::cache::{Budget, Known};
use crate::prefilter::first_byte::FirstByte;
use crate::prefilter::sieve::Sieve;

/// The next position that the prefilters cannot rule out.
#[inline(always)]
pub(crate) fn next(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) -> Option<usize> {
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
        Plan::NearLiterals(_, first_byte) | Plan::Sieve(first_byte) => loop {
            let end = turns::end(strategy, cursor);
            let sieve = sieve(strategy, known, first_byte, haystack, cursor.from);
            let start = match sieve {
                Some(sieve) => sieve.next(&mut known.sieve, haystack, cursor.from, end),
                None => Some(first_byte.next(haystack, cursor.from)),
            };
            strategy.tally.add_scan(cursor.from, start.unwrap_or(haystack.len()));
            cursor.from = start?;
            if cursor.from < end {
                return start;
            }
            let cycles = sieve.map_or(costs::SIEVED_BYTE, |sieve| sieve.cost);
            if !turns::skip(strategy, haystack, cursor, cursor.from, cycles) {
                return None;
            }
        },
        _ => Some(cursor.from),
    }
}

/// The sieve, if it is to name the starts from `at` on, and not the first byte.
#[inline(always)]
pub(crate) fn sieve<'s>(
    strategy: &'s Strategy,
    known: &Known,
    first_byte: &FirstByte,
    haystack: &[u8],
    at: usize,
) -> Option<&'s Sieve> {
    let byte_pays = is_rare(first_byte) && known.waste.literals.allows(at);
    (failures_before_sieve(strategy, known) == 0 && !byte_pays)
        .then(|| strategy.sieve(haystack.len() - at))?
}

/// How many more attempts may fail before the sieve takes over from a common first byte.
#[inline(always)]
pub(crate) fn failures_before_sieve(strategy: &Strategy, known: &Known) -> usize {
    let after = known.waste.sieve_after.unwrap_or(strategy.policy.failures_before_sieve);
    after.saturating_sub(known.waste.failures)
}

#[inline(always)]
fn is_rare(first_byte: &FirstByte) -> bool {
    first_byte.rate < costs::RARE_FIRST_BYTE
}

/// Books the `steps` that hits up to `at` have cost, against what the sieve would have taken.
#[inline(always)]
pub(crate) fn blame(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    at: usize,
    steps: usize,
    has_failed: bool,
) {
    let (strategy, budget) = (searcher.strategy, &mut searcher.cache.known.waste.literals);
    let has_hits = match plan {
        Plan::Sieve(first_byte) => is_rare(first_byte),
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
