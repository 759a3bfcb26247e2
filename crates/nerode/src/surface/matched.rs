//! One match: a range of the haystack.

use core::fmt;
use core::ops::Range;

use nerode_matcher::Hit;

use super::{TEXT_FIELD, Text, quoted};

/// Where a pattern or one of its groups matched. Offsets count bytes of the haystack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    haystack: &'h Text,
    start: usize,
    end: usize,
}

impl<'h> Match<'h> {
    #[inline]
    pub(super) fn new(haystack: &'h Text, start: usize, end: usize) -> Match<'h> {
        Match { haystack, start, end }
    }

    #[inline]
    pub(super) fn of(haystack: &'h Text, hit: Hit) -> Match<'h> {
        Match::new(haystack, hit.start, hit.end)
    }

    #[inline]
    pub(crate) fn text(&self) -> &'h Text {
        &self.haystack[self.range()]
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Whether the match has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl fmt::Debug for Match<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field(TEXT_FIELD, &quoted(self.text()))
            .finish()
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}

/// Which pattern of a set matched, and where. Offsets count bytes of the haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetMatch<'h> {
    pattern: usize,
    found: Match<'h>,
}

impl<'h> SetMatch<'h> {
    #[inline]
    pub(super) fn of(haystack: &'h Text, hit: Hit) -> SetMatch<'h> {
        SetMatch { pattern: hit.pattern, found: Match::of(haystack, hit) }
    }

    /// The index of the pattern in the set.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.found.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.found.end
    }

    /// Whether the match has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.found.len()
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.found.range()
    }
}

impl<'h> From<SetMatch<'h>> for Match<'h> {
    #[inline]
    fn from(found: SetMatch<'h>) -> Match<'h> {
        found.found
    }
}
