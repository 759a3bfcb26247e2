//! Attempts one by one, or a batch of them in a loop of its own.
//!
//! An attempt is set up and booked for every case, which takes longer than the few bytes that most of them
//! read. A batch only [previews](nerode_dfa::Lazy::preview) each walk, and is booked once. It passes the
//! starts that fail, and in an iteration lists those that match. It ends where the table cannot tell, where a hit
//! leaves many starts, or once it has read too much twice, and leaves that start to an ordinary attempt.

use nerode_dfa::{Preview, Tokens};
use nerode_simd::ByteList;

use super::cursor::Cursor;
use super::plan::Plan;
use super::searcher::Searcher;
use super::{costs, literal_scan, starts};
use crate::cache::DfaKind;
use crate::prefilter::literals::Literals;
use crate::prefilter::sieve::Sieve;

/// What names the starts of a batch.
enum Prefilter<'a> {
    /// The places of the literals' sole byte, which lies so far into them.
    Byte(&'a Literals, &'a mut ByteList, usize),
    Needles(&'a Literals),
    Sieve(&'a Sieve),
    FirstByte,
}

/// Whether a batch may begin at the cursor.
#[inline(always)]
pub(crate) fn suits(searcher: &Searcher<'_>, cursor: &Cursor) -> bool {
    let Searcher { strategy, haystack, .. } = *searcher;
    let at = cursor.from;
    cursor.candidates_end.saturating_sub(at) <= costs::BATCH_STARTS
        && haystack.len().saturating_sub(at) >= strategy.policy.batch_length
        && strategy.automata.bodies.is_empty()
        && searcher.cache.known.waste.attempts.allows(at)
}

/// Attempts the starts from the cursor to `end`, or the first of them, and moves the cursor past those. It
/// stops before a match unless there is a `list`, whose offsets count from where the cursor was. Gives the
/// number of matches.
#[inline(never)]
pub(crate) fn attempt(
    searcher: &mut Searcher<'_>,
    plan: &Plan,
    cursor: &mut Cursor,
    end: usize,
    mut list: Option<&mut Tokens>,
) -> usize {
    let (Plan::NearLiterals(_, first_byte) | Plan::Sieve(first_byte)) = plan else { return 0 };
    let Searcher { strategy, haystack, .. } = *searcher;
    let (base, end) = (cursor.from, end.min(haystack.len()));
    let (dfa, known) = searcher.dfa_and_known(DfaKind::Forward);
    let mut places;
    let mut prefilter = match plan {
        Plan::NearLiterals(literals, _) if known.waste.literals.allows(base) => {
            match literals.sole_byte() {
                Some(byte) => {
                    places = byte.list();
                    Prefilter::Byte(literals, &mut places, byte.offset)
                }
                None => Prefilter::Needles(literals),
            }
        }
        _ => starts::sieve(strategy, known, first_byte, haystack, base)
            .map_or(Prefilter::FirstByte, Prefilter::Sieve),
    };
    let most_failures = match (&prefilter, starts::failures_before_sieve(strategy, known)) {
        (Prefilter::FirstByte, left @ 1..) => left,
        _ => costs::BATCH_FAILURES,
    };
    let has_literals = matches!(prefilter, Prefilter::Byte(..) | Prefilter::Needles(_));
    let (mut from, mut starts_end) = (base, if has_literals { cursor.candidates_end } else { 0 });
    // The hits and the waste are in steps.
    let (mut hits, mut failures, mut matches, mut waste) = (0, 0, 0, 0);
    while from < end && waste <= from - base + costs::ATTEMPT_OVERDRAFT {
        if from >= starts_end {
            let starts = match &mut prefilter {
                _ if failures >= most_failures => break,
                Prefilter::Byte(literals, places, offset) => {
                    if literals.are_prefixes() {
                        let (base, ahead) = places.ahead();
                        let first = base.wrapping_sub(*offset);
                        let (count, read) =
                            dfa.failures(haystack, (first, ahead), costs::FAILURE_REACH);
                        if let Some(last) = count.checked_sub(1) {
                            from = from.max(first.wrapping_add(ahead[last].into()) + 1);
                        }
                        places.pass(count);
                        hits += costs::LISTED_HIT * count;
                        (failures, waste) = (failures + count, waste + read);
                    }
                    let text = &haystack[..haystack.len().min(end + *offset)];
                    match places.next(text, literals.first_hit(from).saturating_add(*offset)) {
                        Some(place) => literals.starts(haystack, from, place - *offset),
                        None => literals.earliest_start(haystack, from, end)..0,
                    }
                }
                Prefilter::Needles(literals) => {
                    literal_scan::starts_before(strategy, literals, haystack, cursor, from..end)
                }
                Prefilter::Sieve(sieve) => {
                    // Its blocks are not cut to those of a list, which are shorter.
                    let end = end + 2 * Tokens::BLOCK;
                    let start = sieve.next(&mut known.sieve, haystack, from, end);
                    start.map_or(haystack.len()..0, |start| start..start + 1)
                }
                Prefilter::FirstByte => {
                    let start = first_byte.next(&haystack[..end], from);
                    start..start + 1
                }
            };
            strategy.tally.add_scan(from, starts.start);
            (from, starts_end, hits) = (starts.start, starts.end, hits + costs::BATCH_HIT);
            if from >= starts_end || from >= end {
                break;
            }
        }
        if starts_end - from > costs::BATCH_STARTS {
            break;
        } else if starts_end - from > 1 && !first_byte.may_start(haystack[from]) {
            from = first_byte.next(&haystack[..end], from + 1);
            continue;
        }
        let Some(Preview { hit, reached }) = dfa.preview(haystack, from, costs::PREVIEW_REACH)
        else {
            break;
        };
        match (hit, &mut list) {
            (None, _) => {
                from = first_byte.after_failure(haystack, from);
                (failures, waste) = (failures + 1, waste + costs::PREVIEW);
            }
            (Some((pattern, stop)), Some(list)) => {
                list.push(pattern, from - base, stop - base);
                (from, cursor.last_end, matches) = (stop, stop, matches + 1);
            }
            (Some(_), None) => break,
        }
        waste += reached.saturating_sub(from);
    }
    cursor.from = from;
    if has_literals {
        cursor.candidates_end = cursor.candidates_end.max(starts_end);
    }
    known.waste.failures += failures;
    known.waste.attempts.charge(from, from, waste, costs::ATTEMPT_OVERDRAFT);
    starts::blame(searcher, plan, from, hits + waste / 2, failures > matches);
    matches
}
