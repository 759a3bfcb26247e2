//! Times several jobs against each other on a machine that is doing other things too.
//!
//! Interference only ever adds time, so a job's figure is the least of its samples. The jobs take
//! many short turns, so that a slow spell falls on all of them. A job too short for the clock is
//! repeated in a batch, and the batch is the sample. A long job is seldom left in peace, so the time
//! for which its thread was not running is left out.

use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// A sample is at least this long, which makes the cost of reading the clock negligible.
const SHORTEST_SAMPLE: Duration = Duration::from_micros(50);
/// How many turns a job's share of the time is cut into.
const TURNS: u32 = 16;
/// Given a second or more, even the slowest job is sampled this often.
const FEWEST_SAMPLES: u32 = 3;

/// The least seconds that one call of each job took, in about `time` for all of them together.
pub fn race<F: FnMut()>(jobs: &mut [F], time: Duration) -> Vec<f64> {
    race_by(Clock::Thread, jobs, time)
}

/// As [`race`], for jobs that wait for other threads.
pub fn race_in_real_time<F: FnMut()>(jobs: &mut [F], time: Duration) -> Vec<f64> {
    race_by(Clock::Real, jobs, time)
}

#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Thread,
    Real,
}

fn race_by<F: FnMut()>(clock: Clock, jobs: &mut [F], time: Duration) -> Vec<f64> {
    let share = time / jobs.len().max(1) as u32;
    let fewest = if time.as_secs() == 0 { 1 } else { FEWEST_SAMPLES };
    let mut watches = vec![Stopwatch::START; jobs.len()];
    let is_done = |watch: &Stopwatch| watch.spent >= share && watch.samples >= fewest;
    while !watches.iter().all(is_done) {
        for (job, watch) in jobs.iter_mut().zip(&mut watches).filter(|(_, watch)| !is_done(watch)) {
            watch.take_turn(job, clock, share / TURNS);
        }
    }
    watches.iter().map(|watch| watch.least).collect()
}

#[derive(Clone)]
struct Stopwatch {
    batch: u32,
    samples: u32,
    spent: Duration,
    least: f64,
}

impl Stopwatch {
    const START: Self = Self { batch: 1, samples: 0, spent: Duration::ZERO, least: f64::INFINITY };

    fn take_turn(&mut self, job: &mut impl FnMut(), clock: Clock, turn: Duration) {
        let until = self.spent + turn;
        loop {
            let (thread_start, start) = (ThreadTime::now(), Instant::now());
            (0..self.batch).for_each(|_| job());
            let (mut elapsed, running) = (start.elapsed(), thread_start.elapsed());
            // Elsewhere the thread's clock may tick too seldom to time one sample.
            if clock == Clock::Thread && cfg!(target_os = "linux") {
                elapsed = elapsed.min(running);
            }
            self.spent += elapsed;
            if elapsed < SHORTEST_SAMPLE && self.batch < 1 << 24 {
                self.batch *= 2;
                continue;
            }
            self.samples += 1;
            self.least = self.least.min(elapsed.as_secs_f64() / f64::from(self.batch));
            if self.spent >= until {
                return;
            }
        }
    }
}

/// The geometric mean, or `None` of no ratios.
pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = ratios.into_iter().fold((0.0, 0), |(sum, n), r| (sum + r.ln(), n + 1));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}

/// A number to three significant digits, with no exponent.
pub fn rounded(number: f64) -> String {
    let decimals = if number > 0.0 { (2.0 - number.log10().floor()).clamp(0.0, 6.0) } else { 0.0 };
    format!("{number:.*}", decimals as usize)
}

/// A time in the unit that suits it, such as `12.5 µs`.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", rounded(seconds / size))
}

/// A speed in millions of bytes a second, such as `539 MB/s`.
pub fn throughput(bytes: u64, seconds: f64) -> String {
    format!("{} MB/s", rounded(bytes as f64 / seconds / 1e6))
}

/// Reads a command-line argument that gives a time in seconds.
pub fn parse_seconds(text: &str) -> anyhow::Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_is_sampled_even_with_no_time() {
        let mut calls = [0; 3];
        let mut jobs = calls.each_mut().map(|n| move || *n = std::hint::black_box(*n + 1));
        let seconds = race(&mut jobs, Duration::ZERO);
        assert!(seconds.iter().all(|s| s.is_finite() && *s > 0.0));
        assert!(calls.iter().all(|&n| n > 0));
    }

    #[test]
    fn figures_are_rounded_and_averaged() {
        assert_eq!([0.5, 1.234, 56.78, 12345.6].map(rounded), ["0.500", "1.23", "56.8", "12346"]);
        assert_eq!([2.5e-8, 1.5e-3, 3.0].map(duration), ["25.0 ns", "1.50 ms", "3.00 s"]);
        assert_eq!(geometric_mean([0.5, 8.0]).map(rounded).as_deref(), Some("2.00"));
        assert_eq!(geometric_mean([]), None);
    }
}
