//! Picks the order of the passes over mapped text, by timing them in turn on the first pieces.
//!
//! The first pass waits for memory and the others only for the cache, so the order matters. Which
//! is best depends on the processor and on the pattern. Both find the same.

use std::time::Instant;

/// The pieces that each order is timed on.
const SAMPLES: usize = 9;
/// The share of the other's time within which fetching first must stay. The first pieces are a
/// noisy guide, and where fetching wins at all it wins clearly.
const MARGIN: f32 = 0.85;

/// Which pass meets the text first.
#[derive(Clone, Copy, PartialEq)]
pub enum FirstPass {
    /// The search for NUL bytes, which reads at several places at once.
    Fetch,
    /// The pattern's own, whose work then overlaps the wait.
    Pattern,
}

/// One thread's timings, in seconds.
#[derive(Default)]
pub struct Trial {
    fetch: Vec<f32>,
    pattern: Vec<f32>,
    winner: Option<FirstPass>,
}

impl Trial {
    /// Runs `scan` on one piece, in the order that is next to be timed or has proved the faster.
    pub fn run<T>(&mut self, scan: impl FnOnce(FirstPass) -> T) -> T {
        let (first, times) = match self.winner {
            Some(winner) => return scan(winner),
            None if self.fetch.len() == self.pattern.len() => (FirstPass::Fetch, &mut self.fetch),
            None => (FirstPass::Pattern, &mut self.pattern),
        };
        let started = Instant::now();
        let findings = scan(first);
        times.push(started.elapsed().as_secs_f32());
        if self.pattern.len() == SAMPLES {
            let fetches = median(&mut self.fetch) < MARGIN * median(&mut self.pattern);
            self.winner = Some(if fetches { FirstPass::Fetch } else { FirstPass::Pattern });
        }
        findings
    }
}

fn median(times: &mut [f32]) -> f32 {
    *times.select_nth_unstable_by(times.len() / 2, f32::total_cmp).1
}
