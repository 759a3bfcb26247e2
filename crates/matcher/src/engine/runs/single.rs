//! Finds one run: skips to a place where it may start, and measures it.

use nerode_simd::{Simd, below};

use super::pattern::{RunPattern, UNBOUNDED};

/// The most bytes after the first of a match that a skip looks at: what four doublings reach.
const LOOKAHEAD: usize = 16;

/// The first position from `at` where a match may start, judging by its first few bytes.
#[inline(always)]
pub(super) fn skip<S: Simd>(
    simd: S,
    pattern: &RunPattern,
    hay: &[u8],
    mut at: usize,
) -> Option<usize> {
    let (first, rest) = (pattern.first(), pattern.rest().bytes());
    let more = pattern.min.saturating_sub(1).min(LOOKAHEAD);
    while at < hay.len() {
        let chunk = simd.load(hay, at);
        let mut starts = first.possible_starts(simd, chunk);
        if starts == 0 {
            at = pattern.first_byte.as_ref().map_or(at + 64, |scan| scan.find(hay, at + 64));
            continue;
        }
        if more > 0 {
            let high = if pattern.classifier.decodes() { simd.high(chunk) } else { 0 };
            let mut followed = (simd.passing(chunk, rest) | high) >> 1;
            for have in [1, 2, 4, 8] {
                followed &= followed >> more.saturating_sub(have).min(have);
            }
            starts &= followed;
        }
        if starts != 0 {
            return Some(at + starts.trailing_zeros() as usize).filter(|&at| at < hay.len());
        }
        at += 64 - more;
        if let Some(scan) = &pattern.second_byte {
            at = at.max(scan.find(hay, at).saturating_sub(char::MAX.len_utf8()));
        }
    }
    None
}

/// Follows the run at `start`. Gives a later position, before which no other match starts, and
/// whether a match ends there. With `earliest`, that is the shortest match.
#[inline(always)]
pub(super) fn measure<S: Simd>(
    simd: S,
    pattern: &RunPattern,
    hay: &[u8],
    start: usize,
    earliest: bool,
) -> (usize, bool) {
    let RunPattern { min, max, left, right, .. } = *pattern;
    if hay[start] >= 0x80 && !begins(pattern, &hay[start..]) {
        return (start + 1, false);
    }
    // A run that must end at a boundary is followed to its end, and then judged by its length.
    let most = match right {
        Some(_) => UNBOUNDED,
        None if earliest && (left.is_none() || has_boundaries(pattern, hay, start, start)) => min,
        None => max,
    };
    let (mut at, mut spill, mut length) = (start, 0, 0);
    let end = loop {
        let (window, members) = pattern.classifier.window(simd, hay, at, spill);
        let stop = (window.starts & !members & !u64::from(at == start)).trailing_zeros() as usize;
        let taken = window.starts & below(stop);
        let count =
            if window.leads | spill == 0 { taken.trailing_ones() } else { taken.count_ones() };
        if count as usize > most - length {
            let end = at + nth_bit(taken, most - length);
            length = most;
            break end;
        }
        length += count as usize;
        if stop < 64 || hay.len() - at <= 64 {
            break hay.len().min(at + stop);
        }
        (at, spill) = (at + 64, window.spill);
    };
    let is_free = left.is_none() && right.is_none();
    (end, (min..=max).contains(&length) && (is_free || has_boundaries(pattern, hay, start, end)))
}

/// The place of the set bit that has `count` others below it.
#[inline(always)]
pub(super) fn nth_bit(mut bits: u64, count: usize) -> usize {
    if bits & bits.wrapping_add(1) == 0 {
        return count;
    }
    for _ in 0..count {
        bits &= bits - 1;
    }
    bits.trailing_zeros() as usize
}

// These two are out of line, so that they are not compiled once for each level.

#[inline(never)]
fn begins(pattern: &RunPattern, text: &[u8]) -> bool {
    pattern.first().begins(text)
}

#[inline(never)]
fn has_boundaries(pattern: &RunPattern, hay: &[u8], start: usize, end: usize) -> bool {
    pattern.has_boundaries(hay, start, end)
}
