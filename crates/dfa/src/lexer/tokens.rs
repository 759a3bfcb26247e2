//! The list of matches that a lexer writes.

use alloc::boxed::Box;

// An *event* is an offset in the block, these two flags, and above them the pattern of a match that closes.
pub(super) const OFFSET: u32 = (1 << 14) - 1;
pub(super) const OPENS: u32 = 1 << 14;
pub(super) const CLOSES: u32 = 1 << 15;
pub(super) const PATTERN_SHIFT: u32 = 16;

/// The matches in a block of text, as events. Each that closes a match follows the one that opened it.
#[derive(Clone, Debug)]
pub struct Tokens {
    pub(super) events: [u32; Tokens::ROOM],
    /// How many there are. Between two walks, the last closes a match.
    pub(super) count: usize,
}

/// The pattern and the offsets of a match.
type Token = (usize, usize, usize);

#[inline(always)]
fn token(start: u32, end: u32) -> Token {
    ((end >> PATTERN_SHIFT) as usize, (start & OFFSET) as usize, (end & OFFSET) as usize)
}

impl Tokens {
    pub(super) const ROOM: usize = 8192;
    /// The most bytes in a block. Each has up to two events, and a few places are left to write in vain.
    pub const BLOCK: usize = Tokens::ROOM / 2 - 8;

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
        let closing = self.events[..self.count].iter().map(|event| event & CLOSES);
        (closing.sum::<u32>() / CLOSES) as usize
    }

    /// The place at which no match is left. The first is at 0.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.count
    }

    /// The offset at which the last match ends.
    pub fn last_end(&self) -> Option<usize> {
        self.events[..self.count].last().map(|event| (event & OFFSET) as usize)
    }

    /// The pattern and the offsets of the match at `place`, which then moves to the next.
    #[inline(always)]
    pub fn next(&self, place: &mut usize) -> Token {
        let (event, mut at) = (|index: usize| self.events[index % Tokens::ROOM], *place);
        // This is a branch, which is predicted, so that finding the next place waits for no load.
        while event(at) & CLOSES == 0 {
            at += 1;
        }
        *place = at + 1;
        token(event(at.wrapping_sub(1)), event(at))
    }

    /// All that [`next`](Tokens::next) would give from `place` on.
    #[inline(always)]
    pub fn rest(&self, place: usize) -> impl Iterator<Item = Token> {
        let pairs = self.events[place.saturating_sub(1)..self.count].windows(2);
        pairs.filter(|pair| pair[1] & CLOSES != 0).map(|pair| token(pair[0], pair[1]))
    }

    /// Adds a match that lies in the block.
    #[inline]
    pub fn push(&mut self, pattern: usize, start: usize, end: usize) {
        self.extend(&[
            OPENS | start as u32,
            (pattern as u32) << PATTERN_SHIFT | CLOSES | end as u32,
        ]);
    }

    #[inline]
    pub(super) fn extend(&mut self, events: &[u32]) {
        self.events[self.count..][..events.len()].copy_from_slice(events);
        self.count += events.len();
    }

    /// The offset of the last event from `place` on, if that opens a match.
    pub(super) fn last_opening(&self, place: usize) -> Option<usize> {
        let last = self.events[place..self.count].last().filter(|&last| last & OPENS != 0)?;
        Some((last & OFFSET) as usize)
    }

    /// Drops the events after the last match.
    pub(super) fn trim(&mut self) {
        let last = self.events[..self.count].iter().rposition(|event| event & CLOSES != 0);
        self.count = last.map_or(0, |last| last + 1);
    }
}
