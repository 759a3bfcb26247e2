//! Many patterns, searched together.

use alloc::string::String;
use core::fmt;

use super::{
    Captures, SetCaptureEach, SetCaptureMatches, SetFindEach, SetFindMatches, SetMatch, Text, UTF8,
    raw,
};
use crate::compiled::{Compiled, Place};
use crate::settings::{Rule, Settings};
use crate::{CaptureNames, Error, SetMatches};

/// Many patterns, searched together. Each is known by its index in the list given.
///
/// ```
/// let kinds = nerode::RegexSet::new([r"\d+", r"[a-z]+", r"\s+"])?;
///
/// let present: Vec<_> = kinds.matches("b52").into_iter().collect();
/// assert_eq!(present, [0, 1]);
///
/// let pieces: Vec<_> = kinds.find_iter("b52").map(|m| (m.pattern(), m.as_str())).collect();
/// assert_eq!(pieces, [(1, "b"), (0, "52")]);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone)]
pub struct RegexSet {
    pub(crate) compiled: Compiled,
}

/// Compiling, and asking which patterns match.
impl RegexSet {
    /// Compiles the patterns. [`RegexSetBuilder`](super::RegexSetBuilder) offers other settings.
    ///
    /// # Errors
    ///
    /// If one is malformed, or they pass a limit.
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        Ok(RegexSet { compiled: Settings::new(UTF8).plain_set(&Rule::plain(exprs))? })
    }

    /// The set of no patterns, which never matches.
    #[inline]
    pub fn empty() -> RegexSet {
        RegexSet::new([""; 0]).expect("an empty set passes no limit")
    }

    /// Whether any pattern matches anywhere in `haystack`.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// Whether a match of any pattern begins at or after `start`. The text before it still counts
    /// as context.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past the end of the haystack.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.compiled.matcher.is_match(raw(haystack), start)
    }

    /// Which patterns match somewhere in `haystack`. Their matches may overlap.
    #[inline]
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// Which patterns have a match that begins at or after `start`.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past the end of the haystack.
    #[inline]
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        let mut matches = SetMatches::new(self.len());
        self.compiled.matcher.which(raw(haystack), start, &mut |pattern| matches.insert(pattern));
        matches
    }

    #[doc(hidden)]
    #[inline]
    pub fn matches_read_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        let found = self.matches_at(haystack, start);
        found.iter().for_each(|pattern| matches[pattern] = true);
        found.matched_any()
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_matches_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        self.matches_read_at(matches, haystack, start)
    }
}

/// Running a rule file. Each pattern is searched as if alone, but the cost follows those that could
/// match this text. [`Self::explain`] names the patterns that have no literal to be ruled out by.
impl RegexSet {
    /// The first pattern, in the set's order, that matches anywhere, and its first match.
    #[inline]
    pub fn find_by_priority<'h>(&self, haystack: &'h Text) -> Option<SetMatch<'h>> {
        let first = self.compiled.matcher.first_candidate(raw(haystack))?;
        Some(SetMatch::of(haystack, self.compiled.find_by_priority(raw(haystack), first)?))
    }

    /// For the match that [`Self::find_by_priority`] finds, the pattern's index and its own groups.
    ///
    /// ```
    /// let browsers = nerode::RegexSet::new([r"Edg/(\d+)", r"Chrome/(\d+)", r"Safari/(\d+)"])?;
    /// let (rule, groups) = browsers.captures_by_priority("Safari/537 Chrome/120").unwrap();
    /// assert_eq!((rule, &groups[1]), (1, "120"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn captures_by_priority<'h>(&self, haystack: &'h Text) -> Option<(usize, Captures<'h>)> {
        let first = self.compiled.matcher.first_candidate(raw(haystack))?;
        Captures::found_by(&self.compiled, haystack, |into| {
            self.compiled.captures_by_priority(raw(haystack), first, into)
        })
    }

    /// Every match of every pattern: all that [`Regex::find_iter`](super::Regex::find_iter) gives for
    /// the first, then for the second, and so on. Matches of different patterns may overlap.
    ///
    /// The call itself scans the haystack, and may hold a few words for each match until the
    /// iterator is dropped.
    ///
    /// ```
    /// let set = nerode::RegexSet::new([r"key=\w+", r"\d+"])?;
    /// let found: Vec<_> = set.find_each("7 key=a1").map(|m| (m.pattern(), m.as_str())).collect();
    /// assert_eq!(found, [(0, "key=a1"), (1, "7"), (1, "1")]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn find_each<'r, 'h>(&'r self, haystack: &'h Text) -> SetFindEach<'r, 'h> {
        SetFindEach::new(&self.compiled, haystack)
    }

    /// For every match that [`Self::find_each`] finds, the pattern's index and its own groups.
    #[inline]
    pub fn captures_each<'r, 'h>(&'r self, haystack: &'h Text) -> SetCaptureEach<'r, 'h> {
        SetCaptureEach::new(&self.compiled, haystack)
    }
}

/// Asking where patterns match. The set acts as the alternation of its patterns: the leftmost
/// match wins, and of those the earliest pattern's.
impl RegexSet {
    /// Every match, each sought from the end of the one before, as in
    /// [`Regex::find_iter`](super::Regex::find_iter).
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> SetFindMatches<'r, 'h> {
        SetFindMatches::new(&self.compiled, haystack)
    }

    /// For every match that [`Self::find_iter`] finds, the pattern's index and its own groups.
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> SetCaptureMatches<'r, 'h> {
        SetCaptureMatches::new(&self.compiled, haystack)
    }

    /// The first match that begins at or after `start`. The text before it still counts as
    /// context.
    ///
    /// # Panics
    ///
    /// If `start` is more than one past the end of the haystack.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<SetMatch<'h>> {
        Some(SetMatch::of(haystack, self.compiled.find(raw(haystack), Place::From(start))?))
    }

    /// For the match that [`Self::find_at`] finds, the pattern's index and its own groups.
    #[inline]
    pub fn captures_at<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<(usize, Captures<'h>)> {
        Captures::search(&self.compiled, haystack, Place::From(start))
    }

    /// The match that begins exactly at `start`: a lexer's next token. The text before it still
    /// counts as context.
    ///
    /// # Panics
    ///
    /// If `start` is past the end of the haystack.
    ///
    /// ```
    /// let tokens = nerode::RegexSetBuilder::new(["for", r"\w+"]).leftmost_longest(true).build()?;
    /// assert_eq!(tokens.find_anchored("for form", 0).unwrap().pattern(), 0);
    /// assert_eq!(tokens.find_anchored("for form", 4).unwrap().pattern(), 1);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn find_anchored<'h>(&self, haystack: &'h Text, start: usize) -> Option<SetMatch<'h>> {
        Some(SetMatch::of(haystack, self.compiled.find(raw(haystack), Place::At(start))?))
    }

    /// For the match that [`Self::find_anchored`] finds, the pattern's index and its own groups.
    #[inline]
    pub fn captures_anchored<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<(usize, Captures<'h>)> {
        Captures::search(&self.compiled, haystack, Place::At(start))
    }

    /// Whether some pattern can match all of `haystack`.
    #[inline]
    pub fn is_whole_match(&self, haystack: &Text) -> bool {
        self.compiled.matcher.whole(raw(haystack), &mut []).is_some()
    }

    /// The index of the first pattern that can match all of `haystack`, and its own groups.
    ///
    /// ```
    /// let routes = nerode::RegexSet::new(["/users", r"/users/(?<id>\d+)"])?;
    /// let (route, groups) = routes.captures_whole("/users/7").unwrap();
    /// assert_eq!((route, &groups["id"]), (1, "7"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn captures_whole<'h>(&self, haystack: &'h Text) -> Option<(usize, Captures<'h>)> {
        Captures::search(&self.compiled, haystack, Place::Whole)
    }

    /// Whether [`Regex::could_match`](super::Regex::could_match) holds for some pattern.
    #[inline]
    pub fn could_match(&self, prefix: &Text) -> bool {
        self.compiled.matcher.is_viable_prefix(raw(prefix))
    }
}

/// Facts about the set.
impl RegexSet {
    /// The number of patterns.
    #[inline]
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether there are no patterns.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns, as they were given.
    #[inline]
    pub fn patterns(&self) -> &[String] {
        self.compiled.sources()
    }

    /// The name of each group of one pattern in order of number, from group 0.
    ///
    /// # Panics
    ///
    /// If the set has no such pattern.
    #[inline]
    pub fn capture_names(&self, pattern: usize) -> CaptureNames<'_> {
        self.compiled.groups(pattern).names()
    }

    /// Describes how this set searches, and lists the patterns that have no literal to be ruled out
    /// by. The text is for people and may change in any release.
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

    /// Roughly how many bytes of heap this set and its clones hold, with the tables that searches
    /// have built so far.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.compiled.memory_usage()
    }
}

impl Default for RegexSet {
    #[inline]
    fn default() -> RegexSet {
        RegexSet::empty()
    }
}

impl fmt::Debug for RegexSet {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RegexSet({:?})", self.patterns())
    }
}
