//! A set of needles, and the searches for them.

use alloc::string::String;
use core::ops::Range;

use nerode_runtime::CollectVec;

use super::choice::choose;
use super::filter::Filter;
use super::grams::Grams;
use super::meter::{Meter, Scan};
use super::method::Method;
use super::needle::{Found, MAX_LEN, Needle, Outcome, Presence};
use super::search::Request;
use super::teddy::Teddy;
use super::verifier::Verifier;
use crate::{Cell, CellTable, Cpu, Level};

/// The bytes in the first turn of two filters. It bounds the scanning that an early hit wastes.
const FIRST_TURN: usize = 256;
/// The bytes in their longest turn, which the second filter still finds in the fastest cache.
const LONGEST_TURN: usize = 4096;

/// A set of needles, each a sequence of [`Cell`]s.
///
/// ```
/// use nerode_simd::{ByteSet, Cell, Found, Needles, CellTable};
///
/// let mut table = CellTable::default();
/// let digit = table.cell(&ByteSet::range(b'0', b'9'));
/// let needles = Needles::new(&table, &[&b"beta".map(Cell::byte), &[Cell::byte(b'v'), digit]]);
/// assert_eq!(needles.find(b"via v2 beta", 0), Some(Found { needle: 1, start: 4, end: 6 }));
/// ```
#[derive(Clone, Debug)]
pub struct Needles {
    pub(super) method: Method,
    verifier: Verifier,
    level: Level,
    cost: f32,
}

impl Needles {
    /// The most cells in a needle. It bounds the work of one comparison.
    pub const MAX_LEN: usize = MAX_LEN;

    /// A scan at the detected level.
    ///
    /// # Panics
    ///
    /// If a needle is empty or longer than [`Needles::MAX_LEN`].
    pub fn new(table: &CellTable, needles: &[&[Cell]]) -> Needles {
        Needles::with_level(table, needles, Level::detect())
    }

    /// Like [`Needles::new`], at `level` or the widest below it that the CPU has.
    pub fn with_level(table: &CellTable, needles: &[&[Cell]], level: Level) -> Needles {
        let lengths = 1..=Needles::MAX_LEN;
        assert!(needles.iter().all(|cells| lengths.contains(&cells.len())), "bad needle length");
        let cpu = Cpu::new(level);
        let numbered = (0..).zip(needles).map(|(index, cells)| Needle { index, cells });
        let (method, cost) = choose(table, &numbered.collect_vec(), cpu);
        Needles { method, verifier: Verifier::new(table, needles), level: cpu.level(), cost }
    }

    /// The leftmost occurrence that starts at or after `from`. The lowest index wins a tie.
    #[inline]
    pub fn find(&self, hay: &[u8], from: usize) -> Option<Found> {
        self.find_within(hay, from..hay.len())
    }

    /// Like [`Needles::find`], among the occurrences that start within `starts`.
    #[inline]
    pub fn find_within(&self, hay: &[u8], starts: Range<usize>) -> Option<Found> {
        let request = Request { meter: &mut { Meter::UNLIMITED }, report: None };
        self.search(hay, starts.start..starts.end.min(hay.len()), request).found()
    }

    /// Like [`Needles::find_within`], for as long as `meter` allows.
    ///
    /// Every false candidate, and every comparison that fails or is outranked, counts as waste.
    ///
    /// ```
    /// use nerode_simd::{Cell, Meter, Needles, CellTable, Scan};
    ///
    /// let needles = Needles::new(&CellTable::default(), &[&b"two".map(Cell::byte)]);
    /// let mut meter = Meter { wasted: 0, limit: 1000, rate: 2 };
    /// assert!(matches!(needles.scan(b"one two", 0..7, &mut meter), Scan::Found(_)));
    /// assert_eq!(needles.scan(b"one two", 0..4, &mut meter), Scan::Absent);
    /// ```
    #[inline]
    pub fn scan(&self, hay: &[u8], starts: Range<usize>, meter: &mut Meter) -> Scan {
        let end = starts.end.min(hay.len());
        let outcome = self.search(hay, starts.start..end, Request { meter, report: None });
        match outcome.found() {
            Some(found) => Scan::Found(found),
            None if outcome.start < end => Scan::Stopped(outcome.start),
            None => Scan::Absent,
        }
    }

    /// Reports every occurrence that starts within `starts`, once and in any order.
    ///
    /// Gives `starts.end`, or if `meter` ran out, the position before which all were reported. Some
    /// from there on may have been reported too.
    ///
    /// ```
    /// use nerode_simd::{Cell, Meter, Needles, CellTable};
    ///
    /// let needles = [&b"ana".map(Cell::byte)[..], &b"nan".map(Cell::byte)];
    /// let (needles, mut count) = (Needles::new(&CellTable::default(), &needles), 0);
    /// let end = needles.each(b"banana", 0..6, &mut { Meter::UNLIMITED }, &mut |_| count += 1);
    /// assert_eq!((end, count), (6, 3));
    /// ```
    pub fn each(
        &self,
        hay: &[u8],
        starts: Range<usize>,
        meter: &mut Meter,
        report: &mut dyn FnMut(Found),
    ) -> usize {
        let (end, request) = (starts.end.min(hay.len()), Request { meter, report: Some(report) });
        let settled = self.search(hay, starts.start..end, request).start;
        if settled < end { settled } else { starts.end }
    }

    /// What a quick look at a short `hay` can tell.
    #[inline(always)]
    pub fn presence(&self, hay: &[u8]) -> Presence {
        match &self.method {
            Method::Probes(probes) => probes.presence(&self.verifier, hay),
            Method::Teddy(teddy) => teddy.presence(hay),
            Method::Grams(_) | Method::Both(_) => Presence::NotBefore(0),
        }
    }

    /// How many needles there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.verifier.count()
    }

    /// A guess at the CPU cycles that the scan spends on a byte of text.
    pub fn cost(&self) -> f32 {
        self.cost
    }

    /// The method, in a few plain words.
    #[inline]
    pub fn describe(&self) -> String {
        format!("{} ({})", self.method.describe(), self.level.name())
    }

    /// The bytes of heap in use.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        self.verifier.memory_usage() + self.method.memory_usage()
    }

    #[inline(always)]
    fn search(&self, hay: &[u8], starts: Range<usize>, request: Request<'_>) -> Outcome {
        match &self.method {
            Method::Probes(probes) => probes.search(&self.verifier, hay, starts, request),
            Method::Teddy(teddy) => teddy.search(&self.verifier, hay, starts, request),
            Method::Grams(grams) => grams.search(&self.verifier, hay, starts, request),
            Method::Both(both) => self.take_turns(both, hay, starts, request),
        }
    }

    /// The filters take turns on stretches that double, so neither runs far past the other's hit.
    #[inline(never)]
    fn take_turns(
        &self,
        (short, long): &(Teddy, Grams),
        hay: &[u8],
        starts: Range<usize>,
        mut request: Request<'_>,
    ) -> Outcome {
        let (given, mut from, mut turn) = (*request.meter, starts.start, FIRST_TURN);
        let mut outcome = Outcome::none_before(starts.end);
        while from < starts.end {
            let end = starts.end.min(from + turn);
            // A filter counts progress from the start of its turn, so the limit holds the rest.
            (request.meter.limit, request.meter.rate) =
                (given.allowance(from - starts.start), given.rate);
            let first = short.search(&self.verifier, hay, from..end, request.reborrow());
            (request.meter.limit, request.meter.rate) =
                (given.allowance(first.start - starts.start), 0);
            let rivals = from..end.min(first.start + 1);
            outcome = first.min(long.search(&self.verifier, hay, rivals, request.reborrow()));
            if outcome.start < end {
                break;
            }
            (from, turn) = (end, LONGEST_TURN.min(2 * turn));
        }
        (request.meter.limit, request.meter.rate) = (given.limit, given.rate);
        outcome
    }
}
