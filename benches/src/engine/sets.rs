//! Finding the matches of many patterns at once. `regex::RegexSet` cannot, so the peer is the
//! engine under it.

use anyhow::Result;
use regex_automata::util::captures::Captures;
use regex_automata::util::iter::Searcher as Cursor;
use regex_automata::util::syntax;
use regex_automata::{Input, meta};

use super::searcher::{RAISED_LIMIT, Searcher, sum_from_offsets};
use crate::suite::Query;

pub struct NerodeSet(nerode::bytes::RegexSet);

impl NerodeSet {
    pub fn new(query: &Query) -> Result<Self> {
        let mut builder = nerode::bytes::RegexSetBuilder::new(&query.patterns);
        Ok(Self(builder.unicode(query.unicode).case_insensitive(query.case_insensitive).build()?))
    }
}

impl Searcher for NerodeSet {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        Ok(self.0.find_iter(hay).map(|found| weigh(found.start(), found.end())).sum())
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(hay))
    }

    fn groups(&mut self, hay: &[u8]) -> Result<usize> {
        Ok(self.0.captures_iter(hay).map(|(_, groups)| groups.iter().flatten().count()).sum())
    }
}

/// `regex-automata`'s meta engine, set up as `regex::bytes` sets it up but for the limits.
pub fn meta_engine(query: &Query) -> Result<meta::Regex> {
    let syntax = syntax::Config::new().utf8(false).unicode(query.unicode);
    let mut config = meta::Config::new().utf8_empty(false).nfa_size_limit(Some(RAISED_LIMIT));
    if query.large_cache {
        config = config.hybrid_cache_capacity(RAISED_LIMIT);
    }
    Ok(meta::Regex::builder()
        .configure(config)
        .syntax(syntax.case_insensitive(query.case_insensitive))
        .build_many(&query.patterns)?)
}

pub struct MetaSet {
    regex: meta::Regex,
    cache: meta::Cache,
    captures: Option<Captures>,
}

impl MetaSet {
    pub fn new(query: &Query) -> Result<Self> {
        let regex = meta_engine(query)?;
        Ok(Self { cache: regex.create_cache(), regex, captures: None })
    }
}

impl Searcher for MetaSet {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        let matches = Cursor::new(Input::new(hay))
            .into_matches_iter(|input| Ok(self.regex.search_with(&mut self.cache, input)));
        Ok(matches.infallible().map(|found| weigh(found.start(), found.end())).sum())
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(self.regex.is_match(hay))
    }

    fn groups(&mut self, hay: &[u8]) -> Result<usize> {
        let captures = self.captures.get_or_insert_with(|| self.regex.create_captures());
        sum_from_offsets(hay, |at| {
            let input = Input::new(hay).range(at..);
            self.regex.search_captures_with(&mut self.cache, &input, captures);
            let found = captures.get_match();
            Ok(found.map(|found| (found.start(), found.end(), captures.iter().flatten().count())))
        })
    }
}
