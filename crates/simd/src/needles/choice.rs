//! Picks the filters for a set of needles. Costs are guesses in cycles a byte.
//!
//! A hash gains from long needles, and Teddy from few. So a set may be cut by length, the short
//! needles going to Teddy and the rest to the hash.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_runtime::pow;

use super::buckets::{CANDIDATE_COST, Layout};
use super::grams::Grams;
use super::method::Method;
use super::needle::Needle;
use super::probes::Probes;
use super::sampling::{MAX_GRAM, MAX_LENGTHS, MAX_STRIDE, Sampling, longest_run};
use super::teddy::Teddy;
use crate::{ByteSet, Cell, CellTable, Cpu, Level};

/// Longer fixed runs than this gain nothing.
const LONGEST_RUN: usize = MAX_STRIDE + MAX_GRAM - 1;
/// With vectors, so few needles go to Teddy without a census, which would take longer than the rest
/// of the work.
const FEW_NEEDLES: usize = 16;
/// How many needles of a large set are looked at for its alphabet and its use of case.
const ALPHABET_SAMPLE: usize = 256;
/// How many needles of each length are looked at for how often their grams occur.
const RATE_SAMPLE: usize = 32;
/// The bits of a byte that may count, each with what a byte is then worth. Bit 5 tells the cases
/// apart in ASCII. In Cyrillic and Greek so does bit 0 of the first byte.
const FOLDS: [(u8, usize); 3] = [(0xDE, 18), (0xDF, 19), (0xFF, 20)];

/// The cycles that one hash and its test take.
const HASH_COST: f32 = 2.4;
/// The cycles that a key takes to verify, in a slot of the hash and in a bucket of Teddy.
const HASHED_KEY_COST: f32 = 10.0;
const TEDDY_KEY_COST: f32 = 4.0;
/// What two filters cost beside the sum of both. Each hit of one wastes some of the other's work.
const TURNS_FACTOR: f32 = 1.3;
/// The columns that Teddy is taken to read for a set this large.
const TEDDY_COLUMNS: usize = 6;
/// The fewest that a needle is taken to fill. One with few fixed bytes may have classes.
const FEWEST_COLUMNS: usize = 3;
/// The least chance that a byte of text is one given byte of a needle: that of a letter.
const LETTER_CHANCE: f32 = 0.04;
/// How many more candidates Teddy meets in real text than in random letters.
const CLUMPING: f32 = 3.0;
/// Past this many keys the tables outgrow the caches, and take long to fill.
const MAX_KEYS: usize = 1 << 17;
/// When an average key shares its slot with more than this many, needles look further for grams.
const CROWDED: f32 = 8.0;
/// They then look for a slot with fewer keys than this.
const QUIET: u32 = 4;
/// When a key still shares its slot with more than this many, the stride is halved.
const OVERCROWDED: f32 = 16.0;
/// The cycles a byte that each key in an average key's slot adds.
const CROWDING_COST: f32 = 0.01;

/// The filter for `needles`, and its cost.
pub(super) fn choose(table: &CellTable, needles: &[Needle<'_>], cpu: Cpu) -> (Method, f32) {
    if let [needle] = needles
        && let Some((probes, rate)) = Probes::new(*needle, cpu)
    {
        return (Method::Probes(probes), Probes::cost(rate, cpu.level()));
    }
    let (mut short, mut grams) = (Vec::new(), None);
    if needles.is_empty() || (cpu.level() != Level::Scalar && needles.len() <= FEW_NEEDLES) {
        short.extend_from_slice(needles);
    } else {
        let census = Census::new(needles, cpu);
        let (cut, mut long) = (census.cheapest_cut(), Vec::new());
        for (&needle, &run) in needles.iter().zip(&census.runs) {
            if run < cut { &mut short } else { &mut long }.push(needle);
        }
        grams = (!long.is_empty()).then(|| census.grams(&long, cut));
    }
    if short.is_empty()
        && let Some((grams, cost)) = grams
    {
        return (Method::Grams(grams), cost);
    }
    let layout = Layout::new(table, &short, cpu.level());
    let (teddy, teddy_cost) = Teddy::new(&layout, cpu);
    match grams {
        Some((grams, cost)) => (Method::Both(Box::new((teddy, grams))), teddy_cost + cost),
        None => (Method::Teddy(teddy), teddy_cost),
    }
}

/// What the choice depends on.
struct Census {
    /// The length of each needle's longest run of fixed bytes.
    runs: Vec<usize>,
    /// How many needles have each length of run.
    counts: [usize; LONGEST_RUN + 1],
    /// For each length of run and each length of gram, the keys that a sample of text meets.
    met: [[f32; MAX_GRAM + 1]; LONGEST_RUN + 1],
    fold: u8,
    /// The chance of one byte among those that the needles are made of.
    chance: f32,
    cpu: Cpu,
}

impl Census {
    #[inline(never)]
    fn new(needles: &[Needle<'_>], cpu: Cpu) -> Census {
        let (fold, alphabet) = fold_and_alphabet(needles);
        // Needles over a few bytes, as in DNA, are most likely sought in such text.
        let chance = 1.0 / alphabet.len().max(1) as f32;
        let (mut runs, mut counts) = (Vec::with_capacity(needles.len()), [0; LONGEST_RUN + 1]);
        for needle in needles {
            let run = longest_run(needle.cells, fold).len().min(LONGEST_RUN);
            runs.push(run);
            counts[run] += 1;
        }
        let mut met = [[0.0; MAX_GRAM + 1]; LONGEST_RUN + 1];
        let mut to_skip = [0; LONGEST_RUN + 1];
        for (needle, &run) in needles.iter().zip(&runs) {
            if to_skip[run] == 0 {
                to_skip[run] = counts[run] / RATE_SAMPLE + 1;
                let weight = counts[run] as f32 / counts[run].div_ceil(to_skip[run]) as f32;
                let cells = longest_run(needle.cells, fold);
                for (length, met) in met[run].iter_mut().enumerate().take(run + 1) {
                    *met +=
                        weight * Cell::rate_of(&cells[..length]).max(pow(chance, length as f32));
                }
            }
            to_skip[run] -= 1;
        }
        Census { runs, counts, met, fold, chance, cpu }
    }

    /// The run length from which needles are best hashed.
    fn cheapest_cut(&self) -> usize {
        let mut best = (self.teddy_cost(LONGEST_RUN + 1), LONGEST_RUN + 1);
        for cut in (1..LONGEST_RUN + 1).filter(|&cut| self.counts[cut] > 0) {
            let short = self.teddy_cost(cut);
            if short < best.0 {
                let long = self.best_sampling(cut, MAX_STRIDE).0;
                let cost = if short > 0.0 { TURNS_FACTOR * (short + long) } else { long };
                best = if cost < best.0 { (cost, cut) } else { best };
            }
        }
        best.1
    }

    /// The cost of Teddy for the needles whose runs are shorter than `cut`.
    #[inline(never)]
    fn teddy_cost(&self, cut: usize) -> f32 {
        let count = self.counts[..cut].iter().sum::<usize>() as f32;
        let (mut groups, mut best) = (1.0, if count == 0.0 { 0.0 } else { f32::MAX });
        while groups <= 8.0 {
            let sharing = (count / (8.0 * groups)).max(1.0);
            let column = 1.0 - pow(1.0 - self.chance.max(LETTER_CHANCE), sharing);
            let mut passing = 0.0;
            for (run, &count) in self.counts[..cut].iter().enumerate() {
                passing +=
                    count as f32 * pow(column, run.clamp(FEWEST_COLUMNS, TEDDY_COLUMNS) as f32);
            }
            let shuffles = TEDDY_COLUMNS as f32 * groups * self.cpu.level().costs().teddy_column;
            let candidates = CLUMPING * passing / sharing;
            best = best.min(shuffles + candidates * (CANDIDATE_COST + TEDDY_KEY_COST * sharing));
            groups *= 2.0;
        }
        best
    }

    /// The cheapest way to hash the needles whose runs have `cut` cells or more.
    #[inline(never)]
    fn best_sampling(&self, cut: usize, max_stride: usize) -> (f32, Sampling) {
        let count = self.counts[cut..].iter().sum::<usize>();
        let widest = (MAX_KEYS / count).clamp(1, max_stride).min(cut);
        let mut best = self.best_lengths(cut, widest);
        // A stride that leaves room for the longest grams is not improved by shortening it.
        for stride in widest.min((cut + 1).saturating_sub(MAX_GRAM)).max(1)..widest {
            let next = self.best_lengths(cut, stride);
            best = if next.0 < best.0 { next } else { best };
        }
        best
    }

    /// The same for one stride. Lengths of gram are added one by one, for as long as that pays.
    #[inline(never)]
    fn best_lengths(&self, cut: usize, stride: usize) -> (f32, Sampling) {
        let shortest = (cut + 1 - stride).min(MAX_GRAM);
        let first =
            Sampling { lengths: 1 << (shortest - 1), stride: stride as u8, fold: self.fold };
        let mut best = (self.grams_cost(cut, first), first);
        for _ in 1..MAX_LENGTHS {
            let known = best.1;
            for bit in shortest..MAX_GRAM {
                let wider = Sampling { lengths: known.lengths | 1 << bit, ..known };
                let cost = self.grams_cost(cut, wider);
                best = if cost < best.0 { (cost, wider) } else { best };
            }
        }
        best
    }

    #[inline(never)]
    fn grams_cost(&self, cut: usize, sampling: Sampling) -> f32 {
        let met = |run: usize| self.met[run][sampling.length_for(run)];
        let stride = f32::from(sampling.stride);
        let keys = stride * (cut..LONGEST_RUN + 1).map(met).sum::<f32>();
        let hashes = HASH_COST * sampling.lengths.count_ones() as f32;
        (hashes + CANDIDATE_COST * keys / (1.0 + keys) + HASHED_KEY_COST * keys) / stride
    }

    /// Hashes the beginnings of `needles`. If too many are alike it looks further into them, and
    /// then shortens the stride.
    fn grams(&self, needles: &[Needle<'_>], cut: usize) -> (Grams, f32) {
        let (mut max_stride, mut quiet, mut bearable) = (MAX_STRIDE, u32::MAX, CROWDED);
        loop {
            let (cost, sampling) = self.best_sampling(cut, max_stride);
            let (grams, crowding) = Grams::new(needles, sampling, quiet, self.cpu);
            if crowding <= bearable || quiet == QUIET && sampling.stride == 1 {
                return (grams, cost + CROWDING_COST * crowding);
            } else if quiet == QUIET {
                max_stride = usize::from(sampling.stride / 2);
            }
            (quiet, bearable) = (QUIET, OVERCROWDED);
        }
    }
}

/// The fold that leaves a sample of the needles the most to hash, and their bytes under it.
fn fold_and_alphabet(needles: &[Needle<'_>]) -> (u8, ByteSet) {
    let sample = || needles.chunks(needles.len() / ALPHABET_SAMPLE + 1).map(|some| some[0].cells);
    let mut best = (0, 0);
    for (fold, worth) in FOLDS {
        let bytes: usize = sample().map(|cells| longest_run(cells, fold).len().min(MAX_GRAM)).sum();
        best = best.max((worth * bytes, fold));
    }
    let (fold, mut alphabet) = (best.1, ByteSet::EMPTY);
    for cell in sample().flatten() {
        if cell.mask & fold == fold {
            alphabet.insert(cell.value & fold);
        }
    }
    (fold, alphabet)
}
