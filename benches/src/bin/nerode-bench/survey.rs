//! Times many patterns against `regex`, each briefly, and prints the worst and the distribution.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use bstr::ByteSlice;
use cpu_time::ThreadTime;
use nerode_bench::engine::{Engine, Job};
use nerode_bench::suite::{Model, Query};
use nerode_bench::timing::{geometric_mean, parse_seconds, race, rounded, throughput};

/// A case is first tried on one part in so many of its text, to learn whether it is slow.
const TRIAL_PARTS: usize = 32;
/// The percentiles that are printed.
const PERCENTILES: [usize; 7] = [0, 1, 5, 25, 50, 75, 95];
/// The ratios under which cases are counted: a cliff, and a loss that is more than noise.
const FLOORS: [f64; 2] = [0.5, 0.85];

#[derive(clap::Args)]
pub struct Options {
    /// How many of the worst cases to print
    #[arg(short, long, default_value_t = 25)]
    worst: usize,
    /// How much text to search
    #[arg(short, long, default_value_t = 200_000, value_parser = clap::value_parser!(u32).range(1000..))]
    pub bytes: u32,
    /// Seconds for each case. The worst are timed again, ten times as long
    #[arg(short, long, default_value = "0.005", value_parser = parse_seconds)]
    time: Duration,
    /// Cut the text of a case on which one search would take more seconds than this
    #[arg(long, default_value = "0.02", value_parser = parse_seconds)]
    cap: Duration,
}

/// One pattern on one text under one model.
pub struct Case<'a> {
    /// Where the pattern and the text came from, so that the case can be repeated.
    pub origin: String,
    pub pattern: String,
    pub text: &'a [u8],
    /// The model, after its name.
    pub model: &'a (&'a str, Model),
}

struct Timed<'a> {
    case: Case<'a>,
    count: u64,
    /// The least time so far of nerode and of `regex`.
    seconds: [f64; 2],
}

/// Times the cases and prints the outcome. Fails if the engines disagree on any.
pub fn run<'a>(cases: impl IntoIterator<Item = Case<'a>>, options: &Options) -> Result<()> {
    let (mut all, mut failures) = (Vec::new(), Vec::new());
    for case in cases {
        let mut timed = Timed { case, count: 0, seconds: [f64::INFINITY; 2] };
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            timed.case.cut_if_slow(options.cap)?;
            timed.measure(options.time)
        }));
        match outcome.unwrap_or_else(|_| Err(anyhow!("an engine panicked"))) {
            Ok(()) => all.push(timed),
            Err(error) => {
                let Case { origin, model: (model, _), pattern, .. } = timed.case;
                failures.push(format!("{origin}, {model}, {}: {error}", one_line(&pattern)));
            }
        }
    }
    all.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    for timed in all.iter_mut().take(2 * options.worst) {
        timed.measure(10 * options.time)?;
    }
    all.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    print_worst(&all[..options.worst.min(all.len())]);
    print_distribution(&all);
    ensure!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    Ok(())
}

impl<'a> Case<'a> {
    /// The jobs of nerode and `regex` after a first run, and the count on which they agree.
    fn prepare(&self, text: &'a [u8]) -> Result<([Job<'a>; 2], u64)> {
        let query =
            Query { patterns: vec![self.pattern.clone()], unicode: true, ..Query::default() };
        let prepare = |engine: Engine| engine.prepare(query.clone(), &self.model.1, text);
        let (mut ours, mut theirs) = (prepare(Engine::Nerode)?, prepare(Engine::Regex)?);
        let (counted, count) = (ours()?, theirs()?);
        ensure!(counted == count, "nerode counted {counted}, regex {count}");
        Ok(([ours, theirs], count))
    }

    /// Keeps as many lines as the slower engine searches in about `cap`, and at least the trial's.
    fn cut_if_slow(&mut self, cap: Duration) -> Result<()> {
        let trial = self.lines_to(self.text.len() / TRIAL_PARTS);
        let mut slowest = Duration::from_nanos(1);
        for mut job in self.prepare(trial)?.0 {
            let start = ThreadTime::now();
            job()?;
            slowest = slowest.max(start.elapsed());
        }
        let trials = cap.div_duration_f64(slowest);
        self.text = if trials > 1.0 {
            self.lines_to((trial.len() as f64 * trials) as usize)
        } else {
            trial
        };
        Ok(())
    }

    /// The text to the end of the line that has this offset.
    fn lines_to(&self, offset: usize) -> &'a [u8] {
        let line_end = self.text.get(offset..).and_then(|rest| rest.find_byte(b'\n'));
        line_end.map_or(self.text, |end| &self.text[..=offset + end])
    }
}

impl Timed<'_> {
    fn measure(&mut self, time: Duration) -> Result<()> {
        let (jobs, count) = self.case.prepare(self.case.text)?;
        let seconds = race(&mut jobs.map(|mut job| move || drop(black_box(job()))), time);
        self.seconds = [0, 1].map(|i| self.seconds[i].min(seconds[i]));
        self.count = count;
        Ok(())
    }

    fn ratio(&self) -> f64 {
        self.seconds[1] / self.seconds[0]
    }
}

fn one_line(pattern: &str) -> String {
    pattern.replace('\n', r"\n").replace('\r', r"\r")
}

fn print_worst(worst: &[Timed]) {
    let width = worst.iter().map(|timed| timed.case.origin.len()).max().unwrap_or(0);
    println!("  ratio         nerode          regex {:width$} model      count pattern", "");
    for timed @ Timed { case, count, seconds } in worst {
        let Case { origin, model: (model, _), pattern, text } = case;
        let [ours, theirs] = seconds.map(|seconds| throughput(text.len() as u64, seconds));
        let (ratio, pattern) = (rounded(timed.ratio()), one_line(pattern));
        println!(
            "{ratio:>7} {ours:>14} {theirs:>14} {origin:width$} {model:8} {count:>7} {pattern}"
        );
    }
}

/// The cases come in ascending order of their ratios.
fn print_distribution(all: &[Timed]) {
    let mut models: Vec<&str> = all.iter().map(|timed| timed.case.model.0).collect();
    models.sort_unstable();
    models.dedup();
    let percentiles = PERCENTILES.map(|percent| format!(" {percent:>6}%")).concat();
    let floors = FLOORS.map(|floor| format!(" {:>14}", format!("under {floor}"))).concat();
    println!("\n{:8} {:>18}{percentiles}{floors}", "", "geometric mean");
    for model in models.into_iter().map(Some).chain([None]) {
        let chosen = all.iter().filter(|timed| model.is_none_or(|name| timed.case.model.0 == name));
        let ratios: Vec<f64> = chosen.map(Timed::ratio).collect();
        let Some(mean) = geometric_mean(ratios.iter().copied()) else { continue };
        let mean = format!("{} over {}", rounded(mean), ratios.len());
        let percentile = |percent| format!(" {:>7}", rounded(ratios[ratios.len() * percent / 100]));
        let share = |floor| {
            let under = ratios.partition_point(|&ratio| ratio < floor);
            let percent = 100.0 * under as f64 / ratios.len() as f64;
            format!(" {:>14}", format!("{under} ({percent:.1}%)"))
        };
        let (percentiles, shares) = (PERCENTILES.map(percentile), FLOORS.map(share));
        println!(
            "{:8} {mean:>18}{}{}",
            model.unwrap_or("all"),
            percentiles.concat(),
            shares.concat()
        );
    }
}
