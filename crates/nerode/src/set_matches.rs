//! Which patterns of a set matched.

use std::iter::FusedIterator;
use std::ops::Range;

/// Which patterns of a set matched: the result of
/// [`RegexSet::matches`](crate::RegexSet::matches).
#[derive(Clone, Debug)]
pub struct SetMatches {
    flags: Flags,
    any: bool,
}

/// A set of up to this many patterns needs no heap allocation.
const INLINE_FLAGS: usize = 62;

#[derive(Clone, Debug)]
enum Flags {
    Inline([bool; INLINE_FLAGS], u8),
    Heap(Box<[bool]>),
}

impl SetMatches {
    /// Lets `search` raise the flags of `len` patterns and say whether it raised any.
    #[inline]
    pub(crate) fn new(len: usize, search: impl FnOnce(&mut [bool]) -> bool) -> SetMatches {
        if len <= INLINE_FLAGS {
            let mut flags = [false; INLINE_FLAGS];
            let any = search(&mut flags[..len]);
            SetMatches { flags: Flags::Inline(flags, len as u8), any }
        } else {
            let mut flags = vec![false; len].into_boxed_slice();
            let any = search(&mut flags);
            SetMatches { flags: Flags::Heap(flags), any }
        }
    }

    #[inline]
    fn flags(&self) -> &[bool] {
        match &self.flags {
            Flags::Inline(flags, len) => &flags[..usize::from(*len)],
            Flags::Heap(flags) => flags,
        }
    }

    /// Whether at least one pattern matched.
    #[inline]
    pub fn matched_any(&self) -> bool {
        self.any
    }

    /// Whether every pattern matched.
    pub fn matched_all(&self) -> bool {
        !self.flags().contains(&false)
    }

    /// Whether pattern `index` matched.
    ///
    /// # Panics
    ///
    /// If the set has no such pattern.
    #[inline]
    pub fn matched(&self, index: usize) -> bool {
        self.flags()[index]
    }

    /// The number of patterns in the set. For the number that matched, count [`Self::iter`].
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.flags().len()
    }

    /// The indexes of the patterns that matched, in rising order.
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter { flags: self.flags(), indexes: self.candidates() }
    }

    fn candidates(&self) -> Range<usize> {
        0..if self.any { self.len() } else { 0 }
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter { indexes: self.candidates(), matches: self }
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The indexes of the patterns that matched, from a borrowed [`SetMatches`].
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a> {
    flags: &'a [bool],
    indexes: Range<usize>,
}

impl Iterator for SetMatchesIter<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.indexes.find(|&index| self.flags[index])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.indexes.len()))
    }
}

impl DoubleEndedIterator for SetMatchesIter<'_> {
    fn next_back(&mut self) -> Option<usize> {
        self.indexes.rfind(|&index| self.flags[index])
    }
}

impl FusedIterator for SetMatchesIter<'_> {}

/// The indexes of the patterns that matched, from an owned [`SetMatches`].
#[derive(Debug)]
pub struct SetMatchesIntoIter {
    matches: SetMatches,
    indexes: Range<usize>,
}

impl Iterator for SetMatchesIntoIter {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.indexes.find(|&index| self.matches.matched(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.indexes.len()))
    }
}

impl DoubleEndedIterator for SetMatchesIntoIter {
    fn next_back(&mut self) -> Option<usize> {
        self.indexes.rfind(|&index| self.matches.matched(index))
    }
}

impl FusedIterator for SetMatchesIntoIter {}
