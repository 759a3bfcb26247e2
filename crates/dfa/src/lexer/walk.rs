//! The walk of a lexer through one block.

use super::lanes::{Joined, Lanes};
use super::table::{Table, UNKNOWN};
use super::tokens::Tokens;
use crate::Spec;

/// The bytes that are walked between two tries to join a lane.
const HOP: usize = 16;
/// Lanes are walked if the last block was not interrupted more often than this. One that meets an unknown
/// move or a doubt is lost from there on.
const FEW_INTERRUPTIONS: usize = 3;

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
    table: Table,
    lanes: Lanes,
    /// The fewest bytes in a block that is walked in lanes.
    lanes_from: usize,
    /// The unknown moves and the doubts in this block.
    interruptions: usize,
}

impl Lexer {
    /// The most patterns that it can tell apart.
    pub const MAX_PATTERNS: usize = u16::MAX as usize;

    /// Makes an empty table for a plain forward DFA. Blocks of `lanes_from` bytes or more are walked in
    /// several parts at once.
    pub fn new(spec: Spec, lanes_from: usize) -> Lexer {
        Lexer { table: Table::new(spec), lanes: Lanes::default(), lanes_from, interruptions: 0 }
    }

    /// Adds to `tokens` the matches from `at` on, in the block of `haystack` from `base` to `end`.
    /// No symbol straddles `at`, and the first call for a block has `base` for it.
    pub fn run(
        &mut self,
        haystack: &[u8],
        [base, at, end]: [usize; 3],
        tokens: &mut Tokens,
    ) -> Halt {
        assert!(end - base <= Tokens::BLOCK);
        if at == base {
            self.lanes.clear();
            let was_smooth = core::mem::take(&mut self.interruptions) <= FEW_INTERRUPTIONS;
            if was_smooth && !self.table.is_full() && end - base >= self.lanes_from {
                self.lanes.walk(&mut self.table, haystack, base, end);
            }
        }
        let (block, first) = (&haystack[base..end], tokens.count);
        let (mut row, mut offset) = (self.table.idle(haystack, at), at - base);
        let halt = loop {
            let lane = self.lanes.next_start(offset);
            let bound = lane.map_or(block.len(), |start| block.len().min(start.max(offset) + HOP));
            let stuck = walk(&self.table, &block[..bound], &mut offset, &mut row, tokens);
            self.interruptions += usize::from(stuck.is_some());
            match stuck {
                None if bound == block.len() => break Halt::End,
                None => {
                    let opening = tokens.last_opening(first);
                    let joined = opening.and_then(|opening| self.lanes.join(&self.table, opening));
                    if let Some(Joined { events, offset: end, row: last }) = joined {
                        tokens.extend(events);
                        (offset, row) =
                            (end, last.unwrap_or_else(|| self.table.idle(haystack, base + end)));
                    }
                }
                Some(UNKNOWN) if self.table.is_full() => {
                    self.table.clear();
                    self.lanes.clear();
                    break Halt::Full;
                }
                Some(UNKNOWN) => self.table.compute(row, block[offset]),
                Some(_) => {
                    // If a match is open, the doubt is about that one.
                    let idle = self.table.idle_bytes(row).map(|bytes| offset - bytes);
                    break Halt::Doubt(
                        idle.or(tokens.last_opening(first)).map_or(at, |start| base + start),
                    );
                }
            }
        };
        tokens.trim();
        halt
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.table.memory_usage() + self.lanes.memory_usage()
    }
}

/// Walks `text` from `offset` on. If a move is unknown or in doubt, it stops before that and gives its row.
#[inline(never)]
fn walk(
    table: &Table,
    text: &[u8],
    offset: &mut usize,
    state: &mut u32,
    tokens: &mut Tokens,
) -> Option<u32> {
    let (mut at, mut row, mut count, doubt) = (*offset, *state, tokens.count, table.doubt());
    let stuck = loop {
        let Some(&byte) = text.get(at) else { break None };
        let next = table.moves[table.cell(row, byte)];
        if next.row <= doubt {
            break Some(next.row);
        }
        let events =
            [next.events as u32, (next.events >> 32) as u32].map(|event| event + at as u32);
        tokens.events[count..count + 2].copy_from_slice(&events);
        (at, row, count) = (at + 1, next.row, count + next.count as usize);
    };
    (*offset, *state, tokens.count) = (at, row, count);
    stuck
}
