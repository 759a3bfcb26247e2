//! A compiled pattern or set, searching bytes. Both flavours of the public types wrap this.
//!
//! It adds to the matcher what the matcher does not know: the patterns' text, the names of their
//! groups, and `\K`. Each `\K` is a hidden empty group, so a pattern that has one finds its
//! matches by way of captures and moves the start to the last such group passed.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::panic::{RefUnwindSafe, UnwindSafe};

use nerode_matcher::{Each, Hit, Matcher, Matches, Search};

use crate::groups::{CaptureLocations, Groups};

/// A compiled pattern or set. Clones share everything.
#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub matcher: Arc<Matcher>,
    about: Arc<About>,
    /// Whether any pattern has a `\K`.
    pub moves_start: bool,
}

#[derive(Debug)]
struct About {
    sources: Vec<String>,
    groups: Vec<Groups>,
    /// The most groups of any pattern, hidden ones included.
    widest: usize,
    stream_limit: usize,
}

/// Where a match must lie.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// At or after the offset.
    From(usize),
    /// Starting at the offset.
    At(usize),
    /// Over the whole haystack.
    Whole,
}

impl Compiled {
    pub fn new(
        matcher: Matcher,
        sources: Vec<String>,
        groups: Vec<Groups>,
        stream_limit: usize,
    ) -> Compiled {
        let moves_start = groups.iter().any(Groups::moves_start);
        let widest = groups.iter().fold(1, |widest, groups| groups.width().max(widest));
        let about = Arc::new(About { sources, groups, widest, stream_limit });
        Compiled { matcher: Arc::new(matcher), about, moves_start }
    }

    #[inline]
    pub fn sources(&self) -> &[String] {
        &self.about.sources
    }

    #[inline]
    pub fn groups(&self, pattern: usize) -> &Groups {
        &self.about.groups[pattern]
    }

    pub fn stream_limit(&self) -> usize {
        self.about.stream_limit
    }

    /// Room for the groups of any of the patterns.
    #[inline]
    pub fn locations(&self) -> CaptureLocations {
        CaptureLocations::new(self.about.widest, self.about.groups.first().map_or(0, Groups::len))
    }

    #[inline]
    pub fn find(&self, haystack: &[u8], place: Place) -> Option<Hit> {
        if self.moves_start {
            return self.find_by_captures(haystack, place);
        }
        match place {
            Place::From(at) => self.matcher.find(haystack, at),
            Place::At(at) => self.matcher.anchored(haystack, at, &mut []),
            Place::Whole => self.matcher.whole(haystack, &mut []),
        }
    }

    #[cold]
    fn find_by_captures(&self, haystack: &[u8], place: Place) -> Option<Hit> {
        self.captures(haystack, place, &mut self.locations())
    }

    /// Finds a match and its groups. Without a match, no group is left set.
    #[inline]
    pub fn captures(
        &self,
        haystack: &[u8],
        place: Place,
        into: &mut CaptureLocations,
    ) -> Option<Hit> {
        let slots = into.slots_mut();
        let hit = match place {
            Place::From(at) => self.matcher.captures(haystack, at, slots),
            Place::At(at) => self.matcher.anchored(haystack, at, slots),
            Place::Whole => self.matcher.whole(haystack, slots),
        };
        self.settle(hit, into)
    }

    /// The match of the first pattern that has one, given the first `candidate`.
    #[inline]
    pub fn find_by_priority(&self, haystack: &[u8], candidate: usize) -> Option<Hit> {
        match self.moves_start {
            true => self.captures_by_priority(haystack, candidate, &mut self.locations()),
            false => self.matcher.by_priority_from(haystack, candidate, &mut []),
        }
    }

    /// The same with its groups.
    #[inline]
    pub fn captures_by_priority(
        &self,
        haystack: &[u8],
        candidate: usize,
        into: &mut CaptureLocations,
    ) -> Option<Hit> {
        let hit = self.matcher.by_priority_from(haystack, candidate, into.slots_mut());
        self.settle(hit, into)
    }

    #[inline]
    fn settle(&self, hit: Option<Hit>, locations: &mut CaptureLocations) -> Option<Hit> {
        let Some(mut hit) = hit else {
            locations.hide();
            return None;
        };
        let groups = self.groups(hit.pattern);
        locations.show(groups.len());
        if self.moves_start {
            hit.start = groups.move_start(locations.slots_mut()).unwrap_or(hit.start);
        }
        Some(hit)
    }

    #[inline(always)]
    pub fn hits<'r, 'h>(&'r self, haystack: &'h [u8]) -> Hits<'r, Search<'r, 'h>> {
        Hits { compiled: self, search: self.matcher.search(haystack, 0) }
    }

    #[inline]
    pub fn hits_of_each<'r, 'h>(&'r self, haystack: &'h [u8]) -> Hits<'r, Each<'r, 'h>> {
        Hits { compiled: self, search: self.matcher.each(haystack) }
    }

    #[inline]
    pub fn memory_usage(&self) -> usize {
        let About { sources, groups, .. } = &*self.about;
        let text: usize = sources.iter().map(|source| size_of::<String>() + source.len()).sum();
        let groups: usize = groups.iter().map(Groups::memory_usage).sum();
        self.matcher.memory_usage() + text + groups
    }
}

/// The successive matches in one haystack.
#[derive(Debug)]
pub(crate) struct Hits<'r, S> {
    pub compiled: &'r Compiled,
    search: S,
}

impl<S: Matches> Hits<'_, S> {
    #[inline(always)]
    pub fn next_captures(&mut self, into: &mut CaptureLocations) -> Option<Hit> {
        let hit = self.search.next_captures(into.slots_mut());
        self.compiled.settle(hit, into)
    }

    #[cold]
    fn next_by_captures(&mut self) -> Option<Hit> {
        self.next_captures(&mut self.compiled.locations())
    }
}

impl<S: Matches> Iterator for Hits<'_, S> {
    type Item = Hit;

    #[inline(always)]
    fn next(&mut self) -> Option<Hit> {
        if self.compiled.moves_start { self.next_by_captures() } else { self.search.next() }
    }

    #[inline]
    fn count(self) -> usize {
        self.search.count()
    }

    #[inline]
    fn fold<B, F: FnMut(B, Hit) -> B>(self, init: B, fold: F) -> B {
        let Hits { compiled, search } = self;
        if !compiled.moves_start {
            return search.fold(init, fold);
        }
        let mut hits = Hits { compiled, search };
        core::iter::from_fn(|| hits.next_by_captures()).fold(init, fold)
    }
}

impl<S: Matches> FusedIterator for Hits<'_, S> {}

// A caller's code never runs during a search, so no panic of theirs can leave one half done.
impl<S> UnwindSafe for Hits<'_, S> {}

impl<S> RefUnwindSafe for Hits<'_, S> {}
