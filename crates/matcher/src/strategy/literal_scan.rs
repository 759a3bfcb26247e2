//! Checking literals, or leaving a stretch of text to the DFA.
//!
//! A scan proposes places and checks its literals there. Text can be made to pass the first test and
//! fail the second everywhere, as `aaa…` does for `ab|aab|aaab|…`. So failed checks are counted, and
//! when they cost more than the DFA would, the scan stops and calls the next stretch all candidates.

use core::ops::Range;

use nerode_simd::{Meter, Scan};

use super::cursor::Cursor;
use super::plan::Strategy;
use super::{costs, turns};
use crate::cache::Learnt;
use crate::hit::{Hit, Span};
use crate::prefilter::literals::{Candidates, Literals};

/// The next match of patterns that are nothing but `literals`. Gives `None` if the scan stops, and
/// leaves in the cursor the starts that the DFA is to try.
#[inline(always)]
pub(crate) fn next_match(
    strategy: &Strategy,
    literals: &Literals,
    haystack: &[u8],
    cursor: &mut Cursor,
) -> Option<Span> {
    loop {
        let mut meter = meter(strategy, literals, cursor);
        let end = turns::end(strategy, cursor).max(cursor.from).min(haystack.len());
        let scan = literals.needles().scan(haystack, cursor.from..end, &mut meter);
        let reached = match scan {
            Scan::Found(found) => found.end,
            Scan::Absent => end,
            Scan::Stopped(at) => at,
        };
        book(strategy, cursor, &meter, cursor.from..reached);
        match scan {
            Scan::Found(found) => {
                if literals.count() > strategy.policy.many_literals {
                    charge_block(strategy, cursor, found.start, meter.rate);
                }
                let pattern = literals.pattern_of(found.needle);
                return Some(cursor.span(Some(Hit {
                    pattern,
                    start: found.start,
                    end: found.end,
                })));
            }
            Scan::Absent => {
                if next_turn(strategy, literals, haystack, cursor, end).is_none() {
                    return Some(Span::NONE);
                }
            }
            Scan::Stopped(at) => {
                cursor.from = at;
                if !may_go_on(strategy, cursor, at, meter.rate) {
                    return None;
                }
            }
        }
    }
}

/// Moves the cursor to the next starts that the literals allow. Says whether there are any.
#[inline(always)]
pub(crate) fn next_candidates(
    strategy: &Strategy,
    literals: &Literals,
    haystack: &[u8],
    cursor: &mut Cursor,
) -> bool {
    let mut at = literals.first_hit(cursor.from);
    loop {
        let mut meter = meter(strategy, literals, cursor);
        let hits = at..turns::end(strategy, cursor).max(at);
        let found = literals.candidates(haystack, cursor.from, hits.clone(), &mut meter);
        let reached = found.map_or(hits.end.min(haystack.len()), |candidates| candidates.end);
        book(strategy, cursor, &meter, at..reached);
        if let Some(Candidates { start, end, stopped }) = found {
            (cursor.from, cursor.candidates_end) = (start, end);
            if stopped {
                may_go_on(strategy, cursor, end, meter.rate);
            }
            return true;
        }
        let Some(next) = next_turn(strategy, literals, haystack, cursor, hits.end) else {
            return false;
        };
        at = next;
    }
}

/// The next starts that the literals allow in a `stretch`, with no skip. If there are none, or the scan
/// stops, the range is empty and begins where [`next_candidates`] is to go on.
#[inline(always)]
pub(crate) fn starts_before(
    strategy: &Strategy,
    literals: &Literals,
    haystack: &[u8],
    cursor: &mut Cursor,
    Range { start: from, end }: Range<usize>,
) -> Range<usize> {
    let (at, mut meter) = (literals.first_hit(from), meter(strategy, literals, cursor));
    let found = literals.candidates(haystack, from, at..end.max(at), &mut meter);
    book(strategy, cursor, &meter, at..at);
    match found {
        Some(Candidates { start, end, stopped }) => start..if stopped { 0 } else { end },
        None => literals.earliest_start(haystack, from, end)..0,
    }
}

/// Where the scan goes on after a turn that had no hit before `end`, unless no match can follow.
#[inline(never)]
fn next_turn(
    strategy: &Strategy,
    literals: &Literals,
    haystack: &[u8],
    cursor: &mut Cursor,
    end: usize,
) -> Option<usize> {
    if end >= haystack.len() {
        return None;
    }
    cursor.from = literals.earliest_start(haystack, cursor.from, end);
    // The next turn repays that walk back, which the one after may repeat.
    let repaid = end.saturating_add(end.saturating_sub(cursor.from));
    let goes_on = turns::skip(strategy, haystack, cursor, repaid, literals.needles().cost());
    if literals.sole_byte().is_some() {
        cursor.turn_doublings = cursor.turn_doublings.max(costs::SOLE_BYTE_DOUBLINGS);
    }
    goes_on.then(|| literals.first_hit(cursor.from).max(end))
}

/// Whether a scan that has stopped should go on after all, because the DFA is thrashing and so
/// dearer still. It is then allowed that much, until it stops again.
pub(crate) fn beats_dfa(strategy: &Strategy, learnt: &mut Learnt, cursor: &mut Cursor) -> bool {
    cursor.patient = !cursor.patient && learnt.unanchored.is_thrashing();
    if cursor.patient {
        learnt.unanchored.repay(strategy.policy.unchecked_stretch);
        cursor.forget_candidates();
    }
    cursor.patient
}

/// Books the rest of a block that was scanned for a match at `at`. Where that is so for match after
/// match, the next stretch is left to the DFA.
#[inline(never)]
fn charge_block(strategy: &Strategy, cursor: &mut Cursor, at: usize, rate: usize) {
    cursor.wasted += if at < cursor.from + costs::SHORT_READ { costs::WASTED_BLOCK } else { 0 };
    if cursor.wasted > strategy.policy.check_overdraft {
        may_go_on(strategy, cursor, at, rate);
    }
}

#[inline(always)]
fn meter(strategy: &Strategy, literals: &Literals, cursor: &Cursor) -> Meter {
    let rate = match cursor.patient {
        true => costs::CHECK_RATE_WHILE_THRASHING,
        false => costs::CHECK_RATE + literals.count() / costs::LITERALS_PER_CHECK_CYCLE,
    };
    Meter { wasted: cursor.wasted, limit: strategy.policy.check_overdraft, rate }
}

#[inline(always)]
fn book(strategy: &Strategy, cursor: &mut Cursor, meter: &Meter, read: Range<usize>) {
    strategy.tally.add_scan(read.start, read.end);
    strategy.tally.add((meter.wasted - cursor.wasted) / costs::CYCLES_PER_STEP);
    cursor.wasted = meter.wasted;
}

/// Settles the account of a scan that stopped at `at`. A meter knows only the progress of one call,
/// so the search as a whole may have paid. If it has not, the stretch from `at` becomes candidates.
#[cold]
fn may_go_on(strategy: &Strategy, cursor: &mut Cursor, at: usize, rate: usize) -> bool {
    let progress = at.saturating_sub(cursor.checked_from);
    let paid = progress > 0 && cursor.wasted <= progress.saturating_mul(rate);
    if !paid {
        cursor.candidates_end = at + strategy.policy.unchecked_stretch;
    }
    (cursor.wasted, cursor.checked_from) = (0, if paid { at } else { cursor.candidates_end });
    paid
}
