//! Runs the files of `nerode-bench export` on nerode and on `regex`, and prints what each took.
//!
//! Under QEMU with the plugin `count.c` that is instructions, on shortened haystacks. Elsewhere it
//! is time. `.ci/platforms measure` does both.

mod case;
mod job;

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{env, fs};

use case::Case;
use job::Job;

/// The bytes of a haystack that an emulator searches.
const SHORTENED: usize = 1 << 18;
/// How long the engines take turns on each case. A WebAssembly runtime optimises meanwhile.
const TIME: Duration = Duration::from_millis(250);
/// The fewest bytes that one sample searches, which makes reading the clock negligible.
const SAMPLE_BYTES: usize = 1 << 15;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let counter = env::var("INSTRUCTIONS").ok();
    let unit = if counter.is_some() { "instructions" } else { "nanoseconds" };
    println!("{:48} {:>12} {:>12} {:>8}", format!("In {unit}"), "nerode", "regex", "ratio");
    let mut ratios = Vec::new();
    for path in env::args().skip(1) {
        let mut case = Case::parse(&fs::read(&path)?).ok_or(format!("{path} is not a case"))?;
        if counter.is_some() {
            case.shorten(SHORTENED);
        }
        let (parts, mut jobs) = (case.parts(), [job::nerode(&case)?, job::regex(&case)?]);
        // This run also fills the engines' caches.
        let [ours, theirs] = jobs.each_mut().map(|job| run(job, &parts));
        if ours != theirs {
            return Err(format!("{}: nerode counts {ours} and regex {theirs}", case.name).into());
        }
        let [ours, theirs] = match &counter {
            Some(counter) => count(counter, &mut jobs, &parts)?,
            None => time(&mut jobs, &parts, SAMPLE_BYTES.div_ceil(case.haystack.len().max(1))),
        };
        println!("{:48} {ours:12.0} {theirs:12.0} {:8.2}", case.name, theirs / ours);
        ratios.push(theirs / ours);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    println!("regex over nerode: geometric mean {mean:.2} of {}, least {worst:.2}", ratios.len());
    Ok(())
}

fn run(job: &mut Job<'_>, parts: &[&[u8]]) -> usize {
    black_box(parts.iter().map(|part| job(black_box(part))).sum())
}

/// The least nanoseconds that one run of each job took.
fn time(jobs: &mut [Job<'_>; 2], parts: &[&[u8]], repeats: usize) -> [f64; 2] {
    let (mut least, mut spent) = ([f64::INFINITY; 2], [Duration::ZERO; 2]);
    while let Some(index) =
        (0..2).min_by_key(|&index| spent[index]).filter(|&i| spent[i] < TIME / 2)
    {
        let start = Instant::now();
        for _ in 0..repeats {
            run(&mut jobs[index], parts);
        }
        let elapsed = start.elapsed();
        spent[index] += elapsed;
        least[index] = least[index].min(elapsed.as_nanos() as f64 / repeats as f64);
    }
    least
}

/// The instructions of one run of each job, by the file in which the plugin leaves its count. More
/// runs come first, since an engine may put off its planning until it has been used for a while.
fn count(counter: &str, jobs: &mut [Job<'_>; 2], parts: &[&[u8]]) -> Result<[f64; 2]> {
    let mut counts = [0.0; 2];
    for (count, job) in counts.iter_mut().zip(jobs) {
        let bytes: usize = parts.iter().map(|part| part.len()).sum();
        for _ in 0..SHORTENED.div_ceil(bytes.max(1)) {
            run(job, parts);
        }
        // The first pair of readings has nothing between them, and so gives their own cost.
        let (first, second) = (instructions(counter)?, instructions(counter)?);
        run(job, parts);
        *count = (instructions(counter)? - second) as f64 - (second - first) as f64;
    }
    Ok(counts)
}

fn instructions(counter: &str) -> Result<u64> {
    #[cfg(unix)]
    black_box(std::os::unix::process::parent_id());
    Ok(u64::from_ne_bytes(fs::read(counter)?[..].try_into()?))
}
