//! Times some ways on one rule file in turns, and checks that they agree.

use std::collections::BTreeMap;
use std::fmt;
use std::hint::black_box;
use std::time::Duration;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use nerode_bench::rules::{Job, RuleFile, Setup, Way};
use nerode_bench::sample;
use nerode_bench::timing::{race, throughput};

/// A peer is given up when its first pass has taken this many times as long as the first way's.
/// It could not be the best way even if the pass were mostly the cost of starting.
const HOPELESS_FACTOR: u32 = 10;
/// No peer is given up sooner than this, which is enough to fill its caches.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);
/// How often in a first pass the clock is read.
const CLOCK_READINGS: usize = 256;

/// What came of one rule file.
#[derive(Default)]
pub struct Timings {
    /// The time of each way that ran, in its best setup.
    pub best: BTreeMap<Way, (Setup, f64)>,
    /// Why peers sat it out.
    pub notes: Vec<String>,
    /// Counts that differ, and errors of nerode.
    pub failures: Vec<String>,
}

impl Timings {
    pub fn seconds(&self, way: Way) -> Option<f64> {
        self.best.get(&way).map(|&(_, seconds)| seconds)
    }

    /// How many times as fast `way` is as the best way that is not one of nerode's sets.
    pub fn ratio(&self, way: Way) -> Option<f64> {
        let others = self.best.keys().filter(|other| !matches!(other, Way::Matches | Way::Direct));
        Some(
            others.filter_map(|&other| self.seconds(other)).reduce(f64::min)?
                / self.seconds(way)?,
        )
    }
}

/// What is timed.
#[derive(Clone, Copy)]
pub enum Work {
    /// A pass over the texts with warm caches.
    Search,
    /// Building, one pass and dropping.
    Startup,
}

/// The first of `ways` that runs sets the count for the rest.
pub fn measure(file: &RuleFile, ways: &[Way], work: Work, time: Duration) -> Timings {
    let mut timings = Timings::default();
    let mut runners: Vec<Runner> = Vec::new();
    let mut refused = None;
    for setup in ways.iter().flat_map(|way| way.setups()) {
        if refused == Some(setup.way) {
            continue;
        }
        let is_ours = Way::OURS.contains(&setup.way);
        let count = runners.first().map(|first| first.count);
        let patience = runners.first().filter(|_| !is_ours).map(|first| first.patience());
        let is_wrong = |runner: &Runner| count.is_some_and(|count| count != runner.count);
        let mut runner = Runner::new(setup, file, work, patience);
        if !setup.unicode && runner.as_ref().is_ok_and(is_wrong) {
            runner = Runner::new(Setup { unicode: true, ..setup }, file, work, patience);
        }
        let about = |cause: String| format!("{}: {}: {cause}", file.name, setup.label());
        match runner {
            Ok(runner) if is_wrong(&runner) => {
                let (counted, first) = (runner.count, &runners[0]);
                let first = format!("{} {}", first.setup.label(), first.count);
                timings.failures.push(about(format!("counted {counted}, and {first}")));
            }
            Ok(runner) => runners.push(runner),
            Err(error) if is_ours => timings.failures.push(about(format!("{error:#}"))),
            Err(error) => {
                refused = error.is::<Refused>().then_some(setup.way);
                timings.notes.push(about(format!("{error:#}")));
            }
        }
    }
    let mut steps: Vec<_> = runners.iter_mut().map(|r| || r.step(&file.texts)).collect();
    let times = race(&mut steps, time);
    for (Runner { setup, is_steady, .. }, seconds) in runners.into_iter().zip(times) {
        if !is_steady {
            let cause = "its count changed from one run to another";
            timings.failures.push(format!("{}: {}: {cause}", file.name, setup.label()));
        } else if timings.seconds(setup.way).is_none_or(|best| seconds < best) {
            timings.best.insert(setup.way, (setup, seconds));
        }
    }
    timings
}

/// Marks an error in building the rules, which the way's other setups would meet too.
#[derive(Debug)]
struct Refused;

impl fmt::Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("did not build")
    }
}

/// A job that has made its first pass.
struct Runner {
    setup: Setup,
    job: Job,
    count: usize,
    first_pass: Duration,
    is_steady: bool,
}

impl Runner {
    /// Fails if the rules are refused, or the first pass outlasts `patience`.
    fn new(setup: Setup, file: &RuleFile, work: Work, patience: Option<Duration>) -> Result<Self> {
        let mut job = setup.prepare(&file.rules, file.task).context(Refused)?;
        let (start, mut count, mut bytes) = (ThreadTime::now(), 0, 0);
        for texts in file.texts.chunks(file.texts.len().div_ceil(CLOCK_READINGS)) {
            count += job(texts)?;
            bytes += sample::size(texts) as u64;
            let spent = start.elapsed();
            if patience.is_some_and(|patience| spent > patience) {
                anyhow::bail!("given up at {}", throughput(bytes, spent.as_secs_f64()));
            }
        }
        let first_pass = start.elapsed();
        if let Work::Startup = work {
            let (rules, task) = (file.rules.clone(), file.task);
            job = Box::new(move |texts| setup.prepare(&rules, task)?(texts));
        }
        Ok(Self { setup, job, count, first_pass, is_steady: true })
    }

    /// How long a peer's first pass may take beside this one.
    fn patience(&self) -> Duration {
        (HOPELESS_FACTOR * self.first_pass).max(LEAST_PATIENCE)
    }

    fn step(&mut self, texts: &[String]) {
        self.is_steady &= (self.job)(black_box(texts)).is_ok_and(|count| count == self.count);
    }
}
