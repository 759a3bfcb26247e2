//! The room that a thread needs to search a set that is taken apart. Nothing in it outlasts a search.

use alloc::vec::Vec;
use core::ops::Range;

use super::track::Track;
use crate::prefilter::literals::Hits;
use crate::strategy::costs;

/// What a survey has found out about one rule.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) rule: usize,
    pub(crate) verdict: Verdict,
}

/// What is known of a rule's matches.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// This is the next.
    Match(Range<usize>),
    /// The first has one of these starts.
    StartsIn(Range<usize>),
    /// There is one.
    Somewhere,
    /// The rule must search alone from this position, after a match that ended there or `usize::MAX`.
    Unknown { from: usize, last_end: usize },
}

/// The tracks of all rules. A new search forgets them by taking a new number.
#[derive(Default)]
pub(super) struct Tracks {
    tracks: Vec<Track>,
    search: u64,
    origin: usize,
}

impl Tracks {
    #[inline]
    pub(super) fn get(&mut self, rule: usize) -> &mut Track {
        let track = &mut self.tracks[rule];
        if track.search != self.search {
            *track = Track::new(self.search, self.origin);
        }
        track
    }
}

/// One thread's room.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) hits: Hits,
    pub(super) tracks: Tracks,
    pub(super) findings: Vec<Finding>,
}

impl Scratch {
    /// Begins a search for `rules` rules from `origin`.
    #[inline]
    pub(super) fn begin(&mut self, rules: usize, origin: usize) {
        self.tracks.tracks.resize(rules, Track::default());
        (self.tracks.search, self.tracks.origin) = (self.tracks.search + 1, origin);
    }

    /// Empties the findings, and gives back the memory that a long haystack took.
    #[inline]
    pub(super) fn forget_findings(&mut self) {
        self.findings.clear();
        self.findings.shrink_to(costs::KEPT_FINDINGS.max(2 * self.tracks.tracks.len()));
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let findings = self.findings.capacity() * size_of::<Finding>();
        self.hits.memory_usage() + size_of_val(&*self.tracks.tracks) + findings
    }
}
