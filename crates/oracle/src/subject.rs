//! nerode itself, questioned through its public interface.

use nerode::{Error, bytes};

use crate::judge::{Answers, Found, Probe, Span, same};
use crate::{Case, Engine};

/// The patterns of a case, compiled by nerode.
#[derive(Debug)]
pub struct Subject(Flavour);

#[derive(Debug)]
enum Flavour {
    Str(nerode::Regex),
    Bytes(bytes::Regex),
    StrSet(nerode::RegexSet),
    BytesSet(bytes::RegexSet),
}

macro_rules! found {
    ($pattern:expr, $captures:expr) => {
        Found::new($pattern, $captures.iter().map(|group| group.map(|m| (m.start(), m.end()))))
    };
}

/// Collects a regex's answers, and holds each method without groups to its twin with them.
macro_rules! ask_regex {
    ($regex:expr, $case:expr, $haystack:expr) => {{
        let (regex, haystack) = ($regex, $haystack);
        let all: Vec<_> = regex.captures_iter(haystack).map(|c| found!(0, c)).collect();
        let spans: Vec<_> = regex.find_iter(haystack).map(|m| (m.start(), m.end())).collect();
        same("find_iter against captures_iter", spans, all.iter().map(Found::span).collect())?;
        same("count", regex.find_iter(haystack).count(), all.len())?;
        let mut probes = Vec::new();
        for at in $case.offsets() {
            let first = regex.captures_at(haystack, at);
            let anchored = regex.captures_anchored(haystack, at);
            let whole_of = |groups: &Option<_>| groups.as_ref().map(Captures::get_match);
            same(("find_at", at), regex.find_at(haystack, at), whole_of(&first))?;
            same(("find_anchored", at), regex.find_anchored(haystack, at), whole_of(&anchored))?;
            let bounds = whole_of(&first).map(|m| m.start()..=m.end());
            let shortest = regex.shortest_match_at(haystack, at);
            let within = shortest.map(|end| bounds.as_ref().is_some_and(|b| b.contains(&end)));
            same(("shortest_match_at", at, shortest), within, bounds.map(|_| true))?;
            probes.push(Probe {
                at,
                first: first.map(|c| found!(0, c)),
                anchored: anchored.map(|c| found!(0, c)),
                which: regex.is_match_at(haystack, at).then_some(0).into_iter().collect(),
            });
        }
        let mut whole = None;
        if $case.asks_whole() {
            whole = regex.captures_whole(haystack).map(|c| found!(0, c));
            same("is_whole_match", regex.is_whole_match(haystack), whole.is_some())?;
        }
        Answers { all, probes, whole }
    }};
}

/// As `ask_regex`, for a set.
macro_rules! ask_set {
    ($set:expr, $case:expr, $haystack:expr) => {{
        let (set, haystack) = ($set, $haystack);
        let plain = |m: SetMatch| (m.pattern(), (m.start(), m.end()));
        let all: Vec<_> = set.captures_iter(haystack).map(|(p, c)| found!(p, c)).collect();
        let spans: Vec<_> = set.find_iter(haystack).map(plain).collect();
        let wanted = all.iter().map(Found::without_groups).collect();
        same("find_iter against captures_iter", spans, wanted)?;
        let mut probes = Vec::new();
        for at in $case.offsets() {
            let anchored = set.captures_anchored(haystack, at).map(|(p, c)| found!(p, c));
            let wanted = anchored.as_ref().map(Found::without_groups);
            same(("find_anchored", at), set.find_anchored(haystack, at).map(plain), wanted)?;
            let which: Vec<_> = set.matches_at(haystack, at).into_iter().collect();
            same(("is_match_at", at), set.is_match_at(haystack, at), !which.is_empty())?;
            let first = set.captures_at(haystack, at).map(|(p, c)| found!(p, c));
            let wanted = first.as_ref().map(Found::without_groups);
            same(("find_at", at), set.find_at(haystack, at).map(plain), wanted)?;
            probes.push(Probe { at, first, anchored, which });
        }
        let mut whole = None;
        if $case.asks_whole() {
            whole = set.captures_whole(haystack).map(|(p, c)| found!(p, c));
            same("is_whole_match", set.is_whole_match(haystack), whole.is_some())?;
        }
        Answers { all, probes, whole }
    }};
}

/// What is true of each pattern of a set on its own.
pub(crate) struct OfEach {
    /// The matches of the first, then those of the second, and so on.
    pub all: Vec<Found>,
    pub first: Option<Found>,
    pub which: Vec<usize>,
}

/// Collects a set's answers about each pattern, and holds each method to its twin with groups.
macro_rules! ask_of_each {
    ($set:expr, $haystack:expr) => {{
        let (set, haystack) = ($set, $haystack);
        let all: Vec<_> = set.captures_each(haystack).map(|(p, c)| found!(p, c)).collect();
        let spans = set.find_each(haystack).map(|m| (m.pattern(), (m.start(), m.end())));
        let wanted: Vec<_> = all.iter().map(Found::without_groups).collect();
        same("find_each against captures_each", spans.collect(), wanted)?;
        let first = set.captures_by_priority(haystack).map(|(p, c)| found!(p, c));
        let span = set.find_by_priority(haystack).map(|m| (m.pattern(), (m.start(), m.end())));
        same("find_by_priority", span, first.as_ref().map(Found::without_groups))?;
        OfEach { all, first, which: set.matches(haystack).into_iter().collect() }
    }};
}

impl Subject {
    /// Answers the questions about each pattern on its own.
    pub(crate) fn of_each(&self, case: &Case) -> Result<OfEach, String> {
        let all: Vec<Found> = match &self.0 {
            Flavour::StrSet(set) => return Ok(ask_of_each!(set, text(&case.haystack))),
            Flavour::BytesSet(set) => return Ok(ask_of_each!(set, &case.haystack[..])),
            Flavour::Str(regex) => {
                regex.captures_iter(text(&case.haystack)).map(|c| found!(0, c)).collect()
            }
            Flavour::Bytes(regex) => {
                regex.captures_iter(&case.haystack).map(|c| found!(0, c)).collect()
            }
        };
        let first = all.first().cloned();
        Ok(OfEach { which: first.iter().map(|found| found.pattern).collect(), first, all })
    }

    /// Compiles the patterns of `case`.
    pub fn new(case: &Case, engine: Engine) -> Result<Subject, Error> {
        macro_rules! build {
            ($builder:expr) => {{
                let mut builder = $builder;
                if let Some(limit) = engine.cache_limit() {
                    builder.dfa_size_limit(limit);
                }
                builder.tuning(engine.tuning()).leftmost_longest(case.longest).build()?
            }};
        }
        Ok(Subject(match (&case.patterns()[..], case.utf8) {
            ([one], true) => Flavour::Str(build!(nerode::RegexBuilder::new(one))),
            ([one], false) => Flavour::Bytes(build!(bytes::RegexBuilder::new(one))),
            (many, true) => Flavour::StrSet(build!(nerode::RegexSetBuilder::new(many))),
            (many, false) => Flavour::BytesSet(build!(bytes::RegexSetBuilder::new(many))),
        }))
    }

    /// Answers every question about the haystack of `case`, unless two answers conflict.
    pub(crate) fn answers(&self, case: &Case) -> Result<Answers, String> {
        let answers = match &self.0 {
            Flavour::Str(regex) => {
                use nerode::Captures;
                ask_regex!(regex, case, text(&case.haystack))
            }
            Flavour::Bytes(regex) => {
                use bytes::Captures;
                ask_regex!(regex, case, &case.haystack[..])
            }
            Flavour::StrSet(set) => {
                use nerode::SetMatch;
                ask_set!(set, case, text(&case.haystack))
            }
            Flavour::BytesSet(set) => {
                use bytes::SetMatch;
                ask_set!(set, case, &case.haystack[..])
            }
        };
        if answers.whole.is_some() {
            for at in case.offsets() {
                same(("could_match up to", at), self.could_match(&case.haystack[..at]), true)?;
            }
        }
        Ok(answers)
    }

    /// Whether `prefix` could grow into a whole match.
    pub fn could_match(&self, prefix: &[u8]) -> bool {
        match &self.0 {
            Flavour::Str(regex) => regex.could_match(text(prefix)),
            Flavour::Bytes(regex) => regex.could_match(prefix),
            Flavour::StrSet(set) => set.could_match(text(prefix)),
            Flavour::BytesSet(set) => set.could_match(prefix),
        }
    }

    /// The work that it has done so far.
    pub(crate) fn steps(&self) -> usize {
        match &self.0 {
            Flavour::Str(regex) => regex.steps(),
            Flavour::Bytes(regex) => regex.steps(),
            Flavour::StrSet(set) => set.steps(),
            Flavour::BytesSet(set) => set.steps(),
        }
    }

    /// The pattern and the span of each match, in a case of bytes.
    pub(crate) fn spans(&self, haystack: &[u8]) -> Vec<(usize, Span)> {
        match &self.0 {
            Flavour::Bytes(regex) => {
                regex.find_iter(haystack).map(|m| (0, (m.start(), m.end()))).collect()
            }
            Flavour::BytesSet(set) => {
                set.find_iter(haystack).map(|m| (m.pattern(), (m.start(), m.end()))).collect()
            }
            _ => unreachable!("the case is of bytes"),
        }
    }

    pub(crate) fn stream(&self) -> Option<bytes::Stream> {
        match &self.0 {
            Flavour::Bytes(regex) => Some(regex.stream()),
            Flavour::BytesSet(set) => Some(set.stream()),
            _ => None,
        }
    }
}

fn text(haystack: &[u8]) -> &str {
    str::from_utf8(haystack).expect("a str case has a UTF-8 haystack")
}
