//! Runs each benchmark on nerode and its peers, checks their counts and prints the ratios.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::ValueEnum;
use nerode_bench::engine::{Engine, Job};
use nerode_bench::suite::{Benchmark, Definition, Model, Selection};
use nerode_bench::timing::{parse_seconds, race, rounded};

use crate::results::{Rival, Row, Run, Section};

const QUICK: Duration = Duration::from_millis(150);

/// RE2 takes minutes on a list of words with more bytes than this, so it runs none that does not list it.
const LONGEST_FOR_RE2: usize = 20_000;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The peers, separated by commas [default: all in this build]
    #[arg(short, long, value_delimiter = ',')]
    peers: Vec<Engine>,
    /// Seconds for each benchmark, shared among its engines
    #[arg(short, long, default_value = "2", value_parser = parse_seconds)]
    time: Duration,
    /// The same as --time 0.15
    #[arg(short, long, conflicts_with = "time")]
    quick: bool,
    /// Save the timings in this file, for `report`
    #[arg(short, long, value_name = "FILE")]
    save: Option<PathBuf>,
}

impl Arguments {
    fn peers(&self) -> Result<Vec<Engine>> {
        for peer in &self.peers {
            let feature = peer.to_possible_value().context("nerode is not its own peer")?;
            let hint = format!("build with --features {}", feature.get_name());
            ensure!(Engine::PEERS.contains(peer), "{} is not in this build: {hint}", peer.label());
        }
        let is_chosen = |peer: &Engine| self.peers.is_empty() || self.peers.contains(peer);
        Ok(Engine::PEERS.iter().copied().filter(is_chosen).collect())
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let peers = arguments.peers()?;
    let time = if arguments.quick { QUICK } else { arguments.time };
    let definitions = arguments.selection.definitions()?;
    let width = definitions.iter().map(|(_, d)| d.name().len()).max().unwrap_or(0);
    let mut run = Run::on_this_machine();
    println!("A ratio is nerode's speed over the peer's. A loss is marked with <.\n");
    let labels: String =
        peers.iter().map(|peer| format!(" {:>13}{:9}", peer.label(), "")).collect();
    println!("{:width$} {:>13}{}", "", "nerode", labels.trim_end());
    for (folder, definition) in &definitions {
        let name = definition.name();
        let row = match definition.load(folder) {
            Ok(Some(benchmark)) if entry(Engine::Nerode, definition).is_some() => {
                measure(definition, &benchmark, &peers, time, &mut run.failures)
            }
            Ok(_) => {
                println!("{name:width$} skipped: its model or its syntax is another engine's");
                continue;
            }
            Err(error) => {
                run.failures.push(format!("{name}: {error:#}"));
                continue;
            }
        };
        print_row(&row, &peers, width);
        run.rows.push(row);
    }
    print_summaries(&run);
    if let Some(path) = &arguments.save {
        crate::output::write(path, &run.to_toml()?)?;
    }
    ensure!(run.failures.is_empty(), "{} failed:\n{}", run.failures.len(), run.failures.join("\n"));
    Ok(())
}

/// The terms on which an engine takes part in a benchmark.
struct Entry {
    /// Whose count it must reach.
    counts_as: Engine,
    /// Whether an error or another count is a failure, or only means that it sits this one out.
    must_pass: bool,
}

/// rebar's own definitions know neither nerode nor RE#. There nerode must do all that `regex`
/// does, and RE#, whose syntax and matches differ, runs wherever it reaches the same count.
/// So does RE2 on the project's own definitions.
fn entry(engine: Engine, definition: &Definition) -> Option<Entry> {
    if definition.lists(engine.key()) {
        return Some(Entry { counts_as: engine, must_pass: true });
    }
    let is_own = definition.lists(Engine::Nerode.key());
    let stands_in = definition.lists(Engine::Regex.key())
        && match engine {
            Engine::Nerode | Engine::Resharp => !is_own,
            Engine::Re2 => is_own,
            _ => false,
        };
    stands_in.then_some(Entry { counts_as: Engine::Regex, must_pass: engine == Engine::Nerode })
}

fn measure(
    definition: &Definition,
    benchmark: &Benchmark,
    peers: &[Engine],
    time: Duration,
    failures: &mut Vec<String>,
) -> Row {
    let name = definition.name();
    let mut fail =
        |engine: Engine, cause| failures.push(format!("{name}: {}: {cause}", engine.label()));
    let mut runners: Vec<Runner> = Vec::new();
    for &engine in [Engine::Nerode].iter().chain(peers) {
        let Some(entry) = entry(engine, definition) else { continue };
        let length: usize = benchmark.query(engine.key()).patterns.iter().map(String::len).sum();
        if engine == Engine::Re2 && !entry.must_pass && length > LONGEST_FOR_RE2 {
            continue;
        }
        let count = definition.count(entry.counts_as.key());
        let agreed = runners.first().map(|first| first.count);
        match count.and_then(|count| Runner::new(engine, benchmark, count.or(agreed))) {
            Ok(runner) => runners.push(runner),
            Err(error) if entry.must_pass => fail(engine, format!("{error:#}")),
            Err(_) => {}
        }
    }
    let times = race(&mut runners.iter_mut().map(|r| || r.step()).collect::<Vec<_>>(), time);
    let is_compile = benchmark.model == Model::Compile;
    let bytes = benchmark.haystack.len() as u64;
    let mut row = Row { name: name.to_owned(), is_compile, bytes, seconds: Default::default() };
    for (runner, seconds) in runners.iter().zip(times) {
        if runner.is_steady {
            row.seconds.insert(runner.engine, seconds);
        } else {
            fail(runner.engine, "its count changed from one run to another".to_owned());
        }
    }
    row
}

/// An engine's job, with a check on every count that it gives.
struct Runner<'a> {
    engine: Engine,
    job: Job<'a>,
    count: u64,
    is_steady: bool,
}

impl<'a> Runner<'a> {
    /// Fails unless a first run gives `count`, if there is one.
    fn new(engine: Engine, benchmark: &'a Benchmark, count: Option<u64>) -> Result<Self> {
        let query = benchmark.query(engine.key()).into_owned();
        let first_run = || {
            let mut job = engine.prepare(query, &benchmark.model, &benchmark.haystack)?;
            let counted = job()?;
            let count = count.unwrap_or(counted);
            ensure!(counted == count, "counted {counted}, not {count}");
            let mut runner = Self { engine, job, count, is_steady: true };
            // For a large pattern on a short text, it is the second search that builds the scan.
            if engine == Engine::Nerode {
                runner.step();
            }
            Ok(runner)
        };
        catch_unwind(AssertUnwindSafe(first_run)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
    }

    fn step(&mut self) {
        self.is_steady &= black_box((self.job)()).is_ok_and(|counted| counted == self.count);
    }
}

fn print_row(row: &Row, peers: &[Engine], width: usize) {
    let ours = row.speed(Engine::Nerode).unwrap_or_else(|| "FAILED".to_owned());
    let mut line = format!("{:width$} {ours:>13}", row.name);
    for &peer in peers {
        let ratio = row.ratio(Rival::Peer(peer));
        let mark = if ratio.is_some_and(|ratio| ratio < 1.0) { '<' } else { ' ' };
        let speed = row.speed(peer).unwrap_or_else(|| "-".to_owned());
        line += &format!(" {speed:>13} {:>7}{mark}", ratio.map(rounded).unwrap_or_default());
    }
    println!("{}", line.trim_end());
}

fn print_summaries(run: &Run) {
    let (sets, whole) = (run.sections(), run.sections_by(|_| "all sets"));
    sets.iter().for_each(print_summary);
    if sets.len() > whole.len() {
        whole.iter().for_each(print_summary);
    }
}

fn print_summary(section: &Section) {
    println!("\n{}", section.title);
    for rival in section.rivals() {
        let Some(summary) = section.summary(rival) else { continue };
        println!(
            "  against {:<12} geometric mean {:>6} over {:>3}, worst {:>6} ({})",
            rival.label(),
            rounded(summary.mean),
            summary.rows,
            rounded(summary.worst),
            summary.worst_row,
        );
    }
}
