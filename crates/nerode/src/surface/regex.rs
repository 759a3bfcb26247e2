//! One compiled pattern.

use alloc::borrow::ToOwned;
use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use super::{CaptureMatches, Captures, Match, Matches, Split, SplitN, Text, UTF8, raw};
use crate::compiled::{Compiled, Place};
use crate::settings::Settings;
use crate::{CaptureLocations, CaptureNames, Error};

/// A compiled pattern.
///
/// A search looks for a match anywhere in the haystack and takes the one that starts leftmost.
/// Among those, earlier alternatives and greedier repeats are preferred. A `Regex` can be shared
/// between threads, and is cheap to clone.
///
/// ```
/// let time = nerode::Regex::new(r"\d\d:\d\d")?;
/// assert_eq!(time.find("leaves at 09:15").unwrap().range(), 10..15);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex {
    pub(crate) compiled: Compiled,
}

/// Compiling and searching.
impl Regex {
    /// Compiles a pattern. [`RegexBuilder`](super::RegexBuilder) offers other settings.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed or passes a limit.
    pub fn new(re: &str) -> Result<Regex, Error> {
        Regex::try_from(re.to_owned())
    }

    /// Whether there is a match anywhere in `haystack`. This is the cheapest question to ask.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// The first match.
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// Every match, each sought from the end of the one before. An empty match directly after
    /// another match is skipped. The whole iteration takes time linear in the haystack.
    ///
    /// ```
    /// let word = nerode::Regex::new(r"\w+")?;
    /// let words: Vec<_> = word.find_iter("до свидания!").map(|m| m.as_str()).collect();
    /// assert_eq!(words, ["до", "свидания"]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        Matches::new(&self.compiled, haystack)
    }

    /// The groups of the first match.
    ///
    /// A pattern with more than seven groups makes one allocation here, which
    /// [`Self::captures_read`] avoids.
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// The groups of every match that [`Self::find_iter`] finds.
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
        CaptureMatches::new(&self.compiled, haystack)
    }

    /// The text before, between and after the matches: one piece more than there are matches,
    /// empty pieces included.
    ///
    /// ```
    /// let comma = nerode::Regex::new(r"\s*,\s*")?;
    /// assert_eq!(comma.split("tea , milk,").collect::<Vec<_>>(), ["tea", "milk", ""]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        Split::new(self.find_iter(haystack))
    }

    /// As [`Self::split`], in at most `limit` pieces. The last holds all the remaining text.
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        SplitN { pieces: self.split(haystack), left: limit }
    }
}

/// Searching from an offset, and without allocating.
///
/// Starting at an offset differs from slicing the haystack: anchors, word boundaries and
/// look-behind still see the text before it, and results count from the haystack's first byte.
/// These methods panic if `start` is more than one past the end of the haystack.
impl Regex {
    /// An offset at which some match ends, found with the least work. It is never past the end
    /// of the match that [`Self::find`] gives, and is otherwise unspecified.
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// As [`Self::shortest_match`], for matches that begin at or after `start`.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        self.compiled.matcher.earliest_end(raw(haystack), start)
    }

    /// Whether a match begins at or after `start`.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.compiled.matcher.is_match(raw(haystack), start)
    }

    /// The first match that begins at or after `start`.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Some(Match::of(haystack, self.compiled.find(raw(haystack), Place::From(start))?))
    }

    /// The groups of the first match that begins at or after `start`.
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Some(Captures::search(&self.compiled, haystack, Place::From(start))?.1)
    }

    /// Finds the first match and writes its groups to `locs`, which should come from this regex's
    /// [`Self::capture_locations`].
    ///
    /// ```
    /// let setting = nerode::Regex::new(r"(\w+)=(\w+)")?;
    /// let mut groups = setting.capture_locations();
    /// for line in ["mode=fast", "size=tiny"] {
    ///     setting.captures_read(&mut groups, line);
    ///     assert_eq!(groups.get(2), Some((5, 9)));
    /// }
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, 0)
    }

    /// As [`Self::captures_read`], for the first match that begins at or after `start`.
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        Some(Match::of(haystack, self.compiled.captures(raw(haystack), Place::From(start), locs)?))
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_captures_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, start)
    }
}

/// Matching in a given place, for lexers and validators.
impl Regex {
    /// The match that begins exactly at `start`. The text before it still counts as context.
    ///
    /// # Panics
    ///
    /// If `start` is past the end of the haystack.
    ///
    /// ```
    /// let number = nerode::Regex::new(r"\d+")?;
    /// assert_eq!(number.find_anchored("x = 42", 4).unwrap().as_str(), "42");
    /// assert_eq!(number.find_anchored("x = 42", 3), None);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn find_anchored<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Some(Match::of(haystack, self.compiled.find(raw(haystack), Place::At(start))?))
    }

    /// The groups of the match that [`Self::find_anchored`] finds.
    #[inline]
    pub fn captures_anchored<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Some(Captures::search(&self.compiled, haystack, Place::At(start))?.1)
    }

    /// Whether the pattern can match all of `haystack`, as `\A(?:…)\z` would.
    ///
    /// ```
    /// let unit = nerode::Regex::new("m|mm")?;
    /// assert!(unit.is_whole_match("mm"));
    /// assert!(!unit.is_whole_match("km"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn is_whole_match(&self, haystack: &Text) -> bool {
        self.compiled.matcher.whole(raw(haystack), &mut []).is_some()
    }

    /// The groups of a match of all of `haystack`.
    #[inline]
    pub fn captures_whole<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        Some(Captures::search(&self.compiled, haystack, Place::Whole)?.1)
    }

    /// Whether `prefix` is a [whole match](Self::is_whole_match), or more input could make it one.
    ///
    /// `false` is always certain. With look-around, `true` may come for a prefix that only
    /// further input shows to be hopeless.
    ///
    /// ```
    /// let postcode = nerode::Regex::new(r"\d{4} [A-Z]{2}")?;
    /// assert!(postcode.could_match("1017 "));
    /// assert!(!postcode.could_match("101 "));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn could_match(&self, prefix: &Text) -> bool {
        self.compiled.matcher.is_viable_prefix(raw(prefix))
    }
}

/// Facts about the pattern.
impl Regex {
    /// The pattern, as it was given.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.compiled.sources()[0]
    }

    /// The name of each group in order of number, from group 0.
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        self.compiled.groups(0).names()
    }

    /// The number of groups, group 0 included.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.compiled.groups(0).len()
    }

    /// The number of groups that take part in a match, group 0 included, if it is the same for
    /// every match. That is 2 for `(a)|(b)`, and `None` for `(a)?`.
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.compiled.groups(0).static_len()
    }

    /// An empty buffer for [`Self::captures_read`].
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        self.compiled.locations()
    }

    #[doc(hidden)]
    #[inline]
    pub fn locations(&self) -> CaptureLocations {
        self.capture_locations()
    }

    /// Describes how this regex searches. The text is for people and may change in any release.
    #[inline]
    pub fn explain(&self) -> String {
        self.compiled.matcher.explain()
    }

    #[cfg(feature = "internal-tuning")]
    #[doc(hidden)]
    #[inline]
    pub fn steps(&self) -> usize {
        self.compiled.matcher.steps()
    }

    /// Roughly how many bytes of heap this regex and its clones hold, with the tables that
    /// searches have built so far.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.compiled.memory_usage()
    }
}

/// Shows the pattern.
impl fmt::Display for Regex {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<&str> for Regex {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<String> for Regex {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Regex, Error> {
        Ok(Regex { compiled: Settings::plain_regex(UTF8, pattern)? })
    }
}
