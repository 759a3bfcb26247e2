//! What a short-lived classifier costs: building its rules, running a few lines and dropping it.

use std::time::Duration;

use nerode_bench::rules::{RuleFile, Task, Way};
use nerode_bench::sample;
use nerode_bench::timing::duration;

use super::measure::{Work, measure};
use super::table::figure;

/// How many lines are classified.
const LINES: usize = 100;

/// Prints the times on the files whose task is to classify, and gives the failures.
pub fn run(files: &[RuleFile], ways: &[Way], time: Duration) -> Vec<String> {
    println!("Building, and classifying {LINES} lines. A ratio is the set's speed over the best.");
    let mut failures = Vec::new();
    for file in files.iter().filter(|file| file.task == Task::FirstRule) {
        let file = RuleFile { texts: sample::evenly(&file.texts, LINES), ..file.clone() };
        let timings = measure(&file, ways, Work::Startup, time);
        println!("\n{}: ratio {}", file.name, figure(timings.ratio(Way::Direct)));
        for (setup, seconds) in timings.best.values() {
            println!("  {:28} {:>10}", setup.label(), duration(*seconds));
        }
        timings.notes.iter().for_each(|note| println!("  {note}"));
        failures.extend(timings.failures);
    }
    failures
}
