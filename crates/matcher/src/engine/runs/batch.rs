//! Lists all the runs in a block of text, by arithmetic on its class streams.
//!
//! The streams have a bit for each unit, so counts are in characters. Runs that are too short are
//! eroded away and never visited.

use std::cell::Cell;

use nerode_simd::{Lanes, Strip};

use super::shape::{Shape, UNBOUNDED};
use crate::classify::below;
use crate::classify::streams::{Block, occupied, ones, spread};

const STRIPS: usize = 8;
/// The most bytes in a block, which leaves a word for the end of its last run.
pub(super) const MOST_BYTES: usize = 512 * STRIPS - 64;
/// The highest count that is worth eroding by.
pub(super) const MOST_UNITS: usize = 1024;
/// The entries in a list. Every offset in a block is a valid index.
pub(super) const ROOM: usize = 512 * STRIPS;

/// The matches of a block, and the room to find them.
pub(super) struct Batch {
    /// Offsets from the start of the block.
    pub(super) starts: [u16; ROOM],
    pub(super) ends: [u16; ROOM],
    classes: [Strip; 2 * STRIPS],
    /// Where units start, if the block has longer characters.
    units: [Strip; STRIPS],
    marks: [[Strip; STRIPS]; 4],
}

thread_local! {
    /// The batch of the last search on this thread, so that the next allocates nothing.
    static SPARE: Cell<Option<Box<Batch>>> = const { Cell::new(None) };
}

impl Batch {
    #[inline(never)]
    pub(super) fn take() -> Box<Batch> {
        SPARE.try_with(Cell::take).ok().flatten().unwrap_or_else(Batch::new)
    }

    #[cold]
    #[inline(never)]
    fn new() -> Box<Batch> {
        let strips = [Strip::ZERO; STRIPS];
        let (list, classes) = ([0; ROOM], [Strip::ZERO; 2 * STRIPS]);
        Box::new(Batch { starts: list, ends: list, classes, units: strips, marks: [strips; 4] })
    }

    #[inline(never)]
    pub(super) fn give_back(self: Box<Batch>) {
        // This fails only while the thread ends, and then nobody needs a spare.
        let _ = SPARE.try_with(|spare| spare.set(Some(self)));
    }

    /// Lists the matches that the first `size` bytes from `at` settle. Gives their number, and the
    /// offset from which later ones may start.
    #[inline(always)]
    pub(super) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        shape: &Shape,
        hay: &[u8],
        at: usize,
        size: usize,
    ) -> (usize, usize) {
        let (text, classes) = (&hay[at..], shape.classes());
        let len = text.len().min(size);
        let stride = len / 512 + 1;
        let block = Block { classes, text, len, stride };
        let decoded = block.classify(lanes, &mut self.classes, &mut self.units);
        let units = decoded.unwrap_or(len);

        let [able, long, starts, ends] = self.marks.each_mut().map(|marks| &mut marks[..stride]);
        able.copy_from_slice(&self.classes[(classes.len() - 1) * stride..][..stride]);
        let tail = &mut self.classes[..stride];
        truncate(lanes, tail, if shape.max == 1 { 0 } else { units });
        let settled = if len == text.len() { units } else { settled(tail, units, shape.max) };
        truncate(lanes, able, settled);
        if shape.left.is_some_and(|edge| edge.is_blocked_before(&hay[..at])) {
            able[0].0[0] &= !1;
        }
        Marks { lanes, tail, able, long, starts, ends }.find(shape);

        let mut resume = settled;
        let [_, _, starts, ends] = self.marks.each_mut().map(|marks| &mut marks[..stride]);
        if decoded.is_some() {
            // The place after the last unit is the end of the haystack, if a run ends there.
            let keep = &mut Strip::words(&mut self.units)[..=len / 64];
            keep[len / 64] = keep[len / 64] & below(len % 64) | 1 << (len % 64);
            spread(lanes, starts, keep, units + 1);
            spread(lanes, ends, keep, units + 1);
            resume = nth_last(lanes, keep, units - settled);
        }
        let count = list(lanes, starts, &mut self.starts);
        list(lanes, ends, &mut self.ends);
        if let Some(&end) = self.ends[..count].last() {
            resume = resume.max(end.into());
        }
        (if shape.has_loose_edges() { self.filter(shape, hay, at, count) } else { count }, resume)
    }

    /// Keeps those of `count` matches that have their boundaries, and gives their number.
    fn filter(&mut self, shape: &Shape, hay: &[u8], at: usize, count: usize) -> usize {
        let mut kept = 0;
        for index in 0..count {
            let (start, end) = (self.starts[index], self.ends[index]);
            (self.starts[kept], self.ends[kept]) = (start, end);
            kept +=
                usize::from(shape.has_edges(hay, at + usize::from(start), at + usize::from(end)));
        }
        kept
    }
}

/// The streams of a block.
struct Marks<'a, L> {
    lanes: L,
    /// The units that can follow the first of a match.
    tail: &'a [Strip],
    /// The units that can be the first.
    able: &'a mut [Strip],
    /// The units that so many of `tail` follow.
    long: &'a mut [Strip],
    starts: &'a mut [Strip],
    ends: &'a mut [Strip],
}

impl<L: Lanes> Marks<'_, L> {
    /// Computes `starts` and `ends`.
    #[inline(always)]
    fn find(mut self, shape: &Shape) {
        let lanes = self.lanes;
        if shape.left.is_some() {
            let mut before = Strip::ZERO;
            for (able, &tail) in self.able.iter_mut().zip(self.tail) {
                *able = lanes.and_not(*able, lanes.shift_up(tail, before, 1));
                before = tail;
            }
        }
        if shape.min > 1 {
            self.erode(shape.min - 1);
            for (able, &enough) in self.able.iter_mut().zip(&*self.long) {
                *able = lanes.and(*able, enough);
            }
        }
        let is_bounded = shape.max != UNBOUNDED && shape.max > 1;
        if is_bounded {
            self.erode(shape.max);
        }
        if is_bounded && shape.right.is_some() {
            for (able, &too_many) in self.able.iter_mut().zip(&*self.long) {
                *able = lanes.and_not(*able, too_many);
            }
        }
        self.extend();
        if is_bounded && shape.right.is_none() {
            for (long, &start) in self.long.iter_mut().zip(&*self.starts) {
                *long = lanes.and(*long, start);
            }
            self.chop(shape.max);
        }
    }

    /// Marks in `long` the units that `count` of `tail` follow, by doubling.
    #[inline(always)]
    fn erode(&mut self, count: usize) {
        let (lanes, mut later) = (self.lanes, Strip::ZERO);
        for (long, &tail) in self.long.iter_mut().zip(self.tail).rev() {
            (*long, later) = (lanes.shift_down(tail, later, 1), tail);
        }
        let mut have = 1;
        while have < count {
            let (shift, mut later) = (have.min(count - have).min(64), Strip::ZERO);
            for long in self.long.iter_mut().rev() {
                let moved = lanes.shift_down(*long, later, shift as u32);
                (*long, later) = (lanes.and(*long, moved), *long);
            }
            have += shift;
        }
    }

    /// Extends each of `able` over the run of `tail` after it, and drops those that this covers.
    /// A bit that is added to a run of ones is carried to the first zero after them.
    #[inline(always)]
    fn extend(&mut self) {
        let (lanes, mut before, mut carry) = (self.lanes, Strip::ZERO, false);
        let results = self.starts.iter_mut().zip(&mut *self.ends);
        for ((starts, ends), (&able, &tail)) in results.zip(self.able.iter().zip(self.tail)) {
            let second = lanes.shift_up(able, before, 1);
            let sum = lanes.add(tail, lanes.and(second, tail), &mut carry);
            let reached = lanes.or(lanes.xor(sum, tail), second);
            *starts = lanes.and_not(able, lanes.and(reached, tail));
            *ends = lanes.and_not(reached, tail);
            before = able;
        }
    }

    /// Cuts the runs that start at a mark of `long` into matches of at most `max` units.
    #[inline(always)]
    fn chop(self, max: usize) {
        let words = occupied(self.lanes, self.long);
        let [able, long, starts, ends] =
            [self.able, self.long, self.starts, self.ends].map(Strip::words);
        for word in ones(words) {
            for mut start in ones(long[word].into()).map(|bit| 64 * word + bit) {
                let last = next_mark(ends, start + 1, usize::MAX);
                ends[last / 64] &= !(1 << (last % 64));
                while start < last {
                    let end = last.min(start + max);
                    starts[start / 64] |= 1 << (start % 64);
                    ends[end / 64] |= 1 << (end % 64);
                    start = next_mark(able, end, last);
                }
            }
        }
    }
}

/// The first bit from `from` that is set. If none is before `limit`, any place from there on.
#[inline(always)]
fn next_mark(words: &[u64], mut from: usize, limit: usize) -> usize {
    while from < limit {
        match words[from / 64] >> (from % 64) {
            0 => from = (from | 63) + 1,
            bits if bits & 1 != 0 => break,
            bits => return from + bits.trailing_zeros() as usize,
        }
    }
    from
}

/// Clears the bits from `len` on.
#[inline(always)]
fn truncate<L: Lanes>(lanes: L, strips: &mut [Strip], len: usize) {
    for (index, strip) in strips.iter_mut().enumerate().skip(len / 512) {
        *strip = lanes.and(*strip, lanes.lowest(len.saturating_sub(512 * index)));
    }
}

/// How many of `units` start no match that the text after them could change.
#[inline(always)]
fn settled(tail: &mut [Strip], units: usize, max: usize) -> usize {
    let words = Strip::words(tail)[..units.div_ceil(64)].iter().enumerate().rev();
    let stops = words.map(|(index, word)| (index, !word & below(units - 64 * index)));
    let last_stop =
        stops.filter(|stops| stops.1 != 0).map(|(i, stops)| 64 * i + stops.ilog2() as usize).next();
    last_stop.unwrap_or(0).max((units - 1).saturating_sub(max))
}

/// The place of the set bit that has `count` others after it.
#[inline(always)]
fn nth_last<L: Lanes>(lanes: L, words: &[u64], mut count: usize) -> usize {
    for (index, &word) in words.iter().enumerate().rev() {
        let here = word.count_ones() as usize;
        if count < here {
            return 64 * index + lanes.expand(1 << (here - 1 - count), word).ilog2() as usize;
        }
        count -= here;
    }
    0
}

/// Writes the places of the set bits to `list`, and gives their number.
#[inline(always)]
fn list<L: Lanes>(lanes: L, strips: &mut [Strip], list: &mut [u16; ROOM]) -> usize {
    let (occupied, words, mut count) = (occupied(lanes, strips) as u64, Strip::words(strips), 0);
    for index in ones(occupied.into()) {
        lanes.list(words[index], 64 * index as u16, &mut list[count..]);
        count += words[index].count_ones() as usize;
    }
    count
}
