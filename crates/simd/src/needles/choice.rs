//! Picks the filters for a set of needles. Costs are guesses in cycles a byte.
//!
//! A hash gains from long needles, and shuffle tables from few. So a set may be cut by length, the
//! short needles going into buckets and the rest into grams.

use super::buckets::{Layout, STOP, column_cost};
use super::grams::{Grams, MAX_LENGTHS, Sampling, longest_run};
use super::needle::Needle;
use super::probes::Probes;
use super::teddy::Teddy;
use crate::vector::Cpu;
use crate::{ByteSet, Cell, Level, Palette};

const MAX_STRIDE: usize = 16;
/// Longer fixed runs than this gain nothing.
const LONGEST: usize = MAX_STRIDE + 7;

/// The cycles that one hash and its test take.
const HASH: f32 = 2.4;

/// The filters of a set.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Method {
    Probes(Probes),
    Teddy(Teddy),
    Grams(Grams),
    /// One filter for the short needles and one for the long.
    Both(Box<(Teddy, Grams)>),
}

impl Method {
    pub(super) fn describe(&self) -> String {
        match self {
            Method::Probes(probes) => probes.describe(),
            Method::Teddy(teddy) => teddy.describe(),
            Method::Grams(grams) => grams.describe(),
            Method::Both(both) => format!("{}, and {}", both.0.describe(), both.1.describe()),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        match self {
            Method::Probes(probes) => probes.memory_usage(),
            Method::Teddy(teddy) => teddy.memory_usage(),
            Method::Grams(grams) => grams.memory_usage(),
            Method::Both(both) => {
                size_of_val(&**both) + both.0.memory_usage() + both.1.memory_usage()
            }
        }
    }
}

/// The filter for `needles`, and its cost.
pub(super) fn choose(palette: &Palette, needles: &[Needle<'_>], cpu: Cpu) -> (Method, f32) {
    if let [needle] = needles
        && let Some((probes, cost)) = Probes::new(*needle, cpu)
    {
        return (Method::Probes(probes), cost);
    }
    let buckets = |needles: &[Needle<'_>]| {
        let layout = Layout::new(palette, needles, cpu.level());
        (Teddy::new(&layout, cpu), layout.cost)
    };
    if needles.is_empty() || (cpu.level() > Level::Scalar && needles.len() <= 16) {
        let (all, cost) = buckets(needles);
        return (Method::Teddy(all), cost);
    }
    let census = Census::new(needles, cpu);
    let cut = census.cheapest_cut();
    let (mut short, mut long) = (Vec::new(), Vec::new());
    for (&needle, &run) in needles.iter().zip(&census.runs) {
        if run < cut { &mut short } else { &mut long }.push(needle);
    }
    match ((!short.is_empty()).then(|| buckets(&short)), census.grams(&long, cut)) {
        (Some(short), Some(long)) => (Method::Both(Box::new((short.0, long.0))), short.1 + long.1),
        (None, Some((grams, cost))) => (Method::Grams(grams), cost),
        (Some((buckets, cost)), None) => (Method::Teddy(buckets), cost),
        (None, None) => unreachable!("the set is not empty"),
    }
}

/// What the choice depends on.
struct Census<'a> {
    /// The length of each needle's longest fixed run.
    runs: Vec<usize>,
    /// The needles, by that length.
    by_run: Vec<Vec<Needle<'a>>>,
    fold: u8,
    /// For each of those lists and each length of gram, the keys that a sample of text meets.
    met: Vec<[f32; 9]>,
    /// The chance of one byte among those that the needles are made of.
    chance: f32,
    cpu: Cpu,
}

impl<'a> Census<'a> {
    fn new(needles: &[Needle<'a>], cpu: Cpu) -> Census<'a> {
        let run = |needle: &Needle<'_>, fold| longest_run(needle.cells, fold).len().min(LONGEST);
        let sample = || needles.iter().step_by(needles.len() / 256 + 1);
        // Bit 5 tells the cases apart in ASCII. In Cyrillic and Greek so does bit 0 of the lead.
        let worth = |&(fold, bits): &(u8, usize)| {
            bits * sample().map(|n| run(n, fold).min(8)).sum::<usize>()
        };
        let (fold, _) =
            [(0xDE, 18), (0xDF, 19), (0xFF, 20)].into_iter().max_by_key(worth).unwrap_or_default();

        let fixed =
            sample().flat_map(|needle| needle.cells).filter(|cell| cell.mask & fold == fold);
        // Needles over a few bytes, as in DNA, are most likely sought in such text.
        let chance =
            1.0 / fixed.map(|cell| cell.value & fold).collect::<ByteSet>().len().max(1) as f32;

        let mut by_run = vec![Vec::new(); LONGEST + 1];
        let runs: Vec<usize> = needles.iter().map(|needle| run(needle, fold)).collect();
        needles.iter().zip(&runs).for_each(|(needle, &run)| by_run[run].push(*needle));
        let met = |needles: &Vec<Needle<'_>>| {
            let sample = needles.iter().step_by(needles.len() / 32 + 1);
            let (mut met, weight) = ([0.0; 9], needles.len() as f32 / sample.len() as f32);
            for run in sample.map(|needle| longest_run(needle.cells, fold)) {
                for (length, met) in met.iter_mut().enumerate().take(run.len() + 1) {
                    *met += weight * Cell::rate_of(&run[..length]).max(chance.powi(length as i32));
                }
            }
            met
        };
        Census { met: by_run.iter().map(met).collect(), runs, by_run, fold, chance, cpu }
    }

    /// The run length from which needles are best hashed.
    fn cheapest_cut(&self) -> usize {
        let mut best = (self.buckets_cost(LONGEST + 1), LONGEST + 1);
        for cut in (1..=LONGEST).filter(|&cut| !self.by_run[cut].is_empty()) {
            let short = self.buckets_cost(cut);
            if short < best.0 {
                let long = self.best_sampling(cut, MAX_STRIDE).0;
                // Each hit of one filter wastes some of the other's work.
                let cost = if short > 0.0 { 1.3 * (short + long) } else { long };
                best = if cost < best.0 { (cost, cut) } else { best };
            }
        }
        best.1
    }

    /// The cost of buckets for the needles whose runs are shorter than `cut`.
    fn buckets_cost(&self, cut: usize) -> f32 {
        let count = self.by_run[..cut].iter().map(Vec::len).sum::<usize>() as f32;
        let cost = |groups: f32| {
            let sharing = (count / (8.0 * groups)).max(1.0);
            let column = 1.0 - (1.0 - self.chance.max(0.04)).powf(sharing);
            // A needle with few fixed bytes may have classes, so it is taken to fill three columns.
            let passing =
                |run: usize| self.by_run[run].len() as f32 * column.powi(run.clamp(3, 6) as i32);
            let stops = 3.0 * (0..cut).map(passing).sum::<f32>() / sharing;
            6.0 * groups * column_cost(self.cpu.level()) + stops * (STOP + 4.0 * sharing)
        };
        if count == 0.0 {
            0.0
        } else {
            [1.0, 2.0, 4.0, 8.0].map(cost).into_iter().fold(f32::MAX, f32::min)
        }
    }

    /// The cheapest way to hash the needles whose runs have `cut` cells or more.
    fn best_sampling(&self, cut: usize, max_stride: usize) -> (f32, Sampling) {
        let count = self.by_run[cut..].iter().map(Vec::len).sum::<usize>();
        // Past this many keys the tables outgrow the caches, and take long to fill.
        let widest = ((1 << 17) / count).clamp(1, max_stride).min(cut);
        let priced = |sampling| (self.grams_cost(cut, sampling), sampling);
        let cheaper = |a: (f32, Sampling), b: (f32, Sampling)| if b.0 < a.0 { b } else { a };
        let with_stride = |stride: usize| {
            let shortest = (cut + 1 - stride).min(8);
            let mut best = priced(Sampling {
                lengths: 1 << (shortest - 1),
                stride: stride as u8,
                fold: self.fold,
            });
            for _ in 1..MAX_LENGTHS {
                let known = best.1;
                let wider = (shortest..8)
                    .map(|bit| Sampling { lengths: known.lengths | 1 << bit, ..known });
                best = wider.map(priced).fold(best, cheaper);
            }
            best
        };
        (widest.min(cut.saturating_sub(7)).max(1)..widest)
            .map(with_stride)
            .fold(with_stride(widest), cheaper)
    }

    fn grams_cost(&self, cut: usize, sampling: Sampling) -> f32 {
        let met = |run: usize| self.met[run][sampling.length_for(run)];

        let stride = f32::from(sampling.stride);
        let keys = stride * (cut..=LONGEST).map(met).sum::<f32>();
        (HASH * sampling.lengths.count_ones() as f32 + STOP * keys / (1.0 + keys) + 10.0 * keys)
            / stride
    }

    /// Hashes the beginnings of `needles`. If too many are alike it looks further into them, and
    /// then shortens the stride.
    fn grams(&self, needles: &[Needle<'_>], cut: usize) -> Option<(Grams, f32)> {
        if needles.is_empty() {
            return None;
        }
        let (mut cost, mut sampling) = self.best_sampling(cut, MAX_STRIDE);
        let (mut grams, mut crowding) = Grams::new(needles, sampling, u32::MAX, self.cpu);
        if crowding > 8.0 {
            (grams, crowding) = Grams::new(needles, sampling, 4, self.cpu);
        }
        while crowding > 16.0 && sampling.stride > 1 {
            (cost, sampling) = self.best_sampling(cut, usize::from(sampling.stride / 2));
            (grams, crowding) = Grams::new(needles, sampling, 4, self.cpu);
        }
        Some((grams, cost + crowding / 100.0))
    }
}
