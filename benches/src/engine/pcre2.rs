//! PCRE2 with its JIT compiler, a large stack, and one block of match data for all searches.
//!
//! In Unicode mode the crate sets `PCRE2_MATCH_INVALID_UTF`, so no call checks the whole haystack.

use anyhow::Result;
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::searcher::{Searcher, sum_from_offsets};
use crate::suite::Query;

pub struct Pcre2 {
    regex: Regex,
    locations: CaptureLocations,
}

impl Pcre2 {
    pub fn new(pattern: &str, query: &Query) -> Result<Self> {
        let regex = RegexBuilder::new()
            .jit(true)
            .max_jit_stack_size(Some(10 << 20))
            .ucp(query.unicode)
            .caseless(query.case_insensitive)
            .build(pattern)?;
        Ok(Self { locations: regex.capture_locations(), regex })
    }

    /// The spans of the first match's groups that took part.
    pub fn first_groups(
        &mut self,
        hay: &[u8],
    ) -> Result<Option<impl Iterator<Item = (usize, usize)>>> {
        let found = self.regex.captures_read(&mut self.locations, hay)?;
        Ok(found.map(|_| (0..self.locations.len()).filter_map(|i| self.locations.get(i))))
    }
}

impl Searcher for Pcre2 {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        sum_from_offsets(hay, |at| {
            let found = self.regex.captures_read_at(&mut self.locations, hay, at)?;
            Ok(found.map(|found| (found.start(), found.end(), weigh(found.start(), found.end()))))
        })
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(self.regex.captures_read(&mut self.locations, hay)?.is_some())
    }

    fn groups(&mut self, hay: &[u8]) -> Result<usize> {
        let locations = &mut self.locations;
        sum_from_offsets(hay, |at| {
            Ok(self.regex.captures_read_at(locations, hay, at)?.map(|found| {
                let groups = (0..locations.len()).filter_map(|i| locations.get(i));
                (found.start(), found.end(), groups.count())
            }))
        })
    }
}
