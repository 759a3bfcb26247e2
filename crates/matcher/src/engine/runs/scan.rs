//! Chooses between finding runs one by one, while they are far apart, and a block at a time.

use nerode_simd::{Lanes, Task};

use super::RunsState;
use super::batch::{Batch, MOST_BYTES, MOST_UNITS};
use super::shape::{Shape, UNBOUNDED};
use super::single::{measure, skip};
use crate::classify::past_trailing;

/// A run within so many bytes of the last is near it.
const NEAR: usize = 512;
/// After so many near runs in a row, blocks are read.
const CROWD: usize = 2;
/// A shorter rest of the haystack is not worth a block.
const FEWEST_BYTES: usize = 32;

/// The search for the next match when `state` does not hold it.
pub(super) struct Scan<'a> {
    pub(super) shape: &'a Shape,
    pub(super) state: &'a mut RunsState,
    pub(super) hay: &'a [u8],
    pub(super) from: usize,
    /// Whether to give the shortest match at the leftmost start. `state` is then of no more use.
    pub(super) earliest: bool,
}

impl Task for Scan<'_> {
    type Output = Option<(usize, usize)>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Scan { shape, state, hay, from, earliest } = self;
        let mut at = from.max(state.resume);
        if state.next < state.count || from < state.given {
            (at, state.resume, state.near, state.size) = (from, 0, 0, 0);
        }
        (state.next, state.count) = (0, 0);
        let found = loop {
            if state.near >= CROWD && hay.len() - at >= FEWEST_BYTES && has_small_counts(shape) {
                at = lanes.apart(Fill { shape, state, hay, at });
                match state.peek() {
                    Some((start, _)) if earliest => at = start,
                    Some(found) => {
                        state.next = 1;
                        break found;
                    }
                    None => {}
                }
            }
            let start = skip(lanes, shape, hay, at)?;
            state.near = if start - at < NEAR { state.near + 1 } else { 0 };
            let is_match;
            (at, is_match) = measure(lanes, shape, hay, start, earliest);
            if is_match {
                break (start, at);
            }
        };
        (state.given, state.resume) = (found.1, at);
        Some(found)
    }
}

fn has_small_counts(shape: &Shape) -> bool {
    shape.min <= MOST_UNITS && (shape.max <= MOST_UNITS || shape.max == UNBOUNDED)
}

/// Lists the matches of the block at `at` in `state`, and gives the position to go on from.
struct Fill<'a> {
    shape: &'a Shape,
    state: &'a mut RunsState,
    hay: &'a [u8],
    at: usize,
}

impl Task for Fill<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> usize {
        let Fill { shape, state, hay, at } = self;
        state.base = if shape.decode { past_trailing(hay, at) } else { at };
        // Blocks grow, so that a caller who stops early has had little read in vain.
        state.size = (2 * state.size + 448).min(MOST_BYTES);
        let batch = state.batch.get_or_insert_with(Batch::take);
        let (count, resume) = batch.fill(lanes, shape, hay, state.base, state.size);
        (state.count, state.gap) = (count, if shape.min == 0 { 1 } else { usize::MAX });
        if count * NEAR < resume || count == 0 {
            state.near = 0;
        }
        state.base + resume
    }
}
