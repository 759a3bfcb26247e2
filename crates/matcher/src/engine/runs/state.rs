//! The matches that have been listed and not yet given.

use alloc::boxed::Box;

use super::listing::{Listing, ROOM};

/// What a search for runs has read ahead in one haystack. It knows nothing of empty matches.
#[derive(Default)]
pub struct RunsState {
    /// The end of the last match given. The state holds the matches that follow it.
    pub(super) given: usize,
    /// Taken once runs prove to be close together, so that a new state costs next to nothing.
    pub(super) listing: Option<Box<Listing>>,
    /// The position that the offsets in `listing` count from.
    pub(super) base: usize,
    /// The index in `listing` of the next match.
    pub(super) next: usize,
    /// The matches in `listing`.
    pub(super) count: usize,
    /// The widest gap between two of those that cannot hold an empty match that counts.
    pub(super) gap: usize,
    /// No match starts between those and this position.
    pub(super) resume: usize,
    /// How many runs in a row were near the one before.
    pub(super) near: usize,
    /// The bytes in the last block.
    pub(super) size: usize,
}

impl RunsState {
    /// The next match of an iteration that has gone on from the end of each match, if it is at
    /// hand. It is not empty, and only an empty match right after the last can lie before it.
    #[inline(always)]
    pub fn take_listed(&mut self) -> Option<(usize, usize)> {
        let (start, end) = self.peek().filter(|&(start, _)| start - self.given <= self.gap)?;
        (self.given, self.next) = (end, self.next + 1);
        Some((start, end))
    }

    /// Has [`take_listed`](Self::take_listed) pass no empty match at all, for the block that is listed.
    pub fn keep_adjacent_empty(&mut self) {
        self.gap = 0;
    }

    /// Passes the matches that start before `at`.
    #[inline]
    pub fn skip_to(&mut self, at: usize) {
        while let Some((_, end)) = self.peek().filter(|&(start, _)| start < at) {
            (self.given, self.next) = (end, self.next + 1);
        }
        // An empty match at `at` is still to come.
        self.gap = if self.gap == usize::MAX { usize::MAX } else { 0 };
    }

    /// Passes over all that [`take_listed`](Self::take_listed) would give, if they need no look.
    /// Gives their number and the end of the last.
    #[inline]
    pub fn count_listed(&mut self) -> Option<(usize, usize)> {
        let passed = self.count.checked_sub(self.next + 1).filter(|_| self.gap == usize::MAX)?;
        self.next += passed;
        Some((passed + 1, self.take_listed()?.1))
    }

    /// The end of the match that [`take_listed`](Self::take_listed) would give, or 0.
    #[inline(always)]
    pub fn listed_end(&self) -> usize {
        self.peek().map_or(0, |(_, end)| end)
    }

    /// The next match in the listing.
    #[inline(always)]
    pub(super) fn peek(&self) -> Option<(usize, usize)> {
        let listing = self.listing.as_deref().filter(|_| self.next < self.count)?;
        let (start, end) = (listing.starts[self.next % ROOM], listing.ends[self.next % ROOM]);
        Some((self.base + usize::from(start), self.base + usize::from(end)))
    }
}

impl Drop for RunsState {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(listing) = self.listing.take() {
            listing.give_back();
        }
    }
}
