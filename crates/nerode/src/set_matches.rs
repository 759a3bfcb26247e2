//! Which patterns of a set matched.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::ops::Range;

/// Which patterns of a set matched: the result of
/// [`RegexSet::matches`](crate::RegexSet::matches).
#[derive(Clone, Debug)]
pub struct SetMatches {
    /// A bit for each pattern.
    words: Words,
    len: usize,
    any: bool,
}

/// A set of up to 64 times this many patterns needs no heap allocation, nor does one without a match.
const INLINE_WORDS: usize = 8;

#[derive(Clone, Debug)]
enum Words {
    Inline([u64; INLINE_WORDS]),
    Heap(Box<[u64]>),
}

impl SetMatches {
    /// None of `len` patterns.
    #[inline]
    pub(crate) fn new(len: usize) -> SetMatches {
        SetMatches { words: Words::Inline([0; INLINE_WORDS]), len, any: false }
    }

    #[inline]
    pub(crate) fn insert(&mut self, index: usize) {
        if !core::mem::replace(&mut self.any, true) && self.len > 64 * INLINE_WORDS {
            self.words = Words::Heap(vec![0; self.len.div_ceil(64)].into());
        }
        let words = match &mut self.words {
            Words::Inline(words) => &mut words[..],
            Words::Heap(words) => words,
        };
        words[index / 64] |= 1 << (index % 64);
    }

    /// The bits from that of pattern `index` to the end of its word.
    #[inline]
    fn bits_from(&self, index: usize) -> u64 {
        let words = match &self.words {
            Words::Inline(words) => &words[..],
            Words::Heap(words) => words,
        };
        words.get(index / 64).map_or(0, |word| word >> (index % 64))
    }

    /// The first of `indexes` that matched. They then start after it.
    #[inline]
    fn first_of(&self, indexes: &mut Range<usize>) -> Option<usize> {
        while indexes.start < indexes.end {
            match self.bits_from(indexes.start) {
                0 => indexes.start = (indexes.start | 63) + 1,
                bits => {
                    indexes.start += bits.trailing_zeros() as usize;
                    return indexes.next();
                }
            }
        }
        None
    }

    /// Whether at least one pattern matched.
    #[inline]
    pub fn matched_any(&self) -> bool {
        self.any
    }

    /// Whether every pattern matched.
    #[inline]
    pub fn matched_all(&self) -> bool {
        self.iter().count() == self.len
    }

    /// Whether pattern `index` matched.
    ///
    /// # Panics
    ///
    /// If the set has no such pattern.
    #[inline]
    pub fn matched(&self, index: usize) -> bool {
        assert!(index < self.len, "there is no pattern {index} in a set of {}", self.len);
        self.bits_from(index) & 1 != 0
    }

    /// The number of patterns in the set. For the number that matched, count [`Self::iter`].
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The indexes of the patterns that matched, in rising order.
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter { matches: self, indexes: self.candidates() }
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
    matches: &'a SetMatches,
    indexes: Range<usize>,
}

impl Iterator for SetMatchesIter<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.matches.first_of(&mut self.indexes)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.indexes.len()))
    }
}

impl DoubleEndedIterator for SetMatchesIter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<usize> {
        self.indexes.rfind(|&index| self.matches.matched(index))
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
        self.matches.first_of(&mut self.indexes)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.indexes.len()))
    }
}

impl DoubleEndedIterator for SetMatchesIntoIter {
    #[inline]
    fn next_back(&mut self) -> Option<usize> {
        self.indexes.rfind(|&index| self.matches.matched(index))
    }
}

impl FusedIterator for SetMatchesIntoIter {}
