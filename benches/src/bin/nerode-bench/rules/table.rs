//! The speed of each way on each rule file.

use std::time::Duration;

use nerode_bench::rules::{RuleFile, Way};
use nerode_bench::sample;
use nerode_bench::timing::{geometric_mean, rounded};

use super::measure::{Timings, Work, measure};

/// The ways whose ratios are given.
pub const SETS: [Way; 2] = [Way::Matches, Way::Direct];

/// Prints the table, and gives the failures.
pub fn run(files: &[RuleFile], ways: &[Way], time: Duration) -> Vec<String> {
    println!("Speeds are in MB/s. A ratio is a set's speed over that of the best other way.\n");
    let labels: String = ways.iter().map(|way| format!(" {:>14}", way.label())).collect();
    println!("{:14} rules    KB{labels}  matches ÷   direct ÷", "");
    let mut rows = Vec::new();
    for file in files {
        let timings = measure(file, ways, Work::Search, time);
        let bytes = sample::size(&file.texts);
        let mut line = format!("{:14} {:>5} {:>5}", file.name, file.rules.len(), bytes / 1000);
        for &way in ways {
            line +=
                &format!(" {:>14}", figure(timings.seconds(way).map(|s| bytes as f64 / s / 1e6)));
        }
        let [matches, direct] = SETS.map(|way| figure(timings.ratio(way)));
        println!("{line} {matches:>10} {direct:>10}");
        rows.push((file.name.clone(), timings));
    }
    print_summary(&rows);
    for (name, timings) in &rows {
        if let Some((setup, _)) = timings.best.get(&Way::RegexFiltered) {
            println!("{name}: the fastest was {}", setup.label());
        }
        timings.notes.iter().for_each(|note| println!("{note}"));
    }
    rows.into_iter().flat_map(|(_, timings)| timings.failures).collect()
}

/// A figure, or a dash for none.
pub fn figure(number: Option<f64>) -> String {
    number.map_or("-".to_owned(), rounded)
}

/// The mean and the worst ratio of each set over some named rows.
pub fn print_summary(rows: &[(String, Timings)]) {
    println!();
    for way in SETS {
        let ratios = rows.iter().filter_map(|(name, timings)| Some((timings.ratio(way)?, name)));
        let Some((worst, name)) = ratios.clone().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        let ratios = ratios.map(|(ratio, _)| ratio);
        println!(
            "{:8} geometric mean {} over {}, of which {} under 1, worst {} ({name})",
            way.label(),
            figure(geometric_mean(ratios.clone())),
            ratios.clone().count(),
            ratios.filter(|&ratio| ratio < 1.0).count(),
            rounded(worst),
        );
    }
}
