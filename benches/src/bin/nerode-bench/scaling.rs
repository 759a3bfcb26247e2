//! Times whole iterations on n and 10n bytes. A quadratic one would take a hundred times as long.

use std::time::Duration;

use anyhow::Result;
use nerode::Regex;
use nerode_bench::timing::{duration, parse_seconds, race, rounded};

/// A pattern, the letter that its haystack repeats, and whether each letter is a match or none is.
const CASES: [(&str, &str, bool); 4] = [
    (".*[^A-Z]|[A-Z]", "A", true),
    ("(a+b)|(a)", "a", true),
    ("a(?=.*z)", "a", false),
    ("(?<!z.*)a", "a", true),
];

/// A way to visit all matches, which gives their number.
type Iteration = fn(&Regex, &str) -> usize;

const ITERATIONS: [(&str, Iteration); 4] = [
    ("find_iter", |regex, hay| regex.find_iter(hay).count()),
    ("captures_iter", |regex, hay| regex.captures_iter(hay).count()),
    ("replace_all", |regex, hay| hay.len() - regex.replace_all(hay, "").len()),
    ("split", |regex, hay| regex.split(hay).count() - 1),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The smaller haystack's length, n
    #[arg(short, long, default_value_t = 100_000)]
    bytes: usize,
    /// Seconds for each row
    #[arg(short, long, default_value = "0.5", value_parser = parse_seconds)]
    time: Duration,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let sizes = [arguments.bytes, 10 * arguments.bytes];
    println!("{:16} {:14} {:>10} {:>10} {:>7}", "pattern", "bytes:", sizes[0], sizes[1], "growth");
    for (pattern, letter, all_match) in CASES {
        let regex = &Regex::new(pattern)?;
        let haystacks = sizes.map(|size| letter.repeat(size));
        for (name, iterate) in ITERATIONS {
            let mut jobs = haystacks.each_ref().map(|hay| {
                let count = if all_match { hay.len() } else { 0 };
                move || assert_eq!(iterate(regex, hay), count, "{name} of {pattern}")
            });
            let seconds = race(&mut jobs, arguments.time);
            let (small, large) = (duration(seconds[0]), duration(seconds[1]));
            let growth = rounded(seconds[1] / seconds[0]);
            println!("{pattern:16} {name:14} {small:>10} {large:>10} {growth:>7}");
        }
    }
    Ok(())
}
