//! A lazy DFA that goes from one match straight into the next.
//!
//! A tokenizer's matches follow one another every few bytes, so leaving the walk for each costs more
//! than the walk: the branch at its end cannot be predicted. Here the move that ends a match also reads
//! the first symbol of the next, and says in two flags whether a match closes and whether one opens. The
//! position is stored on every move and kept only if the flag says so, which takes no branch.
//!
//! That covers a match that ends where its last thread dies. One that ended earlier, a start that fails
//! after some symbols and a look-around are *doubts*, which the caller settles with an ordinary walk.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_nfa::{Answer, Symbol};
use nerode_parser::Unit;

use crate::{Interner, Spec, Stepper, Subset};

/// The rows of a move that has not been computed, of one that is in doubt, and of one on a byte that
/// begins a wide character, which must be decoded first.
const UNKNOWN: u32 = u32::MAX;
const DOUBT: u32 = u32::MAX - 1;
const WIDE: u32 = u32::MAX - 2;

// An *event* is an offset in the block, these two flags, and above them the pattern of a match that closes.
const OFFSET: u32 = (1 << 14) - 1;
const OPENS: u32 = 1 << 14;
const CLOSES: u32 = 1 << 15;
const PATTERN_SHIFT: u32 = 16;

/// One cell of the table.
#[derive(Clone, Copy, Debug)]
struct Move {
    /// The index of the next row's first cell.
    row: u32,
    /// What happens before the symbol, less its offset. It is 0 if nothing does.
    event: u32,
}

impl Move {
    const fn to(row: u32) -> Move {
        Move { row, event: 0 }
    }
}

/// The matches in a block of text, as events. Each that closes a match follows the one that opened it.
#[derive(Clone, Debug)]
pub struct Tokens {
    events: [u32; Tokens::ROOM],
    /// How many there are. The last closes a match.
    count: usize,
}

impl Tokens {
    const ROOM: usize = 4096;
    /// The most bytes in a block. Each has up to two events, and a place is left to write in vain.
    pub const BLOCK: usize = Tokens::ROOM / 2 - 1;

    /// An empty list.
    pub fn new() -> Box<Tokens> {
        Box::new(Tokens { events: [0; Tokens::ROOM], count: 0 })
    }

    /// Empties it.
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// How many matches there are.
    pub fn matches(&self) -> usize {
        self.events[..self.count].iter().filter(|&&event| event & CLOSES != 0).count()
    }

    /// The place at which no match is left. The first is at 0.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.count
    }

    /// The pattern and the offsets of the match at `place`, which then moves to the next.
    #[inline(always)]
    pub fn next(&self, place: &mut usize) -> (usize, usize, usize) {
        let event = |index: usize| self.events[index % Tokens::ROOM];
        // This is a branch, which is predicted, so that finding the next place waits for no load.
        while event(*place) & CLOSES == 0 {
            *place += 1;
        }
        let (start, end) = (event(place.wrapping_sub(1)), event(*place));
        *place += 1;
        ((end >> PATTERN_SHIFT) as usize, (start & OFFSET) as usize, (end & OFFSET) as usize)
    }

    /// Adds a match that lies in the block.
    pub fn push(&mut self, pattern: usize, start: usize, end: usize) {
        let events =
            [OPENS | start as u32, (pattern as u32) << PATTERN_SHIFT | CLOSES | end as u32];
        self.events[self.count..][..2].copy_from_slice(&events);
        self.count += 2;
    }
}

/// Why a [`Lexer`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It came to the end of the block. A match that is still open there is not listed.
    End,
    /// It has listed all that starts before this position, and cannot tell what starts there.
    Doubt(usize),
    /// Its table was full, and has been emptied.
    Full,
}

/// The lexer of patterns that cannot match the empty string.
#[derive(Clone, Debug)]
pub struct Lexer {
    table: Vec<Move>,
    /// Each byte's symbol. No block holds the edge, so that stands for the first byte of a wide character.
    columns: [u16; 256],
    /// By the symbol behind, the row in which no match is open.
    idle_rows: Vec<u32>,
    /// A state is what a new match must know of the last symbol, and then the subset of the open one.
    keys: Interner,
    stepper: Stepper,
    spec: Spec,
}

impl Lexer {
    /// The most patterns that it can tell apart.
    pub const MAX_PATTERNS: usize = u16::MAX as usize;

    /// Makes an empty table for a plain forward DFA.
    pub fn new(spec: Spec) -> Lexer {
        let alphabet = &spec.alphabet;
        let column = |byte| match alphabet.unit() {
            Unit::Char if byte >= 0x80 => alphabet.edge().0,
            _ => alphabet.symbol(byte as u32).0,
        };
        let (columns, idle_rows) = (core::array::from_fn(column), vec![UNKNOWN; spec.nfa.width()]);
        Lexer {
            table: Vec::new(),
            columns,
            idle_rows,
            keys: Interner::default(),
            stepper: Stepper::default(),
            spec,
        }
    }

    /// Adds to `tokens` the matches from `at` on, in the block of `haystack` from `base` to `end`.
    /// No symbol straddles `at`.
    pub fn run(
        &mut self,
        haystack: &[u8],
        [base, mut at, end]: [usize; 3],
        tokens: &mut Tokens,
    ) -> Halt {
        assert!(end - base <= Tokens::BLOCK && tokens.count <= 2 * (at - base));
        let behind =
            match haystack[..at].last().map(|&byte| Symbol(self.columns[usize::from(byte)])) {
                Some(symbol) if symbol != self.spec.alphabet.edge() => symbol,
                _ => self.spec.alphabet.read_back(haystack, at).0,
            };
        if self.idle_rows[behind.index()] == UNKNOWN {
            self.idle_rows[behind.index()] = self.row(behind, &[]);
        }
        let (first, mut row) = (tokens.count, self.idle_rows[behind.index()]);
        let halt = loop {
            let (stuck, offset) =
                self.walk(&haystack[base..], at - base, end - base, &mut row, tokens);
            at = base + offset;
            if stuck != UNKNOWN {
                break if stuck == DOUBT { Halt::Doubt(at) } else { Halt::End };
            }
            if size_of_val(&*self.table) + self.keys.size() > self.spec.limit.min(WIDE as usize) {
                self.table.clear();
                self.keys.clear();
                self.idle_rows.fill(UNKNOWN);
                break Halt::Full;
            }
            let symbol = self.spec.alphabet.read(haystack, at).0;
            self.table[row as usize + symbol.index()] = self.compute(row, symbol);
        };
        // A match that is still open is not listed, and any doubt is about that one.
        let Some(&last) =
            tokens.events[first..tokens.count].last().filter(|&last| last & OPENS != 0)
        else {
            return halt;
        };
        tokens.count -= usize::from(last & CLOSES == 0);
        if let Halt::Doubt(_) = halt { Halt::Doubt(base + (last & OFFSET) as usize) } else { halt }
    }

    /// The hot loop, over `text` from `at` to `end`. Gives the row of the move that it cannot take, or 0
    /// at the end, and where it stands.
    #[inline(never)]
    fn walk(
        &self,
        text: &[u8],
        mut at: usize,
        end: usize,
        state: &mut u32,
        tokens: &mut Tokens,
    ) -> (u32, usize) {
        let (table, block) = (&self.table[..], &text[..end]);
        let (mut row, mut count) = (*state as usize, tokens.count);
        let mut take = |next: Move, at: usize| {
            tokens.events[count % Tokens::ROOM] = next.event | at as u32;
            count += usize::from(next.event != 0);
            next.row as usize
        };
        let stuck = loop {
            let Some(&byte) = block.get(at) else { break 0 };
            let next = table[row + usize::from(self.columns[usize::from(byte)])];
            if next.row < WIDE {
                (row, at) = (take(next, at), at + 1);
                continue;
            } else if next.row != WIDE {
                break next.row;
            }
            let (symbol, width) = self.spec.alphabet.read_wide(text, at);
            let next = table[row + symbol.index()];
            if next.row >= WIDE {
                break next.row;
            }
            (row, at) = (take(next, at), at + width);
        };
        (*state, tokens.count) = (row as u32, count);
        (stuck, at)
    }

    #[cold]
    fn compute(&mut self, row: u32, symbol: Symbol) -> Move {
        let Lexer { keys, stepper, spec, .. } = self;
        let (nfa, key) = (&*spec.nfa, keys.key(row / spec.nfa.width() as u32));
        let (mut next, mut asked) = (Vec::new(), false);
        let mut step = |from: &[u32], next: &mut Vec<u32>| {
            let ask = &mut |_| {
                asked = true;
                Answer::Unknown
            };
            stepper.step(nfa, spec.preference, Subset(from), symbol, ask, next);
        };
        let (mut found, mut is_open) = (Move::to(DOUBT), key.len() > 1);
        if is_open {
            step(&key[1..], &mut next);
            match *Subset(&next).matched() {
                _ if !Subset(&next).is_over() => {}
                [pattern, ..] => {
                    (found.event, is_open) = (pattern << PATTERN_SHIFT | CLOSES, false)
                }
                [] => return found,
            }
        }
        if !is_open {
            let mut start = Vec::new();
            Subset::write(nfa, Symbol(key[0] as u16), false, &[nfa.start()], &mut start);
            step(&start, &mut next);
            found.event |= if Subset(&next).is_over() { 0 } else { OPENS };
        }
        if asked {
            return Move::to(DOUBT);
        }
        let open = if Subset(&next).is_over() { &[] } else { &next[..] };
        Move { row: self.row(symbol, open), ..found }
    }

    /// The row for the subset of an `open` match, or for none, after the symbol `behind`.
    fn row(&mut self, behind: Symbol, open: &[u32]) -> u32 {
        let nfa = &self.spec.nfa;
        let context = nfa.context(behind, [nfa.start()].into_iter());
        let (number, _) = self.keys.intern(&[&[context.0.into()], open].concat());
        self.table.resize(self.keys.count() * nfa.width(), Move::to(UNKNOWN));
        let row = number as usize * nfa.width();
        self.table[row + nfa.edge().index()] = Move::to(WIDE);
        row as u32
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        let table = self.table.capacity() * size_of::<Move>() + size_of_val(&*self.idle_rows);
        table + self.keys.memory_usage() + self.stepper.memory_usage()
    }
}
