//! Finds where the runs of a block start and end, by arithmetic on its class streams.
//!
//! The streams have a bit for each unit, so counts are in characters. Runs that are too short are
//! eroded away and never visited.

use nerode_simd::{Cpu, Simd, Strip, Task, ones};

use super::pattern::{RunPattern, UNBOUNDED};

/// Computes `starts` and `ends`. All the streams are equally long.
pub(super) struct Edges<'a> {
    pub(super) pattern: &'a RunPattern,
    /// The stream of the first unit's class, and how many of its places may start a match.
    pub(super) first: (&'a [Strip], usize),
    /// The stream of the later units' class, and how many of its places may continue one.
    pub(super) rest: (&'a [Strip], usize),
    /// Whether what precedes the block rules out a match at its first place.
    pub(super) is_blocked: bool,
    /// Takes the units that can follow the first of a match.
    pub(super) tail: &'a mut [Strip],
    /// Takes the units that can be the first.
    pub(super) heads: &'a mut [Strip],
    /// Takes the units that some number of `tail` follow.
    pub(super) long: &'a mut [Strip],
    pub(super) starts: &'a mut [Strip],
    pub(super) ends: &'a mut [Strip],
}

impl Task for Edges<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Edges { pattern, first, rest, is_blocked, tail, heads, long, starts, ends } = self;
        let mut before = if is_blocked { Strip::ONES } else { Strip::ZERO };
        for (index, (head, tail)) in heads.iter_mut().zip(&mut *tail).enumerate() {
            let done = Strip::BITS * index;
            *tail = simd.and(rest.0[index], simd.lowest(rest.1.saturating_sub(done)));
            *head = simd.and(first.0[index], simd.lowest(first.1.saturating_sub(done)));
            if pattern.left.is_some() {
                (*head, before) = (simd.and_not(*head, simd.shift_up(*tail, before, 1)), *tail);
            }
        }
        let is_bounded = pattern.max != UNBOUNDED && pattern.max > 1;
        if pattern.min > 1 || is_bounded {
            apply_counts(pattern, tail, heads, long);
        }
        // Each head is extended over the run of `tail` after it, and the heads that it covers are
        // dropped. A bit that is added to a run of ones is carried to the first zero after them.
        let (mut before, mut carry) = (Strip::ZERO, false);
        for (index, (&head, &tail)) in heads.iter().zip(&*tail).enumerate() {
            let second = simd.shift_up(head, before, 1);
            let sum = simd.add(tail, simd.and(second, tail), &mut carry);
            let reached = simd.or(simd.xor(sum, tail), second);
            starts[index] = simd.and_not(head, simd.and(reached, tail));
            (ends[index], before) = (simd.and_not(reached, tail), head);
        }
        if is_bounded && pattern.right.is_none() {
            chop(pattern.classifier.cpu(), pattern.max, [heads, long, starts, ends]);
        }
    }
}

/// Drops the heads of runs that are too short, or too long to end at a boundary. If there is a
/// `max`, leaves in `long` the units that so many of `tail` follow.
#[inline(never)]
fn apply_counts(pattern: &RunPattern, tail: &[Strip], heads: &mut [Strip], long: &mut [Strip]) {
    let cpu = pattern.classifier.cpu();
    if pattern.min > 1 {
        cpu.run(Erode { count: pattern.min - 1, tail, long, heads, keep_long: true });
    }
    if pattern.max != UNBOUNDED {
        let heads = if pattern.right.is_some() { heads } else { &mut [] };
        cpu.run(Erode { count: pattern.max, tail, long, heads, keep_long: false });
    }
}

/// Marks in `long` the units that `count` of `tail` follow, by doubling. Then keeps only those of
/// `heads`, or only the others.
struct Erode<'a> {
    count: usize,
    tail: &'a [Strip],
    long: &'a mut [Strip],
    heads: &'a mut [Strip],
    keep_long: bool,
}

impl Task for Erode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut later = Strip::ZERO;
        for (long, &tail) in self.long.iter_mut().zip(self.tail).rev() {
            (*long, later) = (simd.shift_down(tail, later, 1), tail);
        }
        let mut have = 1;
        while have < self.count {
            let (shift, mut later) = (have.min(self.count - have).min(64), Strip::ZERO);
            for long in self.long.iter_mut().rev() {
                let moved = simd.shift_down(*long, later, shift as u32);
                (*long, later) = (simd.and(*long, moved), *long);
            }
            have += shift;
        }
        let flip = if self.keep_long { Strip::ZERO } else { Strip::ONES };
        for (head, &long) in self.heads.iter_mut().zip(&*self.long) {
            *head = simd.and(*head, simd.xor(long, flip));
        }
    }
}

/// Cuts the runs that start at a bit of `long` into matches of at most `max` units.
#[inline(never)]
fn chop(cpu: Cpu, max: usize, [heads, long, starts, ends]: [&mut [Strip]; 4]) {
    let (heads, starts, ends) = (Strip::words(heads), Strip::words(starts), Strip::words(ends));
    Strip::words(long).iter_mut().zip(&*starts).for_each(|(long, start)| *long &= start);
    for word in ones(cpu.occupied(long)) {
        for mut start in ones(long[word / 8].0[word % 8].into()).map(|bit| 64 * word + bit) {
            let last = next_bit(ends, start + 1, usize::MAX);
            ends[last / 64] &= !(1 << (last % 64));
            while start < last {
                let end = last.min(start + max);
                starts[start / 64] |= 1 << (start % 64);
                ends[end / 64] |= 1 << (end % 64);
                start = next_bit(heads, end, last);
            }
        }
    }
}

/// The first bit from `from` that is set. If none is before `limit`, any place from there on.
#[inline(always)]
fn next_bit(words: &[u64], mut from: usize, limit: usize) -> usize {
    while from < limit {
        match words[from / 64] >> (from % 64) {
            0 => from = (from | 63) + 1,
            bits if bits & 1 != 0 => break,
            bits => return from + bits.trailing_zeros() as usize,
        }
    }
    from
}
