//! Finds the leftmost of many short sequences of byte sets.
//!
//! A [`filter`] proposes places and the [`roster`] checks them. There are three filters:
//!
//! | Filter | For | Looks at |
//! |---|---|---|
//! | [`probes`] | One needle | Its rarest bytes |
//! | [`buckets`] | Up to a few hundred | A few bytes of each, through shuffle tables |
//! | [`grams`] | Any number | A hash of up to eight bytes, at every few positions |

mod buckets;
mod choice;
mod filter;

mod grams;
mod layout;
mod probes;
mod roster;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::buckets::Buckets;
use self::filter::Filter;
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
    method: Method,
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
#[repr(u8)]
enum Method {
    Probes(Probes),
    Buckets(Buckets),
    Grams(Grams),
    /// One filter for the short needles and one for the long.
    Both(Box<(Buckets, Grams)>),
}

/// A needle on its way into a filter.
#[derive(Clone, Copy)]
struct Needle<'a> {
    index: u32,
    cells: &'a [Cell],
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
        let (method, cost) = choice::choose(palette, &numbered.collect::<Vec<_>>(), cpu);
        Needles { method, roster: Roster::new(palette, needles), cpu, cost }
    }

    /// The leftmost occurrence that starts at or after `from`. The lowest index wins a tie.
    #[inline]
    pub fn find(&self, hay: &[u8], from: usize) -> Option<Found> {
        self.scan(hay, from, hay.len()).found()
    }

    /// Like [`Needles::find`], among the occurrences that start within `starts`.
    #[inline]
    pub fn find_within(&self, hay: &[u8], starts: Range<usize>) -> Option<Found> {
        let best = self.scan(hay, starts.start, starts.end.min(hay.len()));
        best.found().filter(|found| found.start < starts.end)
    }

    /// How many needles there are.
    pub fn count(&self) -> usize {
        self.roster.count()
    }

    /// A guess at the CPU cycles that the scan spends on a byte of text.
    pub fn cost(&self) -> f32 {
        self.cost
    }

    /// The method, in a few plain words.
    pub fn describe(&self) -> String {
        format!("{} ({})", self.method.describe(), self.cpu.level().name())
    }

    /// The bytes of heap in use.
    pub fn memory_usage(&self) -> usize {
        self.roster.memory_usage() + self.method.memory_usage()
    }

    /// The best occurrence that starts in `from..limit`. Failing that, a later one or none.
    #[inline(always)]
    fn scan(&self, hay: &[u8], from: usize, limit: usize) -> Best {
        match &self.method {
            Method::Probes(probes) => probes.search(&self.roster, hay, from, limit),
            Method::Buckets(buckets) => buckets.search(&self.roster, hay, from, limit),
            Method::Grams(grams) => grams.search(&self.roster, hay, from, limit),
            Method::Both(both) => self.take_turns(both, hay, from, limit),
        }
    }

    /// The filters take turns on stretches that double, so neither runs far past the other's hit.
    #[inline(never)]
    fn take_turns(
        &self,
        (short, long): &(Buckets, Grams),
        hay: &[u8],
        mut from: usize,
        limit: usize,
    ) -> Best {
        let mut stretch = 256;
        while from < limit {
            let end = limit.min(from + stretch);
            let best = short.search(&self.roster, hay, from, end);
            let best = best.min(long.search(&self.roster, hay, from, best.start.min(end - 1) + 1));
            if best.start < end {
                return best;
            }
            (from, stretch) = (end, 4096.min(2 * stretch));
        }
        Best::NONE
    }
}

impl Method {
    fn describe(&self) -> String {
        match self {
            Method::Probes(probes) => probes.describe(),
            Method::Buckets(buckets) => buckets.describe(),
            Method::Grams(grams) => grams.describe(),
            Method::Both(both) => format!("{}, and {}", both.0.describe(), both.1.describe()),
        }
    }

    fn memory_usage(&self) -> usize {
        match self {
            Method::Probes(probes) => probes.memory_usage(),
            Method::Buckets(buckets) => buckets.memory_usage(),
            Method::Grams(grams) => grams.memory_usage(),
            Method::Both(both) => {
                size_of_val(&**both) + both.0.memory_usage() + both.1.memory_usage()
            }
        }
    }
}
