//! Large jobs beside the same jobs at a tenth of the size. Each compiles, searches and drops.

use anyhow::{Result, ensure};
use nerode::{Regex, RegexSet};

use crate::cost::Cost;

#[derive(clap::Args)]
pub struct Arguments {
    /// Divide every size by this
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=100))]
    shrink: u8,
}

/// A search that is ready to run. It says whether it found what it should.
type Job = Box<dyn Fn() -> Result<bool> + Sync>;

/// What is counted, how many, and the job of a given size.
type Kind = (&'static str, usize, fn(usize) -> Job);

const KINDS: &[Kind] = &[
    ("bytes of pattern, words", 1_000_000, |bytes| union(words(bytes / 10), "")),
    ("bytes of pattern, (?i) words", 1_000_000, |bytes| union(words(bytes / 10), "(?i)")),
    ("bytes of pattern, one literal", 1_000_000, literal),
    ("bytes of pattern, branches a.b+", 1_000_000, branches),
    (r"patterns \bword\d+", 100_000, set),
    (r"groups (\w+), 1,000 records", 1000, |count| groups(r"(\w+),", "field,", count)),
    ("bytes in one line", 1_000_000_000, line),
];

/// Different words of nine letters.
fn words(count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| (0..9).map(|_| rng.lowercase()).collect()).collect()
}

/// Searches a text that holds each word once.
fn union(words: Vec<String>, flags: &str) -> Job {
    let (pattern, text) = (format!("{flags}{}", words.join("|")), words.join(" "));
    Box::new(move || Ok(Regex::new(&pattern)?.find_iter(&text).count() == words.len()))
}

fn literal(bytes: usize) -> Job {
    let pattern = words(bytes / 10).join(" ");
    let text = format!("{pattern} {pattern}");
    Box::new(move || Ok(Regex::new(&pattern)?.find_iter(&text).count() == 2))
}

/// The most work for the planner: each branch has its own literals to weigh.
fn branches(bytes: usize) -> Job {
    let (pattern, text) = ("a.b+|".repeat(bytes / 5) + "c", "axbb ".repeat(bytes / 5));
    Box::new(move || Ok(Regex::new(&pattern)?.find_iter(&text).count() == bytes / 5))
}

fn set(count: usize) -> Job {
    let words = words(count);
    let patterns: Vec<_> = words.iter().map(|word| format!(r"\b{word}\d+")).collect();
    let text = words.join("42 ") + "42";
    Box::new(move || {
        let set = RegexSet::new(&patterns)?;
        Ok(set.find_iter(&text).count() == count && set.matches(&text).matched_all())
    })
}

fn groups(piece: &str, field: &str, count: usize) -> Job {
    let (pattern, text) = (piece.repeat(count), (field.repeat(count) + "\n").repeat(1000));
    Box::new(move || {
        let regex = Regex::new(&pattern)?;
        let found = regex.captures_iter(&text).map(|groups| groups.iter().flatten().count());
        Ok(found.sum::<usize>() == 1000 * (count + 1))
    })
}

/// Look-ahead to the end of the line from every hundredth byte.
fn line(bytes: usize) -> Job {
    let record = format!("{} 7 id=4242 ", words(9).join(" "));
    let mut text = String::with_capacity(bytes + 3);
    text.extend(std::iter::repeat_n(record.as_str(), bytes / 100).chain(["end"]));
    Box::new(move || Ok(Regex::new(r"id=\d+(?=.*end$)")?.find_iter(&text).count() == bytes / 100))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    println!("{:42}{:>22}{:>22}", "", "a tenth", "in full");
    for &(what, size, make) in KINDS {
        let size = size / usize::from(arguments.shrink);
        let mut row = format!("{:42}", format!("{size} {what}"));
        for job in [size / 10, size].map(make) {
            let (is_right, cost) = Cost::of(&job);
            ensure!(is_right?, "{size} {what}: wrong count");
            row += &cost.to_string();
        }
        println!("{row}");
    }
    Ok(())
}
