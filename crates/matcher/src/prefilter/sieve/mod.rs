//! Marks where a match may start, for patterns that have no rare literal to look for.
//!
//! The pattern is evaluated on all positions of a block at once, one bit a position, as in Parabix
//! (Cameron and others, 2014), but from right to left. Each class is a stream of bits. A *marker*
//! stream holds the positions from which the rest of the pattern matches:
//!
//! ```text
//! text       a 12x 3 x
//! x          ....1...1
//! \dx        ...1.....    shift by one, and keep the digits
//! \d+x       ..11.....    spread through the run of digits, by one addition
//! ```
//!
//! The marks need only include the true starts, because an automaton checks each. So whatever is
//! unknown counts as a match: the text around the block, and all of a pattern that is past a budget.
//!
//! [`outline`] cuts the pattern down, [`program`] turns it into operations on streams, and
//! [`block`] runs them.

mod block;
mod extent;
mod outline;
mod palette;
mod program;
#[cfg(test)]
mod tests;

use nerode_parser::Expr;
use nerode_simd::{Level, Runner};

use crate::classify::past_trailing;
use block::{Fill, Marks};
use outline::Outline;
use program::Program;

/// The bytes in the first block of a haystack. Each later one has four times as many, up to
/// [`block::MOST_BYTES`], so a search that ends early has read little ahead.
const FIRST_BYTES: usize = 512;

/// A filter that passes every position where a match starts, and few others.
#[derive(Debug)]
pub struct Sieve {
    program: Program,
    runner: Runner,
}

/// The marks of the current block, and the room to compute them.
#[derive(Debug, Default)]
pub struct SieveState {
    /// The position of the block's first byte.
    base: usize,
    /// The bytes in the last block read, or 0 in a new haystack.
    size: usize,
    marks: Marks,
}

impl SieveState {
    /// Forgets the haystack.
    #[inline]
    pub fn reset(&mut self) {
        (self.size, self.marks.len) = (0, 0);
    }

    /// The bytes on the heap.
    pub fn memory_usage(&self) -> usize {
        self.marks.memory_usage()
    }
}

impl Sieve {
    /// The sieve for a set of patterns, unless it would pass nearly every position.
    pub fn new(patterns: &[Expr]) -> Option<Sieve> {
        Sieve::with_level(patterns, Level::detect())
    }

    fn with_level(patterns: &[Expr], level: Level) -> Option<Sieve> {
        let program = Program::new(Outline::new(patterns, level)?)?;
        Some(Sieve { program, runner: Runner::new(level) })
    }

    /// The first position from `from` to `hay.len()` where a match may start.
    ///
    /// `state` must have been reset since it last served another haystack or another sieve.
    #[inline]
    pub fn next(&self, state: &mut SieveState, hay: &[u8], from: usize) -> Option<usize> {
        match state.marks.first_from(from.wrapping_sub(state.base)) {
            Some(offset) => Some(state.base + offset),
            None => self.read_on(state, hay, from),
        }
    }

    #[inline(never)]
    fn read_on(&self, state: &mut SieveState, hay: &[u8], mut from: usize) -> Option<usize> {
        loop {
            if from.wrapping_sub(state.base) < state.marks.len {
                from = state.base + state.marks.len;
            }
            if from > hay.len() {
                return None;
            }
            if self.program.decode {
                // Such a match begins with a whole character, and so must a block.
                from = Some(past_trailing(hay, from)).filter(|&from| from < hay.len())?;
            }
            state.base = from;
            state.size = (4 * state.size).clamp(FIRST_BYTES, block::MOST_BYTES);
            let (program, marks) = (&self.program, &mut state.marks);
            self.runner.run(Fill { program, marks, text: &hay[from..], size: state.size });
            if let Some(offset) = state.marks.first_from(0) {
                return Some(from + offset);
            }
        }
    }

    /// What the sieve does, in plain words.
    pub fn describe(&self) -> String {
        let count =
            |n: usize, one: &str, many: &str| format!("{n} {}", if n == 1 { one } else { many });
        format!(
            "a bit-parallel sieve of {} and {} marks where a match may start",
            count(self.program.classes.len(), "class", "classes"),
            count(self.program.ops.len(), "operation", "operations"),
        )
    }

    /// The bytes on the heap.
    pub fn memory_usage(&self) -> usize {
        let Program { classes, ops, .. } = &self.program;
        let tables: usize = classes.iter().map(|class| class.memory_usage()).sum();
        size_of_val(&classes[..]) + size_of_val(&ops[..]) + tables
    }
}
