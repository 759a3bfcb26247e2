//! Hunts for kinds of pattern on which nerode is slow, by timing random ones against `regex`.

mod patterns;

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use fastrand::Rng;
use nerode_bench::corpus;
use nerode_bench::engine::Engine;
use nerode_bench::suite::{Model, Query};
use nerode_bench::timing::{geometric_mean, parse_seconds, race, rounded, throughput};

const TEXTS: [&str; 9] = [
    "english.txt",
    "code.txt",
    "access.log",
    "service.log",
    "page.html",
    "table.csv",
    "russian.txt",
    "chinese.txt",
    "dna.txt",
];

const MODELS: [(&str, Model); 3] =
    [("count", Model::Count), ("captures", Model::CountCaptures), ("lines", Model::Grep)];

#[derive(clap::Args)]
pub struct Arguments {
    /// How many patterns to try
    #[arg(short = 'n', long, default_value_t = 300)]
    patterns: u64,
    /// The first pattern's seed. Each later pattern has the next one
    #[arg(short, long, default_value_t = 0)]
    seed: u64,
    /// How many of the worst cases to print
    #[arg(short, long, default_value_t = 25)]
    worst: usize,
    /// How much of each text to search
    #[arg(short, long, default_value_t = 200_000, value_parser = clap::value_parser!(u32).range(1000..))]
    bytes: u32,
    /// Seconds for each case. The worst are timed again, ten times as long
    #[arg(short, long, default_value = "0.005", value_parser = parse_seconds)]
    time: Duration,
}

struct Case<'a> {
    seed: u64,
    file: &'a str,
    text: &'a str,
    model: &'a (&'a str, Model),
    pattern: String,
    count: u64,
    /// The least time so far of nerode and of `regex`.
    seconds: [f64; 2],
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let texts = TEXTS.iter().map(|file| excerpt(file, arguments.bytes as usize));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let (mut cases, mut failures) = (Vec::new(), Vec::new());
    for seed in (0..arguments.patterns).map(|i| arguments.seed.wrapping_add(i)) {
        let rng = &mut Rng::with_seed(seed);
        let index = rng.usize(..TEXTS.len());
        let (file, text) = (TEXTS[index], texts[index].as_str());
        let pattern = patterns::random(text, rng);
        for model in &MODELS {
            let (pattern, seconds) = (pattern.clone(), [f64::INFINITY; 2]);
            let mut case = Case { seed, file, text, model, pattern, count: 0, seconds };
            let outcome = catch_unwind(AssertUnwindSafe(|| case.measure(arguments.time)));
            match outcome.unwrap_or_else(|_| Err(anyhow!("an engine panicked"))) {
                Ok(()) => cases.push(case),
                Err(e) => failures
                    .push(format!("seed {seed}, {} in {file}, {}: {e}", model.0, case.pattern)),
            }
        }
    }
    cases.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    for case in cases.iter_mut().take(2 * arguments.worst) {
        case.measure(10 * arguments.time)?;
    }
    cases.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    print(&cases, arguments.worst);
    ensure!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    Ok(())
}

/// The whole lines among the first `bytes` of a generated text.
fn excerpt(file: &str, bytes: usize) -> Result<String> {
    let mut text = corpus::file(file)?;
    let end = text.bytes().take(bytes).rposition(|byte| byte == b'\n');
    text.truncate(end.map_or(0, |end| end + 1));
    Ok(text)
}

impl Case<'_> {
    fn measure(&mut self, time: Duration) -> Result<()> {
        let query =
            Query { patterns: vec![self.pattern.clone()], unicode: true, ..Query::default() };
        let prepare = |e: Engine| e.prepare(query.clone(), &self.model.1, self.text.as_bytes());
        let (mut ours, mut theirs) = (prepare(Engine::Nerode)?, prepare(Engine::Regex)?);
        let (counted, count) = (ours()?, theirs()?);
        ensure!(counted == count, "nerode counted {counted}, regex {count}");
        let seconds = race(&mut [ours, theirs].map(|mut job| move || drop(black_box(job()))), time);
        self.seconds = [0, 1].map(|i| self.seconds[i].min(seconds[i]));
        self.count = count;
        Ok(())
    }

    fn ratio(&self) -> f64 {
        self.seconds[1] / self.seconds[0]
    }
}

fn print(cases: &[Case], worst: usize) {
    println!("  ratio       nerode        regex   seed model    text          count pattern");
    for case in cases.iter().take(worst) {
        let Case { seed, file, model: (model, _), pattern, count, .. } = case;
        let [ours, theirs] =
            case.seconds.map(|seconds| throughput(case.text.len() as u64, seconds));
        let ratio = rounded(case.ratio());
        println!(
            "{ratio:>7} {ours:>12} {theirs:>12} {seed:>6} {model:8} {file:11} {count:>7} {pattern}"
        );
    }
    println!();
    for (model, _) in &MODELS {
        let ratios = cases.iter().filter(|case| case.model.0 == *model).map(Case::ratio);
        let Some(mean) = geometric_mean(ratios.clone()).map(rounded) else { continue };
        let (all, losses) = (ratios.clone().count(), ratios.filter(|&ratio| ratio < 0.7).count());
        println!("{model:8} geometric mean {mean} over {all}, of which {losses} under 0.7");
    }
}
