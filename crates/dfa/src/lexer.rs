//! A lazy DFA that goes from one match straight into the next.
//!
//! A tokenizer's matches follow one another every few bytes, so leaving the walk for each costs more
//! than the walk: the branch at its end cannot be predicted. Here the move that ends a match also reads
//! the first symbol of the next, and says in two flags whether a match closes and whether one opens. The
//! position is stored on every move and kept only if the flag says so, which takes no branch.
//!
//! That covers a match that ends where its last thread dies. One that ended earlier, a start that fails
//! after some symbols and a look-around are *doubts*, which the caller settles with an ordinary walk.

use nerode_nfa::{Answer, Symbol};
use nerode_parser::Unit;

use crate::{Interner, Spec, Stepper, Subset};

/// The rows of a move that has not been computed, and of one that is in doubt.
const UNKNOWN: u32 = u32::MAX;
const DOUBT: u32 = u32::MAX - 1;
/// The column of a byte that begins a wide character.
const WIDE: u16 = u16::MAX;

/// One cell of the table.
#[derive(Clone, Copy, Debug)]
struct Move {
    /// The index of the next row's first cell.
    row: u32,
    /// 1 if a match starts with the symbol, and if one ends before it.
    opens: u8,
    closes: u8,
    /// The pattern of the latter.
    pattern: u16,
}

impl Move {
    const fn to(row: u32) -> Move {
        Move { row, opens: 0, closes: 0, pattern: 0 }
    }
}

/// The matches in a block of text, by their offsets in it.
#[derive(Clone, Debug)]
pub struct Tokens {
    starts: [u16; Tokens::ROOM],
    /// Each end with its pattern.
    ends: [[u16; 2]; Tokens::ROOM],
    count: usize,
}

impl Tokens {
    const ROOM: usize = 2048;
    /// The most bytes in a block. Each match has one, and a place is left to write in vain.
    pub const BLOCK: usize = Tokens::ROOM - 1;

    /// An empty list.
    pub fn new() -> Box<Tokens> {
        Box::new(Tokens { starts: [0; Tokens::ROOM], ends: [[0; 2]; Tokens::ROOM], count: 0 })
    }

    /// Empties it.
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// How many matches there are.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The pattern, the start and the end of one of them.
    #[inline(always)]
    pub fn get(&self, index: usize) -> (usize, usize, usize) {
        let [end, pattern] = self.ends[index % Tokens::ROOM];
        (pattern.into(), self.starts[index % Tokens::ROOM].into(), end.into())
    }

    /// Adds a match that lies in the block.
    pub fn push(&mut self, pattern: usize, start: usize, end: usize) {
        (self.starts[self.count], self.ends[self.count]) =
            (start as u16, [end as u16, pattern as u16]);
        self.count += 1;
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
    /// Each byte's symbol.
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
            Unit::Char if byte >= 0x80 => WIDE,
            _ => alphabet.symbol(byte as u32).0,
        };
        let (columns, idle_rows) = (std::array::from_fn(column), vec![UNKNOWN; spec.nfa.width()]);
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
        assert!(end - base <= Tokens::BLOCK && tokens.count <= at - base);
        let behind = match haystack[..at].last().map(|&byte| self.columns[usize::from(byte)]) {
            Some(symbol) if symbol != WIDE => Symbol(symbol),
            _ => self.spec.alphabet.read_back(haystack, at).0,
        };
        if self.idle_rows[behind.index()] == UNKNOWN {
            self.idle_rows[behind.index()] = self.row(behind, &[]);
        }
        let (mut row, mut opened) = (self.idle_rows[behind.index()], tokens.count);
        let (block, mut closed) = (&haystack[..end], tokens.count);
        let halt = 'block: loop {
            let (table, alphabet) = (&self.table[..], &*self.spec.alphabet);
            let (symbol, stuck) = loop {
                let Some(&byte) = block.get(at) else { break 'block Halt::End };
                let (mut symbol, mut width) = (Symbol(self.columns[usize::from(byte)]), 1);
                if symbol == Symbol(WIDE) {
                    (symbol, width) = alphabet.read_wide(haystack, at);
                }
                let Move { row: next, opens, closes, pattern } =
                    table[row as usize + symbol.index()];
                if next >= DOUBT {
                    break (symbol, next);
                }
                let offset = (at - base) as u16;
                tokens.starts[opened % Tokens::ROOM] = offset;
                tokens.ends[closed % Tokens::ROOM] = [offset, pattern];
                (opened, closed) = (opened + usize::from(opens), closed + usize::from(closes));
                (row, at) = (next, at + width);
            };
            if stuck == DOUBT {
                break Halt::Doubt(if opened > closed {
                    base + usize::from(tokens.starts[closed])
                } else {
                    at
                });
            }
            if size_of_val(table) + self.keys.size() > self.spec.limit.min(u32::MAX as usize) {
                self.table.clear();
                self.keys.clear();
                self.idle_rows.fill(UNKNOWN);
                break Halt::Full;
            }
            self.table[row as usize + symbol.index()] = self.compute(row, symbol);
        };
        tokens.count = closed;
        halt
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
                    (found.closes, found.pattern, is_open) = (1, pattern as u16, false)
                }
                [] => return found,
            }
        }
        if !is_open {
            let mut start = Vec::new();
            Subset::write(nfa, Symbol(key[0] as u16), false, &[nfa.start()], &mut start);
            step(&start, &mut next);
            found.opens = u8::from(!Subset(&next).is_over());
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
        number * nfa.width() as u32
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        let table = self.table.capacity() * size_of::<Move>() + size_of_val(&*self.idle_rows);
        table + self.keys.memory_usage() + self.stepper.memory_usage()
    }
}
