//! Following the path of an earlier walk, eight bytes at a time.
//!
//! The lines of a log begin alike: `Dec 10 06:55:46 host` takes the tagged DFA through the same states as
//! `Dec 11 07:02:47 host`. A *trace* keeps such a path, with the range of bytes that makes each of its
//! moves. A later walk tests its text against those ranges, which needs no load to wait for another, and
//! goes on by the table from the first byte that leaves its range. Every move of a trace is one of the
//! table's, so the walk ends as it would have.

use alloc::boxed::Box;

use super::entry::Entry;

/// The most moves in a trace, and those that are tested at once.
pub(super) const MOVES: usize = u64::BITS as usize;
const WORD: usize = size_of::<u64>();
/// The most registers that it writes.
const REGISTERS: usize = 16;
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
    writes: [(u32, u64); REGISTERS],
    registers: usize,
    moves: usize,
}

impl Trace {
    pub(super) const fn new(start: Entry) -> Trace {
        let (from_low, from_high, rows) = ([0; MOVES], [0; MOVES], [start; MOVES + 1]);
        Trace { from_low, from_high, rows, writes: [(0, 0); REGISTERS], registers: 0, moves: 0 }
    }

    /// Adds a move on the bytes from `low` to `high`, to a `row` that writes `register`. Says whether
    /// there was room.
    pub(super) fn push(&mut self, [low, high]: [u8; 2], row: Entry, register: u32) -> bool {
        // Register 0 is never read.
        if register > 0 {
            let known = self.writes[..self.registers].iter().position(|write| write.0 == register);
            let place = known.unwrap_or(self.registers);
            let Some(write) = self.writes.get_mut(place) else { return false };
            (*write, self.registers) =
                ((register, write.1 | 1 << self.moves), self.registers.max(place + 1));
        }
        (self.from_low[self.moves], self.from_high[self.moves]) = (0x80 - low, 0x7F - high);
        self.moves += 1;
        self.rows[self.moves] = row;
        true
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

/// The trace of a tagged DFA, and when to think again.
#[derive(Clone, Debug)]
pub(super) struct Tracer {
    /// The row that the trace starts in, if it is to be followed.
    start: Entry,
    trace: Option<Box<Trace>>,
    /// The walks until the trace is judged, if it is on trial, or else until a new one is taken.
    countdown: usize,
    is_on_trial: bool,
    period: usize,
    /// The moves that walks have followed in this trial.
    followed: usize,
}

impl Tracer {
    pub(super) fn new(is_tagged: bool) -> Tracer {
        let trace = is_tagged.then(|| Box::new(Trace::new(Entry::UNKNOWN)));
        Tracer {
            start: Entry::UNKNOWN,
            trace,
            countdown: TRIAL,
            is_on_trial: false,
            period: TRIAL,
            followed: 0,
        }
    }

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
        (self.countdown, self.start) =
            (self.period, if pays { self.start } else { Entry::UNKNOWN });
        false
    }

    /// Replaces the trace, if the new one is long enough to pay.
    pub(super) fn set(&mut self, new: Trace) {
        if let Some(trace) = self.trace.as_deref_mut().filter(|_| new.moves >= BREAK_EVEN) {
            (self.start, *trace) = (new.rows[0], new);
        }
    }

    /// Drops the trace, as one must when the table is emptied.
    pub(super) fn forget(&mut self) {
        self.start = Entry::UNKNOWN;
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
        let trace = self.trace.as_deref().filter(|_| self.start == start)?;
        let moves = trace.moves_of(text);
        let taken = nerode_simd::below(moves);
        // No state reads a register that has not been written on the way to it.
        for &(register, writers) in trace.writes.iter().take(trace.registers) {
            registers[register as usize] = at + (writers & taken | 1).ilog2() as usize;
        }
        self.followed = self.followed.wrapping_add(moves);
        Some((trace.rows[moves], at + moves))
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        self.trace.as_deref().map_or(0, size_of_val)
    }
}
