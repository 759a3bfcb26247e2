//! The groups of one match, with their text.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::{Index, Range};

use nerode_matcher::Hit;

use super::{Match, Owned, Text, append, quoted, raw};
use crate::compiled::{Compiled, Place};
use crate::groups::{CaptureLocations, Groups};
use crate::template::{self, Piece};

/// The groups of one match, by number or by name. Group 0 is the whole match, and the others are
/// numbered by their opening parentheses.
///
/// ```
/// let version = nerode::Regex::new(r"(?<major>\d+)\.(\d+)(-\w+)?")?;
/// let groups = version.captures("release 4.12").unwrap();
/// assert_eq!((&groups[0], &groups["major"], &groups[2]), ("4.12", "4", "12"));
/// assert_eq!(groups.get(3), None);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone)]
pub struct Captures<'h> {
    haystack: &'h Text,
    pub(super) locations: CaptureLocations,
    groups: Groups,
}

impl<'h> Captures<'h> {
    /// Lets `search` fill in the groups, and returns them with the pattern that matched.
    #[inline(always)]
    pub(super) fn found_by(
        compiled: &Compiled,
        haystack: &'h Text,
        search: impl FnOnce(&mut CaptureLocations) -> Option<Hit>,
    ) -> Option<(usize, Captures<'h>)> {
        let mut locations = compiled.locations();
        let pattern = search(&mut locations)?.pattern;
        Some((pattern, Captures { haystack, locations, groups: compiled.groups(pattern).clone() }))
    }

    #[inline]
    pub(super) fn search(
        compiled: &Compiled,
        haystack: &'h Text,
        place: Place,
    ) -> Option<(usize, Captures<'h>)> {
        Captures::found_by(compiled, haystack, |into| compiled.captures(raw(haystack), place, into))
    }

    /// Group `i`, or `None` if it took no part in the match or does not exist.
    #[inline]
    pub fn get(&self, i: usize) -> Option<Match<'h>> {
        self.locations.get(i).map(|(start, end)| Match::new(self.haystack, start, end))
    }

    /// The whole match: group 0.
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        self.get(0).expect("every match has a group 0")
    }

    /// The group called `name`, or `None` if it took no part in the match or does not exist.
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        self.named(self.groups.ranks_of(name))
    }

    #[inline]
    fn named(&self, ranks: core::ops::Range<usize>) -> Option<Match<'h>> {
        self.groups.numbers(ranks).find_map(|number| self.get(number))
    }

    /// The text of the whole match, and of the `N` groups that took part in it.
    ///
    /// # Panics
    ///
    /// Unless exactly `N` groups besides group 0 take part in every match of the pattern. See
    /// [`Regex::static_captures_len`](super::Regex::static_captures_len).
    ///
    /// ```
    /// let size = nerode::Regex::new(r"(\d+)x(\d+)")?;
    /// let (_, [width, height]) = size.captures("640x480").unwrap().extract();
    /// assert_eq!((width, height), ("640", "480"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
        let Some(len) = self.groups.static_len() else {
            panic!("cannot extract {N} groups: the number that take part varies between matches")
        };
        assert!(len == N + 1, "cannot extract {N} groups: each match has {}", len - 1);
        let mut texts = self.iter().flatten().map(|found| found.text());
        let mut next = || texts.next().expect("the pattern fixes how many groups take part");
        (next(), core::array::from_fn(|_| next()))
    }

    /// Appends the template `replacement` to `dst`, with its references filled in.
    ///
    /// `$2` and `$name` stand for the text of a group, or for nothing if there is none. The
    /// reference takes all the ASCII letters, digits and `_` that follow, so write `${2}nd` to end
    /// it sooner. `$$` is a dollar sign.
    #[inline]
    pub fn expand(&self, replacement: &Text, dst: &mut Owned) {
        for piece in template::pieces(raw(replacement), &self.groups) {
            self.append_piece(&piece, replacement, dst);
        }
    }

    #[inline]
    pub(super) fn append_piece(&self, piece: &Piece, template: &Text, dst: &mut Owned) {
        let found = match piece {
            Piece::Text(range) => return append(dst, &template[range.clone()]),
            Piece::Group(number) => self.get(*number),
            Piece::Named(ranks) => self.named(ranks.clone()),
        };
        if let Some(found) = found {
            append(dst, found.text());
        }
    }

    /// Every group in order of number, with `None` for those that took no part.
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        SubCaptureMatches { captures: self, groups: 0..self.len() }
    }

    /// The number of groups in the pattern, group 0 included, whether they matched or not.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.locations.len()
    }
}

/// The text of a group. Panics where [`Captures::get`] gives `None`.
impl Index<usize> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, i: usize) -> &Text {
        self.get(i).unwrap_or_else(|| panic!("no group at index '{i}'")).text()
    }
}

/// The text of a named group. Panics where [`Captures::name`] gives `None`.
impl Index<&str> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, name: &str) -> &Text {
        self.name(name).unwrap_or_else(|| panic!("no group named '{name}'")).text()
    }
}

impl fmt::Debug for Captures<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Captures").field(&GroupTable(self)).finish()
    }
}

/// Shows groups as a map from `number/"name"` to `range/"text"`.
struct GroupTable<'c, 'h>(&'c Captures<'h>);

impl fmt::Debug for GroupTable<'_, '_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_map();
        for (i, (name, found)) in self.0.groups.names().zip(self.0.iter()).enumerate() {
            match name {
                Some(name) => table.key(&format_args!("{i}/{name:?}")),
                None => table.key(&i),
            };
            match found {
                Some(m) => table.value(&format_args!("{:?}/{:?}", m.range(), quoted(m.text()))),
                None => table.value(&found),
            };
        }
        table.finish()
    }
}

/// The groups of one match. See [`Captures::iter`].
#[derive(Clone, Debug)]
pub struct SubCaptureMatches<'c, 'h> {
    captures: &'c Captures<'h>,
    groups: Range<usize>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Option<Match<'h>>> {
        self.groups.next().map(|i| self.captures.get(i))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.groups.size_hint()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}

impl FusedIterator for SubCaptureMatches<'_, '_> {}
