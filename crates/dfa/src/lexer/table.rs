//! The states and moves of a lexer.
//!
//! In `\s+(?!\S)`, a match shows to be the last only when one more symbol has been read. So a state also
//! holds the *shadow*: the match that would have opened at the last symbol, had the open one closed there.
//!
//! The table reads bytes, so that text of mixed widths takes no branch either. Each part of a character
//! has a state of its own, and the character's move is made at its last byte.

use alloc::vec::Vec;

use nerode_nfa::{Alphabet, Answer, Symbol, unfinished_char};
use nerode_parser::Unit;

use super::tokens::{CLOSES, OPENS, PATTERN_SHIFT};
use crate::{Interner, Spec, Stepper, Subset};

/// One cell of the table.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Move {
    /// The offset in bytes of the next row.
    pub(super) row: u32,
    /// How many events it has: none, one or two.
    pub(super) count: u32,
    /// Those, the first in the low half, less the offset of the byte that is read.
    pub(super) events: u64,
}

impl Move {
    const fn to(row: u32) -> Move {
        Move { row, count: 0, events: 0 }
    }

    /// Adds an event that lies `back` bytes before the one that is read, unless it has no flags.
    fn add(&mut self, flags: u32, back: u32) {
        if flags != 0 {
            self.events |= u64::from(flags - back) << (32 * self.count);
            self.count += 1;
        }
    }
}

/// The row of a move that has not been computed. It leads only to itself, as does the next row, which is
/// that of a move in doubt.
pub(super) const UNKNOWN: u32 = 0;
/// The first word of the key of a state inside a character.
const INSIDE: u32 = u32::MAX;

/// A state between two symbols.
#[derive(Clone, Default)]
struct State {
    /// What a new match must know of the last symbol.
    context: u32,
    /// The subset of the open match. It is empty if there is none.
    open: Vec<u32>,
    /// Whether that match has read only one symbol.
    is_new: bool,
    /// The flags with which it would have closed before the last symbol, or 0, and that symbol's bytes.
    closing: u32,
    width: u32,
    shadow: Vec<u32>,
}

impl State {
    fn key(&self) -> Vec<u32> {
        let State { context, ref open, is_new, closing, width, ref shadow } = *self;
        [&[context, is_new.into(), closing, width, open.len() as u32][..], open, shadow].concat()
    }

    fn of(key: &[u32]) -> State {
        let (open, shadow) = key[5..].split_at(key[4] as usize);
        let (open, shadow) = (open.to_vec(), shadow.to_vec());
        State { context: key[0], open, is_new: key[1] != 0, closing: key[2], width: key[3], shadow }
    }
}

/// The moves that have been computed.
#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Whole rows. Every move leads to one of them.
    pub(super) moves: Vec<Move>,
    /// Each byte's cell, in bytes from the start of a row and within it. A byte of a wide character has
    /// one to itself.
    pub(super) columns: [u32; 256],
    /// The cells in a row.
    width: usize,
    /// By the symbol behind, the row in which no match is open.
    idle_rows: Vec<u32>,
    keys: Interner,
    /// By state, the bytes of a character that it has read, the first lowest.
    parts: Vec<u32>,
    stepper: Stepper,
    spec: Spec,
}

impl Table {
    pub(super) fn new(spec: Spec) -> Table {
        let (symbols, decodes) = (spec.nfa.width(), spec.alphabet.unit() == Unit::Char);
        let column = |byte: usize| match byte {
            0x80.. if decodes => symbols + byte - 0x80,
            _ => spec.alphabet.symbol(byte as u32).index(),
        };
        let mut table = Table {
            moves: Vec::new(),
            columns: core::array::from_fn(|byte| (column(byte) * size_of::<Move>()) as u32),
            width: symbols + if decodes { 0x80 } else { 0 },
            idle_rows: vec![UNKNOWN; symbols],
            keys: Interner::default(),
            parts: Vec::new(),
            stepper: Stepper::default(),
            spec,
        };
        table.clear();
        table
    }

    /// Leaves only the two rows that lead to themselves.
    pub(super) fn clear(&mut self) {
        self.moves.clear();
        self.keys.clear();
        self.parts.clear();
        self.idle_rows.fill(UNKNOWN);
        self.row(&[0], 0);
        let doubt = self.row(&[1], 0);
        self.moves[self.width..].fill(Move::to(doubt));
    }

    /// The row of a move in doubt. Those of states lie above it.
    #[inline(always)]
    pub(super) fn doubt(&self) -> u32 {
        (self.width * size_of::<Move>()) as u32
    }

    pub(super) fn alphabet(&self) -> &Alphabet {
        &self.spec.alphabet
    }

    pub(super) fn is_full(&self) -> bool {
        size_of_val(&*self.moves) + self.keys.size() > self.spec.limit.min(i32::MAX as usize)
    }

    /// The index of the move from `row` on `byte`.
    #[inline(always)]
    pub(super) fn cell(&self, row: u32, byte: u8) -> usize {
        (row as usize + self.columns[usize::from(byte)] as usize) / size_of::<Move>()
    }

    fn row(&mut self, key: &[u32], part: u32) -> u32 {
        let (number, is_new) = self.keys.intern(key);
        if is_new {
            self.moves.resize(self.moves.len() + self.width, Move::to(UNKNOWN));
            self.parts.push(part);
        }
        number * self.doubt()
    }

    fn context(&self, behind: Symbol) -> u32 {
        self.spec.nfa.context(behind, [self.spec.nfa.start()].into_iter()).0.into()
    }

    /// The row in which no match is open at `at`.
    pub(super) fn idle(&mut self, haystack: &[u8], at: usize) -> u32 {
        let behind = self.spec.alphabet.read_back(haystack, at).0;
        if self.idle_rows[behind.index()] == UNKNOWN {
            let state = State { context: self.context(behind), ..State::default() };
            self.idle_rows[behind.index()] = self.row(&state.key(), 0);
        }
        self.idle_rows[behind.index()]
    }

    /// Fills in the moves from `row` on `text`.
    pub(super) fn prepare(&mut self, mut row: u32, text: &[u8]) {
        for &byte in text {
            if self.moves[self.cell(row, byte)].row == UNKNOWN {
                self.compute(row, byte);
            }
            row = self.moves[self.cell(row, byte)].row;
        }
    }

    /// The row before the character that `row` is inside, or else itself, and the bytes since.
    fn whole(&self, row: u32) -> (u32, Vec<u8>) {
        let number = row / self.doubt();
        let bytes = self.parts[number as usize].to_le_bytes().into_iter();
        match *self.keys.key(number) {
            [INSIDE, whole, _] => (whole, bytes.take_while(|&byte| byte != 0).collect()),
            _ => (row, Vec::new()),
        }
    }

    /// If no match is open in `row`, how many bytes of a character it has read.
    pub(super) fn idle_bytes(&self, row: u32) -> Option<usize> {
        let (whole, bytes) = self.whole(row);
        (self.keys.key(whole / self.doubt())[4] == 0).then_some(bytes.len())
    }

    /// Fills in the move from `row` on `byte`.
    #[cold]
    pub(super) fn compute(&mut self, row: u32, byte: u8) {
        let (whole, mut bytes) = self.whole(row);
        bytes.push(byte);
        let (cell, alphabet) = (self.cell(row, byte), &self.spec.alphabet);
        if let Some((0, chars)) = unfinished_char(&bytes).filter(|_| alphabet.unit() == Unit::Char)
        {
            let part = bytes.iter().rfold(0, |part, &byte| part << 8 | u32::from(byte));
            // Most of Chinese lies on pages that the pattern cannot tell apart.
            let first = || alphabet.page(*chars.start());
            let kind = match bytes[..] {
                [0xE0..=0xEF, _] => 1 << 24 | first(),
                [0xE1..=0xEC]
                    if chars.clone().step_by(64).all(|other| alphabet.page(other) == first()) =>
                {
                    2 << 24 | first()
                }
                _ => part,
            };
            self.moves[cell] = Move::to(self.row(&[INSIDE, whole, kind], part));
            return;
        }
        let (read, mut found) = (alphabet.read(&bytes, 0), Move::to(self.doubt()));
        let state = State::of(self.keys.key(whole / self.doubt()));
        match (read.1 == bytes.len()).then(|| self.step(state, read, &mut found)).flatten() {
            Some(next) => found.row = self.row(&next.key(), 0),
            None => found = Move::to(self.doubt()),
        }
        self.moves[cell] = found;
        for other in (0x80..0xC0).filter(|_| read.1 > 1) {
            bytes[read.1 - 1] = other;
            if self.spec.alphabet.read(&bytes, 0) == read {
                let cell = self.cell(row, other);
                self.moves[cell] = found;
            }
        }
    }

    /// The state after a symbol of some width, or `None` for a doubt. The events go to `found`.
    fn step(&mut self, from: State, read: (Symbol, usize), found: &mut Move) -> Option<State> {
        let (symbol, width, context) = (read.0, read.1 as u32, self.context(read.0));
        let opens = |subset: &[u32]| if subset.is_empty() { 0 } else { OPENS };
        let mut closing = 0;
        if !from.open.is_empty() {
            let (open, pattern) = self.follow(&from.open, symbol)?;
            closing = pattern.map_or(0, |pattern| pattern << PATTERN_SHIFT | CLOSES);
            if !open.is_empty() {
                let shadow = (closing != 0).then(|| self.begin(from.context, symbol)).flatten();
                let state = State { context, open, ..State::default() };
                return Some(match shadow {
                    Some(shadow) => State { closing, width, shadow, ..state },
                    None => state,
                });
            } else if closing == 0 && from.closing != 0 {
                found.add(from.closing | opens(&from.shadow), from.width + width - 1);
                let shadow = State {
                    context: from.context,
                    open: from.shadow,
                    is_new: true,
                    ..State::default()
                };
                return self.step(shadow, read, found);
            } else if closing == 0 && !from.is_new {
                return None;
            }
        }
        let open = self.begin(from.context, symbol)?;
        found.add(closing | opens(&open), width - 1);
        Some(State { context, is_new: !open.is_empty(), open, ..State::default() })
    }

    /// The subset of a match that opens with `symbol`, as [`follow`](Table::follow) gives it.
    fn begin(&mut self, context: u32, symbol: Symbol) -> Option<Vec<u32>> {
        let (nfa, mut start) = (&self.spec.nfa, Vec::new());
        Subset::write(nfa, Symbol(context as u16), false, &[nfa.start()], &mut start);
        Some(self.follow(&start, symbol)?.0)
    }

    /// The subset after `symbol`, empty if it is over, and the pattern that matched before that symbol.
    /// Gives `None` if that depends on a look-around.
    fn follow(&mut self, from: &[u32], symbol: Symbol) -> Option<(Vec<u32>, Option<u32>)> {
        let (Spec { nfa, preference, .. }, mut next, mut asked) = (&self.spec, Vec::new(), false);
        let ask = &mut |_| {
            asked = true;
            Answer::Unknown
        };
        self.stepper.step(nfa, *preference, Subset(from), symbol, ask, &mut next);
        let pattern = Subset(&next).matched().first().copied();
        if Subset(&next).is_over() {
            next.clear();
        }
        (!asked).then_some((next, pattern))
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let rows = size_of_val(&*self.idle_rows) + size_of_val(&*self.parts);
        let moves = self.moves.capacity() * size_of::<Move>();
        moves + rows + self.keys.memory_usage() + self.stepper.memory_usage()
    }
}
