//! RE#. Its matches are leftmost-longest, and it hands all of them over at once.

use anyhow::{Result, anyhow};
use resharp::{Regex, RegexOptions, UnicodeMode};

use super::searcher::Searcher;
use crate::suite::Query;

pub struct Resharp(Regex);

impl Resharp {
    pub fn new(pattern: &str, query: &Query) -> Result<Self> {
        let options = RegexOptions::default()
            .unicode(if query.unicode { UnicodeMode::Full } else { UnicodeMode::Ascii })
            .case_insensitive(query.case_insensitive)
            .multiline(false)
            .unbounded_size(true);
        Regex::with_options(pattern, options).map(Self).map_err(|error| anyhow!("{error}"))
    }
}

impl Searcher for Resharp {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        let matches = self.0.find_all(hay).map_err(|error| anyhow!("{error}"))?;
        Ok(matches.iter().map(|found| weigh(found.start, found.end)).sum())
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        self.0.is_match(hay).map_err(|error| anyhow!("{error}"))
    }
}
