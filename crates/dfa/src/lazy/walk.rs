//! The hot loop: one load of the table for each symbol.
//!
//! Each load waits for the one before, so everything else is kept off that chain and free of
//! unpredictable branches: a match is noted by a conditional move, a capture by a store that is
//! always made.

#![allow(unsafe_code)]

use core::hint::select_unpredictable;

use nerode_nfa::{Answer, Slot, Symbol};
use nerode_parser::Unit;

use super::entry::{Entry, HEADER, Kind, PAYLOAD, WIDE, column, symbol};
use super::spec::{Oracle, Stop, Until};
use super::table::Lazy;
use crate::tagged::Tagged;

// What a walk does at a match: note it, halt, or leave it to the registers.
const NOTE: u8 = 0;
const HALT: u8 = 1;
const TAG: u8 = 2;

impl Lazy {
    /// Walks on to `bound`, or a little further if that is inside a character. A match that ends at
    /// the bound does not show yet.
    #[inline(always)]
    pub fn run(&mut self, haystack: &[u8], bound: usize, until: Until, oracle: Oracle<'_>) -> Stop {
        self.dispatch(haystack, bound, until, false, oracle)
    }

    /// As [`run`](Lazy::run), and then reads the symbol at the bound, which at the end of the
    /// haystack is the edge. So every match up to the bound shows.
    #[inline(always)]
    pub fn finish(
        &mut self,
        haystack: &[u8],
        bound: usize,
        until: Until,
        oracle: Oracle<'_>,
    ) -> Stop {
        self.dispatch(haystack, bound, until, true, oracle)
    }

    /// [`run`](Lazy::run) or [`finish`](Lazy::finish) for a forward DFA, compiled into the caller. It is for
    /// the few loops that make a walk of a few bytes for each match.
    #[inline(always)]
    pub fn run_inline(
        &mut self,
        haystack: &[u8],
        bound: usize,
        until: Until,
        finish: bool,
        oracle: Oracle<'_>,
    ) -> Stop {
        match until {
            Until::Over => self.walk::<false, NOTE>(haystack, bound, finish, oracle, &mut []),
            Until::NextMatch => self.walk::<false, HALT>(haystack, bound, finish, oracle, &mut []),
        }
    }

    /// [`finish`](Lazy::finish) for a tagged DFA, compiled into the caller. `slots` must be blank when the walk begins, and are
    /// completed by [`groups`](Lazy::groups).
    #[inline(always)]
    pub fn finish_tagged(
        &mut self,
        haystack: &[u8],
        bound: usize,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        assert!(self.spec.tagged);
        self.walk::<false, TAG>(haystack, bound, true, oracle, slots)
    }

    /// Ends a forward walk with a match where it stands, if that is final whatever comes next.
    #[inline]
    pub fn end_if_certain(&mut self) -> bool {
        // A pause would pass for doubt, or leave an earlier match as the last.
        let pause_after = core::mem::replace(&mut self.spec.pause_after, usize::MAX);
        let certain = self.is_certain();
        if certain {
            let edge = column(self.spec.alphabet.edge());
            self.take_apart::<false, NOTE>(edge, 0, &mut |_, _| Answer::Unknown, &mut []);
        }
        self.spec.pause_after = pause_after;
        certain
    }

    #[inline(always)]
    fn dispatch(
        &mut self,
        haystack: &[u8],
        bound: usize,
        until: Until,
        finish: bool,
        oracle: Oracle<'_>,
    ) -> Stop {
        match (self.spec.backward, until) {
            (false, Until::Over) => self.walk_apart::<false, NOTE>(haystack, bound, finish, oracle),
            (false, _) => self.walk_apart::<false, HALT>(haystack, bound, finish, oracle),
            (true, Until::Over) => self.walk_apart::<true, NOTE>(haystack, bound, finish, oracle),
            (true, _) => self.walk_apart::<true, HALT>(haystack, bound, finish, oracle),
        }
    }

    /// Takes one transition of any kind. This is the plain form of what `walk` does in its loop.
    #[inline(always)]
    fn take<const BACK: bool, const MODE: u8>(
        &mut self,
        symbol: Symbol,
        width: usize,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        let mut next = self.table[self.state.cell() + HEADER + symbol.index()];
        if !next.has_row() {
            next = match self.resolve(symbol, oracle) {
                Ok(next) => next,
                Err(stop) => return stop,
            };
        }
        self.state = next.plain();
        if MODE == TAG {
            self.registers[self.table[next.cell() + PAYLOAD].0 as usize] = self.at;
            if next.is(Kind::Commit) {
                self.commit(slots);
            }
        } else if next.is_match() {
            (self.marked, self.mark) = (self.state, self.at);
        }
        self.at = advance::<BACK>(self.at, width);
        match next {
            _ if MODE == HALT && next.is_match() => Stop::Matched,
            _ if next.is(Kind::Over) || width == 0 => Stop::Over,
            _ => Stop::Bound,
        }
    }

    #[inline(never)]
    fn take_apart<const BACK: bool, const MODE: u8>(
        &mut self,
        column: usize,
        width: usize,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        self.take::<BACK, MODE>(symbol(column), width, oracle, slots)
    }

    fn commit(&mut self, slots: &mut [Slot]) {
        self.store(Tagged(self.key_of(self.state)).commits(), slots);
        self.committed = true;
    }

    #[inline(never)]
    fn walk_apart<const BACK: bool, const MODE: u8>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        finish: bool,
        oracle: Oracle<'_>,
    ) -> Stop {
        self.walk::<BACK, MODE>(haystack, bound, finish, oracle, &mut [])
    }

    #[inline(always)]
    fn walk<const BACK: bool, const MODE: u8>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        finish: bool,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        assert!(if BACK { self.at } else { bound } <= haystack.len());
        let short_of = |at: usize, end: usize| if BACK { at > end } else { at < end };
        loop {
            let end = match BACK {
                false => bound.min(self.origin.saturating_add(self.retry_skips_in)),
                true => bound.max(self.origin.saturating_sub(self.retry_skips_in)),
            };
            let Lazy { mut state, mut at, mut marked, mut mark, .. } = *self;
            let (table, registers) = (self.table.as_ptr(), self.registers.as_mut_ptr());
            // Does for the row `next` what `take` does.
            let mut note = |next: Entry, at: usize| {
                if MODE == TAG {
                    // SAFETY: `next` is a whole row. The DFA is tagged, so its payload is a register,
                    // and `add` made room for that. Neither vector moves while this closure lives.
                    unsafe { *registers.add((*table.add(next.cell() + PAYLOAD)).0 as usize) = at };
                } else if MODE == NOTE {
                    mark = select_unpredictable(next.is_match(), at, mark);
                    marked = select_unpredictable(next.is_match(), next, marked);
                }
            };
            let mut offset = state.0 as usize;
            let (next, cell, width) = loop {
                if !short_of(at, end) {
                    break (Entry(0), 0, 0);
                }
                // SAFETY: forwards `at < end <= bound <= len`; backwards `end < at <= len`.
                let byte = unsafe { *haystack.get_unchecked(at - usize::from(BACK)) };
                let (mut cell, mut width) = (usize::from(self.columns[usize::from(byte)]), 1);
                if cell == usize::from(WIDE) {
                    out_of_line();
                    let (symbol, bytes) = self.read_wide::<BACK>(haystack, at);
                    (cell, width) = (column(symbol), bytes);
                }
                // SAFETY: `offset` is that of a whole row, and `cell` is that of a symbol of
                // the spec's alphabet, for each of which a row has a cell.
                let next = unsafe { *table.byte_add(cell).byte_add(offset) };
                if !next.is_plain() || MODE == HALT && next.is_match() {
                    break (next, cell, width);
                }
                note(next, at);
                (offset, at) = (next.0 as usize, advance::<BACK>(at, width));
            };
            state = Entry(offset as u32);
            let ends = next.is(Kind::Over) && !(MODE == HALT && next.is_match());
            let loops = next.is(Kind::Loop) && !(MODE == HALT && next.is_match());
            if ends {
                note(next.plain(), at);
                (state, at) = (next.plain(), advance::<BACK>(at, width));
            }
            (self.state, self.at) = (state, at);
            if MODE == NOTE {
                (self.marked, self.mark) = (marked, mark);
            }
            let stop = match width {
                0 if short_of(at, bound) => {
                    self.retry_skips();
                    continue;
                }
                0 if finish => {
                    let (symbol, width) = self.read::<BACK>(haystack, at);
                    return self.take::<BACK, MODE>(symbol, width, oracle, slots);
                }
                0 => return Stop::Bound,
                _ if ends => return Stop::Over,
                _ if loops => self.run_loop::<BACK, MODE>(haystack, bound, width),
                _ if MODE == HALT && next.has_row() => {
                    self.take::<BACK, MODE>(symbol(cell), width, oracle, slots)
                }
                _ => self.take_apart::<BACK, MODE>(cell, width, oracle, slots),
            };
            if stop != Stop::Bound {
                return stop;
            }
        }
    }

    /// Takes the looping transition on a symbol `width` wide, and all those that follow it.
    #[inline(always)]
    fn run_loop<const BACK: bool, const MODE: u8>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        width: usize,
    ) -> Stop {
        let (before, after) = self.cross_loop::<BACK>(self.state, haystack, self.at, bound, width);
        if MODE == TAG {
            self.registers[self.table[self.state.cell() + PAYLOAD].0 as usize] = before;
        } else if self.state.is_match() {
            (self.marked, self.mark) = (self.state, before);
        }
        self.at = after;
        Stop::Bound
    }

    /// The positions before and after the last symbol of a loop of `row`, whose first is at `at`.
    #[inline(always)]
    pub(super) fn cross_loop<const BACK: bool>(
        &mut self,
        row: Entry,
        haystack: &[u8],
        at: usize,
        bound: usize,
        width: usize,
    ) -> (usize, usize) {
        let after = advance::<BACK>(at, width);
        if if BACK { after > bound } else { after < bound } {
            let stop = self.skip::<BACK>(row, haystack, after, bound);
            let last = if BACK { stop } else { stop - 1 };
            if haystack[last].is_ascii() || self.spec.alphabet.unit() == Unit::Byte {
                return (if BACK { stop + 1 } else { last }, stop);
            } else if stop != after {
                return self.last_wide::<BACK>(haystack, stop);
            }
        }
        (at, after)
    }

    /// The two ends of the wide symbol in which a skip stopped, perhaps cut by its bound.
    #[inline(never)]
    fn last_wide<const BACK: bool>(&self, haystack: &[u8], stop: usize) -> (usize, usize) {
        let end = self.spec.alphabet.align(haystack, stop + usize::from(BACK));
        let start = end - self.spec.alphabet.read_back(haystack, end).1;
        if BACK { (end, start) } else { (start, end) }
    }
}

/// Has the compiler lay out the calling branch away from the loop.
#[cold]
#[inline(always)]
pub(super) fn out_of_line() {}

#[inline(always)]
fn advance<const BACK: bool>(at: usize, width: usize) -> usize {
    if BACK { at.wrapping_sub(width) } else { at.wrapping_add(width) }
}
