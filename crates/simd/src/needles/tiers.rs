//! Picks the filters for a set of needles. Costs are guesses in cycles a byte.
//!
//! A hash can use no more bytes than its shortest needle has, so one short word would spoil the
//! filter of a thousand long ones. The set is therefore cut into tiers by length, wherever another
//! pass over the text costs less than it saves.

use std::ops::Range;

use super::buckets::Buckets;
use super::grams::{Grams, Sampling, fixed_runs};
use super::layout::{Layout, column_cost};
use super::probes::Probes;
use super::{Filter, Needle};
use crate::{Level, Palette};

/// Longer fixed runs than this gain nothing.
const LONGEST: usize = 23;
/// The cost of taking turns with one more tier.
const TURN: f32 = 0.1;

/// The filter for `needles`, and its cost.
pub(super) fn choose(palette: &Palette, needles: Vec<Needle<'_>>, level: Level) -> (Filter, f32) {
    if let [needle] = needles[..]
        && let Some((probes, cost)) = Probes::new(needle, level)
    {
        return (Filter::Probes(probes), cost);
    }
    if level > Level::Scalar && (1..=16).contains(&needles.len()) {
        return buckets(palette, &needles, level);
    }
    let census = Census::new(&needles, level);
    let (mut tiers, mut total) = (Vec::new(), 0.0);
    for (runs, sampling) in census.cheapest_cuts() {
        let tier = census.by_run[runs].concat();
        let (filter, cost) = match sampling {
            _ if tier.is_empty() => continue,
            Some(sampling) => census.grams(&tier, sampling),
            None => buckets(palette, &tier, level),
        };
        tiers.push(filter);
        total += cost;
    }
    match <[Filter; 1]>::try_from(tiers) {
        Ok([only]) => (only, total),
        Err(tiers) => (Filter::Tiers(tiers), total + TURN),
    }
}

fn buckets(palette: &Palette, needles: &[Needle<'_>], level: Level) -> (Filter, f32) {
    let layout = Layout::new(palette, needles, level);
    (Filter::Buckets(Buckets::new(&layout, level)), layout.cost)
}

/// A range of run lengths, and how to hash its needles unless they go into buckets.
type Tier = (Range<usize>, Option<Sampling>);

/// What the choice depends on.
struct Census<'a> {
    /// The needles, by the length of their longest fixed run.
    by_run: Vec<Vec<Needle<'a>>>,
    fold: u8,
    /// The chance that a byte of text agrees with a byte of a needle.
    agreement: f32,
    level: Level,
}

impl<'a> Census<'a> {
    fn new(needles: &[Needle<'a>], level: Level) -> Census<'a> {
        let run = |needle: &Needle<'_>, fold| {
            fixed_runs(needle.cells, fold).map(|run| run.len()).max().unwrap_or(0).min(LONGEST)
        };
        let sample = || needles.iter().step_by(needles.len() / 256 + 1);
        // Bit 5 tells the cases apart in ASCII. In Cyrillic and Greek so does bit 0 of the lead.
        let worth = |&(fold, bits): &(u8, usize)| {
            bits * sample().map(|n| run(n, fold).min(8)).sum::<usize>()
        };
        let (fold, _) =
            [(0xDE, 18), (0xDF, 19), (0xFF, 20)].into_iter().max_by_key(worth).unwrap_or_default();

        let mut counts = [0f32; 256];
        for cell in sample().flat_map(|needle| needle.cells) {
            counts[usize::from(cell.value & fold)] += 1.0;
        }
        let total = counts.iter().sum::<f32>().max(1.0);
        let chance = counts.iter().map(|count| (count / total).powi(2)).sum::<f32>();
        // Beyond ASCII, every second or third byte all but follows from the others.
        let clumping = 1.25 + 0.6 * counts[0x80..].iter().sum::<f32>() / total;

        let mut by_run = vec![Vec::new(); LONGEST + 1];
        needles.iter().for_each(|needle| by_run[run(needle, fold)].push(*needle));
        Census { by_run, fold, agreement: (chance * clumping).min(1.0), level }
    }

    /// The cheapest way to cut the run lengths into tiers. Only the first may use buckets.
    fn cheapest_cuts(&self) -> Vec<Tier> {
        let count = |runs: Range<usize>| self.by_run[runs].iter().map(Vec::len).sum::<usize>();
        // `plans[end]` serves the runs below `end`.
        let mut plans: Vec<(f32, Vec<Tier>)> = vec![(0.0, Vec::new())];
        for end in 1..=LONGEST + 1 {
            let mut best = (self.buckets_cost(count(0..end)), vec![(0..end, None)]);
            for start in (1..end).filter(|&start| !self.by_run[start].is_empty()) {
                let (cost, sampling) = self.best_sampling(count(start..end), start);
                let cost = plans[start].0 + cost + TURN;
                if cost < best.0 {
                    best = (cost, [&plans[start].1[..], &[(start..end, Some(sampling))]].concat());
                }
            }
            plans.push(best);
        }
        plans.pop().unwrap_or_default().1
    }

    fn buckets_cost(&self, count: usize) -> f32 {
        let columns = 3.0 + count as f32 / 6.0 + (count as f32 / 100.0).powi(3);
        if count == 0 { 0.0 } else { TURN + columns * column_cost(self.level) }
    }

    fn best_sampling(&self, count: usize, run: usize) -> (f32, Sampling) {
        // Past this many keys the tables outgrow the caches, and take long to fill.
        let widest = ((1 << 17) / count).clamp(1, 16);
        let options = (1..=run.min(8)).rev().map(|length| {
            let sampling =
                Sampling { length, stride: widest.min(run - length + 1), fold: self.fold };
            (self.grams_cost(count, sampling), sampling)
        });
        options.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a hashed run has a byte")
    }

    fn grams_cost(&self, count: usize, Sampling { length, stride, .. }: Sampling) -> f32 {
        // Words have fewer long grams than chance would give them.
        let chance = self.agreement.powi(length.min(4) as i32)
            * self.agreement.powf(0.6).powi(length.saturating_sub(4) as i32);
        let keys_met = (count * stride) as f32 * chance;
        (1.7 + 40.0 * keys_met / (1.0 + keys_met) + 8.0 * keys_met) / stride as f32
    }

    /// Builds a hashed tier, with a shorter stride if the needles share too many grams.
    fn grams(&self, needles: &[Needle<'_>], mut sampling: Sampling) -> (Filter, f32) {
        loop {
            let (grams, crowding) = Grams::new(needles, sampling);
            if crowding < 12.0 || sampling.stride == 1 {
                return (
                    Filter::Grams(grams),
                    self.grams_cost(needles.len(), sampling) + crowding / 100.0,
                );
            }
            let freed = sampling.stride - sampling.stride / 2;
            sampling.stride -= freed;
            sampling.length = 8.min(sampling.length + freed);
        }
    }
}
