//! How far the search for one rule has come in one haystack.

use core::ops::Range;

use super::member::Member;
use crate::hit::Outcome;
use crate::strategy::costs;
use crate::strategy::cursor::Cursor;

/// The progress of one rule from trigger to trigger.
#[derive(Clone, Copy, Default)]
pub(super) struct Track {
    /// The search that this belongs to.
    pub(super) search: u64,
    /// Every start before this has been tried, or ruled out.
    pub(super) from: usize,
    /// Where the last match ended, or `usize::MAX`.
    pub(super) last_end: usize,
    /// How far the last walk that failed has read.
    pub(super) read_to: usize,
    /// The bytes that walks have read past their matches.
    pub(super) overrun: usize,
    /// Whether further triggers have nothing to add.
    pub(super) is_settled: bool,
}

impl Track {
    pub(super) fn new(search: u64, from: usize) -> Track {
        Track { search, from, last_end: usize::MAX, ..Track::default() }
    }

    /// Those `starts` that are new and lie `before` a position, for the next walk.
    ///
    /// From each `a` of a long line, `a.*z` would read to the end. So if the starts lie in text that the
    /// last walk has read, this one takes all the starts in that text. No byte is then read thrice.
    #[inline]
    pub(super) fn new_starts(
        &mut self,
        member: &Member,
        haystack: &[u8],
        starts: Range<usize>,
        before: usize,
    ) -> Option<Range<usize>> {
        let (facts, utf8) = (&member.strategy.facts, member.strategy.automata.semantics.utf8);
        let start = Cursor::new(haystack, starts.start.max(self.from), utf8).from;
        let end = if self.read_to > start + costs::SHORT_READ {
            starts.end.max(self.read_to)
        } else {
            starts.end
        };
        let last_start =
            if facts.at_text_start { 0 } else { haystack.len().checked_sub(facts.min_len)? };
        // Later triggers have no earlier starts.
        self.is_settled |= start > last_start;
        let starts = start..end.min(before).min(last_start + 1);
        (!starts.is_empty()).then_some(starts)
    }

    /// Takes note of the `outcome` of a walk from `starts`.
    #[inline]
    pub(super) fn tried(&mut self, starts: &Range<usize>, outcome: Outcome) {
        if outcome.hit.is_none() {
            (self.from, self.read_to) = (starts.end, outcome.reached);
        }
    }
}
