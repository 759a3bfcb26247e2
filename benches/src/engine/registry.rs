//! The list of engines, with their names and how each is compiled.

use std::hint::black_box;

use anyhow::{Result, bail};

use super::searcher::Run;
use super::{drop_in, sets};
use crate::suite::{Model, Query};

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
    /// RE2
    Re2,
    /// A lexer that logos generated for the GPT-2 splitter
    Logos,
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
        #[cfg(feature = "re2")]
        Engine::Re2,
        #[cfg(feature = "logos")]
        Engine::Logos,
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
            Engine::Re2 => "re2",
            Engine::Logos => "logos",
        }
    }

    /// The name in tables.
    pub fn label(self) -> &'static str {
        match self {
            Engine::Regex => "regex",
            Engine::Hyperscan => "Hyperscan",
            Engine::Pcre2 => "PCRE2 JIT",
            Engine::Re2 => "RE2",
            _ => self.key(),
        }
    }

    /// Whether it can be the best peer. A lexer compiled for one pattern only shows the ceiling.
    pub fn is_rival(self) -> bool {
        !matches!(self, Engine::Nerode | Engine::Logos)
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
            (Engine::Hyperscan, _) => Box::new(super::hyperscan::Hyperscan::new(query, model)?),
            #[cfg(feature = "pcre2")]
            (Engine::Pcre2, [pattern]) => Box::new(super::pcre2::Pcre2::new(pattern, query)?),
            #[cfg(feature = "resharp")]
            (Engine::Resharp, [pattern]) => Box::new(super::resharp::Resharp::new(pattern, query)?),
            #[cfg(feature = "fancy-regex")]
            (Engine::FancyRegex, [pattern]) => Box::new(super::fancy::Fancy::new(pattern, query)?),
            #[cfg(feature = "re2")]
            (Engine::Re2, [pattern]) => Box::new(super::re2::Re2::new(pattern, query)?),
            #[cfg(feature = "logos")]
            (Engine::Logos, [_]) => Box::new(super::logos::Gpt2Lexer),
            _ if Engine::PEERS.contains(&self) => bail!("it has no sets of patterns"),
            _ => bail!("it is not in this build"),
        })
    }
}

/// The timed work of one engine on one benchmark.
pub type Job<'a> = Box<dyn FnMut() -> Result<u64> + 'a>;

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
