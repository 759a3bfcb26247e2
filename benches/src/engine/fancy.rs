//! `fancy-regex` on bytes, with no limit on backtracking. Its experimental `seek` option, which
//! warns that it may skip matches, stays off.

use anyhow::Result;
use fancy_regex::{BytesMode, Regex, RegexBuilder};

use super::searcher::{RAISED_LIMIT, Searcher};
use crate::suite::Query;

pub struct Fancy(Regex);

impl Fancy {
    pub fn new(pattern: &str, query: &Query) -> Result<Self> {
        let regex = RegexBuilder::new(pattern)
            .bytes_mode(if query.unicode { BytesMode::UnicodeBytes } else { BytesMode::Ascii })
            .case_insensitive(query.case_insensitive)
            .backtrack_limit(usize::MAX)
            .delegate_size_limit(RAISED_LIMIT)
            .build()?;
        Ok(Self(regex))
    }
}

impl Searcher for Fancy {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        self.0.find_iter(hay).map(|found| Ok(found.map(|m| weigh(m.start(), m.end()))?)).sum()
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(hay)?)
    }

    fn groups(&mut self, hay: &[u8]) -> Result<usize> {
        self.0.captures_iter(hay).map(|groups| Ok(groups?.iter().flatten().count())).sum()
    }
}
