//! Following the path of an earlier walk, eight bytes at a time.
//!
//! The lines of a log begin alike: `Dec 10 06:55:46 host` takes the tagged DFA through the same states as
//! `Dec 11 07:02:47 host`. A *trace* keeps such a path, with the range of bytes that makes each of its
//! moves. A later walk tests its text against those ranges, which needs no load to wait for another, and
//! goes on by the table from the first byte that leaves its range. Every move of a trace is one of the
//! table's, so the walk ends as it would have.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::entry::Entry;

/// The most moves in a trace, and those that are tested at once.
pub(super) const MOVES: usize = u64::BITS as usize;
const WORD: usize = size_of::<u64>();
/// A trace pays if walks follow it for this many moves on average (`grok`, `everyday/captures`).
const BREAK_EVEN: usize = 12;
/// The walks after which a trace is judged, and before the first is taken.
const TRIAL: usize = 16;
/// The walks until the next is taken. Dates change, so even one that pays is replaced. After one that
/// does not, they double up to a number at which trials cost nothing.
const PAYING_PERIOD: usize = 1024;
const LONGEST_PERIOD: usize = 4096;

const HIGH_BITS: u64 = u64::from_le_bytes([0x80; WORD]);

/// A path from a start state, over ASCII.
#[derive(Clone, Debug)]
pub(super) struct Trace {
    /// By move, what brings the lowest byte of its range to 0x80, and the highest to 0x7F. Past the last
    /// move both are 0, which no byte passes.
    from_low: [u8; MOVES],
    from_high: [u8; MOVES],
    /// The row after each number of moves.
    rows: [Entry; MOVES + 1],
    /// Each register that is written, and a bit for each move that writes it.
    writes: Vec<(usize, u64)>,
    moves: usize,
}

impl Trace {
    pub(super) fn new(start: Entry) -> Box<Trace> {
        let (from_low, from_high, rows) = ([0; MOVES], [0; MOVES], [start; MOVES + 1]);
        Box::new(Trace { from_low, from_high, rows, writes: Vec::new(), moves: 0 })
    }

    /// Adds a move on the bytes from `low` to `high`, to a `row` that writes `register`.
    pub(super) fn push(&mut self, [low, high]: [u8; 2], row: Entry, register: usize) {
        (self.from_low[self.moves], self.from_high[self.moves]) = (0x80 - low, 0x7F - high);
        match self.writes.iter_mut().find(|(known, _)| *known == register) {
            Some((_, writers)) => *writers |= 1 << self.moves,
            // Register 0 is never read.
            None => self.writes.extend((register > 0).then_some((register, 1 << self.moves))),
        }
        self.moves += 1;
        self.rows[self.moves] = row;
    }

    /// How many of the moves `text` makes. It leaves out a last part of under a word.
    #[inline(always)]
    fn moves_of(&self, text: &[u8]) -> usize {
        let ranges = self.from_low.as_chunks().0.iter().zip(self.from_high.as_chunks().0);
        let mut moves = 0;
        for (&bytes, (&low, &high)) in text.as_chunks::<WORD>().0.iter().zip(ranges) {
            let [bytes, low, high] = [bytes, low, high].map(u64::from_le_bytes);
            // Only a byte beyond ASCII carries into the next, and it is itself outside its range.
            let outside = (!bytes.wrapping_add(low) | bytes.wrapping_add(high) | bytes) & HIGH_BITS;
            if outside != 0 {
                return moves + outside.trailing_zeros() as usize / 8;
            }
            moves += WORD;
        }
        moves
    }
}

/// The trace of a DFA, if it has one that pays, and when to think again.
#[derive(Clone, Debug)]
pub(super) struct Tracer {
    trace: Option<Box<Trace>>,
    /// The walks until the trace is judged, if it is on trial, or else until a new one is taken.
    countdown: usize,
    is_on_trial: bool,
    period: usize,
    /// The moves that walks have followed in this trial.
    followed: usize,
}

impl Tracer {
    pub(super) const NEW: Tracer =
        Tracer { trace: None, countdown: TRIAL, is_on_trial: false, period: TRIAL, followed: 0 };

    /// Counts a walk, and says whether it is to give a new trace.
    #[inline(always)]
    pub(super) fn is_due(&mut self) -> bool {
        self.countdown -= 1;
        self.countdown == 0 && self.review()
    }

    #[cold]
    fn review(&mut self) -> bool {
        self.is_on_trial = !self.is_on_trial;
        if self.is_on_trial {
            (self.countdown, self.followed) = (TRIAL, 0);
            return true;
        }
        let pays = self.followed >= TRIAL * BREAK_EVEN;
        self.period = if pays { PAYING_PERIOD } else { LONGEST_PERIOD.min(2 * self.period) };
        (self.countdown, self.trace) = (self.period, self.trace.take().filter(|_| pays));
        false
    }

    /// Replaces the trace. It must be dropped when the table is emptied.
    pub(super) fn set(&mut self, trace: Option<Box<Trace>>) {
        self.trace = trace.filter(|trace| trace.moves >= BREAK_EVEN);
    }

    /// Takes a walk that has just begun in `start` along the trace. `text` lies at `at`. Gives the row
    /// and the position that it comes to.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        start: Entry,
        text: &[u8],
        at: usize,
        registers: &mut [usize],
    ) -> Option<(Entry, usize)> {
        let trace = self.trace.as_deref().filter(|trace| trace.rows[0] == start)?;
        let moves = trace.moves_of(text);
        let taken = nerode_simd::below(moves);
        // No state reads a register that has not been written on the way to it.
        for &(register, writers) in &trace.writes {
            registers[register] = at + (writers & taken | 1).ilog2() as usize;
        }
        self.followed = self.followed.wrapping_add(moves);
        Some((trace.rows[moves], at + moves))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.trace.as_ref().map_or(0, |trace| size_of::<Trace>() + size_of_val(&*trace.writes))
    }
}
