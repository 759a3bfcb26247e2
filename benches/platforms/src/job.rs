//! The work of each engine on a case.

use std::error::Error;

use regex_automata::util::syntax;
use regex_automata::{Input, meta};

use crate::case::Case;

/// What the limits of `regex` are raised to.
const RAISED_LIMIT: usize = 1 << 30;

/// Searches one part of a haystack, and gives the model's count.
pub type Job<'a> = Box<dyn FnMut(&[u8]) -> usize + 'a>;

/// nerode and `regex` have one API for one pattern, so the same code drives both.
macro_rules! single {
    ($builder:expr, $case:expr) => {{
        let regex =
            $builder.unicode($case.unicode).case_insensitive($case.case_insensitive).build()?;
        let mut groups = regex.capture_locations();
        Ok(match $case.model.as_str() {
            "count" => Box::new(move |hay| regex.find_iter(hay).count()),
            "count-spans" => {
                Box::new(move |hay| regex.find_iter(hay).map(|found| found.len()).sum())
            }
            "grep" => Box::new(move |hay| regex.is_match(hay).into()),
            "replace-all" => {
                Box::new(move |hay| regex.replace_all(hay, $case.template.as_bytes()).len())
            }
            _ => Box::new(move |hay| {
                let (mut at, mut count) = (0, 0);
                while at <= hay.len()
                    && let Some(found) = regex.captures_read_at(&mut groups, hay, at)
                {
                    count += (0..groups.len()).filter_map(|index| groups.get(index)).count();
                    at = found.end() + usize::from(found.is_empty());
                }
                count
            }),
        })
    }};
}

pub fn nerode(case: &Case) -> Result<Job<'_>, Box<dyn Error>> {
    if let [pattern] = &case.patterns[..] {
        return single!(nerode::bytes::RegexBuilder::new(pattern), case);
    }
    let mut builder = nerode::bytes::RegexSetBuilder::new(&case.patterns);
    let set = builder.unicode(case.unicode).case_insensitive(case.case_insensitive).build()?;
    Ok(match case.model.as_str() {
        "count" => Box::new(move |hay| set.find_iter(hay).count()),
        "count-spans" => {
            Box::new(move |hay| set.find_iter(hay).map(|found| found.range().len()).sum())
        }
        model => return Err(format!("a set cannot run the model {model}").into()),
    })
}

/// `regex::RegexSet` gives no positions, so a set goes to the engine under it.
pub fn regex(case: &Case) -> Result<Job<'_>, Box<dyn Error>> {
    if let [pattern] = &case.patterns[..] {
        let mut builder = regex::bytes::RegexBuilder::new(pattern);
        if case.large_cache {
            builder.dfa_size_limit(RAISED_LIMIT);
        }
        return single!(builder.size_limit(RAISED_LIMIT), case);
    }
    let syntax = syntax::Config::new().utf8(false).unicode(case.unicode);
    let mut config = meta::Config::new().utf8_empty(false).nfa_size_limit(Some(RAISED_LIMIT));
    if case.large_cache {
        config = config.hybrid_cache_capacity(RAISED_LIMIT);
    }
    let syntax = syntax.case_insensitive(case.case_insensitive);
    let set = meta::Regex::builder().configure(config).syntax(syntax).build_many(&case.patterns)?;
    let counts_spans = case.model == "count-spans";
    Ok(Box::new(move |hay| {
        set.find_iter(Input::new(hay)).map(|found| if counts_spans { found.len() } else { 1 }).sum()
    }))
}
