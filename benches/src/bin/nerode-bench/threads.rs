//! One `Regex` shared by several threads on short lines, where fetching its cache is much of a call.
//!
//! Each thread searches all the lines, so perfect scaling is as many times one thread as there are
//! threads. The one thread is the first to use the `Regex`, which is the fastest case for a pool.
//! The row `unshared` gives each thread a `Regex` of its own, and so shows what the machine allows.

use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use anyhow::Result;
use nerode_bench::corpus;
use nerode_bench::timing::{geometric_mean, parse_seconds, race_in_real_time, rounded, throughput};

/// A name, a haystack and a pattern.
const CASES: [(&str, &str, &str); 4] = [
    ("date", "dates.txt", r"^\d{4}-\d{2}-\d{2}$"),
    ("email", "emails.txt", r"^[\w.+-]+@[\w-]+(?:\.[\w-]+)+$"),
    ("log line", "service.log", r"(?:WARN|ERROR) \[\w+"),
    ("prose", "english.txt", r"[A-Z][a-z]+ [A-Z][a-z]+"),
];

/// How often a thread goes through the lines, so that starting it is a small part of a sample.
const PASSES: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many threads share the Regex
    #[arg(short = 'j', long, default_value = "2")]
    threads: NonZeroUsize,
    /// Seconds for each row
    #[arg(short, long, default_value = "3", value_parser = parse_seconds)]
    time: Duration,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let many = format!("{} threads", arguments.threads);
    println!("{:10} {:8} {:>12} {many:>12} {:>6}", "is_match", "engine", "1 thread", "gain");
    let mut gains = Vec::new();
    for (name, file, pattern) in CASES {
        let text = corpus::file(file)?;
        let (ours, theirs) = (nerode::Regex::new(pattern)?, regex::Regex::new(pattern)?);
        let lines: Vec<&str> = text.lines().collect();
        let matching = lines.iter().filter(|line| theirs.is_match(line)).count();
        let case = Case { name, bytes: text.len(), lines, matching, arguments };
        let own = (0..arguments.threads.get()).map(|_| nerode::Regex::new(pattern));
        let own = own.collect::<Result<Vec<_>, _>>()?;
        gains.push([
            case.measure("nerode", |_, line| ours.is_match(line)),
            case.measure("unshared", |thread, line| own[thread].is_match(line)),
            case.measure("regex", |_, line| theirs.is_match(line)),
        ]);
    }
    let mean =
        |i: usize| geometric_mean(gains.iter().map(|g| g[i])).map(rounded).unwrap_or_default();
    println!(
        "\ngeometric mean of the gains: nerode {}, unshared {}, regex {}",
        mean(0),
        mean(1),
        mean(2)
    );
    Ok(())
}

struct Case<'a> {
    name: &'a str,
    bytes: usize,
    lines: Vec<&'a str>,
    matching: usize,
    arguments: &'a Arguments,
}

impl Case<'_> {
    /// Prints a row, and returns how many times one thread's throughput all the threads reach.
    fn measure(&self, engine: &str, is_match: impl Fn(usize, &str) -> bool + Sync) -> f64 {
        let search = |thread| {
            for _ in 0..PASSES {
                let matching = self.lines.iter().filter(|line| is_match(thread, line)).count();
                assert_eq!(matching, self.matching, "{engine} on {}", self.name);
            }
        };
        let threads = self.arguments.threads.get();
        let mut jobs = [1, threads].map(|threads| {
            move || {
                thread::scope(|scope| {
                    for thread in 1..threads {
                        scope.spawn(move || search(thread));
                    }
                    search(0);
                });
            }
        });
        let seconds = race_in_real_time(&mut jobs, self.arguments.time / 2);
        let (alone, shared) = (seconds[0], seconds[1] / threads as f64);
        let [one, many] = [alone, shared].map(|s| throughput((self.bytes * PASSES) as u64, s));
        println!("{:10} {engine:8} {one:>12} {many:>12} {:>6}", self.name, rounded(alone / shared));
        alone / shared
    }
}
