//! A benchmark that is ready to run.

use std::borrow::Cow;
use std::collections::BTreeMap;

/// What is timed and counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    /// Matches.
    Count,
    /// The sum of the matches' lengths.
    CountSpans,
    /// Groups that took part, over all matches.
    CountCaptures,
    /// Lines that match, one call a line.
    Grep,
    /// Groups that took part, line by line.
    GrepCaptures,
    /// Building the engine, counting its matches and dropping it.
    Compile,
    /// The length of the text once every match is replaced by this template.
    ReplaceAll(String),
}

/// Patterns with the options to compile them under.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// One pattern, or those of a set.
    pub patterns: Vec<String>,
    /// Whether classes, case and boundaries follow Unicode rather than ASCII.
    pub unicode: bool,
    /// Whether case is ignored.
    pub case_insensitive: bool,
    /// Whether `regex` gets a larger cache for its lazy DFA, as its user would have to give it.
    pub large_cache: bool,
    /// Whether nerode reads the patterns in PCRE's dialect.
    pub pcre: bool,
}

/// A definition with its files read.
#[derive(Debug)]
pub struct Benchmark {
    /// What is timed and counted.
    pub model: Model,
    /// The text to search.
    pub haystack: Vec<u8>,
    pub(super) query: Query,
    pub(super) spellings: BTreeMap<String, String>,
}

impl Benchmark {
    /// The query in the syntax of the engine that definitions call `engine`.
    pub fn query(&self, engine: &str) -> Cow<'_, Query> {
        match self.spellings.get(engine) {
            Some(pattern) => Cow::Owned(Query { patterns: vec![pattern.clone()], ..self.query }),
            None => Cow::Borrowed(&self.query),
        }
    }
}
