//! Walking four parts of a block in step, since each load of one walk waits for the last.
//!
//! A *lane* does not know the state at its start, and guesses that no match is open. Once the true walk
//! opens a match where the lane has opened one, the two are in the same state, and the rest of the lane is
//! right. A tokenizer comes to that within a word or two.

#![allow(unsafe_code)]

use alloc::vec::Vec;

use super::table::{Move, Table};
use super::tokens::{OFFSET, OPENS, Tokens};

const LANES: usize = 4;
/// The places for a lane's events: two for each byte, and some that keep lanes off each other's cache sets.
const ROOM: usize = 2 * (Tokens::BLOCK / LANES) + 68;
/// The most bytes in a symbol.
const CHAR_BYTES: usize = 4;
/// In this many bytes, a lane may need moves that the true walk never makes.
const GUESSED: usize = 8;
/// A lane that has not been joined within this many bytes is given up.
const PATIENCE: usize = 192;

/// What the lanes of one block have found.
#[derive(Clone, Debug, Default)]
pub(super) struct Lanes {
    events: Vec<u32>,
    counts: [usize; LANES],
    /// The offset of each, where a symbol begins.
    starts: [usize; LANES],
    /// Where each ended.
    rows: [u32; LANES],
    /// The bytes in each.
    length: usize,
    /// How many of the last may still be joined.
    left: usize,
}

/// The rest of a lane that has been joined.
pub(super) struct Joined<'l> {
    pub(super) events: &'l [u32],
    /// Where the walk goes on, and in which row. With none, it opens a match there again.
    pub(super) offset: usize,
    pub(super) row: Option<u32>,
}

impl Lanes {
    /// Forgets the block.
    pub(super) fn clear(&mut self) {
        self.left = 0;
    }

    /// Walks the block of `haystack` from `base` to `end`, which has a few symbols at least.
    pub(super) fn walk(&mut self, table: &mut Table, haystack: &[u8], base: usize, end: usize) {
        (self.length, self.left) = ((end - base - CHAR_BYTES) / LANES, LANES);
        let start = |lane| table.alphabet().align(haystack, base + lane * self.length) - base;
        self.starts = core::array::from_fn(start);
        self.rows = self.starts.map(|start| table.idle(haystack, base + start));
        for (&row, &start) in self.rows.iter().zip(&self.starts) {
            table.prepare(row, &haystack[base + start..][..self.length.min(GUESSED)]);
        }
        self.events.resize(LANES * ROOM, 0);
        self.walk_in_step(table, &haystack[base..end]);
    }

    /// The hot loop. A move that is unknown or in doubt needs no test, as its row leads only to itself.
    /// Offsets count from the start of each lane.
    #[inline(never)]
    fn walk_in_step(&mut self, table: &Table, block: &[u8]) {
        let (length, mut rows) = (self.length, self.rows.map(|row| row as usize));
        let texts = self.starts.map(|start| &block[start..][..length]);
        assert!(2 * length <= ROOM && self.events.len() == LANES * ROOM);
        let (moves, events) = (table.moves.as_ptr(), self.events.as_mut_ptr());
        let (mut counts, mut offsets) = ([0; LANES], 0);
        for at in 0..length {
            for lane in 0..LANES {
                // SAFETY: each text has `length` bytes. The row came from this table just now, or from one of
                // its moves, and has every column. No move has more than two events, so after `at` moves
                // a lane has room for two more.
                unsafe {
                    let byte = *texts[lane].get_unchecked(at);
                    let column = moves.byte_add(table.columns[usize::from(byte)] as usize);
                    let next: Move = *column.byte_add(rows[lane]);
                    let both = next.events + offsets;
                    let both =
                        if cfg!(target_endian = "big") { both.rotate_left(32) } else { both };
                    events.add(lane * ROOM + counts[lane]).cast::<u64>().write_unaligned(both);
                    counts[lane] += next.count as usize;
                    rows[lane] = next.row as usize;
                }
            }
            offsets += 1 << 32 | 1;
        }
        (self.rows, self.counts) = (rows.map(|row| row as u32), counts);
    }

    /// The offset from which the next lane can be joined by a walk that stands at `offset`.
    pub(super) fn next_start(&mut self, offset: usize) -> Option<usize> {
        let start = |left: usize| self.starts[LANES - left];
        while self.left > 0 && offset >= start(self.left) + PATIENCE.min(self.length) {
            self.left -= 1;
        }
        (self.left > 0).then(|| start(self.left))
    }

    /// Joins that lane, if it too has opened a match at `offset`.
    pub(super) fn join(&mut self, table: &Table, offset: usize) -> Option<Joined<'_>> {
        let lane = LANES - self.left;
        let (start, row) = (*self.starts.get(lane)?, self.rows[lane]);
        let own = offset.checked_sub(start)? as u32;
        let events = &mut self.events[lane * ROOM..][..self.counts[lane]];
        let first = events.iter().position(|event| event & OFFSET >= own)?;
        if events[first] & (OPENS | OFFSET) != OPENS | own {
            return None;
        }
        self.left -= 1;
        let events = &mut events[first..];
        events.iter_mut().for_each(|event| *event += start as u32);
        if row > table.doubt() {
            return Some(Joined {
                events: &events[1..],
                offset: start + self.length,
                row: Some(row),
            });
        }
        let last = events.iter().rposition(|event| event & OPENS != 0)?;
        let offset = (events[last] & OFFSET) as usize;
        Some(Joined { events: &events[1..last + 1], offset, row: None })
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.events)
    }
}
