//! nerode and its peers behind one interface.
//!
//! Each is called in the fastest way that its public API offers, with whatever it can reuse
//! between searches made beforehand. A peer's size limits are raised; nerode keeps its defaults.

mod drop_in;
#[cfg(feature = "fancy-regex")]
mod fancy;
#[cfg(feature = "hyperscan")]
mod hyperscan;
#[cfg(feature = "pcre2")]
mod pcre2;
#[cfg(feature = "resharp")]
mod resharp;
mod sets;

use std::hint::black_box;

use anyhow::{Result, bail};
use bstr::ByteSlice;

use crate::suite::{Model, Query};
pub use sets::meta_engine;

/// What the peers' limits on compiled size are raised to.
const RAISED_LIMIT: usize = 1 << 30;

/// A regular-expression engine.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    /// This project
    #[value(skip)]
    Nerode,
    /// The regex crate, and for sets the engine under it
    Regex,
    /// Hyperscan
    Hyperscan,
    /// PCRE2 with its JIT compiler
    Pcre2,
    /// RE#
    Resharp,
    /// The fancy-regex crate
    FancyRegex,
}

impl Engine {
    /// The peers that this build has.
    pub const PEERS: &[Engine] = &[
        Engine::Regex,
        #[cfg(feature = "hyperscan")]
        Engine::Hyperscan,
        #[cfg(feature = "pcre2")]
        Engine::Pcre2,
        #[cfg(feature = "resharp")]
        Engine::Resharp,
        #[cfg(feature = "fancy-regex")]
        Engine::FancyRegex,
    ];

    /// The name in definitions.
    pub fn key(self) -> &'static str {
        match self {
            Engine::Nerode => "nerode",
            Engine::Regex => "rust/regex",
            Engine::Hyperscan => "hyperscan",
            Engine::Pcre2 => "pcre2/jit",
            Engine::Resharp => "resharp",
            Engine::FancyRegex => "fancy-regex",
        }
    }

    /// The name in tables.
    pub fn label(self) -> &'static str {
        match self {
            Engine::Regex => "regex",
            Engine::Hyperscan => "Hyperscan",
            Engine::Pcre2 => "PCRE2 JIT",
            _ => self.key(),
        }
    }

    /// Readies one run of `model`. Every call of the result does the whole timed work again, and
    /// gives its count.
    pub fn prepare<'a>(self, query: Query, model: &'a Model, hay: &'a [u8]) -> Result<Job<'a>> {
        if *model == Model::Compile {
            return Ok(Box::new(move || self.compile(&query, model)?.run(model, hay)));
        }
        let mut searcher = self.compile(&query, model)?;
        Ok(Box::new(move || searcher.run(model, black_box(hay))))
    }

    #[cfg_attr(not(feature = "hyperscan"), expect(unused_variables))]
    fn compile(self, query: &Query, model: &Model) -> Result<Box<dyn Run>> {
        Ok(match (self, query.patterns.as_slice()) {
            (Engine::Nerode, [pattern]) => Box::new(drop_in::Nerode::new(pattern, query)?),
            (Engine::Nerode, _) => Box::new(sets::NerodeSet::new(query)?),
            (Engine::Regex, [pattern]) => Box::new(drop_in::Regex::new(pattern, query)?),
            (Engine::Regex, _) => Box::new(sets::MetaSet::new(query)?),
            #[cfg(feature = "hyperscan")]
            (Engine::Hyperscan, _) => Box::new(hyperscan::Hyperscan::new(query, model)?),
            #[cfg(feature = "pcre2")]
            (Engine::Pcre2, [pattern]) => Box::new(pcre2::Pcre2::new(pattern, query)?),
            #[cfg(feature = "resharp")]
            (Engine::Resharp, [pattern]) => Box::new(resharp::Resharp::new(pattern, query)?),
            #[cfg(feature = "fancy-regex")]
            (Engine::FancyRegex, [pattern]) => Box::new(fancy::Fancy::new(pattern, query)?),
            _ if Engine::PEERS.contains(&self) => bail!("it has no sets of patterns"),
            _ => bail!("it is not in this build"),
        })
    }
}

/// The timed work of one engine on one benchmark.
pub type Job<'a> = Box<dyn FnMut() -> Result<u64> + 'a>;

/// A compiled query.
trait Searcher {
    /// The sum of `weigh(start, end)` over all matches.
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize>;

    fn is_match(&mut self, hay: &[u8]) -> Result<bool>;

    /// How many groups took part, over all matches.
    fn groups(&mut self, _hay: &[u8]) -> Result<usize> {
        bail!("it has no captures")
    }

    /// The length of `hay` with every match replaced.
    fn replaced_length(&mut self, _hay: &[u8], _template: &str) -> Result<usize> {
        bail!("it has no replace_all")
    }
}

/// The one dynamic call. The loops over matches and lines are compiled for each engine.
trait Run {
    fn run(&mut self, model: &Model, hay: &[u8]) -> Result<u64>;
}

impl<S: Searcher> Run for S {
    fn run(&mut self, model: &Model, hay: &[u8]) -> Result<u64> {
        let count = match model {
            Model::Count | Model::Compile => self.sum(hay, |_, _| 1),
            Model::CountSpans => self.sum(hay, |start, end| end - start),
            Model::CountCaptures => self.groups(hay),
            Model::Grep => hay.lines().map(|line| self.is_match(line).map(usize::from)).sum(),
            Model::GrepCaptures => hay.lines().map(|line| self.groups(line)).sum(),
            Model::ReplaceAll(template) => self.replaced_length(hay, template),
        };
        Ok(count? as u64)
    }
}

/// Iterates for an API that only searches from an offset: the sum of the weights over all matches,
/// where `find(at)` gives the next match's start, end and weight. As in `find_iter`, an empty match
/// right after another match is passed over.
#[inline]
fn sum_from_offsets(
    hay: &[u8],
    mut find: impl FnMut(usize) -> Result<Option<(usize, usize, usize)>>,
) -> Result<usize> {
    let (mut at, mut last_end, mut sum) = (0, None, 0);
    while at <= hay.len() {
        let Some((start, end, weight)) = find(at)? else { break };
        if last_end != Some(end) {
            sum += weight;
        }
        last_end = Some(end);
        at = end + usize::from(start == end);
    }
    Ok(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_model_counts_what_it_says() {
        let hay = b"12a34\r\n\n56 b";
        let cases = [
            (Model::Count, 5),
            (Model::Compile, 5),
            (Model::CountSpans, 8),
            (Model::CountCaptures, 13),
            (Model::Grep, 2),
            (Model::GrepCaptures, 13),
        ];
        for engine in [Engine::Nerode, Engine::Regex] {
            for patterns in [&[r"(\d)(\d)|([a-z])"][..], &[r"(\d)(\d)", "([a-z])"]] {
                for (model, expected) in &cases {
                    let count = count(engine, patterns, model, hay);
                    assert_eq!(count, *expected, "{engine:?} {patterns:?} {model:?}");
                }
            }
            assert_eq!(count(engine, &[r"(\d)\d"], &Model::ReplaceAll("$1".into()), hay), 9);
            assert_eq!(count(engine, &["(a*)"], &Model::CountCaptures, b"baab"), 6);
        }
    }

    fn count(engine: Engine, patterns: &[&str], model: &Model, hay: &[u8]) -> u64 {
        let patterns = patterns.iter().map(|&pattern| pattern.to_owned()).collect();
        engine.prepare(Query { patterns, ..Query::default() }, model, hay).unwrap()().unwrap()
    }
}
