//! A small minimal DFA over bytes, built whole, that tells whether a short text has a match.
//!
//! Setting up a walk of the lazy DFA takes as long as reading twenty bytes. This one needs no setting
//! up: threads share it, and every state that settles the answer leads only to itself, so it is tested
//! once in four bytes.
//!
//! With up to ten states, all the moves on one byte fit in a word, and the state is the shift that
//! selects its own. No load then waits for another, and a byte takes one cycle where a table takes four.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_nfa::{Answer, Preference, Symbol, SymbolSet};
use nerode_parser::Unit;
use nerode_runtime::CollectVec;

use crate::{Dfa, DfaId, Interner, Spec, Stepper, Subset};

/// The most states before minimisation and after it.
const MOST_SUBSETS: usize = 128;
const MOST_STATES: usize = 64;
/// The bits of a state in a word of moves, and the states that fit.
const SHIFT_BITS: usize = 6;
const MOST_SHIFTS: usize = u64::BITS as usize / SHIFT_BITS;
/// A state that stays put on this many ASCII bytes is better left to a vector scan than to a table.
const LONG_LOOP: usize = 96;

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "the words are then one load nearer")]
enum Moves {
    /// By byte. A state is its number times [`SHIFT_BITS`].
    Shifts([u64; 256]),
    /// By byte and state.
    Table(Box<[[u8; MOST_STATES]; 256]>),
}

/// Tells whether there is a match.
#[derive(Debug)]
pub struct ByteDfa {
    moves: Moves,
    start: u8,
    /// The states below this lead only to themselves.
    settled: u8,
    /// The bit of each state that accepts at the end, and of each that cannot tell.
    accepting: u64,
    baffled: u64,
    backward: bool,
    loops: bool,
}

impl ByteDfa {
    /// The DFA of `spec`, if it is small. If it is `anchored`, matches begin where the walk does.
    pub fn new(spec: &Spec, anchored: bool) -> Option<ByteDfa> {
        let (dfa, is_whole) = any_match(spec, anchored, MOST_SUBSETS);
        is_whole.then(|| ByteDfa::of(spec, &dfa.minimize()))?
    }

    /// The first few states of the anchored DFA of `spec`: as many as fit in a word, or with `is_wide` in a
    /// table.
    pub fn beginning(spec: &Spec, is_wide: bool) -> Option<ByteDfa> {
        let most = if is_wide { MOST_STATES } else { MOST_SHIFTS };
        ByteDfa::of(spec, &any_match(spec, true, most).0.minimize())
    }

    /// Lays out the states that bytes lead to, in a DFA from [`any_match`].
    fn of(spec: &Spec, dfa: &Dfa) -> Option<ByteDfa> {
        let (edge, baffled) = (dfa.width() - 2, dfa.row(DfaId::START)[dfa.width() - 1]);
        let rows = byte_rows(spec, dfa, baffled);
        let (mut reached, mut is_reached, mut done) = (vec![0], vec![false; rows.len()], 0);
        is_reached[0] = true;
        while let Some(&state) = reached.get(done) {
            for &next in &rows[state] {
                if !core::mem::replace(&mut is_reached[usize::from(next)], true) {
                    reached.push(next.into());
                }
            }
            done += 1;
        }
        let stays = |state: usize, bytes: usize| count(&rows[state][..bytes], state as u8);
        let (mut order, mut live) = (Vec::new(), Vec::new());
        for &state in &reached {
            if stays(state, 256) == 256 { order.push(state) } else { live.push(state) }
        }
        let settled = order.len();
        order.extend_from_slice(&live);
        let shifts = order.len() <= MOST_SHIFTS;
        if order.len() > MOST_STATES || baffled == DfaId::START {
            return None;
        }

        let (scale, mut names) = (if shifts { SHIFT_BITS } else { 1 }, vec![0; rows.len()]);
        let (mut accepting, mut undecided) = (0, 0);
        for (place, &state) in order.iter().enumerate() {
            let (name, id) = (place * scale, DfaId(state as u32));
            names[state] = name as u8;
            accepting |= u64::from(dfa.accepts(id)) << name;
            undecided |= u64::from(dfa.accepts(dfa.row(id)[edge])) << name;
        }
        let next = |state: usize, byte: usize| names[usize::from(rows[state][byte])];
        let moves = if shifts {
            let mut words = [0; 256];
            for &state in &order {
                for (byte, word) in words.iter_mut().enumerate() {
                    *word |= u64::from(next(state, byte)) << names[state];
                }
            }
            Moves::Shifts(words)
        } else {
            let mut table = Box::new([[0; MOST_STATES]; 256]);
            for (byte, column) in table.iter_mut().enumerate() {
                column.iter_mut().zip(&order).for_each(|(cell, &state)| *cell = next(state, byte));
            }
            Moves::Table(table)
        };
        Some(ByteDfa {
            moves,
            start: names[0],
            settled: (settled * scale) as u8,
            accepting,
            baffled: undecided,
            backward: spec.backward,
            loops: live.iter().any(|&state| state != 0 && stays(state, 0x80) >= LONG_LOOP),
        })
    }

    /// Whether it has a state that a vector scan would pass sooner than a table.
    pub fn loops(&self) -> bool {
        self.loops
    }

    /// Whether a byte takes one cycle.
    #[inline]
    pub fn shifts(&self) -> bool {
        matches!(self.moves, Moves::Shifts(_))
    }

    /// Whether `text` has a match. It reads `most` bytes at most, and gives `None` if those do not tell,
    /// must be decoded or need a look-around.
    #[inline(never)]
    pub fn is_match(&self, text: &[u8], most: usize) -> Option<bool> {
        let count = text.len().min(most);
        let state = match &self.moves {
            Moves::Shifts(moves) => self.walk(text, count, |state, byte| {
                moves[usize::from(byte)].wrapping_shr(state as u32)
            }),
            Moves::Table(table) => self.walk(text, count, |state, byte| {
                table[usize::from(byte)][state as usize % MOST_STATES].into()
            }),
        };
        let tells = count == text.len() || state < self.settled.into();
        (tells && self.baffled >> state & 1 == 0).then_some(self.accepting >> state & 1 != 0)
    }

    /// The state after `count` bytes. Only its low bits count until then.
    #[inline(always)]
    fn walk(&self, text: &[u8], count: usize, step: impl Fn(u64, u8) -> u64) -> u64 {
        let (mut state, name) = (u64::from(self.start), |state| state % MOST_STATES as u64);
        let is_settled = |state| name(state) < self.settled.into();
        if self.backward {
            for &byte in text[text.len() - count..].iter().rev() {
                state = step(state, byte);
                if is_settled(state) {
                    break;
                }
            }
            return name(state);
        }
        let (fours, rest) = text[..count].as_chunks::<4>();
        for &[a, b, c, d] in fours {
            state = step(step(step(step(state, a), b), c), d);
            if is_settled(state) {
                return name(state);
            }
        }
        name(rest.iter().fold(state, |state, &byte| step(state, byte)))
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        if let Moves::Table(table) = &self.moves { size_of_val(&**table) } else { 0 }
    }
}

#[inline(never)]
fn count(row: &[u8], state: u8) -> usize {
    row.iter().fold(0, |count, &next| count + usize::from(next == state))
}

/// The DFA of the texts that have a match, and whether it has all its states. What needs a look-around, or
/// more than `most` states, leads to a state that is *baffled*.
///
/// Two more columns keep that apart through minimisation. That of the edge leads to a match from the
/// states that cannot tell at the end of the text, and the last leads to the baffled state.
fn any_match(spec: &Spec, anchored: bool, most: usize) -> (Dfa, bool) {
    let (nfa, mut stepper, mut key) = (spec.nfa(), Stepper::default(), Vec::new());
    let (mut subsets, mut table, mut accepting) = (Interner::default(), Vec::new(), Vec::new());
    let threads = &[nfa.start()][..usize::from(anchored)];
    Subset::write(nfa, nfa.edge(), !anchored, threads, &mut key);
    // One state stands for all subsets that report a match, and one for all that are over.
    subsets.intern(&key);
    let mut special = |word| DfaId(subsets.intern(&[word]).0);
    let (matched, over, baffled) = (special(0), special(1), special(2));
    let (mut is_whole, mut count) = (true, subsets.count());
    while accepting.len() < count {
        let state = DfaId(accepting.len() as u32);
        let from = subsets.key(state.0).to_vec();
        let mut next = |symbol: Symbol| {
            if [matched, over, baffled].contains(&state) {
                return state;
            }
            let mut asked = false;
            let ask = &mut |_| {
                asked = true;
                Answer::Unknown
            };
            stepper.step(nfa, Preference::All, Subset(&from), symbol, ask, &mut key);
            let is_match = !Subset(&key).matched().is_empty();
            if !is_match && Subset(&key).is_over() {
                return over;
            } else if asked || is_match {
                return if asked { baffled } else { matched };
            }
            let next = DfaId(subsets.intern(&key).0);
            is_whole &= next.index() < most;
            if next.index() < most { next } else { baffled }
        };
        for symbol in 0..nfa.width() as u16 {
            table.push(next(Symbol(symbol)));
        }
        let at_end = table.pop().unwrap_or(baffled);
        table.extend_from_slice(&[if at_end == baffled { matched } else { over }, baffled]);
        accepting.push(at_end == matched);
        count = subsets.count().min(most);
    }
    (Dfa::new(nfa.width() + 1, table, accepting), is_whole)
}

/// The moves of each state by byte. Text that must be decoded leads to `baffled`.
///
/// A wide character needs no decoding if all of them lead to one state, which they all then keep.
fn byte_rows(spec: &Spec, dfa: &Dfa, baffled: DfaId) -> Vec<[u8; 256]> {
    let alphabet = &spec.alphabet;
    let mut wide: SymbolSet =
        alphabet.ranges().filter(|range| range.1 >= 0x80).map(|range| range.2).collect();
    if !spec.valid_utf8 && alphabet.unit() == Unit::Char {
        wide.insert(alphabet.invalid());
    }
    let on_wide = |state: DfaId| {
        let mut targets = wide.iter().map(|symbol| dfa.row(state)[symbol.index()]);
        targets.next().filter(|&first| targets.all(|other| other == first))
    };
    let narrow = if alphabet.unit() == Unit::Char { 0x80 } else { 0x100 };
    let symbols: Vec<Symbol> = (0..narrow).map(|byte| alphabet.symbol(byte)).collect_vec();
    let mut rows = Vec::with_capacity(dfa.states().len());
    for state in dfa.states() {
        let high = on_wide(state).filter(|&next| on_wide(next) == Some(next));
        let mut row = [high.unwrap_or(baffled).0 as u8; 256];
        for (cell, symbol) in row.iter_mut().zip(&symbols) {
            *cell = dfa.row(state)[symbol.index()].0 as u8;
        }
        rows.push(row);
    }
    rows
}
