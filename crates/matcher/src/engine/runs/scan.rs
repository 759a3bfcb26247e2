//! Chooses between finding runs one by one, while they are far apart, and a block at a time.

use nerode_simd::{ClassScan, Simd, Strip, Task};

use super::listing::{Listing, MOST_BYTES, MOST_UNITS};
use super::pattern::{RunPattern, UNBOUNDED};
use super::single::{measure, skip};
use super::state::RunsState;
use crate::classify::past_trailing;

/// A run within so many bytes of the last is near it. Further apart, skipping beats listing.
const NEAR: usize = 512;
/// After so many near runs in a row, blocks are read. A single `find` so never pays for one.
const NEAR_RUNS: usize = 6;
/// A run within so many bytes of the last counts as this many.
const CLOSE: usize = 24;
const CLOSE_RUN: usize = 3;
/// A rest of the haystack with fewer bytes than this does not repay the setting up of a block.
const FEWEST_BYTES: usize = 32;
/// Each block has twice the bytes of the last and this many more, so that a caller who stops early
/// has had little read in vain. The first then fills one strip, less the word for its end.
const BLOCK_GROWTH: usize = Strip::BITS - 64;

/// The search for the next match when `state` does not hold it.
pub(super) struct Scan<'a> {
    pub(super) pattern: &'a RunPattern,
    pub(super) state: &'a mut RunsState,
    pub(super) hay: &'a [u8],
    pub(super) from: usize,
    /// Whether to give the shortest match at the leftmost start. `state` is then of no more use.
    pub(super) earliest: bool,
}

impl Task for Scan<'_> {
    type Output = Option<(usize, usize)>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Scan { pattern, state, hay, from, earliest } = self;
        let mut at = from.max(state.resume);
        if state.next < state.count || from < state.given {
            (at, state.resume, state.near, state.size) = (from, 0, 0, 0);
        }
        (state.next, state.count) = (0, 0);
        let found = loop {
            if state.near >= NEAR_RUNS
                && hay.len() - at >= FEWEST_BYTES
                && has_small_counts(pattern)
            {
                at = list_block(pattern, state, hay, at);
                match state.peek() {
                    Some((start, _)) if earliest => at = start,
                    Some(found) => {
                        state.next = 1;
                        break found;
                    }
                    None => {}
                }
            }
            let start = skip(simd, pattern, hay, at)?;
            note_gap(state, start - at);
            let is_match;
            (at, is_match) = measure(simd, pattern, hay, start, earliest);
            if is_match {
                break (start, at);
            }
        };
        (state.given, state.resume) = (found.1, at);
        Some(found)
    }
}

#[inline(always)]
fn note_gap(state: &mut RunsState, gap: usize) {
    state.near = match gap {
        ..CLOSE => state.near + CLOSE_RUN,
        CLOSE..NEAR => state.near + 1,
        _ => 0,
    };
}

/// Whether a search from `from` goes on from the last match, and finds the next on its own.
#[inline(always)]
pub(super) fn is_sparse(state: &RunsState, from: usize) -> bool {
    state.near < NEAR_RUNS && state.next == state.count && from >= state.given
}

/// The next match of a pattern that is one `byte`, where that [is sparse](is_sparse).
#[inline(always)]
pub(super) fn next_byte(
    byte: &ClassScan,
    state: &mut RunsState,
    hay: &[u8],
    from: usize,
) -> Option<(usize, usize)> {
    let at = from.max(state.resume);
    let start = Some(byte.find(hay, at)).filter(|&start| start < hay.len())?;
    note_gap(state, start - at);
    (state.given, state.resume) = (start + 1, start + 1);
    Some((start, start + 1))
}

#[inline]
fn has_small_counts(pattern: &RunPattern) -> bool {
    pattern.min <= MOST_UNITS && (pattern.max <= MOST_UNITS || pattern.max == UNBOUNDED)
}

/// Lists the matches of the block at `at` in `state`, and gives the position to go on from.
#[inline(never)]
fn list_block(pattern: &RunPattern, state: &mut RunsState, hay: &[u8], at: usize) -> usize {
    state.base = if pattern.classifier.decodes() { past_trailing(hay, at) } else { at };
    state.size = (2 * state.size + BLOCK_GROWTH).min(MOST_BYTES);
    let listing = state.listing.get_or_insert_with(Listing::take);
    let (count, resume) = listing.fill(pattern, hay, state.base, state.size);
    (state.count, state.gap) = (count, if pattern.min == 0 { 1 } else { usize::MAX });
    if count * NEAR < resume || count == 0 {
        state.near = 0;
    }
    state.base + resume
}
