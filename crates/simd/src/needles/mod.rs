//! Finds the leftmost of many short sequences of byte sets.
//!
//! A filter proposes places and the [`roster`] checks them. There are three filters:
//!
//! | Filter | For | Looks at |
//! |---|---|---|
//! | [`probes`] | One needle | Its rarest bytes |
//! | [`buckets`] | Up to a few hundred | A few bytes of each, through shuffle tables |
//! | [`grams`] | Any number | A hash of up to eight bytes, at every few positions |
//!
//! A filter keys on the best part of a needle, which lies `shift` bytes into it. So a later
//! candidate can start earlier, and a filter reads on past its first hit by its largest shift.

mod buckets;
mod grams;
mod layout;
mod probes;
mod roster;
#[cfg(test)]
mod tests;
mod tiers;

use std::ops::Range;

use self::buckets::Buckets;
use self::grams::Grams;
use self::probes::Probes;
use self::roster::{Best, Roster};
use crate::vector::Cpu;
use crate::{Cell, Level, Palette};

/// A set of needles, each a sequence of [`Cell`]s.
///
/// ```
/// use nerode_simd::{ByteSet, Cell, Found, Needles, Palette};
///
/// let mut palette = Palette::default();
/// let digit = palette.cell(&ByteSet::range(b'0', b'9'));
/// let needles = Needles::new(&palette, &[&b"beta".map(Cell::byte), &[Cell::byte(b'v'), digit]]);
/// assert_eq!(needles.find(b"via v2 beta", 0), Some(Found { needle: 1, start: 4, end: 6 }));
/// ```
#[derive(Clone, Debug)]
pub struct Needles {
    filter: Filter,
    roster: Roster,
    cpu: Cpu,
    cost: f32,
}

/// An occurrence of a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// Its index in the set.
    pub needle: usize,
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

#[derive(Clone, Debug)]
enum Filter {
    Probes(Probes),
    Buckets(Buckets),
    Grams(Grams),
    /// A filter for each range of lengths, the shortest first.
    Tiers(Vec<Filter>),
}

/// A needle on its way into a filter.
#[derive(Clone, Copy)]
struct Needle<'a> {
    index: u32,
    cells: &'a [Cell],
}

/// What a filter's kernel is given.
struct Search<'a, F> {
    filter: &'a F,
    roster: &'a Roster,
    /// Needles that start here or later need not be found.
    limit: usize,
}

impl Needles {
    /// The most cells in a needle. It bounds the work at one position.
    pub const MAX_LEN: usize = 255;

    /// A scan at the detected level.
    ///
    /// # Panics
    ///
    /// If a needle is empty or longer than [`Needles::MAX_LEN`].
    pub fn new(palette: &Palette, needles: &[&[Cell]]) -> Needles {
        Needles::with_level(palette, needles, Level::detect())
    }

    /// Like [`Needles::new`], at `level` or the widest below it that the CPU has.
    pub fn with_level(palette: &Palette, needles: &[&[Cell]], level: Level) -> Needles {
        let lengths = 1..=Needles::MAX_LEN;
        assert!(needles.iter().all(|cells| lengths.contains(&cells.len())), "bad needle length");
        let cpu = Cpu::new(level);
        let numbered = (0..).zip(needles).map(|(index, cells)| Needle { index, cells });
        let (filter, cost) = tiers::choose(palette, numbered.collect(), cpu.level());
        Needles { filter, roster: Roster::new(palette, needles), cpu, cost }
    }

    /// The leftmost occurrence that starts at or after `from`. The lowest index wins a tie.
    #[inline]
    pub fn find(&self, hay: &[u8], from: usize) -> Option<Found> {
        self.scan(&self.filter, hay, from, hay.len()).found()
    }

    /// Like [`Needles::find`], among the occurrences that start within `starts`.
    #[inline]
    pub fn find_within(&self, hay: &[u8], starts: Range<usize>) -> Option<Found> {
        let best = self.scan(&self.filter, hay, starts.start, starts.end.min(hay.len()));
        best.found().filter(|found| found.start < starts.end)
    }

    /// A guess at the CPU cycles that the scan spends on a byte of text.
    pub fn cost(&self) -> f32 {
        self.cost
    }

    /// The method, in a few plain words.
    pub fn describe(&self) -> String {
        format!("{} ({})", self.filter.describe(), self.cpu.level().name())
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        self.roster.memory_usage() + self.filter.memory_usage()
    }

    /// The best occurrence that starts in `from..limit`. Failing that, a later one or none.
    #[inline(always)]
    fn scan(&self, filter: &Filter, hay: &[u8], from: usize, limit: usize) -> Best {
        let roster = &self.roster;
        match filter {
            Filter::Probes(filter) => self.cpu.run(&Search { filter, roster, limit }, hay, from),
            Filter::Buckets(filter) => self.cpu.run(&Search { filter, roster, limit }, hay, from),
            Filter::Grams(filter) => self.cpu.run(&Search { filter, roster, limit }, hay, from),
            Filter::Tiers(tiers) => self.scan_tiers(tiers, hay, from, limit),
        }
    }

    /// The tiers take turns on stretches that double, so none runs far past another's hit.
    #[inline(never)]
    fn scan_tiers(&self, tiers: &[Filter], hay: &[u8], mut from: usize, limit: usize) -> Best {
        let mut stretch = 64;
        while from < limit {
            let end = limit.min(from + stretch);
            let mut best = Best::NONE;
            for tier in tiers {
                best = best.min(self.scan(tier, hay, from, best.start.min(end - 1) + 1));
            }
            if best.start < end {
                return best;
            }
            (from, stretch) = (end, 4096.min(2 * stretch));
        }
        Best::NONE
    }
}

impl Filter {
    fn describe(&self) -> String {
        match self {
            Filter::Probes(probes) => probes.describe(),
            Filter::Buckets(buckets) => buckets.describe(),
            Filter::Grams(grams) => grams.describe(),
            Filter::Tiers(tiers) if tiers.is_empty() => "nothing to find".into(),
            Filter::Tiers(tiers) => {
                tiers.iter().map(Filter::describe).collect::<Vec<_>>().join(", and ")
            }
        }
    }

    fn memory_usage(&self) -> usize {
        match self {
            Filter::Probes(probes) => probes.memory_usage(),
            Filter::Buckets(buckets) => buckets.memory_usage(),
            Filter::Grams(grams) => grams.memory_usage(),
            Filter::Tiers(tiers) => {
                size_of_val(&tiers[..]) + tiers.iter().map(Filter::memory_usage).sum::<usize>()
            }
        }
    }
}
