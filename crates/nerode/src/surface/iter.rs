//! Iterators over the matches in a haystack, and over the text between them.

use core::iter::FusedIterator;

use nerode_matcher::{Each, Search};

use super::{Captures, Match, SetMatch, Text, raw};
use crate::compiled::{Compiled, Hits};

/// Defines an iterator that makes an item of each match with `$next`, or of a hit alone with `$of`.
macro_rules! match_iterator {
    ($(#[$doc:meta])* $name:ident, $search:ident by $begin:ident, $item:ty, $next:expr $(, $of:path)?) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<'r, 'h> {
            haystack: &'h Text,
            hits: Hits<'r, $search<'r, 'h>>,
        }

        impl<'r, 'h> $name<'r, 'h> {
            #[inline]
            pub(super) fn new(compiled: &'r Compiled, haystack: &'h Text) -> Self {
                Self { haystack, hits: compiled.$begin(raw(haystack)) }
            }
        }

        impl<'h> Iterator for $name<'_, 'h> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                $next(self)
            }

            #[inline]
            fn count(self) -> usize {
                self.hits.count()
            }

            $(
                #[inline]
                fn fold<B, F: FnMut(B, $item) -> B>(self, init: B, mut fold: F) -> B {
                    let haystack = self.haystack;
                    self.hits.fold(init, |so_far, hit| fold(so_far, $of(haystack, hit)))
                }
            )?
        }

        impl FusedIterator for $name<'_, '_> {}
    };
}

match_iterator! {
    /// The matches of a regex. See [`Regex::find_iter`](super::Regex::find_iter).
    Matches, Search by hits, Match<'h>,
    |it: &mut Self| Some(Match::of(it.haystack, it.hits.next()?)), Match::of
}

match_iterator! {
    /// The matches of a set. See [`RegexSet::find_iter`](super::RegexSet::find_iter).
    SetFindMatches, Search by hits, SetMatch<'h>,
    |it: &mut Self| Some(SetMatch::of(it.haystack, it.hits.next()?)), SetMatch::of
}

match_iterator! {
    /// The groups of each match of a regex. See
    /// [`Regex::captures_iter`](super::Regex::captures_iter).
    CaptureMatches, Search by hits, Captures<'h>, |it: &mut Self| Some(next_captures(&mut it.hits, it.haystack)?.1)
}

match_iterator! {
    /// The pattern and the groups of each match of a set. See
    /// [`RegexSet::captures_iter`](super::RegexSet::captures_iter).
    SetCaptureMatches, Search by hits, (usize, Captures<'h>), |it: &mut Self| next_captures(&mut it.hits, it.haystack)
}

match_iterator! {
    /// The matches of each pattern of a set. See [`RegexSet::find_each`](super::RegexSet::find_each).
    SetFindEach, Each by hits_of_each, SetMatch<'h>,
    |it: &mut Self| Some(SetMatch::of(it.haystack, it.hits.next()?))
}

match_iterator! {
    /// The pattern and the groups of each match of each pattern of a set. See
    /// [`RegexSet::captures_each`](super::RegexSet::captures_each).
    SetCaptureEach, Each by hits_of_each, (usize, Captures<'h>),
    |it: &mut Self| next_captures(&mut it.hits, it.haystack)
}

#[inline(always)]
pub(super) fn next_captures<'h>(
    hits: &mut Hits<'_, impl nerode_matcher::Matches>,
    haystack: &'h Text,
) -> Option<(usize, Captures<'h>)> {
    Captures::found_by(hits.compiled, haystack, |locations| hits.next_captures(locations))
}

/// The text between matches. See [`Regex::split`](super::Regex::split).
#[derive(Debug)]
pub struct Split<'r, 'h> {
    separators: Matches<'r, 'h>,
    /// Where the next piece starts, until the last has been given.
    from: Option<usize>,
}

impl<'r, 'h> Split<'r, 'h> {
    #[inline]
    pub(super) fn new(separators: Matches<'r, 'h>) -> Self {
        Split { separators, from: Some(0) }
    }

    #[inline]
    fn rest(&mut self) -> Option<&'h Text> {
        Some(&self.separators.haystack[self.from.take()?..])
    }
}

impl<'h> Iterator for Split<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        let from = self.from?;
        let Some(separator) = self.separators.next() else { return self.rest() };
        self.from = Some(separator.end());
        Some(&self.separators.haystack[from..separator.start()])
    }
}

impl FusedIterator for Split<'_, '_> {}

/// The text between matches, in a limited number of pieces. See
/// [`Regex::splitn`](super::Regex::splitn).
#[derive(Debug)]
pub struct SplitN<'r, 'h> {
    pub(super) pieces: Split<'r, 'h>,
    pub(super) left: usize,
}

impl<'h> Iterator for SplitN<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        self.left = self.left.checked_sub(1)?;
        if self.left == 0 { self.pieces.rest() } else { self.pieces.next() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

impl FusedIterator for SplitN<'_, '_> {}
