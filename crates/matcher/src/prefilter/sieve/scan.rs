//! Goes through a haystack from mark to mark, a block at a time.

use alloc::string::String;

use nerode_parser::Expr;
use nerode_simd::{Cpu, Level, Strip};

use super::block::{MOST_BYTES, Markers};
use super::program::Program;
use super::relax::Relaxed;
use crate::classify::past_trailing;

/// The bytes in the first block of a haystack, which are the fewest that fill a strip.
const FIRST_BYTES: usize = Strip::BITS;
/// Each later block is so many times as long, so a search that ends early has read little ahead.
const GROWTH: usize = 4;

/// The cycles that it takes to fetch a byte, and then the passes over it for each class, for each operation
/// and for telling characters apart, in tests of a class (`everyday/extract`).
const FETCHING: f32 = 0.08;
const CLASS: f32 = 1.5;
const OPERATION: f32 = 0.4;
const DECODING: f32 = 5.0;
/// The span over which its pace is kept as a whole number, so that booking a hit takes no division.
const PACE_CYCLES: usize = 64;

/// A filter that passes every position where a match starts, and few others.
#[derive(Debug)]
pub struct Sieve {
    pub(super) program: Program,
    /// A guess at the cycles that it spends on a byte of text.
    pub cost: f32,
    /// The same as the bytes that it reads in [`PACE_CYCLES`] cycles.
    pace: usize,
    /// Whether a part of the pattern was left out, so that many marks may be false.
    pub is_rough: bool,
}

/// The marks of the current block, and the room to compute them.
#[derive(Debug, Default)]
pub struct SieveState {
    /// The position of the block's first byte.
    base: usize,
    /// The bytes in the last block read, or 0 in a new haystack.
    size: usize,
    marks: Markers,
}

impl SieveState {
    /// Forgets the haystack.
    #[inline]
    pub fn reset(&mut self) {
        (self.size, self.marks.len) = (0, 0);
    }

    /// The bytes on the heap.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.marks.memory_usage()
    }
}

impl Sieve {
    /// The sieve for a set of patterns, unless it would pass nearly every position.
    pub fn new(patterns: &[Expr]) -> Option<Sieve> {
        Sieve::with_level(patterns, Level::detect())
    }

    pub(super) fn with_level(patterns: &[Expr], level: Level) -> Option<Sieve> {
        let cpu = Cpu::new(level);
        let relaxed = Relaxed::new(patterns, cpu.level())?;
        let (is_rough, program) = (relaxed.is_rough, Program::new(relaxed, cpu)?);
        let passes = CLASS * program.classifier.classes().len() as f32
            + OPERATION * program.ops.len() as f32
            + if program.decode { DECODING } else { 0.0 };
        let cost = FETCHING + passes * cpu.level().costs().class;
        Some(Sieve { program, cost, pace: (PACE_CYCLES as f32 / cost) as usize, is_rough })
    }

    /// A guess at the bytes that it reads in so many `cycles`.
    #[inline(always)]
    pub fn bytes_in(&self, cycles: usize) -> usize {
        self.pace * cycles / PACE_CYCLES
    }

    /// The first position from `from` to `hay.len()` where a match may start. It begins no block from
    /// `end` on, and gives that block's position instead.
    ///
    /// `state` must have been reset since it last served another haystack or another sieve.
    #[inline]
    pub fn next(
        &self,
        state: &mut SieveState,
        hay: &[u8],
        from: usize,
        end: usize,
    ) -> Option<usize> {
        match state.marks.first_from(from.wrapping_sub(state.base)) {
            Some(offset) => Some(state.base + offset),
            None => self.read_on(state, hay, from, end),
        }
    }

    #[inline(never)]
    fn read_on(
        &self,
        state: &mut SieveState,
        hay: &[u8],
        mut from: usize,
        end: usize,
    ) -> Option<usize> {
        loop {
            if from.wrapping_sub(state.base) < state.marks.len {
                from = state.base + state.marks.len;
            }
            if from > hay.len() {
                return None;
            } else if from >= end {
                return Some(from);
            }
            if self.program.decode {
                // Such a match begins with a whole character, and so must a block.
                from = Some(past_trailing(hay, from)).filter(|&from| from < hay.len())?;
            }
            state.base = from;
            state.size =
                (GROWTH * state.size).min(end.saturating_sub(from) / FIRST_BYTES * FIRST_BYTES);
            state.size = state.size.clamp(FIRST_BYTES, MOST_BYTES);
            state.marks.fill(&self.program, &hay[from..], state.size);
            if let Some(offset) = state.marks.first_from(0) {
                return Some(from + offset);
            }
        }
    }

    /// What the sieve does, in plain words.
    #[inline]
    pub fn describe(&self) -> String {
        let count =
            |n: usize, one: &str, many: &str| format!("{n} {}", if n == 1 { one } else { many });
        format!(
            "a bit-parallel sieve of {} and {} marks where a match may start",
            count(self.program.classifier.classes().len(), "class", "classes"),
            count(self.program.ops.len(), "operation", "operations"),
        )
    }

    /// The bytes on the heap.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.program.classifier.memory_usage() + size_of_val(&self.program.ops[..])
    }
}
