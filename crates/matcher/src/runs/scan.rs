//! Reads windows until one holds a match.
//!
//! The masks here have a bit for each unit, so that counts are in characters. A run that touches
//! the end of a window is left *open*, and the next window begins with it. One that fills a whole
//! window is measured by itself. So no byte is read more than three times.

use nerode_simd::{Lanes, Task};

use super::RunsState;
use super::shape::{Edge, Shape, UNBOUNDED};
use crate::window::{Window, below, first_char, past_trailing};

/// The search for the next match when the masks in `state` do not hold it.
pub(super) struct Scan<'a> {
    pub(super) shape: &'a Shape,
    pub(super) state: &'a mut RunsState,
    pub(super) hay: &'a [u8],
    pub(super) from: usize,
}

/// What one window shows, by unit.
#[derive(Default)]
struct Matches {
    starts: u64,
    ends: u64,
    /// Possible starts that the window cannot settle. None is before the last of `ends`.
    open: u64,
}

impl Task for Scan<'_> {
    type Output = Option<(usize, usize)>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Scan { shape, state, hay, from } = self;
        let (mut at, mut blocked) = (state.resume, state.blocked);
        if state.starts != 0 || from < state.given || from > at {
            at = if shape.decode { past_trailing(hay, from) } else { from };
            blocked = blocks(shape.left, &hay[..at]);
        }
        while at < hay.len() {
            let window = Window::read(lanes, &hay[at..], shape.decode);
            let first = window.by_unit(window.members(shape.first()));
            if first == 0 {
                at = skip(lanes, shape, hay, at + window.len());
                blocked = blocks(shape.left, &hay[..at]);
                continue;
            }
            let found = matches(lanes, shape, &window, first, &mut blocked, hay.len() - at < 64);
            if found.open & 1 != 0 {
                let (end, is_match) = measure(lanes, shape, hay, at);
                blocked = blocks(shape.left, &hay[..end]);
                if is_match {
                    *state = RunsState { given: end, resume: end, blocked, ..RunsState::default() };
                    return Some((at, end));
                }
                at = end;
                continue;
            }
            let base = at;
            let open = window.by_byte(found.open);
            at += if open == 0 { window.len() } else { open.trailing_zeros() as usize };
            if found.starts != 0 {
                let (starts, ends) = (window.by_byte(found.starts), window.by_byte(found.ends));
                *state = RunsState { given: from, base, starts, ends, resume: at, blocked };
                return Some(state.take());
            }
        }
        None
    }
}

/// The matches in a window where `first` may begin one. `blocked` moves on to the next window.
#[inline(always)]
fn matches<L: Lanes>(
    lanes: L,
    shape: &Shape,
    window: &Window<L>,
    first: u64,
    blocked: &mut bool,
    is_last: bool,
) -> Matches {
    let rest = match shape.first {
        Some(_) => window.by_unit(window.members(&shape.rest)),
        None => first,
    };
    let count = window.starts.count_ones();
    let mut able = first;
    if let Some(edge) = &shape.left {
        let blockers = blockers(edge, window, rest);
        able &= !(blockers << 1 | u64::from(*blocked));
        *blocked = blockers >> (count - 1) & 1 != 0;
    }
    // A start is settled if some later unit in the window ends the run.
    let tail = if shape.max == 1 { 0 } else { rest };
    let stops = !tail & below(count as usize);
    let settled = if is_last { u64::MAX } else { u64::MAX >> 1 >> (stops | 1).leading_zeros() };
    let open = able & !settled;
    able &= settled & erode(tail >> 1, shape.min.saturating_sub(1));
    let overlong = if shape.max < 64 { erode(tail >> 1, shape.max) } else { 0 };
    let mut found = match shape.right {
        None if (able | open) & overlong != 0 => chop(able | open, tail, shape.max, count, is_last),
        _ => whole_runs(able & !overlong, tail, open),
    };
    if let Some(edge) = &shape.right {
        let blockers = blockers(edge, window, rest);
        if found.ends & blockers != 0 {
            found.starts = lanes.expand(lanes.compress(!blockers, found.ends), found.starts);
            found.ends &= !blockers;
        }
    }
    *blocked &= found.open == 0;
    found
}

/// The places where `count` ones in a row begin.
#[inline(always)]
fn erode(mut bits: u64, count: usize) -> u64 {
    match count {
        0 => return u64::MAX,
        64.. => return 0,
        _ => {}
    }
    let mut have = 1;
    while 2 * have <= count {
        bits &= bits >> have;
        have *= 2;
    }
    bits & bits >> (count - have)
}

/// Extends each of `able` over the run of `tail` that follows it, and drops those it covers.
///
/// Adding a bit to a run of ones carries it to the first zero after them.
#[inline(always)]
fn whole_runs(able: u64, tail: u64, open: u64) -> Matches {
    let second = able << 1;
    let sum = tail.wrapping_add(second & tail);
    let covered = (sum ^ tail | second) & tail;
    Matches { starts: able & !covered, ends: (sum | second) & !tail, open }
}

/// Takes matches one by one, for a window in which a run is longer than `max`.
#[inline(always)]
fn chop(mut able: u64, tail: u64, max: usize, count: u32, is_last: bool) -> Matches {
    let mut found = Matches::default();
    while able != 0 {
        let start = able.trailing_zeros();
        let end = start + 1 + (tail >> start >> 1).trailing_ones().min(max as u32 - 1);
        if end >= count && !is_last {
            break;
        }
        found.starts |= 1 << start;
        found.ends |= 1 << end;
        able &= u64::MAX << end;
    }
    Matches { open: able, ..found }
}

/// Follows the run that starts at `start` over any number of windows. Gives its end, before which
/// no other match can start, and whether it is a match.
#[inline(always)]
fn measure<L: Lanes>(lanes: L, shape: &Shape, hay: &[u8], start: usize) -> (usize, bool) {
    let most = if shape.right.is_some() { UNBOUNDED } else { shape.max };
    let (mut at, mut length) = (start, 0);
    loop {
        let window = Window::read(lanes, &hay[at..], shape.decode);
        let rest = window.by_unit(window.members(&shape.rest)) | u64::from(at == start);
        let taken = (rest.trailing_ones() as usize).min(most - length);
        length += taken;
        if taken < window.starts.count_ones() as usize {
            let end = at + window.by_byte(1 << taken).trailing_zeros() as usize;
            let blocked = match &shape.right {
                Some(edge) => blockers(edge, &window, rest) >> taken & 1 != 0,
                None => false,
            };
            return (end, !blocked && (shape.min..=shape.max).contains(&length));
        }
        at += window.len();
        if at == hay.len() {
            return (at, (shape.min..=shape.max).contains(&length));
        }
    }
}

/// The first position from `at` whose byte may begin a match, else the end.
#[inline(always)]
fn skip<L: Lanes>(lanes: L, shape: &Shape, hay: &[u8], mut at: usize) -> usize {
    let first = shape.first();
    while at < hay.len() {
        let openings = first.openings(lanes, lanes.load(hay, at));
        if openings != 0 {
            return hay.len().min(at + openings.trailing_zeros() as usize);
        }
        at += 64;
    }
    hay.len()
}

/// The units of a window that fail `edge` by standing beside a match.
#[inline(always)]
fn blockers<L: Lanes>(edge: &Edge, window: &Window<L>, rest: u64) -> u64 {
    let words = if edge.is_rest { rest } else { window.by_unit(window.members(edge.word)) };
    if edge.strict { words | window.by_unit(window.invalid) } else { words }
}

/// Whether the last unit of `before` fails `edge`.
#[inline]
fn blocks(edge: Option<Edge>, before: &[u8]) -> bool {
    let (Some(edge), Some(&last)) = (edge, before.last()) else { return false };
    if last.is_ascii() || !edge.unicode {
        return edge.word.bytes().set().contains(last);
    }
    let length = 1 + before.iter().rev().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
    let unit = &before[before.len().saturating_sub(length)..];
    match first_char(unit) {
        Some(c) if c.len_utf8() == unit.len() => edge.word.begins(unit),
        _ => edge.strict,
    }
}
