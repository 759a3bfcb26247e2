//! The memory that a compiled pattern holds once it has run its benchmark.
//!
//! The headline compares the bytes that nerode really holds, as the allocator counts them, with
//! the bytes that the meta engine reports for itself and its cache. The other two columns show how
//! near each engine's own report comes to the allocator's count.

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use nerode::bytes::{RegexBuilder, RegexSetBuilder};
use nerode_bench::engine::{Engine, meta_engine};
use nerode_bench::suite::{Benchmark, Model, Query, Selection};
use nerode_bench::timing::{geometric_mean, rounded};
use regex_automata::Input;
use regex_automata::util::iter::Searcher;

use crate::allocator::freed_by_dropping;

/// Bytes, by the allocator's count and by the engine's own report.
struct Usage {
    held: usize,
    reported: usize,
}

pub fn run(selection: &Selection) -> Result<()> {
    let definitions = selection.definitions()?;
    let width = definitions.iter().map(|(_, d)| d.name().len()).max().unwrap_or(0);
    println!("{:width$} nerode holds      reports   meta holds      reports   ratio", "bytes");
    let mut rows = Vec::new();
    for (folder, definition) in definitions.iter().filter(|(_, d)| d.lists(Engine::Regex.key())) {
        let name = definition.name();
        let Some(benchmark) = definition.load(folder).context(name.to_owned())? else { continue };
        if benchmark.model == Model::Compile {
            continue;
        }
        let (ours, theirs) = measure(&benchmark).context(name.to_owned())?;
        let sizes = [ours.held, ours.reported, theirs.held, theirs.reported];
        let cells = sizes.map(|bytes| format!(" {bytes:>12}")).concat();
        println!("{name:width$}{cells} {:>7}", rounded(quotient(ours.held, theirs.reported)));
        rows.push(sizes);
    }
    println!("\ngeometric means over {} patterns", rows.len());
    for (label, ours, theirs) in [
        ("nerode holds / meta reports", 0, 3),
        ("nerode holds / meta holds", 0, 2),
        ("nerode reports / meta reports", 1, 3),
        ("nerode reports / nerode holds", 1, 0),
    ] {
        let mean = geometric_mean(rows.iter().map(|row| quotient(row[ours], row[theirs])));
        println!("  {label:30} {}", mean.map(rounded).unwrap_or_default());
    }
    Ok(())
}

/// The meta engine reports no bytes at all for some patterns.
fn quotient(ours: usize, theirs: usize) -> f64 {
    ours.max(1) as f64 / theirs.max(1) as f64
}

fn measure(benchmark: &Benchmark) -> Result<(Usage, Usage)> {
    let (query, hay) = (benchmark.query(Engine::Regex.key()), benchmark.haystack.as_slice());
    let model = &benchmark.model;
    let by_line = matches!(model, Model::Grep | Model::GrepCaptures);
    let texts: Vec<&[u8]> = if by_line { hay.lines().collect() } else { vec![hay] };
    let call = match model {
        Model::Grep => Call::IsMatch,
        Model::CountCaptures | Model::GrepCaptures => Call::Captures,
        Model::ReplaceAll(template) if template.contains('$') => Call::Captures,
        _ => Call::Find,
    };
    let (ours, counted) = nerode_usage(&query, call, &texts)?;
    let (theirs, count) = meta_usage(&query, call, &texts)?;
    ensure!(counted == count, "nerode found {counted} matches, the meta engine {count}");
    Ok((ours, theirs))
}

/// The kind of search that warms the cache.
#[derive(Clone, Copy)]
enum Call {
    IsMatch,
    Find,
    Captures,
}

fn nerode_usage(query: &Query, call: Call, texts: &[&[u8]]) -> Result<(Usage, usize)> {
    macro_rules! usage {
        ($builder:expr) => {{
            let regex =
                $builder.unicode(query.unicode).case_insensitive(query.case_insensitive).build()?;
            let matches = texts.iter().map(|text| match call {
                Call::IsMatch => usize::from(regex.is_match(text)),
                Call::Find => regex.find_iter(text).count(),
                Call::Captures => regex.captures_iter(text).count(),
            });
            let matches = matches.sum();
            (Usage { reported: regex.memory_usage(), held: freed_by_dropping(regex) }, matches)
        }};
    }
    Ok(match query.patterns.as_slice() {
        [pattern] => usage!(RegexBuilder::new(pattern)),
        patterns => usage!(RegexSetBuilder::new(patterns)),
    })
}

fn meta_usage(query: &Query, call: Call, texts: &[&[u8]]) -> Result<(Usage, usize)> {
    let regex = meta_engine(query)?;
    let (mut cache, mut captures) = (regex.create_cache(), regex.create_captures());
    let mut matches = 0;
    for text in texts {
        if let Call::IsMatch = call {
            let input = Input::new(text).earliest(true);
            matches += usize::from(regex.search_half_with(&mut cache, &input).is_some());
            continue;
        }
        let found = Searcher::new(Input::new(text)).into_matches_iter(|input| match call {
            Call::Captures => {
                regex.search_captures_with(&mut cache, input, &mut captures);
                Ok(captures.get_match())
            }
            _ => Ok(regex.search_with(&mut cache, input)),
        });
        matches += found.count();
    }
    drop(captures);
    let reported = regex.memory_usage() + cache.memory_usage();
    Ok((Usage { reported, held: freed_by_dropping((regex, cache)) }, matches))
}
