//! How the time to build a set, and to search with it, grows with ten times the rules.

use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use nerode::RegexSet;
use nerode_bench::rules::{RuleFile, Way};
use nerode_bench::timing::{duration, race, rounded};

use super::measure::{Work, measure};

/// Prints the times at both sizes, and gives the failures.
pub fn run(files: &[RuleFile; 2], ways: &[Way], time: Duration) -> Result<Vec<String>> {
    let sets = [RegexSet::new(&files[0].rules)?, RegexSet::new(&files[1].rules)?];
    println!("{:24} {:>12} {:>12}  growth", "", files[0].name, files[1].name);
    let [few, many] = sets
        .map(|set| files[0].texts.iter().map(|text| set.find_each(text).count()).sum::<usize>());
    println!("{:24} {few:>12} {many:>12} {:>7}", "matches", rounded(many as f64 / few as f64));
    // The least of short samples escapes more interference, so the small set's are made as long.
    let times = files[1].rules.len() / files[0].rules.len();
    let mut builds = [(&files[0], times), (&files[1], 1)].map(|(file, times)| {
        move || (0..times).for_each(|_| drop(black_box(RegexSet::new(&file.rules))))
    });
    let seconds = race(&mut builds, time);
    print_row("build the set", seconds[0] / times as f64, seconds[1]);
    let [small, large] = files.each_ref().map(|file| measure(file, ways, Work::Search, time));
    for &way in ways {
        if let Some((small, large)) = small.seconds(way).zip(large.seconds(way)) {
            print_row(&format!("search, {}", way.label()), small, large);
        }
    }
    small.notes.iter().chain(&large.notes).for_each(|note| println!("{note}"));
    Ok([small.failures, large.failures].concat())
}

fn print_row(label: &str, small: f64, large: f64) {
    let growth = rounded(large / small);
    println!("{label:24} {:>12} {:>12} {growth:>7}", duration(small), duration(large));
}
