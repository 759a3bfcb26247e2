//! Random subsets and mixes of the rule files, on which a set should never lose to a loop.

use std::time::Duration;

use fastrand::Rng;
use nerode_bench::rules::{RuleFile, Task, Way};
use nerode_bench::sample;

use super::measure::{Timings, Work, measure};
use super::table::{SETS, figure, print_summary};

/// The fewest and the most rules in a mix. Sizes are spread evenly on a logarithmic scale.
const SIZES: (f64, f64) = (2.0, 300.0);
/// The most rule files that one mix draws on.
const MOST_FILES: usize = 3;
/// Bytes of text in a mix: a few hundred lines.
const BYTES: usize = 30_000;
/// How many of the worst mixes are printed.
const WORST: usize = 25;

/// Prints the worst mixes, and gives the failures.
pub fn run(files: &[RuleFile], numbers: impl Iterator<Item = u64>, time: Duration) -> Vec<String> {
    let mixes = numbers.map(|number| mix(files, number));
    let mut rows: Vec<(String, Timings)> =
        mixes.map(|mix| (mix.name.clone(), measure(&mix, Way::OURS, Work::Search, time))).collect();
    let least = |t: &Timings| {
        SETS.map(|way| t.ratio(way).unwrap_or(0.0)).into_iter().fold(f64::MAX, f64::min)
    };
    rows.sort_by(|a, b| least(&a.1).total_cmp(&least(&b.1)));
    println!("A ratio is a set's speed over that of a loop of nerode's Regex.\n");
    println!("matches  direct");
    for (name, timings) in rows.iter().take(WORST) {
        let [matches, direct] = SETS.map(|way| figure(timings.ratio(way)));
        println!("{matches:>7} {direct:>7} {name}");
    }
    print_summary(&rows);
    rows.into_iter().flat_map(|(_, timings)| timings.failures).collect()
}

/// Rules from a few of the files, on text from the same files.
fn mix(files: &[RuleFile], number: u64) -> RuleFile {
    let rng = &mut Rng::with_seed(number);
    let count = rng.usize(1..=MOST_FILES);
    let parts = rng.choose_multiple(files, count);
    let mut rules: Vec<String> = parts.iter().flat_map(|part| part.rules.clone()).collect();
    rng.shuffle(&mut rules);
    rules.truncate((SIZES.0 * (SIZES.1 / SIZES.0).powf(rng.f64())).round() as usize);
    let texts = parts.iter().flat_map(|part| sample::about(BYTES / parts.len(), &part.texts));
    let mut texts: Vec<String> = texts.collect();
    rng.shuffle(&mut texts);
    let (task, asked) = if rng.bool() {
        (Task::FirstRule, "first rule")
    } else {
        (Task::EveryMatch, "every match")
    };
    let names = parts.iter().map(|part| part.name.as_str()).collect::<Vec<_>>().join(" + ");
    let name = format!("mix {number}, {asked}, {} rules of {names}", rules.len());
    RuleFile { name, rules, task, texts }
}
