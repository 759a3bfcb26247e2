//! Builders: the settings that a pattern is compiled under.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Regex, RegexSet, UTF8};
use crate::settings::{Rule, Settings};
use crate::{Dialect, Error, SetError};

/// Compiles a [`Regex`] under settings other than the defaults.
///
/// ```
/// use nerode::RegexBuilder;
///
/// let heading = RegexBuilder::new("^chapter").case_insensitive(true).multi_line(true).build()?;
/// assert_eq!(heading.find_iter("Chapter 1\n…\nCHAPTER 2").count(), 2);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    patterns: Vec<String>,
    pub(crate) settings: Settings,
}

impl RegexBuilder {
    /// Starts with the default settings. The pattern is not checked until [`Self::build`].
    #[inline]
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder::any_of([pattern])
    }

    /// Starts one regex that matches any of `patterns`, as if they were joined by `|`.
    ///
    /// Each is parsed on its own, so the flags or brackets of one cannot reach into the next.
    /// Groups are numbered on from pattern to pattern, and a name used twice means its first
    /// group. With no patterns the regex never matches. [`Regex::as_str`] shows them joined by `|`.
    ///
    /// ```
    /// use nerode::{Dialect, RegexBuilder};
    ///
    /// let languages = RegexBuilder::any_of(["C++", "F#"]).dialect(Dialect::Fixed).build()?;
    /// assert_eq!(languages.find("C or C++").unwrap().start(), 5);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    pub fn any_of<I, S>(patterns: I) -> RegexBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        let patterns = patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        RegexBuilder { patterns, settings: Settings::new(UTF8) }
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    ///
    /// If it is malformed or passes a limit.
    #[inline]
    pub fn build(&self) -> Result<Regex, Error> {
        Ok(Regex { compiled: self.settings.regex(&self.patterns)? })
    }
}

/// Compiles a [`RegexSet`] under settings other than the defaults.
#[derive(Clone, Debug)]
pub struct RegexSetBuilder {
    rules: Vec<Rule>,
    pub(crate) settings: Settings,
}

impl RegexSetBuilder {
    /// Starts with the default settings. The patterns are not checked until [`Self::build`].
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        RegexSetBuilder { rules: Rule::plain(patterns), settings: Settings::new(UTF8) }
    }

    /// Adds a pattern that has settings of its own: those of `pattern`, in place of the set's.
    ///
    /// Only the choice of the longest match, and the limits on size, tables and streams, remain the
    /// set's.
    ///
    /// ```
    /// use nerode::{Dialect, RegexBuilder, RegexSetBuilder};
    ///
    /// let set = RegexSetBuilder::new([r"\d+"])
    ///     .push(RegexBuilder::new("warn").case_insensitive(true))
    ///     .push(RegexBuilder::new("C++").dialect(Dialect::Fixed))
    ///     .build()?;
    /// assert_eq!(set.matches("WARN: C++").into_iter().collect::<Vec<_>>(), [1, 2]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn push(&mut self, pattern: &RegexBuilder) -> &mut RegexSetBuilder {
        let settings = Some(Box::new(pattern.settings.clone()));
        self.rules.push(Rule { sources: pattern.patterns.clone(), settings });
        self
    }

    /// Compiles the patterns.
    ///
    /// # Errors
    ///
    /// If one is malformed, or they pass a limit. A syntax error in a set of several begins with
    /// the index of its pattern.
    #[inline]
    pub fn build(&self) -> Result<RegexSet, Error> {
        Ok(RegexSet { compiled: self.settings.plain_set(&self.rules)? })
    }

    /// As [`Self::build`], with an error that gives the index of the pattern at fault.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed or passes a limit, or if they pass one together.
    ///
    /// ```
    /// let rules = ["ok", "(unclosed", "fine"];
    /// let error = nerode::RegexSetBuilder::new(rules).build_or_blame().unwrap_err();
    /// assert_eq!(error.pattern(), Some(1));
    /// ```
    #[inline]
    pub fn build_or_blame(&self) -> Result<RegexSet, SetError> {
        Ok(RegexSet { compiled: self.settings.blaming_set(&self.rules)? })
    }
}

/// Gives both builders a method for each `name(argument: Type) => field.of.settings = value;`, or
/// `=> method(argument);` of the settings.
macro_rules! settings {
    (@for $builder:ident $(
        $(#[$doc:meta])* $name:ident($argument:ident: $kind:ty) =>
            $($field:ident).+ $(($passed:expr))? $(= $value:expr)?;
    )*) => {
        impl $builder {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(&mut self, $argument: $kind) -> &mut $builder {
                self.settings.$($field).+ $(($passed))? $(= $value)?;
                self
            }
        )*}
    };
    ($($setting:tt)*) => {
        settings!(@for RegexBuilder $($setting)*);
        settings!(@for RegexSetBuilder $($setting)*);
    };
}

settings! {
    /// Sets the flag `u`, which is on by default: classes, `.`, `\b` and case folding know all
    /// of Unicode. With it off they know ASCII, and a `str` regex refuses whatever could then
    /// match invalid UTF-8.
    unicode(yes: bool) => syntax.unicode = yes;

    /// Sets the flag `i`: letters match in either case, by Unicode's simple case folding.
    case_insensitive(yes: bool) => syntax.case_insensitive = yes;

    /// Sets the flag `m`: `^` and `$` match at the ends of each line, not only of the haystack.
    multi_line(yes: bool) => syntax.multi_line = yes;

    /// Sets the flag `s`: `.` matches line ends too.
    dot_matches_new_line(yes: bool) => syntax.dot_matches_new_line = yes;

    /// Sets the flag `R`: `\r`, `\n` and `\r\n` each end a line for `.`, `^` and `$`, and neither
    /// anchor matches between `\r` and `\n`.
    crlf(yes: bool) => syntax.crlf = yes;

    /// Sets the byte that ends a line for `.`, `^` and `$`. The default is `\n`.
    line_terminator(byte: u8) => syntax.line_terminator = byte;

    /// Sets the flag `U`: `a*` is lazy and `a*?` is greedy.
    swap_greed(yes: bool) => syntax.swap_greed = yes;

    /// Sets the flag `x`: white space in the pattern is ignored, and `#` starts a comment.
    ignore_whitespace(yes: bool) => syntax.ignore_whitespace = yes;

    /// Reads `\141` as an octal escape. By default it is a back-reference.
    octal(yes: bool) => syntax.octal = yes;

    /// Sets the notation of the pattern. This changes only how it is read: for POSIX's choice
    /// among matches, also set [`Self::leftmost_longest`].
    dialect(dialect: Dialect) => set_dialect(dialect);

    /// Of the matches that start leftmost, takes the longest, as POSIX does. By default the order
    /// of alternatives and the greed of repeats decide, as in Perl.
    ///
    /// Among equally long matches that order still decides, both for the groups and for which
    /// pattern of a set wins.
    ///
    /// ```
    /// let operator = nerode::RegexBuilder::new("<|<=|<<").leftmost_longest(true).build()?;
    /// assert_eq!(operator.find("a <= b").unwrap().as_str(), "<=");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    leftmost_longest(yes: bool) => config.longest = yes;

    /// Searches a haystack of many lines as if each were searched alone, as grep does.
    ///
    /// No match or look-around crosses the [line terminator](Self::line_terminator), and every
    /// anchor refers to the line. With [`Self::crlf`], `$` also matches before a line's final
    /// `\r`, while `\r$` still finds that byte. The terminator must be ASCII and no word character.
    ///
    /// ```
    /// let pair = nerode::RegexBuilder::new(r"^\w+\s+\w+").within_lines(true).build()?;
    /// assert_eq!(pair.find("one\ntwo three").unwrap().as_str(), "two three");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    within_lines(yes: bool) => within_lines = yes;

    /// Takes only matches that have no word character on either side, as `grep -w` does.
    whole_words(yes: bool) => whole_words = yes;

    /// Takes only matches that are a whole line, as `grep -x` does. It implies
    /// [`Self::within_lines`] and overrides [`Self::whole_words`].
    whole_lines(yes: bool) => whole_lines = yes;

    /// Sets roughly how many bytes the compiled form may take. Past that, building fails with
    /// [`Error::CompiledTooBig`]. The worst-case time for each byte searched grows with this size.
    /// The default is 64 MiB.
    size_limit(bytes: usize) => config.size_limit = bytes;

    /// Sets roughly how many bytes each lazily built table of a searching thread may take. A small
    /// value can cost speed but never changes a result. The default grows with the pattern.
    dfa_size_limit(bytes: usize) => config.cache_limit = Some(bytes);

    /// Sets how deeply groups, repeats and classes may nest. The default is 250.
    nest_limit(limit: u32) => syntax.nest_limit = limit;

    /// Sets the greatest length of a pattern, in bytes. The default is 16 MiB.
    pattern_length_limit(bytes: usize) => syntax.length_limit = bytes;

    // For the command, whose POSIX patterns may hold any bytes. It is no part of the interface.
    #[doc(hidden)]
    internal_latin1(yes: bool) => syntax.latin1 = yes;

    #[cfg(feature = "internal-tuning")]
    #[doc(hidden)]
    tuning(tuning: crate::Tuning) => config.tuning = tuning;
}
