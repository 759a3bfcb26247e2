//! The hot loop: one load of the table for each symbol.
//!
//! Each load waits for the one before, so everything else is kept off that chain and free of
//! unpredictable branches: a match is noted by a conditional move, a capture by a store that is
//! always made.

#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use nerode_nfa::{Slot, Symbol};
use nerode_parser::Unit;

use super::entry::{Entry, Kind};
use super::{HEADER, Lazy, Oracle, PAYLOAD, Stop, WIDE, column};
use crate::tagged::Tagged;

// What a walk does at a match.
const NOTE: u8 = 0;
const HALT: u8 = 1;
const TAG: u8 = 2;

impl Lazy {
    /// Walks on to `bound`, or a little further if that is inside a character, noting matches.
    /// A match that ends at the bound shows only after one more [`step`](Lazy::step).
    #[inline(always)]
    pub fn run<const BACK: bool>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        oracle: Oracle<'_>,
    ) -> Stop {
        self.walk::<BACK, NOTE>(haystack, bound, oracle, &mut [])
    }

    /// As [`run`](Lazy::run), but pauses at each match.
    #[inline(always)]
    pub fn run_to_match<const BACK: bool>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        oracle: Oracle<'_>,
    ) -> Stop {
        self.walk::<BACK, HALT>(haystack, bound, oracle, &mut [])
    }

    /// Walks a tagged DFA to `bound` and one symbol past it. `slots` must be blank, and are
    /// completed by [`groups`](Lazy::groups).
    #[inline(always)]
    pub fn run_tagged(
        &mut self,
        haystack: &[u8],
        bound: usize,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        assert!(self.recipe.tagged);
        match self.walk::<false, TAG>(haystack, bound, oracle, slots) {
            Stop::Bound => {
                let (symbol, width) = self.read::<false>(haystack, self.at);
                self.take::<false, TAG>(symbol, width, oracle, slots)
            }
            stop => stop,
        }
    }

    /// Reads one symbol, which at the end of the haystack is the edge.
    #[inline(always)]
    pub fn step<const BACK: bool>(&mut self, haystack: &[u8], oracle: Oracle<'_>) -> Stop {
        let (symbol, width) = self.read::<BACK>(haystack, self.at);
        self.take::<BACK, NOTE>(symbol, width, oracle, &mut [])
    }

    /// The next symbol and its width.
    #[inline(always)]
    pub fn read<const BACK: bool>(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        let Some(&byte) = haystack.get(at.wrapping_sub(BACK.into())) else {
            return (Symbol(self.width as u16 - 1), 0);
        };
        match self.columns[usize::from(byte)] {
            WIDE => self.read_wide_apart::<BACK>(haystack, at),
            column => (symbol(column.into()), 1),
        }
    }

    #[inline(never)]
    fn read_wide_apart<const BACK: bool>(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        self.read_wide::<BACK>(haystack, at)
    }

    #[inline(always)]
    fn read_wide<const BACK: bool>(&self, haystack: &[u8], at: usize) -> (Symbol, usize) {
        match BACK {
            false => self.recipe.alphabet.read_wide(haystack, at),
            true => self.recipe.alphabet.read_wide_back(haystack, at),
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

    #[inline(always)]
    fn walk<const BACK: bool, const MODE: u8>(
        &mut self,
        haystack: &[u8],
        bound: usize,
        oracle: Oracle<'_>,
        slots: &mut [Slot],
    ) -> Stop {
        assert!(if BACK { self.at } else { bound } <= haystack.len());
        let short_of_bound = |at: usize| if BACK { at > bound } else { at < bound };
        loop {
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
                if !short_of_bound(at) {
                    break (Entry(0), 0, 0);
                }
                // SAFETY: forwards `at < bound <= len`; backwards `bound < at <= len`.
                let byte = unsafe { *haystack.get_unchecked(at - usize::from(BACK)) };
                let (mut cell, mut width) = (usize::from(self.columns[usize::from(byte)]), 1);
                if cell == usize::from(WIDE) {
                    out_of_line();
                    let (symbol, bytes) = self.read_wide::<BACK>(haystack, at);
                    (cell, width) = (column(symbol), bytes);
                }
                // SAFETY: `offset` is that of a whole row, and `cell` is that of a symbol of
                // the recipe's alphabet, for each of which a row has a cell.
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
        // The position before the last symbol of the loop, and that after it.
        let (mut before, mut after) = (self.at, advance::<BACK>(self.at, width));
        if if BACK { after > bound } else { after < bound } {
            let stop = self.skip::<BACK>(self.state, haystack, after, bound);
            let last = if BACK { stop } else { stop - 1 };
            if haystack[last].is_ascii() || self.recipe.alphabet.unit() == Unit::Byte {
                (before, after) = (if BACK { stop + 1 } else { last }, stop);
            } else if stop != after {
                (before, after) = self.last_wide::<BACK>(haystack, stop);
            }
        }
        if MODE == TAG {
            self.registers[self.table[self.state.cell() + PAYLOAD].0 as usize] = before;
        } else if self.state.is_match() {
            (self.marked, self.mark) = (self.state, before);
        }
        self.at = after;
        Stop::Bound
    }

    /// The two ends of the wide symbol in which a skip stopped, perhaps cut by its bound.
    #[inline(never)]
    fn last_wide<const BACK: bool>(&self, haystack: &[u8], stop: usize) -> (usize, usize) {
        let end = self.recipe.alphabet.align(haystack, stop + usize::from(BACK));
        let start = end - self.recipe.alphabet.read_back(haystack, end).1;
        if BACK { (end, start) } else { (start, end) }
    }
}

/// Has the compiler lay out the calling branch away from the loop.
#[cold]
#[inline(always)]
fn out_of_line() {}

#[inline(always)]
fn advance<const BACK: bool>(at: usize, width: usize) -> usize {
    if BACK { at.wrapping_sub(width) } else { at.wrapping_add(width) }
}

/// The inverse of [`column()`].
#[inline(always)]
fn symbol(column: usize) -> Symbol {
    Symbol((column / size_of::<Entry>() - HEADER) as u16)
}
