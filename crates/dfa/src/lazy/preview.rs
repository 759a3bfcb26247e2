//! What an anchored walk would come to, where the table knows all its moves.
//!
//! Most attempts read a few bytes, and take longer to begin and to end than to read them. A preview keeps
//! nothing of the walk, makes no state and asks no look-around. Where it would have to, it does not tell.

#![allow(unsafe_code)]

use core::hint::select_unpredictable;

use super::entry::{Entry, Kind, PAYLOAD, WIDE, column};
use super::spec::Start;
use super::table::{Lazy, NOWHERE};
use super::walk::out_of_line;

/// The outcome of a walk that is over.
#[derive(Clone, Copy, Debug)]
pub struct Preview {
    /// The pattern of its last match, and where that ends.
    pub hit: Option<(usize, usize)>,
    /// How far it has read.
    pub reached: usize,
}

impl Lazy {
    /// The outcome of an anchored walk from `start`, if the table can tell it within `reach` bytes. The DFA
    /// is a forward one, and not tagged.
    #[inline(always)]
    pub fn preview(&mut self, haystack: &[u8], start: usize, reach: usize) -> Option<Preview> {
        let text = &haystack[..haystack.len().min(start + reach)];
        let mut state = self.known_start(haystack, start)?;
        let (mut at, mut marked, mut mark) = (start, Entry(0), NOWHERE);
        loop {
            let (cell, width) = match text.get(at).map(|&byte| self.columns[usize::from(byte)]) {
                Some(cell) if cell != WIDE => (usize::from(cell), 1),
                Some(_) => {
                    out_of_line();
                    let (symbol, width) = self.read_wide::<false>(haystack, at);
                    (column(symbol), width)
                }
                None if at < haystack.len() => return None,
                None => (column(self.spec.alphabet.edge()), 0),
            };
            // SAFETY: `state` is plain, and so the offset of a whole row. `cell` is that of a symbol of the
            // spec's alphabet, for each of which a row has a cell.
            let next = unsafe { *self.table.as_ptr().byte_add(cell).byte_add(state.0 as usize) };
            let (mut before, mut after) = (at, at + width);
            if next.is_plain() && width > 0 {
                state = next;
            } else if next.is(Kind::Loop) && width > 0 {
                (before, after) = self.cross_loop::<false>(state, haystack, at, text.len(), width);
            } else if next.has_row() {
                if next.is_match() {
                    (marked, mark) = (next, at);
                }
                self.book(after - start);
                let pattern = || self.table[marked.cell() + PAYLOAD].0 as usize;
                let hit = (mark != NOWHERE).then(|| (pattern(), mark));
                return Some(Preview { hit, reached: after });
            } else {
                return None;
            }
            mark = select_unpredictable(state.is_match(), before, mark);
            marked = select_unpredictable(state.is_match(), state, marked);
            at = after;
        }
    }

    /// How many of the walks from `base` plus each of `offsets` are known to fail within `reach` bytes of
    /// ASCII, up to the first that is not. Also gives the bytes that those read.
    #[inline(never)]
    pub fn failures(
        &mut self,
        haystack: &[u8],
        (base, offsets): (usize, &[u16]),
        reach: usize,
    ) -> (usize, usize) {
        let (table, mut read) = (self.table.as_ptr(), 0);
        let fails = |offset: &u16| {
            let start = base.wrapping_add(usize::from(*offset));
            let text = haystack.get(start..).and_then(|rest| rest.get(..reach));
            let (Some(text), Some(mut state)) = (text, self.known_start(haystack, start)) else {
                return false;
            };
            for (index, &byte) in text.iter().enumerate() {
                let cell = self.columns[usize::from(byte)];
                // SAFETY: as in `preview`, and the cell of a wide character is the first of a row.
                let next = unsafe { *table.byte_add(cell.into()).byte_add(state.0 as usize) };
                if cell == WIDE || !next.goes_on_unmatched() {
                    read += index + 1;
                    return cell != WIDE && next.is(Kind::Over) && !next.is_match();
                }
                state = next.plain();
            }
            false
        };
        let count = offsets.iter().map(fails).position(|fails| !fails).unwrap_or(offsets.len());
        self.book(read);
        (count, read)
    }

    /// The row in which an anchored walk from `start` begins, if there is one yet.
    #[inline(always)]
    fn known_start(&self, haystack: &[u8], start: usize) -> Option<Entry> {
        let behind = if self.looks_back { self.read::<true>(haystack, start).0.index() } else { 0 };
        Some(self.starts[Start::Anchored as usize * self.width + behind])
            .filter(|row| row.is_plain())
    }
}
