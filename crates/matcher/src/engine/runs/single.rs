//! Finds one run: skips to a place where it may start, and measures it.

use nerode_simd::Lanes;

use super::shape::{Shape, UNBOUNDED};
use crate::classify::Window;

/// The most bytes of a match that a skip looks at.
const GLIMPSE: usize = 17;

/// The first position from `at` where a match may start, judging by its first few bytes.
#[inline(always)]
pub(super) fn skip<L: Lanes>(lanes: L, shape: &Shape, hay: &[u8], mut at: usize) -> Option<usize> {
    let (first, rest) = (shape.first(), *shape.rest().bytes());
    let more = shape.min.clamp(1, GLIMPSE) - 1;
    while at < hay.len() {
        let chunk = lanes.load(hay, at);
        let mut able = first.openings(lanes, chunk);
        if able == 0 {
            at += 64;
            continue;
        }
        if more > 0 {
            let high = if shape.decode { lanes.high(chunk) } else { 0 };
            let tail = (lanes.passing(chunk, &rest) | high) >> 1;
            let shifts = [1, 2, 4, 8].map(|have| more.saturating_sub(have).min(have));
            able &= shifts.iter().fold(tail, |bits, shift| bits & bits >> shift);
        }
        if able != 0 {
            return Some(at + able.trailing_zeros() as usize).filter(|&at| at < hay.len());
        }
        at += 64 - more;
    }
    None
}

/// Follows the run at `start`. Gives a later position, before which no other match starts, and
/// whether a match ends there. With `earliest`, that is the shortest match.
#[inline(always)]
pub(super) fn measure<L: Lanes>(
    lanes: L,
    shape: &Shape,
    hay: &[u8],
    start: usize,
    earliest: bool,
) -> (usize, bool) {
    if hay[start] >= 0x80 && !shape.first().begins(&hay[start..]) {
        return (start + 1, false);
    }
    // A run that must end at a boundary is followed to its end, and then judged by its length.
    let most = match shape.right {
        Some(_) => UNBOUNDED,
        None if earliest && shape.has_edges(hay, start, start) => shape.min,
        None => shape.max,
    };
    let (mut at, mut spill, mut length) = (start, 0, 0);
    let end = loop {
        let window = Window::read(lanes, &hay[at..], shape.decode, spill);
        let rest = window.by_unit(window.members(shape.rest())) | u64::from(at == start);
        let taken = (rest.trailing_ones() as usize).min(most - length);
        length += taken;
        if taken < window.starts.count_ones() as usize {
            break at + window.by_byte(1 << taken).trailing_zeros() as usize;
        } else if hay.len() - at <= 64 {
            break hay.len();
        }
        (at, spill) = (at + 64, window.spill);
    };
    (end, (shape.min..=shape.max).contains(&length) && shape.has_edges(hay, start, end))
}
