//! Needles that are one rare byte among common classes, as `\((\w)\)` and `\w+@\w+` have.
//!
//! Much of that byte's neighbourhood passes their classes. So a scan for the byte alone stops little more
//! often, is twice as fast between stops, and has nothing to check at one.

use core::ops::Range;

use nerode_simd::{ByteList, ByteSet, Cell, CellTable, ClassScan, Cpu, Level};

/// The byte's rate must be below the first of a pair, and the needles must pass the second as a share of its
/// hits (`nerode-bench corpus`).
const TERMS: [(f32, f32); 2] = [(0.01, 0.15), (0.0025, 0.05)];

/// The scan for the one byte that some needles share.
#[derive(Clone, Debug)]
pub(crate) struct SoleByte {
    pub(super) byte: u8,
    scan: ClassScan,
    /// How far into each needle it lies.
    pub(crate) offset: usize,
}

impl SoleByte {
    /// The scan, if `needles` share just one byte and are little rarer than that.
    pub(super) fn of(table: &CellTable, needles: &[&[Cell]]) -> Option<SoleByte> {
        let first = needles.first()?;
        let mut shared = first.iter().enumerate().filter(|&(offset, cell)| {
            cell.as_byte().is_some() && needles.iter().all(|other| other.get(offset) == Some(cell))
        });
        let (Some((offset, cell)), None) = (shared.next(), shared.next()) else { return None };
        let mut share = 0.0;
        for needle in needles {
            // The byte is ASCII, and so mostly is what stands beside it.
            let rate = |&cell: &Cell| table.set(cell).intersection(&ByteSet::range(0, 0x7F)).rate();
            let beside = |at: usize| needle.get(at).map_or(1.0, rate);
            share += beside(offset.wrapping_sub(1)) * beside(offset + 1);
        }
        let is_weak = TERMS.iter().any(|&(rate, least)| cell.rate() < rate && share >= least);
        let byte = cell.as_byte().filter(|byte| is_weak && byte.is_ascii())?;
        Some(SoleByte { byte, scan: ClassScan::new(&ByteSet::single(byte)), offset })
    }

    /// A list of its places in one haystack.
    #[inline]
    pub(crate) fn list(&self) -> ByteList {
        ByteList::new(self.byte, Cpu::new(Level::detect()))
    }

    /// The first of `starts` at which a needle may occur.
    #[inline(always)]
    pub(super) fn find(&self, haystack: &[u8], starts: Range<usize>) -> Option<usize> {
        let text = &haystack[..haystack.len().min(starts.end.saturating_add(self.offset))];
        let at = self.scan.find(text, starts.start.saturating_add(self.offset));
        (at < text.len()).then(|| at - self.offset)
    }
}
