//! Hyperscan in block mode. It reports every end of a match, overlapping ones included, and is
//! asked for starts only where the model needs them, since they slow it down.

use anyhow::Result;
use hyperscan::{BlockDatabase, Builder, Matching, Pattern, PatternFlags, Patterns, Scratch};

use super::searcher::Searcher;
use crate::suite::{Model, Query};

pub struct Hyperscan {
    database: BlockDatabase,
    scratch: Scratch,
}

impl Hyperscan {
    pub fn new(query: &Query, model: &Model) -> Result<Self> {
        let mut flags = PatternFlags::empty();
        flags.set(PatternFlags::UTF8 | PatternFlags::UCP, query.unicode);
        flags.set(PatternFlags::CASELESS, query.case_insensitive);
        flags.set(PatternFlags::SOM_LEFTMOST, *model == Model::CountSpans);
        let patterns = query.patterns.iter().map(|text| Pattern::with_flags(text.as_str(), flags));
        let database: BlockDatabase = Patterns(patterns.collect::<Result<_, _>>()?).build()?;
        Ok(Self { scratch: database.alloc_scratch()?, database })
    }
}

impl Searcher for Hyperscan {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        let mut sum = 0;
        self.database.scan(hay, &self.scratch, |_, start, end, _| {
            sum += weigh(start as usize, end as usize);
            Matching::Continue
        })?;
        Ok(sum)
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        let mut matched = false;
        let scan = self.database.scan(hay, &self.scratch, |_, _, _, _| {
            matched = true;
            Matching::Terminate
        });
        // A scan that was told to stop reports that as an error.
        if !matched {
            scan?;
        }
        Ok(matched)
    }
}
